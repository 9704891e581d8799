"""The posteriors of meanings and of slots, from those of sentences and their readings."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from wfst_st.formats.corpora.parses import Slot
from wfst_st.understand.network.symbols import Marker
from wfst_st.understand.parse.meaning import meaning_of
from wfst_st.understand.parse.paths import ScoredPath

Sentence = tuple[str, ...]


class Meaning(NamedTuple):
    intent: str | None
    values: tuple[tuple[str, str], ...]  # each slot's name and value


class Reading(NamedTuple):
    """One way to understand one sentence, with the best path that does so."""

    words: Sentence
    meaning: Meaning
    slots: tuple[Slot, ...]
    path: ScoredPath


def _filled(slot: Slot) -> tuple[str, str]:
    """Two ways to say one value are no rivals."""
    return slot.name, slot.value if slot.normalized is None else str(slot.normalized)


def is_phrase_list(markers: Sequence[Marker]) -> bool:
    """With one intent and no slots, only the words tell one sentence from another."""
    return len(markers) <= 1


def readings_of(
    ranked: Sequence[ScoredPath],
    markers: Sequence[Marker],
    context: Mapping[str, Any] | None = None,
) -> list[Reading]:
    """In the paths' order, each once."""
    distinct: dict[tuple[Sentence, str | None, tuple[Slot, ...]], Reading] = {}
    for path in ranked:
        words = tuple(path.words)
        intent, slots = meaning_of(path.markers, markers, words, context)
        values = [("", " ".join(words))] if is_phrase_list(markers) else map(_filled, slots)
        meaning = Meaning(intent, tuple(values))
        distinct.setdefault((words, intent, slots), Reading(words, meaning, slots, path))
    return list(distinct.values())


def shares(scores: Sequence[float]) -> list[float]:
    """In proportion to the exponentials of the scores, and adding up to 1."""
    best = max(scores)
    masses = [math.exp(score - best) for score in scores]
    total = sum(masses)
    return [mass / total for mass in masses]


def shared_by_sentence(readings: Sequence[Reading], heard: Mapping[Sentence, float]) -> list[float]:
    """The readings of a sentence divide its posterior among them, by their scores."""
    scores: dict[Sentence, list[float]] = defaultdict(list)
    for reading in readings:
        scores[reading.words].append(reading.path.score)
    in_order = {words: iter(shares(rivals)) for words, rivals in scores.items()}
    return [heard[reading.words] * next(in_order[reading.words]) for reading in readings]


class Confidences:
    """`posteriors` has one for each reading. What they lack of 1 is that none of them is right."""

    def __init__(self, readings: Sequence[Reading], posteriors: Sequence[float]) -> None:
        self._of_meaning: dict[Meaning, float] = defaultdict(float)
        self._of_slot: dict[tuple[str | None, str, str], float] = defaultdict(float)
        for reading, posterior in zip(readings, posteriors, strict=True):
            self._of_meaning[reading.meaning] += posterior
            for name, value in set(reading.meaning.values):
                self._of_slot[reading.meaning.intent, name, value] += posterior

    def of(self, reading: Reading) -> float:
        return min(self._of_meaning[reading.meaning], 1.0)

    def slots_of(self, reading: Reading) -> tuple[Slot, ...]:
        """Its slots, each with its confidence."""
        intent = reading.meaning.intent
        return tuple(
            replace(slot, confidence=min(self._of_slot[intent, *_filled(slot)], 1.0))
            for slot in reading.slots
        )
