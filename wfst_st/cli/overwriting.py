"""Stops any command whose output would replace a file that its command line names as an input."""

from __future__ import annotations

import functools
import os
from collections.abc import Iterator
from typing import Any

import click

from wfst_st.io.output import check_outputs

_OUTPUTS = {"csv", "held_out", "html", "lattices", "output", "plot", "write_tuples", "write_words"}
# Any other option's value, such as a language's code, is no file even if one has that name.
_PATH_METAVARS = {"AM", "ARPA", "FILE", "HYP2", "INPUT", "MODEL", "NAME=FILE", "XML"}


def _paths(value: Any) -> list[str]:
    if isinstance(value, dict):
        return list(value.values())
    return [value] if isinstance(value, str) else list(value or ())


def _files_read(context: click.Context) -> Iterator[str]:
    for parameter in context.command.params:
        is_path = isinstance(parameter, click.Argument) or parameter.metavar in _PATH_METAVARS
        if not is_path or parameter.name in _OUTPUTS:
            continue
        for path in _paths(context.params.get(parameter.name or "")):
            if os.path.isfile(path):
                yield path
            elif os.path.isfile(os.path.join(path, "model.json")):
                from wfst_st.store.folder import Folder

                yield from Folder(path).files()


def guard_inputs(command: click.Command) -> None:
    """Make `command` check its outputs before it starts."""
    run = command.callback
    assert run is not None

    @functools.wraps(run)
    def guarded(**arguments: Any) -> Any:
        context = click.get_current_context()
        outputs = [context.params.get(name) for name in sorted(_OUTPUTS)]
        replaces_a_file = any(output and os.path.isfile(output) for output in outputs)
        check_outputs(outputs, _files_read(context) if replaces_a_file else ())
        return run(**arguments)

    command.callback = guarded
