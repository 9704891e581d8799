"""How best paths, and their word errors, change with the word insertion penalty.

As in Kaldi's scoring, a path costs `lm_scale * (graph + penalty * words) + acoustic`.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from wfst_st.evaluate.metrics import edit_counts
from wfst_st.lattice.fillers import is_spoken, without_variant
from wfst_st.lattice.lattice import Lattice, data_of, with_data
from wfst_st.lattice.paths import Scales, best_paths
from wfst_st.text.normalize import split_words

Words = tuple[str, ...]
_NARROWEST = 1e-6  # a range of penalties below this is made by rounding
_MOST_DIGITS = 8  # after the point; enough for a number inside the narrowest range


class _Path(NamedTuple):
    words: Words
    length: int  # its words that are spoken, each of which pays the penalty
    cost: float  # without the penalty, in the graph cost's units


class Choices(NamedTuple):
    """A lattice's best paths as the penalty grows."""

    paths: list[Words]  # the longest first
    changes: list[float]  # the penalty at which each but the last gives way to the next

    def at(self, penalty: float) -> Words:
        return self.paths[bisect.bisect(self.changes, penalty)]


class Setting(NamedTuple):
    """A penalty, and the word errors of all the best paths with it."""

    penalty: float
    substitutions: int
    insertions: int
    deletions: int

    @property
    def errors(self) -> int:
        return self.substitutions + self.insertions + self.deletions

    @property
    def log_ratio(self) -> float:
        """Of insertions to deletions. The halves keep it finite where there are none."""
        return math.log((self.insertions + 0.5) / (self.deletions + 0.5))


def _with_word_count(lattice: Lattice) -> Lattice:
    """With a last cost of 1 for each spoken word. Its scale is the penalty, which is 0 here."""
    data = data_of(lattice)
    is_spoken_label = np.array([is_spoken(word) for word in data.words], float)
    labels = data.arcs[:, 2]
    return with_data(
        lattice,
        costs=np.column_stack([data.costs, is_spoken_label[labels]]),
        finals=np.column_stack([data.finals, np.zeros(lattice.num_states)]),
        cost_names=(*lattice.cost_names, "number of words"),
        scales=(*data.scales, 0.0),
    )


class Recording:
    """A lattice with the transcript of what was really said."""

    def __init__(self, lattice: Lattice, transcript: str, normalize: bool) -> None:
        self._normalize = normalize
        self.reference = self._as_scored(transcript.split())
        self._file_scales = data_of(lattice).scales
        self._lattice = _with_word_count(lattice)

    def _as_scored(self, tokens: Iterable[str]) -> list[str]:
        spoken = " ".join(without_variant(token) for token in tokens if is_spoken(token))
        return split_words(spoken, self._normalize)

    def errors(self, path: Words) -> tuple[int, int, int]:
        """Substitutions, insertions and deletions."""
        return edit_counts(self._as_scored(path), self.reference)

    def best_path(self, lm_scale: float, penalty: float) -> _Path:
        """Empty, if the lattice has no path."""
        scales = Scales(lm_scale, 1)
        penalised = with_data(self._lattice, scales=(*self._file_scales, penalty))
        for path in best_paths(penalised, 1, scales):
            costs = list(path.costs.values())
            cost = float(np.dot(costs, scales.of(self._lattice))) / lm_scale
            return _Path(path.words, length=round(costs[-1]), cost=cost)
        return _Path((), length=0, cost=0.0)

    def _overwhelming_penalty(self, lm_scale: float) -> float:
        """So large that one word outweighs all the costs in the lattice."""
        data = data_of(self._lattice)
        is_final = data.finals[:, 0] < np.inf
        costs = np.concatenate([data.costs, data.finals[is_final]])
        scaled = costs @ Scales(lm_scale, 1).of(self._lattice)
        return float(1 + np.abs(scaled).sum() / lm_scale)

    def choices(self, lm_scale: float) -> Choices:
        """The best path for every penalty, exactly.

        Take two best paths, and the penalty at which they cost the same. If a path of a length
        between theirs is ever the best, then such a path is the best at that penalty.
        """
        overwhelming = self._overwhelming_penalty(lm_scale)
        longer = self.best_path(lm_scale, -overwhelming)
        pending = [self.best_path(lm_scale, overwhelming)]  # the shortest first
        paths = [longer.words]
        changes: list[float] = []
        while pending and pending[-1].length != longer.length:
            shorter = pending[-1]
            gap = longer.length - shorter.length
            crossing = (shorter.cost - longer.cost) / gap
            if gap > 1:
                between = self.best_path(lm_scale, crossing)
                if shorter.length < between.length < longer.length:
                    pending.append(between)
                    continue
            paths.append(shorter.words)
            # Rounding must not put the changes out of order.
            changes.append(max(crossing, changes[-1]) if changes else crossing)
            longer = pending.pop()
        return Choices(paths, changes)


def _round_number_between(low: float, high: float) -> float:
    """0 if it will do, or else a number with few digits."""
    low += _NARROWEST / 4
    high -= _NARROWEST / 4
    if low < 0 < high:
        return 0.0
    if low == -math.inf:
        middle = high - 1
    elif high == math.inf:
        middle = low + 1
    else:
        middle = (low + high) / 2
    candidates = (round(middle, digits) for digits in range(_MOST_DIGITS + 1))
    return next(candidate for candidate in candidates if low < candidate < high)


def distinct_settings(recordings: Sequence[Recording], choices: Sequence[Choices]) -> list[Setting]:
    """One for each range of penalties in which no best path changes, by rising penalty."""
    # Substitutions, insertions and deletions: in all, and how they change at each penalty.
    totals = np.zeros(3, np.int64)
    steps = [(math.inf, np.zeros(3, np.int64))]  # this one ends the last range
    for recording, (paths, changes) in zip(recordings, choices, strict=True):
        errors = np.array([recording.errors(path) for path in paths])
        totals += errors[0]
        steps += zip(changes, np.diff(errors, axis=0), strict=True)
    steps.sort(key=lambda step: step[0])

    settings = []
    low = -math.inf
    for high, change in steps:
        if high - low > _NARROWEST:
            settings.append(Setting(_round_number_between(low, high), *totals.tolist()))
        totals += change
        low = high
    return settings
