"""Opening a model folder of the kind that a command expects."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from wfst_st.base.errors import FatalInputError
from wfst_st.io.source import PathLike
from wfst_st.store.folder import Folder

_COMMANDS = {  # the command that uses each system's models
    "joint": "translate",
    "phrase": "translate",
    "hiero": "translate",
    "grammar": "parse",
    "graph": "decode",
}


def open_model(path: PathLike, *systems: str) -> Folder:
    """The folder at `path`, which must hold a model of one of `systems`."""
    folder = path if isinstance(path, Folder) else Folder(path)
    system = str(folder.manifest.get("system"))
    if system not in systems:
        advice = f"use `wfst-st {_COMMANDS[system]}`" if system in _COMMANDS else "upgrade wfst-st"
        wanted = " or ".join(map(repr, systems))
        raise FatalInputError(f"{folder.path} is a {system!r} model, not a {wanted} one; {advice}")
    return folder


@contextmanager
def reading_model(folder: Folder) -> Iterator[None]:
    """Whatever goes wrong with a model's contents means that it is damaged."""
    try:
        yield
    except FatalInputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise folder.damaged(f"an entry is missing or wrong ({error})") from None
