"""The `wfst-st` program: its commands, its messages and its exit status."""

import atexit
import gc
import importlib
import logging
import os
import signal
import sys
from typing import Any, NoReturn

import click

from wfst_st.base.errors import InputError, log
from wfst_st.base.version import VERSION
from wfst_st.cli.overwriting import guard_inputs

_NOTHING_DONE = 2
_SIGNALLED = 128  # as in the shell, the exit status after a signal is this plus its number
# Each has a module here with a function of the same name. It is loaded only when it is wanted.
_COMMANDS = (
    "align", "decode", "demo", "errors", "export", "grammar", "graph", "import", "lattice",
    "listen", "ngram", "parse", "refine", "score", "serve", "sweep", "train", "translate", "tune",
)  # fmt: skip
_PYTHON_NAMES = {"import": "import_table"}  # where the command's name is a keyword


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        kind = f"{record.levelname.lower()}: " if record.levelno > logging.INFO else ""
        # sys.stderr is looked up each time, since a progress bar puts its own stream there.
        print(f"wfst-st: {kind}{record.getMessage()}", file=sys.stderr, flush=True)


def _stop(status: int, message: object = None) -> NoReturn:
    if message:
        log.error("%s", message)
    try:
        sys.stdout.flush()
    except OSError:  # or Python would complain of it again as it exits
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(status)


class _Program(click.Group):
    def list_commands(self, context: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        # For a mistyped name all are loaded, so that click can suggest one.
        wanted = [name] if name in _COMMANDS else _COMMANDS
        for command_name in wanted:
            if command_name not in self.commands:
                self.add_command(_load_command(command_name))
        return self.commands.get(name)

    def invoke(self, context: click.Context) -> Any:
        try:
            super().invoke(context)
            sys.stdout.flush()
        except InputError as error:
            _stop(_NOTHING_DONE, error)
        except MemoryError:
            _stop(_NOTHING_DONE, "out of memory; use fewer jobs, a narrower beam or smaller input")
        except BrokenPipeError:
            _stop(_SIGNALLED + signal.SIGPIPE)
        except OSError as error:
            _stop(_NOTHING_DONE, error)
        except KeyboardInterrupt:
            _stop(_SIGNALLED + signal.SIGINT, "interrupted")


def _set_quiet(_context: click.Context, _option: click.Parameter, quiet: bool) -> None:
    if quiet:
        log.setLevel(logging.WARNING)


_quiet = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=_set_quiet,
    help="Show only warnings and errors.",
)


def _load_command(name: str) -> click.Command:
    python_name = _PYTHON_NAMES.get(name, name)
    module = importlib.import_module(f"wfst_st.cli.{python_name}")
    command: click.Command = getattr(module, python_name)
    leaves = command.commands.values() if isinstance(command, click.Group) else [command]
    for leaf in leaves:
        _quiet(leaf)  # it works after a command's name too
        guard_inputs(leaf)
    return command


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="wfst-st")
@_quiet
def program() -> None:
    """Translate or understand what a speech recogniser heard: its whole lattice.

    Start with `wfst-st demo`. To translate: train, tune, translate, score. For intents and slots:
    grammar, parse, score. From audio: graph, decode. Live: listen, serve.

    Exit status: 0 all done; 1 some inputs failed, and the rest were written; 2 nothing was done.
    """


def _tune_interpreter() -> None:
    # NumPy's BLAS would start a spinning thread for each core, and we give it no work.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Batches make many short-lived objects and few cycles, so collecting often only costs time.
    gc.set_threshold(20_000, 10, 100)
    atexit.register(gc.freeze)  # or Python would walk every object once more as it exits


def _replace_closed_streams() -> None:
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):
        if getattr(sys, name) is None:  # closed by whoever started us
            setattr(sys, name, open(os.devnull, mode))  # noqa: SIM115


def _log_to_stderr() -> None:
    log.handlers[:] = [_Messages()]
    log.propagate = False
    log.setLevel(logging.INFO)


def main() -> None:
    _tune_interpreter()
    # A scheduler's kill unwinds like Ctrl-C, so that no temporary file stays behind.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(_SIGNALLED + number))
    _replace_closed_streams()
    _log_to_stderr()
    program(prog_name="wfst-st")
