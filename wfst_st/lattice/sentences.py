"""The posterior of a sentence: the probability of all of a lattice's paths that spell it."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from wfst_st._core import _native
from wfst_st.lattice.fillers import is_silence
from wfst_st.lattice.lattice import EPSILON, Lattice, core_arrays, data_of, with_data
from wfst_st.lattice.paths import Distances, Scales, best_paths, word_ids

_MERGING_DIGITS = 1  # of costs that count as the same


@dataclass(slots=True)
class _Prefix:
    mass: dict[int, float]  # by state: the probability of getting there with just these words
    longer: dict[str, _Prefix] = field(default_factory=dict)


class SentencePosteriors:
    """`scales` has one for each cost. Sentences that begin alike share their work."""

    def __init__(self, lattice: Lattice, scales: Sequence[float]) -> None:
        data = self._data = data_of(lattice)
        self._arrays = core_arrays(lattice, scales, word_ids(lattice, {}))
        summed = Distances(*_native.distances(self._arrays, True))
        # Each state's ways on add up to 1, so that no total is needed and nothing overflows.
        with np.errstate(invalid="ignore"):
            of_arc = summed.backward[data.sources] - summed.arc - summed.backward[data.targets]
            of_ending = summed.backward - summed.final
        self._ending: list[float] = np.nan_to_num(np.exp(of_ending)).tolist()
        self._steps: dict[tuple[int, str], list[tuple[int, float]]] = defaultdict(list)
        probabilities = np.nan_to_num(np.exp(of_arc)).tolist()
        for (source, target, label), step in zip(data.arcs.tolist(), probabilities, strict=True):
            self._steps[source, data.words[label]].append((target, step))
        self._start = _Prefix(self._through_epsilons({0: 1.0}))

    def of(self, words: Sequence[str]) -> float:
        prefix = self._start
        for word in words:
            if word not in prefix.longer:
                prefix.longer[word] = _Prefix(self._after(prefix.mass, word))
            prefix = prefix.longer[word]
        return min(sum(mass * self._ending[state] for state, mass in prefix.mass.items()), 1.0)

    def likeliest(self, count: int) -> dict[tuple[str, ...], float]:
        """The posteriors of the `count` sentences that have the best paths."""
        data = self._data
        posteriors = {}
        for arcs in _native.cheapest_paths(self._arrays, count):
            spelt = [data.words[label] for label in data.labels[arcs].tolist()]
            words = tuple(word for word in spelt if word != EPSILON)
            posteriors[words] = self.of(words)
        return posteriors

    def _after(self, before: dict[int, float], word: str) -> dict[int, float]:
        after: dict[int, float] = {}
        for state, mass in before.items():
            for target, step in self._steps.get((state, word), ()):
                after[target] = after.get(target, 0) + mass * step
        return self._through_epsilons(after)

    def _through_epsilons(self, mass: dict[int, float]) -> dict[int, float]:
        """Arcs go to higher states, so a state has all its mass when its turn comes."""
        waiting = sorted(mass)
        while waiting:
            state = heapq.heappop(waiting)
            for target, step in self._steps.get((state, EPSILON), ()):
                if target not in mass:
                    heapq.heappush(waiting, target)
                mass[target] = mass.get(target, 0) + mass[state] * step
        return mass


def likeliest_sentences(
    lattice: Lattice, count: int, scales: Scales
) -> dict[tuple[str, ...], float]:
    """Without silence, best first, each with how much more it costs than the best."""
    words = [EPSILON if is_silence(word) else word for word in data_of(lattice).words]
    paths = best_paths(with_data(lattice, words=words), count, scales)
    return {path.words: path.cost - paths[0].cost for path in paths}


def merged(costs: Mapping[tuple[str, ...], float]) -> Lattice:
    """The smallest deterministic lattice of these sentences. Costs come as early as they can."""
    states: dict[frozenset[tuple[tuple[str, ...], float]], int] = {}  # by what may follow
    arcs, finals = [], {}

    def state_for(endings: Mapping[tuple[str, ...], float]) -> int:
        key = frozenset((words, round(cost, _MERGING_DIGITS)) for words, cost in endings.items())
        if key in states:
            return states[key]
        state = states[key] = len(states)
        if () in endings:
            finals[state] = (endings[()], 0.0)
        for word in dict.fromkeys(words[0] for words in endings if words):
            rest = {words[1:]: cost for words, cost in endings.items() if words[:1] == (word,)}
            least = min(rest.values())
            target = state_for({words: cost - least for words, cost in rest.items()})
            arcs.append((state, target, word, (least, 0.0)))
        return state

    start = state_for(costs)
    return Lattice.from_arcs(arcs, finals, start=start)
