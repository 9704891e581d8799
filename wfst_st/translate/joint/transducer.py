"""Tr, the joint model's n-gram over tuples, as a transducer from source to target words."""

from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import (
    Doubles,
    Floats,
    Indices,
    Ints,
    Longs,
    pack_pairs,
    row_of_item,
    row_starts,
    unpack_pairs,
)
from wfst_st.formats.corpora.sentences import BEGIN, END, RESERVED_WORDS, UNKNOWN
from wfst_st.formats.openfst.binary import FstArrays
from wfst_st.ngram.model import NgramModel
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.joint.tuples import Tuples

_EPSILON = 0  # as a label


class Transducer(NamedTuple):
    fst: FstArrays
    source_symbols: list[str]  # from label 1
    target_symbols: list[str]


class _Arcs(NamedTuple):
    source: Indices
    target: Indices
    input: Indices
    output: Indices
    cost: Floats | Doubles


class _Outputs(NamedTuple):
    """The target labels of each tuple, in rows."""

    labels: Ints
    starts: Indices

    def lengths(self, tuple_ids: Indices) -> Indices:
        return np.diff(self.starts)[tuple_ids]

    def first_labels(self, tuple_ids: Indices) -> Indices:
        """Epsilon for a tuple with no output."""
        padded = np.append(self.labels, _EPSILON)  # since the last row may be empty
        return np.where(self.lengths(tuple_ids) > 0, padded[self.starts[tuple_ids]], _EPSILON)


def _symbols(words: list[str]) -> tuple[list[str], Ints]:
    """The symbols from 1, and the label of each word. `<eps>` as a word would clash with 0."""
    names = [word if word != "<eps>" else "<<eps>>" for word in words]
    labels = {name: label for label, name in enumerate(dict.fromkeys(names), 1)}
    return list(labels), np.array([labels[name] for name in names], np.int32)


def _outputs(tuples: Tuples, target_labels: Ints) -> _Outputs:
    """The tuple <unk> comes first, and has no output in the model. Here it yields <unk>."""
    words = np.concatenate([[UNKNOWN], tuples.outputs])
    starts = np.concatenate([[0], tuples.output_starts[1:] + 1])
    return _Outputs(target_labels[words], starts)


def _backoff_arcs(tr: NgramModel, histories: Longs, state_of: Longs) -> _Arcs:
    longer = histories[1:]  # the empty history has nothing to back off to
    epsilons = np.full(len(longer), _EPSILON, np.int32)
    return _Arcs(
        source=state_of[longer],
        target=state_of[tr.suffix[longer]],
        input=epsilons,
        output=epsilons,
        cost=-tr.backoff[longer],
    )


def _chains(
    outputs: _Outputs, *, tuple_ids: Indices, ends: Longs, first_state: int
) -> tuple[_Arcs, Longs]:
    """Chains of arcs that write all but the first word of each tuple, and lead to its end state.

    Gives the arcs, and the state where each tuple's chain begins. Each arc leaves a new state, and
    those are numbered from `first_state`. The same tuple with the same end shares one chain.
    """
    keys, chain_of_tuple = np.unique(pack_pairs(ends, tuple_ids), return_inverse=True)
    chain_end, chain_tuple = unpack_pairs(keys)
    chain_starts = row_starts(outputs.lengths(chain_tuple) - 1)

    arc = np.arange(chain_starts[-1])
    chain = row_of_item(chain_starts)  # by arc
    source = first_state + arc
    is_last = arc + 1 == chain_starts[chain + 1]
    position_in_tuple = 1 + arc - chain_starts[chain]
    arcs = _Arcs(
        source=source,
        target=np.where(is_last, chain_end[chain], source + 1),
        input=np.full(len(arc), _EPSILON, np.int32),
        output=outputs.labels[outputs.starts[chain_tuple[chain]] + position_in_tuple],
        cost=np.zeros(len(arc)),
    )
    return arcs, first_state + chain_starts[chain_of_tuple]


def _sorted_fst(groups: list[_Arcs], finals: Doubles, start: int) -> FstArrays:
    arcs = _Arcs(*(np.concatenate(column) for column in zip(*groups, strict=True)))
    order = np.lexsort((arcs.input, arcs.source))
    return FstArrays(
        source=arcs.source[order],
        target=arcs.target[order],
        input=arcs.input[order],
        output=arcs.output[order],
        costs=np.asarray(arcs.cost[order, None], np.float64) + 0.0,  # adding zero turns -0 into 0
        finals=finals[:, None],
        start=start,
    )


def transducer(model: JointModel) -> Transducer:
    """Back-off becomes epsilon arcs, which is not exact.

    A tuple's first target word is on its source word's arc; the rest follow on epsilon inputs.
    """
    tr, tuples = model.tr, model.tuples
    source_symbols, source_labels = _symbols([RESERVED_WORDS[UNKNOWN], *tuples.source_words[1:]])
    target_symbols, target_labels = _symbols(tuples.target_words)
    outputs = _outputs(tuples, target_labels)

    # Each node of Tr that is a history becomes a state.
    histories = np.unique(np.concatenate([[0], tr.next_state]))
    state_of = np.full(len(tr.suffix), -1, np.int64)
    state_of[histories] = np.arange(len(histories))
    state_before = state_of[tr.parents()]

    ngrams = np.flatnonzero((tr.word != END) & (tr.word != BEGIN))[1:]  # node 0 is no n-gram
    tuple_ids = tr.word[ngrams]
    targets = state_of[tr.next_state[ngrams]]
    is_long = outputs.lengths(tuple_ids) > 1
    chain_arcs, chain_entries = _chains(
        outputs, tuple_ids=tuple_ids[is_long], ends=targets[is_long], first_state=len(histories)
    )
    targets[is_long] = chain_entries
    ngram_arcs = _Arcs(
        source=state_before[ngrams],
        target=targets,
        input=source_labels[tuples.source_ids()[tuple_ids]],
        output=outputs.first_labels(tuple_ids),
        cost=-tr.log_prob[ngrams],
    )

    finals = np.full(len(histories) + len(chain_arcs.source), np.inf)
    sentence_ends = np.flatnonzero(tr.word == END)
    finals[state_before[sentence_ends]] = -tr.log_prob[sentence_ends]
    start = int(state_of[tr.next_state[BEGIN + 1]])
    groups = [ngram_arcs, _backoff_arcs(tr, histories, state_of), chain_arcs]
    return Transducer(_sorted_fst(groups, finals, start), source_symbols, target_symbols)
