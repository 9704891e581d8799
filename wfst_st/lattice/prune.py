"""Pruning by beam, or to a density."""

import numpy as np

from wfst_st.arrays import Bools
from wfst_st.errors import InputError
from wfst_st.lattice.fillers import is_silence
from wfst_st.lattice.lattice import Lattice, keep_only
from wfst_st.lattice.paths import OWN_SCALES, Scales, best_paths, distances


def spoken_arcs(lattice: Lattice) -> Bools:
    spoken = np.array([bool(word) and not is_silence(word) for word in lattice._words], bool)
    return spoken[lattice._arcs[:, 2]]


def density_counts(lattice: Lattice, scales: Scales = OWN_SCALES) -> tuple[int, int]:
    """Arcs with a spoken word, in all and on the best path. Their ratio is the density."""
    spoken = spoken_arcs(lattice)
    best = [arc for path in best_paths(lattice, 1, scales) for arc in path.arcs]
    return int(spoken.sum()), int(spoken[best].sum())


def check_limits(beam: float | None, density: float | None) -> None:
    if beam is None and density is None:
        raise InputError("give a beam, a density or both to prune by")
    if (beam is not None and not beam >= 0) or (density is not None and not density >= 1):
        raise InputError("the beam must be 0 or more, and the density 1 or more")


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
    best = list(best_paths(lattice, 1, scales)[0].arcs)
    scaled = distances(lattice, scales)
    excess = scaled.through_arcs(lattice) - scaled.backward[0]
    final_excess = scaled.forward + scaled.final - scaled.backward[0]
    rounding = 1e-9 * (1 + abs(scaled.backward[0]))
    excess[best] = final_excess[lattice._arcs[best[-1], 1] if best else 0] = -np.inf
    limit = np.inf if beam is None else beam + rounding
    if density is not None:
        spoken = spoken_arcs(lattice)
        allowed = density * max(int(spoken[best].sum()), 1)
        if allowed < spoken.sum():
            limit = min(limit, np.sort(excess[spoken])[int(allowed)] - rounding)
    ends = np.flatnonzero((final_excess <= limit) & (scaled.final < np.inf))
    return keep_only(lattice, np.flatnonzero(excess <= limit), ends)
