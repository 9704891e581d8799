"""Learns, by EM, how the words between slots split into a post-amble and the next preamble."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles, Indices, row_of_item, row_starts
from wfst_st.understand.train.events import BOUNDARY, Events, groups

_UNIGRAM_ITERATIONS = 8
_BIGRAM_ITERATIONS = 4
_ROUNDING_ERROR = 1e-9  # a posterior up to this counts as 0
_LEAST_KEPT_WEIGHT = 0.02  # lighter events would only make the network larger


class Gap(NamedTuple):
    """Words whose first part goes to one bigram model, and the rest to another."""

    left: int  # the first model's number
    right: int | None  # the second's; None if all the words go to the first
    words: Sequence[int]  # their labels


class _Splits:
    """Each way to split each gap. Split k of a gap gives its first k words to the left.

    Four events can happen at a split: the left goes on, the left ends, the right starts, or the
    right goes on. `model`, `history` and `word` describe them, in a block for each of the four.
    """

    def __init__(self, gaps: Sequence[Gap]) -> None:
        self._starts = row_starts([len(gap.words) + 1 for gap in gaps])
        # All the rest is by split.
        self._gap = row_of_item(self._starts)
        following = np.array([word for gap in gaps for word in (*gap.words, BOUNDARY)], np.int64)
        preceding = np.roll(following, 1)
        boundary = np.full(len(following), BOUNDARY)
        self._has_right = np.array([gap.right is not None for gap in gaps])[self._gap]
        self._is_possible = self._has_right | (following == BOUNDARY)
        left = np.array([gap.left for gap in gaps])[self._gap]
        # Where there is no right, any model will do, since its events get no weight.
        right = np.array([0 if gap.right is None else gap.right for gap in gaps])[self._gap]
        self.model = np.concatenate([left, left, right, right])
        self.history = np.concatenate([preceding, preceding, boundary, preceding])
        self.word = np.concatenate([following, boundary, following, following])

    def _before(self, values: Doubles) -> Doubles:
        """For each split, the sum over the earlier splits of its gap."""
        sums = np.cumsum(values) - values
        return np.asarray(sums - sums[self._starts[:-1]][self._gap])

    def _after(self, values: Doubles) -> Doubles:
        """The same over the later splits."""
        totals = np.bincount(self._gap, values)[self._gap]
        return np.asarray(totals - self._before(values) - values)

    def expect(self, log_probs: Doubles) -> tuple[Doubles, float]:
        """From each event's log probability, its posterior, and the log likelihood."""
        left_goes_on, left_ends, right_starts, right_goes_on = log_probs.reshape(4, -1)
        left_score = self._before(left_goes_on) + left_ends
        right_score = np.where(self._has_right, right_starts + self._after(right_goes_on), 0)
        score = np.where(self._is_possible, left_score + right_score, -np.inf)

        best_score = np.maximum.reduceat(score, self._starts[:-1])  # by gap
        posterior = np.exp(score - best_score[self._gap])
        total = np.bincount(self._gap, posterior)
        posterior /= total[self._gap]
        log_likelihood = float((best_score + np.log(total)).sum())

        right_posterior = np.where(self._has_right, posterior, 0)
        weights = np.concatenate(
            [self._after(posterior), posterior, right_posterior, self._before(right_posterior)]
        )
        return np.where(weights > _ROUNDING_ERROR, weights, 0), log_likelihood


def _maximize(weights: Doubles, gram: Indices, context: Indices) -> Doubles:
    """Each event's log probability: its n-gram's share of the weight of its context."""
    gram_weight = np.bincount(gram, weights)[gram]
    context_weight = np.bincount(context, weights)[context]
    share = gram_weight / np.maximum(context_weight, 1e-300)
    return np.asarray(np.log(np.maximum(share, 1e-40)))


def learn_splits(gaps: Sequence[Gap]) -> tuple[Events, list[float]]:
    """The bigrams of the last E-step, and the log likelihood at each iteration.

    Unigrams come first, because bigrams alone lock onto whichever split they start from.
    """
    splits = _Splits(gaps)
    model, history, word = splits.model, splits.history, splits.word
    stages = [
        (_UNIGRAM_ITERATIONS, groups(model, word), model),
        (_BIGRAM_ITERATIONS, groups(model, history, word), groups(model, history)),
    ]
    weights, _ = splits.expect(np.zeros(len(model)))  # all splits are alike at first
    log_likelihoods = []
    for iterations, gram, context in stages:
        for _ in range(iterations):
            weights, log_likelihood = splits.expect(_maximize(weights, gram, context))
            log_likelihoods.append(log_likelihood)
    is_kept = weights > _LEAST_KEPT_WEIGHT
    is_kept |= (word == BOUNDARY) & (weights > 0)  # every stretch must be able to end
    events = Events(
        model=model[is_kept], history=history[is_kept], word=word[is_kept], weight=weights[is_kept]
    )
    return events, log_likelihoods
