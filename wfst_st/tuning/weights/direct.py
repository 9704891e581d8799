"""Powell's search and the downhill simplex, from SciPy, over merged N-best lists."""

from typing import Any

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.evaluate.metrics import Metric
from wfst_st.tuning.weights.pool import Pool

_EVALUATIONS_PER_WEIGHT = 25
_LEAST_EVALUATIONS = 150
_TIE_BREAK = 1e-6  # a slight slope, which on a plateau favours short steps
_POWELL_FIRST_STEP = 0.4


def _minimize(
    pool: Pool,
    metric: Metric[Any],
    start: Doubles,
    *,
    axes: Doubles,
    method: str,
    options: dict[str, object],
) -> Doubles:
    """Search over a step along each of `axes`, which is kept within -1 and 1.

    `method` and `options` are SciPy's.
    """
    from scipy.optimize import minimize

    def moved(steps: Doubles) -> Doubles:
        moves = np.clip(steps, -1, 1)[:, None] * axes
        return np.asarray(start + moves.sum(axis=0))

    def loss(steps: Doubles) -> float:
        return _TIE_BREAK * float(np.square(steps).sum()) - pool.quality(metric, moved(steps))

    evaluations = max(_EVALUATIONS_PER_WEIGHT * len(axes), _LEAST_EVALUATIONS)
    result = minimize(
        loss, np.zeros(len(axes)), method=method, options={**options, "maxfev": evaluations}
    )
    loss_at_start = loss(np.zeros(len(axes)))
    return moved(result.x) if result.fun < loss_at_start else start


def _random_axes(units: Doubles, random: np.random.Generator) -> Doubles:
    """A row for each weight that may move, one unit long, in a random order and direction."""
    axes = random.permutation(np.diag(units)[units > 0])
    signs = random.choice([-1, 1], (len(axes), 1))
    return np.asarray(axes * signs)


def powell(
    pool: Pool, metric: Metric[Any], start: Doubles, *, units: Doubles, random: np.random.Generator
) -> Doubles:
    axes = _random_axes(units, random)
    options = {"direc": _POWELL_FIRST_STEP * np.eye(len(axes)), "xtol": 3e-3, "ftol": 1e-4}
    return _minimize(pool, metric, start, axes=axes, method="Powell", options=options)


def simplex(
    pool: Pool, metric: Metric[Any], start: Doubles, *, units: Doubles, random: np.random.Generator
) -> Doubles:
    axes = _random_axes(units, random)
    corners = np.vstack([np.zeros(len(axes)), np.eye(len(axes))])
    options = {"initial_simplex": corners, "xatol": 0.02, "fatol": 1e-3, "adaptive": len(axes) > 2}
    return _minimize(pool, metric, start, axes=axes, method="Nelder-Mead", options=options)
