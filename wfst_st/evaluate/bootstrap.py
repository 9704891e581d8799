"""The paired bootstrap (Koehn 2004)."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from wfst_st.arrays import Ints
from wfst_st.evaluate.metrics import Metric

RESAMPLES = 1000


@dataclass(frozen=True)
class Difference:
    """The first system's score less the other's, its 95% interval, and the two-sided p-value."""

    other: float
    delta: float
    low: float
    high: float
    p_value: float


def paired_bootstrap(metric: Metric[Any], first: Ints, second: Ints, seed: int = 0) -> Difference:
    """`first` and `second` are the two systems' statistics, a row for each segment."""
    segments, width = first.shape
    both = np.hstack([first, second]).astype(np.float64)
    random = np.random.default_rng(seed)
    draws = (random.integers(segments, size=segments) for _ in range(RESAMPLES))
    totals = np.array([np.bincount(draw, minlength=segments) @ both for draw in draws])
    deltas = metric.value(totals[:, :width]) - metric.value(totals[:, width:])
    other = float(metric.value(second.sum(axis=0)))
    delta = float(metric.value(first.sum(axis=0))) - other
    # Shifted to have no difference, how often do the resamples show one as large as we saw?
    as_large = int((np.abs(deltas - delta) >= abs(delta)).sum())
    low, high = np.percentile(deltas, [2.5, 97.5]).tolist()
    return Difference(other, delta, low, high, (as_large + 1) / (RESAMPLES + 1))
