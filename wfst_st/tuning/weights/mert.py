"""Minimum error rate training (Och 2003): exact line searches over merged N-best lists."""

import functools
from typing import Any

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats
from wfst_st.evaluate.metrics import Metric
from wfst_st.tuning.weights.pool import Pool

_MAX_SWEEPS = 4
_LEAST_GAIN = 0.05  # in points of the metric; below it a start has converged
_SLIVER = 1e-5  # an interval narrower than this share of the reach is never chosen


def line_search(
    pool: Pool, metric: Metric[Any], *, scores: Floats, slopes: Floats, reach: float
) -> tuple[float, float]:
    """The best step within `reach` along `scores + step * slopes`, and the quality there.

    Quality is the metric, negated if lower is better. Of equally good steps, the shortest wins.
    """
    # Each list starts with its `leftmost` entry on top. At each crossing, one list's winner
    # takes over from its loser.
    leftmost, crossings, losers, winners = _native.upper_envelope(
        scores, slopes, pool.starts, reach
    )
    # The crossings cut the reach into intervals, and the quality is constant in each.
    order = np.argsort(crossings)
    counts_of = functools.partial(np.take, pool.statistics, axis=0)
    changes = counts_of(winners[order]) - counts_of(losers[order])
    first_totals = counts_of(leftmost).sum(axis=0, keepdims=True)
    totals = np.cumsum(np.vstack([first_totals, changes]), axis=0)
    quality = metric.value(totals) * metric.sign
    edges = np.concatenate([[-reach], crossings[order].clip(-reach, reach), [reach]])
    left = edges[:-1]
    right = edges[1:]
    # Rounding decides what happens in a sliver, so the decoder would not repeat it.
    quality[right - left < _SLIVER * reach] = -np.inf

    # The step into an interval is to its middle, but there is no need to leave the present one.
    steps = np.where((left < 0) & (right > 0), 0, (left + right) / 2)
    best = np.flatnonzero(quality == quality.max())
    chosen = best[np.abs(steps[best]).argmin()]
    return float(steps[chosen]), float(quality[chosen])


def _directions(units: Doubles, random: np.random.Generator) -> Doubles:
    """A row along each weight that may move, and as many mixtures, in a random order."""
    movable = np.flatnonzero(units)
    axes = np.eye(len(units))[movable]
    mixtures = random.normal(size=(len(movable), len(units))) / np.sqrt(len(movable))
    return random.permutation(np.vstack([axes, mixtures]) * units)


def mert(
    pool: Pool, metric: Metric[Any], start: Doubles, *, units: Doubles, random: np.random.Generator
) -> Doubles:
    """Search along each feature, and along as many random mixtures, until nothing is gained."""
    weights = start.copy()
    scores = pool.scores(start)
    quality = -np.inf
    for _ in range(_MAX_SWEEPS):
        quality_before = quality
        for direction in _directions(units, random):
            slopes = pool.scores(direction)
            step, quality = line_search(pool, metric, scores=scores, slopes=slopes, reach=1.0)
            weights += step * direction
            scores += np.float32(step) * slopes
        if quality < quality_before + _LEAST_GAIN:
            break
    return weights
