"""What a recogniser has against a sentence that a grammar forced on it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

# The doubts. Each is 0 if there is none, and grows with it.
MISFIT = "misfit"  # something else fits the speech as a whole better
UNEVEN = "uneven"  # or one stretch of it
CONTRADICTED = "contradicted"  # the recogniser is sure of another word in the place of one
UNEXPLAINED = "unexplained"  # there is speech that no word stands for
EMBEDDED = "embedded"  # and the rest is the very sentence
LONGER = "longer"  # what else was heard is longer, whatever its words
UNCLEAR = "unclear"  # the recogniser is unsure of the words themselves


class Allowed(NamedTuple):
    """Where a grammar takes any speech, so that nothing counts against the sentence there."""

    words: Sequence[bool]  # by word of the path
    gaps: Sequence[bool]  # before each word, and after the last


class Evidence(NamedTuple):
    doubts: dict[str, float]
    heard: str = ""  # what the recogniser hears when it is left to itself, if it can tell
    squeezed: frozenset[str] = frozenset()  # words that got no more time than the model demands
