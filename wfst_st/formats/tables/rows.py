"""A file's lines or sheet, and its rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wfst_st.base.errors import InputError
from wfst_st.formats.tables.workbook import Cells, is_workbook, workbook_rows
from wfst_st.io.encodings import lines_of, settle_text
from wfst_st.io.source import MAX_ENTRY_BYTES, Origin, PathLike, Source, open_source
from wfst_st.text.moses import SEPARATOR

_SEPARATORS = ("\t", SEPARATOR, ";", ",", "|")  # the first wins a tie
SAMPLE_LINES = 200
_FENCE = "```"  # around a table that was copied from Markdown
_TABLE_SUFFIX = re.compile(r"\.[ct]sv(\.gz)?$", re.IGNORECASE)
_STATED_SEPARATOR = re.compile(r'"?sep=([^"\r\n])"?\s*')  # Excel reads such a first line
_QUOTED_FOR_A_SEPARATOR = re.compile(r'"[^,;]*([,;]).*"')  # as a single column is saved
_QUOTED_BY_A_PROGRAM = re.compile(r'(?:^|\t)"(?:[^"\t]*""|[^"\t]*$|[^"]*"\t"[^"]*"(?:\t|$))')


class Row(NamedTuple):
    number: int  # of the line or row, from 1
    cells: list[str]  # stripped, and without the empty ones at the end
    width: int = 0  # with those

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Content(NamedTuple):
    """All that a file holds, since a pipe can be read only once."""

    name: str
    lines: list[str]
    sheet: list[Row] | None = None  # of a workbook, which has no lines

    @property
    def is_named_as_table(self) -> bool:
        return bool(_TABLE_SUFFIX.search(self.name))


def rows_of(numbered: Iterable[Cells]) -> list[Row]:
    """Those that are not empty."""
    rows = []
    for number, given in numbered:
        cells = [" ".join(cell.split()) for cell in given]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, cells, len(given)))
    return rows


def content_in(source: Source) -> Content:
    """`source` has been through `settle_text`."""
    if not is_workbook(source.peek()):
        return Content(source.name, list(lines_of(source)))
    data = source.take(MAX_ENTRY_BYTES + 1)
    source.check_size(len(data))
    return Content(source.name, [], rows_of(workbook_rows(data, source.name)))


def read_content(path: PathLike | Origin) -> Content:
    with open_source(path if isinstance(path, Origin) else Origin.of_path(path)) as source:
        settle_text(source)
        return content_in(source)


def _quoted_cells(lines: Sequence[str], separator: str, *, strict: bool) -> Iterator[Cells]:
    ended = (line.replace("\r", " ") + "\n" for line in lines)
    reader = csv.reader(
        ended, delimiter=separator, skipinitialspace=separator != " ", strict=strict
    )
    first_line = 1
    for cells in reader:
        yield first_line, cells
        first_line = reader.line_num + 1


def _cells(lines: Sequence[str], separator: str, *, is_whole: bool) -> list[Cells]:
    """Corpora with tabs have no quoting as a rule, and their sentences may begin with a quote."""
    if separator not in ("\t", SEPARATOR):
        return list(_quoted_cells(lines, separator, strict=is_whole))
    plain = [(number, line.split(separator)) for number, line in enumerate(lines, 1)]
    if separator == "\t" and any('"' in ln and _QUOTED_BY_A_PROGRAM.search(ln) for ln in lines):
        try:
            quoted = list(_quoted_cells(lines, separator, strict=True))
        except csv.Error:
            return plain
        if not any("\t" in cell and "\n" in cell for _, cells in quoted for cell in cells):
            return quoted
    return plain


def separator_of(lines: Sequence[str]) -> str:
    """The one that parts the most rows into the same number of cells."""
    sample = lines[:SAMPLE_LINES]
    if sample and (stated := _STATED_SEPARATOR.fullmatch(sample[0])):
        return stated[1]

    def agreeing_rows(separator: str) -> float:
        try:
            widths = [len(cells) for _, cells in _cells(sample, separator, is_whole=False)]
        except csv.Error:
            return 0
        most = max((widths.count(width) for width in set(widths) if width > 1), default=0)
        return 2 * most if separator in ("\t", SEPARATOR) else most  # prose has none of these

    best = max(_SEPARATORS, key=agreeing_rows)
    quoted = next(filter(None, map(_QUOTED_FOR_A_SEPARATOR.fullmatch, sample)), None)
    return quoted[1] if quoted and not agreeing_rows(best) else best


def delimited_rows(content: Content, separator: str, *, is_whole: bool = True) -> list[Row]:
    lines = content.lines
    if lines and _STATED_SEPARATOR.fullmatch(lines[0]):
        lines = ["", *lines[1:]]
    if lines and lines[0].startswith(_FENCE):
        lines = ["" if line.startswith(_FENCE) else line for line in lines]
    try:
        return rows_of(_cells(lines, separator, is_whole=is_whole))
    except csv.Error as error:
        raise InputError(f"{content.name} is no table: {error}. Is a quote left open?") from None
