"""What lattice input and speech input have in common: all that a batch needs, and matching."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, TypeVar

from wfst_st.base.errors import InputError
from wfst_st.formats.utterance import Utterance, content_of, explained, is_entry

if TYPE_CHECKING:
    from wfst_st.formats.corpora.labelled import Labelled
_T = TypeVar("_T")


class Input(ABC):
    """Utterances in order."""

    @abstractmethod
    def __iter__(self) -> Iterator[Utterance]: ...

    @abstractmethod
    def count(self) -> int:
        """How many utterances there are. It reads them all, so the input must be repeatable."""

    @property
    @abstractmethod
    def is_repeatable(self) -> bool:
        """False if some of it is a pipe, which can be read only once."""

    @abstractmethod
    def repeatable(self) -> AbstractContextManager[Input]:
        """This input, with pipes copied to temporary files."""

    @abstractmethod
    def fingerprint(self) -> str:
        """Tells `--resume` whether this is still the same input."""

    @abstractmethod
    def _paths(self) -> list[str]: ...


def files_of(inputs: Input) -> list[str]:
    """The files that are read, which no output may replace."""
    return inputs._paths()  # noqa: SLF001


def matched(
    utterances: Iterator[Utterance],
    name: str,
    read: Callable[[list[str | None]], Labelled[_T]],
    is_chosen: Callable[[str | None, int], bool],
    spare_allowed: bool = False,
) -> list[_T]:
    """What another file, such as the references, has for each chosen utterance.

    `utterances` are all those of the input called `name`. `read` is given their keys and reads the
    other file, and `is_chosen` is given a key and its position. With `spare_allowed`, the other
    file may have keys that the input lacks.
    """
    keys = []
    for utterance in utterances:
        if not is_entry(utterance):  # what was lost would shift the rest
            raise InputError(explained(utterance, content_of(utterance)))
        keys.append(utterance.key)
    entries = read(keys).in_order_of(name, keys, len(keys), spare_allowed=spare_allowed)
    return [entry for position, entry in enumerate(entries) if is_chosen(keys[position], position)]
