"""The one reader of tables: TSV, CSV, XLSX, ODS, JSON Lines and TMX."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.tables.columns import named_columns
from wfst_st.formats.tables.headings import is_metadata, names_text, plain_name
from wfst_st.formats.tables.records import json_rows, tmx_rows
from wfst_st.formats.tables.rows import (
    SAMPLE_LINES,
    Content,
    Row,
    delimited_rows,
    read_content,
    separator_of,
)
from wfst_st.io.source import PathLike
from wfst_st.text.moses import SEPARATOR
from wfst_st.text.segment import has_unspaced_script

TEXT, WORD, NUMBER, ID, EMPTY = "text", "word", "number", "id", "empty"  # what a column holds
_MOSTLY = 0.8
_MOST_TITLE_ROWS = 10
_FEW_ROWS = 3  # may have a comma each by chance
_LONGEST_CELL_LOOKED_AT = 300
_NUMBER = re.compile(r"[-+(]?[\d.,:/ %-]*\d[)%s]?|\d{4}-\d\d-\d\d[ T]\S+|true|false", re.IGNORECASE)
_ID = re.compile(
    r"\S*[\d_/\\]\S*|.*\.(wav|flac|mp3|ogg|opus|m4a|mp4|webm|sph|npy)(:\S*)?|[\[{].*[\]}]",
    re.IGNORECASE,
)
_SAME_WORD = ({"english", "inglés"}, {"english", "englisch"}, {"spanish", "español"})


def _kind_of_cell(cell: str) -> str:
    cell = cell[-_LONGEST_CELL_LOOKED_AT:]
    if _NUMBER.fullmatch(cell):
        return NUMBER
    if has_unspaced_script(cell) and "." not in cell:
        return TEXT
    if _ID.fullmatch(cell) and not (" " in cell and cell[0] in "[{" and '"' not in cell):
        return ID
    return TEXT if " " in cell else WORD


def kind_of_column(rows: Sequence[Row], column: int) -> str:
    sample = rows[:: max(len(rows) // SAMPLE_LINES, 1)]
    kinds = Counter(_kind_of_cell(row.cell(column)) for row in sample if row.cell(column))
    most = _MOSTLY * kinds.total()
    if not kinds:
        return EMPTY
    if kinds[NUMBER] >= most:
        return NUMBER
    if kinds[NUMBER] + kinds[ID] >= most:
        return ID
    return TEXT if kinds[TEXT] else WORD


@dataclass(frozen=True)
class Table:
    name: str  # of the file
    headings: list[str] | None  # None if it has no header
    rows: list[Row]  # below the header
    separator: str | None = None  # None unless it is delimited text

    @property
    def width(self) -> int:
        return len(self.headings) if self.headings else _usual_width(self.rows)

    def title(self, column: int) -> str:
        heading = self.headings[column] if self.headings and column < len(self.headings) else ""
        return shown(heading) if heading else f"column {column + 1}"

    def listed(self) -> str:
        """Every column, with an example."""
        first = self.rows[0] if self.rows else Row(0, [])
        columns = range(min(self.width, 30))
        return "; ".join(f"{self.title(n)}, with {shown(first.cell(n), 25)}" for n in columns)

    def find(self, name: str | int) -> int | None:
        """`en` is `en-US` too, if no other is meant."""
        wanted, names = plain_name(str(name)), [plain_name(one) for one in self.headings or ()]
        if wanted and wanted in names and not isinstance(name, int):
            return names.index(wanted)
        if wanted.isdecimal() and len(wanted) < 5:
            return int(wanted) - 1 if 0 < int(wanted) <= self.width else None
        regional = [n for n, one in enumerate(names) if one[:-3] == wanted and len(wanted) == 2]
        return regional[0] if len(regional) == 1 else None

    def find_any(self, names: Sequence[str]) -> int | None:
        """The column with the first of these names that it has."""
        return next((column for column in map(self.find, names) if column is not None), None)

    def column(self, name: str | int) -> int:
        if (column := self.find(name)) is None:
            raise InputError(
                f"{self.name} has no column {shown(str(name))}. It has {self.listed()}"
            )
        return column


def _most_usual(numbers: Iterable[int]) -> int:
    counts = Counter(numbers)
    return max(counts, key=lambda number: (counts[number], number), default=0)


def _usual_width(rows: Sequence[Row]) -> int:
    return _most_usual(row.width for row in rows[:SAMPLE_LINES])


def usual_filled_cells(rows: Sequence[Row]) -> int:
    """Up to the last that is not empty."""
    return _most_usual(len(row.cells) for row in rows[:SAMPLE_LINES])


def _is_text_beside_others(names: set[str]) -> bool:
    return "text" in names and not any(name.startswith("text") for name in names - {"text"})


def _is_header(row: Row, below: Sequence[Row], wanted: Sequence[str | int]) -> bool:
    filled = [cell for cell in row.cells if cell]
    names = {plain_name(cell) for cell in filled}
    if any(not str(name).isdecimal() and plain_name(str(name)) in names for name in wanted):
        return True
    if len(names) < len(filled) or names in _SAME_WORD or any(len(n.split()) > 5 for n in names):
        return False
    if any(_kind_of_cell(cell) == NUMBER for cell in filled):
        return False
    known = [cell for cell in filled if names_text(cell) or is_metadata(cell)]
    # Words such as "to", "it" and "date" are in dictionaries too, so one alone is not enough.
    if len(known) == len(filled) or len(known) >= 2 or _is_text_beside_others(names):
        return len(filled) > 1 or _usual_width(below) <= row.width
    stands_over_numbers = (
        not re.search(r"\d", cell) and kind_of_column(below, column) in (NUMBER, ID)
        for column, cell in enumerate(row.cells)
        if cell or column == 0  # pandas leaves its index without a name
    )
    return len(filled) > 1 and len(below) > 1 and any(stands_over_numbers)


def _with_header(
    name: str, rows: list[Row], wanted: Sequence[str | int], separator: str | None = None
) -> Table:
    """The header is the first row that fills the table's width. Rows above it are a title."""
    usual = _most_usual(sum(map(bool, row.cells)) for row in rows[:SAMPLE_LINES])
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        count = sum(map(bool, row.cells))
        below = rows[index + 1 : index + SAMPLE_LINES]
        if (count > 1 or usual == 1) and _is_header(row, below, wanted):
            # Files that were joined have their header again.
            body = [other for other in rows[index + 1 :] if other.cells != row.cells]
            return Table(name, row.cells, body, separator)
        if count >= usual and usual > 1:
            break
        if usual == 1 and index + 1 < len(rows) and rows[index + 1].number == row.number + 1:
            break  # a title over a single column has an empty row below it
    return Table(name, None, rows, separator)


def _structured(content: Content, wanted: Sequence[str | int]) -> Table | None:
    if content.sheet is not None:
        return _with_header(content.name, content.sheet, wanted)
    if records := json_rows(content) or tmx_rows(content):
        return Table(content.name, *records)
    return None


def table_of(content: Content, wanted: Sequence[str | int] = ()) -> Table:
    """For a file that must be a table."""
    if table := _structured(content, wanted):
        return table
    separator = separator_of(content.lines)
    return _with_header(content.name, delimited_rows(content, separator), wanted, separator)


def _is_tight(content: Content, separator: str) -> bool:
    """In prose, a space follows a comma, unless that is inside a number."""
    as_in_prose = re.compile(rf"{re.escape(separator)} |^\d+(,\d+)+ ")
    return not all(as_in_prose.search(line) for line in content.lines if line.strip())


def _looks_tabular(sample: Table, content: Content) -> bool:
    """Sentences have commas too, and keyed ones often have one tab."""
    rows = sample.rows
    is_even = sum(row.width == sample.width for row in rows) >= _MOSTLY * len(rows)
    is_tight = _is_tight(content, sample.separator or ",")
    if sample.headings:
        is_filled = is_even and len(sample.headings) > 1 and bool(rows)
        return content.is_named_as_table or (is_filled and (is_tight or len(rows) > _FEW_ROWS))
    if sample.width < 2 or not is_even:
        return False
    kinds = [kind_of_column(rows, column) for column in range(sample.width)]
    if sample.separator in ("\t", SEPARATOR):
        return TEXT in kinds and (kinds.count(TEXT) > 1 or NUMBER in kinds[1:] or ID in kinds[1:])
    has_ids = (
        kinds[0] in (ID, NUMBER) and TEXT in kinds and (len(rows) > 1 or content.is_named_as_table)
    )
    return (has_ids and is_tight) or (content.is_named_as_table and (is_tight or has_ids))


def is_delimited_table(content: Content, wanted: Sequence[str | int]) -> bool:
    """The first lines are enough to tell."""
    head = content._replace(lines=content.lines[:SAMPLE_LINES])
    separator = separator_of(head.lines)
    try:
        rows = delimited_rows(head, separator, is_whole=False)
    except InputError:
        return False
    sample = _with_header(content.name, rows, wanted, separator)
    is_numbered = any(str(name).isdecimal() for name in wanted) and sample.width > 1
    return is_numbered or _looks_tabular(sample, head)


def table_if_any(content: Content, wanted: Sequence[str | int] = ()) -> Table | None:
    """For a file that may just as well have a sentence on each line."""
    if table := _structured(content, wanted):
        return table
    return table_of(content, wanted) if is_delimited_table(content, wanted) else None


def read_table(path: PathLike) -> Table:
    return table_of(read_content(path), named_columns(path))
