"""Sorts out how rules refer back to themselves: at their end, at their start, or in the middle."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st.grammar.tree import (
    NULL,
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Series,
    Tagged,
    Valued,
)


@dataclass(frozen=True, eq=False)
class Family:
    """Rules that all lead to one another."""

    rules: tuple[Rule, ...]
    only_at_end: bool  # every use of one member by another comes last in its rule
    only_at_start: bool  # every such use comes first

    @property
    def is_left_recursive(self) -> bool:
        return self.only_at_start and not self.only_at_end

    @property
    def is_self_embedding(self) -> bool:
        """No finite network matches such rules exactly."""
        return not (self.only_at_end or self.only_at_start)


class _Use(NamedTuple):
    """A reference to `rule`, and whether it comes first and last in the rule that makes it."""

    rule: Rule
    is_first: bool
    is_last: bool


def _uses(expansion: Expansion, is_first: bool, is_last: bool) -> Iterator[_Use]:
    match expansion:
        case Reference(target=Rule() as rule):
            yield _Use(rule, is_first, is_last)
        case Series(items):
            last = len(items) - 1
            for position, item in enumerate(items):
                yield from _uses(item, is_first and position == 0, is_last and position == last)
        case Choice(items):
            for item in items:
                yield from _uses(item, is_first, is_last)
        case Repeat(item, most=most):
            at_most_once = most == 1
            yield from _uses(item, is_first and at_most_once, is_last and at_most_once)
        case Tagged(item) | Valued(item):  # a marker comes on each side
            yield from _uses(item, is_first=False, is_last=False)


def _uses_by_rule(roots: Iterable[Rule]) -> dict[Rule, list[_Use]]:
    """For each rule that `roots` lead to, breadth first, the references that it makes."""
    rules = list(dict.fromkeys(roots))
    seen = set(rules)
    uses = {}
    for rule in rules:  # grows as we go
        uses[rule] = list(_uses(rule.body, is_first=True, is_last=True))
        for use in uses[rule]:
            if use.rule not in seen:
                seen.add(use.rule)
                rules.append(use.rule)
    return uses


def _components(uses: dict[Rule, list[_Use]]) -> dict[Rule, int]:
    """A number for each rule, the same for rules that lead to one another."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    numbers = {rule: number for number, rule in enumerate(uses)}
    sources = np.array([numbers[rule] for rule in uses for _ in uses[rule]], np.int64)
    targets = np.array([numbers[use.rule] for rule in uses for use in uses[rule]], np.int64)
    graph = csr_array((np.ones(len(sources)), (sources, targets)), shape=(len(uses), len(uses)))
    _, components = connected_components(graph, connection="strong")
    return dict(zip(uses, components.tolist(), strict=True))


def families(roots: Iterable[Rule]) -> dict[Rule, Family]:
    """The family of each recursive rule that `roots` lead to."""
    uses = _uses_by_rule(roots)
    component_of = _components(uses)
    members: dict[int, list[Rule]] = defaultdict(list)
    inner_uses: dict[int, list[_Use]] = defaultdict(list)
    for rule, component in component_of.items():
        recursive = [use for use in uses[rule] if component_of[use.rule] == component]
        if recursive:
            members[component].append(rule)
            inner_uses[component] += recursive
    family_of = {}
    for component, rules in members.items():
        family = Family(
            tuple(rules),
            only_at_end=all(use.is_last for use in inner_uses[component]),
            only_at_start=all(use.is_first for use in inner_uses[component]),
        )
        for rule in rules:
            family_of[rule] = family
    return family_of


class Continuation(NamedTuple):
    """One way for a left-recursive rule to start."""

    probability: float  # that it starts this way
    rest: Expansion  # what follows the member that it starts with


def by_first_rule(expansion: Expansion, family: Family) -> dict[Rule | None, Continuation]:
    """Split an expansion by the member of the family that starts it, or None if no member does."""
    match expansion:
        case Reference(target=rule) if rule in family.rules:
            return {rule: Continuation(1, NULL)}
        case Series((first, *others)):
            return {
                rule: Continuation(start.probability, Series((start.rest, *others)))
                for rule, start in by_first_rule(first, family).items()
            }
        case Repeat(item, least=least, most=1, again=again):
            weights = (1, 0) if least else (again, 1 - again)
            return by_first_rule(Choice((item, NULL), weights), family)
        case Choice(items, weights) if any(weights):
            total = sum(weights)
            grouped = defaultdict(list)
            for item, weight in zip(items, weights, strict=True):
                for rule, start in by_first_rule(item, family).items():
                    probability = start.probability * weight / total
                    grouped[rule].append(Continuation(probability, start.rest))
            return {rule: _any_of(starts) for rule, starts in grouped.items()}
    return {None: Continuation(1, expansion)}


def _any_of(starts: list[Continuation]) -> Continuation:
    probabilities = tuple(start.probability for start in starts)
    rests = tuple(start.rest for start in starts)
    return Continuation(sum(probabilities), Choice(rests, probabilities))
