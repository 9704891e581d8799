"""Probabilities from small counts, for both kinds of model."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles, Indices

_PRIOR_WEIGHT = 2.0  # how many observations a coarser estimate counts for


def absolute_discount(counts: Indices) -> np.float64:
    """What to take from each count, judged by how many things were seen once and twice."""
    once = (counts == 1).sum() + 1
    twice = (counts == 2).sum() + 1
    return np.float64(once / (once + 2 * twice))


def add_one(counts: Indices) -> Doubles:
    """The probability of each outcome, as if each had been seen once more."""
    return np.asarray((counts + 1) / (counts.sum() + len(counts)))


def toward_prior(counts: NDArray[Any], prior: Doubles) -> Doubles:
    """Each row of counts as probabilities. `prior` is one row for all, or a row for each."""
    totals = counts.sum(axis=1, keepdims=True)
    return np.asarray((counts + _PRIOR_WEIGHT * prior) / (totals + _PRIOR_WEIGHT))
