"""Labelled sentences as training takes them, and the schema that they follow."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence

from wfst_st.base.errors import InputError, log
from wfst_st.formats.corpora.parse_files import (
    check_names,
    misplaced_values,
    read_parses,
    with_slots_placed,
)
from wfst_st.formats.corpora.parses import Parse, Slot, slot_of
from wfst_st.io.source import PathLike
from wfst_st.understand.schema import Schema, derive_schema, read_schema

_PROBLEMS_SHOWN = 10
_PUNCTUATION = ',;?!"“”'
_WITH_FULL_STOP = re.compile(r"[^.]{4,}\.")  # a shorter word may be an abbreviation


def read_training_data(data: PathLike, schema_file: PathLike | None) -> tuple[Schema, list[Parse]]:
    """The schema, derived if there is no file, and the sentences that have words and an intent."""
    name = os.fspath(data)
    file = read_parses(data)
    if problems := misplaced_values(file):
        more = len(problems) - _PROBLEMS_SHOWN
        rest = f"\nand {more} more like these" if more > 0 else ""
        raise InputError("\n".join(problems[:_PROBLEMS_SHOWN]) + rest)
    places = file.places or []
    sentences = [
        _as_trained(with_slots_placed(parse, place) if parse.text else Parse("", None), place)
        for parse, place in zip(file.entries, places, strict=True)
    ]
    usable = [parse for parse in sentences if parse.intent and parse.text]
    if not usable:
        raise InputError(f"{name} has no sentence with an intent")
    schema = derive_schema(usable) if schema_file is None else read_schema(schema_file)
    schema.check(sentences, places)
    if schema.is_derived:
        check_names(file)
    _warn_of_unseen(schema, usable)
    return schema, usable


def _as_trained(parse: Parse, place: str) -> Parse:
    """Words lose the punctuation of the sentence but keep their number. Outer slots hide inner."""
    words = [word.strip(_PUNCTUATION) or word for word in parse.text.lower().split()]
    if words and _WITH_FULL_STOP.fullmatch(words[-1]):
        words[-1] = words[-1].removesuffix(".")
    slots: list[Slot] = []
    for slot in sorted(parse.slots, key=lambda slot: (slot.start, -slot.end)):
        if not slots or slot.start >= slots[-1].end:
            slots.append(slot_of(slot.name, words, start=slot.start, end=slot.end))
        elif slot.end > slots[-1].end:
            raise InputError(f"{place}: the slots {slots[-1].name} and {slot.name} overlap")
    return Parse(" ".join(words), parse.intent, tuple(slots))


def _warn_of_unseen(schema: Schema, data: Sequence[Parse]) -> None:
    seen_intents = {parse.intent for parse in data}
    seen_slots = {slot.name for parse in data for slot in parse.slots}
    unseen = [task for task in schema.tasks if task not in seen_intents]
    unseen += [slot for slot in schema.types if slot not in seen_slots]
    if unseen:
        log.warning("no sentence shows these, so they will seldom be found: %s", ", ".join(unseen))
