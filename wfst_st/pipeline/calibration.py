"""From a recogniser's doubts to the probability that an answer is right."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wfst_st.base.errors import FatalInputError
from wfst_st.speech.decode.evidence import (
    CONTRADICTED,
    EMBEDDED,
    LONGER,
    MISFIT,
    UNCLEAR,
    UNEVEN,
    UNEXPLAINED,
)

RIVALS = "rivals"  # the doubt that comes from the grammar's other meanings
ENTRY = "calibration"  # of a graph's manifest
_VERSION = 1
_USUAL_LEAST = 1.1  # odds of 3 to 1
_LEAST_SHARE = 0.01  # a beam hides rivals that are much less likely


def doubt_from_rivals(share: float) -> float:
    """The log odds against a meaning with this share of the lattice, from 0 for all of it."""
    odds = (1 - share + _LEAST_SHARE) / (share + _LEAST_SHARE)
    return max(math.log(odds * (1 + _LEAST_SHARE) / _LEAST_SHARE), 0.0)


def probability(log_odds: float) -> float:
    return (1 + math.tanh(log_odds / 2)) / 2


@dataclass(frozen=True)
class Calibration:
    """A logistic model."""

    undoubted: float  # the log odds of an answer that nothing speaks against
    weights: Mapping[str, float]  # by doubt; none is negative
    least: float = _USUAL_LEAST  # the log odds that an answer needs at the threshold 0

    def charges(self, doubts: Mapping[str, float]) -> dict[str, float]:
        return {name: self.weights.get(name, 0.0) * doubt for name, doubt in doubts.items()}

    def log_odds(self, doubts: Mapping[str, float]) -> float:
        return self.undoubted - sum(self.charges(doubts).values())

    def stored(self, recogniser: str) -> dict[str, Any]:
        return {"version": _VERSION, "recogniser": recogniser, **vars(self)}


# The weights are as tools/calibrate.py prints them.
SHIPPED = {
    "sphinx": Calibration(4.52, {MISFIT: 0.0, UNEVEN: 8.27, UNEXPLAINED: 20.96, RIVALS: 0.65}),
    # The same, with a misfit fitted on spoken digits, for want of a phone for other speech.
    "kaldi": Calibration(4.52, {MISFIT: 25.0, UNEVEN: 8.27, UNEXPLAINED: 20.96, RIVALS: 0.65}),
    "ctc": Calibration(3.35, {MISFIT: 11.78, UNEVEN: 0.0, UNEXPLAINED: 39.95, RIVALS: 0.6}),
    "whisper": Calibration(
        4.75,
        {
            MISFIT: 0.95,
            UNEVEN: 0.07,
            CONTRADICTED: 0.22,
            UNCLEAR: 1.61,
            UNEXPLAINED: 1.9,
            EMBEDDED: 1.21,
            LONGER: 0.46,
            RIVALS: 0.67,
        },
    ),
}


def calibration_for(recogniser: str, manifest: Mapping[str, Any]) -> Calibration:
    """The one in a graph's manifest, unless `--am` has since brought another recogniser."""
    entry = manifest.get(ENTRY)
    if entry is None:
        return SHIPPED[recogniser]
    try:
        if entry["version"] != _VERSION:
            raise FatalInputError(
                f"the graph's calibration is of version {entry['version']}, and this wfst-st "
                f"reads version {_VERSION}. Upgrade wfst-st."
            )
        if entry["recogniser"] != recogniser:
            return SHIPPED[recogniser]
        weights = {name: float(weight) for name, weight in entry["weights"].items()}
        return Calibration(float(entry["undoubted"]), weights, float(entry["least"]))
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        if isinstance(error, FatalInputError):
            raise
        raise FatalInputError("the graph's calibration is damaged; build the graph again") from None
