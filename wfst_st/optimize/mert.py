"""Minimum error rate training (Och 2003): exact line searches over merged N-best lists."""

import functools
from typing import Any

import numpy as np

from wfst_st._core import _native
from wfst_st.arrays import Doubles, Floats
from wfst_st.batch.ordered import map_in_order
from wfst_st.evaluate.metrics import Metric
from wfst_st.optimize.pool import Pool

_STARTS = 4
_REACH = 0.3  # of one step, as a share of how far the present weights spread a list
_MAX_SWEEPS = 4
_LEAST_GAIN = 0.01  # in points of the metric; below it a start has converged


def line_search(
    pool: Pool, metric: Metric[Any], scores: Floats, slopes: Floats, reach: float
) -> tuple[float, float]:
    """The best step within `reach` along `scores + step * slopes`, and the quality there.

    Quality is the metric, negated if lower is better. Of equally good steps, the shortest wins.
    """
    leftmost, steps, losers, winners = _native.upper_envelope(scores, slopes, pool.starts)
    passed = steps <= -reach
    change = pool.statistics[winners] - pool.statistics[losers]
    base = pool.statistics[leftmost].sum(axis=0) + change[passed].sum(axis=0)
    inside = np.flatnonzero(~passed & (steps < reach))
    inside = inside[np.argsort(steps[inside], kind="stable")]
    totals = np.cumsum(np.vstack([base, change[inside]]), axis=0)
    quality = metric.value(totals) * (1 if metric.higher_is_better else -1)
    edges = np.concatenate([[-reach], steps[inside], [reach]])
    # Rounding decides what happens in a sliver, so the decoder would not repeat it.
    quality[np.diff(edges) < 1e-5 * reach] = -np.inf
    middles = np.where((edges[:-1] < 0) & (edges[1:] > 0), 0, (edges[:-1] + edges[1:]) / 2)
    best = np.flatnonzero(quality == quality.max())
    chosen = best[np.abs(middles[best]).argmin()]
    return float(middles[chosen]), float(quality[chosen])


def _quality(pool: Pool, metric: Metric[Any], weights: Doubles) -> float:
    return line_search(pool, metric, pool.scores(weights), np.zeros(len(pool), np.float32), 1.0)[1]


def _climb(
    pool: Pool, metric: Metric[Any], start: Doubles, units: Doubles, random: np.random.Generator
) -> Doubles:
    """Search along each feature, and along as many random mixtures, until nothing is gained."""
    weights, scores = start.copy(), pool.scores(start)
    free = np.flatnonzero(units)
    quality = -np.inf
    for _ in range(_MAX_SWEEPS):
        before = quality
        mixtures = random.normal(size=(len(free), len(units))) / np.sqrt(len(free))
        directions = np.vstack([np.eye(len(units))[free], mixtures]) * units
        for direction in random.permutation(directions):
            slopes = pool.scores(direction)
            step, quality = line_search(pool, metric, scores, slopes, 1.0)
            weights += step * direction
            scores += np.float32(step) * slopes
        if quality < before + _LEAST_GAIN:
            break
    return weights


def mert(pool: Pool, metric: Metric[Any], weights: Doubles, seed: list[int], jobs: int) -> Doubles:
    """Better weights near `weights`: the mean of several seeded climbs.

    N-best lists say little about weights far from those that made them, so steps are bounded.
    Each climb fits the noise of the lists in its own way, which the mean evens out.
    """
    spread = pool.spread()
    if not (spread > 1e-6).any():
        return weights
    pull = float(np.sqrt(np.square(weights * spread).sum())) or 1.0
    units = np.divide(_REACH * pull, spread, out=np.zeros(len(spread)), where=spread > 1e-6)
    # A feature that seldom varies would otherwise get a huge weight on little evidence.
    units = np.minimum(units, 2 * (np.abs(weights).max() or 1.0))

    now = _quality(pool, metric, weights)
    # A small tuning set has wide plateaus, so look further wherever nothing is gained nearby.
    for stretch in (1, 4, 16, 64):
        randoms = (np.random.default_rng([*seed, start]) for start in range(_STARTS))
        climb = functools.partial(_climb, pool, metric, weights, stretch * units)
        climbs = list(map_in_order(climb, randoms, jobs))
        gains = [_quality(pool, metric, found) - now for found in climbs]
        if max(gains) > 0:
            mean: Doubles = np.mean(climbs, axis=0)
            keeps_gain = _quality(pool, metric, mean) - now > max(gains) / 4
            return mean if keeps_gain else climbs[int(np.argmax(gains))]
    return weights
