"""Lattices to confusion networks, by aligning every arc to the best path."""

import bisect
from collections import defaultdict
from typing import TypeAlias

import numpy as np

from wfst_st.arrays import Doubles
from wfst_st.lattice.lattice import EPSILON, Lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales, arc_posteriors, best_paths

Slot: TypeAlias = list[tuple[str, float]]  # words with their posteriors, best first

_LEAST_POSTERIOR = 1e-6


def _positions(lattice: Lattice, posteriors: Doubles) -> list[float]:
    """Where each state lies: its time, or else the expected share of the words that come before."""
    arcs = lattice._arcs.tolist()
    if lattice._times is not None:
        times: list[float] = lattice._times.tolist()
        if all(times[source] <= times[target] for source, target, _ in arcs) and any(times):
            return times
    depth = []
    for near, far, order in ((0, 1, 1), (1, 0, -1)):
        words, mass = [0.0] * lattice.num_states, [1e-300] * lattice.num_states
        for arc, posterior in zip(
            arcs[::order], (posteriors + 1e-200).tolist()[::order], strict=True
        ):
            spoken = lattice._words[arc[2]] != EPSILON
            words[arc[far]] += posterior * (words[arc[near]] / mass[arc[near]] + spoken)
            mass[arc[far]] += posterior
        depth.append(np.array(words) / np.array(mass))
    return list((depth[0] / np.maximum(depth[0] + depth[1], 1e-9)).tolist())


def confusion_network(lattice: Lattice, scales: Scales = OWN_SCALES) -> list[Slot]:
    """Slots whose posteriors each sum to one; "" is no word.

    The best path's words are the pivots. Each other word joins the nearest pivot that keeps every
    path in order, preferring one with the same word, or else opens a slot between two pivots. So
    every path of the lattice is one of the network, down to a posterior of one in a million.
    """
    if not lattice.num_arcs:
        return []
    posteriors = arc_posteriors(lattice, scales)
    arcs = [(source, target, lattice._words[n]) for source, target, n in lattice._arcs.tolist()]
    at = _positions(lattice, posteriors)
    pivots = [arc for arc in best_paths(lattice, 1, scales)[0].arcs if arcs[arc][2]]
    rank = {arc: index for index, arc in enumerate(pivots)}
    middles = sorted((at[arcs[arc][0]] + at[arcs[arc][1]]) / 2 for arc in pivots)

    # The first pivot that is still to come on some path from each state.
    upcoming = [len(pivots)] * lattice.num_states
    for arc, (source, target, _) in reversed(list(enumerate(arcs))):
        upcoming[source] = min(upcoming[source], rank.get(arc, upcoming[target]))

    # A slot is (p, 0) for pivot p, and (p, n) for the nth opened after it.
    latest = [(-1, 0)] * lattice.num_states
    slots: dict[tuple[int, int], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for arc, (source, target, word) in enumerate(arcs):
        slot = latest[source]
        if arc in rank or (word and posteriors[arc] >= _LEAST_POSTERIOR):
            middle = (at[source] + at[target]) / 2
            after = bisect.bisect(middles, middle)
            near = range(max(after - 2, slot[0] + 1), min(after + 2, upcoming[target]))
            same = [p for p in near if arcs[pivots[p]][2] == word]
            if arc in rank:
                slot = rank[arc], 0
            elif near:
                slot = min(same or near, key=lambda p: abs(middles[p] - middle)), 0
            else:
                slot = slot[0], slot[1] + 1
            slots[slot][word] += float(posteriors[arc])
        latest[target] = max(latest[target], slot)

    network = []
    for _, words in sorted(slots.items()):
        if (rest := 1 - sum(words.values())) >= _LEAST_POSTERIOR:
            words[EPSILON] = rest
        network.append(sorted(words.items(), key=lambda entry: -entry[1]))
    return network
