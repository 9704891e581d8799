"""Runs the SISR tags along a path, and makes slots of the result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from wfst_st.formats.corpora.parses import Slot
from wfst_st.grammar.sisr import Call, Value
from wfst_st.understand.network.symbols import CLOSING, OPENING, Marker

_MOST_SLOTS = 200  # an object may be put into itself again and again


def _slots(name: str, value: Value, words: Sequence[str]) -> Iterator[Slot]:
    if isinstance(value.data, dict):
        for key, member in value.data.items():
            yield from _slots(f"{name}.{key}" if name else key, member, words)
    elif name or value.rule:
        said = " ".join(words[value.start : value.end])
        yield Slot(name or value.rule, said, value.start, value.end, normalized=value.data)


def script_slots(
    path: Sequence[tuple[int, int]],
    markers: Sequence[Marker],
    words: Sequence[str],
    *,
    intent: str,
    values: Mapping[tuple[int, int], Any],
) -> list[Slot]:
    """Each property is a slot. A plain value is one too, named after the rule that made it.

    `values` are what lists and the library make of spans of the words.
    """
    calls = [Call(intent, 0, words)]
    opened: list[tuple[Marker, int]] = []
    for number, position in path:
        marker = markers[number]
        if marker.kind in OPENING:
            opened.append((marker, position))
            if marker.kind == "call":
                calls.append(Call(marker.name, position, words))
        elif marker.kind in CLOSING and opened:
            opening, start = opened.pop()
            if opening.kind == "script":
                calls[-1].run(opening.name, start, position)
            elif opening.kind == "call":
                call = calls.pop()
                value = call.result(position)
                if call.out is None and not value.rule and (start, position) in values:
                    value = Value(values[start, position], start, position)
                calls[-1].note(call.rule, value)
    slots = _slots("", calls[0].result(len(words)), words)
    return [slot for slot, _ in zip(slots, range(_MOST_SLOTS), strict=False)]
