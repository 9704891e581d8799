"""Learns, by EM, how the words between slots split into a post-amble and the next preamble."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st.arrays import Doubles, Indices, Longs, row_of_item, row_starts

BOUNDARY = 0  # as a history, the start of a stretch; as a word, its end
_UNIGRAM_ITERATIONS, _BIGRAM_ITERATIONS = 8, 4


class Gap(NamedTuple):
    """Words that some first part of goes to the model `left`, and the rest to `right`, if any."""

    left: int
    right: int | None
    words: Sequence[int]


@dataclass(frozen=True)
class Events:
    """Bigrams as they occur in the data, each with the probability that it was really there."""

    model: Indices
    history: Indices
    word: Indices
    weight: Doubles

    def renamed(self, models: Indices) -> Events:
        return Events(models[self.model], self.history, self.word, self.weight)


def groups(*columns: Indices) -> Longs:
    """A number for each row, the same for rows that are."""
    keys = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        keys = np.unique(keys << 31 | column, return_inverse=True)[1]
    return keys


class _Splits:
    """Each way to split each gap. Split k of a gap gives its first k words to the left."""

    def __init__(self, gaps: Sequence[Gap]) -> None:
        self.starts = row_starts([len(gap.words) + 1 for gap in gaps])
        self.gap = row_of_item(self.starts)
        following = np.array([w for gap in gaps for w in (*gap.words, BOUNDARY)], np.int64)
        preceding = np.roll(following, 1)
        left = np.array([gap.left for gap in gaps])[self.gap]
        right = np.array([-1 if gap.right is None else gap.right for gap in gaps])[self.gap]
        self.has_right, self.is_last = right >= 0, following == BOUNDARY
        boundary, right = np.full(len(left), BOUNDARY), np.maximum(right, 0)
        # Four events at each split: the left goes on, the left ends, the right starts or goes on.
        self.model = np.concatenate([left, left, right, right])
        self.history = np.concatenate([preceding, preceding, boundary, preceding])
        self.word = np.concatenate([following, boundary, following, following])

    def _before(self, values: Doubles) -> Doubles:
        """For each split, the sum over the earlier splits of its gap."""
        sums = np.cumsum(values) - values
        return np.asarray(sums - sums[self.starts[:-1]][self.gap])

    def _after(self, values: Doubles) -> Doubles:
        return np.asarray(np.bincount(self.gap, values)[self.gap] - self._before(values) - values)

    def expect(self, log_probs: Doubles) -> tuple[Doubles, float]:
        """Each event's posterior, and the log likelihood."""
        left_on, left_end, right_start, right_on = log_probs.reshape(4, -1)
        score = (
            self._before(left_on)
            + left_end
            + self.has_right * (right_start + self._after(right_on))
        )
        score[~(self.has_right | self.is_last)] = -np.inf
        top = np.maximum.reduceat(score, self.starts[:-1])
        posterior = np.exp(score - top[self.gap])
        total = np.bincount(self.gap, posterior)
        posterior /= total[self.gap]
        right = np.where(self.has_right, posterior, 0)
        weights = np.concatenate([self._after(posterior), posterior, right, self._before(right)])
        return np.where(weights > 1e-9, weights, 0), float((top + np.log(total)).sum())


def learn_splits(gaps: Sequence[Gap]) -> tuple[Events, list[float]]:
    """The bigrams of the last E-step, and the log likelihood at each iteration.

    Unigrams come first, because bigrams alone lock onto whichever split they start from.
    """
    splits = _Splits(gaps)
    unigrams = groups(splits.model, splits.word), splits.model
    bigrams = (
        groups(splits.model, splits.history, splits.word),
        groups(splits.model, splits.history),
    )
    weights, likelihoods = splits.expect(np.zeros(len(splits.model)))[0], []
    for gram, context in [unigrams] * _UNIGRAM_ITERATIONS + [bigrams] * _BIGRAM_ITERATIONS:
        share = np.bincount(gram, weights)[gram] / np.maximum(
            np.bincount(context, weights)[context], 1e-300
        )
        weights, likelihood = splits.expect(np.log(np.maximum(share, 1e-40)))
        likelihoods.append(likelihood)
    kept = weights > 0.02  # the rest would only make the network larger
    kept |= (splits.word == BOUNDARY) & (weights > 0)  # but every stretch must be able to end
    return Events(
        splits.model[kept], splits.history[kept], splits.word[kept], weights[kept]
    ), likelihoods
