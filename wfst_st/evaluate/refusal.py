"""How well a parser refuses other speech, and how far its confidence can be trusted.

Each function takes parses and their references, in the same order. A reference with no intent is
out of the domain. Results are percentages, and None where there is nothing to divide by.
"""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from wfst_st.formats.corpora.parses import Parse
from wfst_st.text.normalize import fold_words

SURE = 0.9  # as a confidence
_BINS = 10


class Outcomes(NamedTuple):
    right: float | None  # of the speech in the domain: answered, with the intent and every slot
    wrongly_accepted: float | None  # of the other speech
    wrongly_refused: float | None  # of the speech in the domain


class Bin(NamedTuple):
    """Answers of about the same confidence."""

    answers: int
    confidence: float  # their mean
    right: float


def slot_values(parse: Parse) -> Counter[tuple[str, str]]:
    """Names and values, as they are compared."""
    return Counter((slot.name, " ".join(fold_words(slot.value))) for slot in parse.slots)


def is_right(parse: Parse, reference: Parse) -> bool:
    """The intent and every slot, and no further one."""
    return parse.intent == reference.intent and slot_values(parse) == slot_values(reference)


def _percent(part: float, whole: int) -> float | None:
    return 100 * part / whole if whole else None


def _answers(parses: Sequence[Parse], references: Sequence[Parse]) -> list[tuple[Parse, Parse]]:
    """What was not refused, each with its reference."""
    return [pair for pair in zip(parses, references, strict=True) if pair[0].intent is not None]


class _Tally:
    def __init__(self, references: Sequence[Parse]) -> None:
        self._others = sum(reference.intent is None for reference in references)
        self._ours = len(references) - self._others
        self._right = self._others_accepted = self._ours_accepted = 0

    def accept(self, parse: Parse, reference: Parse) -> None:
        if reference.intent is None:
            self._others_accepted += 1
        else:
            self._ours_accepted += 1
            self._right += is_right(parse, reference)

    def outcomes(self) -> Outcomes:
        return Outcomes(
            right=_percent(self._right, self._ours),
            wrongly_accepted=_percent(self._others_accepted, self._others),
            wrongly_refused=_percent(self._ours - self._ours_accepted, self._ours),
        )


def outcomes(parses: Sequence[Parse], references: Sequence[Parse]) -> Outcomes:
    tally = _Tally(references)
    for answer in _answers(parses, references):
        tally.accept(*answer)
    return tally.outcomes()


def trade_off(parses: Sequence[Parse], references: Sequence[Parse]) -> dict[float, Outcomes]:
    """By threshold, from the highest domain score down. What was refused stays so at all."""

    def domain_of(answer: tuple[Parse, Parse]) -> float:
        parse, _ = answer
        return math.inf if parse.domain is None else parse.domain

    tally = _Tally(references)
    by_threshold = {}
    highest_first = sorted(_answers(parses, references), key=domain_of, reverse=True)
    for threshold, answers in itertools.groupby(highest_first, domain_of):
        for answer in answers:
            tally.accept(*answer)
        by_threshold[threshold] = tally.outcomes()
    return by_threshold


def calibration_bins(parses: Sequence[Parse], references: Sequence[Parse]) -> list[Bin]:
    """Of ten equal ranges of confidence, those that hold an answer, lowest first."""
    ranges: list[list[tuple[Parse, Parse]]] = [[] for _ in range(_BINS)]
    for parse, reference in _answers(parses, references):
        ranges[min(int(parse.confidence * _BINS), _BINS - 1)].append((parse, reference))
    return [
        Bin(
            answers=len(answers),
            confidence=100 * sum(parse.confidence for parse, _ in answers) / len(answers),
            right=100 * sum(is_right(*answer) for answer in answers) / len(answers),
        )
        for answers in ranges
        if answers
    ]


def calibration_error(parses: Sequence[Parse], references: Sequence[Parse]) -> float | None:
    """The expected one: how far an answer's bin is from being right as often as it claims."""
    bins = calibration_bins(parses, references)
    gaps = sum(bin.answers * abs(bin.confidence - bin.right) for bin in bins)
    return gaps / sum(bin.answers for bin in bins) if bins else None


def right_when_sure(parses: Sequence[Parse], references: Sequence[Parse]) -> float | None:
    """Of the answers whose confidence is at least `SURE`."""
    answers = _answers(parses, references)
    sure = [is_right(parse, reference) for parse, reference in answers if parse.confidence >= SURE]
    return _percent(sum(sure), len(sure))
