"""Options that several commands share, each group gathered into the library's own argument."""

from __future__ import annotations

import contextlib
import functools
import os
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any

import click

import wfst_st
from wfst_st.base.errors import log
from wfst_st.formats.lattices.names import INPUT_FORMATS

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

COUNT = click.IntRange(min=1)
SOME_FAILED = 1  # the exit status when some inputs failed, and the rest were written


def together(*decorators: Decorator) -> Decorator:
    """One decorator that does what these would do, written one above the other."""

    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _gathered(name: str, build: Callable[..., object], **options: Decorator) -> Decorator:
    """Add `options`, and hand the command one argument, `name`, built from their values.

    Each keyword is the name under which click passes that option's value, and `build` takes it.
    """

    def gather(command: Command) -> Command:
        @functools.wraps(command)
        def gathering(**arguments: Any) -> Any:
            values = {option: arguments.pop(option) for option in options}
            arguments[name] = build(**values)
            return command(**arguments)

        return gathering

    return together(*options.values(), gather)


def _parsed(pattern: str, example: str, convert: Callable[..., object]) -> Callable[..., object]:
    """An option's callback, which calls `convert` with the groups of `pattern`."""

    def parse_one(text: str) -> object:
        if match := re.fullmatch(pattern, text):
            with contextlib.suppress(ValueError):
                return convert(*match.groups())
        raise click.BadParameter(f"found {text!r}, expected something like {example}")

    def parse(_context: object, _option: object, value: str | tuple[str, ...] | None) -> object:
        if value is None:
            return None
        if isinstance(value, tuple):  # the option is repeatable
            return [parse_one(text) for text in value]
        return parse_one(value)

    return parse


def _two_integers(first: str, second: str) -> tuple[int, int]:
    return int(first), int(second)


def _column(name: str) -> str | int:
    return int(name) if name.strip().isdecimal() else name.strip()


def _floats(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def _by_name(example: str) -> Callable[[click.Context, click.Parameter, Any], Any]:
    """Gives a dictionary, or None if the option is not there."""
    parse: Callable[..., Any] = _parsed(r"([^=]+)=(.+)", example, lambda *pair: pair)
    return lambda *arguments: dict(parse(*arguments)) or None


def _named_weight(name: str, weight: str) -> tuple[str, float]:
    return name, float(weight)


parse_numbers = _parsed(r"(.+)", "8,10,12.5", _floats)

# Options whose values reach the command as they are.
output = click.option("-o", "--output", metavar="OUT", help="Write here, not to standard output.")
threshold = click.option(
    "--threshold",
    type=float,
    help="Higher refuses more speech as out of domain; -inf refuses none.  [default: 0]",
)
wording = together(
    click.option("--readable", is_flag=True, help="Write capitals and punctuation."),
    click.option(
        "--glossary", metavar="FILE", help="Terms and their translations, in two columns."
    ),
)
lists = click.option(
    "--list",
    "lists",
    metavar="NAME=FILE",
    multiple=True,
    callback=_by_name("contacts=contacts.txt"),
    help="Give or replace one of the grammar's lists. Repeatable.",
)
context = click.option(
    "--context",
    metavar="KEY=VALUE",
    multiple=True,
    callback=_by_name("area=Kitchen"),
    help="For a hassil grammar's conditions. Repeatable.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
jobs = click.option(
    "--jobs", type=COUNT, default=1, metavar="N", help="Threads. Results do not depend on it."
)
resume = click.option("--resume", is_flag=True, help="Carry on an interrupted run of this command.")
seed = click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Random seed."
)
keyed = click.option(
    "--keyed/--no-keyed",
    default=None,
    help="Whether lines start with an utterance key. By default, the content decides.",
)
normalize = click.option(
    "--normalize/--no-normalize",
    default=True,
    help="Lower-case and drop punctuation (the default).",
)
references = click.option(
    "--ref",
    "references",
    metavar="FILE",
    multiple=True,
    required=True,
    help="References: translations (repeat for each further set), or labelled parses.",
)
parallel_text = together(
    click.argument("source"),
    click.argument("target", required=False),
    click.option(
        "--columns",
        metavar="S,T",
        callback=_parsed(
            r"([^,]+),([^,]+)", "2,1 or es,en", lambda *pair: tuple(map(_column, pair))
        ),
        help="With one table, the source's and the target's, by name or number.",
    ),
    normalize,
    keyed,
)
reordering = together(
    click.option(
        "--reorder",
        type=click.Choice(["none", "ibm", "local", "skip"]),
        help="Joint: permute the output under ibm or local constraints. Phrase: skip.",
    ),
    click.option("--window", type=COUNT, metavar="N", help="How far reordering may reach."),
)
source_lm = click.option(
    "--source-lm", metavar="ARPA", help="Phrase and hiero: the model for lattices that lack one."
)
decision = click.option(
    "--decision",
    type=click.Choice(["best", "sum", "mbr"]),
    help="Take the best path, sum over source paths, or minimise the Bayes risk.",
)
speech_language = click.option(
    "--language",
    metavar="CODE",
    help="For Whisper, such as es. By default English if the model's words are, or else detected.",
)
tokens = click.option("--tokens", metavar="FILE", help="The tokens of a CTC model, by column.")
mfcc_config = click.option(
    "--mfcc-config", metavar="FILE", help="A Kaldi model's, if conf/mfcc.conf is not above it."
)
pause = click.option(
    "--pause",
    type=float,
    metavar="SECONDS",
    help="What ends an utterance.  [default: 1.1 with a grammar, else 0.6]",
)
recognition = together(
    click.option(
        "--am", metavar="AM", help="The acoustic model, as for `graph`. It replaces a graph's."
    ),
    speech_language,
    tokens,
    mfcc_config,
    click.option("--beam", type=float, help="Wider is slower and more exact.  [default: 13]"),
    click.option("--max-active", type=COUNT, metavar="N", help="States.  [default: 7000]"),
    click.option("--lattice-beam", type=float, help="[default: 6]"),
    click.option("--acoustic-scale", type=float, help="By default, the usual one for the model."),
    click.option("--frame-shift", type=float, metavar="SECONDS", help="Of scores, for word times."),
    click.option(
        "--rescore/--no-rescore",
        default=True,
        help="Whether the model's full features choose from the lattice (the default).",
    ),
    wording,
    lists,
    context,
    threshold,
    click.option(
        "--spot", is_flag=True, help="Allow any speech before and after a grammar's sentence."
    ),
)
_allow_commands = click.option(
    "--allow-commands", is_flag=True, help="Run the commands in an scp file."
)
keys = click.option(
    "--key",
    "keys",
    metavar="KEY",
    multiple=True,
    help="Take only this utterance (by number from 1, if it has no key). Repeatable.",
)
segments = click.option("--segments", metavar="FILE", help="Cut the recordings of a wav.scp.")
utt2spk = click.option("--utt2spk", metavar="FILE", help="Normalise features by speaker.")

# Groups that reach the command as one of the library's objects. The classes are looked up inside
# lambdas, so that `--help` does not import them.
speech_input = _gathered(
    "inputs",
    lambda keys, **values: wfst_st.SpeechInput(only=keys, **values),
    inputs=click.argument("inputs", metavar="AUDIO...", nargs=-1, required=True),
    segments=segments,
    utt2spk=utt2spk,
    keys=keys,
    allow_commands=_allow_commands,
)
_READING = {
    "words": click.option(
        "--words", metavar="FILE", help="Symbol table that names integer labels."
    ),
    "format": click.option(
        "--format",
        type=click.Choice(INPUT_FORMATS),
        metavar="NAME",
        help=f"The input's format, if the content misleads: {', '.join(INPUT_FORMATS)}.",
    ),
    "keyed": keyed,
    "allow_commands": _allow_commands,
}
reading = _gathered("reading", dict, **_READING)
lattice_input = _gathered(
    "inputs",
    lambda keys, **values: wfst_st.LatticeInput(only=keys, **values),
    inputs=click.argument("inputs", metavar="INPUT...", nargs=-1, required=True),
    keys=keys,
    **_READING,
)
scales = _gathered(
    "scales",
    lambda lm_scale, acoustic_scale: wfst_st.Scales(lm_scale, acoustic_scale),
    lm_scale=click.option("--lm-scale", type=float, help="Scale of the lattice's graph cost."),
    acoustic_scale=click.option("--acoustic-scale", type=float, help="Scale of its acoustic cost."),
)
search = together(
    scales,
    click.option("--beam", type=float, help="Wider is slower and more exact; inf prunes nothing."),
    click.option(
        "--weight",
        "weights",
        metavar="NAME=X",
        multiple=True,
        callback=_parsed(r"(.+)=(.+)", "lm=0.5", _named_weight),
        help="Override one feature's weight. Repeatable.",
    ),
)
batch = _gathered(
    "batch",
    lambda **values: wfst_st.BatchOptions(**values),
    jobs=jobs,
    resume=resume,
    shard=click.option(
        "--shard",
        metavar="I/N",
        callback=_parsed(r"(\d+)/(\d+)", "1/4", _two_integers),
        help="Do the Ith of N consecutive parts, counting from 1.",
    ),
    scheduler=click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
)


def columns(first: Sequence[str], last: Sequence[str] = (), *, as_one: bool = False) -> Decorator:
    """Adds --columns, whose first name is for the arguments `first`, and its last for `last`.

    With `as_one`, those of `first` get every name. It must stand above options that gather these.
    """

    def chosen(path: Any, names: Sequence[str | int]) -> Any:
        if isinstance(path, tuple):
            return tuple(chosen(one, names) for one in path)
        is_file = path is not None and (path == "-" or os.path.isfile(path))
        return wfst_st.Columns(path, names) if is_file else path

    def choose(command: Command) -> Command:
        @functools.wraps(command)
        def choosing(columns: str | None, **arguments: Any) -> Any:
            if columns:
                names = [_column(name) for name in columns.split(",")]
                arguments |= {
                    a: chosen(arguments[a], names if as_one else names[:1]) for a in first
                }
                arguments |= {a: chosen(arguments[a], names[-1:]) for a in last}
            return command(**arguments)

        return choosing

    about = "The sentences' column in a table, by name or number."
    if last:
        about += " A second, after a comma, is the references'."
    if as_one:
        about = "A table's columns of text, intent and each slot, with commas."
    return together(click.option("--columns", metavar="NAME", help=about), choose)


def inputs_for(
    model: str,
    paths: str | tuple[str, ...],
    reading: dict[str, Any],
    *,
    only: tuple[str, ...] = (),
    **for_speech: str | None,
) -> wfst_st.SpeechInput | wfst_st.LatticeInput:
    """A graph learns from speech, and any other model from lattices or text."""
    from wfst_st.speech.graph.opening import is_graph

    if is_graph(model):
        allow_commands = reading["allow_commands"]
        return wfst_st.SpeechInput(paths, only=only, allow_commands=allow_commands, **for_speech)
    return wfst_st.LatticeInput(paths, only=only, **reading)


def without_unset(arguments: dict[str, Any]) -> dict[str, Any]:
    """Without the options that were left out, so that the library's defaults hold."""
    return {name: value for name, value in arguments.items() if value is not None}


def finish(report: wfst_st.BatchReport) -> None:
    """Say how a batch went, and exit with SOME_FAILED if any of it failed."""
    log.info("done %d, failed %d", report.done, report.failed)
    if report.failed:
        sys.exit(SOME_FAILED)
