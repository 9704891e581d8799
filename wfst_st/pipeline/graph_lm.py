"""G for each kind of model: a joint model's Tr, or a semantic grammar."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from wfst_st.base.arrays import Bools, Floats, row_of_item
from wfst_st.formats.corpora.sentences import RESERVED_WORDS
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.speech.graph.language import (
    BACKOFF,
    FIRST_LABEL,
    GARBAGE,
    Arcs,
    Language,
    ngram_language,
)
from wfst_st.speech.graph.operations import determinized, minimized
from wfst_st.translate.joint.model import JointModel
from wfst_st.understand.export.writers import recogniser_graph
from wfst_st.understand.model import SemanticModel
from wfst_st.understand.network.word_graph import deterministic

# The costs of garbage, for each phone.
_LEADING_GARBAGE_COST = 2.1  # before a sentence, or instead of one
_TRAILING_GARBAGE_COST = 3.5  # after one, where it could eat a slot
HESITATIONS = ("uh", "um")
_HESITATION_COST = 4.0

# Merging a grammar's rules is given up if it grows by more than these factors, plus the allowance.
_MAX_STATE_GROWTH = 10
_MAX_ARC_GROWTH = 3
_GROWTH_ALLOWANCE = 1000


def _likeliest_tuples(model: JointModel, usable: Bools, count: int) -> Bools:
    """Of the `usable` tuples: each word's likeliest, and those among the best `count` of all."""
    first_tuple = model.tuples.first_tuple
    unigram_log_probs = model.tr.log_prob[1 : len(usable) + 1]
    scores = np.where(usable, model.tuple_features[:, 0] + unigram_log_probs, -np.inf)
    best_by_word = np.maximum.reduceat(scores, first_tuple[:-1])
    is_best_of_word = scores == best_by_word[row_of_item(first_tuple)]
    threshold = np.sort(scores)[-max(count, 1)]
    return np.asarray(usable & (is_best_of_word | (scores > threshold)))


def joint_language(
    model: JointModel, can_say: Collection[str], extra: Sequence[str], size: int
) -> Language:
    """G with a label for each tuple whose word is in `can_say`, pruned to `size` n-grams.

    If tuples would take up over a quarter of `size`, only the likeliest are kept.
    """
    words = []
    outputs = []
    for source_word, target_words in model.tuples.pairs():
        words.append(source_word)
        outputs.append(" ".join(target_words))
    usable = np.array([word in can_say for word in words])
    usable[: len(RESERVED_WORDS)] = False
    max_tuples = size // 4
    if len(model.tr.word) > size and usable.sum() > max_tuples:
        usable = _likeliest_tuples(model, usable, max_tuples)
    return ngram_language(
        model.tr, words=words, usable=usable, extra=extra, max_ngrams=size, outputs=outputs
    )


def _grammar_acceptor(model: SemanticModel, labels: Mapping[str, int]) -> Transducer:
    """Of the sentences whose words all have `labels`."""
    words = [word if word in labels else None for word in model.symbols.labels]
    graph = deterministic(recogniser_graph(model, words))
    rows = []
    for source, state in enumerate(graph):
        for word, target, cost in state.arcs:
            rows.append((source, target, labels[word], labels[word], cost))
        if state.backoff:
            target, cost = state.backoff
            rows.append((source, target, BACKOFF, 0, cost))
    return Transducer.of_rows(rows, [state.final for state in graph])


def _with_rules_merged(acceptor: Transducer) -> Transducer:
    """Rules that begin alike would be searched side by side. Not every grammar can be merged."""
    source, target, label, _, cost = acceptor.columns()
    label = np.where(label == BACKOFF, 0, label)
    columns = (source, target, label, label, cost)
    with_epsilons = Transducer.of(columns, acceptor.finals, acceptor.start)
    max_states = _GROWTH_ALLOWANCE + _MAX_STATE_GROWTH * len(acceptor.finals)
    max_arcs = _GROWTH_ALLOWANCE + _MAX_ARC_GROWTH * len(acceptor.input)
    merged = determinized(with_epsilons, max_states, in_log=False)
    if merged is None or len(merged.input) > max_arcs:
        return acceptor
    return minimized(merged)


def _garbage_arcs(finals: Floats, start: int, *, before: int, after: int) -> Arcs:
    """They join two new states, `before` and `after`, to an acceptor."""
    rows = [
        (before, start, BACKOFF, 0),
        (before, before, GARBAGE, _LEADING_GARBAGE_COST),
        (after, after, GARBAGE, _TRAILING_GARBAGE_COST),
    ]
    for state in np.flatnonzero(finals < np.inf).tolist():
        rows.append((state, after, GARBAGE, finals[state] + _TRAILING_GARBAGE_COST))
    return Arcs._make(np.array(column) for column in zip(*rows, strict=True))


def _hesitation_arcs(acceptor: Transducer, labels: Sequence[int]) -> Arcs:
    edges = np.union1d(np.flatnonzero(acceptor.finals < np.inf), [acceptor.start])
    states, label = (column.ravel() for column in np.meshgrid(edges, labels))
    return Arcs(states, states, label, np.full(len(states), _HESITATION_COST))


def grammar_language(
    model: SemanticModel, can_say: Collection[str], *, has_garbage: bool
) -> Language:
    """G with a label for each word in `can_say`. Those that the model lacks are hesitations.

    With `has_garbage`, any speech may come before and after a sentence, or instead of one.
    """
    labels = {word: label for label, word in enumerate(can_say, FIRST_LABEL)}
    acceptor = _grammar_acceptor(model, labels)
    if model.speech is None:
        acceptor = _with_rules_merged(acceptor)
    source, target, label, _, cost = acceptor.columns()
    arcs = Arcs(source, target, label, cost)
    if hesitations := [label for word, label in labels.items() if word not in model.symbols.labels]:
        arcs = Arcs.joined([arcs, _hesitation_arcs(acceptor, hesitations)])
    if not has_garbage:
        return Language.of(arcs, finals=acceptor.finals, start=acceptor.start, words=list(labels))

    before = len(acceptor.finals)
    garbage = _garbage_arcs(acceptor.finals, acceptor.start, before=before, after=before + 1)
    return Language.of(
        Arcs.joined([arcs, garbage]),
        finals=np.append(acceptor.finals, [0, 0]),  # both new states are final
        start=before,
        words=list(labels),
    )
