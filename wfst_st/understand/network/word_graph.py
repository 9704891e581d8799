"""A network as recognisers take it: words alone, and at most one epsilon out of each state."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from wfst_st.base.errors import InputError
from wfst_st.understand.network.automaton import Arc, Network
from wfst_st.understand.network.builder import MAX_ARCS
from wfst_st.understand.network.symbols import ANY, EPSILON, FIRST_WORD

_MAX_EXPORTED_ARCS = 2 * MAX_ARCS
_WORTH_A_BACKOFF = 8  # word arcs behind an epsilon
_BACKOFFS_TRIED = 3
_COUNT_LIMIT = 1 << 60  # arcs are counted once for each path to them, which can explode

# For each of the model's words, from FIRST_WORD on, the recogniser's word; None if it has none.
Spellings = Sequence[str | None]
WordArc = tuple[str, int, float]  # word, target and cost; a plain tuple, since there are millions


class Backoff(NamedTuple):
    target: int
    cost: float


@dataclass
class WordState:
    arcs: list[WordArc] = field(default_factory=list)
    final: float = math.inf  # the cost of ending here
    backoff: Backoff | None = None  # the one epsilon


def words_of(label: int, spellings: Spellings) -> list[str]:
    """The recogniser's words that an arc takes. An epsilon and a digit pattern take none."""
    if label == ANY:
        return [word for word in spellings if word is not None]
    if label < FIRST_WORD:
        return []
    word = spellings[label - FIRST_WORD]
    return [] if word is None else [word]


def check_size(arcs: int) -> None:
    if arcs > _MAX_EXPORTED_ARCS:
        raise InputError(f"the export would have over {_MAX_EXPORTED_ARCS:,} arcs; try --to srgs")


class _Closure(NamedTuple):
    costs: dict[int, float]  # to each state whose arcs are taken in
    backoff: Backoff | None  # to the state that is kept apart, by its number in the network


def _word_arc_count(arcs: list[Arc], vocabulary_size: int) -> int:
    return sum(vocabulary_size if arc.label == ANY else 1 for arc in arcs if arc.label != EPSILON)


class _Closures:
    """What each state's epsilons lead to. `loop` is the state of the one uniform loop, if any."""

    def __init__(self, arcs: list[list[Arc]], vocabulary_size: int, loop: int | None) -> None:
        self._loop = loop
        self._epsilons = [
            [(arc.target, arc.cost) for arc in row if arc.label == EPSILON] for row in arcs
        ]
        self._word_arcs = [_word_arc_count(row, vocabulary_size) for row in arcs]
        # The same with those behind its epsilons, and whether the loop is behind them.
        self._arcs_behind = list(self._word_arcs)
        self._reaches_loop = [state == loop for state in range(len(arcs))]
        for state in reversed(range(len(arcs))):
            for target, _ in self._epsilons[state]:
                behind = self._arcs_behind[state] + self._arcs_behind[target]
                self._arcs_behind[state] = min(behind, _COUNT_LIMIT)
                self._reaches_loop[state] |= self._reaches_loop[target]

    def of(self, root: int) -> _Closure:
        """With the back-off that leaves the fewest arcs to copy, if any is worth having."""
        targets = {target for target, _ in self._epsilons[root]}
        ranked = sorted(targets, key=lambda state: (-self._arcs_behind[state], state))
        candidates = [
            state
            for state in ranked[:_BACKOFFS_TRIED]
            if self._arcs_behind[state] > _WORTH_A_BACKOFF
        ]
        if not candidates:
            return _Closure(self._costs_from(root, apart=None), backoff=None)
        if self._loop is not None and self._reaches_loop[root] and len(ranked) > _BACKOFFS_TRIED:
            candidates.append(self._loop)
        costs_without = {
            apart: self._costs_from(root, apart) for apart in dict.fromkeys(candidates)
        }

        def arcs_to_copy(apart: int) -> int:
            return sum(self._word_arcs[state] for state in costs_without[apart] if state != apart)

        best = min(costs_without, key=arcs_to_copy)
        costs = costs_without[best]
        backoff = Backoff(best, costs.pop(best))
        return _Closure(costs, backoff)

    def _costs_from(self, root: int, apart: int | None) -> dict[int, float]:
        """The cheapest way by epsilons to each state, without going on from `apart`."""
        # Copying the uniform loop everywhere is what makes such grammars slow.
        skipped = None
        if apart is not None and apart != self._loop and self._reaches_loop[apart]:
            skipped = self._loop
        costs = {root: 0.0}
        waiting = [root]
        while waiting:  # epsilons go to higher states, so the lowest is settled
            state = heapq.heappop(waiting)
            if state == apart:
                continue
            for target, cost in self._epsilons[state]:
                if target == skipped:
                    continue
                if target not in costs:
                    heapq.heappush(waiting, target)
                costs[target] = min(costs.get(target, math.inf), costs[state] + cost)
        return costs


def word_graph(network: Network, spellings: Spellings, *, has_loop: bool) -> list[WordState]:
    """State 0 is the start.

    A state takes in the arcs that its epsilons lead to, but for one epsilon that stays as a
    back-off arc. Every sentence keeps the cost of its best path, except that with `has_loop`, the
    one uniform loop is reached only at the end of the back-off arcs.
    """
    arcs_by_state = network.arcs_by_state()
    loops = network.source[network.label == ANY].tolist()
    loop = loops[0] if has_loop and loops else None
    closures = _Closures(arcs_by_state, len(spellings), loop)
    order = [network.start]
    numbers = {network.start: 0}

    def number(state: int) -> int:
        if state not in numbers:
            numbers[state] = len(order)
            order.append(state)
        return numbers[state]

    def cheapest_word_arcs(closure: _Closure) -> list[WordArc]:
        costs: dict[tuple[str, int], float] = {}
        for state, cost_before in closure.costs.items():
            for arc in arcs_by_state[state]:
                for word in words_of(arc.label, spellings):
                    key = word, number(arc.target)
                    costs[key] = min(costs.get(key, math.inf), cost_before + arc.cost)
        return [(word, target, cost) for (word, target), cost in costs.items()]

    graph = []
    arc_count = 0
    for root in order:  # grows as we go
        closure = closures.of(root)
        state = WordState(cheapest_word_arcs(closure), closure.costs.get(network.final, math.inf))
        if closure.backoff is not None:
            state.backoff = Backoff(number(closure.backoff.target), closure.backoff.cost)
        graph.append(state)
        arc_count += len(state.arcs)
        check_size(arc_count)
    return graph


def _cost_of(arc: WordArc) -> float:
    return arc[2]


def deterministic(graph: list[WordState]) -> list[WordState]:
    """Move each further arc for a word one back-off step on, so that no state has two.

    With back-off spelt #0, that is deterministic however ambiguous the grammar, and so Kaldi can
    determinise it with any lexicon.
    """
    layered = [WordState(final=state.final) for state in graph]
    for number, state in enumerate(graph):
        chain = [layered[number]]  # the state, and the new ones that it backs off to
        arcs_placed: dict[str, int] = defaultdict(int)
        for arc in sorted(state.arcs, key=_cost_of):
            word = arc[0]
            if arcs_placed[word] == len(chain):
                chain[-1].backoff = Backoff(target=len(layered), cost=0.0)
                layered.append(WordState())
                chain.append(layered[-1])
            chain[arcs_placed[word]].arcs.append(arc)
            arcs_placed[word] += 1
        chain[-1].backoff = state.backoff
    return layered


def transitions(graph: list[WordState]) -> Iterator[tuple[int, int, float, str]]:
    """Each arc's source, target, cost and word, which is empty for an epsilon.

    One more state, after the graph's own, is the only final one.
    """
    final = len(graph)
    for source, state in enumerate(graph):
        for word, target, cost in state.arcs:
            yield source, target, cost, word
        if state.backoff is not None:
            yield source, state.backoff.target, state.backoff.cost, ""
        if state.final < math.inf:
            yield source, final, state.final, ""
