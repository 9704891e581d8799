"""A network as recognisers take it: words alone, and at most one epsilon out of each state."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from wfst_st.errors import InputError
from wfst_st.understand.network import MAX_ARCS, Network
from wfst_st.understand.symbols import ANY, EPSILON, FIRST_WORD

_WORTH_A_BACKOFF = 8  # arcs behind an epsilon
WordArc = tuple[str, int, float]  # word, target, cost


@dataclass
class WordState:
    arcs: list[WordArc] = field(default_factory=list)
    final: float = math.inf
    backoff: tuple[int, float] | None = None


def rows_of(network: Network) -> list[list[tuple[int, int, int, float]]]:
    """Each state's arcs: label, target, marker and cost."""
    columns = network.label, network.target, network.marker, network.cost
    arcs = list(zip(*(column.tolist() for column in columns), strict=True))
    starts = network.first_arc.tolist()
    return [arcs[starts[state] : starts[state + 1]] for state in range(network.states)]


def words_of(label: int, spellings: Sequence[str | None]) -> Iterator[str]:
    """`spellings` has the recogniser's word for each of ours, if any. It says no digit patterns."""
    chosen = spellings if label == ANY else [spellings[label - FIRST_WORD]] * (label >= FIRST_WORD)
    return (word for word in chosen if word is not None)


def check_size(arcs: int) -> None:
    if arcs > 2 * MAX_ARCS:
        raise InputError(f"the export would have over {2 * MAX_ARCS:,} arcs; try --to srgs")


class _Closures:
    """What each state's epsilons lead to."""

    def __init__(self, network: Network, vocabulary: int, loop: int | None) -> None:
        self.rows = rows_of(network)
        self._loop = loop
        self._epsilons = [
            [(t, c) for label, t, _, c in row if label == EPSILON] for row in self.rows
        ]
        self._sizes = [
            sum(vocabulary if arc[0] == ANY else arc[0] > ANY for arc in row) for row in self.rows
        ]
        self._behind = list(self._sizes)
        self._reaches_loop = [state == loop for state in range(network.states)]
        for state in reversed(range(network.states)):
            for target, _ in self._epsilons[state]:
                self._behind[state] = min(self._behind[state] + self._behind[target], 1 << 60)
                self._reaches_loop[state] |= self._reaches_loop[target]

    def _reached(self, root: int, apart: int | None) -> dict[int, float]:
        # Copying the uniform loop everywhere is what makes such grammars slow.
        skipped = (
            self._loop
            if apart not in (None, self._loop) and self._reaches_loop[apart or 0]
            else None
        )
        costs, waiting = {root: 0.0}, [root]
        while waiting:  # epsilons go to higher states, so the lowest is settled
            state = heapq.heappop(waiting)
            for target, cost in self._epsilons[state] if state != apart else ():
                if target != skipped:
                    if target not in costs:
                        heapq.heappush(waiting, target)
                    costs[target] = min(costs.get(target, math.inf), costs[state] + cost)
        return costs

    def of(self, root: int) -> tuple[dict[int, float], tuple[int, float] | None]:
        """The cost to each state that is taken in, and to the one that is kept apart."""
        onward = sorted({t for t, _ in self._epsilons[root]}, key=lambda t: (-self._behind[t], t))
        choices = [state for state in onward[:3] if self._behind[state] > _WORTH_A_BACKOFF]
        if not choices:
            return self._reached(root, None), None
        if self._loop is not None and self._reaches_loop[root] and len(onward) > 3:
            choices.append(self._loop)
        costs, apart = min(
            ((self._reached(root, apart), apart) for apart in dict.fromkeys(choices)),
            key=lambda way: sum(self._sizes[state] for state in way[0] if state != way[1]),
        )
        return costs, (apart, costs.pop(apart))


def word_graph(
    network: Network, spellings: Sequence[str | None], *, has_loop: bool
) -> list[WordState]:
    """State 0 is the start.

    A state takes in the arcs that its epsilons lead to, but for one epsilon that stays as a
    back-off arc. Every sentence keeps the cost of its best path, except that with `has_loop`, the
    one uniform loop is reached only at the end of the back-off arcs.
    """
    loops = network.source[network.label == ANY].tolist()
    closures = _Closures(network, len(spellings), loops[0] if has_loop and loops else None)
    numbers, order = {network.start: 0}, [network.start]

    def number(state: int) -> int:
        if numbers.setdefault(state, len(order)) == len(order):
            order.append(state)
        return numbers[state]

    graph, size = [], 0
    for root in order:  # grows as we go
        reached, kept = closures.of(root)
        arcs: dict[tuple[str, int], float] = {}
        for state, before in reached.items():
            for label, target, _, cost in closures.rows[state]:
                for word in words_of(label, spellings) if label != EPSILON else ():
                    key = word, number(target)
                    arcs[key] = min(arcs.get(key, math.inf), before + cost)
        check_size(size := size + len(arcs))
        final = reached.get(network.final, math.inf)
        backoff = (number(kept[0]), kept[1]) if kept else None
        graph.append(WordState([(*key, cost) for key, cost in arcs.items()], final, backoff))
    return graph


def deterministic(graph: list[WordState]) -> list[WordState]:
    """Move each further arc for a word one back-off step on, so that no state has two.

    With back-off spelt #0, that is deterministic however ambiguous the grammar, and so Kaldi can
    determinise it with any lexicon.
    """
    layered = [WordState(final=state.final) for state in graph]
    for number, state in enumerate(graph):
        chain, depth = [layered[number]], defaultdict[str, int](int)
        for arc in sorted(state.arcs, key=lambda arc: arc[2]):
            if depth[arc[0]] == len(chain):
                chain[-1].backoff = len(layered), 0.0
                layered.append(WordState())
                chain.append(layered[-1])
            chain[depth[arc[0]]].arcs.append(arc)
            depth[arc[0]] += 1
        chain[-1].backoff = state.backoff
    return layered
