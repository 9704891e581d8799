"""What the discriminative models see of a sentence.

Stored models hold hashes of these features, so a change here needs a new model format version.
"""

from __future__ import annotations

import functools
import re
import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.arrays import Bools, Indices, Longs, row_of_item, row_starts
from wfst_st.formats.parses import Parse
from wfst_st.understand.crf import Hashes, Observations

_OUTSIDE = ""  # as a type: in no slot
_LONGEST_VALUE = 8
_MATCHES_KEPT = 3
_WORD, _STEM, _ENDING, _LAST_TWO, _SHAPE, _CLASS, _USUAL, _MATCH = range(8)
_EDGE = np.uint64(1)


@functools.lru_cache(1 << 16)
def _hash(text: str) -> int:
    data = text.encode(errors="surrogatepass")
    return zlib.crc32(data) << 32 | zlib.adler32(data)


def _joined(template: int, *columns: Hashes) -> Hashes:
    joined = np.full(len(columns[0]), template + 1, np.uint64)
    for column in columns:
        joined = (joined ^ joined >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15) + column
    return joined


def _bucket(count: int, total: int) -> str:
    return f"{min(count, 3)}/{min(3 * count // max(total, 1), 2)}"


@dataclass
class Lexicon:
    """How often each word and each phrase was in each type of slot, and the words' classes."""

    words: dict[str, dict[str, int]]
    phrases: dict[str, dict[str, int]]
    classes: dict[str, str]

    @classmethod
    def of(cls, data: Sequence[Parse], types: Mapping[str, str]) -> Lexicon:
        words: dict[str, Counter[str]] = defaultdict(Counter)
        phrases: dict[str, Counter[str]] = defaultdict(Counter)
        for parse in data:
            kinds = [_OUTSIDE] * len(said := parse.text.split())
            for slot in parse.slots:
                phrases[slot.value][types[slot.name]] += 1
                kinds[slot.start : slot.end] = [types[slot.name]] * (slot.end - slot.start)
            for word, kind in zip(said, kinds, strict=True):
                words[word][kind] += 1
        return cls(dict(words), dict(phrases), {})


def _without(counts: Mapping[str, int] | None, own: Mapping[str, int] | None) -> dict[str, int]:
    return {k: left for k, n in (counts or {}).items() if (left := n - (own or {}).get(k, 0)) > 0}


class Evidence:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._beginnings = {
            " ".join(words[:n])
            for words in map(str.split, lexicon.phrases)
            for n in range(1, len(words))
        }
        self._known_word = functools.lru_cache(100_000)(lambda word: self._word(word, None))
        self._known_phrase = functools.lru_cache(100_000)(lambda phrase: self._phrase(phrase, None))

    def _word(self, word: str, own: Lexicon | None) -> tuple[int, ...]:
        counts = _without(self._lexicon.words.get(word), own.words.get(word) if own else None)
        total, usual = sum(counts.values()), max(counts, key=counts.__getitem__, default=None)
        shape = re.sub(r"[^\W\d]+", "a", re.sub(r"\d", "0", word)) + str(min(len(word), 4))
        attributes = word if total else "<new>", word[:4], word[-3:], word[-2:], shape
        seen_as = f"{usual} {_bucket(counts[usual], total)}" if usual is not None else "<new>"
        return tuple(map(_hash, (*attributes, self._lexicon.classes.get(word, ""), seen_as)))

    def _phrase(self, phrase: str, own: Lexicon | None) -> list[tuple[tuple[int, int], list[int]]]:
        """For each type that had it: how good a match it is, and a feature for each word."""
        words, matches = phrase.split(), []
        rarest = min(sum(self._lexicon.words.get(word, {}).values()) for word in words)
        rarest -= min(sum(own.words.get(word, {}).values()) for word in words) if own else 0
        for kind, n in _without(
            self._lexicon.phrases[phrase], own.phrases.get(phrase) if own else None
        ).items():
            places = "U" if len(words) == 1 else "B" + "I" * (len(words) - 2) + "L"
            is_doubtful = 4 * n < rarest and len(words) < 3
            features = [_hash(f"{kind} {place} {is_doubtful}") for place in places]
            matches.append(((len(words) * (not is_doubtful), n), features))
        return matches

    def _rows(self, words: Sequence[str], own: Lexicon | None) -> list[list[int]]:
        matches: list[list[tuple[tuple[int, int], int]]] = [[] for _ in words]
        for start, phrase in enumerate(words):
            for end in range(start + 1, min(start + _LONGEST_VALUE, len(words)) + 1):
                if phrase in self._lexicon.phrases:
                    for merit, features in (
                        self._phrase(phrase, own) if own else self._known_phrase(phrase)
                    ):
                        for position, feature in enumerate(features, start):
                            matches[position].append((merit, feature))
                if end == len(words) or phrase not in self._beginnings:
                    break
                phrase = f"{phrase} {words[end]}"
        rows = []
        for word, found in zip(words, matches, strict=True):
            best = sorted(found, reverse=True)[:_MATCHES_KEPT]
            sure = int(bool(best and best[0][0][0]))
            attributes = self._word(word, own) if own else self._known_word(word)
            rows.append(
                [*attributes, *(f for _, f in best), *[0] * (_MATCHES_KEPT - len(best)), sure]
            )
        return rows

    def tokens(
        self, sentences: Sequence[Sequence[str]], own: Sequence[Lexicon] | None = None
    ) -> Tokens:
        """In training, each sentence's `own` counts are left out, so that it looks new."""
        rows = [
            row
            for n, words in enumerate(sentences)
            for row in self._rows(words, own[n] if own else None)
        ]
        table = np.array(rows, np.uint64).reshape(-1, _MATCH + _MATCHES_KEPT + 1)
        return Tokens(table, row_starts([len(words) for words in sentences]))


class Tokens:
    """The attributes of the words of several sentences, a row for each."""

    def __init__(self, table: Hashes, starts: Longs) -> None:
        self._table, self._starts = table, starts
        self._sentence = row_of_item(starts)
        self._at = np.arange(len(table))
        self._is_value = table[:, -1] > 0
        # The sentence with each known value replaced by its type.
        self._skeleton = np.where(self._is_value, table[:, _MATCH], table[:, _WORD])

    def select(self, sentences: Indices) -> Tokens:
        lengths = np.diff(self._starts)[sentences]
        starts = row_starts(lengths)
        rows = np.arange(starts[-1]) + np.repeat(self._starts[sentences] - starts[:-1], lengths)
        return Tokens(self._table[rows], starts)

    def _from(self, column: Hashes, rows: Indices) -> Hashes:
        inside = (rows >= self._starts[self._sentence]) & (rows < self._starts[self._sentence + 1])
        return np.where(inside, column[np.clip(rows, 0, len(column) - 1)], _EDGE)

    def _near(self, attribute: int, offset: int) -> Hashes:
        return self._from(self._table[:, attribute], self._at + offset)

    def _plain_words(self, direction: int) -> tuple[Hashes, Hashes]:
        """The two nearest words on one side that are no known value."""
        plain = np.concatenate([[-1, -1], np.flatnonzero(~self._is_value), [len(self._at)] * 2])
        nearest = np.searchsorted(plain, self._at, "left" if direction < 0 else "right") - (
            direction < 0
        )
        words = self._table[:, _WORD]
        return self._from(words, plain[nearest]), self._from(words, plain[nearest + direction])

    def for_slots(self, intents: Indices) -> Observations:
        """Features of each word, given each sentence's intent."""
        own = self._table.T
        word = {offset: self._near(_WORD, offset) for offset in range(-2, 3)}
        bone = {offset: self._from(self._skeleton, self._at + offset) for offset in range(-9, 6)}
        before, after = self._plain_words(-1), self._plain_words(1)
        intent = intents[self._sentence].astype(np.uint64)
        templates: list[Sequence[Hashes]] = [
            *([column] for column in own[_STEM : _MATCH + 1]),
            *([column] for column in word.values()),
            *([self._near(kind, side)] for kind in (_USUAL, _MATCH, _CLASS) for side in (-1, 1)),
            (word[-1], word[0]), (word[0], word[1]), (word[-2], word[-1]), (word[1], word[2]),
            (word[-1], word[1]), (bone[-1], bone[0]), (bone[0], bone[1]), (bone[-2], bone[-1]),
            (bone[1], bone[2]), (word[-1], own[_USUAL]), (own[_USUAL], word[1]),
            before[:1], before, after[:1], after, (before[0], bone[0]), (before[1], bone[0]),
            [intent], (intent, word[0]), (intent, word[-1]), (intent, word[1]),
            (intent, own[_MATCH]), (intent, own[_USUAL]),
        ]  # fmt: skip
        columns = [_joined(number, *parts) for number, parts in enumerate(templates)]
        columns += [_joined(100, column) * (column > 0) for column in own[_MATCH + 1 : -1]]
        columns += [
            _joined(101 + (offset > 0), column) * (column != _EDGE)
            for offset, column in bone.items()
            if abs(offset) > 1
        ]
        table = np.column_stack(columns)
        return Observations(table[table > 0], row_starts((table > 0).sum(axis=1)), self._starts)

    def for_intents(self) -> Observations:
        """Features of each sentence as a whole, each counted once."""
        word, bone = self._table[:, _WORD], self._skeleton
        position = self._at - self._starts[self._sentence]
        # The words before the first value say the most about the intent.
        seen_values: Longs = np.cumsum(self._is_value) - self._is_value
        is_opening: Bools = seen_values == seen_values[self._at - position]
        columns = [
            _joined(0, word),
            _joined(1, self._table[:, _STEM]),
            _joined(2, self._table[:, _USUAL]),
            _joined(3, self._table[:, _MATCH]),
            _joined(4, self._from(bone, self._at - 1), bone),
            _joined(5, self._near(_WORD, -1), word),
            _joined(6, bone, self._from(bone, self._at + 1))
            * (position == np.diff(self._starts)[self._sentence] - 1),
            _joined(7, word) * is_opening,
            _joined(8, self._table[:, _STEM]) * (position < 4),
        ]
        count = len(self._starts) - 1
        features = np.concatenate([*columns, np.ones(count, np.uint64)])
        sentence = np.concatenate([np.tile(self._sentence, len(columns)), np.arange(count)])
        order = np.lexsort((features, sentence))
        features, sentence = features[order], sentence[order]
        kept = (features > 0) & (
            (features != np.roll(features, 1)) | (np.diff(sentence, prepend=-1) > 0)
        )
        return Observations(
            features[kept], row_starts(np.bincount(sentence[kept])), np.arange(count + 1)
        )
