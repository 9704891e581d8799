"""Lists of phrases, such as devices or contacts, each with a value that it stands for."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from wfst_st.base.errors import InputError, log, shown
from wfst_st.formats.documents import Document
from wfst_st.formats.tables.columns import Columns
from wfst_st.formats.tables.table import read_table
from wfst_st.grammar.tree import Expansion, Mark, Series, Valued, Words, one_of
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike
from wfst_st.text.normalize import fold_words

_COMMENT = "# "
_TABLES = (".csv", ".tsv", ".xlsx", ".ods")
_DOCUMENTS = (".yaml", ".yml", ".json")
_HEADINGS = ("in", "spoken", "phrase", "phrases", "name", "names", "text", "word", "words")
_VALUE_HEADINGS = ("out", "value", "id")
_SEPARATOR = re.compile(r";|,(?!\s|\d{3}\b)")  # a spreadsheet puts no space after its commas


class Entry(NamedTuple):
    text: str
    value: Any = None  # None if it is just its words
    context: Mapping[str, Any] | None = None  # which hassil's conditions ask about
    is_template: bool = False  # whether `text` is in hassil's notation


GivenList: TypeAlias = PathLike | Iterable[str | Mapping[str, Any]]
Lists: TypeAlias = Mapping[str, Sequence[Entry]]


def entry_of(item: Any, place: str, *, is_template: bool = False) -> Entry:
    """From a phrase, or a map as hassil has them."""
    if isinstance(item, str | int | float):
        return Entry(str(item), is_template=is_template)
    context = item.get("context") if isinstance(item, Mapping) else None
    if not (isinstance(item, Mapping) and "in" in item and isinstance(context, Mapping | None)):
        raise InputError(
            f"{place}: found {shown(str(item))}, expected a phrase, or `in`, `out` and `context`"
        )
    return Entry(str(item["in"]), item.get("out"), context, is_template=True)


def _table_entries(path: Path) -> list[Entry]:
    """Under headings, further columns are the context."""
    table = read_table(Columns(path, _HEADINGS))
    phrase, value = table.find_any(_HEADINGS) or 0, table.find_any(_VALUE_HEADINGS)
    if value in (None, phrase):
        value = 1 if phrase == 0 else 0
    others = {n: name for n, name in enumerate(table.headings or ()) if n not in (phrase, value)}
    entries = []
    for row in table.rows:
        if not row.cell(phrase):
            raise InputError(f"{path}, line {row.number}: {table.title(phrase)} has no phrase")
        context = {name: row.cell(n) for n, name in others.items() if row.cell(n)}
        entries.append(Entry(row.cell(phrase), row.cell(value or 0) or None, context or None))
    return entries


def _text_entries(path: Path) -> list[Entry]:
    lines = {number: line.strip() for number, line in enumerate(read_lines(path), 1)}
    lines = {n: line for n, line in lines.items() if line and not line.startswith(_COMMENT)}
    if not any("\t" in line for line in lines.values()):
        if lines and all(map(_SEPARATOR.search, lines.values())):
            return [entry for entry in _table_entries(path) if not entry.text.startswith(_COMMENT)]
        if doubtful := [n for n, line in lines.items() if re.search(r";|,(?!\d{3}\b)", line)]:
            log.warning(
                "%s, line %d: the comma or semicolon is taken as part of the phrase. A value goes "
                "after a tab.",
                path,
                doubtful[0],
            )
    entries = []
    first_values: dict[str, str] = {}
    for number, line in lines.items():
        phrase, _, value = line.partition("\t")
        folded = " ".join(fold_words(phrase))
        if (first_value := first_values.setdefault(folded, value)) != value:
            log.warning(
                "%s, line %d: %r already has the value %r", path, number, folded, first_value
            )
        entries.append(Entry(phrase, value.strip() or None))
    return entries


def read_list(path: PathLike) -> list[Entry]:
    path = Path(path)
    if path.suffix.lower() in _TABLES:
        return _table_entries(path)
    if path.suffix.lower() not in _DOCUMENTS:
        return _text_entries(path)
    document = Document(path)
    items = document.top.get("values") if isinstance(document.top, dict) else document.top
    if not isinstance(items, list):
        raise InputError(f"{path}, line 1: expected a list of phrases")
    return [entry_of(item, document.place(item)) for item in items]


def read_lists(given: Mapping[str, GivenList] | None) -> dict[str, list[Entry]]:
    """Each is a file's name, or its phrases."""
    return {
        name: read_list(items)
        if isinstance(items, str | os.PathLike)
        else [entry_of(item, f"the list {name}") for item in items]
        for name, items in (given or {}).items()
    }


def portable_lists(given: Mapping[str, GivenList] | None) -> dict[str, GivenList] | None:
    """Such that a worker in another folder can read them too."""
    portable: dict[str, GivenList] = {
        name: os.path.abspath(items) if isinstance(items, str | os.PathLike) else list(items)
        for name, items in (given or {}).items()
    }
    return portable or None


def valued(item: Expansion, value: Any) -> Expansion:
    """With a value of any type that JSON has."""
    if value is None:
        return item
    if type(value) in (str, int):
        return Valued(item, value)
    return Series((value_mark(value), item, Mark("end")))


def value_mark(value: Any, context: Mapping[str, Any] | None = None) -> Mark:
    return Mark("value", json.dumps([value, context], ensure_ascii=False, sort_keys=True))


def list_body(entries: Sequence[Entry]) -> Expansion:
    return one_of([valued(Words(entry.text), entry.value) for entry in entries])
