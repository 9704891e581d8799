"""A network as an SRGS XML grammar: a rule for each state, and one shared uniform rule."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import NamedTuple

from wfst_st.grammar.syntax.builder import SPECIAL_RULES
from wfst_st.grammar.syntax.srgs import NAMESPACE
from wfst_st.understand.network.automaton import Arc, Network
from wfst_st.understand.network.symbols import ANY, EPSILON, Marker
from wfst_st.understand.network.word_graph import Spellings, words_of

_LEAST_WEIGHT = 1e-12  # that twelve decimals can show; the standard's weights have no exponents
_Item = tuple[float, str]  # a relative weight, and XML


class _Closing(NamedTuple):
    """An arc that closes a slot."""

    source: int
    arc: Arc


def _token(word: str) -> str:
    if '"' in word:
        return f"<token>{escape(word)}</token>"
    return escape(word, quote=False)


def _tag(slot: str) -> str:
    name = re.sub(r"[^\w.-]", "_", slot)
    return f"<tag>{name}</tag>"


def _intent_rule_name(intent: str, taken: Sequence[str]) -> str:
    """Names that start with an underscore are left for our own rules."""
    name = re.sub(r"\W", "_", intent)
    if re.match(r"[\d_]", name):
        name = "x" + name
    while name in SPECIAL_RULES or name in taken:
        name += "_"
    return name


def _rule_lines(name: str, items: Sequence[_Item], scope: str = "private") -> Iterator[str]:
    total = sum(weight for weight, _ in items) or 1
    yield f'<rule id="{escape(name)}" scope="{scope}"><one-of>'
    for weight, content in items:
        yield f'  <item weight="{max(weight / total, _LEAST_WEIGHT):.12f}">{content}</item>'
    yield "</one-of></rule>"


class _Writer:
    """A rule leads from a state to a goal: the closing of its slot, or None for the final state.

    So a slot's words are a rule of their own, and the slot's tag can come after it.
    """

    def __init__(self, network: Network, markers: Sequence[Marker], spellings: Spellings) -> None:
        self._arcs = network.arcs_by_state()
        self._start = network.start
        self._final = network.final
        self._markers = [*markers, Marker("")]  # the last is for NO_MARKER
        self._spellings = spellings
        self._rule_names: dict[tuple[int, _Closing | None], str] = {}
        self._wanted: list[tuple[int, _Closing | None]] = []
        self._closings = functools.cache(self._find_closings)

    def intents(self) -> Iterator[tuple[str, int]]:
        """Each intent, and the state after its marker."""
        reached = [self._start]
        for state in reached:  # grows as we go
            for arc in self._arcs[state]:
                marker = self._markers[arc.marker]
                if marker.kind == "intent":
                    yield marker.name, arc.target
                else:
                    reached.append(arc.target)

    def reference(self, state: int, goal: _Closing | None) -> str:
        """A <ruleref> to a rule that `referred_rules` will write."""
        if (state, goal) not in self._rule_names:
            self._rule_names[state, goal] = f"_{len(self._rule_names)}"
            self._wanted.append((state, goal))
        return f'<ruleref uri="#{self._rule_names[state, goal]}"/>'

    def referred_rules(self) -> Iterator[str]:
        for state, goal in self._wanted:  # grows as we go
            yield from _rule_lines(self._rule_names[state, goal], self._items(state, goal))

    def _items(self, state: int, goal: _Closing | None) -> list[_Item]:
        items = []
        end = self._final if goal is None else goal.source
        if state == end:
            items.append((1.0, '<ruleref special="NULL"/>'))
        for arc, closing, next_state in self._steps(state):
            cost = arc.cost
            if closing is not None:
                content = self.reference(arc.target, closing) + _tag(self._markers[arc.marker].name)
            elif arc.label == ANY:
                content = '<ruleref uri="#_any"/>'
                cost -= math.log(len(self._spellings))  # that rule pays for the choice of word
            elif arc.label == EPSILON:
                content = ""
            else:
                content = _token(words_of(arc.label, self._spellings)[0])
            items.append((math.exp(-cost), content + self.reference(next_state, goal)))
        return items or [(1, '<ruleref special="VOID"/>')]

    def _steps(self, state: int) -> Iterator[tuple[Arc, _Closing | None, int]]:
        """Each way on at this depth: an arc, its closing if it opens a slot, and the next state."""
        for arc in self._arcs[state]:
            kind = self._markers[arc.marker].kind
            if kind == "open":
                for closing in self._closings(arc.target):
                    yield arc, closing, closing.arc.target
            elif kind != "close":
                yield arc, None, arc.target

    def _find_closings(self, first: int) -> list[_Closing]:
        """The arcs that can close the slot whose words begin at the state `first`."""
        reached = [first]
        seen = {first}
        for state in reached:  # grows as we go
            for _, _, next_state in self._steps(state):
                if next_state not in seen:
                    seen.add(next_state)
                    reached.append(next_state)
        return [
            _Closing(state, arc)
            for state in reached
            for arc in self._arcs[state]
            if self._markers[arc.marker].kind == "close"
        ]


def srgs_lines(
    network: Network, markers: Sequence[Marker], spellings: Spellings, *, has_garbage: bool
) -> Iterator[str]:
    """Each intent is a public rule, without its prior. The root lists them all.

    A grammar that has no root cannot be referred to as a whole. With `has_garbage`, an ANY arc
    becomes GARBAGE, and otherwise a choice of all the words.
    """
    writer = _Writer(network, markers, spellings)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield f'<grammar xmlns="{NAMESPACE}" version="1.0" xml:lang="en-US" mode="voice" root="_root">'
    intent_rules: list[str] = []
    for intent, state in writer.intents():
        name = _intent_rule_name(intent, taken=intent_rules)
        intent_rules.append(name)
        yield from _rule_lines(name, [(1, writer.reference(state, goal=None))], scope="public")
    yield from _rule_lines("_root", [(1, f'<ruleref uri="#{name}"/>') for name in intent_rules])
    yield from writer.referred_rules()
    if has_garbage:
        yield from _rule_lines("_any", [(1, '<ruleref special="GARBAGE"/>')])
    elif (network.label == ANY).any():
        yield from _rule_lines("_any", [(1, _token(word)) for word in words_of(ANY, spellings)])
    yield "</grammar>"
