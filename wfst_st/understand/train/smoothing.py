"""Bigrams smoothed by deleted interpolation with a unigram and a uniform distribution."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles, Indices
from wfst_st.understand.train.events import BOUNDARY, Events, groups

_ITERATIONS = 20
_ROUNDING_ERROR = 1e-9


@dataclass
class Bigram:
    """The parts of a mixture, each already weighted.

    p(w | h) = `seen[h][w]` + rest(h) * (`unigram[w]` + `uniform` / V), where rest(h) is what
    `seen[h]` leaves of 1, and `uniform` is what `unigram` does.
    """

    seen: dict[int, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    unigram: dict[int, float] = field(default_factory=dict)

    @property
    def uniform(self) -> float:
        return _rest(self.unigram)

    def rest(self, history: int) -> float:
        return _rest(self.seen.get(history, {}))


def _rest(probabilities: dict[int, float]) -> float:
    rest = 1 - sum(probabilities.values())
    return rest if rest > _ROUNDING_ERROR else 0


class _Estimate(NamedTuple):
    """Of one order of n-gram, with an entry for each event."""

    frequency: Doubles  # relative to its context
    held_out: Doubles  # the same with that event deleted
    bucket: Indices  # the size of its context's count, by powers of two


def _estimate(gram: Indices, context: Indices, weight: Doubles) -> _Estimate:
    count = np.bincount(gram, weight)[gram]
    total = np.bincount(context, weight)[context]
    held_out = (count - weight) / np.maximum(total - weight, 1e-3)
    return _Estimate(
        frequency=count / total,
        held_out=np.maximum(held_out, 0),
        bucket=np.log2(1 + total).astype(np.int64),
    )


def _share_won(bucket: Indices, won: Doubles, lost: Doubles) -> Doubles:
    """For each event, over all those of its bucket, with half a count more on each side."""
    shares = (np.bincount(bucket, won) + 0.5) / (np.bincount(bucket, won + lost) + 1)
    return np.asarray(shares[bucket])


def _mixture_weights(
    bigram: _Estimate, unigram: _Estimate, *, uniform: Doubles, weight: Doubles
) -> tuple[Doubles, Doubles]:
    """By EM, for each event: the bigram's weight, and the unigram's share of what that leaves."""
    bigram_weight: Doubles = np.full(len(weight), 0.5)
    unigram_weight: Doubles = np.full(len(weight), 0.5)
    for _ in range(_ITERATIONS):
        parts = np.array(
            [
                bigram_weight * bigram.held_out,
                (1 - bigram_weight) * unigram_weight * unigram.held_out,
                (1 - bigram_weight) * (1 - unigram_weight) * uniform,
            ]
        )
        by_bigram, by_unigram, by_uniform = parts * weight / np.maximum(parts.sum(axis=0), 1e-30)
        bigram_weight = _share_won(bigram.bucket, won=by_bigram, lost=by_unigram + by_uniform)
        unigram_weight = _share_won(unigram.bucket, won=by_unigram, lost=by_uniform)
    return bigram_weight, unigram_weight


def estimate_bigrams(
    events: Events, vocabulary_sizes: Doubles, *, smoothed: bool
) -> dict[int, Bigram]:
    """A bigram for each model that has events. `vocabulary_sizes` has each model's V.

    The mixture weights are those that best predict each event from all the others. They are tied
    by the size of the history's count, or of the model's.
    """
    bigram_group = groups(events.model, events.history, events.word)
    bigram = _estimate(bigram_group, groups(events.model, events.history), events.weight)
    unigram = _estimate(groups(events.model, events.word), events.model, events.weight)
    bigram_part = bigram.frequency
    unigram_part = unigram.frequency
    if smoothed:
        uniform = np.where(events.word == BOUNDARY, 0, 1 / vocabulary_sizes[events.model])
        bigram_weight, unigram_weight = _mixture_weights(
            bigram, unigram, uniform=uniform, weight=events.weight
        )
        bigram_part = bigram_weight * bigram_part
        unigram_part = unigram_weight * unigram_part

    _, distinct = np.unique(bigram_group, return_index=True)
    columns = (events.model, events.history, events.word, bigram_part, unigram_part)
    rows = zip(*(column[distinct].tolist() for column in columns), strict=True)
    bigrams: dict[int, Bigram] = defaultdict(Bigram)
    for model, history, word, after_history, alone in rows:
        bigrams[model].seen[history][word] = after_history
        bigrams[model].unigram[word] = alone
    return dict(bigrams)
