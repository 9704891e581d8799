"""From paths to meanings and their confidence: what `Parser` is a face for."""

from __future__ import annotations

import copy
import functools
import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.errors import InputError
from wfst_st.batch.model_task import Searcher
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.utterance import require_words
from wfst_st.grammar.lists import GivenList
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import is_hesitation
from wfst_st.lattice.lattice import Lattice, data_of, respell
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.lattice.sentences import SentencePosteriors
from wfst_st.store.opening import open_model, reading_model
from wfst_st.store.weights import check_cost_names, cost_weights, model_weights
from wfst_st.text.moses import detokenized
from wfst_st.understand.model import FEATURES, SYSTEM, SemanticModel
from wfst_st.understand.network.symbols import ANY
from wfst_st.understand.parse.confidence import (
    Confidences,
    Reading,
    readings_of,
    shared_by_sentence,
    shares,
)
from wfst_st.understand.parse.domain import DomainWeights, background_log_prob
from wfst_st.understand.parse.meaning import meaning_of
from wfst_st.understand.parse.path_search import RIVALS, Paths, PathSearch
from wfst_st.understand.parse.paths import ScoredPath, is_one_path
from wfst_st.understand.parse.skipping import fullest_first, odds_against_skipping
from wfst_st.understand.parse.speech import Speech

DEFAULT_THRESHOLD = 0.0
_MORE_RIVALS = (64, 512)  # paths through rules that are searched for, in turn, while mass is left
_NEARLY_ALL = 0.999
_HEARD_SENTENCES = 20  # of the recogniser's own, that are looked at for extra words
_ALL_STRANGE = 20.0  # lowers the domain score of a sentence with no word that the model knows
_TRAINED_SHARPNESS = 0.5  # a trained model's scores are surer than it is right
_LEAST_DOMAIN = -50  # as it counts for the confidence; keeps exp() in range
_TOO_LARGE = "the search space is too large; narrow the beam, check the scales or prune the lattice"

# The reasons for a refusal.
NOTHING_SAID = "nothing was said"
NO_MATCH = "no sentence matches"
OTHER_SPEECH = "other speech"
EXTRA_WORDS = "extra words"


class _Verdict(NamedTuple):
    readings: list[Reading]  # the answer first
    posteriors: list[float]  # by reading
    domain: float
    reason: str = OTHER_SPEECH  # if the domain score is too low


@dataclass(frozen=True)
class ParseOptions:
    beam: float | None = None  # None is the model's own
    threshold: float = DEFAULT_THRESHOLD  # the least domain score that gets a parse
    scales: Scales = OWN_SCALES  # of the lattice's costs, over the stored weights
    weights: Mapping[str, float] | None = None  # by feature name, over the stored ones
    lists: Mapping[str, GivenList] | None = None  # in place of the grammar's own, by name
    context: Mapping[str, Any] | None = None  # that hassil's conditions ask about

    def __post_init__(self) -> None:
        if math.isnan(self.threshold) or not (self.beam is None or self.beam > 0):
            raise InputError("the beam must be above 0, and the threshold a number")


AS_STORED = ParseOptions()


def _as_sure_as(parse: Parse, speech: Speech, words: Sequence[str]) -> Parse:
    """A parse of the lattice's best words alone is no surer than they are."""
    share = SentencePosteriors(speech.verbatim, speech.posterior_scales()).of(words)
    slots = tuple(replace(slot, confidence=share * (slot.confidence or 0)) for slot in parse.slots)
    return replace(parse, slots=slots, confidence=share * parse.confidence)


class ParseEngine(Searcher[list[Parse]]):
    """A loaded grammar or trained model. Several threads may share one."""

    def __init__(self, model: PathLike, options: ParseOptions = AS_STORED) -> None:
        self.folder = open_model(model, SYSTEM)
        if options.lists:
            from wfst_st.understand.compile import model_in_memory

            self.folder = model_in_memory(self.folder, options.lists)
        self._context = options.context
        self.weights = model_weights(self.folder, FEATURES, options.scales, options.weights)
        with reading_model(self.folder):
            self.model = SemanticModel.from_folder(self.folder)
            self.search = PathSearch(self.model, options.beam)
        self.threshold = options.threshold
        self.matcher = self.search.matcher
        self._has_conditions = any(marker.kind == "block" for marker in self.model.markers)

    def reweighted(self, weights: Mapping[str, float]) -> ParseEngine:
        """For tuning: shares the model, but has these weights and refuses nothing."""
        other = copy.copy(self)
        other.weights = dict(weights)
        other.threshold = -math.inf
        return other

    def in_context(self, context: Mapping[str, Any] | None) -> ParseEngine:
        """Shares the model. None leaves the context as it is."""
        if context is None:
            return self
        other = copy.copy(self)
        other._context = context  # noqa: SLF001
        return other

    def parse(self, source: Lattice | str) -> Parse:
        return self.search_one(source, 1)[0]

    def nbest(self, source: Lattice | str, count: int) -> list[Parse]:
        return self.search_one(source, count)

    def search_all(
        self, lattices: Sequence[Lattice], count: int, totals: Counter[str]
    ) -> list[list[Parse] | InputError]:
        results: dict[int, list[Parse] | InputError] = {}
        prepared = {}
        for number, lattice in enumerate(lattices):
            try:
                prepared[number] = self._prepared(lattice)
            except InputError as error:
                results[number] = error
        searched = self.search.paths(
            [speech.lattice for speech in prepared.values()], max(count, RIVALS), self.weights
        )
        for (number, speech), paths in zip(prepared.items(), searched, strict=True):
            results[number] = self._result(speech, paths, count)
        return [results[number] for number in range(len(lattices))]

    def _prepared(self, lattice: Lattice) -> Speech:
        require_words(lattice)
        check_cost_names(lattice, FEATURES)
        scales = dict(zip(lattice.cost_names, cost_weights(self.weights, lattice), strict=True))
        if self.model.symbols.labels.keys() >= set(data_of(lattice).words):
            return Speech(lattice, lattice, scales)
        if is_one_path(lattice) and "&" in " ".join(data_of(lattice).words):
            said = " ".join(arc.word for arc in lattice.arcs())
            lattice = (
                lattice if detokenized(said) == said else Lattice.from_words(detokenized(said))
            )
        verbatim = respell(lattice, self.matcher.spell)
        speech = Speech(verbatim, verbatim, scales)
        return self._without_hesitations(speech) if self.model.background is None else speech

    def _without_hesitations(self, speech: Speech) -> Speech:
        """Unless the rules take them: "um" is a word in German, and an open slot may hold it."""
        known = self.model.symbols.labels
        words = data_of(speech.lattice).words
        unwanted = {word for word in words if word not in known and is_hesitation(word)}
        if not unwanted:
            return speech
        heard = speech.heard_words()
        if unwanted.intersection(heard):
            [paths] = self.search.paths([Lattice.from_words(heard)], 1, self.weights)
            if paths:
                return speech
        fluent = respell(speech.lattice, lambda word: () if word in unwanted else (word,))
        return speech._replace(lattice=fluent)

    def _result(self, speech: Speech, paths: Paths, count: int) -> list[Parse] | InputError:
        if paths is None:
            return InputError(_TOO_LARGE)
        try:
            return self._parses(speech, paths, count)
        except OverflowError:
            return InputError(_TOO_LARGE)

    def _parses(self, speech: Speech, paths: list[ScoredPath], count: int) -> list[Parse]:
        """The best few, or one without an intent as a refusal."""
        ranked = self._ranked(paths, self.weights | speech.scales)
        for wanted in _MORE_RIVALS:
            if paths and not ranked and self._has_conditions:  # others may fit the context
                ranked = self._more_paths(speech, wanted)
        if not ranked:
            words = speech.heard_words()
            if len(rest := self._without_skip_words(words)) < len(words):
                [parses] = self.search_all([Lattice.from_words(rest)], count, Counter())
                if isinstance(parses, list) and parses[0].intent:
                    return [_as_sure_as(parse, speech, words) for parse in parses]
            reason = NOTHING_SAID if all(map(is_hesitation, words)) else NO_MATCH
            return [Parse(" ".join(words), intent=None, reason=reason)]
        if self.model.background is None:
            verdict = self._judge_by_rules(speech, ranked, searched=max(count, RIVALS))
        else:
            verdict = self._judge_by_training(speech, ranked)
        if verdict.domain < self.threshold:
            text = " ".join(speech.heard_words())
            return [Parse(text, intent=None, domain=verdict.domain, reason=verdict.reason)]
        listed = 1 - data_of(speech.lattice).unlisted
        confidences = Confidences(verdict.readings, [listed * p for p in verdict.posteriors])
        return [
            Parse(
                text=" ".join(reading.words),
                intent=reading.meaning.intent,
                slots=confidences.slots_of(reading),
                confidence=confidences.of(reading),
                domain=verdict.domain,
                score=reading.path.score,
                features=reading.path.features,
            )
            for reading in verdict.readings[:count]
        ]

    @functools.cached_property
    def _skipped(self) -> re.Pattern[str]:
        spell = self.matcher.spell
        phrases = {
            " ".join(word for token in one.split() for word in spell(token))
            for one in self.model.skip_words
        }
        longest_first = sorted(filter(None, phrases), key=lambda phrase: (-len(phrase), phrase))
        return re.compile(rf"(?<!\S)({'|'.join(map(re.escape, longest_first))})(?!\S)")

    def _without_skip_words(self, words: list[str]) -> list[str]:
        return self._skipped.sub("", " ".join(words)).split() if self.model.skip_words else words

    def _ranked(self, paths: list[ScoredPath], weights: Mapping[str, float]) -> list[ScoredPath]:
        """The paths that have words, best first, with their last features and their scores set."""
        slot_markers = self.search.slot_markers
        ranked = [path for path in paths if path.words]
        if self._has_conditions:
            markers, context = self.model.markers, self._context
            ranked = [p for p in ranked if meaning_of(p.markers, markers, p.words, context)[0]]
        for path in ranked:
            features = path.features
            features["words"] = len(path.words)
            features["slots"] = len(
                [marker for marker, _ in path.markers if marker in slot_markers]
            )
            path.score = sum([weights.get(name, 0) * value for name, value in features.items()])
        ranked.sort(key=lambda path: -path.score)
        return ranked

    def _judge_by_rules(self, speech: Speech, ranked: list[ScoredPath], searched: int) -> _Verdict:
        """The grammar's sentences compete with all else that the lattice holds."""
        domain = speech.fit(ranked[0]) + self.model.allowance
        if is_one_path(speech.lattice):
            if len(ranked) >= searched:
                ranked = self._more_paths(speech, _MORE_RIVALS[0]) or ranked
            readings = readings_of(ranked, self.model.markers, self._context)
            return _Verdict(readings, shares([reading.path.score for reading in readings]), domain)

        sentences = SentencePosteriors(speech.lattice, speech.posterior_scales())
        heard = {tuple(path.words): sentences.of(path.words) for path in ranked}
        for wanted in _MORE_RIVALS:
            # One path may have had no words.
            if wanted > searched and len(ranked) + 1 >= searched:
                ranked = self._more_paths(speech, wanted) or ranked
                heard = {tuple(path.words): sentences.of(path.words) for path in ranked}
                searched = wanted
            if sum(heard.values()) > _NEARLY_ALL:
                break
        readings = fullest_first(readings_of(ranked, self.model.markers, self._context), heard)
        posteriors = shared_by_sentence(readings, heard)
        if heard[readings[0].words] < 0.5:  # or nothing is likelier
            odds = odds_against_skipping(readings, heard | sentences.likeliest(_HEARD_SENTENCES))
            if odds < 0:
                return _Verdict(readings, posteriors, min(odds, domain), EXTRA_WORDS)
        return _Verdict(readings, posteriors, domain)

    def _more_paths(self, speech: Speech, count: int) -> list[ScoredPath]:
        """Ranked. None are given if the search grows too large."""
        [paths] = self.search.paths([speech.lattice], count, self.weights)
        return self._ranked(paths or [], self.weights | speech.scales)

    def _trained_domain(self, speech: Speech, best: ScoredPath) -> float:
        model = self.model
        assert model.background is not None
        weights = model.domain_weights or DomainWeights()
        heard = speech.heard_words()
        as_other_speech = background_log_prob(model.background, model.symbols, heard)
        lead = speech.fit(best) + best.features["grammar"] - as_other_speech
        domain = weights.lead * lead + weights.intent * best.features.get("intent", 0)
        domain += weights.clarity * best.clarity + model.allowance
        if not any(map(self._is_familiar, best.words)):
            domain -= _ALL_STRANGE
        if weights.unsure and not is_one_path(speech.lattice):
            # Misheard words look like other speech.
            sureness = SentencePosteriors(speech.lattice, speech.posterior_scales()).of(heard)
            domain += weights.unsure * math.sqrt(1 - sureness)
        return domain

    def _judge_by_training(self, speech: Speech, ranked: list[ScoredPath]) -> _Verdict:
        """A reading's share among the best few, times the probability of being in the domain."""
        domain = self._trained_domain(speech, ranked[0])
        in_domain = 1 / (1 + math.exp(-max(domain, _LEAST_DOMAIN)))
        readings = readings_of(ranked, self.model.markers, self._context)
        among_rivals = shares([_TRAINED_SHARPNESS * reading.path.score for reading in readings])
        return _Verdict(readings, [in_domain * share for share in among_rivals], domain)

    def _is_familiar(self, word: str) -> bool:
        """Whether some arc other than ANY takes the word."""
        return not self._labels_on_arcs.isdisjoint(self.matcher.matches(word))

    @functools.cached_property
    def _labels_on_arcs(self) -> set[int]:
        """Of words and patterns."""
        labels = self.model.network.label
        return set(np.flatnonzero(np.bincount(labels[labels > ANY])).tolist())
