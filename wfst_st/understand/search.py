"""Sets up the core's search for a network."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence

import numpy as np

from wfst_st._core import _native
from wfst_st.arrays import Floats
from wfst_st.lattice.lattice import Lattice
from wfst_st.understand.network import Network
from wfst_st.understand.symbols import Marker, Matcher, Symbols


def network_decoder(
    network: Network,
    markers: Sequence[Marker],
    slots: Sequence[str] = (),
    transitions: Floats | None = None,
) -> _native.NetworkDecoder:
    """With a tagger's `slots` and `transitions`, requests may bring scores for its tags."""
    begins = {slot: 2 * n + 1 for n, slot in enumerate(slots)}
    after_marker = [
        -1 if name not in begins else {"open": begins[name], "close": 0}.get(kind, -1)
        for kind, name in markers
    ]
    after_word = [0, *(begin + 1 for begin in begins.values() for _ in "BI")]
    return _native.NetworkDecoder(
        (network.first_arc, network.label, network.target, network.marker),
        network.cost,
        network.start,
        network.final,
        np.array(after_marker, np.int32),
        np.array(after_word, np.int32),
        np.zeros(4, np.float32) if transitions is None else transitions,
    )


def lattice_request(
    lattice: Lattice, cost_weights: Sequence[float], matcher: Matcher
) -> tuple[_native.LatticeArrays, list[tuple[int, ...]]]:
    """The lattice's words must be spelt as the model's already."""
    ids: dict[str, int] = {}
    word_ids = [ids.setdefault(word, len(ids)) if word else -1 for word in lattice._words]
    arrays = lattice._arcs, lattice._costs, lattice._finals, cost_weights, word_ids
    return arrays, list(map(matcher.matches, lattice._words))


def accepted_paths(
    network: Network, symbols: Symbols, texts: Sequence[str], beam: float = math.inf
) -> dict[str, list[int]]:
    """The network's best path, as arcs, for each of the texts that it accepts."""
    matcher, markers = Matcher(symbols), list(symbols.markers)
    no_scores = np.zeros(len(markers), np.float32)
    requests = [
        (*lattice_request(Lattice.from_words(text), (1, 1), matcher), no_scores, None)
        for text in texts
    ]
    found = network_decoder(network, markers).decode(
        requests, 1, (1, 0, 0), beam, sys.maxsize, no_scores.astype(np.uint8), True
    )
    return {text: paths[0][0] for text, paths in zip(texts, found, strict=True) if paths}
