"""What a command gives the batch runner: a task, which turns each utterance into bytes."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from wfst_st.base.errors import InputError
from wfst_st.formats.utterance import Signal
from wfst_st.lattice.lattice import Lattice

_ENCODER = json.JSONEncoder(ensure_ascii=False, check_circular=False)


class Item(NamedTuple):
    """An utterance that has been read."""

    position: int  # in the whole input, from 0
    key: str | None  # None if the input has no keys
    content: Lattice | Signal

    @property
    def lattice(self) -> Lattice:
        """The content, for a task whose input is never speech."""
        assert isinstance(self.content, Lattice)
        return self.content


class Task(ABC):
    """Turns each utterance into bytes. It is pickled for cluster workers, so it is kept light."""

    @abstractmethod
    def identity(self) -> dict[str, str]:
        """Whatever besides the input decides the results, by name.

        Journals store this text, so a change to it keeps earlier runs from being resumed.
        """

    @abstractmethod
    def process(self, items: Sequence[Item], totals: Counter[str]) -> list[bytes | InputError]:
        """A result for each item, or why it failed. Whole numbers added to `totals` are summed."""

    @abstractmethod
    def placeholder(self, item: Item, error: str) -> bytes:
        """What keeps a failed item's place. Its lattice is empty."""

    def files(self) -> list[str]:
        """What it reads, which the output must not replace."""
        return []

    def load(self) -> None:  # noqa: B027
        """Called once in each process, before any work."""

    def remark(self, totals: Counter[str]) -> str | None:
        """A warning about the input as a whole, if the totals so far call for one."""
        return None


class ItemTask(Task):
    """A task that takes its items one at a time."""

    @abstractmethod
    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        """An InputError fails this item alone."""

    def process(self, items: Sequence[Item], totals: Counter[str]) -> list[bytes | InputError]:
        results: list[bytes | InputError] = []
        for item in items:
            try:
                results.append(self.process_one(item, totals))
            except InputError as error:
                results.append(error)
        return results

    def placeholder(self, item: Item, error: str) -> bytes:
        return self.process_one(item, Counter())


def json_line(fields: Mapping[str, object]) -> bytes:
    return _ENCODER.encode(fields).encode() + b"\n"


def keyed_line(key: str | None, text: str) -> bytes:
    """`KEY words` where the input has keys, and otherwise a bare line."""
    if key is None:
        line = text
    elif text:
        line = f"{key} {text}"
    else:
        line = key
    return line.encode() + b"\n"
