"""Expands rules into a network.

Everything is built backwards from where it leads, and remembered by that. So a rule that many
alternatives end in is built once, and a rule that ends in itself becomes a loop.
"""

from __future__ import annotations

import math
from collections import Counter, deque
from collections.abc import Hashable, Mapping

from wfst_st.errors import InputError, log
from wfst_st.formats.grammar import (
    AnyWord,
    Choice,
    Expansion,
    Reference,
    Repeat,
    Rule,
    Series,
    Tagged,
    Words,
)
from wfst_st.formats.normalize import fold_words
from wfst_st.understand.network import MAX_ARCS, Builder, Network, Phrase, TooLarge
from wfst_st.understand.recursion import Family, by_first_rule, families
from wfst_st.understand.symbols import ANY, NO_MARKER, PATTERN_LABELS, Symbols

DEFAULT_DEPTH = 3
# An arc that takes many words shares its probability among them, and so loses to a listed word.
_ANY_WORD_COST = math.log(10_000)
_PATTERN_COST = math.log(100)
_Depths = frozenset[tuple[Family, int]]  # how deep we are in each self-embedding family


class _Expander:
    def __init__(self, roots: list[Rule], symbols: Symbols, depth: int) -> None:
        self.builder = Builder()
        self._symbols, self._max_depth = symbols, depth
        self._families = families(roots)
        self._known: dict[Hashable, int] = {}
        self._waiting: deque[tuple[Rule, int, int, _Depths]] = deque()
        self._phrases: dict[Words, Phrase] = {}
        self._dead_end = self.builder.state()
        self._depths: _Depths = frozenset()
        self._rule: Rule | None = None
        for family in dict.fromkeys(self._families.values()):
            if not (family.only_at_end or family.only_at_start):
                first = family.rules[0]
                log.warning(
                    "%s: the rule <%s> embeds itself, which no finite network can; it is expanded "
                    "to depth %d (--max-depth)", first.place, first.name, depth,
                )  # fmt: skip

    def run(self) -> None:
        """Bodies wait their turn, so that long chains of rules need no deep recursion."""
        sizes: Counter[Rule] = Counter()
        while self._waiting:
            self._rule, start, end, self._depths = self._waiting.popleft()
            rule, before = self._rule, len(self.builder)
            try:
                self._expand(rule, start, end)
            except TooLarge:
                sizes[rule] += len(self.builder) - before
                raise too_large(sizes.most_common(1)[0][0]) from None
            except RecursionError:
                raise InputError(f"{rule.place}: <{rule.name}> is nested too deeply") from None
            sizes[rule] += len(self.builder) - before

    def _expand(self, rule: Rule, start: int, end: int) -> None:
        builder, family = self.builder, self._families.get(rule)
        if family is None or family.only_at_end or not family.only_at_start:
            builder.link(start, self._entry(rule.body, end))
            return
        # Left recursion runs the other way: once a member is said, another may go on from it.
        said = {member: builder.state() for member in family.rules}
        for member, done in said.items():
            for first, (probability, rest) in by_first_rule(member.body, family).items():
                builder.link(said[first] if first else start, self._entry(rest, done), probability)
        builder.link(said[rule], end)

    def rule_entry(self, rule: Rule, to: int) -> int:
        family, depths = self._families.get(rule), self._depths
        is_within = (
            family is not None and family is self._families.get(self._rule or rule) and self._rule
        )
        if family and not (family.only_at_end or family.only_at_start):
            # A call that ends where an open one does is a loop, and goes no deeper.
            if is_within and (known := self._known.get((rule, to, depths))) is not None:
                return known
            depth = dict(depths).get(family, -1) + 1
            if depth > self._max_depth * len(family.rules):
                return self._dead_end
            depths = frozenset({**dict(depths), family: depth}.items())
        if (rule, to, depths) not in self._known:
            start = self._known[rule, to, depths] = self.builder.state()
            if rule.has_value:
                inner, to_end = self.builder.state(), self._marked(self._symbols.marker("end"), to)
                self.builder.link(start, inner, marker=self._symbols.marker("rule", rule.name))
                self._waiting.append((rule, inner, to_end, depths))
            else:
                self._waiting.append((rule, start, to, depths))
        return self._known[rule, to, depths]

    def _marked(self, marker: int, to: int) -> int:
        if ("marker", marker, to) not in self._known:
            self._known["marker", marker, to] = state = self.builder.state()
            self.builder.link(state, to, marker=marker)
        return self._known["marker", marker, to]

    def _phrase(self, words: Words) -> Phrase:
        if words not in self._phrases:
            self._phrases[words] = tuple(map(self._symbols.label, fold_words(words.text)))
        return self._phrases[words]

    def _word(self, label: int, to: int, cost: float = 0) -> int:
        if (label, to) not in self._known:
            self._known[label, to] = state = self.builder.state()
            self.builder.arc(state, label, to, cost)
        return self._known[label, to]

    def _entry(self, expansion: Expansion, to: int) -> int:
        """The state from which `expansion` leads to `to`."""
        marker = self._symbols.marker
        match expansion:
            case Words():
                for label in reversed(self._phrase(expansion)):
                    to = self._word(label, to)
                return to
            case AnyWord(None):
                return self._word(ANY, to, _ANY_WORD_COST)
            case AnyWord(str() as pattern):
                return self._word(PATTERN_LABELS[pattern], to, _PATTERN_COST)
            case Series(items):
                for item in reversed(items):
                    to = self._entry(item, to)
                return to
            case Tagged(item, name, is_value):
                kinds = (
                    (("literal", name), ("end", ""))
                    if is_value
                    else (("open", name), ("close", name))
                )
                return self._marked(
                    marker(*kinds[0]), self._entry(item, self._marked(marker(*kinds[1]), to))
                )
            case Reference(target=Rule() as rule):
                return self.rule_entry(rule, to)
            case Choice():
                return self._choice(expansion, to)
            case Repeat():
                return self._repeat(expansion, to)
        raise AssertionError(expansion)

    def _choice(self, choice: Choice, to: int) -> int:
        state, total = self.builder.state(), sum(choice.weights)
        phrases: dict[Phrase, float] = {}
        for item, weight in zip(choice.items, choice.weights, strict=True):
            if not weight or not weight / total:
                continue
            if isinstance(item, Words):
                phrases[self._phrase(item)] = phrases.get(self._phrase(item), 0) + weight / total
            else:
                self.builder.link(state, self._entry(item, to), weight / total)
        self.builder.phrases(state, to, phrases)
        return state

    def _repeat(self, repeat: Repeat, to: int) -> int:
        builder, state = self.builder, to
        again = min(max(repeat.again, 1e-6), 1 - 1e-6)
        if max(repeat.least, repeat.most or 0) > MAX_ARCS:
            raise TooLarge
        if repeat.most is None:
            state = builder.state()
            body = self._entry(repeat.item, state)
            builder.link(state, body, again)
            builder.link(state, to, 1 - again)
            if repeat.least:
                state = body
        for _ in range((repeat.most or 0) - repeat.least):
            body, state = self._entry(repeat.item, state), builder.state()
            builder.link(state, body, again)
            builder.link(state, to, 1 - again)
        for _ in range(repeat.least - (repeat.most is None)):
            state = self._entry(repeat.item, state)
        return state


def too_large(rule: Rule) -> InputError:
    return InputError(
        f"{rule.place}: the network would have over {MAX_ARCS:,} arcs, and the rule <{rule.name}> "
        "makes the most of them. Use it in fewer places, or lower a repeat count or --max-depth."
    )


def expand_rules(
    rules: Mapping[Rule, int], symbols: Symbols, depth: int = DEFAULT_DEPTH
) -> Network:
    """The network of these rules, each equally likely and begun by its marker."""
    expander = _Expander(list(rules), symbols, depth)
    builder = expander.builder
    start, final = builder.state(), builder.state()
    for rule, marker in rules.items():
        builder.link(start, expander.rule_entry(rule, final), 1 / len(rules), marker)
    expander.run()
    try:
        return builder.finish(start, final)
    except TooLarge:
        raise too_large(next(iter(rules))) from None


def expand_rule(rule: Rule, symbols: Symbols) -> Network:
    return expand_rules({rule: NO_MARKER}, symbols)
