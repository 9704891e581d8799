"""The growth transforms of He and Deng (2012), drawn toward the starting model.

A statistic is a parameter's expected use, with each hypothesis weighed by how much better it is
than expected. Its `against` part is what the worse hypotheses took off.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Doubles, Indices, sums_by
from wfst_st.base.errors import FatalInputError, InputError

_MAX_RATIO = 2.0  # of a probability to its last value


def _finite(values: Doubles) -> Doubles:
    if not np.isfinite(values).all():
        raise FatalInputError(
            "the update gave a value that is not finite, so it was dropped. The last checkpoint is "
            "intact; try a larger --tau."
        )
    return values


def _bounded(new: Doubles, old: Doubles) -> Doubles:
    return np.clip(_finite(new), old / _MAX_RATIO, old * _MAX_RATIO)


def _unlisted(probabilities: Doubles, group: Indices) -> Doubles:
    """For each distribution, what it leaves to the events that it does not list."""
    return np.maximum(1 - sums_by(group, probabilities), 0)


@dataclass(frozen=True)
class Growth:
    """Equation 11: the constant D, which holds a parameter back, is `tau + rho * against`."""

    tau: float
    rho: float
    pull: float  # how many observations the starting model counts as

    def __post_init__(self) -> None:
        if not (0 < self.tau < np.inf and 1 <= self.rho < np.inf and 0 <= self.pull < np.inf):
            raise InputError("--tau must be above 0, --rho 1 or more, and --pull 0 or more")

    def probabilities(
        self, now: Doubles, start: Doubles, group: Indices, statistic: Doubles, against: Doubles
    ) -> Doubles:
        """Equation 9. Each argument has a value for each event, and `group` is its distribution.

        What a distribution leaves to unlisted events takes part, as one event with no statistic.
        Equation 11 keeps only the denominator positive, so each ratio is bounded as well.
        """
        constant = self.tau + self.rho * sums_by(group, against)
        denominator = sums_by(group, statistic) + constant + self.pull
        numerator = statistic + constant[group] * now + self.pull * start
        new = _bounded(numerator / denominator[group], now)

        unlisted_now = _unlisted(now, group)
        unlisted_numerator = constant * unlisted_now + self.pull * _unlisted(start, group)
        unlisted_new = _bounded(unlisted_numerator / denominator, unlisted_now)

        # The bounds may have changed a distribution's mass, so it is put back.
        mass_now = sums_by(group, now) + unlisted_now
        mass_new = sums_by(group, new) + unlisted_new
        return np.asarray(new * (mass_now / mass_new)[group])

    def means(
        self, now: Doubles, start: Doubles, moment: Doubles, occupancy: Doubles, against: Doubles
    ) -> Doubles:
        """Equation 12, with a row for each Gaussian."""
        constant = (self.tau + self.rho * against)[:, None]
        numerator = moment + constant * now + self.pull * start
        denominator = occupancy[:, None] + constant + self.pull
        return _finite(numerator / denominator)
