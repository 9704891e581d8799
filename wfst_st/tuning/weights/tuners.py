"""The tuners, behind one interface: from merged N-best lists to better weights."""

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from wfst_st.base.arrays import Bools, Doubles
from wfst_st.batch.ordered import map_in_order
from wfst_st.evaluate.metrics import Metric
from wfst_st.tuning.weights.direct import powell, simplex
from wfst_st.tuning.weights.mert import mert
from wfst_st.tuning.weights.pool import Pool


class Climb(Protocol):
    """Gives better weights than `start`. `units` is how far each may move in one step."""

    def __call__(
        self,
        pool: Pool,
        metric: Metric[Any],
        start: Doubles,
        *,
        units: Doubles,
        random: np.random.Generator,
    ) -> Doubles: ...


METHODS: dict[str, Climb] = {"mert": mert, "powell": powell, "simplex": simplex}

_CLIMBS = 4  # for each proposal
_REACH = 0.3  # of one step, as a share of how far the present weights spread a list
_LEAST_SPREAD = 1e-6  # a feature that varies less counts as constant
_LONGEST_STEP = 2  # as a multiple of the largest weight
_STRETCHES = (1, 4, 16, 64)  # of the steps, tried in turn
_GAIN_KEPT = 0.25  # the share of the best climb's gain that the mean must exceed


@dataclass(frozen=True)
class Tuner:
    method: str  # a key of METHODS
    metric: Metric[Any]
    is_free: Bools  # for each weight, whether it may move
    seed: int
    jobs: int

    def propose(self, pool: Pool, weights: Doubles, iteration: int) -> Doubles:
        """The mean of several seeded climbs, since each fits the lists' noise in its own way.

        If nothing is gained, the weights come back as they are.
        """
        units = self._units(pool, weights)
        if not units.any():
            return weights
        present = pool.quality(self.metric, weights)
        # A small tuning set has wide plateaus, so look further wherever nothing is gained nearby.
        for stretch in _STRETCHES:
            climbs = self._climbs(pool, weights, units=stretch * units, iteration=iteration)
            gains = [pool.quality(self.metric, climbed) - present for climbed in climbs]
            if max(gains) > 0:
                mean: Doubles = np.mean(climbs, axis=0)
                gain_of_mean = pool.quality(self.metric, mean) - present
                if gain_of_mean > _GAIN_KEPT * max(gains):
                    return mean
                return climbs[int(np.argmax(gains))]
        return weights

    def _units(self, pool: Pool, weights: Doubles) -> Doubles:
        """How far each weight may move in one step; 0 for one that is to stay.

        Steps are bounded, since lists say little about weights far from those that made them.
        """
        spread = pool.spread()
        score_spread = float(np.sqrt(np.square(weights * spread).sum())) or 1.0
        is_movable = self.is_free & (spread > _LEAST_SPREAD)
        units = np.zeros(len(spread))
        units[is_movable] = _REACH * score_spread / spread[is_movable]
        # A feature that seldom varies would otherwise get a huge weight on little evidence.
        largest_weight = np.abs(weights).max() or 1.0
        return np.asarray(np.minimum(units, _LONGEST_STEP * largest_weight))

    def _climbs(
        self, pool: Pool, start: Doubles, *, units: Doubles, iteration: int
    ) -> list[Doubles]:
        method = METHODS[self.method]

        def climb(number: int) -> Doubles:
            random = np.random.default_rng([self.seed, iteration, number])
            return method(pool, self.metric, start, units=units, random=random)

        return list(map_in_order(climb, range(_CLIMBS), self.jobs))
