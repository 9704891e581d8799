"""Parsing lattices and sentences from Python.

The network alone is searched against the lattice. A model with discriminative weights then takes
each of the best few sentences and its likely intents, and searches again with the tagger's scores.
"""

from __future__ import annotations

import copy
import functools
import itertools
import math
import sys
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st._core import _native
from wfst_st.arrays import Floats, Indices
from wfst_st.errors import InputError
from wfst_st.formats.parses import Parse, Slot
from wfst_st.formats.source import PathLike
from wfst_st.formats.utterance import require_words
from wfst_st.lattice.lattice import Lattice, respell
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.loglinear import (
    Searcher,
    check_cost_names,
    cost_weights,
    model_weights,
    open_model,
    reading_model,
)
from wfst_st.understand.discriminative import Discriminative
from wfst_st.understand.domain import INTENT_DOUBT, background_log_prob
from wfst_st.understand.meaning import meaning_of
from wfst_st.understand.model import FEATURES, SYSTEM, SemanticModel
from wfst_st.understand.search import lattice_request, network_decoder
from wfst_st.understand.symbols import Matcher

DEFAULT_THRESHOLD = 0.0
_TRAINED_BEAM = 10.0
_RIVALS = 3  # parses that the confidence is shared among, at least
_NEGLIGIBLE = 7.0  # a rival this far below the best adds nothing to the confidence
_ALL_STRANGE = 20.0  # lowers the domain score of a sentence with no word that the model knows
_SENTENCES = 10  # of a lattice, that the discriminative weights look at
_INTENTS = 3
_UNLIKELY = 0.01  # an intent or a slot with less posterior than this is not searched
_TOO_LARGE = "the search space is too large; narrow the beam, check the scales or prune the lattice"


@dataclass(slots=True)
class _Found:
    """A path with its features, before its markers are read."""

    words: list[str]
    markers: list[tuple[int, int]]
    features: dict[str, float]
    score: float = 0


class Parser(Searcher[list[Parse]]):
    """A loaded grammar or trained model, ready to search. Several threads may share one.

    An utterance gets no parse if its domain score is below `threshold`; -inf accepts all that the
    network can match. `beam`, `scales` and `weights` override what is stored with the model.
    """

    def __init__(
        self,
        model: PathLike,
        *,
        beam: float | None = None,
        threshold: float = DEFAULT_THRESHOLD,
        scales: Scales = OWN_SCALES,
        weights: Mapping[str, float] | None = None,
    ) -> None:
        if math.isnan(threshold) or not (beam is None or beam > 0):
            raise InputError("the beam must be above 0, and the threshold a number")
        self._folder = open_model(model, SYSTEM)
        self._weights = model_weights(self._folder, FEATURES, scales, weights)
        with reading_model(self._folder):
            self._model = semantic = SemanticModel.from_folder(self._folder)
            learnt = semantic.discriminative
            tagging = (learnt.slots, learnt.tagger.transitions) if learnt else ()
            self._core = network_decoder(semantic.network, semantic.markers, *tagging)
            self._gates = learnt and _Gates(semantic, learnt)
        # A path through rules can fail at its last word, so no beam is safe there.
        self._beam = beam or (math.inf if semantic.background is None else _TRAINED_BEAM)
        self._threshold = threshold
        self._matcher = Matcher(semantic.symbols)
        kinds = np.array([marker.kind for marker in semantic.markers])
        self._is_slot = kinds == "open"
        self._slot_markers = set(np.flatnonzero(self._is_slot).tolist())
        self._telling = np.isin(kinds, ("intent", "open", "close")).astype(np.uint8)

    @property
    def weights(self) -> dict[str, float]:
        return dict(self._weights)

    def _reweighted(self, weights: Mapping[str, float]) -> Parser:
        other = copy.copy(self)
        other._weights, other._threshold = dict(weights), -math.inf
        return other

    def parse(self, source: Lattice | str) -> Parse:
        return self._search_one(source, 1)[0]

    def nbest(self, source: Lattice | str, count: int) -> list[Parse]:
        """Up to `count` parses that differ in words, intent or slots, best first. Never none."""
        return self._search_one(source, count)

    def _prepare(self, lattice: Lattice, totals: Counter[str]) -> Lattice:
        require_words(lattice)
        check_cost_names(lattice, FEATURES)
        known = self._model.symbols.labels
        return (
            lattice
            if all(map(known.__contains__, lattice._words))
            else respell(lattice, self._matcher.spell)
        )

    def _search_all(
        self, lattices: Sequence[Lattice], count: int, totals: Counter[str]
    ) -> list[list[Parse] | InputError]:
        results: dict[int, list[Parse] | InputError] = {}
        prepared = {}
        for n, lattice in enumerate(lattices):
            try:
                prepared[n] = self._prepare(lattice, totals)
            except InputError as error:
                results[n] = error
        paths = self._paths(list(prepared.values()), max(count, _RIVALS))
        for (n, lattice), found in zip(prepared.items(), paths, strict=True):
            try:
                results[n] = (
                    InputError(_TOO_LARGE) if found is None else self._parses(lattice, found, count)
                )
            except OverflowError:
                results[n] = InputError(_TOO_LARGE)
        return [results[n] for n in range(len(lattices))]

    def _decode(
        self,
        requests: Sequence[_native.NetworkRequest],
        count: int,
        network: float,
        *,
        by_words: bool = False,
    ) -> list[list[_native.NetworkPath] | None]:
        weights = network, self._weights.get("tagger", 0), self._weights.get("words", 0)
        tagged = bool(requests) and requests[0][3] is not None
        # The tagger looks ahead, so it needs less of a beam than its weight suggests.
        width = self._beam * ((abs(network) + tagged * abs(weights[1]) / 2) or 1)
        stack = math.ceil(self._beam**2) if self._beam < 1e4 else sys.maxsize
        telling = self._telling * np.uint8(not by_words)
        lists = self._core.decode(requests, count, weights, width, stack, telling, False)
        # A beam must never be why there is no parse.
        if math.isfinite(width) and (lost := [n for n, paths in enumerate(lists) if paths == []]):
            again = [requests[n] for n in lost]
            unpruned = self._core.decode(
                again, count, weights, math.inf, sys.maxsize, telling, False
            )
            for n, paths in zip(lost, unpruned, strict=True):
                lists[n] = paths or []
        return lists

    def _paths(self, lattices: Sequence[Lattice], count: int) -> list[list[_Found] | None]:
        weights, learnt = self._weights, self._model.discriminative
        slot_scores = (self._is_slot * weights.get("slots", 0)).astype(np.float32)
        searched = [
            n for n, lattice in enumerate(lattices) if not (learnt and _is_one_path(lattice))
        ]
        requests = [
            (
                *lattice_request(lattices[n], cost_weights(weights, lattices[n]), self._matcher),
                slot_scores,
                None,
            )
            for n in searched
        ]
        network = weights.get("grammar", 0) + (weights.get("language", 0) if learnt else 0)
        lists = self._decode(
            requests, _SENTENCES if learnt else count, network, by_words=bool(learnt)
        )
        first = dict(zip(searched, lists, strict=True))
        found = [
            None if paths is None else [_found(lattice, *path[:3]) for path in paths]
            for n, lattice in enumerate(lattices)
            for paths in [first.get(n, [(list(range(lattice.num_arcs)), [], 0.0, 0.0)])]
        ]
        return self._tagged(found, count, learnt, slot_scores) if learnt else found

    def _tagged(
        self,
        first_pass: list[list[_Found] | None],
        count: int,
        learnt: Discriminative,
        slot_scores: Floats,
    ) -> list[list[_Found] | None]:
        sentences = [(n, s) for n, found in enumerate(first_pass) for s in found or () if s.words]
        results: list[list[_Found] | None] = [None if found is None else [] for found in first_pass]
        if not sentences or not self._gates:
            return results
        tokens = learnt.evidence.tokens([sentence.words for _, sentence in sentences])
        scores = learnt.classifier.score(tokens.for_intents())[0].astype(np.float64)
        intent_scores = scores - np.logaddexp.reduce(scores, axis=1, keepdims=True)
        ranked = np.argsort(-intent_scores, axis=1, kind="stable")[:, : max(_INTENTS, count // 2)]
        likely = np.take_along_axis(intent_scores, ranked, 1) >= math.log(_UNLIKELY)
        likely[:, 0] = True
        chosen, rank = np.nonzero(likely | (count > _RIVALS))
        intents = ranked[chosen, rank]
        observed = tokens.select(chosen).for_slots(intents)
        tag_scores, posteriors, totals = learnt.tagger.score(observed)
        gates = self._gates.open_for(intents, posteriors) + slot_scores
        starts = observed.first_position.tolist()
        requests = [
            (
                *lattice_request(Lattice.from_words(sentences[s][1].words), (0, 0), self._matcher),
                gates[job],
                tag_scores[starts[job] : starts[job + 1]],
            )
            for job, s in enumerate(chosen.tolist())
        ]
        lists = self._decode(requests, count, self._weights.get("grammar", 0))
        columns = chosen.tolist(), intent_scores[chosen, intents].tolist(), totals.tolist()
        for s, intent_score, total, paths in zip(*columns, lists, strict=True):
            n, sentence = sentences[s]
            if paths is None or (listed := results[n]) is None:
                results[n] = None
                continue
            for _, markers, network, tagger in paths:
                learnt_features = {"intent": intent_score, "tagger": tagger - total}
                features = {"language": sentence.features["grammar"], "grammar": network}
                listed.append(
                    _Found(sentence.words, markers, sentence.features | features | learnt_features)
                )
        return results

    def _parses(self, lattice: Lattice, found: list[_Found], count: int) -> list[Parse]:
        costs = dict(zip(lattice.cost_names, cost_weights(self._weights, lattice), strict=True))
        weights = self._weights | costs
        for path in found:
            path.features["words"] = len(path.words)
            path.features["slots"] = sum(
                [marker in self._slot_markers for marker, _ in path.markers]
            )
            path.score = sum([weights.get(n, 0) * value for n, value in path.features.items()])
        found = sorted((path for path in found if path.words), key=lambda path: -path.score)
        heard = found[0] if found and _is_one_path(lattice) else _heard(lattice, [*costs.values()])
        domain = self._domain_score(found[0], heard, costs) if found else math.nan
        if not domain >= self._threshold:
            return [Parse(" ".join(heard.words), None, domain=domain if found else None)]

        # A meaning's confidence is its share among the best few paths, whatever their other words.
        distinct: dict[tuple[str, str | None, tuple[Slot, ...]], tuple[object, _Found]] = {}
        mass: dict[object, float] = defaultdict(float)
        for path in found:
            if path.score < found[0].score - _NEGLIGIBLE and len(distinct) >= count:
                break
            intent, slots = meaning_of(path.markers, self._model.markers, path.words)
            meaning: object = intent, *[(slot.name, slot.value) for slot in slots]
            if (key := (" ".join(path.words), intent, slots)) not in distinct:
                distinct[key] = meaning, path
                mass[meaning] += math.exp(path.score - found[0].score)
        scale = 1 / sum(mass.values()) / (1 + math.exp(-max(domain, -50)))
        return [
            Parse(*key, scale * mass[meaning], domain, path.score, path.features)
            for key, (meaning, path) in itertools.islice(distinct.items(), count)
        ]

    def _is_familiar(self, word: str) -> bool:
        return any(label in self._arc_labels for label in self._matcher.matches(word)[1:])

    @functools.cached_property
    def _arc_labels(self) -> set[int]:
        return set(np.flatnonzero(np.bincount(self._model.network.label + 1)[1:]).tolist())

    def _domain_score(self, parse: _Found, heard: _Found, costs: Mapping[str, float]) -> float:
        """The log odds that the speech is what the model is about, and not something else."""
        fit = sum(w * (parse.features[name] - heard.features[name]) for name, w in costs.items())
        fit /= abs(costs["graph"]) or 1
        model = self._model
        if model.background is None:
            return fit + model.allowance
        if not any(map(self._is_familiar, parse.words)):
            fit -= _ALL_STRANGE
        other = background_log_prob(model.background, model.symbols, heard.words)
        doubt = INTENT_DOUBT * parse.features.get("intent", 0)
        return fit + parse.features["grammar"] - other + doubt + model.allowance


class _Gates:
    """Closes the ways into the intents and slots that the discriminative models rule out."""

    def __init__(self, model: SemanticModel, learnt: Discriminative) -> None:
        def numbers(kinds: tuple[str, ...], names: list[str]) -> Indices:
            return np.array(
                [names.index(name) if kind in kinds else -1 for kind, name in model.markers]
            )

        self._intent = numbers(("intent",), learnt.intents)
        self._slot = numbers(("enter", "borrow"), learnt.slots)

    def open_for(self, intents: Indices, posteriors: Floats) -> Floats:
        """Marker scores, a row for each search."""
        possible = np.maximum(posteriors[:, 1::2], posteriors[:, 2::2]) >= _UNLIKELY
        possible = np.column_stack([possible, np.ones(len(intents), bool)])[:, self._slot]
        possible &= (self._intent < 0) | (self._intent == intents[:, None])
        return np.ascontiguousarray(np.where(possible, 0, -np.inf), np.float32)


def _is_one_path(lattice: Lattice) -> bool:
    if lattice.num_arcs + 1 != lattice.num_states:
        return False
    final_costs: list[float] = lattice._finals[:, 0].tolist()
    return final_costs.count(math.inf) == lattice.num_arcs


def _found(
    lattice: Lattice, arcs: list[int], markers: list[tuple[int, int]], network: float
) -> _Found:
    whole = len(arcs) == lattice.num_arcs  # spares most sentences two copies
    rows = (lattice._arcs if whole else lattice._arcs[arcs]).tolist()
    costs = (lattice._costs if whole else lattice._costs[arcs]).tolist()
    costs.append(lattice._finals[rows[-1][1] if rows else 0].tolist())
    words = [word for _, _, label in rows if (word := lattice._words[label])]
    features = {
        name: 0.0 - sum(c)
        for name, c in zip(lattice.cost_names, zip(*costs, strict=True), strict=True)
    }
    return _Found(words, markers, features | {"grammar": network})


def _heard(lattice: Lattice, weights: Sequence[float]) -> _Found:
    """The recogniser's own best path."""
    arrays = lattice._arcs, lattice._costs, lattice._finals, weights, range(len(lattice._words))
    paths = _native.cheapest_paths(arrays, 1)
    return _found(lattice, paths[0], [], 0) if paths else _Found([], [], {})
