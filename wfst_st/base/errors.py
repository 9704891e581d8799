"""Errors that are the user's to mend, and the log for everything short of an error."""

import importlib
import logging
from types import ModuleType

log = logging.getLogger("wfst_st")


class InputError(ValueError):
    """A file, option or model cannot be used. The message says where, why and what to do."""


class FatalInputError(InputError):
    """An input error that ends a batch, where others fail one utterance."""


def shown(text: str, limit: int = 40) -> str:
    """Quote a piece of the user's text in a message, short and without control characters."""
    if len(text) > limit:
        text = text[:limit] + "…"
    return repr(text)


def counted(count: int, noun: str) -> str:
    """As in "1 pair" and "2 pairs"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def import_optional(module: str, how_to_install: str) -> ModuleType:
    """Import a module that may not be installed. If it is not, the error says what to do."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise FatalInputError(f"this needs {module} ({error}). {how_to_install}") from error


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a module that comes with one of this package's extras."""
    return import_optional(module, f'In the wfst-st folder, run `pip install ".[{extra}]"`.')
