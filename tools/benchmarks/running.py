"""Measuring whole processes, and the tuned Fisher models that several parts share."""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

Row = list[object]
SYSTEMS = ("joint", "phrase", "hiero")
_FISHER_REFERENCES = 4


@dataclass
class Usage:
    """What one process printed and used. Tuned models keep theirs as JSON, by these names."""

    output: str
    seconds: float  # by the wall clock
    cpu_seconds: float
    megabytes: float  # at its peak


class Comparison(NamedTuple):
    bleu: float
    baseline_bleu: float
    p_value: float  # by paired bootstrap


def measure(*command: object, stdin: BinaryIO | None = None) -> Usage:
    """Run a command. If it fails, so does the benchmark."""
    words = [str(word) for word in command]
    with tempfile.NamedTemporaryFile() as report:
        launch = [sys.executable, "-I", str(Path(__file__).with_name("launch.py")), report.name]
        done = subprocess.run([*launch, *words], stdin=stdin, stdout=subprocess.PIPE, text=True)
        if done.returncode:
            sys.exit(f"failed: {' '.join(words)}")
        return Usage(output=done.stdout, **json.load(report))


def wfst_st(*arguments: object) -> Usage:
    return measure(sys.executable, "-m", "wfst_st", "--quiet", *arguments)


def typical(*arguments: object) -> Usage:
    """The median of three runs of `wfst-st`, by wall-clock time."""
    runs = [wfst_st(*arguments) for _ in range(3)]
    return sorted(runs, key=lambda usage: usage.seconds)[1]


def bleu(hypotheses: Path, reference_options: list[str]) -> float:
    scores = json.loads(wfst_st("score", hypotheses, *reference_options, "--json").output)
    return float(scores["bleu"])


@dataclass
class Bench:
    """Where the data and the work are. The others are the options of those names."""

    data: Path
    work: Path
    plot: Path | None
    am: str
    seeds: int
    other: Path | None

    def __post_init__(self) -> None:
        self.fisher = self.data / "fisher-callhome/corpus"
        self.test_lattices = self.fisher / "plf/fisher_dev2.es"

    def reference_options(self, part: str, flag: str = "--ref") -> list[str]:
        """An option for each reference translation of a part of Fisher."""
        return [
            f"{flag}={self.fisher}/ldc/{part}.en.{number}" for number in range(_FISHER_REFERENCES)
        ]

    def fisher_text(self) -> tuple[Path, Path]:
        """The source and the target side of the training text."""
        for folder, language in (("oracle", "es"), ("ldc", "en")):
            files = [
                self.fisher / folder / f"callhome_{part}.{language}"
                for part in ("train", "devtest")
            ]
            (self.work / language).write_bytes(b"".join(file.read_bytes() for file in files))
        return self.work / "es", self.work / "en"

    def fisher_model(self, system: str = "joint", seed: int = 0, kind: str = "plf") -> Path:
        """Tuned on lattices, or with `kind` "asr" on the recogniser's best guesses."""
        model = self.work / f"{system}-{seed}-{kind}"
        record = model.with_suffix(".json")  # written last, so it also says that the model is done
        if not record.exists():
            options = ("--plain", "--order=3") if system == "plain" else ("--system", system)
            source, target = self.fisher_text()
            training = wfst_st("train", source, target, "-o", model, *options)
            dev = self.fisher / kind / "fisher_dev.es"
            references = self.reference_options("fisher_dev")
            tuning = wfst_st("tune", model, dev, *references, "--seed", seed)
            record.write_text(json.dumps([vars(training), vars(tuning)]))
        return model

    def training_and_tuning(self, system: str) -> tuple[Usage, Usage]:
        """What it took to make `fisher_model(system)`."""
        record = self.fisher_model(system).with_suffix(".json")
        training, tuning = json.loads(record.read_text())
        return Usage(**training), Usage(**tuning)

    def fisher_output(self, model: Path, kind: str = "plf") -> Path:
        """The model's translations of the test set."""
        output = model.with_suffix(".hyp")
        wfst_st("translate", model, self.fisher / kind / "fisher_dev2.es", "-o", output)
        return output

    def compared(self, output: Path, baseline: Path) -> Comparison:
        references = self.reference_options("fisher_dev2")
        printed = wfst_st("score", output, *references, "--compare", baseline, "--json").output
        scores = json.loads(printed)
        difference = scores["compare"]["bleu"]
        return Comparison(scores["bleu"], difference["other"], difference["p_value"])
