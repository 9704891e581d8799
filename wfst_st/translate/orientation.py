"""Learns how the output of each tuple moves when the target is put back in its own order.

A slot is one word of one tuple's output. Slots that training seldom parts form a unit, and the
permutation moves units. Each step between units is in order, swapped, further on or further back.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wfst_st.arrays import Doubles, Floats, Indices, row_of_item, take_rows
from wfst_st.formats.folder import Folder, Part
from wfst_st.translate.tuples import BilingualCorpus

_KINDS = 4
_SPLIT_SHARE = 0.3  # a slot parted from the one before more often than this starts a unit
_PRIOR = 2.0  # how many observations a coarser estimate counts for


@dataclass(frozen=True)
class Orientations:
    """Rows are for words that pass through, and then for each slot."""

    starts_unit: NDArray[np.uint8]
    log_probs: Floats  # of each kind of step into the unit, then out of it

    @classmethod
    def none(cls) -> Orientations:
        return cls(np.zeros(0, np.uint8), np.zeros((0, 2 * _KINDS), np.float32))

    @classmethod
    def from_folder(cls, folder: Folder) -> Orientations:
        if not folder.has("reorder.starts_unit"):
            return cls.none()
        starts_unit = folder.array("reorder.starts_unit", np.uint8)
        return cls(starts_unit, folder.array("reorder.orientations", np.float32, 2))

    def parts(self) -> dict[str, Part]:
        if not len(self.starts_unit):
            return {}
        return {"reorder.starts_unit": self.starts_unit, "reorder.orientations": self.log_probs}


def _smoothed(slot: Indices, kind: Indices, groupings: list[Indices]) -> Doubles:
    """p(kind | slot), backed off to the mean over `groupings`. The first row is for any slot."""

    def estimate(group: Indices, prior: Doubles) -> Doubles:
        counts = np.bincount(group[slot] * _KINDS + kind, minlength=(group.max() + 1) * _KINDS)
        rows = counts.reshape(-1, _KINDS)[group]
        return np.asarray((rows + _PRIOR * prior) / (rows.sum(axis=1, keepdims=True) + _PRIOR))

    overall = (np.bincount(kind, minlength=_KINDS) + 1) / (len(kind) + _KINDS)
    coarse = np.mean([estimate(group.astype(np.int64), overall) for group in groupings], axis=0)
    return np.vstack([overall, estimate(np.arange(len(coarse)), coarse)])


def learn_orientations(corpus: BilingualCorpus) -> Orientations:
    tuples, starts = corpus.tuples, corpus.target.starts
    slots = np.arange(len(tuples.outputs), dtype=np.int32)
    slot, _ = take_rows(slots, tuples.output_starts, corpus.ids)  # by token, in source order
    written = corpus.written_position

    follows_on = np.diff(written, prepend=-2) == 1
    starts_unit = np.bincount(slot, ~follows_on) > _SPLIT_SHARE * np.bincount(slot)
    starts_unit[tuples.output_starts[:-1][np.diff(tuples.output_starts) > 0]] = True
    heads = np.flatnonzero(starts_unit[slot])

    # Number the units in source order, leaving gaps to stand for the ends of each sentence.
    sentence = row_of_item(starts)[heads]
    number = np.arange(len(heads)) + 2 * sentence + 1
    unit_starts = np.searchsorted(heads, starts) + 2 * np.arange(len(starts))
    path = np.empty(unit_starts[-1], np.int64)
    for ends in (unit_starts[:-1], unit_starts[1:] - 1):
        path[ends] = ends
    as_written = np.argsort(written[heads])
    path[number] = number[as_written]
    step = np.diff(path)
    kind = np.select([step == 1, step == -1, step > 0], [0, 1, 2], 3)

    source_word = row_of_item(tuples.first_tuple)[row_of_item(tuples.output_starts)]
    unit_ends = np.flatnonzero(np.append(starts_unit[1:], True))
    last_word = tuples.outputs[unit_ends[np.cumsum(starts_unit) - 1]]
    visited = slot[heads[as_written]]
    into = _smoothed(visited, kind[number - 1], [source_word, tuples.outputs])
    out_of = _smoothed(visited, kind[number], [source_word, last_word])
    log_probs = np.log(np.hstack([into, out_of])).astype(np.float32)
    return Orientations(np.append(True, starts_unit).astype(np.uint8), log_probs)
