"""This build beside another, such as an earlier release. The two take turns, on one thread."""

import os
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from unittest import mock

from benchmarks.running import Bench, Row, bleu, measure

TURNS = 9
Arguments = Callable[[Path], Sequence[object]]  # from a build's own folder


def versions(bench: Bench) -> Iterator[Row]:
    """Each trains and tunes its own models, at its own defaults."""
    if bench.other is None:
        sys.exit("`versions` needs --other, the wfst-st program of another build")
    programs: dict[Path, list[object]] = {
        bench.work / "other": [bench.other],
        bench.work / "this": [sys.executable, "-m", "wfst_st"],
    }

    def seconds(arguments: Arguments, turns: int) -> Row:
        rounds = [
            [measure(*run, "--quiet", *arguments(own)).seconds for own, run in programs.items()]
            for _ in range(turns)
        ]
        other, this = map(statistics.median, zip(*rounds, strict=True))
        return [other, this, other / this]

    def translation_rows(system: str) -> Iterator[Row]:
        dev = (bench.fisher / "plf/fisher_dev.es", *bench.reference_options("fisher_dev"))
        text = (*bench.fisher_text(), "--system", system)
        yield [f"train, {system}", *seconds(lambda own: ("train", *text, "-o", own / system), 1)]
        yield [f"tune, {system}", *seconds(lambda own: ("tune", own / system, *dev), 1)]
        test = bench.test_lattices
        times = seconds(lambda own: ("translate", own / system, test, "-o", own / "hyp"), TURNS)
        references = bench.reference_options("fisher_dev2")
        yield [f"translate, {system}", *times, *(bleu(own / "hyp", references) for own in programs)]

    yield ["command", "its seconds", "ours", "times as fast", "its BLEU", "ours"]
    for system in ("joint", "phrase"):
        yield from translation_rows(system)
    corpus = bench.data / "librispeech-asr"
    errors = ("errors", corpus / "google.txt", "--ref", corpus / "reference.txt")
    with tempfile.TemporaryDirectory() as cache, mock.patch.dict(os.environ, WFST_ST_CACHE=cache):
        yield ["errors, the first time", *seconds(lambda _: errors, 1)]
        yield ["errors", *seconds(lambda _: errors, TURNS)]
