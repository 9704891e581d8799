"""The outer loop of tuning: decode, merge the lists, optimise, and keep the best round."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import log
from wfst_st.tuning.weights.checkpoints import Checkpoints
from wfst_st.tuning.weights.pool import Pool
from wfst_st.tuning.weights.tuners import Tuner


@dataclass(frozen=True)
class Patience:
    rounds: int  # in a row, that may gain next to nothing
    least_gain: float  # in points of the metric


PATIENT = Patience(rounds=3, least_gain=0.03)
BEFORE_SPARSE = Patience(rounds=2, least_gain=0.15)  # whose tuner moves the dense weights again


@dataclass(frozen=True)
class Round:
    """Weights, and what a real decode with them scored."""

    weights: Doubles
    value: float  # of the metric


def tune_weights(
    start: Doubles,
    tuner: Tuner,
    *,
    decode: Callable[[Doubles], Pool],
    rescale: Callable[[Doubles], Doubles],
    iterations: int,
    checkpoints: Checkpoints,
    patience: Patience = PATIENT,
) -> tuple[Round, Round]:
    """The first round and the best one.

    `decode` gives N-best lists, best first. New weights pass through `rescale` before it.
    """
    metric = tuner.metric

    def measured(iteration: int, weights: Doubles, lists: Pool) -> Round:
        value = lists.value(metric)
        log.info("round %d: %s %.2f", iteration, metric.title, value)
        return Round(weights, value)

    pool = decode(start)
    first = measured(0, start, pool)
    best = first
    trust = 1.0  # the share of a proposed step that is taken
    stalled_rounds = 0
    for iteration in range(1, iterations + 1):
        propose = functools.partial(tuner.propose, pool, best.weights, iteration)
        proposal = checkpoints.array_step(propose)
        if np.array_equal(proposal, best.weights):
            break
        weights = rescale(best.weights + trust * (proposal - best.weights))
        lists = decode(weights)
        pool = pool.merged(lists)
        latest = measured(iteration, weights, lists)

        gain = metric.sign * (latest.value - best.value)
        if gain > 0:
            best = latest
            trust = min(1.0, 2 * trust)
        else:
            trust /= 2  # the lists misled at that distance
        stalled_rounds = stalled_rounds + 1 if gain < patience.least_gain else 0
        # The checkpoints of a release with more patience go on with another proposal.
        if stalled_rounds >= patience.rounds and not checkpoints.next_is_array():
            break
    return first, best
