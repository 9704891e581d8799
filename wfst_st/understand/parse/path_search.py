"""The best paths through a lattice and a network, with their features.

The network alone is searched against the lattice. A model with discriminative weights then takes
each of the best few sentences and its likely intents, and searches again with the tagger's scores.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Floats
from wfst_st.lattice.lattice import Lattice
from wfst_st.store.weights import cost_weights
from wfst_st.understand.model import SemanticModel
from wfst_st.understand.network.matcher import Matcher
from wfst_st.understand.network.search import (
    NO_STACK_LIMIT,
    SearchWeights,
    Tagging,
    lattice_request,
    network_decoder,
)
from wfst_st.understand.parse.guidance import Guide
from wfst_st.understand.parse.paths import ScoredPath, is_one_path, only_path, scored_path

RIVALS = 3  # parses that the confidence is shared among, at least
_TELLING = ("intent", "open", "close", "block", "value")
_TRAINED_BEAM = 10.0
_HUGE_BEAM = 1e4  # from here on, the stack has no limit
_SENTENCES = 10  # of a lattice, that the discriminative weights look at
_INTENTS = 3  # of a sentence, that may be searched; more for a long N-best list

Paths = list[ScoredPath] | None  # None stands for a search that grew too large


class PathSearch:
    def __init__(self, model: SemanticModel, beam: float | None) -> None:
        self.matcher = Matcher(model.symbols)
        learnt = model.discriminative
        tagging = None if learnt is None else Tagging(learnt.slots, learnt.tagger.transitions)
        self.core = network_decoder(model.network, model.markers, tagging)
        self._guide = None if learnt is None else Guide(learnt, model.markers)
        if beam is None:
            # A path through rules can fail at its last word, so no beam is safe there.
            beam = math.inf if model.background is None else _TRAINED_BEAM
        self._beam = beam
        self._stack = math.ceil(beam**2) if beam < _HUGE_BEAM else NO_STACK_LIMIT
        kinds = np.array([marker.kind for marker in model.markers])
        self._opens_slot = kinds == "open"
        self.slot_markers = set(np.flatnonzero(self._opens_slot).tolist())
        # The markers that make two paths with the same words different results.
        self._is_telling = np.isin(kinds, _TELLING).astype(np.uint8)

    def paths(
        self, lattices: Sequence[Lattice], count: int, weights: Mapping[str, float]
    ) -> list[Paths]:
        """For each lattice its `count` best paths, or that many for each sentence and intent."""
        slot_scores = np.where(self._opens_slot, weights.get("slots", 0), 0).astype(np.float32)
        if self._guide is None:
            return self._untagged_paths(
                lattices,
                count=count,
                weights=weights,
                network_weight=weights.get("grammar", 0),
                marker_scores=slot_scores,
            )
        sentences = self._best_sentences(lattices, weights, slot_scores)
        return self._tagged_paths(
            sentences, guide=self._guide, count=count, weights=weights, marker_scores=slot_scores
        )

    def _best_sentences(
        self, lattices: Sequence[Lattice], weights: Mapping[str, float], marker_scores: Floats
    ) -> list[Paths]:
        """Paths that differ in their words. A lattice with only one needs no search."""
        needs_search = [not is_one_path(lattice) for lattice in lattices]
        searched = iter(
            self._untagged_paths(
                list(itertools.compress(lattices, needs_search)),
                count=_SENTENCES,
                weights=weights,
                network_weight=weights.get("grammar", 0) + weights.get("language", 0),
                marker_scores=marker_scores,
                by_words=True,
            )
        )
        return [
            next(searched) if was_searched else [only_path(lattice)]
            for lattice, was_searched in zip(lattices, needs_search, strict=True)
        ]

    def _untagged_paths(
        self,
        lattices: Sequence[Lattice],
        *,
        count: int,
        weights: Mapping[str, float],
        network_weight: float,
        marker_scores: Floats,
        by_words: bool = False,
    ) -> list[Paths]:
        requests = [
            lattice_request(
                lattice,
                self.matcher,
                cost_weights=cost_weights(weights, lattice),
                marker_scores=marker_scores,
            )
            for lattice in lattices
        ]
        search_weights = _search_weights(network_weight, weights)
        decoded = self._decode(
            requests, count, search_weights, score_scale=abs(network_weight), by_words=by_words
        )
        results: list[Paths] = []
        for lattice, paths in zip(lattices, decoded, strict=True):
            if paths is None:
                results.append(None)
                continue
            results.append(
                [
                    scored_path(lattice, arcs, markers=markers, network_score=network_score)
                    for arcs, markers, network_score, _ in paths
                ]
            )
        return results

    def _tagged_paths(
        self,
        first_pass: list[Paths],
        *,
        guide: Guide,
        count: int,
        weights: Mapping[str, float],
        marker_scores: Floats,
    ) -> list[Paths]:
        """Search each sentence of the first pass again, once for each of its likely intents."""
        results: list[Paths] = [None if paths is None else [] for paths in first_pass]
        sentences = []
        lattice_numbers = []
        for number, paths in enumerate(first_pass):
            for path in paths or ():
                if path.words:
                    sentences.append(path)
                    lattice_numbers.append(number)
        if not sentences:
            return results

        guidance = guide.guidance(
            [sentence.words for sentence in sentences],
            most_intents=max(_INTENTS, count // 2),
            keep_unlikely=count > RIVALS,
        )
        gated_scores = guidance.gates + marker_scores
        requests = [
            lattice_request(
                Lattice.from_words(sentences[number].words),
                self.matcher,
                cost_weights=(0, 0),
                marker_scores=gated_scores[search],
                tag_scores=guidance.tag_scores[search],
            )
            for search, number in enumerate(guidance.sentence)
        ]
        search_weights = _search_weights(weights.get("grammar", 0), weights)
        # The tagger looks ahead, so it needs less of a beam than its weight suggests.
        score_scale = abs(search_weights.network) + abs(search_weights.tagger) / 2
        decoded = self._decode(requests, count, search_weights, score_scale=score_scale)

        for search, number in enumerate(guidance.sentence):
            sentence = sentences[number]
            new_paths = decoded[search]
            lattice_paths = results[lattice_numbers[number]]
            if new_paths is None or lattice_paths is None:
                results[lattice_numbers[number]] = None
                continue
            for _, markers, network_score, tagger_score in new_paths:
                features = {
                    **sentence.features,
                    "language": sentence.features["grammar"],  # the first pass's network score
                    "grammar": network_score,
                    "intent": guidance.intent_score[search],
                    "tagger": tagger_score - guidance.log_total[search],
                }
                clarity = guidance.clarity[search]
                lattice_paths.append(ScoredPath(sentence.words, markers, features, clarity=clarity))
        return results

    def _decode(
        self,
        requests: Sequence[_native.NetworkRequest],
        count: int,
        weights: SearchWeights,
        *,
        score_scale: float,
        by_words: bool = False,
    ) -> list[list[_native.NetworkPath] | None]:
        """The beam is multiplied by `score_scale`. With `by_words`, markers tell no paths apart."""
        beam = self._beam * (score_scale or 1)
        is_telling = np.zeros_like(self._is_telling) if by_words else self._is_telling
        results = self.core.decode(requests, count, weights, beam, self._stack, is_telling, False)
        # A beam must never be why there is no parse.
        lost = [number for number, paths in enumerate(results) if paths == []]
        if lost and math.isfinite(beam):
            again = [requests[number] for number in lost]
            unpruned = self.core.decode(
                again, count, weights, math.inf, NO_STACK_LIMIT, is_telling, False
            )
            for number, paths in zip(lost, unpruned, strict=True):
                results[number] = paths or []
        return results


def _search_weights(network_weight: float, weights: Mapping[str, float]) -> SearchWeights:
    return SearchWeights(
        network=network_weight, tagger=weights.get("tagger", 0), word=weights.get("words", 0)
    )
