"""What a network's labels and markers stand for."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from wfst_st.text.english.patterns import PATTERNS

EPSILON = -1
ANY = 0  # matches every word
FIRST_WORD = 64  # the labels between are for digit patterns
PATTERN_LABELS = {name: label for label, name in enumerate(PATTERNS, 1)}
NO_MARKER = -1
VALUES = ("rule", "literal", "integer", "value", "convert")  # kinds of marker
OPENING = frozenset({"open", "call", "script", *VALUES})
CLOSING = frozenset({"close", "end"})


class Marker(NamedTuple):
    """A mark on an epsilon arc. These are its kinds, each with what its name is:

    intent    an intent    before the sentence
    open      a slot       before the slot's words
    close     a slot       after them
    rule      a rule       before words that the library's rule of that name normalises
    literal   a value      before words that have this normalised value
    integer   a number     the same, for a value that is a whole number
    value     JSON         the same, for a pair of any value or null, and a context or null
    convert   a converter  before words whose value it changes, as Rhasspy's do
    call      a rule       before its words, in a grammar that has scripts
    script    SISR         before the words that its tag follows
    end                    after the words of any of those, from `rule` on
    block     JSON         before a sentence that has these `Conditions`
    enter     a slot       before the slot's preamble
    borrow    a slot       the same, if the slot was never seen with this intent
    """

    kind: str
    name: str = ""


class Symbols:
    """The label of each word and the number of each marker. Grows while a model is built."""

    def __init__(
        self, words: Iterable[str] = (), markers: Iterable[Marker] = (), language: str | None = None
    ) -> None:
        self.language = language  # without its region; it decides how words are lower-cased
        self.labels = {word: label for label, word in enumerate(words, FIRST_WORD)}
        self.markers = {marker: number for number, marker in enumerate(markers)}

    def label(self, word: str) -> int:
        """The word is added if it is new."""
        return self.labels.setdefault(word, FIRST_WORD + len(self.labels))

    def marker(self, kind: str, name: str = "") -> int:
        """The marker is added if it is new."""
        return self.markers.setdefault(Marker(kind, name), len(self.markers))
