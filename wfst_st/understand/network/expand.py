"""Expands rules into a network.

Everything is built backwards from the state that it leads to, and remembered by that state. So a
rule that many alternatives end in is built once, and a rule that ends in itself becomes a loop.
"""

from __future__ import annotations

import contextlib
import math
from collections import Counter, deque
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from wfst_st.base.errors import InputError, log
from wfst_st.grammar.recursion import Family, by_first_rule, families
from wfst_st.grammar.size import LeastArcs
from wfst_st.grammar.tree import (
    AnyWord,
    Choice,
    Expansion,
    Mark,
    Reference,
    Repeat,
    Rule,
    Series,
    Tagged,
    Valued,
    Words,
)
from wfst_st.text.normalize import fold_words, lower_case
from wfst_st.understand.network.automaton import Network, Phrase
from wfst_st.understand.network.builder import MAX_ARCS, Builder, TooLarge
from wfst_st.understand.network.symbols import ANY, NO_MARKER, PATTERN_LABELS, Symbols

DEFAULT_DEPTH = 3
# An arc that takes many words shares its probability among them, and so loses to a listed word.
_ANY_WORD_COST = math.log(10_000)
_PATTERN_COST = math.log(100)
_LEAST_PROBABILITY = 1e-6  # of repeating and of stopping, so that every count stays possible
_Depths = frozenset[tuple[Family, int]]  # how deep we are in each self-embedding family


class _Body(NamedTuple):
    """A rule's body, to be built between two states."""

    rule: Rule
    start: int
    end: int
    depths: _Depths


class _Expander:
    """Methods that take a state `to` give the state from which what they build leads there."""

    def __init__(self, roots: list[Rule], symbols: Symbols, max_depth: int) -> None:
        self.builder = Builder()
        self._symbols = symbols
        self._roots = roots
        self._lists: dict[Rule, Network] = {}
        self._max_depth = max_depth
        self._families = families(roots)
        self._dead_end = self.builder.state()
        self._waiting: deque[_Body] = deque()
        self._current: _Body | None = None
        self._phrases: dict[Words, Phrase] = {}
        # What has been built, by what it is and where it leads.
        self._rule_entries: dict[tuple[Rule, int, _Depths], int] = {}
        self._marker_entries: dict[tuple[int, int], int] = {}
        self._word_entries: dict[tuple[int, int], int] = {}

    def warn_of_self_embedding(self) -> None:
        for family in dict.fromkeys(self._families.values()):
            if family.is_self_embedding:
                rule = family.rules[0]
                log.warning(
                    "%s: the rule <%s> embeds itself, which no finite network can; it is expanded "
                    "to depth %d (--max-depth)",
                    rule.place,
                    rule.name,
                    self._max_depth,
                )

    def build_bodies(self) -> None:
        """Bodies wait their turn, so that long chains of rules need no deep recursion."""
        arcs_made: Counter[Rule] = Counter()
        while self._waiting:
            self._current = self._waiting.popleft()
            rule = self._current.rule
            arcs_before = self.builder.arc_count
            try:
                self._build(self._current)
            except TooLarge:
                arcs_made[rule] += self.builder.arc_count - arcs_before
                [(largest, _)] = arcs_made.most_common(1)
                raise _too_large(largest) from None
            except RecursionError:
                raise InputError(f"{rule.place}: <{rule.name}> is nested too deeply") from None
            arcs_made[rule] += self.builder.arc_count - arcs_before

    def _build(self, body: _Body) -> None:
        builder = self.builder
        family = self._families.get(body.rule)
        if family is None or not family.is_left_recursive:
            builder.link(body.start, self._entry(body.rule.body, body.end))
            return
        # Left recursion runs the other way: once a member is said, another may go on from it.
        after = {member: builder.state() for member in family.rules}
        for member in family.rules:
            for first, (probability, rest) in by_first_rule(member.body, family).items():
                source = body.start if first is None else after[first]
                builder.link(source, self._entry(rest, after[member]), probability)
        builder.link(after[body.rule], body.end)

    def rule_entry(self, rule: Rule, to: int) -> int:
        """The rule's body is left for `build_bodies`."""
        current = self._current
        depths: _Depths = frozenset() if current is None else current.depths
        family = self._families.get(rule)
        if family is not None and family.is_self_embedding:
            # A call that ends where an open one does is a loop, and goes no deeper.
            is_within = current is not None and self._families.get(current.rule) is family
            if is_within and (rule, to, depths) in self._rule_entries:
                return self._rule_entries[rule, to, depths]
            depth_by_family = dict(depths)
            depth_by_family[family] = depth_by_family.get(family, -1) + 1
            if depth_by_family[family] > self._max_depth * len(family.rules):
                return self._dead_end
            depths = frozenset(depth_by_family.items())
        if (rule, to, depths) not in self._rule_entries:
            self._rule_entries[rule, to, depths] = self._new_rule_entry(rule, to, depths)
        return self._rule_entries[rule, to, depths]

    def _copy_of(self, rule: Rule, to: int) -> int:
        if rule not in self._lists:
            self._lists[rule] = expand_rule(rule, self._symbols)
        start, final = self.builder.insert(self._lists[rule])
        self.builder.link(final, to)
        return start

    def _new_rule_entry(self, rule: Rule, to: int, depths: _Depths) -> int:
        if rule.is_list and rule not in self._roots:
            return self._copy_of(rule, to)
        entry = self.builder.state()
        start, end = entry, to
        if rule.has_value:
            start = self.builder.state()
            end = self._marked(self._symbols.marker("end"), to)
            self.builder.link(entry, start, marker=self._symbols.marker("rule", rule.name))
        self._waiting.append(_Body(rule, start=start, end=end, depths=depths))
        return entry

    def _marked(self, marker: int, to: int) -> int:
        if (marker, to) not in self._marker_entries:
            state = self.builder.state()
            self.builder.link(state, to, marker=marker)
            self._marker_entries[marker, to] = state
        return self._marker_entries[marker, to]

    def _word(self, label: int, to: int, cost: float = 0) -> int:
        if (label, to) not in self._word_entries:
            state = self.builder.state()
            self.builder.arc(state, label, to, cost=cost)
            self._word_entries[label, to] = state
        return self._word_entries[label, to]

    def _phrase(self, words: Words) -> Phrase:
        if words not in self._phrases:
            tokens = lower_case(words.text, self._symbols.language).split()
            folded = (
                [token] if words.keeps_signs and token in "%°" else fold_words(token)
                for token in tokens
            )
            self._phrases[words] = tuple(
                self._symbols.label(word) for part in folded for word in part
            )
        return self._phrases[words]

    def _entry(self, expansion: Expansion, to: int) -> int:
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
            case Tagged(item) | Valued(item):
                opening, closing = self._markers_around(expansion)
                end = self._marked(closing, to)
                return self._marked(opening, self._entry(item, end))
            case Mark(kind, name):
                return self._marked(self._symbols.marker(kind, name), to)
            case Reference(target=Rule() as rule):
                return self.rule_entry(rule, to)
            case Choice():
                return self._choice(expansion, to)
            case Repeat():
                return self._repeat(expansion, to)
        raise AssertionError(expansion)

    def _markers_around(self, expansion: Tagged | Valued) -> tuple[int, int]:
        marker = self._symbols.marker
        if isinstance(expansion, Tagged):
            return marker("open", expansion.slot), marker("close", expansion.slot)
        kind = "integer" if isinstance(expansion.value, int) else "literal"
        return marker(kind, str(expansion.value)), marker("end")

    def _choice(self, choice: Choice, to: int) -> int:
        state = self.builder.state()
        total = sum(choice.weights)
        phrases: dict[Phrase, float] = {}  # these go into one tree
        for item, weight in zip(choice.items, choice.weights, strict=True):
            probability = weight / total if weight else 0
            if probability == 0:
                continue
            if isinstance(item, Words):
                phrase = self._phrase(item)
                phrases[phrase] = phrases.get(phrase, 0) + probability
            else:
                self.builder.link(state, self._entry(item, to), probability)
        self.builder.phrases(state, to, phrases)
        return state

    def _repeat(self, repeat: Repeat, to: int) -> int:
        """The optional repetitions are built first, and the required ones in front of them."""
        builder = self.builder
        if max(repeat.least, repeat.most or 0) > MAX_ARCS:
            raise TooLarge
        again = min(max(repeat.again, _LEAST_PROBABILITY), 1 - _LEAST_PROBABILITY)
        required = repeat.least
        state = to
        if repeat.most is None:
            state = builder.state()
            body = self._entry(repeat.item, state)
            builder.link(state, body, again)
            builder.link(state, to, 1 - again)
            if required:  # the loop's body serves as the last required one
                state = body
                required -= 1
        else:
            for _ in range(repeat.most - repeat.least):
                body = self._entry(repeat.item, state)
                state = builder.state()
                builder.link(state, body, again)
                builder.link(state, to, 1 - again)
        for _ in range(required):
            state = self._entry(repeat.item, state)
        return state


def _too_large(rule: Rule) -> InputError:
    return InputError(
        f"{rule.place}: the network would have over {MAX_ARCS:,} arcs, and the rule <{rule.name}> "
        "makes the most of them. Use it in fewer places, or lower a repeat count or --max-depth."
    )


def _check_size(rules: Iterable[Rule]) -> None:
    least = LeastArcs()
    with contextlib.suppress(RecursionError):  # a long chain of rules is left to the builder
        if max(map(least.of_rule, rules), default=0) > MAX_ARCS:
            too_large = (rule for rule, arcs in least.by_rule.items() if arcs > MAX_ARCS)
            raise _too_large(min(too_large, key=least.by_rule.__getitem__))


def expand_rules(
    rules: Mapping[Rule, int], symbols: Symbols, max_depth: int = DEFAULT_DEPTH
) -> Network:
    """The network of these rules, each equally likely and begun by the marker that it maps to.

    `symbols` gains their words and markers. A rule that embeds itself does so `max_depth` times.
    """
    _check_size(rules)
    expander = _Expander(list(rules), symbols, max_depth)
    expander.warn_of_self_embedding()
    builder = expander.builder
    start = builder.state()
    final = builder.state()
    for rule, marker in rules.items():
        builder.link(start, expander.rule_entry(rule, final), 1 / len(rules), marker=marker)
    expander.build_bodies()
    try:
        return builder.finish(start, final)
    except TooLarge:
        raise _too_large(next(iter(rules))) from None


def expand_rule(rule: Rule, symbols: Symbols) -> Network:
    return expand_rules({rule: NO_MARKER}, symbols)
