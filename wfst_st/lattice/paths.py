"""Best paths, oracle paths and posteriors."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError
from wfst_st.lattice.lattice import EPSILON, EPSILON_ID, Lattice, core_arrays, data_of

_TIE_BREAKING = 1 + 1e-10  # times the graph cost's scale: too little to change anything but ties


@dataclass(frozen=True)
class Scales:
    """Path cost is `lm * graph + acoustic * acoustic`. None means the file's own scale, or 1."""

    lm: float | None = None
    acoustic: float | None = None

    def __post_init__(self) -> None:
        if not all(scale is None or math.isfinite(scale) for scale in (self.lm, self.acoustic)):
            raise InputError("the language-model and acoustic scales must be finite numbers")

    def of(self, lattice: Lattice) -> tuple[float, ...]:
        """The scale of each of the lattice's costs. Further costs follow the graph cost."""
        lm, acoustic, *further = data_of(lattice).scales
        if self.lm is not None:
            further = [scale * self.lm for scale in further]
            lm = self.lm
        if self.acoustic is not None:
            acoustic = self.acoustic
        return (lm, acoustic, *further)


OWN_SCALES = Scales()


@dataclass(frozen=True)
class LatticePath:
    """`cost` is scaled; `costs` are as stored. `arcs` index the lattice's `arcs()`."""

    words: tuple[str, ...]
    cost: float
    costs: dict[str, float]
    arcs: tuple[int, ...]


class Distances(NamedTuple):
    """Scaled costs."""

    arc: Doubles  # by arc
    final: Doubles  # by state: its final weight, infinite where it has none
    forward: Doubles  # by state: from the start up to it
    backward: Doubles  # by state: from it to the end

    def through_arcs(self, lattice: Lattice) -> Doubles:
        """By arc: from the start to the end by way of it."""
        data = data_of(lattice)
        return self.forward[data.sources] + self.arc + self.backward[data.targets]


@contextmanager
def within_limits() -> Iterator[None]:
    """Report the core's overflows as errors in the input."""
    try:
        yield
    except OverflowError as error:
        raise InputError(f"{error}; check the scales, or prune the lattice first") from None


def word_ids(lattice: Lattice, vocabulary: dict[str, int]) -> list[int]:
    """By label. Labels of the same word get the same id, and new words join `vocabulary`."""
    return [
        vocabulary.setdefault(word, len(vocabulary)) if word else EPSILON_ID
        for word in data_of(lattice).words
    ]


def _path_along(lattice: Lattice, arcs: list[int], scales: Scales) -> LatticePath:
    data = data_of(lattice)
    rows = data.arcs[arcs].tolist()
    end = rows[-1][1] if rows else 0  # the last arc's target, or else the start
    costs = (data.costs[arcs].sum(axis=0) + data.finals[end]).tolist()
    words = (data.words[label] for _, _, label in rows)
    return LatticePath(
        words=tuple(word for word in words if word != EPSILON),
        cost=sum(scale * cost for scale, cost in zip(scales.of(lattice), costs, strict=True)),
        costs=dict(zip(lattice.cost_names, costs, strict=True)),
        arcs=tuple(arcs),
    )


def distances(lattice: Lattice, scales: Scales = OWN_SCALES, *, summed: bool = False) -> Distances:
    """By the best path or, with `summed`, by the probability of all paths together."""
    arrays = core_arrays(lattice, scales.of(lattice), word_ids(lattice, {}))
    with within_limits():
        return Distances(*_native.distances(arrays, summed))


def best_paths(lattice: Lattice, count: int = 1, scales: Scales = OWN_SCALES) -> list[LatticePath]:
    """The cheapest paths with distinct words, best first.

    As in Kaldi, of two paths that cost the same the one with the smaller graph cost comes first.
    Beyond that, the order of the arcs decides.
    """
    if count < 1:
        raise InputError(f"cannot find {count} paths; ask for 1 or more")
    lm_scale, *other_scales = scales.of(lattice)
    tie_breaking_scales = (lm_scale * _TIE_BREAKING, *other_scales)
    arrays = core_arrays(lattice, tie_breaking_scales, word_ids(lattice, {}))
    with within_limits():
        paths = _native.cheapest_paths(arrays, count)
    return [_path_along(lattice, arcs, scales) for arcs in paths]


def oracle_path(
    lattice: Lattice, reference: Sequence[str], scales: Scales = OWN_SCALES
) -> tuple[LatticePath, int]:
    """The cheapest of the paths closest to `reference`, and its number of word errors."""
    if isinstance(reference, str):
        reference = reference.split()
    if not lattice.num_states:
        no_costs = dict.fromkeys(lattice.cost_names, 0.0)
        return LatticePath(words=(), cost=0.0, costs=no_costs, arcs=()), len(reference)
    vocabulary: dict[str, int] = {}
    reference_ids = [vocabulary.setdefault(word, len(vocabulary)) for word in reference]
    arrays = core_arrays(lattice, scales.of(lattice), word_ids(lattice, vocabulary))
    with within_limits():
        arcs, errors = _native.closest_path(arrays, reference_ids)
    return _path_along(lattice, arcs, scales), errors


def arc_posteriors(lattice: Lattice, scales: Scales = OWN_SCALES) -> Doubles:
    """For each of the lattice's `arcs()`, the probability that the path goes through it."""
    if not lattice.num_states:
        return np.zeros(0)
    summed = distances(lattice, scales, summed=True)
    log_posteriors = summed.backward[0] - summed.through_arcs(lattice)
    return np.asarray(np.exp(np.minimum(log_posteriors, 0)))  # rounding must not give more than 1


def count_paths(lattice: Lattice) -> int:
    """Paths with the same words count separately."""
    if not lattice.num_states:
        return 0
    paths_to = [0] * lattice.num_states
    paths_to[0] = 1
    for source, target, _ in data_of(lattice).arcs.tolist():
        paths_to[target] += paths_to[source]
    return sum(paths_to[state] for state in lattice.finals())
