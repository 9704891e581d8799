"""The automaton that every semantic model becomes.

An arc takes a word, or is an epsilon that may carry a marker. Costs are negated log probabilities.
There is one start and one final state. Arcs are sorted by source and then label, and every epsilon
goes to a higher state, so loops always take a word.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Floats, Ints, Longs, row_of_item
from wfst_st.store.folder import Folder, Part

Phrase = tuple[int, ...]  # the labels of its words


class Arc(NamedTuple):
    """One arc of a `Network`."""

    label: int
    target: int
    marker: int
    cost: float


@dataclass(frozen=True)
class Network:
    first_arc: Ints  # by state, and last the number of arcs
    label: Ints  # by arc: EPSILON, ANY, a pattern's label or a word's (see `symbols`)
    target: Ints  # by arc
    marker: Ints  # by arc: a marker's number, or NO_MARKER
    cost: Floats  # by arc
    start: int
    final: int

    @property
    def states(self) -> int:
        return len(self.first_arc) - 1

    @property
    def source(self) -> Longs:
        """By arc. It is worked out anew each time."""
        return row_of_item(self.first_arc)

    def arcs_by_state(self) -> list[list[Arc]]:
        columns = (self.label, self.target, self.marker, self.cost)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        arcs = list(map(Arc._make, rows))
        return [arcs[first:end] for first, end in pairwise(self.first_arc.tolist())]

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> Network:
        first_arc = folder.array(f"{name}.first_arc", np.int32)
        label = folder.array(f"{name}.label", np.int32)
        target = folder.array(f"{name}.target", np.int32)
        marker = folder.array(f"{name}.marker", np.int32)
        start, final = folder.array(f"{name}.ends", np.int32).tolist()
        cost = folder.array(f"{name}.cost", np.float32)
        return cls(
            first_arc=first_arc,
            label=label,
            target=target,
            marker=marker,
            cost=cost,
            start=start,
            final=final,
        )

    def parts(self, name: str) -> dict[str, Part]:
        """What `from_folder` reads."""
        return {
            f"{name}.first_arc": self.first_arc,
            f"{name}.label": self.label,
            f"{name}.target": self.target,
            f"{name}.marker": self.marker,
            f"{name}.cost": self.cost,
            f"{name}.ends": np.array([self.start, self.final], np.int32),
        }
