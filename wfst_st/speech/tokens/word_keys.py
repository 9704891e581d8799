"""The words that one state of a grammar allows, by the keys of all their written forms."""

from __future__ import annotations

import bisect
import functools
from collections.abc import Iterator

import numpy as np

from wfst_st.speech.tokens.automaton import Choices
from wfst_st.speech.tokens.vocabulary import LOOSE_COST, keys_of
from wfst_st.text.english.spoken import abbreviations_of
from wfst_st.text.spoken_forms import spoken_forms

_RANK_COST = 0.7  # of each step down the list of a number's spoken forms
_AFTER_ALL = b"\xff"  # no UTF-8 has this byte


def ranked_forms(word: str, language: str) -> Iterator[tuple[str, float]]:
    """The spoken forms of a number or an abbreviation, each with a small cost."""
    for rank, form in enumerate(spoken_forms(word, language), 1):
        yield form, _RANK_COST * min(rank, 5)


@functools.cache
def first_keys_of_numbers(language: str) -> set[bytes]:
    """Of the words that a number may begin with. Digits are tried only where one is listed."""
    numbers = [*range(32), *range(40, 100, 10), *range(100, 1001, 100)]
    written = [f"{number}{ending}" for number in numbers for ending in ("", "th", ".")]
    return {
        key
        for number in (*written, "1st", "2nd", "3rd", "-1", "$1", ".5")
        for form in spoken_forms(number, language)
        for key in keys_of(form.split()[0])
    }


@functools.lru_cache(200_000)
def _keys_of_word(word: str, language: str) -> dict[bytes, float]:
    forms = [(word, 0.0), *ranked_forms(word, language)]
    if language == "en":
        forms += [(short, _RANK_COST) for short in abbreviations_of(word)]
    keys: dict[bytes, float] = {}
    for form, form_cost in forms:
        for key, cost in keys_of(form).items():
            keys[key] = min(keys.get(key, np.inf), form_cost + cost)
    if not word[0].isascii():  # a capital that takes two tokens cannot be folded
        keys.setdefault(word.capitalize().encode(), LOOSE_COST)
    keys.pop(b"", None)
    return keys


class WordKeys:
    """A sorted list serves as a trie, so a long list of names is quick to take in."""

    def __init__(self, choices: Choices, language: str) -> None:
        self.choices = choices
        rows = sorted(
            (key, word, cost)
            for word in choices.words
            for key, cost in _keys_of_word(word, language).items()
        )
        self._keys = [key for key, _, _ in rows]
        self._words = [word for _, word, _ in rows]
        self._key_costs = [cost for _, _, cost in rows]
        self._word_costs = np.array([choices.words[word] for word in self._words])

    def _span(self, beginning: bytes) -> range:
        first = bisect.bisect_left(self._keys, beginning)
        return range(first, bisect.bisect_left(self._keys, beginning + _AFTER_ALL, first))

    def goes_on(self, beginning: bytes) -> bool:
        """Whether a longer key begins so."""
        after = bisect.bisect_right(self._keys, beginning)
        return after < len(self._keys) and self._keys[after].startswith(beginning)

    def words_with(self, key: bytes) -> Iterator[tuple[str, float]]:
        """Each word that has this key, and the cost of that way of writing it."""
        row = bisect.bisect_left(self._keys, key)
        while row < len(self._keys) and self._keys[row] == key:
            yield self._words[row], self._key_costs[row]
            row += 1

    def next_bytes(self, beginning: bytes) -> Iterator[bytes]:
        row = bisect.bisect_right(self._keys, beginning)
        while row < len(self._keys) and self._keys[row].startswith(beginning):
            longer = self._keys[row][: len(beginning) + 1]
            yield longer[-1:]
            row = bisect.bisect_left(self._keys, longer + _AFTER_ALL, row)

    def least_cost(self, beginning: bytes) -> float:
        """Of the words that begin so."""
        span = self._span(beginning)
        return float(self._word_costs[span.start : span.stop].min(initial=np.inf))

    def only_word(self, beginning: bytes) -> str | None:
        """The word that begins so, if there is just one."""
        span = self._span(beginning)
        words = {self._words[row] for row in span[:20]}
        return words.pop() if len(words) == 1 and len(span) <= 20 else None
