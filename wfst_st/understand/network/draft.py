"""A network whose arcs are still in any order, and the steps that make a `Network` of it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wfst_st._core import _native
from wfst_st.base.arrays import Bools, Indices, row_starts
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.symbols import ANY, EPSILON, NO_MARKER

_CORRIDOR_PASSES = 8
_NO_ARC = -1
_Numbers: TypeAlias = NDArray[np.signedinteger[Any]]


@dataclass(frozen=True)
class Arcs:
    """Columns as in a `Network`, but in any order."""

    source: _Numbers
    label: _Numbers
    target: _Numbers
    marker: _Numbers
    cost: NDArray[np.floating[Any]]

    def __getitem__(self, chosen: Bools | Indices) -> Arcs:
        return Arcs(
            source=self.source[chosen],
            label=self.label[chosen],
            target=self.target[chosen],
            marker=self.marker[chosen],
            cost=self.cost[chosen],
        )

    def followed_by(self, others: Arcs) -> Arcs:
        return Arcs(
            source=np.concatenate([self.source, others.source]),
            label=np.concatenate([self.label, others.label]),
            target=np.concatenate([self.target, others.target]),
            marker=np.concatenate([self.marker, others.marker]),
            cost=np.concatenate([self.cost, others.cost]),
        )

    def adjacency(self, states: int) -> Any:
        """As a sparse matrix, for SciPy's graph algorithms."""
        from scipy.sparse import csr_array

        ones = np.ones(len(self.source))
        return csr_array((ones, (self.source, self.target)), shape=(states, states))


@dataclass(frozen=True)
class Draft:
    arcs: Arcs
    states: int  # how many there are, counting those that have no arcs
    start: int
    final: int


def trimmed(draft: Draft) -> Draft:
    """Without the arcs that lie on no path from the start to the final state."""
    arcs = draft.arcs
    forward = arcs.adjacency(draft.states)
    is_live = _reachable(forward, draft.start) & _reachable(forward.T.tocsr(), draft.final)
    return replace(draft, arcs=arcs[is_live[arcs.source] & is_live[arcs.target]])


def _reachable(adjacency: Any, root: int) -> Bools:
    from scipy.sparse.csgraph import breadth_first_order

    is_reached = np.zeros(adjacency.shape[0], bool)
    is_reached[breadth_first_order(adjacency, root, return_predecessors=False)] = True
    return is_reached


def skipping_corridors(draft: Draft) -> Draft:
    """Join two arcs through a state with one way out, where either is a plain epsilon."""
    arcs = draft.arcs
    for _ in range(_CORRIDOR_PASSES):
        arcs_out = np.bincount(arcs.source, minlength=draft.states)
        lone_arcs = np.flatnonzero(arcs_out[arcs.source] == 1)
        only_arc_out = np.full(draft.states, _NO_ARC)
        only_arc_out[arcs.source[lone_arcs]] = lone_arcs
        only_arc_out[draft.final] = _NO_ARC  # a path may also end there
        following = only_arc_out[arcs.target]

        is_plain = (arcs.label == EPSILON) & (arcs.marker == NO_MARKER)
        is_joined = (following != _NO_ARC) & (is_plain | is_plain[following])
        is_joined &= arcs.label[following] != ANY  # an export would spell out each copy
        if not is_joined.any():
            break
        # Of the two arcs, the one whose label and marker are kept.
        carrier = np.where(is_joined & is_plain, following, np.arange(len(is_joined)))
        arcs = Arcs(
            source=arcs.source,
            label=arcs.label[carrier],
            target=np.where(is_joined, arcs.target[following], arcs.target),
            marker=arcs.marker[carrier],
            cost=arcs.cost + np.where(is_joined, arcs.cost[following], 0),
        )
    return replace(draft, arcs=arcs)


def _epsilon_order(arcs: Arcs, states: _Numbers) -> Indices:
    """`states` in an order in which every epsilon goes forward.

    The core sorts them as the lattice of their epsilons, with a new start that leads to them all.
    """
    epsilons = arcs[arcs.label == EPSILON]
    root = int(states.max()) + 1
    ends = np.full(len(states), -1)  # as a target, this makes the source final
    source = np.concatenate([epsilons.source, np.full(len(states), root), states])
    target = np.concatenate([epsilons.target, states, ends])
    rows = np.column_stack([source, target, np.zeros(len(source))]).astype(np.int32)
    no_costs = np.zeros((len(rows), 1))
    no_frames = np.zeros(0, np.int32)
    frame_starts = np.zeros(len(rows) + 1, np.int64)
    *_, old_numbers, _ = _native.sort_arcs(root, [""], rows, no_costs, no_frames, frame_starts)
    assert old_numbers is not None
    return old_numbers[1:]  # the root comes first


def as_network(draft: Draft) -> Network:
    """Trim it, and sort its states and arcs. It must have no cycle of epsilons."""
    arcs = trimmed(draft).arcs
    live_states = np.unique(np.append(arcs.source, [draft.start, draft.final]))
    order = _epsilon_order(arcs, live_states)
    new_number = np.zeros(draft.states, np.int32)
    new_number[order] = np.arange(len(order))
    arcs = arcs[np.lexsort((arcs.label, new_number[arcs.source]))]
    arcs_out = np.bincount(new_number[arcs.source], minlength=len(order))
    return Network(
        first_arc=row_starts(arcs_out).astype(np.int32),
        label=arcs.label.astype(np.int32),
        target=new_number[arcs.target],
        marker=arcs.marker.astype(np.int32),
        cost=arcs.cost.astype(np.float32) + np.float32(0),  # which turns -0.0 into 0.0
        start=int(new_number[draft.start]),
        final=int(new_number[draft.final]),
    )


def keeping_arcs(network: Network, is_kept: Bools) -> Network:
    """Without the other arcs, and what only they led to."""
    arcs = Arcs(
        source=network.source,
        label=network.label,
        target=network.target,
        marker=network.marker,
        cost=network.cost,
    )
    return as_network(
        Draft(arcs[is_kept], states=network.states, start=network.start, final=network.final)
    )
