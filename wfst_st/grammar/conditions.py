"""What a block of hassil sentences asks of the context and the words, and the slots it fixes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


def _value(entry: Any) -> Any:
    """The caller may give a value with its text, as a map."""
    return entry.get("value") if isinstance(entry, Mapping) else entry


def _is_same(one: Any, other: Any) -> bool:
    """A command line or a table has only text for what YAML reads as a number or a truth value."""
    for text, typed in ((one, other), (other, one)):
        if isinstance(text, str) and isinstance(typed, int | float):
            return text.lower() == str(typed).lower()
    return bool(one == other)


def _is_among(value: Any, wanted: Any) -> bool:
    choices = [wanted, *wanted] if isinstance(wanted, list) else [wanted]
    return any(_is_same(value, choice) for choice in choices)


class Conditions(NamedTuple):
    slots: Mapping[str, Any]
    requires: Mapping[str, Any]
    excludes: Mapping[str, Any]
    keywords: Sequence[str] = ()  # one of them must be said, if there are any

    def allow(self, context: Mapping[str, Any]) -> bool:
        """Whether nothing that it has goes against them."""
        for key, entry in context.items():
            wanted = _value(self.requires.get(key))
            if wanted is not None and not _is_among(_value(entry), wanted):
                return False
            if key in self.excludes and _is_among(_value(entry), self.excludes[key]):
                return False
        return True

    def are_met(self, context: Mapping[str, Any], words: Sequence[str]) -> bool:
        if self.keywords and set(self.keywords).isdisjoint(words):
            return False
        return self.allow(context) and all(
            _value(context.get(k)) is not None for k in self.requires
        )

    def fixed_slots(self, context: Mapping[str, Any]) -> dict[str, Any]:
        """Their own, and those that are copied from the context."""
        slots = dict(self.slots)
        for key, wanted in self.requires.items():
            if isinstance(wanted, Mapping) and (slot := wanted.get("slot")):
                slots.setdefault(slot if isinstance(slot, str) else key, _value(context[key]))
        return slots
