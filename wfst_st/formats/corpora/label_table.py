"""Labelled sentences in a table: a column of text, one of intents, and one for each slot."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import Any

from wfst_st.base.errors import InputError, log
from wfst_st.formats.corpora.labelled import Labelled
from wfst_st.formats.corpora.structured import key_sets
from wfst_st.formats.tables.choice import check_widths, key_columns
from wfst_st.formats.tables.headings import key_rank, names_text, plain_name
from wfst_st.formats.tables.rows import Row
from wfst_st.formats.tables.table import ID, TEXT, WORD, Table, kind_of_column

TEXT_NAMES = ("text", "sentence", "utterance", "transcript", "transcription", "query")
INTENT_NAMES = ("intent", "intent name", "label", "category", "class")
_SLOT_LISTS = ("slots", "entities")
_NO_SLOTS = (
    "speaker",
    "split",
    "locale",
    "lang",
    "index",
    "notes",
    "note",
    "comment",
    "comments",
    "remark",
    "remarks",
)


def has_intents(table: Table) -> bool:
    return table.find_any(INTENT_NAMES[:2]) is not None


def _text_and_intent(table: Table) -> tuple[int | None, int]:
    """Labels of speech may have no text."""
    text, intent = table.find_any(TEXT_NAMES), table.find_any(INTENT_NAMES)
    kinds = [kind_of_column(table.rows, column) for column in range(table.width)]
    if table.headings and intent is not None:
        others = [n for n, heading in enumerate(table.headings) if names_text(heading)]
        return (others[0] if text is None and len(others) == 1 else text), intent
    if len(kinds) == 2 and TEXT in kinds and {WORD, ID} & set(kinds):
        return kinds.index(TEXT), 1 - kinds.index(TEXT)
    raise InputError(
        f"{table.name} is a table, and it is not clear which columns have the text and the intent. "
        f"Choose with --columns TEXT,INTENT, and then any slots. It has {table.listed()}"
    )


def _listed_slots(cell: str, place: str) -> Any:
    """JSON, or else such as `size=large; drink=tea`."""
    if cell.startswith(("{", "[")):
        try:
            return json.loads(cell)
        except (ValueError, RecursionError):
            raise InputError(f"{place}: the slots are not valid JSON") from None
    pairs = [part.replace(":", "=", "=" not in part).partition("=") for part in cell.split(";")]
    if not all(sign or not name.strip() for name, sign, _ in pairs):
        raise InputError(f"{place}: write slots as size=large; drink=tea, or in JSON")
    return [{"name": name.strip(), "value": value} for name, sign, value in pairs if sign]


def label_entries(table: Table, wanted: Sequence[str | int]) -> Labelled[dict[str, Any]]:
    """As JSON would have them. `wanted` has the columns of the text, the intent and the slots."""
    check_widths(table)
    headings = table.headings or [str(number + 1) for number in range(table.width)]
    text: int | None
    if len(wanted) > 1:
        text, intent, *slots = map(table.column, wanted)
    else:
        text, intent = _text_and_intent(table)
        text = table.column(wanted[0]) if wanted else text
        rest = [n for n, heading in enumerate(headings) if n not in (text, intent) and heading]
        slots = [
            n
            for n in rest
            if key_rank(headings[n]) is None and plain_name(headings[n]) not in _NO_SLOTS
        ]
    taken = [table.title(n) for n in (text, intent, *slots) if n is not None]
    roles = "the intent and the slots" if text is None else "the text, the intent and any slots"
    log.info("%s: taking %s as %s", table.name, ", ".join(taken), roles)

    def entry(row: Row, place: str) -> dict[str, Any]:
        listed = []
        for column in filter(row.cell, slots):
            given = {headings[column]: row.cell(column)}
            if plain_name(headings[column]) in _SLOT_LISTS:
                given = _listed_slots(row.cell(column), place)
            listed += slot_list(given)
        said = "" if text is None else row.cell(text)
        return {"text": said, "intent": row.cell(intent) or None, "slots": listed}

    places = [f"{table.name}, line {row.number}" for row in table.rows]
    not_keys = [n for n in (text, intent, *slots) if n is not None]
    sets = key_sets(table, key_columns(table, not_keys))
    entries = list(map(entry, table.rows, places))
    return Labelled(table.name, entries, sets[0] if sets else None, sets[1:], places=places)


def slot_list(given: Any) -> list[Any]:
    """From a list of slots, or their values by name. A name may have several values, or none."""
    if not isinstance(given, dict):
        return list(given or ())
    values = ((name, one if isinstance(one, list) else [one]) for name, one in given.items())
    return [
        {"name": n, "value": value} for n, own in values for value in own if value not in (None, "")
    ]
