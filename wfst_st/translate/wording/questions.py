"""Tells a question from a statement by the first and last words, for speech that has no marks."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from wfst_st.base.arrays import Doubles, sums_by

_ALWAYS = "always"
_MOST_SENTENCES = 40_000
_STIFFNESS = 0.3  # of the pull toward 0
_STEPS = 60
_LEAST_WEIGHT = 0.05


def cues(source: Sequence[str], target: Sequence[str]) -> list[str]:
    return [
        _ALWAYS,
        f"source {' '.join(source[:1])}",
        f"source {' '.join(source[:2])} …",
        f"source … {' '.join(source[-1:])}",
        f"target {' '.join(target[:1])}",
        f"target {' '.join(target[:2])} …",
        f"target … {' '.join(target[-1:])}",
    ]


def asks(weights: Mapping[str, float], source: Sequence[str], target: Sequence[str]) -> bool:
    return sum([weights.get(cue, 0.0) for cue in cues(source, target)]) > 0


def learn_questions(examples: Sequence[tuple[list[str], bool]]) -> dict[str, float]:
    """The weight of each cue, by logistic regression with AdaGrad."""
    examples = examples[:: len(examples) // _MOST_SENTENCES + 1]
    is_question = np.array([label for _, label in examples], float)
    if not is_question.any():
        return {}
    counts = Counter(cue for row, _ in examples for cue in row)
    names = ["", *(cue for cue, count in counts.items() if count > 1)]  # the first is for the rare
    numbers = {cue: number for number, cue in enumerate(names)}
    rows = np.array([[numbers.get(cue, 0) for cue in row] for row, _ in examples])
    weights: Doubles = np.zeros(len(names))
    squares = np.full(len(names), 1e-6)
    for _ in range(_STEPS):
        errors = (1 + np.tanh(weights[rows].sum(axis=1) / 2)) / 2 - is_question
        slopes = sums_by(rows.ravel(), np.repeat(errors, rows.shape[1]), len(names))
        slopes += _STIFFNESS * weights
        squares += slopes**2
        weights[1:] -= (slopes / np.sqrt(squares))[1:]
    rounded = zip(names, np.round(weights, 2).tolist(), strict=True)
    return {cue: weight for cue, weight in rounded if abs(weight) >= _LEAST_WEIGHT}
