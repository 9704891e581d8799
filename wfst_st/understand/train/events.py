"""Weighted bigram occurrences, for many small bigram models at once."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wfst_st.base.arrays import Doubles, Indices, Longs

BOUNDARY = 0  # as a history, the start of a stretch; as a word, its end


@dataclass(frozen=True)
class Events:
    """Bigrams as they occur in the data, an entry for each."""

    model: Indices  # the number of the model that it counts for
    history: Indices  # the word before
    word: Indices
    weight: Doubles  # the probability that it was really there

    def pooled(self, new_models: Indices) -> Events:
        """The events of each model `m` count for `new_models[m]` instead."""
        return replace(self, model=new_models[self.model])


def groups(*columns: Indices) -> Longs:
    """A number for each row, the same for equal rows."""
    numbers = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        _, numbers = np.unique(numbers << 31 | column, return_inverse=True)
    return numbers
