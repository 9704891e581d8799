"""Bigrams smoothed by deleted interpolation with a unigram and a uniform distribution."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from wfst_st.arrays import Doubles, Indices
from wfst_st.understand.segmentation import BOUNDARY, Events, groups

_ITERATIONS = 20


@dataclass
class Bigram:
    """The parts of a mixture, each already weighted.

    p(w | h) = `seen[h][w]` + rest(h) * (`unigram[w]` + `uniform` / V), where rest(h) is what
    `seen[h]` leaves of 1.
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
    return rest if rest > 1e-9 else 0


def _held_out(gram: Indices, context: Indices, weight: Doubles) -> tuple[Doubles, Doubles, Indices]:
    """Each event's relative frequency, the same with that event deleted, and its count's bucket."""
    count, total = np.bincount(gram, weight)[gram], np.bincount(context, weight)[context]
    deleted = (count - weight) / np.maximum(total - weight, 1e-3)
    return count / total, np.maximum(deleted, 0), np.log2(1 + total).astype(np.int64)


def smooth(events: Events, uniform_size: Doubles, *, smoothed: bool = True) -> dict[int, Bigram]:
    """A bigram for each model that has events. `uniform_size` is each model's V.

    The mixture weights are those that best predict each event from all the others. They are tied
    by the size of the history's count, or of the model's.
    """
    model, history, word, weight = events.model, events.history, events.word, events.weight
    bigram_id = groups(model, history, word)
    bigram, bigram_deleted, history_size = _held_out(bigram_id, groups(model, history), weight)
    unigram, unigram_deleted, model_size = _held_out(groups(model, word), model, weight)
    uniform = (word != BOUNDARY) / uniform_size[model]
    trust_bigram = trust_unigram = np.full(len(word), 0.5 if smoothed else 1.0)
    for _ in range(_ITERATIONS if smoothed else 0):
        parts = np.array(
            [
                trust_bigram * bigram_deleted,
                (1 - trust_bigram) * trust_unigram * unigram_deleted,
                (1 - trust_bigram) * (1 - trust_unigram) * uniform,
            ]
        )
        first, second, third = parts * weight / np.maximum(parts.sum(axis=0), 1e-30)
        trust_bigram, trust_unigram = (
            ((np.bincount(bucket, won) + 0.5) / (np.bincount(bucket, won + lost) + 1))[bucket]
            for bucket, won, lost in (
                (history_size, first, second + third),
                (model_size, second, third),
            )
        )
    bigrams: dict[int, Bigram] = defaultdict(Bigram)
    each = np.unique(bigram_id, return_index=True)[1]
    columns = model, history, word, trust_bigram * bigram, trust_unigram * unigram
    for m, h, w, after_history, alone in zip(*(c[each].tolist() for c in columns), strict=True):
        bigrams[m].seen[h][w] = after_history
        bigrams[m].unigram[w] = alone
    return dict(bigrams)
