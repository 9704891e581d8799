"""What other programs are written against."""

import inspect
import os
import subprocess
import sys

import click
import pytest
from support import ROOT, cli

import wfst_st
from wfst_st.cli.main import program


def commands(group=program, prefix=()):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if isinstance(command, click.Group):
            yield from commands(command, (*prefix, name))
        else:
            yield " ".join([*prefix, name]), command


def parameters(name, function):
    """One line for each parameter, so that adding one is not a change to the others."""
    yield name
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        if not parameter.name.startswith("_") and parameter.name != "self":
            position = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
            need = "required" if parameter.default is parameter.empty else "optional"
            yield f"{name}({parameter.name}) {position} {need}"


def interface():
    for name in wfst_st.__all__:
        value = getattr(wfst_st, name)
        made_by_us = name in ("InputError", "Lattice", "Stream", "Utterance")
        yield from [name] if made_by_us else parameters(name, value)
        for member in vars(value) if inspect.isclass(value) else ():
            if not member.startswith("_"):
                attribute = getattr(value, member)
                full_name = f"{name}.{member}"
                yield from parameters(full_name, attribute) if callable(attribute) else [full_name]
    for name, command in commands():
        for parameter in command.params:
            for flag in [*parameter.opts, *parameter.secondary_opts]:
                yield f"wfst-st {name} {flag}"


def test_the_public_interface_is_the_recorded_one():
    """A released line must never leave interface.txt. Add a line for anything new."""
    recorded = (ROOT / "tests/cli/interface.txt").read_text().splitlines()
    assert sorted(interface()) == recorded


@pytest.mark.parametrize(("name", "command"), list(commands()))
def test_each_command_has_an_example_in_its_help(name, command):
    assert f"wfst-st {name} " in command.help or name == "demo"


def modules_after(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "wfst_st", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True, input="el gato")
    return {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


def test_heavy_modules_load_only_when_needed(model, corpus, tmp_path):
    assert "numpy" not in modules_after("translate", "--help")
    used = modules_after("translate", model, "-") | modules_after(
        "train", *corpus, "-o", tmp_path / "m"
    )
    assert "numpy" in used and not used & {
        "pynini",
        "pywrapfst",
        "distributed",
        "sacrebleu",
        "rich",
    }


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("translate nowhere -", "not a model"),
        ("translate MODEL nowhere", "no such file"),
        ("translate MODEL - -o .", "must name a file"),
        ("translate MODEL - --shard 2", "1/4"),
        ("translate MODEL - --weight lm", "lm=0.5"),
        ("translate MODEL - --lm-scale nan", "finite"),
        ("train nowhere nowhere -o m", "No such file"),
        ("score . --ref .", "directory"),
        ("lattice info .", "holds no"),
    ],
)
def test_mistakes_exit_with_2_and_a_cause(model, tmp_path, arguments, cause):
    done = cli(*(model if a == "MODEL" else a for a in arguments.split()), cwd=tmp_path)
    assert (done.returncode, done.out) == (2, "") and cause in done.err


def test_output_is_utf8_in_any_locale(model):
    environment = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert cli("translate", model, "-", stdin="el ñu\n", env=environment).out == "the ñu\n"


def test_a_missing_extra_names_its_install_command(model, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    batch = wfst_st.BatchOptions(scheduler="unused")
    with pytest.raises(wfst_st.InputError, match=r'pip install "\.\[cluster\]"'):
        wfst_st.translate_file(model, os.devnull, batch=batch)
