"""A margin tuner for many sparse weights.

Like a ramp loss, it looks at each list twice: with a margin added to the good entries (hope), and
to the bad ones (fear). It raises the metric expected under both, against a Gaussian prior. An
entry's margin is what it adds to the metric of the whole set, to first order. The dense weights
move along with the sparse ones, under the same prior.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.arrays import Bools, Doubles, Floats
from wfst_st.evaluate.metrics import Metric
from wfst_st.tuning.weights.pool import Pool

# Chosen by cross-validation on conversational speech.
_SHARPNESS = 5.0  # multiplies the scores in the posterior
_MARGIN = 0.04  # for each point of the metric
_PRIOR = 200.0  # the Gaussian's precision
_LEAST_LISTS = 2  # that a feature must occur in
_STEPS = 30  # of L-BFGS
_LEAST_SPREAD = 0.05  # a dense feature that seldom varies must not get a huge weight for it
_CURVATURE_PER_LIST = 5  # roughly what each list with a feature adds to the prior's


class Additions(NamedTuple):
    """To a model's weights, in units of its scale. Checkpoints store the fields in order."""

    sparse: Doubles
    dense: Doubles = np.zeros(1)  # by row of the pool's features; older checkpoints have none


def margin_step(
    pool: Pool,
    metric: Metric[Any],
    *,
    base_scores: Floats,
    indicators: Any,
    is_free: Bools,
    start: Additions,
) -> Additions:
    """Better additions than `start` to the entries' `base_scores`, in units of the model's scale.

    `indicators` is a sparse matrix of rules by features. `is_free` has the dense weights that move.
    """
    from scipy.optimize import minimize

    rule_counts, used_rules = pool.rule_counts()
    indicators = indicators[used_rules]
    occurs_in_list = (pool.by_list(rule_counts) @ indicators).astype(bool)
    lists_with_feature = occurs_in_list.sum(axis=0)
    active = np.flatnonzero(lists_with_feature >= _LEAST_LISTS)
    indicators = indicators[:, active]
    units = is_free / np.maximum(pool.spread(), _LEAST_SPREAD)  # of the dense weights
    # Steps of like effect in every direction let the optimiser converge in few iterations.
    lists = np.append(lists_with_feature[active], np.full(len(units), len(pool.first_entries)))
    stride = 1 / np.sqrt(_PRIOR + _CURVATURE_PER_LIST * lists)
    statistics = pool.statistics.astype(np.float32)
    # Times the number of lists, the metric grows with the evidence, as a log likelihood does.
    metric_factor = metric.sign * len(pool.first_entries)

    def linearised(totals: Doubles) -> tuple[float, Floats]:
        """The quality of the whole set at these counts, and what each entry adds to it there."""
        value, slopes = metric.smooth(totals)
        gains = np.einsum("ij,j->i", statistics, (metric_factor * slopes).astype(np.float32))
        return metric_factor * value, gains

    _, first_gains = linearised(pool.statistics[pool.first_entries].sum(axis=0))
    margins = np.float32(_MARGIN) * first_gains

    def loss_and_gradient(steps: Doubles) -> tuple[float, Doubles]:
        weights = stride * steps
        sparse, dense = np.split(weights, [len(active)])
        added = rule_counts @ (indicators @ sparse).astype(np.float32) + pool.scores(units * dense)
        scores = np.float32(_SHARPNESS) * (base_scores + added)
        hope = pool.posteriors(scores + margins)
        fear = pool.posteriors(scores - margins)
        expected_totals = np.einsum("i,ij->j", (hope + fear) / 2, statistics, dtype=np.float64)
        quality, gains = linearised(expected_totals)
        loss = _PRIOR / 2 * float(np.square(weights).sum()) - quality

        # The quality's derivative, carried back from the entries' scores to the weights.
        by_entry = hope * pool.centred(gains, hope) + fear * pool.centred(gains, fear)
        by_feature = np.append(
            indicators.T @ (rule_counts.T @ by_entry),
            units * np.einsum("ij,j->i", pool.features, by_entry),
        )
        gradient = _PRIOR * weights - _SHARPNESS / 2 * by_feature
        return loss, stride * gradient

    first_weights = np.append(start.sparse[active], start.dense / np.where(is_free, units, 1))
    result = minimize(
        loss_and_gradient,
        first_weights / stride,
        jac=True,
        method="L-BFGS-B",
        options={"maxfun": _STEPS, "maxiter": _STEPS},
    )
    sparse = np.zeros(len(start.sparse))
    sparse[active], dense = np.split(stride * result.x, [len(active)])
    return Additions(sparse, units * dense)
