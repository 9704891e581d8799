"""A network as an OpenFst transducer.

Words go in. The same words come out, among the marks of the intent and the slots.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from wfst_st.base.arrays import Indices
from wfst_st.formats.openfst.binary import FstArrays, write_fst_with_symbols
from wfst_st.io.source import PathLike
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.symbols import ANY, EPSILON, FIRST_WORD, Marker
from wfst_st.understand.network.word_graph import check_size

_MARK_FORMS = {"intent": "<intent:{}>", "open": "<{}>", "close": "</{}>"}


def _mark(marker: Marker) -> str:
    """Empty for a marker that is not written."""
    if marker.kind not in _MARK_FORMS:
        return ""
    return _MARK_FORMS[marker.kind].format("_".join(marker.name.split()))


def _spelt_out(network: Network, vocabulary_size: int) -> tuple[Indices, Indices]:
    """For each arc of the transducer, the network's arc and the input label.

    An ANY arc is copied for each word. Words are numbered from 1, and 0 is epsilon.
    """
    copies = np.where(network.label == ANY, vocabulary_size, 1)
    check_size(int(copies.sum()))
    arc = np.repeat(np.arange(len(copies)), copies)
    first_copy = np.cumsum(copies) - copies
    copy_number = np.arange(len(arc)) - first_copy[arc]
    label = network.label[arc]
    inputs = np.select(
        [label == ANY, label == EPSILON], [copy_number + 1, 0], default=label - FIRST_WORD + 1
    )
    order = np.lexsort((inputs, network.source[arc]))
    return arc[order], inputs[order]


def write_transducer(
    output: PathLike, network: Network, *, vocabulary: Iterable[str], markers: Sequence[Marker]
) -> None:
    """The network must have no digit patterns."""
    words = list(vocabulary)
    if "<unk>" not in words:
        words.append("<unk>")
    marks = [_mark(marker) for marker in markers]
    output_symbols = list(dict.fromkeys(["", *words, *marks]))
    output_labels = {symbol: label for label, symbol in enumerate(output_symbols)}
    # The last is for NO_MARKER.
    marker_outputs = np.array([*(output_labels[mark] for mark in marks), 0])

    arc, inputs = _spelt_out(network, len(words))
    finals = np.full((network.states, 1), np.inf)
    finals[network.final] = 0
    fst = FstArrays(
        source=network.source[arc],
        target=network.target[arc],
        input=inputs,
        output=inputs + marker_outputs[network.marker[arc]],  # no arc has a word and a marker
        costs=network.cost[arc, None].astype(np.float64),
        finals=finals,
        start=network.start,
    )
    write_fst_with_symbols(output, fst, inputs=words, outputs=output_symbols[1:])
