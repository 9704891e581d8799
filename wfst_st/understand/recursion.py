"""Sorts out how rules refer back to themselves: at their end, at their start, or in the middle."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from wfst_st.formats.grammar import NULL, Choice, Expansion, Reference, Repeat, Rule, Series, Tagged


@dataclass(frozen=True, eq=False)
class Family:
    """Rules that all lead to one another. If neither flag holds, they are self-embedding."""

    rules: tuple[Rule, ...]
    only_at_end: bool
    only_at_start: bool


def _uses(expansion: Expansion, first: bool, last: bool) -> Iterator[tuple[Rule, bool, bool]]:
    """Each rule referred to, and whether that comes first and last."""
    match expansion:
        case Reference(target=Rule() as rule):
            yield rule, first, last
        case Series(items):
            for n, item in enumerate(items):
                yield from _uses(item, first and n == 0, last and n == len(items) - 1)
        case Choice(items):
            for item in items:
                yield from _uses(item, first, last)
        case Repeat(item, most=most):
            yield from _uses(item, first and most == 1, last and most == 1)
        case Tagged(item):
            yield from _uses(item, False, False)


def families(roots: Iterable[Rule]) -> dict[Rule, Family]:
    """The family of each recursive rule that `roots` lead to."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    rules = list(dict.fromkeys(roots))
    numbers = {rule: n for n, rule in enumerate(rules)}
    uses = []
    for rule in rules:  # grows as we go
        for used, first, last in _uses(rule.body, True, True):
            if numbers.setdefault(used, len(rules)) == len(rules):
                rules.append(used)
            uses.append((numbers[rule], numbers[used], first, last))
    user, used_rule, first_flags, last_flags = np.array(uses, np.int64).reshape(-1, 4).T
    graph = csr_array((np.ones(len(uses)), (user, used_rule)), (len(rules), len(rules)))
    group = connected_components(graph, connection="strong")[1]
    within = group[user] == group[used_rule]
    not_last, not_first = (set(group[user[within & (f == 0)]]) for f in (last_flags, first_flags))
    members = defaultdict(list)
    for n in np.unique(user[within]):
        members[group[n]].append(rules[n])
    found = [Family(tuple(r), g not in not_last, g not in not_first) for g, r in members.items()]
    return {rule: family for family in found for rule in family.rules}


def by_first_rule(
    expansion: Expansion, family: Family
) -> dict[Rule | None, tuple[float, Expansion]]:
    """For left recursion: by the member that starts it, how likely that is and what follows."""
    match expansion:
        case Reference(target=rule) if rule in family.rules:
            return {rule: (1, NULL)}
        case Series((first, *rest)):
            starts = by_first_rule(first, family).items()
            return {rule: (p, Series((after, *rest))) for rule, (p, after) in starts}
        case Repeat(item, least, 1, again):
            weights = (1, 0) if least else (again, 1 - again)
            return by_first_rule(Choice((item, NULL), weights), family)
        case Choice(items, weights) if any(weights):
            grouped = defaultdict(list)
            for item, weight in zip(items, weights, strict=True):
                for rule, (p, after) in by_first_rule(item, family).items():
                    grouped[rule].append((p * weight / sum(weights), after))
            return {
                rule: (
                    sum(p for p, _ in ways),
                    Choice(tuple(a for _, a in ways), tuple(p for p, _ in ways)),
                )
                for rule, ways in grouped.items()
            }
    return {None: (1, expansion)}
