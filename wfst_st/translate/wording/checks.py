"""Checks a search's best translation, and searches again where it would mislead."""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from wfst_st._core import _native
from wfst_st.base.errors import InputError
from wfst_st.text.numbers import class_of
from wfst_st.translate.search.decision import Feature, ranked_lists
from wfst_st.translate.search.nbest import NBest, Search
from wfst_st.translate.search.vocabulary import PreparedLattice, Vocabulary
from wfst_st.translate.wording.glossary import Glossary, Term
from wfst_st.translate.wording.spelt_numbers import SpeltNumbers

Lists: TypeAlias = list[NBest | InputError]

_WIDER = 1.5  # times the beam, where a translation is in doubt
_WORTH_A_SEARCH = 1.0  # as a cost of missing witnesses
_COST_WEIGHT = 1.5  # of that cost, in units of the model's scale
_CANDIDATES = 50


def _has(text: str, phrase: str, times: int) -> bool:
    return f" {text} ".replace(" ", "  ").count(f" {phrase} ".replace(" ", "  ")[1:-1]) >= times


def _lacks_any(text: str, terms: Sequence[Term]) -> bool:
    return not all(_has(text, *wanted) for wanted in Counter(term.text for term in terms).items())


def _written_runs(words: Sequence[str]) -> Iterator[Term]:
    """Neighbouring numbers are one, as in "+34 91 123 45 67" or "30 €"."""
    start = 0
    for is_number, group in itertools.groupby(words, lambda word: class_of(word) is not None):
        run = list(group)
        if is_number and len(run) > 1:
            yield Term(start, start + len(run), " ".join(run))
        start += len(run)


def _without_overlaps(terms: Sequence[Term]) -> list[Term]:
    """Of two that overlap, the one that is listed first stays."""
    kept: list[Term] = []
    for term in terms:
        if all(term.end <= other.start or other.end <= term.start for other in kept):
            kept.append(term)
    return sorted(kept)


class Checker:
    """A second search keeps to the source path of the first, so it never changes what was heard."""

    def __init__(
        self,
        search: Search,
        vocabulary: Vocabulary,
        features: Mapping[str, Feature],
        glossary: Glossary | None = None,
    ) -> None:
        self._search = search
        self._vocabulary = vocabulary
        self._features = features
        self._glossary = glossary
        self._witnesses = None
        model = search.model
        if wording := model.wording:
            source, target = wording.witnesses
            sides = source.side(model.source_words), target.side(model.target_words)
            self._witnesses = _native.Witnesses(*sides)

    @functools.cached_property
    def _wider_search(self) -> Search:
        search = self._search
        wider = search.settings.overridden(beam=_WIDER * search.settings.beam)
        return Search(search.model, search.weights, wider)

    @functools.cached_property
    def _numbers(self) -> SpeltNumbers | None:
        wording = self._search.model.wording
        return SpeltNumbers(wording) if wording and all(wording.number_forms) else None

    def costs(self, nbest: NBest) -> list[float]:
        """For each entry, of the words that lack their witnesses."""
        if self._witnesses is None:
            return [0.0] * len(nbest.texts)
        return self._witnesses.costs(list(map(nbest.input.as_read, nbest.sources)), nbest.texts)

    def _best_path(self, nbest: NBest, terms: Sequence[Term] = ()) -> PreparedLattice:
        spans = {(term.start, term.end): term.text for term in terms}
        words = nbest.sources[0].split()
        return self._vocabulary.one_path(nbest.input, words, nbest.best_costs(), spans)

    def _faithful(
        self, inputs: Sequence[PreparedLattice], count: int, *, explore: bool, are_paths: bool
    ) -> Lists:
        lists = ranked_lists(self._search, inputs, count, self._features, explore=explore)
        if self._witnesses is None:
            return lists
        found = {n: one for n, one in enumerate(lists) if isinstance(one, NBest) and one.texts}
        sources = [nbest.input.as_read(nbest.sources[0]) for nbest in found.values()]
        costs = self._witnesses.costs(sources, [nbest.texts[0] for nbest in found.values()])
        doubted = {n: cost for n, cost in zip(found, costs, strict=True) if cost >= _WORTH_A_SEARCH}
        if not doubted:
            return lists
        paths = [inputs[n] if are_paths else self._best_path(found[n]) for n in doubted]
        wider = ranked_lists(self._wider_search, paths, _CANDIDATES, self._features)
        for (number, cost), nbest in zip(doubted.items(), wider, strict=True):
            if isinstance(nbest, NBest) and nbest.texts:
                new_costs = np.array(self.costs(nbest))
                best = np.argmax(nbest.scores - _COST_WEIGHT * self._search.scale * new_costs)
                if new_costs[best] < cost:
                    lists[number] = found[number].led_by(nbest.take(np.array([best])))
        return lists

    def terms_in(self, source: str) -> list[Term]:
        return list(self._glossary.terms_in(source.split())) if self._glossary else []

    def _to_force(self, nbest: NBest) -> list[Term]:
        """Nothing, if the best translation has all that it must."""
        source, text = nbest.sources[0], nbest.texts[0]
        words = source.split()
        terms = self.terms_in(source)
        if nbest.input.spellings:
            terms = _without_overlaps([*terms, *_written_runs(words)])
        if self._numbers and self._numbers.faults(words, text).lacks_a_value:
            changed = _without_overlaps([*terms, *self._numbers.terms(words)])
            if len(changed) > len(terms):
                return changed
        return terms if terms and _lacks_any(text, terms) else []

    def _with_numbers_apart(
        self, nbest: NBest | InputError, path: PreparedLattice
    ) -> NBest | InputError:
        """The words around a forced "four" may bring a "twenty" of their own."""
        numbers = self._numbers
        if numbers is None or isinstance(nbest, InputError) or not nbest.texts:
            return nbest
        words = nbest.sources[0].split()
        if not any(first := numbers.faults(words, nbest.texts[0])):
            return nbest
        (wider,) = ranked_lists(self._wider_search, [path], _CANDIDATES, self._features)
        if isinstance(wider, InputError):
            return nbest
        faults = [numbers.faults(words, text) for text in wider.texts]
        if (least := min(faults, default=first)) < first:
            return nbest.led_by(wider.take(np.array([faults.index(least)])))
        return nbest

    def _obeying(self, nbest: NBest) -> NBest:
        """Without the later entries that lack a term."""
        entries = enumerate(zip(nbest.texts, nbest.sources, strict=True))
        kept = [n for n, (text, source) in entries if not _lacks_any(text, self.terms_in(source))]
        return nbest.take(np.array(kept))

    def lists(
        self, inputs: Sequence[PreparedLattice], count: int, *, explore: bool = False
    ) -> Lists:
        """As `ranked_lists` gives them, but for what the checks change."""
        lists = self._faithful(inputs, count, explore=explore, are_paths=False)
        forced = {}
        for number, nbest in enumerate(lists):
            if isinstance(nbest, InputError) or not nbest.texts:
                continue
            if terms := self._to_force(nbest):
                forced[number] = self._best_path(nbest, terms)
            elif self._glossary and count > 1:
                lists[number] = self._obeying(nbest)
        if forced:
            again = self._faithful(list(forced.values()), count, explore=explore, are_paths=True)
            for number, nbest in zip(forced, again, strict=True):
                lists[number] = self._with_numbers_apart(nbest, forced[number])
        return lists
