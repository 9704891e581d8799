"""How time and memory grow with the input."""

import random
import shutil
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from benchmarks.running import SYSTEMS, Bench, Row, Usage, typical, wfst_st

COPIES = 10
JOINED_SIZES = (10**5, 10**6)  # pairs


class _Corpus(NamedTuple):
    systems: Sequence[str]  # that are trained on it
    size: int
    pairs: Iterable[Sequence[str]]


def _time_and_memory(usage: Usage) -> Row:
    return [usage.seconds, round(usage.megabytes)]


def _side_by_side(model: Path, lattices: Path) -> float:
    """The seconds for two processes that each translate all. Threads can do no better."""
    with ThreadPoolExecutor(2) as pool:
        runs = [
            pool.submit(typical, "translate", model, lattices, "-o", f"{lattices}.{number}")
            for number in range(2)
        ]
        return max(run.result().seconds for run in runs)


def batches(bench: Bench) -> Iterator[Row]:
    copies = bench.work / "large.plf"
    with open(copies, "wb") as file:
        for _ in range(COPIES):
            with open(bench.test_lattices, "rb") as lattices:
                shutil.copyfileobj(lattices, file)
    yield [
        "system",
        "seconds",
        "peak MB",
        "ten copies",
        "peak MB",
        "two threads",
        "speed-up",
        "that of two processes",
    ]
    for system in ("joint", "phrase"):
        command = ("translate", bench.fisher_model(system), "-o", bench.work / "hyp")
        small = typical(*command, bench.test_lattices, "--jobs", 1)
        large = typical(*command, copies, "--jobs", 1)
        threaded = typical(*command, copies, "--jobs", 2)
        speed_up = large.seconds / threaded.seconds
        yield [
            system,
            *_time_and_memory(small),
            *_time_and_memory(large),
            threaded.seconds,
            speed_up,
            2 * large.seconds / _side_by_side(bench.fisher_model(system), copies),
        ]


def _joined_pairs(
    pairs: Sequence[Sequence[str]], count: int, generator: random.Random
) -> Iterator[Sequence[str]]:
    """Each is two random pairs, one after the other."""
    for _ in range(count):
        first, second = generator.choices(pairs, k=2)
        yield f"{first[0]} {second[0]}", f"{first[1]} {second[1]}"


def _corpora(bench: Bench) -> Iterator[_Corpus]:
    """A tenth of Tatoeba, all of it, and corpora that are made from it."""
    lines = (bench.data / "tatoeba-en-es/spa.txt").read_text(encoding="utf-8").splitlines()
    pairs = [line.split("\t")[:2] for line in lines]
    generator = random.Random(0)
    for size in (len(pairs) // 10, len(pairs)):
        yield _Corpus(SYSTEMS, size, generator.sample(pairs, size))
    for size in JOINED_SIZES:
        yield _Corpus(["joint"], size, _joined_pairs(pairs, size, generator))


def training(bench: Bench) -> Iterator[Row]:
    yield [
        "system",
        "pairs",
        "seconds to train",
        "peak MB",
        "seconds for the AMI lattices",
        "peak MB",
    ]
    text = bench.work / "pairs.tsv"
    model = bench.work / "large"
    for corpus in _corpora(bench):
        with open(text, "w", encoding="utf-8") as file:
            file.writelines("\t".join(pair) + "\n" for pair in corpus.pairs)
        for system in corpus.systems:
            train = wfst_st("train", text, "-o", model, "--system", system)
            translate = wfst_st("translate", model, bench.data / "lattices/slf-htk")
            yield [
                system,
                f"{corpus.size:,}",
                *_time_and_memory(train),
                *_time_and_memory(translate),
            ]
