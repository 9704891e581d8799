"""Reads an intent and slots off the markers along a path."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from wfst_st.formats.parses import Slot
from wfst_st.understand.symbols import Marker
from wfst_st.understand.values import NORMALIZERS, Match, Value


@dataclass(slots=True)
class _Span:
    marker: Marker
    start: int
    end: int = 0
    value: Value = ""
    inner: list["_Span"] = field(default_factory=list)  # the outermost values within it


def _normalized(slot: _Span, words: Sequence[str]) -> Value | None:
    """A slot that is one value has that value. Otherwise each value takes its words' place."""
    if not slot.inner:
        return None
    if [(span.start, span.end) for span in slot.inner] == [(slot.start, slot.end)]:
        return slot.inner[0].value
    pieces, at = [], slot.start
    for span in slot.inner:
        pieces += [*words[at : span.start], str(span.value)]
        at = span.end
    return " ".join([*pieces, *words[at : slot.end]])


def meaning_of(
    path: Sequence[tuple[int, int]], markers: Sequence[Marker], words: Sequence[str]
) -> tuple[str | None, tuple[Slot, ...]]:
    """`path` has each marker with the number of words before it. Empty slots are left out."""
    intent, slots = None, []
    opened = [_Span(Marker(""), 0)]
    for number, position in path:
        marker = markers[number]
        if marker.kind == "intent":
            intent = marker.name
        elif marker.kind in ("open", "rule", "literal"):
            opened.append(_Span(marker, position))
        elif marker.kind in ("close", "end") and len(opened) > 1:
            span = opened.pop()
            span.end, (kind, name) = position, span.marker
            if kind == "open":
                opened[-1].inner += span.inner
                if span.start < position:
                    value = " ".join(words[span.start : position])
                    slots.append(Slot(name, value, span.start, position, _normalized(span, words)))
                continue
            parts = [(inner.marker.name, inner.value) for inner in span.inner]
            span.value = (
                name
                if kind == "literal"
                else NORMALIZERS[name](Match(words[span.start : position], parts))
            )
            opened[-1].inner.append(span)
    return intent, tuple(sorted(slots, key=lambda slot: (slot.start, -slot.end)))
