"""Keeps a rule grammar from finding its sentence by leaving out words that were said."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher

from wfst_st.lattice.fillers import is_hesitation
from wfst_st.understand.parse.confidence import Reading, Sentence


def skips_words(parsed: Sentence, heard: Sentence) -> bool:
    """Whether `heard` is longer, by words that nothing in `parsed` stands for."""
    parsed = tuple(word for word in parsed if not is_hesitation(word))
    heard = tuple(word for word in heard if not is_hesitation(word))
    if len(heard) <= len(parsed):
        return False
    remaining = iter(heard)
    if all(word in remaining for word in parsed):
        return True
    # A near miss elsewhere in the sentence does not excuse it.
    edits = SequenceMatcher(None, heard, parsed, autojunk=False).get_opcodes()
    return any(kind == "delete" for kind, *_ in edits)


def fullest_first(readings: list[Reading], heard: Mapping[Sentence, float]) -> list[Reading]:
    """A grammar prefers short sentences, but must not drop a slot that was likelier said."""
    best = readings[0]
    for reading in readings[1:]:
        if heard[reading.words] > heard[best.words] and skips_words(best.words, reading.words):
            best = reading
    if best.meaning == readings[0].meaning:
        return readings
    return [best, *(reading for reading in readings if reading is not best)]


def odds_against_skipping(readings: Sequence[Reading], heard: Mapping[Sentence, float]) -> float:
    """The log odds of the first reading against a likelier sentence that only adds words to it.

    They are below 0, or infinite if there is no such sentence.
    """
    best = readings[0]
    own = max(heard[reading.words] for reading in readings if reading.meaning == best.meaning)
    longer = [
        posterior
        for words, posterior in heard.items()
        if posterior > own and not math.isclose(posterior, own) and skips_words(best.words, words)
    ]
    return math.log(max(own, sys.float_info.min) / max(longer)) if longer else math.inf
