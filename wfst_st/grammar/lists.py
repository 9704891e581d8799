"""Lists of phrases, such as devices or contacts, each with a value that it stands for."""

from __future__ import annotations

import itertools
import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from wfst_st.base.errors import InputError, log, shown
from wfst_st.formats.documents import Document
from wfst_st.formats.tables.columns import Columns
from wfst_st.formats.tables.table import Table, read_table
from wfst_st.grammar.tree import Expansion, Mark, Series, Valued, Words, one_of
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike
from wfst_st.text.normalize import fold_words

_COMMENT = "# "
_TABLES = (".csv", ".tsv", ".xlsx", ".ods")
_DOCUMENTS = (".yaml", ".yml", ".json")
_HEADINGS = ("in", "spoken", "phrase", "phrases", "name", "names", "text", "word", "words")
_NAME_PARTS = ("first name", "given name", "middle name", "last name", "family name", "surname")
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


def _phrase_columns(table: Table) -> list[int]:
    """An address book has a name in several."""
    if (whole := table.find_any(_HEADINGS)) is not None:
        return [whole]
    return [column for column in map(table.find, _NAME_PARTS) if column is not None] or [0]


def _table_entries(path: Path) -> list[Entry]:
    """Under headings, further columns are the context."""
    table = read_table(Columns(path, _HEADINGS + _NAME_PARTS))
    phrase = _phrase_columns(table)
    value = table.find_any(_VALUE_HEADINGS)
    if value is None or value in phrase:
        value = next(column for column in itertools.count() if column not in phrase)
    others = {n: name for n, name in enumerate(table.headings or ()) if n not in (*phrase, value)}
    entries = []
    for row in table.rows:
        if not (text := " ".join(filter(None, map(row.cell, phrase)))):
            raise InputError(f"{path}, line {row.number}: {table.title(phrase[0])} has no phrase")
        context = {name: row.cell(n) for n, name in others.items() if row.cell(n)}
        entries.append(Entry(text, row.cell(value) or None, context or None))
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


def _given_entries(name: str, given: GivenList) -> list[Entry]:
    if isinstance(given, str | os.PathLike):
        return read_list(given)
    if isinstance(given, Mapping):
        return [Entry(str(phrase), value) for phrase, value in given.items()]
    return [entry_of(item, f"the list {name}") for item in given]


def read_lists(given: Mapping[str, GivenList] | None) -> dict[str, list[Entry]]:
    """Each is a file's name, its phrases, or a dictionary from its phrases to their values."""
    lists = {name: _given_entries(name, items) for name, items in (given or {}).items()}
    for name, entries in lists.items():
        if not entries:
            log.warning("the list %s is empty, so no sentence that needs it can match", name)
    return lists


def _portable(given: GivenList) -> GivenList:
    if isinstance(given, str | os.PathLike):
        return os.path.abspath(given)
    return dict(given) if isinstance(given, Mapping) else list(given)


def portable_lists(given: Mapping[str, GivenList] | None) -> dict[str, GivenList] | None:
    """Such that a worker in another folder can read them too."""
    return {name: _portable(items) for name, items in (given or {}).items()} or None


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
