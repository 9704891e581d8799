"""Terms that must be translated in a given way."""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from wfst_st.base.errors import InputError, log, shown
from wfst_st.formats.tables.columns import named_columns
from wfst_st.io.source import PathLike
from wfst_st.text.numbers import split_keeping_numbers

if TYPE_CHECKING:
    from wfst_st.formats.tables.rows import Row
    from wfst_st.formats.tables.table import Table


class Term(NamedTuple):
    start: int  # among the source's words
    end: int
    text: str  # that the translation must have, as plain words
    written: str = ""  # the same as the glossary has it


def _columns(table: Table, path: PathLike) -> tuple[int, int]:
    """Unless headings tell the sides, the first two, after any that are empty or number rows."""
    from wfst_st.formats.tables.choice import pair_columns
    from wfst_st.formats.tables.headings import SOURCE, TARGET, is_metadata, side_of
    from wfst_st.formats.tables.table import EMPTY, NUMBER, kind_of_column

    headings = table.headings or []
    if {SOURCE, TARGET} & set(map(side_of, headings)):
        return pair_columns(table, named_columns(path), keyed=None)
    kinds = {n: kind_of_column(table.rows, n) for n in range(table.width)}
    filled = [column for column, kind in kinds.items() if kind != EMPTY]
    labels = {n for n, heading in enumerate(headings) if is_metadata(heading)}
    terms = [column for column in filled if kinds[column] != NUMBER and column not in labels]
    first, second, *_ = terms if len(terms) > 1 else [*filled, table.width, table.width]
    return first, second


def _entries(path: PathLike) -> list[Row]:
    """With a term and its translation in each."""
    from wfst_st.formats.tables.choice import say_taken
    from wfst_st.formats.tables.table import read_table

    table = read_table(path)
    if not table.rows:
        raise InputError(f"the glossary {os.fspath(path)} has no terms")
    source, target = _columns(table, path)
    if any(sum(map(bool, row.cells)) > 2 for row in table.rows):
        say_taken(table, terms=source, translations=target)
    return [row._replace(cells=[row.cell(source), row.cell(target)]) for row in table.rows]


class Glossary:
    """`read` splits a term into words, as the model does its input."""

    def __init__(
        self, path: PathLike, read: Callable[[str], list[str]], *, normalize: bool
    ) -> None:
        self._terms: dict[tuple[str, ...], Term] = {}
        self._name = os.fspath(path)
        for row in _entries(path):
            place = f"{self._name}, row {row.number}"
            source, target = row.cells
            words = tuple(read(source))
            plain = " ".join(split_keeping_numbers(target, normalize))
            if not (words and plain):
                raise InputError(
                    f"{place}: found {shown(source or target)} but expected a term and its "
                    "translation, in two columns"
                )
            earlier = self._terms.setdefault(words, Term(0, len(words), plain, target))
            if earlier.text != plain:
                raise InputError(f"{place}: {shown(source)} is already {shown(earlier.written)}")
        self._first_words = {words[0] for words in self._terms}
        self._longest = max(map(len, self._terms))
        self.fingerprint = f"{zlib.crc32(ascii(self._terms).encode()):08x}"

    def warn_if_swapped(self, source_words: Iterable[str], target_words: Iterable[str]) -> None:
        """Its terms would then never be met, and nothing else would show that."""
        source, target = set(source_words), set(target_words)
        terms = {word for words in self._terms for word in words}
        translations = {word for term in self._terms.values() for word in term.text.split()}
        as_they_are = len(terms & source) + len(translations & target)
        if len(terms & target) + len(translations & source) > 2 * as_they_are + 1:
            log.warning(
                "the columns of %s seem to be swapped. Put the source's terms first, or head "
                "the columns `source` and `target`.",
                self._name,
            )

    def terms_in(self, words: Sequence[str]) -> Iterator[Term]:
        """From the left, and the longest first."""
        start = 0 if not self._first_words.isdisjoint(words) else len(words)
        while start < len(words):
            for end in range(min(start + self._longest, len(words)), start, -1):
                if term := self._terms.get(tuple(words[start:end])):
                    yield term._replace(start=start, end=end)
                    start = end - 1
                    break
            start += 1
