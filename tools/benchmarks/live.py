"""Long recordings and streams, on half b of the coffee orders. Settings were chosen on half a."""

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from benchmarks.refusal import noisy_orders
from benchmarks.running import Bench, Row, Usage, measure, wfst_st
from benchmarks.synthetic import RATE
from benchmarks.whisper import ORDERS_GRAMMAR, half_b

Clip = NDArray[np.int16]
PAUSE = np.zeros(round(1.5 * RATE), np.int16)
_HOUR = 3600 * RATE


def orders_graph(bench: Bench) -> Path:
    graph = bench.work / f"orders-{bench.am.rpartition('/')[2]}"
    if not graph.exists():
        wfst_st("graph", bench.data / ORDERS_GRAMMAR, "--am", bench.am, "-o", graph)
    return graph


def order_clips(bench: Bench, folder: Path | None = None) -> dict[str, Clip]:
    """Clean, unless a `folder` has them."""
    script = half_b(bench.data / "barista", bench.work / "orders") / "wav.scp"
    rows = (line.split(None, 1) for line in script.read_text(encoding="utf-8").splitlines())
    return {
        key: soundfile.read(folder / f"{key}.wav" if folder else path, dtype="int16")[0]
        for key, path in rows
    }


def meaning(answer: dict[str, Any]) -> tuple[str | None, dict[str, str]]:
    return answer["intent"], {slot["name"]: slot["value"] for slot in answer["slots"]}


def _lines(usage: Usage) -> list[dict[str, Any]]:
    return [json.loads(line) for line in usage.output.splitlines()]


def _listen(graph: Path, samples: Clip, work: Path) -> Usage:
    samples.tofile(work / "piped")
    with open(work / "piped", "rb") as pipe:
        command = (sys.executable, "-m", "wfst_st", "--quiet", "listen", graph, "-", "--json")
        return measure(*command, stdin=pipe)


def _counts(answers: Sequence[dict[str, Any]], labels: Sequence[dict[str, Any]]) -> Row:
    """`labels` has one for each answer."""
    right = sum(
        meaning(answer) == (label["intent"], {k: v.strip() for k, v in label["slots"].items()})
        for answer, label in zip(answers, labels, strict=True)
    )
    accepted = sum(answer["intent"] is not None for answer in answers)
    return [len(answers), right, accepted - right]


def long_recordings(bench: Bench) -> Iterator[Row]:
    yield [f"speech, with {bench.am}", "way", "answers", "right", "wrong", "MB"]
    graph, work = orders_graph(bench), bench.work
    by_clip = json.loads((bench.data / "barista/labels.json").read_text(encoding="utf-8"))
    clean = half_b(bench.data / "barista", work / "orders")
    for name, folder in (("clean", None), ("6 dB", noisy_orders(bench, clean, 6))):
        clips = order_clips(bench, folder)
        separate = wfst_st("decode", graph, folder or clean)
        labels = [by_clip[answer["key"]] for answer in _lines(separate)]
        yield [name, "separate files", *_counts(_lines(separate), labels), separate.megabytes]
        joined = np.concatenate([part for clip in clips.values() for part in (clip, PAUSE)])
        ends = np.cumsum([len(clip) + len(PAUSE) for clip in clips.values()]) / RATE
        soundfile.write(work / "joined.wav", joined, RATE)
        split = wfst_st("decode", graph, work / "joined.wav", "--split")
        for way, usage in (("--split", split), ("listen", _listen(graph, joined, work))):
            middles = [(answer["start"] + answer["end"]) / 2 for answer in _lines(usage)]
            labels = [by_clip[list(clips)[n]] for n in np.searchsorted(ends, middles)]
            yield [name, way, *_counts(_lines(usage), labels), usage.megabytes]


def hours(bench: Bench) -> Iterator[Row]:
    """Each is a shorter recording, played again and again."""
    yield [f"audio, with {bench.am}", "minutes", "answers", "accepted", "MB"]
    noise, _ = soundfile.read(bench.data / "barista/kitchen-noise.flac", dtype="int16")
    orders = np.concatenate([np.append(clip, PAUSE) for clip in order_clips(bench).values()])
    for name, samples, length in (
        ("kitchen noise", noise, _HOUR),
        ("orders", orders, _HOUR // 4),
        ("orders", orders, _HOUR),
    ):
        usage = _listen(orders_graph(bench), np.resize(samples, length), bench.work)
        accepted = sum(answer["intent"] is not None for answer in _lines(usage))
        yield [name, length // RATE // 60, len(_lines(usage)), accepted, usage.megabytes]
