"""Pruning by beam, or to a density."""

from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Bools, Indices, take_rows
from wfst_st.base.errors import InputError
from wfst_st.lattice.fillers import is_silence
from wfst_st.lattice.lattice import (
    FINAL,
    Lattice,
    data_of,
    from_sorted,
    original_states,
    with_data,
)
from wfst_st.lattice.paths import OWN_SCALES, Scales, best_paths, distances

_RELATIVE_ROUNDING = 1e-9  # how far sums of the same costs may differ with their order


class DensityCounts(NamedTuple):
    """Arcs with a word that is not silence. The ratio of the two counts is the density."""

    in_lattice: int
    on_best_path: int


def _is_word_arc(lattice: Lattice) -> Bools:
    """By arc: whether it has a word that is not silence."""
    data = data_of(lattice)
    is_word = np.array([bool(word) and not is_silence(word) for word in data.words], bool)
    return is_word[data.labels]


def density_counts(lattice: Lattice, scales: Scales = OWN_SCALES) -> DensityCounts:
    is_word = _is_word_arc(lattice)
    best_arcs = [arc for path in best_paths(lattice, 1, scales) for arc in path.arcs]
    return DensityCounts(int(is_word.sum()), int(is_word[best_arcs].sum()))


def check_limits(beam: float | None, density: float | None) -> None:
    """Refuse what `prune_lattice` would, so that a batch can fail before it starts."""
    if beam is None and density is None:
        raise InputError("give a beam, a density or both to prune by")
    # Written with `not`, so that NaN fails too.
    is_bad_beam = beam is not None and not beam >= 0
    is_bad_density = density is not None and not density >= 1
    if is_bad_beam or is_bad_density:
        raise InputError("the beam must be 0 or more, and the density 1 or more")


def _keep_only(lattice: Lattice, arcs: Indices, final_states: Indices) -> Lattice:
    """The part of `lattice` with these arcs and final weights, less any dead ends."""
    data = data_of(lattice)
    final_arcs = np.zeros((len(final_states), 3), np.int32)
    final_arcs[:, 0] = final_states
    final_arcs[:, 1] = FINAL
    frame_rows = np.concatenate([arcs, final_states + lattice.num_arcs]).astype(np.int64)
    if data.frames is None:
        frames = np.zeros(0, np.int32)
        frame_starts = np.zeros(len(frame_rows) + 1, np.int64)
    else:
        frames, frame_starts = take_rows(*data.frames, frame_rows)
    arrays = _native.sort_arcs(
        0,
        data.words,
        np.concatenate([data.arcs[arcs], final_arcs]),
        np.concatenate([data.costs[arcs], data.finals[final_states]]),
        frames,
        frame_starts,
    )
    kept = from_sorted(arrays, names=lattice.cost_names)
    return with_data(
        kept,
        scales=data.scales,
        original_states=None,
        times=None if data.times is None else data.times[original_states(kept)],
        numbered=data.numbered,
    )


def prune_lattice(
    lattice: Lattice,
    *,
    beam: float | None = None,
    density: float | None = None,
    scales: Scales = OWN_SCALES,
) -> Lattice:
    """Keep the arcs on paths within `beam` of the best, narrowing it if need be to `density`.

    The best path always stays. Stored costs are not scaled.
    """
    check_limits(beam, density)
    if not lattice.num_states:
        return lattice
    best_arcs = list(best_paths(lattice, 1, scales)[0].arcs)
    best_end = data_of(lattice).targets[best_arcs[-1]] if best_arcs else 0
    scaled = distances(lattice, scales)
    best_cost = scaled.backward[0]

    # How much worse than the best path is the best one through each arc, or ending in each state.
    arc_excess = scaled.through_arcs(lattice) - best_cost
    final_excess = scaled.forward + scaled.final - best_cost
    arc_excess[best_arcs] = -np.inf
    final_excess[best_end] = -np.inf

    rounding = _RELATIVE_ROUNDING * (1 + abs(best_cost))
    limit = np.inf if beam is None else beam + rounding
    if density is not None:
        is_word = _is_word_arc(lattice)
        allowed_arcs = density * max(int(is_word[best_arcs].sum()), 1)
        if allowed_arcs < is_word.sum():
            first_too_many = np.sort(arc_excess[is_word])[int(allowed_arcs)]
            limit = min(limit, first_too_many - rounding)
    arcs = np.flatnonzero(arc_excess <= limit)
    final_states = np.flatnonzero((final_excess <= limit) & (scaled.final < np.inf))
    return _keep_only(lattice, arcs, final_states)
