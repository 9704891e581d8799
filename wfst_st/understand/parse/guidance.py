"""What the discriminative models tell the second search: which intents and slots to try."""

from __future__ import annotations

import math
from collections.abc import Container, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Floats, Indices
from wfst_st.understand.discriminative.models import Discriminative, clarities
from wfst_st.understand.network.symbols import Marker
from wfst_st.understand.tags import BEGIN_TAGS, INSIDE_TAGS

_UNLIKELY = 0.01  # an intent or a slot with less posterior than this is not searched
_UNGATED = -1


class Guidance(NamedTuple):
    """An entry for each search that is to be made, which is of one sentence with one intent."""

    sentence: list[int]  # the sentence's number
    intent_score: list[float]  # the intent's log posterior
    clarity: list[float]  # how far its score stands out from the others'
    gates: Floats  # a row of marker scores: -inf where the way is closed, and otherwise 0
    tag_scores: list[Floats]  # a row for each word
    log_total: list[float]  # over all tag sequences; a path's tagger score is relative to this


def _numbers_of(markers: Sequence[Marker], kinds: Container[str], names: list[str]) -> Indices:
    """For each marker of these kinds, its place among `names`."""
    return np.array([names.index(name) if kind in kinds else _UNGATED for kind, name in markers])


class Guide:
    def __init__(self, models: Discriminative, markers: Sequence[Marker]) -> None:
        self._models = models
        self._intent_of_marker = _numbers_of(markers, ("intent",), models.intents)
        self._slot_of_marker = _numbers_of(markers, ("enter", "borrow"), models.slots)

    def guidance(
        self, sentences: Sequence[Sequence[str]], *, most_intents: int, keep_unlikely: bool
    ) -> Guidance:
        """Each sentence gets its best intent, and up to `most_intents` in all."""
        models = self._models
        tokens = models.evidence.tokens(sentences)
        scores = clarities(models.classifier, tokens)
        log_posteriors = scores - np.logaddexp.reduce(scores, axis=1, keepdims=True)
        ranked = np.argsort(-log_posteriors, axis=1, kind="stable")[:, :most_intents]
        if keep_unlikely:
            is_searched = np.ones(ranked.shape, bool)
        else:
            is_searched = np.take_along_axis(log_posteriors, ranked, axis=1) >= math.log(_UNLIKELY)
            is_searched[:, 0] = True
        sentence, rank = np.nonzero(is_searched)
        intents = ranked[sentence, rank]

        observed = tokens.select(sentence).for_slots(intents)
        tagged = models.tagger.score(observed)
        starts = observed.first_position.tolist()
        return Guidance(
            sentence=sentence.tolist(),
            intent_score=log_posteriors[sentence, intents].tolist(),
            clarity=scores[sentence, intents].tolist(),
            gates=self._gates(intents, tagged.top_posteriors),
            tag_scores=[tagged.scores[start:end] for start, end in pairwise(starts)],
            log_total=tagged.log_totals.tolist(),
        )

    def _gates(self, intents: Indices, tag_posteriors: Floats) -> Floats:
        """Closes the ways into other intents, and into slots that no word is likely to be in."""
        slot_posteriors = np.maximum(tag_posteriors[:, BEGIN_TAGS], tag_posteriors[:, INSIDE_TAGS])
        always = np.ones(len(intents), bool)  # as the last column, which _UNGATED picks
        is_open = np.column_stack([slot_posteriors >= _UNLIKELY, always])[:, self._slot_of_marker]
        marker_intents = self._intent_of_marker
        is_open &= (marker_intents == _UNGATED) | (marker_intents == intents[:, None])
        return np.ascontiguousarray(np.where(is_open, 0, -np.inf), np.float32)
