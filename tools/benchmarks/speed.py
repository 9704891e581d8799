"""Each search beside its baseline, and quality against speed over the beam."""

import json
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.running import SYSTEMS, Bench, Row, Usage, bleu, measure, typical, wfst_st

ROOT = Path(__file__).resolve().parents[2]
LATTICE_BEAMS = (1.5, 2, 2.5, 3.5, 5)
AUDIO_BEAMS = (7, 9, 11, 13, 16)
TICKS = (1, 2, 5, 10, 20, 50, 100)  # CPU seconds


@dataclass
class Point:
    """One search, run on a whole test set."""

    quality: float  # BLEU, or the percentage of orders that are wholly right
    usage: Usage
    start_up: float  # seconds, for one short utterance

    def row(self, name: str, baseline: "Point") -> Row:
        speed_up = baseline.usage.cpu_seconds / self.usage.cpu_seconds
        return [
            name,
            self.quality,
            self.usage.cpu_seconds,
            f"{speed_up:.1f}",
            self.start_up,
            round(self.usage.megabytes),
        ]


Curves = dict[str, list[Point]]  # by their names in the legend


def _translating(
    bench: Bench, command: Sequence[object], *, run: Callable[..., Usage] = typical
) -> Point:
    """`command` lacks only its input and its output."""
    output = bench.work / "speed.hyp"
    one_lattice = bench.work / "one.plf"
    one_lattice.write_text("((('hola',0,1),),(('amigo',0,1),),)\n")
    start_up = run(*command, one_lattice, "-o", output).seconds
    usage = run(*command, bench.test_lattices, "-o", output)
    return Point(bleu(output, bench.reference_options("fisher_dev2")), usage, start_up)


def _pynini(bench: Bench) -> Point:
    model = bench.fisher_model("plain")
    fst = bench.work / "tr.fst"
    wfst_st("export", model, "--to", "fst", "-o", fst)
    weights = json.loads((model / "model.json").read_text())["weights"]
    lattice_scale = weights["graph"] / weights["tr"]
    script = Path(__file__).with_name("with_pynini.py")
    return _translating(bench, (sys.executable, script, fst, lattice_scale), run=measure)


class _Orders:
    """The barista recipe's clean recordings, and its grammar."""

    def __init__(self, bench: Bench) -> None:
        corpus = bench.data / "barista"
        self._work = bench.work / "barista"
        self._speech = corpus / "speech"
        self._parses = self._work / "speed.jsonl"
        self._model = self._work / "exp/model"
        recipe = ROOT / "recipes/barista/run.sh"
        measure(recipe, "--corpus", corpus, "--work", self._work, "--snrs", 24, "--stop-stage", 1)
        self._files = sorted(self._speech.glob("*.flac"))
        self._folder_of_one = self._work / "one"
        self._folder_of_one.mkdir(exist_ok=True)
        shutil.copyfile(self._files[0], self._folder_of_one / self._files[0].name)

    def _percent_exact(self) -> float:
        scores = wfst_st("score", self._parses, "--ref", self._work / "data/labels", "--json")
        return float(json.loads(scores.output)["exact"])

    def ours(self, *options: object) -> Point:
        command = ("decode", self._work / "exp/grammar/graph", *options, "-o", self._parses)
        start_up = wfst_st(*command, self._files[0]).seconds
        usage = wfst_st(*command, *self._files)
        return Point(self._percent_exact(), usage, start_up)

    def pocketsphinx(self) -> Point:
        """Only its recognition is timed. Its words are then parsed by our model."""
        fsg = self._work / "speed.fsg"
        hypotheses = self._work / "speed.txt"
        wfst_st("export", self._model, "--to", "fsg", "-o", fsg)
        command = (sys.executable, ROOT / "recipes/utils/recognise.py", "--model", fsg)
        start_up = measure(*command, self._folder_of_one, hypotheses).seconds
        usage = measure(*command, self._speech, hypotheses)
        lines = zip(self._files, hypotheses.read_text().splitlines(), strict=True)
        hypotheses.write_text("".join(f"{path.stem} {line}\n" for path, line in lines))
        wfst_st("parse", self._model, hypotheses, "--keyed", "-o", self._parses)
        return Point(self._percent_exact(), usage, start_up)


def _over_the_beams(bench: Bench, model: Path) -> list[Point]:
    return [
        _translating(bench, ("translate", model, "--beam", beam), run=wfst_st)
        for beam in LATTICE_BEAMS
    ]


def _draw(path: Path, panels: dict[str, Curves]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    for panel, (title, curves) in zip(figure.subplots(1, 2), panels.items(), strict=True):
        for name, points in curves.items():
            seconds = [point.usage.cpu_seconds for point in points]
            qualities = [point.quality for point in points]
            panel.plot(seconds, qualities, "o-", label=name, markersize=4)
        panel.set(xscale="log", xlabel="CPU seconds, whole process", ylabel=title)
        panel.xaxis.set_major_formatter("{x:g}")
        panel.xaxis.set_minor_formatter("")
        left, right = panel.get_xlim()
        panel.set_xticks([tick for tick in TICKS if left < tick < right])
        panel.grid(alpha=0.3)
        panel.legend()
    figure.savefig(path, dpi=100)


def speed(bench: Bench) -> Iterator[Row]:
    models = {system: bench.fisher_model(system) for system in ("plain", *SYSTEMS)}
    orders = _Orders(bench)
    yield [
        "search",
        "quality",
        "CPU seconds",
        "times the baseline's speed",
        "start-up seconds",
        "peak MB",
    ]
    points = {system: _translating(bench, ("translate", model)) for system, model in models.items()}
    pynini = _pynini(bench)
    sphinx = orders.pocketsphinx()
    yield pynini.row("pynini, on the plain Tr", pynini)
    for system, point in points.items():
        yield point.row(f"`translate`, {system}", pynini)
    yield sphinx.row("PocketSphinx", sphinx)
    yield orders.ours().row("`decode`", sphinx)
    yield ["`--help`", "", "", "", typical("--help").seconds, ""]
    if bench.plot:
        translation = {system: _over_the_beams(bench, models[system]) for system in SYSTEMS}
        translation["plain Tr"] = [points["plain"]]
        translation["plain Tr, pynini"] = [pynini]
        recognition = {
            "decode": [orders.ours("--beam", beam) for beam in AUDIO_BEAMS],
            "PocketSphinx": [sphinx],
        }
        _draw(bench.plot, {"BLEU": translation, "% of orders wholly right": recognition})


def tuning(bench: Bench) -> Iterator[Row]:
    yield ["system", "CPU seconds to train", "peak MB", "CPU seconds to tune", "peak MB"]
    for system in SYSTEMS:
        row: Row = [system]
        for usage in bench.training_and_tuning(system):
            row += [round(usage.cpu_seconds), round(usage.megabytes)]
        yield row
