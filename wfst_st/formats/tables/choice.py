"""Which columns of a table hold its sentences, and which its keys."""

from __future__ import annotations

from collections.abc import Sequence

from wfst_st.base.errors import InputError, log
from wfst_st.formats.tables.headings import (
    HYPOTHESIS,
    REFERENCE,
    SOURCE,
    TARGET,
    is_metadata,
    key_rank,
    names_text,
    plain_name,
    side_of,
)
from wfst_st.formats.tables.table import (
    EMPTY,
    ID,
    NUMBER,
    TEXT,
    WORD,
    Table,
    kind_of_column,
    usual_filled_cells,
)

_ROWS_TO_AN_ORIGIN = 3  # at least
_OPPOSITES = {SOURCE: TARGET, TARGET: SOURCE, HYPOTHESIS: REFERENCE, REFERENCE: HYPOTHESIS}


def _heading(table: Table, column: int) -> str:
    return table.headings[column] if table.headings else ""


def _tells_origin(table: Table, column: int) -> bool:
    """`source` also heads a column that says where each row came from."""
    if plain_name(_heading(table, column)) != SOURCE:
        return False
    origins = {row.cell(column) for row in table.rows}
    repeats = len(origins) * _ROWS_TO_AN_ORIGIN <= len(table.rows)
    return repeats or kind_of_column(table.rows, column) == ID


def _text_columns(table: Table, needed: int) -> list[int]:
    """The strictest test that leaves enough of them."""
    kinds = {column: kind_of_column(table.rows, column) for column in range(table.width)}
    usable = [
        n for n, kind in kinds.items() if kind != EMPTY and not is_metadata(_heading(table, n))
    ]
    others = [n for n in usable if not _tells_origin(table, n)]
    texts = [n for n in others if kinds[n] == TEXT or names_text(_heading(table, n))]
    if len(texts) >= needed and any(side_of(_heading(table, n)) is None for n in texts):
        usable = others
    named = [n for n in usable if names_text(_heading(table, n))]
    sentences = [n for n in usable if kinds[n] == TEXT or n in named]
    words = [n for n in usable if kinds[n] == WORD or n in sentences]
    numbers_too = [n for n in usable if kinds[n] != ID or n in words]  # a list of number words
    is_pair = len(kinds) == needed
    if is_pair and TEXT not in kinds.values():  # such as codes, and none of them is a key
        numbers_too = usable
    tests = (
        named if needed == 1 else sentences,
        sentences,
        words,
        numbers_too if is_pair else words,
    )
    return next((columns for columns in tests if len(columns) >= needed), words)


def _for_side(table: Table, columns: Sequence[int], side: str | None) -> list[int]:
    """Beside a `translation`, a `sentence` is the source; beside a hypothesis, the reference."""
    sides = {n: side_of(_heading(table, n)) for n in columns}
    if own := [n for n in columns if side and sides[n] == side]:
        return own
    if _OPPOSITES.get(side or "") not in sides.values() or side is None:
        return list(columns)
    rest = [n for n in columns if sides[n] is None]
    return [n for n in rest if names_text(_heading(table, n))] or rest or list(columns)


def _doubt(table: Table, what: str, example: str) -> InputError:
    return InputError(
        f"{table.name} is a table, and it is not clear which {what}. Choose with --columns "
        f"{example}, by name or number. It has {table.listed()}"
    )


def text_column(table: Table, wanted: Sequence[str | int], side: str | None) -> int:
    if wanted:
        return table.column(wanted[0])
    columns = _for_side(table, _text_columns(table, 1), side)
    if len(columns) != 1:
        raise _doubt(table, "column has the sentences", "NAME")
    return columns[0]


def pair_columns(table: Table, wanted: Sequence[str | int], keyed: bool | None) -> tuple[int, int]:
    """The source's and the target's. With no header, `keyed` says whether a key comes first."""
    if wanted:
        pair = [table.column(name) for name in wanted]
        if len(pair) != 2 or pair[0] == pair[1]:
            raise InputError("--columns needs two different columns, such as 2,1 or es,en")
        return pair[0], pair[1]
    if table.headings is None and keyed is not None:
        return (1, 2) if keyed else (0, 1)
    columns = _text_columns(table, 2)
    sources, targets = (_for_side(table, columns, side) for side in (SOURCE, TARGET))
    if len(sources) == len(targets) == 1 and sources != targets:
        return sources[0], targets[0]
    # With no header, what follows a pair is as a rule its credit or its alignment.
    if len(columns) == 2 or (len(columns) > 2 and table.headings is None):
        return columns[0], columns[1]
    raise _doubt(table, "columns have the source and the target", "SOURCE,TARGET")


def key_columns(table: Table, taken: Sequence[int]) -> list[int]:
    """Those that could name the rows, the likeliest first."""
    ranks = {}
    for column in set(range(table.width)) - set(taken):
        rank, kind = key_rank(_heading(table, column)), kind_of_column(table.rows, column)
        is_leading = table.headings is None and column == 0 and kind in (NUMBER, WORD)
        if rank is None and (kind == ID or is_leading) and not is_metadata(_heading(table, column)):
            rank = table.width + column
        values = {row.cell(column) for row in table.rows}
        if rank is not None and "" not in values and len(values) == len(table.rows):
            ranks[column] = rank
    return sorted(ranks, key=lambda column: (ranks[column], column))


def check_widths(table: Table) -> None:
    """A separator within a sentence moves the cells after it."""
    width = table.width
    if table.separator == "\t" and not table.headings:
        width = max(usual_filled_cells(table.rows), 2)
    for row in table.rows if table.separator else ():
        if len(row.cells) > width:
            problem = (
                f"{table.name}, line {row.number} has {row.width} columns, and the others {width}."
            )
            if table.separator != "\t":
                raise InputError(f"{problem} Put a sentence with {table.separator!r} in quotes.")
            log.warning("%s Is there a tab in a sentence?", problem)
            return


def say_taken(table: Table, **columns: int | None) -> None:
    taken = (f"{table.title(n)} as the {role}" for role, n in columns.items() if n is not None)
    log.info("%s: taking %s", table.name, ", ".join(taken))
