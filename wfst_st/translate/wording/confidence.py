"""How far a translation can be trusted, from 0 to 1. It ranks; it is no probability."""

from __future__ import annotations

import math

from wfst_st.lattice.paths import Scales, distances
from wfst_st.translate.search.nbest import NBest, Search

_MODEL_WEIGHT = 0.25
_LATTICE_WEIGHT = 1.0
_WITNESS_WEIGHT = 0.3
_UNKNOWN_WEIGHT = 1.0


def _lattice_doubts(nbest: NBest, search: Search) -> list[float]:
    """The negated log posterior of each entry's path, by the recogniser alone."""
    lattice = nbest.input.given
    if lattice.num_arcs < lattice.num_states:
        return [0.0] * len(nbest.texts)
    acoustic = abs(search.weights.get("acoustic", 0) / (search.weights.get("graph") or 1))
    total = float(distances(lattice, Scales(1, acoustic), summed=True).backward[0])
    scores = nbest.numbers[:, nbest.column("graph")]
    scores = scores + acoustic * nbest.numbers[:, nbest.column("acoustic")]
    return [max(-score - total, 0.0) for score in scores.tolist()]


def confidences(nbest: NBest, search: Search, witness_costs: list[float]) -> list[float]:
    """It falls with the doubt for each word: the model's, the recogniser's and the witnesses'."""
    names = [name for name in search.model.log_probabilities() if name in nbest.names]
    weights = [abs(search.weights.get(name, 0)) / search.scale for name in names]
    columns = [nbest.column(name) or 0 for name in names]
    log_probs = (nbest.numbers[:, columns] @ weights).tolist()
    found = []
    rows = zip(nbest.sources, log_probs, _lattice_doubts(nbest, search), witness_costs, strict=True)
    for source, log_prob, lattice_doubt, witness_cost in rows:
        words = source.split()
        unknown = sum(word in nbest.input.guessed for word in words)
        doubt = _MODEL_WEIGHT * abs(log_prob) + _LATTICE_WEIGHT * lattice_doubt
        doubt += _WITNESS_WEIGHT * witness_cost + _UNKNOWN_WEIGHT * unknown
        found.append(round(math.exp(-doubt / (len(words) + 1)), 4))
    return [one if text else 0.0 for one, text in zip(found, nbest.texts, strict=True)]
