"""A path through a lattice as words and features."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st._core import _native
from wfst_st.lattice.lattice import Lattice, data_of


@dataclass(slots=True)
class ScoredPath:
    """A path with its features, before its markers are read."""

    words: list[str]
    markers: list[tuple[int, int]]  # each marker's number, and how many words come before it
    features: dict[str, float]  # unweighted; costs are negated, so that they are scores
    score: float = 0  # the features times their weights, once the engine has set it
    clarity: float = 0  # of its intent, if there is a classifier


def scored_path(
    lattice: Lattice, arcs: list[int], *, markers: list[tuple[int, int]], network_score: float
) -> ScoredPath:
    """The path along these arcs of the lattice."""
    data = data_of(lattice)
    if len(arcs) == lattice.num_arcs:  # spares most sentences two copies
        rows = data.arcs.tolist()
        costs = data.costs.tolist()
    else:
        rows = data.arcs[arcs].tolist()
        costs = data.costs[arcs].tolist()
    last_state = rows[-1][1] if rows else 0
    costs.append(data.finals[last_state].tolist())
    words = [data.words[label] for _, _, label in rows if data.words[label]]
    costs_by_name = zip(lattice.cost_names, zip(*costs, strict=True), strict=True)
    features = {name: 0.0 - sum(column) for name, column in costs_by_name}  # never -0.0
    features["grammar"] = network_score
    return ScoredPath(words, markers, features)


def is_one_path(lattice: Lattice) -> bool:
    """A chain of arcs with one final state, as a sentence is."""
    if lattice.num_arcs + 1 != lattice.num_states:
        return False
    final_costs: list[float] = data_of(lattice).finals[:, 0].tolist()
    return final_costs.count(math.inf) == lattice.num_states - 1


def only_path(lattice: Lattice) -> ScoredPath:
    """Of a lattice that `is_one_path`."""
    return scored_path(lattice, list(range(lattice.num_arcs)), markers=[], network_score=0.0)


def heard_path(lattice: Lattice, cost_weights: Sequence[float]) -> ScoredPath:
    """The recogniser's own best path."""
    data = data_of(lattice)
    arrays = (data.arcs, data.costs, data.finals, cost_weights, range(len(data.words)))
    paths = _native.cheapest_paths(arrays, 1)
    if not paths:
        return ScoredPath(words=[], markers=[], features={})
    return scored_path(lattice, paths[0], markers=[], network_score=0)
