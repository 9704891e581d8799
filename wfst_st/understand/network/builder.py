"""Builds a network arc by arc."""

from __future__ import annotations

import heapq
import math
from array import array
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from wfst_st.base.errors import InputError
from wfst_st.understand.network.automaton import Network, Phrase
from wfst_st.understand.network.draft import Arcs, Draft, as_network, skipping_corridors, trimmed
from wfst_st.understand.network.symbols import EPSILON, NO_MARKER

MAX_ARCS = 5_000_000
_NO_PARENT = -1
_Epsilons = Mapping[int, list[tuple[int, int, float]]]  # by source: target, marker and cost


class TooLarge(InputError):
    """Whoever is building knows which rule or slot to name."""


class Builder:
    """Collects arcs in any order. Epsilon cycles and dead ends are dealt with at the end."""

    def __init__(self, states: int = 0) -> None:
        self.states = states
        self._sources = array("i")
        self._labels = array("i")
        self._targets = array("i")
        self._markers = array("i")
        self._costs = array("d")

    @property
    def arc_count(self) -> int:
        return len(self._costs)

    def state(self) -> int:
        """A new state."""
        self.states += 1
        return self.states - 1

    def _check_room(self, new_arcs: int) -> None:
        if len(self._costs) + new_arcs > MAX_ARCS:
            raise TooLarge(f"the network would have over {MAX_ARCS:,} arcs")

    def arc(
        self, source: int, label: int, target: int, *, cost: float = 0, marker: int = NO_MARKER
    ) -> None:
        self._check_room(1)
        self._sources.append(source)
        self._labels.append(label)
        self._targets.append(target)
        self._markers.append(marker)
        self._costs.append(cost)

    def link(
        self, source: int, target: int, probability: float = 1, *, marker: int = NO_MARKER
    ) -> None:
        """An epsilon arc, unless it is impossible."""
        if probability > 0:
            self.arc(source, EPSILON, target, cost=-math.log(probability), marker=marker)

    def insert(self, network: Network) -> tuple[int, int]:
        """Copy a network in. Gives its start and its final state."""
        self._check_room(len(network.label))
        offset = self.states
        self.states += network.states
        self._sources.frombytes((network.source + offset).astype(np.int32).tobytes())
        self._labels.frombytes(network.label.tobytes())
        self._targets.frombytes((network.target + offset).astype(np.int32).tobytes())
        self._markers.frombytes(network.marker.tobytes())
        self._costs.frombytes(network.cost.astype(np.float64).tobytes())
        return offset + network.start, offset + network.final

    def phrases(self, source: int, target: int, probabilities: Mapping[Phrase, float]) -> None:
        """A tree of phrases that share their beginnings, with these probabilities on its paths."""
        mass: dict[Phrase, float] = defaultdict(float)  # of the phrases that have each prefix
        for phrase, probability in probabilities.items():
            for length in range(1, len(phrase) + 1):
                mass[phrase[:length]] += probability
        # Only a prefix that something follows needs a state. The others lead straight to `target`.
        states: dict[Phrase, int] = {(): source}
        for prefix in mass:
            if prefix[:-1] not in states:
                states[prefix[:-1]] = self.state()
        for prefix, probability in mass.items():
            before, word = prefix[:-1], prefix[-1]
            cost = -math.log(probability / mass.get(before, 1))
            self.arc(states[before], word, states.get(prefix, target), cost=cost)
        for phrase, probability in probabilities.items():
            if phrase in states:
                self.link(states[phrase], target, probability / mass.get(phrase, 1))

    def arcs(self) -> Arcs:
        return Arcs(
            source=np.array(self._sources, np.int64),
            label=np.array(self._labels, np.int64),
            target=np.array(self._targets, np.int64),
            marker=np.array(self._markers, np.int64),
            cost=np.array(self._costs, np.float64),
        )

    def finish(self, start: int, final: int) -> Network:
        draft = trimmed(Draft(self.arcs(), states=self.states, start=start, final=final))
        draft = _without_epsilon_cycles(draft)
        draft = skipping_corridors(draft)
        return as_network(draft)


def _without_epsilon_cycles(draft: Draft) -> Draft:
    """Unroll each knot of epsilons into a tree of cheapest paths for each way into it.

    A knot is a set of states whose epsilons lead to one another. Going round a cycle says nothing
    more, so every sentence keeps its best path and markers.
    """
    from scipy.sparse.csgraph import connected_components

    arcs = draft.arcs
    is_epsilon = arcs.label == EPSILON
    _, knot = connected_components(arcs[is_epsilon].adjacency(draft.states), connection="strong")
    is_in_knot = is_epsilon & (knot[arcs.source] == knot[arcs.target])
    if not is_in_knot.any():
        return draft

    knotted = _by_source(arcs[is_in_knot])
    others = arcs[~is_in_knot]
    ways_in = knotted.keys() & {draft.start, *others.target.tolist()}
    trees = Builder(states=draft.states)
    entry = np.arange(draft.states)  # where the arcs into each state will go
    for state in sorted(ways_in):
        entry[state] = _add_cheapest_paths(trees, knotted, root=state)
    redirected = replace(others, target=entry[others.target])
    return Draft(
        redirected.followed_by(trees.arcs()),
        states=trees.states,
        start=int(entry[draft.start]),
        final=draft.final,
    )


def _by_source(epsilons: Arcs) -> _Epsilons:
    by_source = defaultdict(list)
    columns = (epsilons.source, epsilons.target, epsilons.marker, epsilons.cost)
    for source, target, marker, cost in zip(*(column.tolist() for column in columns), strict=True):
        by_source[source].append((target, marker, cost))
    return by_source


def _add_cheapest_paths(builder: Builder, epsilons: _Epsilons, root: int) -> int:
    """Dijkstra's tree from `root`, made of copies of the states. Gives the copy of the root."""
    copies: dict[int, int] = {}
    waiting = [(0.0, root, _NO_PARENT, 0.0, NO_MARKER)]
    while waiting:
        total, state, parent, cost, marker = heapq.heappop(waiting)
        if state in copies:
            continue
        copy = builder.state()
        copies[state] = copy
        builder.link(copy, state)  # the state itself keeps only the arcs that leave the knot
        if parent != _NO_PARENT:
            builder.arc(parent, EPSILON, copy, cost=cost, marker=marker)
        for target, next_marker, next_cost in epsilons[state]:
            heapq.heappush(waiting, (total + next_cost, target, copy, next_cost, next_marker))
    return copies[root]
