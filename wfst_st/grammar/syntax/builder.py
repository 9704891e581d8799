"""What readers share as they build a tree: special rules, tags, and checks on definitions."""

from __future__ import annotations

import re
from collections.abc import Container

from wfst_st.base.errors import InputError, log, shown
from wfst_st.grammar.tree import (
    GARBAGE,
    NULL,
    VOID,
    Expansion,
    Grammar,
    Reference,
    Rule,
    Series,
    Tagged,
    Words,
)

SPECIAL_RULES: dict[str, Expansion] = {"NULL": NULL, "VOID": VOID, "GARBAGE": GARBAGE}
MAX_WEIGHT = 1e30
SLOT_NAME = re.compile(r"[\w.-]+")


class GrammarBuilder:
    """Fills in `grammar`, whose rules may not have the `reserved` names."""

    def __init__(self, grammar: Grammar, reserved: Container[str]) -> None:
        self.grammar = grammar
        self._reserved = reserved
        self._has_ignored_a_tag = False

    def define(self, rule: Rule) -> None:
        if rule.name in self._reserved:
            raise InputError(f"{rule.place}: {rule.name} is a special rule; choose another name")
        earlier = self.grammar.rules.get(rule.name)
        if earlier is not None:
            raise InputError(
                f"{rule.place}: the rule <{rule.name}> is defined at {earlier.place} too"
            )
        self.grammar.rules[rule.name] = rule

    def refer(self, reference: Reference) -> Reference:
        """Note a reference, so that it gets linked."""
        self.grammar.references.append(reference)
        return reference

    def tag(self, item: Expansion | None, text: str, place: str) -> Expansion:
        """`item`, if there is one, with the tag that follows it.

        Only a name makes a slot. Other tools put scripts in tags, and those are not run.
        """
        text = text.strip()
        if item is not None and SLOT_NAME.fullmatch(text):
            return Tagged(item, text)
        if text and not self._has_ignored_a_tag:
            log.warning("%s: ignoring tags that name no slot, such as %s", place, shown(text))
        self._has_ignored_a_tag = True
        return NULL if item is None else item


def series_of(items: list[Expansion]) -> Expansion:
    """Neighbouring words are joined, so that lists of phrases can share their beginnings."""
    joined: list[Expansion] = []
    for item in items:
        if isinstance(item, Words) and joined and isinstance(joined[-1], Words):
            joined[-1] = Words(f"{joined[-1].text} {item.text}")
        elif item is not NULL:
            joined.append(item)
    if not joined:
        return NULL
    if len(joined) == 1:
        return joined[0]
    return Series(tuple(joined))
