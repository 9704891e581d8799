"""Terms that must be translated in a given way."""

from __future__ import annotations

import os
import zlib
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from wfst_st.base.errors import InputError, counted, log, shown
from wfst_st.formats.tables.columns import named_columns
from wfst_st.io.source import PathLike
from wfst_st.text.numbers import split_keeping_numbers

if TYPE_CHECKING:
    from wfst_st.formats.tables.rows import Row


class Term(NamedTuple):
    start: int  # among the source's words
    end: int
    text: str  # that the translation must have, as plain words
    written: str = ""  # the same as the glossary has it


def _entries(path: PathLike) -> list[Row]:
    """Without empty columns on the left."""
    from wfst_st.formats.tables.choice import pair_columns
    from wfst_st.formats.tables.headings import SOURCE, TARGET, side_of
    from wfst_st.formats.tables.rows import Row
    from wfst_st.formats.tables.table import read_table

    table = read_table(path)
    rows = table.rows
    sides = [side_of(heading) for heading in table.headings or ()]
    if SOURCE in sides or TARGET in sides:
        source, target = pair_columns(table, named_columns(path), keyed=None)
        rows = [Row(row.number, [row.cell(source), row.cell(target)]) for row in rows]
    margin = min(
        (next(n for n, cell in enumerate(row.cells) if cell) for row in rows if any(row.cells)),
        default=0,
    )
    rows = [Row(row.number, row.cells[margin:]) for row in rows]
    if not rows:
        raise InputError(f"the glossary {os.fspath(path)} has no terms")
    return rows


class Glossary:
    """`read` splits a term into words, as the model does its input."""

    def __init__(
        self, path: PathLike, read: Callable[[str], list[str]], *, normalize: bool
    ) -> None:
        self._terms: dict[tuple[str, ...], Term] = {}
        rows = _entries(path)
        for row in rows:
            place = f"{os.fspath(path)}, row {row.number}"
            source, target = [*row.cells, ""][:2]
            words = tuple(read(source))
            plain = " ".join(split_keeping_numbers(target, normalize))
            if not (words and plain):
                raise InputError(
                    f"{place}: found {shown(' '.join(row.cells))} but expected a term and its "
                    "translation, in two columns"
                )
            earlier = self._terms.setdefault(words, Term(0, len(words), plain, target))
            if earlier.text != plain:
                raise InputError(f"{place}: {shown(source)} is already {shown(earlier.written)}")
        if wide := [row for row in rows if len(row.cells) > 2]:
            log.info(
                "note: %s of the glossary have further columns, which are not read",
                counted(len(wide), "row"),
            )
        self._first_words = {words[0] for words in self._terms}
        self._longest = max(map(len, self._terms))
        self.fingerprint = f"{zlib.crc32(ascii(self._terms).encode()):08x}"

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
