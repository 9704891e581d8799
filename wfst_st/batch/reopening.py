"""A loaded model that can be pickled: as its path and its options, to be opened again."""

from __future__ import annotations

import dataclasses
import os
import uuid
from collections.abc import Callable
from typing import Any, Generic, Protocol, TypeVar

from wfst_st.base.errors import InputError
from wfst_st.io.source import PathLike


class _Fingerprinted(Protocol):
    @property
    def fingerprint(self) -> str: ...


_Engine = TypeVar("_Engine", bound=_Fingerprinted)
_Options = TypeVar("_Options")
_PATH_OPTIONS = ("am", "mfcc_config", "tokens", "glossary")
_KEPT = 4
_reopened: dict[str, Any] = {}  # by name: a pool sends the same model with every task


def portable(options: _Options) -> _Options:
    """A dataclass of options, such that a process in another folder finds its files."""
    given = vars(options)
    changes = {
        name: os.path.abspath(given[name])
        for name in _PATH_OPTIONS
        if given.get(name) and os.path.exists(given[name])
    }
    return dataclasses.replace(options, **changes)  # type: ignore[type-var]


class Reopening(Generic[_Engine]):
    def __init__(
        self, open: Callable[[PathLike, Any], _Engine], path: PathLike, options: Any
    ) -> None:
        self.engine = open(path, options)
        self._recipe = (open, os.path.abspath(path), portable(options))
        self._name = uuid.uuid4().hex

    def __getstate__(self) -> tuple[Any, ...]:
        return self._recipe, self._name, self.engine.fingerprint

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._recipe, self._name, fingerprint = state
        open, path, options = self._recipe
        self.engine = _reopened.get(self._name) or open(path, options)
        if self.engine.fingerprint != fingerprint:
            raise InputError(f"{path} has changed since it was pickled; open it again")
        _reopened[self._name] = self.engine
        for name in list(_reopened)[:-_KEPT]:
            _reopened.pop(name, None)
