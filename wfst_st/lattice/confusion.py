"""Lattices to confusion networks, by aligning every arc to the best path."""

import bisect
from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.lattice.lattice import EPSILON, Lattice, data_of
from wfst_st.lattice.paths import OWN_SCALES, Scales, arc_posteriors, best_paths

Slot: TypeAlias = list[tuple[str, float]]  # words with their posteriors, best first

_Arc: TypeAlias = tuple[int, int, str]  # source, target and word
# Where a slot lies: (p, 0) is that of pivot p, and (p, n) the nth that was opened after it.
_Place: TypeAlias = tuple[int, int]

_BEFORE_ALL: _Place = (-1, 0)
_LEAST_POSTERIOR = 1e-6
_PIVOT_REACH = 2  # how many pivots on either side of a word it may join
# Floors that keep a posterior which underflows from dividing by zero.
_TINY_POSTERIOR = 1e-200
_TINY_MASS = 1e-300
_TINY_LENGTH = 1e-9


def _expected_words(arcs: list[_Arc], posteriors: list[float], num_states: int) -> Doubles:
    """By state: how many words to expect on the way to it. Arcs are in topological order."""
    weighted_words = [0.0] * num_states
    mass = [_TINY_MASS] * num_states
    for (source, target, word), posterior in zip(arcs, posteriors, strict=True):
        words = weighted_words[source] / mass[source]
        if word != EPSILON:
            words += 1
        weighted_words[target] += posterior * words
        mass[target] += posterior
    return np.asarray(np.divide(weighted_words, mass))


def _positions(lattice: Lattice, arcs: list[_Arc], posteriors: Doubles) -> list[float]:
    """Where each state lies: its time, or else the expected share of the words that come before."""
    stored_times = data_of(lattice).times
    if stored_times is not None:
        times: list[float] = stored_times.tolist()
        if all(times[source] <= times[target] for source, target, _ in arcs) and any(times):
            return times
    weights = (posteriors + _TINY_POSTERIOR).tolist()
    reversed_arcs = [(target, source, word) for source, target, word in reversed(arcs)]
    before = _expected_words(arcs, weights, lattice.num_states)
    after = _expected_words(reversed_arcs, weights[::-1], lattice.num_states)
    return list((before / np.maximum(before + after, _TINY_LENGTH)).tolist())


class _Pivots:
    """The words of the best path, numbered from 0. The other words are aligned to them."""

    def __init__(self, arcs: list[_Arc], best_arcs: Sequence[int], positions: list[float]) -> None:
        self._positions = positions
        self._words: list[str] = []
        self.of_arc: dict[int, int] = {}
        middles = []
        for index in best_arcs:
            source, target, word = arcs[index]
            if word != EPSILON:
                self.of_arc[index] = len(self._words)
                self._words.append(word)
                middles.append((positions[source] + positions[target]) / 2)
        self._middles = sorted(middles)

        # By state: the first pivot that is still to come on some path from it.
        upcoming = [len(self._words)] * len(positions)
        for index in reversed(range(len(arcs))):
            source, target, _ = arcs[index]
            upcoming[source] = min(upcoming[source], self.of_arc.get(index, upcoming[target]))
        self._upcoming = upcoming

    def place_for(self, arc: _Arc, latest: _Place) -> _Place:
        """For an arc that is no pivot. `latest` is the last place used on any path to it."""
        source, target, word = arc
        latest_pivot, slots_opened = latest
        middle = (self._positions[source] + self._positions[target]) / 2
        following = bisect.bisect(self._middles, middle)
        candidates: Sequence[int] = range(
            max(following - _PIVOT_REACH, latest_pivot + 1),
            min(following + _PIVOT_REACH, self._upcoming[target]),
        )
        if not candidates:
            return latest_pivot, slots_opened + 1
        with_same_word = [pivot for pivot in candidates if self._words[pivot] == word]
        if with_same_word:
            candidates = with_same_word
        nearest = min(candidates, key=lambda pivot: abs(self._middles[pivot] - middle))
        return nearest, 0


def _finished_slot(posteriors: dict[str, float]) -> Slot:
    """The probability that the words leave over goes to no word."""
    entries = list(posteriors.items())
    rest = 1 - sum(posteriors.values())
    if rest >= _LEAST_POSTERIOR:
        entries.append((EPSILON, rest))
    return sorted(entries, key=lambda entry: -entry[1])


def confusion_network(lattice: Lattice, scales: Scales = OWN_SCALES) -> list[Slot]:
    """Slots whose posteriors each sum to one; "" is no word.

    The best path's words are the pivots. Each other word joins the nearest pivot that keeps every
    path in order, preferring one with the same word, or else opens a slot between two pivots. So
    every path of the lattice is one of the network, down to a posterior of one in a million.
    """
    if not lattice.num_arcs:
        return []
    data = data_of(lattice)
    arcs = [(source, target, data.words[label]) for source, target, label in data.arcs.tolist()]
    posteriors = arc_posteriors(lattice, scales)
    best_arcs = best_paths(lattice, 1, scales)[0].arcs
    pivots = _Pivots(arcs, best_arcs, _positions(lattice, arcs, posteriors))

    latest = [_BEFORE_ALL] * lattice.num_states  # the last place used on any path to each state
    slots: dict[_Place, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for index, (arc, posterior) in enumerate(zip(arcs, posteriors.tolist(), strict=True)):
        source, target, word = arc
        if index in pivots.of_arc:
            place = (pivots.of_arc[index], 0)
            slots[place][word] += posterior
        elif word != EPSILON and posterior >= _LEAST_POSTERIOR:
            place = pivots.place_for(arc, latest[source])
            slots[place][word] += posterior
        else:
            place = latest[source]
        latest[target] = max(latest[target], place)
    return [_finished_slot(slots[place]) for place in sorted(slots)]
