"""Scores of intents and slots.

A metric's statistics take several references, but a parse is only ever judged against the first.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles, Ints
from wfst_st.base.errors import InputError, log
from wfst_st.evaluate.bootstrap import Difference, differences_from
from wfst_st.evaluate.metrics import WER, Metric, percentage
from wfst_st.evaluate.refusal import (
    calibration_error,
    is_right,
    outcomes,
    right_when_sure,
    slot_values,
)
from wfst_st.formats.corpora.labelled import Labelled
from wfst_st.formats.corpora.parse_files import check_names, misplaced_values, read_parses
from wfst_st.formats.corpora.parses import Parse
from wfst_st.io.source import PathLike
from wfst_st.text.normalize import fold_words

_PROBLEMS_SHOWN = 10
_OTHER_SPEECH = re.compile(r"|oos|ood|out[-_ ]?of[-_ ]?(scope|domain)", re.IGNORECASE)


def _folded(text: str) -> str:
    return " ".join(fold_words(text))


def _slot_spans(parse: Parse) -> Counter[tuple[str, int, int]]:
    return Counter((slot.name, slot.start, slot.end) for slot in parse.slots)


def _out_of_one(flags: Sequence[bool]) -> Ints:
    """Statistics whose `percentage` is the share of utterances for which the flag is set."""
    return np.array([(int(flag), 1) for flag in flags], np.int32)


def _task_errors(parses: Sequence[Parse], references: Sequence[Parse]) -> Ints:
    return _out_of_one([parse.intent != references[0].intent for parse in parses])


def _slot_errors(parses: Sequence[Parse], references: Sequence[Parse]) -> Ints:
    """Insertions, deletions and substitutions of (task, slot, value), in any order.

    The columns are the errors and the reference's slots.
    """
    reference = references[0]
    reference_values = slot_values(reference)
    reference_slots = len(reference.slots)
    rows = []
    for parse in parses:
        right = 0
        if parse.intent == reference.intent:
            right = (slot_values(parse) & reference_values).total()
        errors = max(len(parse.slots), reference_slots) - right
        rows.append((errors, reference_slots))
    return np.array(rows, np.int32)


def _slot_matches(parses: Sequence[Parse], references: Sequence[Parse]) -> Ints:
    """By position, as in CoNLL. Where the words differ, as after recognition, by value.

    The columns are the slots that are right, the parse's slots and the reference's.
    """
    reference = references[0]
    rows = []
    for parse in parses:
        have_positions = all(slot.end for slot in (*parse.slots, *reference.slots))
        if have_positions and parse.text.lower() == reference.text.lower():
            right = (_slot_spans(parse) & _slot_spans(reference)).total()
        else:
            right = (slot_values(parse) & slot_values(reference)).total()
        rows.append((right, len(parse.slots), len(reference.slots)))
    return np.array(rows, np.int32)


def _wholly_right(parses: Sequence[Parse], references: Sequence[Parse]) -> Ints:
    return _out_of_one([is_right(parse, references[0]) for parse in parses])


def _nothing_missed(parses: Sequence[Parse], references: Sequence[Parse]) -> Ints:
    intent = references[0].intent
    reference_values = slot_values(references[0])
    return _out_of_one(
        [parse.intent == intent and reference_values <= slot_values(parse) for parse in parses]
    )


def _f1(counts: NDArray[Any]) -> Doubles:
    """From the columns of `_slot_matches`. With no slots on either side, it is 100."""
    right = counts[..., 0]
    slots_of_both = counts[..., 1] + counts[..., 2]
    return np.where(slots_of_both > 0, 200 * right / np.maximum(slots_of_both, 1), 100.0)


def _word_errors(parses: Sequence[Parse], references: Sequence[Parse]) -> Ints:
    return WER.statistics([_folded(parse.text) for parse in parses], [_folded(references[0].text)])


TASK_ERROR = Metric("task_error", higher_is_better=False, statistics=_task_errors, value=percentage)
SLOT_ERROR = Metric("slot_error", higher_is_better=False, statistics=_slot_errors, value=percentage)
SLOT_F1 = Metric("slot_f1", higher_is_better=True, statistics=_slot_matches, value=_f1)
EXACT = Metric("exact", higher_is_better=True, statistics=_wholly_right, value=percentage)
_COMPLETE = Metric("complete", higher_is_better=True, statistics=_nothing_missed, value=percentage)
_WORD_ERROR = Metric("wer", higher_is_better=False, statistics=_word_errors, value=percentage)


@dataclass(frozen=True)
class ParseScores:
    """Percentages. `compare` has the difference from a second system, by measure.

    `exact` counts utterances with the intent and every slot right; `complete` allows further slots.
    A measure is None if it has nothing to count, as `wer` has if the references have no text.
    """

    task_error: float  # utterances with the wrong intent
    slot_error: float  # under the wrong intent, every slot is wrong
    slot_f1: float
    wer: float | None
    intent_accuracy: float
    slot_precision: float
    slot_recall: float
    segments: int
    compare: dict[str, Difference] | None = None
    exact: float = 0.0
    complete: float = 0.0
    right: float | None = None  # `exact`, of the speech in the domain
    wrongly_accepted: float | None = None  # of the other speech
    wrongly_refused: float | None = None  # of the speech in the domain
    calibration_error: float | None = None  # the expected one, over the answers in ten bins
    right_when_sure: float | None = None  # of the answers with a confidence of 0.9 or more


def read_scored(path: PathLike, answers: Sequence[Parse] | None = ()) -> Labelled[Parse]:
    """A label that stands for other speech becomes no intent.

    Labels are checked, with the help of the names in any `answers`. None leaves that out.
    """
    parses = read_parses(path, to_score=True)
    if answers is not None:
        check_names(parses, answers)
        for message in misplaced_values(parses)[:_PROBLEMS_SHOWN]:
            log.warning("%s", message)
    for position, parse in enumerate(parses.entries):
        if parse.intent is not None and not parse.slots and _OTHER_SPEECH.fullmatch(parse.intent):
            parses.entries[position] = replace(parse, intent=None)
    return parses


def read_in_same_order(hypotheses: PathLike, *others: PathLike) -> list[list[Parse]]:
    """The parses of each file, in the order of the first."""
    first = read_scored(hypotheses, None)
    if not first.entries:
        raise InputError(f"there is nothing to score: {first.name} is empty")
    count = len(first.entries)
    matched = [
        read_scored(path, first.entries).in_order_of(first.name, first.keys, count)
        for path in others
    ]
    return [first.entries, *matched]


def score_parses(
    hypotheses: PathLike, reference: PathLike, *, compare: PathLike | None = None, seed: int = 0
) -> ParseScores:
    """Each file is `parse`'s output, an IOB folder or XML annotations."""
    others = [reference] if compare is None else [reference, compare]
    return scores_of(*read_in_same_order(hypotheses, *others), seed=seed)


def scores_of(
    parses: list[Parse], references: list[Parse], rival: list[Parse] | None = None, *, seed: int
) -> ParseScores:
    metrics = [TASK_ERROR, SLOT_ERROR, SLOT_F1, _WORD_ERROR, EXACT, _COMPLETE]
    if not any(parse.text for parse in references):
        metrics.remove(_WORD_ERROR)
    segment_references = [[parse] for parse in references]
    statistics = {metric: metric.by_segment(parses, segment_references) for metric in metrics}
    differences = None
    if rival is not None:
        differences = differences_from(rival, statistics, segment_references, seed=seed)

    values = {metric: metric.overall(statistics[metric]) for metric in metrics}
    right, hypothesis_slots, reference_slots = statistics[SLOT_F1].sum(axis=0).tolist()
    # With nothing to divide by, F1 stands in: 100 if neither side has slots, and otherwise 0.
    f1 = values[SLOT_F1]
    refusal = outcomes(parses, references)
    has_confidences = any(parse.confidence for parse in parses)
    return ParseScores(
        task_error=values[TASK_ERROR],
        slot_error=values[SLOT_ERROR],
        slot_f1=f1,
        wer=values.get(_WORD_ERROR),
        intent_accuracy=100 - values[TASK_ERROR],
        slot_precision=100 * right / hypothesis_slots if hypothesis_slots else f1,
        slot_recall=100 * right / reference_slots if reference_slots else f1,
        segments=len(references),
        compare=differences,
        exact=values[EXACT],
        complete=values[_COMPLETE],
        right=refusal.right,
        wrongly_accepted=refusal.wrongly_accepted,
        wrongly_refused=refusal.wrongly_refused,
        calibration_error=calibration_error(parses, references) if has_confidences else None,
        right_when_sure=right_when_sure(parses, references),
    )
