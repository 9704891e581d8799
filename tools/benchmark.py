#!/usr/bin/env python3
"""Measure the figures in docs/results.md that no recipe gives. Each part prints a table.

DATA is a folder with the public corpora: atis, barista, clinc150, eutrans, fisher-callhome,
home-commands, home-intents, lattices, librispeech-asr, librispeech-audio, other-speech, snips,
tanaka-en-ja, tatoeba-en-es and xl-wa-en-es.
Every step runs the `wfst-st` program, so times and memory are those of the whole process.
"""

import argparse
import compileall
import tempfile
from collections.abc import Iterable
from pathlib import Path

from benchmarks import (
    grammars,
    live,
    quality,
    refusal,
    scale,
    serving,
    speed,
    tasks,
    versions,
    whisper,
    wording,
)
from benchmarks.running import Bench, Row

import wfst_st

_COST = (speed.speed, speed.tuning, scale.batches, scale.training, tasks.parsing, tasks.errors)
_QUALITY = (quality.systems, quality.refinement, quality.aer, quality.reordering)
_WHISPER = (whisper.commands, whisper.transcripts, whisper.whisper_speed)
_REFUSAL = (refusal.refusal, refusal.scope)
_WORDING = (wording.faithfulness, wording.ranking)
_GRAMMARS = (grammars.home_intents, grammars.home_languages, grammars.home_audio)
_LIVE = (live.long_recordings, live.hours, serving.latency, serving.load, serving.capacity)
_ALL = (*_COST, versions.versions, *_QUALITY, *_WHISPER, *_REFUSAL, *_WORDING, *_GRAMMARS, *_LIVE)
PARTS = {part.__name__: part for part in _ALL}


def print_table(rows: Iterable[Row]) -> None:
    """In Markdown, each row as soon as it is measured. The first is the header."""
    for number, row in enumerate(rows):
        cells = [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row]
        print("|", " | ".join(cells), "|", flush=True)
        if number == 0:
            print("|---" * len(row) + "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", metavar="DATA", type=Path)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--plot", type=Path, help="for `speed`: draw quality against speed here")
    parser.add_argument("--seeds", type=int, default=3, help="for `systems` and `refinement`")
    parser.add_argument("--other", type=Path, help="for `versions`: another build's wfst-st")
    parser.add_argument(
        "--am", default="en-us", help="for `refusal` and live speech: the recogniser"
    )
    parser.add_argument("--work", type=Path, help="keep the tuned models here, and reuse them")
    arguments = parser.parse_args()
    # pip does this for an ordinary install. An editable one may never keep its bytecode.
    compileall.compile_dir(Path(wfst_st.__file__).parent, quiet=2)
    with tempfile.TemporaryDirectory() as temporary:
        work = arguments.work or Path(temporary)
        work.mkdir(parents=True, exist_ok=True)
        bench = Bench(
            data=arguments.data.resolve(),
            work=work.resolve(),
            seeds=arguments.seeds,
            other=arguments.other,
            plot=arguments.plot,
            am=arguments.am,
        )
        for part in arguments.parts:
            print(f"\n{part}\n")
            print_table(PARTS[part](bench))


if __name__ == "__main__":
    main()
