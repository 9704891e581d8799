"""Trains, tunes, translates and scores on the shipped data. Nothing is worked out beforehand."""

import json
import os
import shlex
import shutil
import sys
import tempfile
from importlib import resources
from pathlib import Path
from typing import NamedTuple

from wfst_st.base.errors import InputError
from wfst_st.evaluate.score import score_texts
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.lattices.reader import LatticeInput
from wfst_st.io.encodings import read_lines
from wfst_st.io.output import write_lines
from wfst_st.io.source import PathLike
from wfst_st.pipeline.jobs.translate import translate_file
from wfst_st.translate.train import train_model
from wfst_st.tuning.weights.tune import tune_model
from wfst_st.understand.compile import compile_grammar
from wfst_st.understand.parse.parser import Parser

_MOST_EXAMPLES = 3


class _Result(NamedTuple):
    """What was made of one test sentence."""

    source: str  # the words that were taken as said
    output: str  # their translation, or their meaning
    readable: str = ""  # a translation, with its capitals and punctuation


def _copy_data(folder: Path) -> None:
    data = resources.files(__package__).joinpath("data")
    files = {file.name: file.read_bytes() for file in data.iterdir()}
    for name, content in files.items():
        path = folder / name
        if path.exists() and path.read_bytes() != content:
            raise InputError(f"{path} is in the way; give the demo a folder of its own")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)


def _example(from_guess: _Result, from_lattice: _Result) -> list[str]:
    return [
        f"\n  best guess    {from_guess.source}\n             -> {from_guess.output}",
        f"  lattice       {from_lattice.source}\n             -> {from_lattice.output}",
    ]


def _translate(folder: Path, kind: str, suffix: str) -> list[_Result]:
    """Each kind of input gets a model with weights tuned on that kind."""
    model = folder / f"model-{kind}"
    json_path = folder / f"test.{kind}.json"
    train_model(folder / "train.en", folder / "train.es", model)
    tune_model(model, folder / f"dev.{suffix}", folder / "dev.es")
    translate_file(model, folder / f"test.{suffix}", json_path, as_json=True)
    entries = [json.loads(line) for line in read_lines(json_path)]
    write_lines(folder / f"test.{kind}.es", (entry["text"] for entry in entries))
    return [_Result(entry["source"], entry["text"], entry["readable"]) for entry in entries]


def _score_row(
    name: str, results: list[_Result], *, transcripts: list[str], references: list[str]
) -> str:
    wer = score_texts([result.source for result in results], [transcripts]).wer
    bleu = score_texts([result.output for result in results], [references]).bleu
    return f"  {name:<12}{wer:>10.1f}{bleu:>8.1f}"


def _readable_report(results: list[_Result], transcripts: list[str]) -> list[str]:
    """Of the sentences that were heard rightly, the one that has the most to show."""
    heard = [one for one, said in zip(results, transcripts, strict=True) if one.source == said]
    shown = max(heard, key=lambda one: len(set(one.readable) - set(one.output)))
    return [
        "\nWith --readable, a translation gets its capitals and punctuation.",
        f"\n  lattice       {shown.source}\n             -> {shown.readable}",
    ]


def _translation_report(folder: Path) -> list[str]:
    from_guesses = _translate(folder, "1best", "1best.en")
    from_lattices = _translate(folder, "lattice", "plf.gz")
    transcripts = list(read_lines(folder / "test.en"))
    references = list(read_lines(folder / "test.es"))
    training_pairs = len(list(read_lines(folder / "train.en")))

    repaired = spoilt = 0
    examples = []
    for transcript, reference, from_guess, from_lattice in zip(
        transcripts, references, from_guesses, from_lattices, strict=True
    ):
        is_guess_right = from_guess.source == transcript
        is_lattice_right = from_lattice.source == transcript
        if is_guess_right and not is_lattice_right:
            spoilt += 1
        elif is_lattice_right and not is_guess_right:
            repaired += 1
            if from_lattice.output == reference and from_guess.output != reference:
                examples.append(_example(from_guess, from_lattice))

    lines = [
        f"English to Spanish, trained on {training_pairs} model-written travel sentences.",
        f"The test is {len(transcripts)} other sentences: synthetic speech, recognised by "
        "PocketSphinx.",
    ]
    for example in examples[:_MOST_EXAMPLES]:
        lines += example
    lines.append(f"\nThe lattice repaired {repaired} sentences and spoilt {spoilt}.\n")
    lines.append(f"  {'input':<12}{'source WER':>10}{'BLEU':>8}")
    for name, results in (("best guess", from_guesses), ("lattice", from_lattices)):
        lines.append(_score_row(name, results, transcripts=transcripts, references=references))
    return lines + _readable_report(from_lattices, transcripts)


def _meaning(parse: Parse) -> str:
    if not parse.intent:
        return f"refused: {parse.reason}"
    slots = []
    for slot in parse.slots:
        value = slot.value if slot.normalized is None else slot.normalized
        slots.append(f"{slot.name}={value}")
    return f"{parse.intent}({', '.join(slots)})"


def _parse_all(parser: Parser, path: Path) -> list[Parse]:
    return [parser.parse(utterance.lattice) for utterance in LatticeInput(path)]


def _refusal_report(true_parses: list[Parse], lattice_parses: list[Parse]) -> list[str]:
    pairs = zip(true_parses, lattice_parses, strict=True)
    outside = [(said, heard) for said, heard in pairs if not said.intent]
    refused = [(said, heard) for said, heard in outside if not heard.intent]
    examples = [
        f"\n  lattice       {heard.text}\n             -> {_meaning(heard)}"
        for said, heard in refused
        if heard.text == said.text
    ]
    counts = f"\nOf the other {len(outside)}, which it does not cover, {len(refused)} are refused."
    return [counts, *examples[:1]]


def _understanding_report(folder: Path) -> list[str]:
    """A sentence's true meaning is the parse of what was really said."""
    compile_grammar(folder / "travel.gram", folder / "model-grammar")
    parser = Parser(folder / "model-grammar")
    true_parses = _parse_all(parser, folder / "test.en")
    guess_parses = _parse_all(parser, folder / "test.1best.en")
    lattice_parses = _parse_all(parser, folder / "test.plf.gz")

    covered = right_from_guess = right_from_lattice = 0
    last_example: list[str] = []
    for true_parse, guess_parse, lattice_parse in zip(
        true_parses, guess_parses, lattice_parses, strict=True
    ):
        if not true_parse.intent:
            continue
        covered += 1
        meaning = _meaning(true_parse)
        from_guess = _Result(guess_parse.text, _meaning(guess_parse))
        from_lattice = _Result(lattice_parse.text, _meaning(lattice_parse))
        if from_guess.output == meaning:
            right_from_guess += 1
        if from_lattice.output == meaning:
            right_from_lattice += 1
            if from_guess.output != meaning:
                last_example = _example(from_guess, from_lattice)
    return [
        "\nIntents and slots from the same speech, by the rules in travel.gram.",
        *last_example,
        f"\nThe grammar covers {covered} of the sentences. Wholly right: {right_from_guess} "
        f"from the best guess, {right_from_lattice} from the lattice.",
        *_refusal_report(true_parses, lattice_parses),
    ]


def _report(folder: Path) -> str:
    _copy_data(folder)
    return "\n".join(_translation_report(folder) + _understanding_report(folder))


def _program() -> str:
    """As the user must type it, which depends on whether its environment is active."""
    if shutil.which("wfst-st"):
        return "wfst-st"
    return shlex.quote(os.path.relpath(Path(sys.executable).with_name("wfst-st")))


def run_demo(folder: PathLike | None = None) -> str:
    """Run the demo and return its report. With `folder`, its files are left there."""
    if folder is None:
        with tempfile.TemporaryDirectory() as scratch:
            report = _report(Path(scratch))
        next_step = f"To keep the models and try them yourself, run:\n  {_program()} demo my-demo"
    else:
        report = _report(Path(folder))
        model = shlex.quote(str(Path(folder, "model-lattice")))
        command = f"{_program()} translate {model} - --readable"
        next_step = f'Now try:\n  echo "when does the train to london leave" | {command}'
    return f"{report}\n\n{next_step}"
