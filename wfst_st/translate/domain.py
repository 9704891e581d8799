"""Fits the starting weights and the beam to how narrow the training text's domain is."""

import math
from collections.abc import Mapping

import numpy as np

from wfst_st.formats.corpora.sentences import Sentences

_CONVERSATION_ENTROPY = 6.0  # of a word, in nats, in the speech that the default weights suit
_BREADTH_POWER = 1.5
_LEAST_LATTICE_SCALE = 0.5
_NARROW_DOMAIN_BEAM = 7
_CONVERSATION_BEAM = 3


def _breadth(side: Sentences) -> float:
    """1 for text as varied as conversation, and less in a narrow domain."""
    _, counts = np.unique(side.ids, return_counts=True)
    probabilities = counts / len(side.ids)
    entropy = abs((probabilities * np.log(probabilities)).sum())
    return math.pow(min(1, entropy / _CONVERSATION_ENTROPY), _BREADTH_POWER)


def weights_for_domain(
    defaults: Mapping[str, float], source: Sentences, target: Sentences
) -> dict[str, float]:
    """In a narrow domain words cost less, and the model deserves more trust than the lattice."""
    source_breadth = _breadth(source)
    lattice_scale = max(source_breadth, _LEAST_LATTICE_SCALE)
    scales = {
        "graph": lattice_scale,
        "acoustic": lattice_scale,
        "source_words": source_breadth,
        "target_words": _breadth(target),
        "tr_misses": max(0, 4 * source_breadth - 3),  # from 0 at a breadth of 3/4, up to 1
    }
    return {name: round(weight * scales.get(name, 1), 3) for name, weight in defaults.items()}


def joint_beam(source: Sentences) -> float:
    """In a narrow domain, a wide beam costs little and gains much. Rounded to halves."""
    beam = _NARROW_DOMAIN_BEAM - (_NARROW_DOMAIN_BEAM - _CONVERSATION_BEAM) * _breadth(source)
    return round(2 * beam) / 2
