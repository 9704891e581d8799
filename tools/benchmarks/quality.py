"""BLEU, and alignment error."""

import statistics
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.running import SYSTEMS, Bench, Comparison, Row, bleu, wfst_st

HELD_OUT = 1500  # training pairs kept for tuning, where a corpus has no tuning set of any size


class _Corpus(NamedTuple):
    """Its files are FOLDER/PART.LANGUAGE."""

    folder: str
    train_part: str
    test_part: str
    source_language: str
    target_language: str


_REORDERING_CORPORA = (
    _Corpus("eutrans", "training", "test", "es", "en"),
    _Corpus("tanaka-en-ja", "train", "dev", "en", "ja"),
)
_REORDERING_SETUPS = (  # --system and --reorder
    ("joint", "none"),
    ("joint", "ibm"),
    ("phrase", "none"),
    ("phrase", "skip"),
    ("hiero", "none"),
)


def _each_and_mean(scores: Sequence[float]) -> Row:
    return [" ".join(f"{score:.2f}" for score in scores), statistics.mean(scores)]


def _comparison_cells(by_seed: Sequence[Comparison]) -> Row:
    """The baseline's BLEU and its mean, the same for the other system, and the values of p."""
    return [
        *_each_and_mean([comparison.baseline_bleu for comparison in by_seed]),
        *_each_and_mean([comparison.bleu for comparison in by_seed]),
        " ".join(f"{comparison.p_value:.3f}" for comparison in by_seed),
    ]


def systems(bench: Bench) -> Iterator[Row]:
    yield ["system", "1-best, by seed", "mean", "lattices", "mean", "p, by seed"]
    for system in SYSTEMS:
        by_seed = []
        for seed in range(bench.seeds):
            from_lattices = bench.fisher_output(bench.fisher_model(system, seed, "plf"), "plf")
            from_guesses = bench.fisher_output(bench.fisher_model(system, seed, "asr"), "asr")
            by_seed.append(bench.compared(from_lattices, baseline=from_guesses))
        yield [system, *_comparison_cells(by_seed)]


def _compared_models(bench: Bench, model: Path, baseline: Path) -> Comparison:
    return bench.compared(bench.fisher_output(model), baseline=bench.fisher_output(baseline))


def refinement(bench: Bench) -> Iterator[Row]:
    """Checkpoints have no sparse weights, so the first and the last show the gain without."""
    yield ["system", "tuned, by seed", "mean", "refined", "mean", "p, by seed", "seconds"]
    source, target = bench.fisher_text()
    dev = bench.reference_options("fisher_dev", flag="--dev-ref")
    dev += ["--dev", str(bench.fisher / "plf/fisher_dev.es")]
    for system in ("phrase", "joint"):
        with_sparse = []
        without_sparse = []
        seconds = []
        for seed in range(bench.seeds):
            tuned = bench.fisher_model(system, seed)
            refined = tuned.with_name(f"{tuned.name}-refined")
            usage = wfst_st(
                "refine", tuned, source, "--ref", target, *dev, "--seed", seed, "-o", refined
            )
            seconds.append(usage.seconds)
            first, *_, last = sorted(Path(f"{refined}.iterations").glob("iteration-?"))
            with_sparse.append(_compared_models(bench, refined, baseline=tuned))
            without_sparse.append(_compared_models(bench, last, baseline=first))
        longest = round(max(seconds))
        yield [system, *_comparison_cells(with_sparse), longest]
        yield [f"{system}, no sparse weights", *_comparison_cells(without_sparse), longest]


def _links(lines: Sequence[str]) -> set[tuple[int, str]]:
    return {(number, link) for number, line in enumerate(lines) for link in line.split()}


def aer(bench: Bench) -> Iterator[Row]:
    """The aligner sees the sentences of both parts, and the links of neither."""
    folder = bench.data / "xl-wa-en-es"  # rows of source, target and links
    dev = (folder / "dev.tsv").read_text(encoding="utf-8").splitlines()
    train = (folder / "train.tsv").read_text(encoding="utf-8").splitlines()
    text = bench.work / "xl-wa.tsv"
    text.write_text("\n".join(dev + train).lower(), encoding="utf-8")
    aligned = wfst_st("align", text, "--no-normalize").output.split("\n")
    ours = _links(aligned[: len(dev)])
    gold = _links([row.split("\t")[2] for row in dev])
    right = len(ours & gold)
    precision = 100 * right / len(ours)
    recall = 100 * right / len(gold)
    f1 = 200 * right / (len(ours) + len(gold))
    yield ["precision", "recall", "alignment error rate"]
    yield [precision, recall, 100 - f1]


def _hold_out(text: Path, training: Path, tuning: Path) -> None:
    lines = text.read_bytes().splitlines(keepends=True)
    training.write_bytes(b"".join(lines[:-HELD_OUT]))
    tuning.write_bytes(b"".join(lines[-HELD_OUT:]))


def _reordering_row(bench: Bench, corpus: _Corpus) -> Row:
    folder = bench.data / corpus.folder
    train_source, train_target = bench.work / "train.0", bench.work / "train.1"
    tune_source, tune_target = bench.work / "tune.0", bench.work / "tune.1"
    _hold_out(folder / f"{corpus.train_part}.{corpus.source_language}", train_source, tune_source)
    _hold_out(folder / f"{corpus.train_part}.{corpus.target_language}", train_target, tune_target)
    test_source = folder / f"{corpus.test_part}.{corpus.source_language}"
    test_target = folder / f"{corpus.test_part}.{corpus.target_language}"
    model = bench.work / corpus.folder
    output = bench.work / "hyp"
    row: Row = [corpus.folder]
    for system, reorder in _REORDERING_SETUPS:
        options = ("--system", system, "--reorder", reorder)
        wfst_st("train", train_source, train_target, "-o", model, *options)
        wfst_st("tune", model, tune_source, "--ref", tune_target)
        wfst_st("translate", model, test_source, "-o", output)
        row.append(bleu(output, [f"--ref={test_target}"]))
    return row


def reordering(bench: Bench) -> Iterator[Row]:
    titles = [
        system if reorder == "none" else f"{system} {reorder}"
        for system, reorder in _REORDERING_SETUPS
    ]
    yield ["corpus", *titles]
    for corpus in _REORDERING_CORPORA:
        yield _reordering_row(bench, corpus)
