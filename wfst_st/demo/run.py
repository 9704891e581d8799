"""Trains, tunes, translates and scores on the shipped data. Nothing is worked out beforehand."""

import json
import shlex
import tempfile
from importlib import resources
from pathlib import Path

from wfst_st.errors import InputError
from wfst_st.evaluate.score import Scores, score_texts
from wfst_st.formats.output import write_lines
from wfst_st.formats.parses import Parse
from wfst_st.formats.reader import LatticeInput
from wfst_st.formats.source import PathLike
from wfst_st.formats.text import read_lines
from wfst_st.optimize.tune import tune_model
from wfst_st.translate.run import translate_file
from wfst_st.translate.train import train_model
from wfst_st.understand.compile import compile_grammar
from wfst_st.understand.parser import Parser

_EXAMPLES = 3


def _copy_data(folder: Path) -> None:
    files = {
        f.name: f.read_bytes() for f in resources.files(__package__).joinpath("data").iterdir()
    }
    for name, content in files.items():
        if (folder / name).exists() and (folder / name).read_bytes() != content:
            raise InputError(f"{folder / name} is in the way; give the demo a folder of its own")
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)


def _translate(folder: Path, kind: str, suffix: str) -> tuple[list[str], list[str]]:
    """Each kind of input gets weights tuned on that kind. Gives translations and source paths."""
    model, results = folder / f"model-{kind}", folder / f"test.{kind}.json"
    train_model(folder / "train.en", folder / "train.es", model)
    tune_model(model, folder / f"dev.{suffix}", folder / "dev.es")
    translate_file(model, folder / f"test.{suffix}", results, as_json=True)
    entries = [json.loads(line) for line in read_lines(results)]
    write_lines(folder / f"test.{kind}.es", (entry["text"] for entry in entries))
    return [entry["text"] for entry in entries], [entry["source"] for entry in entries]


def _row(name: str, recognition: Scores, translation: Scores) -> str:
    return f"  {name:<12}{recognition.wer:>10.1f}{translation.bleu:>8.1f}"


def _meaning(parse: Parse) -> str:
    slots = (f"{s.name}={s.value if s.normalized is None else s.normalized}" for s in parse.slots)
    return f"{parse.intent}({', '.join(slots)})" if parse.intent else "no parse"


def _understanding(folder: Path) -> list[str]:
    """A sentence's true meaning is the parse of what was really said."""
    compile_grammar(folder / "travel.gram", folder / "model-grammar")
    parser = Parser(folder / "model-grammar")
    said, guessed, found = (
        [parser.parse(utterance.lattice) for utterance in LatticeInput(folder / f"test.{suffix}")]
        for suffix in ("en", "1best.en", "plf.gz")
    )
    covered = [i for i, parse in enumerate(said) if parse.intent]
    from_guess, from_lattice = (
        [i for i in covered if _meaning(parses[i]) == _meaning(said[i])]
        for parses in (guessed, found)
    )
    lines = ["\nIntents and slots from the same speech, by the rules in travel.gram."]
    for i in [i for i in from_lattice if i not in from_guess][-1:]:
        lines += _example(guessed[i].text, _meaning(guessed[i]), found[i].text, _meaning(found[i]))
    return [
        *lines,
        f"\nThe grammar covers {len(covered)} of the sentences. Wholly right: {len(from_guess)} "
        f"from the best guess, {len(from_lattice)} from the lattice.",
    ]


def _example(guess: str, from_guess: str, path: str, from_lattice: str) -> list[str]:
    return [
        f"\n  best guess    {guess}\n             -> {from_guess}",
        f"  lattice       {path}\n             -> {from_lattice}",
    ]


def _report(folder: Path) -> list[str]:
    _copy_data(folder)
    from_guess, guesses = _translate(folder, "1best", "1best.en")
    from_lattice, chosen = _translate(folder, "lattice", "plf.gz")
    said, wanted, pairs = (list(read_lines(folder / n)) for n in ("test.en", "test.es", "train.en"))
    repaired = [i for i, words in enumerate(said) if guesses[i] != words == chosen[i]]
    spoilt = [i for i, words in enumerate(said) if guesses[i] == words != chosen[i]]
    lines = [
        f"English to Spanish, trained on {len(pairs)} model-written travel sentences.",
        f"The test is {len(said)} other sentences: synthetic speech, recognised by PocketSphinx.",
    ]
    for i in [i for i in repaired if from_guess[i] != wanted[i] == from_lattice[i]][:_EXAMPLES]:
        lines += _example(guesses[i], from_guess[i], chosen[i], from_lattice[i])
    return [
        *lines,
        f"\nThe lattice repaired {len(repaired)} sentences and spoilt {len(spoilt)}.\n",
        f"  {'input':<12}{'source WER':>10}{'BLEU':>8}",
        _row("best guess", score_texts(guesses, [said]), score_texts(from_guess, [wanted])),
        _row("lattice", score_texts(chosen, [said]), score_texts(from_lattice, [wanted])),
        *_understanding(folder),
    ]


def run_demo(folder: PathLike | None = None) -> str:
    """Run the demo and return its report. With `folder`, its files are left there."""
    if folder is None:
        with tempfile.TemporaryDirectory() as scratch:
            return "\n".join([*_report(Path(scratch)), "\n`wfst-st demo DIR` keeps the files."])
    model = shlex.quote(str(Path(folder, "model-lattice")))
    next_step = f'\nTry: echo "where is the station" | wfst-st translate {model} -'
    return "\n".join([*_report(Path(folder)), next_step])
