"""What there is to know of a notation: how to recognise its files, and how to read them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from wfst_st.base.errors import InputError
from wfst_st.grammar.lists import Entry, Lists
from wfst_st.grammar.tree import Grammar


@dataclass
class Setting:
    """What the user gives beside the files, and what the readers make of it."""

    language: str | None = None  # in place of the grammar's own
    lists: Lists = field(default_factory=dict)  # in place of the grammar's own, by name
    list_names: set[str] = field(default_factory=set)  # all that the grammars use
    files: list[Path] = field(default_factory=list)  # all that were read

    def given(self, name: str) -> Sequence[Entry] | None:
        self.list_names.add(name)
        return self.lists.get(name)


def undefined_list(name: str, place: str, elsewhere: str = "") -> InputError:
    return InputError(
        f"{place}: there is no list called {name}; {elsewhere}give --list {name}=FILE"
    )


@dataclass(frozen=True)
class Notation:
    suffixes: tuple[str, ...]  # of its files' names, the most usual first
    signature: re.Pattern[bytes]  # found in the head of its files, whatever their names
    read: Callable[[Path, Setting], Grammar]  # leaves the references unlinked
    library_import: str | None = None  # what brings the built-in library into scope, for hints

    def recognises(self, path: Path, head: bytes) -> bool:
        """`head` is the start of the file, without leading space."""
        return path.suffix in self.suffixes or self.signature.search(head) is not None
