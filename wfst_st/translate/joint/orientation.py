"""Learns how the output of each tuple moves when the target is put back in its own order.

A slot is one word of one tuple's output. Slots that training seldom parts form a unit, and the
permutation moves units. Each step between units is in order, swapped, further on or further back.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import (
    Bools,
    Doubles,
    Floats,
    Indices,
    Ints,
    Longs,
    row_of_item,
    sums_by,
    take_rows,
)
from wfst_st.store.folder import Folder, Part
from wfst_st.translate.joint.tuples import BilingualCorpus
from wfst_st.translate.smoothing import add_one, toward_prior

_KINDS = 4
_IN_ORDER, _SWAPPED, _FURTHER_ON, _FURTHER_BACK = range(_KINDS)
_SPLIT_SHARE = 0.3  # a slot parted from the one before more often than this starts a unit


@dataclass(frozen=True)
class Orientations:
    """Rows are for words that pass through, and then for each slot."""

    starts_unit: NDArray[np.uint8]  # 1 where a unit begins, and 0 where one goes on
    log_probs: Floats  # of each kind of step into the unit, then out of it

    @classmethod
    def none(cls) -> Orientations:
        """Every word is a unit, and all move alike."""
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


class _Steps(NamedTuple):
    """Each unit of the corpus, in the order that the target was written in."""

    first_token: Longs  # as a position in the target in source order
    kind_into: Longs
    kind_out: Longs


def _unit_starts(corpus: BilingualCorpus, token_slots: Ints) -> Bools:
    """By slot: whether it starts a unit. The first slot of a tuple always does."""
    is_parted = np.diff(corpus.written_position, prepend=-2) != 1
    starts_unit = sums_by(token_slots, is_parted) > _SPLIT_SHARE * np.bincount(token_slots)
    output_starts = corpus.tuples.output_starts
    has_output = np.diff(output_starts) > 0
    starts_unit[output_starts[:-1][has_output]] = True
    return starts_unit


def _steps(corpus: BilingualCorpus, first_tokens: Longs) -> _Steps:
    """`first_tokens` are those of the units, in source order."""
    token_starts = corpus.target.starts
    # Number the units in source order, leaving gaps to stand for the ends of each sentence.
    sentence = row_of_item(token_starts)[first_tokens]
    numbers = np.arange(len(first_tokens)) + 2 * sentence + 1
    sentence_starts = np.searchsorted(first_tokens, token_starts) + 2 * np.arange(len(token_starts))

    # Those numbers in written order. The ends of a sentence stay where they are.
    as_written = np.argsort(corpus.written_position[first_tokens])
    path = np.arange(sentence_starts[-1])
    path[numbers] = numbers[as_written]

    step = np.diff(path)
    kinds = np.select(
        [step == 1, step == -1, step > 0], [_IN_ORDER, _SWAPPED, _FURTHER_ON], _FURTHER_BACK
    )
    return _Steps(first_tokens[as_written], kind_into=kinds[numbers - 1], kind_out=kinds[numbers])


def _kind_probabilities(slots: Indices, kinds: Indices, groupings: list[Indices]) -> Doubles:
    """p(kind | slot), from the slot and the kind of each step. The first row is for any slot.

    A grouping gives each slot a group. A slot backs off to the mean of its groups' estimates.
    """

    def estimate(group: Indices, prior: Doubles) -> Doubles:
        cells = group[slots] * _KINDS + kinds
        counts = np.bincount(cells, minlength=(group.max() + 1) * _KINDS).reshape(-1, _KINDS)
        return toward_prior(counts[group], prior)

    overall = add_one(np.bincount(kinds, minlength=_KINDS))
    coarse = np.mean([estimate(group.astype(np.int64), overall) for group in groupings], axis=0)
    each_by_itself = np.arange(len(coarse))
    return np.vstack([overall, estimate(each_by_itself, coarse)])


def learn_orientations(corpus: BilingualCorpus) -> Orientations:
    tuples = corpus.tuples
    all_slots = np.arange(len(tuples.outputs), dtype=np.int32)
    token_slots, _ = take_rows(all_slots, tuples.output_starts, corpus.ids)  # in source order
    starts_unit = _unit_starts(corpus, token_slots)
    steps = _steps(corpus, first_tokens=np.flatnonzero(starts_unit[token_slots]))

    # By slot: its source word, and the last target word of its unit.
    source_word = tuples.source_ids()[row_of_item(tuples.output_starts)]
    unit = np.cumsum(starts_unit) - 1
    last_slots = np.flatnonzero(np.append(starts_unit[1:], True))  # by unit
    last_word = tuples.outputs[last_slots[unit]]

    slots = token_slots[steps.first_token]
    into = _kind_probabilities(slots, steps.kind_into, [source_word, tuples.outputs])
    out_of = _kind_probabilities(slots, steps.kind_out, [source_word, last_word])
    return Orientations(
        starts_unit=np.append(True, starts_unit).astype(np.uint8),
        log_probs=np.log(np.hstack([into, out_of])).astype(np.float32),
    )
