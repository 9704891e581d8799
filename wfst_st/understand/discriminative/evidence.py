"""The attributes of each word of a sentence, from its spelling and from the lexicon.

Stored models hold hashes of these, so a change here needs a new model format version.
"""

from __future__ import annotations

import functools
import re
import zlib
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import row_starts
from wfst_st.understand.discriminative.lexicon import Lexicon
from wfst_st.understand.discriminative.tokens import COLUMNS, MATCHES_KEPT, Tokens

_LONGEST_VALUE = 8  # in words
_CACHE_SIZE = 100_000
_NEW = "<new>"  # in place of what is not known of an unseen word


class _Match(NamedTuple):
    """A known value of some type, at one of its words. A better match compares as greater."""

    sure_length: int  # the value's length in words, or 0 if it is doubtful
    occurrences: int  # how often the type had the value
    feature: int


@functools.lru_cache(1 << 16)
def _hash(text: str) -> int:
    data = text.encode(errors="surrogatepass")
    return zlib.crc32(data) << 32 | zlib.adler32(data)


def _shape(word: str) -> str:
    """Each digit as 0 and each run of letters as a; and the length, up to 4."""
    with_zeros = re.sub(r"\d", "0", word)
    return re.sub(r"[^\W\d]+", "a", with_zeros) + str(min(len(word), 4))


def _usual_type(counts: Mapping[str, int]) -> str:
    """A word's commonest type, with its count up to 3 and its share in thirds."""
    if not counts:
        return _NEW
    usual = max(counts, key=counts.__getitem__)
    thirds = 3 * counts[usual] // sum(counts.values())
    return f"{usual} {min(counts[usual], 3)}/{min(thirds, 2)}"


def _positions(length: int) -> str:
    """A letter for each word of a value: Unit, or Beginning, Inside and Last."""
    return "U" if length == 1 else "B" + "I" * (length - 2) + "L"


def _without(counts: Mapping[str, int], left_out: Mapping[str, int]) -> dict[str, int]:
    """The counts that are still above 0."""
    remaining = {key: count - left_out.get(key, 0) for key, count in counts.items()}
    return {key: count for key, count in remaining.items() if count > 0}


class Evidence:
    """In training, each sentence's own counts are `left_out`, so that it looks new."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._phrase_beginnings = {
            " ".join(words[:length])
            for words in map(str.split, lexicon.phrases)
            for length in range(1, len(words))
        }
        self._cached_attributes = functools.lru_cache(_CACHE_SIZE)(self._attributes)
        self._cached_phrase_matches = functools.lru_cache(_CACHE_SIZE)(self._phrase_matches)

    def tokens(
        self, sentences: Sequence[Sequence[str]], left_out: Sequence[Lexicon] | None = None
    ) -> Tokens:
        rows = []
        for number, words in enumerate(sentences):
            rows += self._rows(words, None if left_out is None else left_out[number])
        table = np.array(rows, np.uint64).reshape(-1, COLUMNS)
        return Tokens(table, row_starts([len(words) for words in sentences]))

    def _rows(self, words: Sequence[str], left_out: Lexicon | None) -> list[list[int]]:
        """A row for each word, with the columns of `Tokens`."""
        rows = []
        for word, matches in zip(words, self._matches(words, left_out), strict=True):
            if left_out is None:
                attributes = self._cached_attributes(word)
            else:
                attributes = self._attributes(word, left_out)
            best = sorted(matches, reverse=True)[:MATCHES_KEPT]
            features = [match.feature for match in best]
            padding = [0] * (MATCHES_KEPT - len(best))
            is_value = bool(best) and best[0].sure_length > 0
            rows.append([*attributes, *features, *padding, int(is_value)])
        return rows

    def _attributes(self, word: str, left_out: Lexicon | None = None) -> tuple[int, ...]:
        """The columns that depend on the word alone."""
        counts = _without(
            self._lexicon.words.get(word, {}),
            {} if left_out is None else left_out.words.get(word, {}),
        )
        attributes = (
            word if counts else _NEW,
            word[:4],
            word[-3:],
            word[-2:],
            _shape(word),
            self._lexicon.classes.get(word, ""),
            _usual_type(counts),
        )
        return tuple(map(_hash, attributes))

    def _matches(self, words: Sequence[str], left_out: Lexicon | None) -> list[list[_Match]]:
        """For each word, the known values that it is part of here."""
        matches: list[list[_Match]] = [[] for _ in words]
        for start, phrase in enumerate(words):
            for end in range(start + 1, min(start + _LONGEST_VALUE, len(words)) + 1):
                if phrase in self._lexicon.phrases:
                    if left_out is None:
                        by_word = self._cached_phrase_matches(phrase)
                    else:
                        by_word = self._phrase_matches(phrase, left_out)
                    for position, word_matches in enumerate(by_word, start):
                        matches[position] += word_matches
                if end == len(words) or phrase not in self._phrase_beginnings:
                    break
                phrase = f"{phrase} {words[end]}"
        return matches

    def _phrase_matches(self, phrase: str, left_out: Lexicon | None = None) -> list[list[_Match]]:
        """For each word of a known phrase, a match for each type that had the phrase."""
        words = phrase.split()
        rarest = self._lexicon.rarest_count(words)
        left_out_counts = {}
        if left_out is not None:
            rarest -= left_out.rarest_count(words)
            left_out_counts = left_out.phrases.get(phrase, {})
        by_word: list[list[_Match]] = [[] for _ in words]
        for slot_type, count in _without(self._lexicon.phrases[phrase], left_out_counts).items():
            # A short phrase whose words are mostly seen elsewhere may well be no value here.
            is_doubtful = len(words) < 3 and 4 * count < rarest
            sure_length = 0 if is_doubtful else len(words)
            for matches, position in zip(by_word, _positions(len(words)), strict=True):
                feature = _hash(f"{slot_type} {position} {is_doubtful}")
                matches.append(_Match(sure_length, count, feature))
        return by_word
