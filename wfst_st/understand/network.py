"""The automaton that every semantic model becomes.

An arc takes a word, or is an epsilon that may carry a marker. Costs are negated log probabilities.
There is one start and one final state. Arcs are sorted by source and then label, and every epsilon
goes to a higher state, so loops always take a word.
"""

from __future__ import annotations

import heapq
import math
from array import array
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from wfst_st._core import _native
from wfst_st.arrays import Bools, Floats, Indices, Ints, Longs, row_of_item, row_starts
from wfst_st.errors import InputError
from wfst_st.formats.folder import Folder, Part
from wfst_st.understand.symbols import ANY, EPSILON, NO_MARKER

MAX_ARCS = 5_000_000
_ARRAYS = ("first_arc", "label", "target", "marker")
Phrase = tuple[int, ...]


class TooLarge(InputError):
    """Whoever is building knows which rule or slot to name."""


@dataclass(frozen=True)
class Network:
    first_arc: Ints
    label: Ints
    target: Ints
    marker: Ints
    cost: Floats
    start: int
    final: int

    @property
    def states(self) -> int:
        return len(self.first_arc) - 1

    @property
    def source(self) -> Longs:
        return row_of_item(self.first_arc)

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> Network:
        first_arc, label, target, marker, ends = (
            folder.array(f"{name}.{part}", np.int32) for part in (*_ARRAYS, "ends")
        )
        start, final = ends.tolist()
        return cls(
            first_arc, label, target, marker, folder.array(f"{name}.cost", np.float32), start, final
        )

    def parts(self, name: str) -> dict[str, Part]:
        arrays = {part: getattr(self, part) for part in (*_ARRAYS, "cost")}
        arrays["ends"] = np.array([self.start, self.final], np.int32)
        return {f"{name}.{part}": values for part, values in arrays.items()}

    def keeping(self, arcs: Bools) -> Network:
        """Without the other arcs, and what only they led to."""
        columns = self.source, self.label, self.target, self.marker, self.cost
        return _tidy(
            _Arcs(*(column[arcs] for column in columns)), self.states, self.start, self.final
        )


@dataclass(frozen=True)
class _Arcs:
    source: Any
    label: Any
    target: Any
    marker: Any
    cost: Any

    def __getitem__(self, chosen: Any) -> _Arcs:
        return _Arcs(*(column[chosen] for column in vars(self).values()))

    def graph(self, states: int) -> Any:
        from scipy.sparse import csr_array

        return csr_array((np.ones(len(self.source)), (self.source, self.target)), (states, states))


class Builder:
    """Collects arcs in any order. Epsilon cycles and dead ends are dealt with at the end."""

    def __init__(self) -> None:
        self._columns = [array("i") for _ in range(4)]
        self._costs = array("d")
        self.states = 0

    def __len__(self) -> int:
        return len(self._costs)

    def state(self) -> int:
        self.states += 1
        return self.states - 1

    def _make_room(self, arcs: int) -> None:
        if len(self._costs) + arcs > MAX_ARCS:
            raise TooLarge(f"the network would have over {MAX_ARCS:,} arcs")

    def arc(
        self, source: int, label: int, target: int, cost: float = 0, marker: int = NO_MARKER
    ) -> None:
        self._make_room(1)
        for column, value in zip(self._columns, (source, label, target, marker), strict=True):
            column.append(value)
        self._costs.append(cost)

    def link(
        self, source: int, target: int, probability: float = 1, marker: int = NO_MARKER
    ) -> None:
        """An epsilon arc, unless it is impossible."""
        if probability > 0:
            self.arc(source, EPSILON, target, -math.log(probability), marker)

    def insert(self, network: Network) -> tuple[int, int]:
        """Copy a network in. Gives its start and its final state."""
        self._make_room(len(network.label))
        first, self.states = self.states, self.states + network.states
        columns = network.source + first, network.label, network.target + first, network.marker
        for column, values in zip(self._columns, columns, strict=True):
            column.frombytes(np.asarray(values, np.int32).tobytes())
        self._costs.frombytes(network.cost.astype(np.float64).tobytes())
        return first + network.start, first + network.final

    def phrases(self, source: int, target: int, weights: Mapping[Phrase, float]) -> None:
        """A tree of phrases that share their beginnings. Its paths' probabilities are `weights`."""
        mass: dict[Phrase, float] = defaultdict(float)
        for phrase, weight in weights.items():
            for length in range(1, len(phrase) + 1):
                mass[phrase[:length]] += weight
        states: dict[Phrase, int] = {(): source}
        for prefix in mass:
            if prefix[:-1] not in states:
                states[prefix[:-1]] = self.state()
        for prefix, weight in mass.items():
            cost = -math.log(weight / mass.get(prefix[:-1], 1))
            self.arc(states[prefix[:-1]], prefix[-1], states.get(prefix, target), cost)
        for phrase, weight in weights.items():
            if phrase in states:
                self.link(states[phrase], target, weight / mass.get(phrase, 1))

    def _arcs(self) -> _Arcs:
        source, label, target, marker = (np.array(column, np.int64) for column in self._columns)
        return _Arcs(source, label, target, marker, np.array(self._costs, np.float64))

    def finish(self, start: int, final: int) -> Network:
        arcs = _trimmed(self._arcs(), self.states, start, final)
        arcs, states, start, final = _without_epsilon_cycles(arcs, self.states, start, final)
        return _tidy(_skipping_corridors(arcs, states, final), states, start, final)


def _trimmed(arcs: _Arcs, states: int, start: int, final: int) -> _Arcs:
    from scipy.sparse.csgraph import breadth_first_order

    graph, reached = arcs.graph(states), np.zeros(states, np.int8)
    for direction, end in ((graph, start), (graph.T.tocsr(), final)):
        reached[breadth_first_order(direction, end, return_predecessors=False)] += 1
    return arcs[(reached[arcs.source] == 2) & (reached[arcs.target] == 2)]


def _without_epsilon_cycles(
    arcs: _Arcs, states: int, start: int, final: int
) -> tuple[_Arcs, int, int, int]:
    """Unroll each knot of epsilons into a tree of cheapest paths for each way into it.

    Going round a cycle says nothing more, so every sentence keeps its best path and markers.
    """
    from scipy.sparse.csgraph import connected_components

    is_epsilon = arcs.label == EPSILON
    _, knot = connected_components(arcs[is_epsilon].graph(states), connection="strong")
    inside = is_epsilon & (knot[arcs.source] == knot[arcs.target])
    if not inside.any():
        return arcs, states, start, final
    onward = defaultdict(list)
    for source, _, target, marker, cost in zip(
        *(c.tolist() for c in vars(arcs[inside]).values()), strict=True
    ):
        onward[source].append((cost, target, marker))
    arcs = arcs[~inside]
    trees, entry = Builder(), np.arange(states)
    trees.states = states
    for root in sorted(onward.keys() & {start, *arcs.target.tolist()}):
        copies: dict[int, int] = {}
        waiting = [(0.0, root, -1, 0.0, NO_MARKER)]
        while waiting:
            total, state, parent, cost, marker = heapq.heappop(waiting)
            if state in copies:
                continue
            copies[state] = trees.state()
            trees.link(copies[state], state)  # the state itself keeps only the arcs that leave
            if parent >= 0:
                trees.arc(parent, EPSILON, copies[state], cost, marker)
            for cost, target, marker in onward[state]:
                heapq.heappush(waiting, (total + cost, target, copies[state], cost, marker))
        entry[root] = copies[root]
    arcs = _Arcs(arcs.source, arcs.label, entry[arcs.target], arcs.marker, arcs.cost)
    columns = zip(vars(arcs).values(), vars(trees._arcs()).values(), strict=True)
    return _Arcs(*map(np.concatenate, columns)), trees.states, int(entry[start]), final


def _skipping_corridors(arcs: _Arcs, states: int, final: int) -> _Arcs:
    """Join two arcs through a state with one way out, where either is a plain epsilon."""
    for _ in range(8):
        only = np.full(states, -1)
        alone = np.flatnonzero(np.bincount(arcs.source, minlength=states)[arcs.source] == 1)
        only[arcs.source[alone]] = alone
        only[final] = -1
        following = only[arcs.target]
        is_plain = (arcs.label == EPSILON) & (arcs.marker == NO_MARKER)
        joined = (following >= 0) & (is_plain | is_plain[following])
        joined &= arcs.label[following] != ANY  # an export would spell out each copy
        if not joined.any():
            break
        carrier = np.where(joined & is_plain, following, np.arange(len(joined)))
        arcs = _Arcs(
            arcs.source,
            arcs.label[carrier],
            np.where(joined, arcs.target[following], arcs.target),
            arcs.marker[carrier],
            arcs.cost + np.where(joined, arcs.cost[following], 0),
        )
    return arcs


def _epsilon_order(arcs: _Arcs, states: Indices) -> Indices:
    """Sort `states` as the lattice of their epsilons, with a start that leads to them all."""
    epsilons, root = arcs[arcs.label == EPSILON], int(states.max()) + 1
    source = np.concatenate([epsilons.source, np.full(len(states), root), states])
    target = np.concatenate([epsilons.target, states, np.full(len(states), -1)])
    rows = np.column_stack([source, target, np.zeros(len(source))]).astype(np.int32)
    nothing = np.zeros((len(rows), 1)), np.zeros(0, np.int32), np.zeros(len(rows) + 1, np.int64)
    order = _native.sort_arcs(root, [""], rows, *nothing)[5]
    assert order is not None
    return order[1:]


def _tidy(arcs: _Arcs, states: int, start: int, final: int) -> Network:
    arcs = _trimmed(arcs, states, start, final)
    order = _epsilon_order(arcs, np.unique(np.append(arcs.source, [start, final])))
    number = np.zeros(states, np.int32)
    number[order] = np.arange(len(order))
    arcs = arcs[np.lexsort((arcs.label, number[arcs.source]))]
    return Network(
        row_starts(np.bincount(number[arcs.source], minlength=len(order))).astype(np.int32),
        arcs.label.astype(np.int32),
        number[arcs.target],
        arcs.marker.astype(np.int32),
        arcs.cost.astype(np.float32) + np.float32(0),
        int(number[start]),
        int(number[final]),
    )
