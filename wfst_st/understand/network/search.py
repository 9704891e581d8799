"""Sets up the core's search for a network."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Floats
from wfst_st.lattice.lattice import Lattice, data_of
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.matcher import Matcher
from wfst_st.understand.network.symbols import Marker, Symbols
from wfst_st.understand.tags import OUTSIDE_TAG, begin_tag, inside_tag, tag_count

NO_STACK_LIMIT = sys.maxsize
_SAME_TAG = -1
_NO_WORD = -1


class SearchWeights(NamedTuple):
    """What the core multiplies each part of a path's score by."""

    network: float
    tagger: float
    word: float


class Tagging(NamedTuple):
    """What the search must know of a slot tagger."""

    slots: Sequence[str]
    transitions: Floats  # as in `Crf`


# One tag, and the sentence's boundary.
_NO_TAGGING = Tagging(slots=(), transitions=np.zeros((tag_count(0) + 1) ** 2, np.float32))


def _tag_after(marker: Marker, slot_numbers: Mapping[str, int]) -> int:
    if marker.name in slot_numbers:
        if marker.kind == "open":
            return begin_tag(slot_numbers[marker.name])
        if marker.kind == "close":
            return OUTSIDE_TAG
    return _SAME_TAG


def network_decoder(
    network: Network, markers: Sequence[Marker], tagging: Tagging | None = None
) -> _native.NetworkDecoder:
    """With `tagging`, requests may bring scores for the tagger's tags."""
    if tagging is None:
        tagging = _NO_TAGGING
    slot_numbers = {slot: number for number, slot in enumerate(tagging.slots)}
    tag_after_marker = [_tag_after(marker, slot_numbers) for marker in markers]
    # By the last word's tag: both a slot's beginning and its inside are followed by its inside.
    tag_after_word = [OUTSIDE_TAG]
    for number in slot_numbers.values():
        tag_after_word += [inside_tag(number), inside_tag(number)]
    return _native.NetworkDecoder(
        (network.first_arc, network.label, network.target, network.marker),
        network.cost,
        network.start,
        network.final,
        np.array(tag_after_marker, np.int32),
        np.array(tag_after_word, np.int32),
        tagging.transitions,
    )


def lattice_request(
    lattice: Lattice,
    matcher: Matcher,
    *,
    cost_weights: Sequence[float],
    marker_scores: Floats,
    tag_scores: Floats | None = None,
) -> _native.NetworkRequest:
    """A lattice as the core searches it. Its words must be spelt as the model's already.

    A marker's score of -inf closes its arcs. `tag_scores` has a row for each of the lattice's arcs.
    """
    data = data_of(lattice)
    ids: dict[str, int] = {}
    word_ids = [ids.setdefault(word, len(ids)) if word else _NO_WORD for word in data.words]
    arrays = (data.arcs, data.costs, data.finals, cost_weights, word_ids)
    matches = list(map(matcher.matches, data.words))
    return arrays, matches, marker_scores, tag_scores


def accepted_paths(
    network: Network, symbols: Symbols, texts: Sequence[str], beam: float = math.inf
) -> dict[str, list[int]]:
    """The network's best path, as arcs, for each of the texts that it accepts."""
    matcher = Matcher(symbols)
    markers = list(symbols.markers)
    no_scores = np.zeros(len(markers), np.float32)
    requests = [
        lattice_request(
            Lattice.from_words(text), matcher, cost_weights=(1, 1), marker_scores=no_scores
        )
        for text in texts
    ]
    count = 1
    weights = SearchWeights(network=1, tagger=0, word=0)
    is_telling = np.zeros(len(markers), np.uint8)
    gives_network_arcs = True
    results = network_decoder(network, markers).decode(
        requests, count, weights, beam, NO_STACK_LIMIT, is_telling, gives_network_arcs
    )
    best_paths = {}
    for text, paths in zip(texts, results, strict=True):
        if paths:
            arcs, *_ = paths[0]
            best_paths[text] = arcs
    return best_paths
