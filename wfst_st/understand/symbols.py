"""What a network's labels and markers stand for."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable
from typing import NamedTuple

from wfst_st.formats.normalize import fold_word, fold_words
from wfst_st.lattice.fillers import is_noise, is_silence, without_variant
from wfst_st.understand.values import PATTERNS

EPSILON = -1
ANY = 0  # matches every word
FIRST_WORD = 64  # the labels between are for digit patterns
PATTERN_LABELS = {name: label for label, name in enumerate(PATTERNS, 1)}
NO_MARKER = -1
_CACHED_WORDS = 100_000


class Marker(NamedTuple):
    """A mark on an epsilon arc.

    `intent`; `open` and `close` around a slot's words; `rule` or `literal`, and `end`, around words
    with a normalised value; `enter` before a slot's preamble, or `borrow` if the slot was never
    seen with this intent.
    """

    kind: str
    name: str = ""


class Symbols:
    """Grows while a model is built."""

    def __init__(self, words: Iterable[str] = (), markers: Iterable[Marker] = ()) -> None:
        self.labels = {word: label for label, word in enumerate(words, FIRST_WORD)}
        self.markers = {marker: number for number, marker in enumerate(markers)}

    def label(self, word: str) -> int:
        return self.labels.setdefault(word, FIRST_WORD + len(self.labels))

    def marker(self, kind: str, name: str = "") -> int:
        return self.markers.setdefault(Marker(kind, name), len(self.markers))


class Matcher:
    """Turns a recogniser's words into a model's, and finds the labels that each matches."""

    def __init__(self, symbols: Symbols) -> None:
        self._labels = symbols.labels
        self.spell = functools.lru_cache(_CACHED_WORDS)(self._spell)
        self.matches = functools.lru_cache(_CACHED_WORDS)(self._matches)

    @functools.cached_property
    def _folded(self) -> dict[str, str]:
        """A recogniser says "st" where the training text has "st."."""
        return {fold_word(word): word for word in reversed(self._labels)}

    def _spell(self, word: str) -> tuple[str, ...]:
        word = word.lower()
        if word in self._labels:
            return (word,)
        word = without_variant(word)
        if word == "<unk>":  # something was said, and an open slot can take it
            return (word,)
        if is_silence(word) or is_noise(word) or not (folded := fold_word(word)):
            return ()
        if folded in self._folded:
            return (self._folded[folded] if folded not in self._labels else folded,)
        parts = tuple(fold_words(re.sub(r"(?<=\d)-", " ", word)))
        can_split = all(part in self._labels or part.isdigit() for part in parts)
        return parts if can_split and len(self.matches(folded)) == 1 else (folded,)

    def _matches(self, word: str) -> tuple[int, ...]:
        labels = [ANY, *([self._labels[word]] if word in self._labels else [])]
        if any(map(str.isdigit, word)):
            labels += [
                PATTERN_LABELS[n] for n, p in PATTERNS.items() if re.fullmatch(p, word, re.ASCII)
            ]
        return tuple(labels)
