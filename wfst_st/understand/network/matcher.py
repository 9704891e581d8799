"""Turns a recogniser's words into a model's, and finds the labels that each matches."""

from __future__ import annotations

import functools
import re

from wfst_st.lattice.fillers import is_noise, is_silence, without_variant
from wfst_st.text.english.patterns import PATTERNS
from wfst_st.text.normalize import fold_word, fold_words, lower_case
from wfst_st.text.segment import spaced_by_character
from wfst_st.understand.network.symbols import ANY, PATTERN_LABELS, Symbols

_CACHED_WORDS = 100_000


class Matcher:
    """`spell` and `matches` are the cached forms of `_spell` and `_matches`."""

    def __init__(self, symbols: Symbols) -> None:
        self._labels = symbols.labels
        self._language = symbols.language
        self.spell = functools.lru_cache(_CACHED_WORDS)(self._spell)
        self.matches = functools.lru_cache(_CACHED_WORDS)(self._matches)

    @functools.cached_property
    def _by_folded_form(self) -> dict[str, str]:
        """A recogniser says "st" where the training text has "st.". The earliest word wins."""
        return {fold_word(word): word for word in reversed(self._labels)}

    def _pieces(self, word: str) -> list[str]:
        """Signs, and characters of unspaced scripts, stand alone if the model has them so."""
        pieces = re.sub("[%°]", r" \g<0> ", spaced_by_character(word)).split()
        alone = (
            piece
            for piece in pieces
            if len(piece) == 1 and not piece.isdigit() and (not piece.isascii() or piece == "%")
        )
        return pieces if any(piece in self._labels for piece in alone) else [word]

    def _spell(self, word: str) -> tuple[str, ...]:
        """The model's words for one of the recogniser's: none for noise, several for a compound."""
        word = lower_case(word, self._language)
        if word in self._labels:
            return (word,)
        if len(pieces := self._pieces(word)) > 1:
            return tuple(part for piece in pieces for part in self.spell(piece))
        word = without_variant(word)
        if word == "<unk>":  # something was said, and an open slot can take it
            return (word,)
        if is_silence(word) or is_noise(word):
            return ()
        folded = fold_word(word)
        if not folded:
            return ()
        if folded in self._by_folded_form:
            return (folded if folded in self._labels else self._by_folded_form[folded],)
        parts = tuple(fold_words(re.sub(r"(?<=\d)-", " ", word)))
        knows_parts = all(part in self._labels or part.isdigit() for part in parts)
        if knows_parts and self.matches(folded) == (ANY,):  # what fits a pattern stays whole
            return parts
        return (folded,)

    def _matches(self, word: str) -> tuple[int, ...]:
        """The labels of the arcs that can take the word. The first is always ANY."""
        labels = [ANY]
        if word in self._labels:
            labels.append(self._labels[word])
        if any(map(str.isdigit, word)):
            for name, pattern in PATTERNS.items():
                if re.fullmatch(pattern, word, re.ASCII):
                    labels.append(PATTERN_LABELS[name])
        return tuple(labels)
