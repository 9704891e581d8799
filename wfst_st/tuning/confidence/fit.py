"""Fits a calibration to labelled answers, and finds the threshold for a rate of false accepts."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.corpora.parses import Parse
from wfst_st.pipeline.calibration import Calibration

_MARGIN = 0.01  # by which a threshold passes the highest score that it must refuse


class Example(NamedTuple):
    doubts: Mapping[str, float]
    is_right: bool
    weight: float = 1.0


def fitted(examples: Sequence[Example], start: Calibration, pull: float) -> Calibration:
    """By logistic regression, in which no doubt may come to speak for an answer.

    `pull` holds it to `start`: a change of 1 in a usual answer's log odds costs so many nats.
    """
    from scipy.optimize import minimize
    from scipy.special import expit

    names = list(start.weights)
    rows = np.array([[1, *(-example.doubts[name] for name in names)] for example in examples])
    is_right = np.array([example.is_right for example in examples], float)
    counts = np.array([example.weight for example in examples])
    before = np.array([start.undoubted, *start.weights.values()])
    stiffness = pull * np.square(rows).mean(axis=0)
    # A doubt that these examples hardly have must still not lose its weight.
    stiffness[before > 0] += pull / before[before > 0] ** 2

    def loss(values: Doubles) -> tuple[float, Doubles]:
        log_odds, change = rows @ values, values - before
        value = counts @ (np.logaddexp(0, log_odds) - is_right * log_odds) + stiffness @ change**2
        slopes = rows.T @ (counts * (expit(log_odds) - is_right)) + 2 * stiffness * change
        return float(value), slopes

    bounds = [(None, None), *[(0, None)] * len(names)]
    undoubted, *weights = np.round(minimize(loss, before, jac=True, bounds=bounds).x, 2).tolist()
    return replace(start, undoubted=undoubted, weights=dict(zip(names, weights, strict=True)))


def check_false_accepts(
    rate: float | None, labels: Sequence[Parse], *, has_unrelated: bool
) -> None:
    if rate is None:
        return
    if not 0 < rate < 1:
        raise InputError(f"--false-accepts is a share between 0 and 1, such as 0.01, not {rate:g}")
    if not has_unrelated and all(label.intent for label in labels):
        raise InputError("--false-accepts needs speech to refuse: give --unrelated")


def threshold_for(rate: float, scores: Sequence[float]) -> float:
    """That new unrelated speech passes at about this rate, given the scores of some.

    Speech that got no parse at all has the score -inf.
    """
    if not scores:
        raise InputError("--unrelated has no utterances")
    rank = math.floor(rate * (len(scores) + 1))  # a new one may fall between any two of them
    if rank == 0:
        log.warning(
            "%s cannot show a rate of %g; that takes %d. All of these will be refused.",
            counted(len(scores), "unrelated utterance"),
            rate,
            math.ceil(1 / rate) - 1,
        )
    return sorted(scores, reverse=True)[max(rank - 1, 0)] + _MARGIN
