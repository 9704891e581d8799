"""A sentence's intent and slots."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Slot:
    """`value` is the words from `start` up to `end`. A library rule or a list may normalise it."""

    name: str
    value: str
    start: int  # counting words from 0
    end: int
    normalized: Any = field(default=None, hash=False)  # any JSON value; None if nothing gives one
    # Stored journals hash the repr, and programs compare slots, so neither has this.
    confidence: float | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Parse:
    """`intent` is None for no parse, and `reason` says why. `domain` is what the threshold is for.

    `score` is the features times the weights.
    """

    text: str
    intent: str | None
    slots: tuple[Slot, ...] = ()
    confidence: float = 0.0
    domain: float | None = None
    score: float = 0.0
    features: dict[str, float] = field(default_factory=dict)
    reason: str | None = field(default=None, compare=False, repr=False)

    def to_json(self) -> dict[str, Any]:
        slots = [
            {name: value for name, value in vars(slot).items() if value is not None}
            for slot in self.slots
        ]
        entry = {**vars(self), "slots": slots}
        if self.reason is None:
            del entry["reason"]
        return entry


def meaning_of_slot(slot: Slot) -> Any:
    return slot.value if slot.normalized is None else slot.normalized


def slot_of(name: str, words: Sequence[str], start: int, end: int) -> Slot:
    """The slot that these of a sentence's `words` fill."""
    return Slot(name, value=" ".join(words[start:end]), start=start, end=end)
