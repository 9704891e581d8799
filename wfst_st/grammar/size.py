"""Tells a grammar that cannot fit into a network, before any memory is spent on it."""

from __future__ import annotations

from wfst_st.grammar.tree import (
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Series,
    Tagged,
    Valued,
    Words,
)


class LeastArcs:
    """A lower bound. Alternatives may share their ends, but what is said in turn shares nothing."""

    def __init__(self) -> None:
        self.by_rule: dict[Rule, int] = {}
        self._by_expansion: dict[Expansion, int] = {}

    def of_rule(self, rule: Rule) -> int:
        if rule not in self.by_rule:
            self.by_rule[rule] = 0  # for a rule that leads back here
            self.by_rule[rule] = self._of(rule.body)
        return self.by_rule[rule]

    def _of(self, expansion: Expansion) -> int:
        if expansion not in self._by_expansion:
            self._by_expansion[expansion] = self._counted(expansion)
        return self._by_expansion[expansion]

    def _counted(self, expansion: Expansion) -> int:
        match expansion:
            case Series(items):
                return sum(map(self._of, items))
            case Choice(items, weights):
                possible = [item for item, weight in zip(items, weights, strict=True) if weight]
                phrases = {item.text.lower() for item in possible if isinstance(item, Words)}
                others = [self._of(item) for item in possible if not isinstance(item, Words)]
                return len(phrases) + len(others) + max(others, default=0)
            case Repeat(item, least, most):
                return self._of(item) * max(least if most is None else most, 1)
            case Tagged(item) | Valued(item):
                return self._of(item)
            case Reference(target=Rule() as rule):
                return self.of_rule(rule)
            case Words(text):
                return int(any(map(str.isalnum, text)))
        return 1
