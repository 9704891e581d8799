"""The paired bootstrap (Koehn 2004)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from wfst_st.base.arrays import Ints
from wfst_st.evaluate.metrics import Metric

RESAMPLES = 1000
_INTERVAL_PERCENTILES = (2.5, 97.5)
_Output = TypeVar("_Output")


@dataclass(frozen=True)
class Difference:
    """The first system's score less the other's, its 95% interval, and the two-sided p-value."""

    other: float  # the other system's score
    delta: float
    low: float  # the ends of the interval around `delta`
    high: float
    p_value: float


def paired_bootstrap(metric: Metric[Any], first: Ints, second: Ints, seed: int = 0) -> Difference:
    """`first` and `second` are the two systems' statistics, a row for each segment."""
    segments, width = first.shape
    side_by_side = np.hstack([first, second]).astype(np.float64)
    random = np.random.default_rng(seed)
    resamples = []
    for _ in range(RESAMPLES):
        drawn = random.integers(segments, size=segments)
        times_drawn = np.bincount(drawn, minlength=segments)
        resamples.append(times_drawn @ side_by_side)
    totals = np.array(resamples)
    deltas = metric.value(totals[:, :width]) - metric.value(totals[:, width:])

    other = metric.overall(second)
    delta = metric.overall(first) - other
    # Shifted to have no difference, how often do the resamples show one as large as we saw?
    as_large = int((np.abs(deltas - delta) >= abs(delta)).sum())
    p_value = (as_large + 1) / (RESAMPLES + 1)
    low, high = np.percentile(deltas, _INTERVAL_PERCENTILES).tolist()
    return Difference(other=other, delta=delta, low=low, high=high, p_value=p_value)


def differences_from(
    rival: Sequence[_Output],
    statistics: Mapping[Metric[_Output], Ints],
    references: Sequence[Sequence[_Output]],
    *,
    seed: int,
) -> dict[str, Difference]:
    """How the system with these `statistics` differs from `rival`'s output, by metric name."""
    differences = {}
    for metric, ours in statistics.items():
        theirs = metric.by_segment(rival, references)
        differences[metric.name] = paired_bootstrap(metric, ours, theirs, seed=seed)
    return differences
