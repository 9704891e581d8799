"""Guesses which known word an unknown one is a form or a cognate of."""

from __future__ import annotations

import bisect
import functools
import itertools
from collections.abc import Sequence

from wfst_st.text.normalize import without_accents

_LEAST_STEM = 5  # letters
_LONGEST_ENDING = 3  # letters
_COGNATE_PREFIX = 2  # cognates begin with this many letters in common
_LEAST_LIKENESS = 0.75
_LAST_CHARACTER = "\U0010ffff"


def _all_without_accents(words: Sequence[str]) -> list[str]:
    """In one call, which is much faster than one for each word."""
    return without_accents("\n".join(words)).split("\n")


def stem_kinds(word: str, known: str) -> list[str]:
    """Of the guess that one is a form of the other: by their lengths, and by their very endings."""
    word, known = without_accents(word), without_accents(known)
    stem = sum(itertools.takewhile(bool, map(str.__eq__, word, known)))
    sizes = f"stem {min(stem, _LEAST_STEM + 2)}, endings {len(word) + len(known) - 2 * stem}"
    return [sizes, f"{sizes}: -{word[stem:]} -{known[stem:]}"]


def cognate_kind(word: str, cognate: str) -> str:
    edits = 1  # as good as none
    if word != cognate:
        from rapidfuzz.distance import Indel

        edits = max(Indel.distance(without_accents(word), without_accents(cognate)), 1)
    return f"cognate of {min(len(word), 10) // 2 * 2}, edits {edits}"


class Speller:
    """Takes a model's two vocabularies, and answers with ids in them. Accents never count."""

    def __init__(self, source_words: Sequence[str], target_words: Sequence[str]) -> None:
        self._source_words = source_words
        self._target_words = target_words

    @functools.cached_property
    def _source_ids(self) -> dict[str, int]:
        """Of words that differ only in their accents, the one seen first stands for all."""
        words = _all_without_accents(self._source_words)
        last_to_first = reversed(range(1, len(words)))  # word 0 stands for unknown words
        return {words[word_id]: word_id for word_id in last_to_first}

    @functools.cached_property
    def _sorted_source(self) -> list[str]:
        return sorted(self._source_ids)

    @functools.cached_property
    def _target_by_prefix(self) -> dict[str, dict[int, str]]:
        groups: dict[str, dict[int, str]] = {}
        for word_id, word in enumerate(_all_without_accents(self._target_words)):
            groups.setdefault(word[:_COGNATE_PREFIX], {})[word_id] = word
        return groups

    def _begins_any(self, stem: str) -> bool:
        words = self._sorted_source
        first = bisect.bisect_left(words, stem)
        return first < len(words) and words[first].startswith(stem)

    def _forms_of(self, stem: str) -> list[str]:
        """The source words that are `stem` and at most a short ending."""
        words = self._sorted_source
        first = bisect.bisect_left(words, stem)
        stop = bisect.bisect_left(words, stem + _LAST_CHARACTER, first)
        longest = len(stem) + _LONGEST_ENDING
        return [word for word in words[first:stop] if len(word) <= longest]

    def source_word(self, word: str) -> int | None:
        """The same but for accents, or else with the longest common stem and a short ending."""
        ids = self._source_ids
        word = without_accents(word)
        if word in ids:
            return ids[word]
        if not word.isalpha():
            return None
        shortest_stem = max(_LEAST_STEM, len(word) - _LONGEST_ENDING)
        if len(word) < shortest_stem or not self._begins_any(word[:shortest_stem]):
            return None
        for length in reversed(range(shortest_stem, len(word) + 1)):
            forms = self._forms_of(word[:length])
            if forms:
                shortest = min(forms, key=lambda form: (len(form), ids[form]))
                return ids[shortest]
        return None

    def target_word(self, word: str) -> int | None:
        """The one spelt most like it, if it is close enough to be a cognate."""
        from rapidfuzz.distance import Indel
        from rapidfuzz.process import extractOne

        word = without_accents(word)
        if len(word) < _LEAST_STEM or not word.isalpha():
            return None
        candidates = self._target_by_prefix.get(word[:_COGNATE_PREFIX], {})
        match = extractOne(
            word, candidates, scorer=Indel.normalized_similarity, score_cutoff=_LEAST_LIKENESS
        )
        if match is None:
            return None
        _, _, word_id = match
        return word_id
