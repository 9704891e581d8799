"""Each kind of model as the word automaton that steers a token search."""

from __future__ import annotations

import functools
import heapq
import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from wfst_st.base.arrays import Indices
from wfst_st.formats.corpora.sentences import BEGIN, END, RESERVED_WORDS, UNKNOWN
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.model import NgramModel
from wfst_st.speech.tokens.automaton import ANY_WORD, Choices, FreeText, WordAutomaton
from wfst_st.text.normalize import fold_words
from wfst_st.text.numbers import split_keeping_numbers
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.model import TranslationModel
from wfst_st.understand.model import SemanticModel
from wfst_st.understand.network.matcher import Matcher
from wfst_st.understand.network.symbols import ANY, EPSILON, FIRST_WORD

_TYPICAL_WORD_COST = 5.0  # a guide charges only beyond it, lest it favour leaving words out
_MOST_WORD_COST = 9.0  # so that a word which the model lacks can still be heard
_TRAINED_BEAM = 6.0  # a trained network allows most paths, so its subsets must be pruned
_CACHED = 20_000
Subset = frozenset[tuple[int, float]]  # states of a network, each with its cost above the least


class GrammarAutomaton(WordAutomaton[Subset]):
    """A semantic model's network, determinised on demand."""

    is_strict = True

    def __init__(self, model: SemanticModel, beam: float = math.inf) -> None:
        self._network = model.speech or model.network
        self._beam = beam
        self._words = list(model.symbols.labels)
        self._labels = model.symbols.labels
        self._matcher = Matcher(model.symbols)
        self._arcs_of = functools.lru_cache(_CACHED)(self._read_arcs)
        self._cached_step = functools.lru_cache(_CACHED)(self._step)
        self.start, _ = self._closure({self._network.start: 0.0})

    def _read_arcs(self, state: int) -> dict[int, list[tuple[int, float]]]:
        """Targets and costs, by label."""
        network = self._network
        rows = slice(network.first_arc[state], network.first_arc[state + 1])
        by_label: dict[int, list[tuple[int, float]]] = {}
        columns = (
            column[rows].tolist() for column in (network.label, network.target, network.cost)
        )
        for label, target, cost in zip(*columns, strict=True):
            by_label.setdefault(label, []).append((target, cost))
        return by_label

    def _closure(self, costs: dict[int, float]) -> tuple[Subset, float]:
        """With all that epsilons lead to; and the least cost, which is taken out."""
        waiting = sorted(costs)
        kept = {}
        while waiting:  # epsilons go to higher states, so the lowest is settled
            state = heapq.heappop(waiting)
            arcs = self._arcs_of(state)
            for target, cost in arcs.get(EPSILON, ()):
                if target not in costs:
                    heapq.heappush(waiting, target)
                costs[target] = min(costs.get(target, math.inf), costs[state] + cost)
            if state == self._network.final or len(arcs) > 1 or EPSILON not in arcs:
                kept[state] = costs[state]
        least = min(kept.values())
        return frozenset((state, round(cost - least, 3)) for state, cost in kept.items()), least

    def choices(self, state: Subset) -> Choices:
        costs: dict[int, float] = {}
        for member, owed in state:
            for label, arcs in self._arcs_of(member).items():
                least = owed + min(cost for _, cost in arcs)
                costs[label] = min(costs.get(label, math.inf), least)
        return Choices(
            words={
                self._words[label - FIRST_WORD]: cost
                for label, cost in costs.items()
                if label >= FIRST_WORD
            },
            free_text=ANY in costs,
            numbers=any(ANY < label < FIRST_WORD for label in costs),
        )

    def _step(self, state: Subset, word: str) -> tuple[Subset, float] | None:
        reached: dict[int, float] = {}
        for member, owed in state:
            arcs = self._arcs_of(member)
            for label in self._matcher.matches(word):
                for target, cost in arcs.get(label, ()):
                    reached[target] = min(reached.get(target, math.inf), owed + cost)
        if not reached:
            return None
        limit = min(reached.values()) + self._beam
        return self._closure({target: cost for target, cost in reached.items() if cost <= limit})

    def step(self, state: Subset, word: str) -> tuple[Subset, float] | None:
        return self._cached_step(state, word)

    def final_cost(self, state: Subset) -> float:
        return next((cost for member, cost in state if member == self._network.final), math.inf)

    def split(self, text: str) -> list[str]:
        return [word for part in fold_words(text) for word in self._matcher.spell(part)]

    def knows(self, word: str) -> bool:
        return word in self._labels


def _softened(cost: float) -> float:
    return max(min(cost, _MOST_WORD_COST) - _TYPICAL_WORD_COST, 0.0)


class Guide(WordAutomaton[Any]):
    """It allows any text, and charges for words that surprise its model."""

    is_strict = False

    def choices(self, state: Hashable) -> Choices:
        return ANY_WORD


class TrainedGuide(Guide):
    def __init__(self, model: SemanticModel) -> None:
        self._grammar = GrammarAutomaton(model, beam=_TRAINED_BEAM)
        self.start = self._grammar.start

    def step(self, state: Subset, word: str) -> tuple[Subset, float]:
        target, cost = self._grammar.step(state, word) or (state, math.inf)
        return target, _softened(cost)

    def final_cost(self, state: Subset) -> float:
        return _softened(self._grammar.final_cost(state))

    def split(self, text: str) -> list[str]:
        return self._grammar.split(text)

    def knows(self, word: str) -> bool:
        return self._grammar.knows(word)


class NgramGuide(Guide):
    """An n-gram model in which a word may have several ids, as a source word has tuples in Tr.

    Its probability is the sum over those, and its history goes on with the likeliest.
    """

    def __init__(
        self, ngrams: NgramModel, words: Sequence[str], first_id: Indices, *, normalize: bool
    ) -> None:
        self._ngrams = ngrams
        self._ids = {
            word: range(first_id[number], first_id[number + 1])
            for number, word in enumerate(words)
            if word not in RESERVED_WORDS
        }
        self._normalize = normalize
        self.keeps_case = not normalize
        self._cached_step = functools.lru_cache(_CACHED)(self._step)
        self.start = int(ngrams.next_state[BEGIN + 1])

    def _step(self, state: int, ids: range) -> tuple[int, float]:
        ngrams = self._ngrams
        histories, backoffs = [state], [0.0]
        while histories[-1]:
            backoffs.append(backoffs[-1] + float(ngrams.backoff[histories[-1]]))
            histories.append(int(ngrams.suffix[histories[-1]]))
        nodes, log_probs = np.zeros(len(ids), np.int64), np.zeros(len(ids))
        for history, backoff in zip(histories[::-1], backoffs[::-1], strict=True):
            first, last = ngrams.first_child[history : history + 2]
            begin, end = first + ngrams.word[first:last].searchsorted((ids.start, ids.stop))
            places = ngrams.word[begin:end] - ids.start
            nodes[places] = np.arange(begin, end)
            log_probs[places] = ngrams.log_prob[begin:end] + backoff
        likeliest = nodes[log_probs.argmax()]
        cost = -float(np.logaddexp.reduce(log_probs))
        return int(ngrams.next_state[likeliest]), _softened(cost)

    def step(self, state: int, word: str) -> tuple[int, float]:
        return self._cached_step(state, self._ids.get(word) or range(UNKNOWN, UNKNOWN + 1))

    def final_cost(self, state: int) -> float:
        return self._cached_step(state, range(END, END + 1))[1]

    def split(self, text: str) -> list[str]:
        return split_keeping_numbers(text, self._normalize)

    def knows(self, word: str) -> bool:
        return word in self._ids


def automaton_of(model: SemanticModel | TranslationModel | LanguageModel) -> WordAutomaton[Any]:
    if isinstance(model, SemanticModel):
        return GrammarAutomaton(model) if model.background is None else TrainedGuide(model)
    if isinstance(model, JointModel):
        return NgramGuide(
            model.tr, model.source_words, model.tuples.first_tuple, normalize=model.normalize
        )
    if isinstance(model, LanguageModel):
        is_lower_case = all(word == word.lower() for word in model.words)
        return NgramGuide(
            model.ngrams, model.words, np.arange(len(model.words) + 1), normalize=is_lower_case
        )
    lm = model.source_lm
    if lm is None:  # it was made from another tool's table
        return FreeText(normalize=model.normalize)
    return NgramGuide(lm.ngrams, lm.words, np.arange(len(lm.words) + 1), normalize=model.normalize)
