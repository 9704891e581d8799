"""G, the network's language model, as an acceptor."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Bools, Doubles, Floats
from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.corpora.sentences import BEGIN, END, RESERVED_WORDS, UNKNOWN
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.model import NgramModel
from wfst_st.ngram.prune import pruned
from wfst_st.speech.graph.operations import connected

# G's labels. 0 is epsilon.
BACKOFF = 1  # the label that Kaldi calls #0
GARBAGE = 2  # any speech
FIRST_LABEL = 3  # that stands for a word

_LEAST_LOG_PROB = -50  # at or below which a model is taken to have no <unk>


class Arcs(NamedTuple):
    """An acceptor's arcs, as columns."""

    source: NDArray[Any]
    target: NDArray[Any]
    label: NDArray[Any]
    cost: NDArray[Any]

    @classmethod
    def joined(cls, groups: Sequence[Arcs]) -> Arcs:
        return cls._make(np.concatenate(column) for column in zip(*groups, strict=True))


@dataclass(frozen=True)
class Language:
    """No state has two arcs with one label, so its composition with a lexicon is determinisable.

    Several labels may have the same word, and differ in their outputs.
    """

    acceptor: Transducer  # labels before FIRST_LABEL have epsilon for their output
    words: list[str]  # by label; empty before FIRST_LABEL
    outputs: list[str] | None = None  # by label, the text that it writes; None if that is its word

    @classmethod
    def of(
        cls,
        arcs: Arcs,
        *,
        finals: Floats | Doubles,
        start: int,
        words: Sequence[str],
        outputs: Sequence[str] | None = None,
    ) -> Language:
        """`words` and `outputs` begin at FIRST_LABEL. States on no complete path are dropped."""
        output_labels = np.where(arcs.label < FIRST_LABEL, 0, arcs.label)
        columns = (arcs.source, arcs.target, arcs.label, output_labels, arcs.cost)
        acceptor = connected(Transducer.of(columns, finals, start))
        if not (acceptor.input >= FIRST_LABEL).any():
            raise InputError("no sentence of the model can be said with the lexicon's words")
        reserved = [""] * FIRST_LABEL
        return cls(
            acceptor,
            words=[*reserved, *words],
            outputs=None if outputs is None else [*reserved, *outputs],
        )


def _pruned_to(model: NgramModel, max_ngrams: int, usable: Bools) -> NgramModel:
    is_boundary = np.isin(np.arange(len(usable)), (BEGIN, END))
    smaller = pruned(model, max_ngrams, usable | is_boundary)
    # Entry 0 is the empty n-gram.
    before = len(model.word) - 1
    after = len(smaller.word) - 1
    if after < before:
        log.info("pruned %s to %d, for --max-ngrams", counted(before, "n-gram"), after)
    return smaller


def _backoff_arcs(model: NgramModel) -> Arcs:
    states = np.arange(1, len(model.suffix))
    return Arcs(
        source=states,
        target=model.suffix[states],
        label=np.full(len(states), BACKOFF),
        cost=-model.backoff[states],
    )


def _extra_arcs(model: NgramModel, usable: Bools, labels: range) -> Arcs:
    """Loops on the state with no history, which share the probability of <unk>."""
    unigram_log_probs = model.log_prob[1 : len(usable) + 1]
    if unigram_log_probs[UNKNOWN] > _LEAST_LOG_PROB:
        unknown_log_prob = unigram_log_probs[UNKNOWN]
    else:
        unknown_log_prob = unigram_log_probs[usable].min(initial=0)
    cost = math.log(max(len(labels), 1)) - unknown_log_prob
    no_history = np.zeros(len(labels), np.int64)
    return Arcs(
        source=no_history,
        target=no_history,
        label=np.arange(labels.start, labels.stop),
        cost=np.full(len(labels), cost),
    )


def ngram_language(
    model: NgramModel,
    *,
    words: Sequence[str],
    usable: Bools,
    extra: Sequence[str],
    max_ngrams: int,
    outputs: Sequence[str] | None = None,
) -> Language:
    """G for a back-off model. `words`, `usable` and `outputs` are by the model's word ids.

    The `extra` words share the probability of <unk>, and each is its own output.
    """
    model = _pruned_to(model, max_ngrams, usable)
    history = model.parents()

    finals = np.full(len(model.suffix), np.inf)
    endings = np.flatnonzero(model.word == END)
    finals[history[endings]] = -model.log_prob[endings]

    ngrams = np.flatnonzero(usable[model.word[1:]]) + 1
    word_arcs = Arcs(
        source=history[ngrams],
        target=model.next_state[ngrams],
        label=model.word[ngrams] + FIRST_LABEL,
        cost=-model.log_prob[ngrams],
    )
    first_extra = FIRST_LABEL + len(words)
    extra_arcs = _extra_arcs(model, usable, range(first_extra, first_extra + len(extra)))
    return Language.of(
        Arcs.joined([word_arcs, _backoff_arcs(model), extra_arcs]),
        finals=finals,
        start=int(model.next_state[BEGIN + 1]),  # after the unigram <s>
        words=[*words, *extra],
        outputs=None if outputs is None else [*outputs, *extra],
    )


def arpa_language(
    model: LanguageModel, can_say: Collection[str], extra: Sequence[str], size: int
) -> Language:
    """G over the words in `can_say` and the `extra` ones, pruned to `size` n-grams."""
    words = list(model.words)
    usable = np.array([word in can_say and word not in RESERVED_WORDS for word in words])
    return ngram_language(model.ngrams, words=words, usable=usable, extra=extra, max_ngrams=size)
