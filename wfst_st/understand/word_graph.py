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


def word_graph(network: Network, spellings: Sequence[str | None]) -> list[WordState]:
    """State 0 is the start. Every sentence keeps the cost of its best path.

    A state takes in the arcs that its epsilons lead to, except that the one with the most behind
    it stays, as a back-off arc. That keeps the graph small and its chains of epsilons short.
    """
    rows = rows_of(network)
    behind = [0] * network.states
    for state in reversed(range(network.states)):
        sizes = (
            behind[t] if n == EPSILON else len(spellings) if n == ANY else 1
            for n, t, _, _ in rows[state]
        )
        behind[state] = min(sum(sizes), 1 << 60)
    numbers, order = {network.start: 0}, [network.start]

    def number(state: int) -> int:
        if numbers.setdefault(state, len(order)) == len(order):
            order.append(state)
        return numbers[state]

    graph, size = [], 0
    for root in order:  # grows as we go
        reached, kept = _closure(rows, behind, root)
        arcs: dict[tuple[str, int], float] = {}
        for state, before in reached.items():
            for label, target, _, cost in rows[state]:
                for word in words_of(label, spellings) if label != EPSILON else ():
                    key = word, number(target)
                    arcs[key] = min(arcs.get(key, math.inf), before + cost)
        check_size(size := size + len(arcs))
        backoff = (number(kept[0]), kept[1]) if kept else None
        graph.append(
            WordState(
                [(*key, c) for key, c in arcs.items()],
                reached.get(network.final, math.inf),
                backoff,
            )
        )
    return graph


def _closure(
    rows: Sequence[Sequence[tuple[int, int, int, float]]], behind: Sequence[int], root: int
) -> tuple[dict[int, float], tuple[int, float] | None]:
    """The cost to each state that is taken in, and to the one that is kept apart."""
    onward = [target for label, target, _, _ in rows[root] if label == EPSILON]
    heaviest = max(onward, key=behind.__getitem__, default=None)
    apart = heaviest if heaviest is not None and behind[heaviest] > 8 else None
    costs, waiting = {root: 0.0}, [root]
    while waiting:  # epsilons go to higher states, so the lowest is settled
        state = heapq.heappop(waiting)
        for label, target, _, cost in rows[state] if state != apart else ():
            if label != EPSILON:
                break
            if target not in costs:
                heapq.heappush(waiting, target)
            costs[target] = min(costs.get(target, math.inf), costs[state] + cost)
    return costs, None if apart is None else (apart, costs.pop(apart))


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
