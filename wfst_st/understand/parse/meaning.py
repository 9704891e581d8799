"""Reads an intent and slots off the markers along a path."""

from __future__ import annotations

import contextlib
import functools
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from wfst_st.formats.corpora.parses import Slot
from wfst_st.grammar.conditions import Conditions
from wfst_st.text.english.values import NORMALIZERS, Match, Value
from wfst_st.understand.network.symbols import CLOSING, OPENING, VALUES, Marker
from wfst_st.understand.parse.scripts import script_slots

_WHOLE_SENTENCE = Marker("")
_from_json = functools.lru_cache(10_000)(json.loads)


@dataclass(slots=True)
class _Span:
    """The words of a slot or of a normalised value."""

    marker: Marker  # that opens it
    start: int
    end: int = 0
    value: Value = ""
    inner: list[_Span] = field(default_factory=list)  # the outermost values within it


def _converted(value: Any, converter: str) -> Any:
    """What cannot be converted stays as it is."""
    text = str(value)
    with contextlib.suppress(ValueError):
        match converter:
            case "int":
                return int(value)
            case "float":
                return float(value)
            case "bool":
                return text.lower() not in ("false", "0", "")
        return text.upper() if converter == "upper" else text.lower()
    return value


def _value_of(span: _Span, words: Sequence[str]) -> Any:
    """Of a span that one of the VALUES opens."""
    kind, name = span.marker
    if kind == "literal":
        return name
    if kind == "integer":
        return int(name)
    if kind == "rule":
        parts = [(inner.marker.name, inner.value) for inner in span.inner]
        return NORMALIZERS[name](Match(words[span.start : span.end], parts))
    if kind == "value" and (value := _from_json(name)[0]) is not None:
        return value
    within = _normalized(span, words)
    said = " ".join(words[span.start : span.end]) if within is None else within
    return _converted(said, name) if kind == "convert" else said


def _normalized(slot: _Span, words: Sequence[str]) -> Value | None:
    """A slot that is one value has that value. Otherwise each value takes its words' place."""
    if not slot.inner:
        return None
    first = slot.inner[0]
    if len(slot.inner) == 1 and first.start == slot.start and first.end == slot.end:
        return first.value
    pieces: list[str] = []
    position = slot.start
    for span in slot.inner:
        pieces += words[position : span.start]
        pieces.append(str(span.value))
        position = span.end
    pieces += words[position : slot.end]
    return " ".join(filter(None, pieces))


def _slot_of(span: _Span, words: Sequence[str]) -> Slot:
    return Slot(
        name=span.marker.name,
        value=" ".join(words[span.start : span.end]),
        start=span.start,
        end=span.end,
        normalized=_normalized(span, words),
    )


def meaning_of(
    path: Sequence[tuple[int, int]],
    markers: Sequence[Marker],
    words: Sequence[str],
    context: Mapping[str, Any] | None = None,
) -> tuple[str | None, tuple[Slot, ...]]:
    """The intent and the slots, outer ones before inner. There is none if the context is wrong.

    `path` has each marker's number with the number of words before it. A slot with neither words
    nor a value is left out.
    """
    intent = conditions = None
    has_scripts = False
    context = dict(context or {})
    slots = []
    values = {}
    open_spans = [_Span(_WHOLE_SENTENCE, 0)]
    for number, position in path:
        marker = markers[number]
        if marker.kind == "intent":
            intent = marker.name
        elif marker.kind == "block":
            conditions = Conditions(*_from_json(marker.name))
        elif marker.kind in OPENING:
            open_spans.append(_Span(marker, position))
            has_scripts |= marker.kind == "script"
            if marker.kind == "value":
                context.update(_from_json(marker.name)[1] or {})
        elif marker.kind in CLOSING and len(open_spans) > 1:
            span = open_spans.pop()
            span.end = position
            if span.marker.kind in VALUES:
                values[span.start, span.end] = span.value = _value_of(span, words)
                open_spans[-1].inner.append(span)
                continue
            open_spans[-1].inner += span.inner
            if span.marker.kind == "open" and (span.start < span.end or span.inner):
                slots.append(_slot_of(span, words))
    if has_scripts:
        slots += script_slots(path, markers, words, intent=intent or "", values=values)
    slots.sort(key=lambda slot: (slot.start, -slot.end))
    if conditions:
        if not conditions.are_met(context, words):
            return None, ()
        said = {slot.name for slot in slots}
        fixed = conditions.fixed_slots(context).items()
        slots += (
            Slot(name, "", 0, 0, normalized=value) for name, value in fixed if name not in said
        )
    return intent, tuple(slots)
