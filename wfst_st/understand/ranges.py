"""A grammar's ranges of numbers, as a recogniser is to hear them."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import replace

import numpy as np

from wfst_st.understand.model import SemanticModel
from wfst_st.understand.network.draft import keeping_arcs


def without_range_digits(model: SemanticModel, lexicon: Container[str]) -> SemanticModel:
    """A range has each number in words and in digits. The digits go, unless `lexicon` has them.

    They would sound the same as the words, and so take half of the confidence.
    """
    numbers = [number for number, marker in enumerate(model.markers) if marker.kind == "integer"]
    if not numbers:
        return model
    network = model.network
    digits = [
        label
        for word, label in model.symbols.labels.items()
        if word[-1:].isdecimal() and word not in lexicon
    ]
    begins_number = np.isin(network.source, network.target[np.isin(network.marker, numbers)])
    is_digits = begins_number & np.isin(network.label, digits)
    return replace(model, network=keeping_arcs(network, ~is_digits))
