"""The feature templates: how words' attributes combine into features for the two models.

Stored models hold hashes of the features, and a template's number is part of its hash. So a change
here, even of order, needs a new model format version.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wfst_st.base.arrays import Bools, Indices, Longs, row_of_item, row_starts
from wfst_st.understand.discriminative.crf import Hashes, Observations

MATCHES_KEPT = 3
# The columns of a word's row, which `Evidence` fills.
_WORD = 0
_STEM = 1  # the first four letters
_ENDING = 2  # the last three
_LAST_TWO = 3
_SHAPE = 4
_CLASS = 5  # the library's rule that has the word
_USUAL = 6  # the type of slot that it was most often in
_MATCH = 7  # the best known value that it is part of here, and then the next best; 0 for none
_IS_VALUE = _MATCH + MATCHES_KEPT  # 1 if the best match is a sure one
COLUMNS = _IS_VALUE + 1

_ABSENT = np.uint64(0)  # as a feature: none
_EDGE = np.uint64(1)  # as an attribute: beyond the sentence
_OPENING_WORDS = 4
# The numbers of slot templates that several columns share, so that their position does not count.
_LESSER_MATCH = 100
_FAR_BEFORE = 101
_FAR_AFTER = 102


def _joined(template: int, *columns: Hashes) -> Hashes:
    """For each row, one hash of the template's number and the columns."""
    joined = np.full(len(columns[0]), template + 1, np.uint64)
    for column in columns:
        joined = (joined ^ joined >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15) + column
    return joined


def _only(features: Hashes, is_present: Bools) -> Hashes:
    return np.where(is_present, features, _ABSENT)


class Tokens:
    """The attributes of the words of several sentences, a row for each word."""

    def __init__(self, table: Hashes, starts: Longs) -> None:
        self._table = table
        self._starts = starts
        self._rows = np.arange(len(table))
        # By row: its sentence, and the rows where that starts and ends.
        self._sentence = row_of_item(starts)
        self._sentence_start = starts[self._sentence]
        self._sentence_end = starts[self._sentence + 1]
        self._is_value = table[:, _IS_VALUE] > 0
        # The sentence with each known value replaced by its type.
        self._skeleton = np.where(self._is_value, table[:, _MATCH], table[:, _WORD])

    def select(self, sentences: Indices) -> Tokens:
        """These sentences, in this order. One may come several times."""
        lengths = np.diff(self._starts)[sentences]
        starts = row_starts(lengths)
        shifts = np.repeat(self._starts[sentences] - starts[:-1], lengths)
        return Tokens(self._table[np.arange(starts[-1]) + shifts], starts)

    def _at(self, column: Hashes, rows: Indices) -> Hashes:
        """For each word, the column's value at another row, if that is in the same sentence."""
        is_inside = (rows >= self._sentence_start) & (rows < self._sentence_end)
        return np.where(is_inside, column[np.clip(rows, 0, len(column) - 1)], _EDGE)

    def _shifted(self, column: Hashes, offset: int) -> Hashes:
        return self._at(column, self._rows + offset)

    def _plain_words(self) -> tuple[list[Hashes], list[Hashes]]:
        """The two nearest words that are no known value, nearest first: before, and after."""
        past_end = len(self._rows)
        plain = np.concatenate([[-1, -1], np.flatnonzero(~self._is_value), [past_end, past_end]])
        previous = np.searchsorted(plain, self._rows, side="left") - 1
        following = np.searchsorted(plain, self._rows, side="right")
        words = self._table[:, _WORD]
        before = [self._at(words, plain[previous]), self._at(words, plain[previous - 1])]
        after = [self._at(words, plain[following]), self._at(words, plain[following + 1])]
        return before, after

    def for_slots(self, intents: Indices) -> Observations:
        """Features of each word, given each sentence's intent."""
        attribute = self._table.T
        # These two are by offset from the word.
        word = {offset: self._shifted(attribute[_WORD], offset) for offset in range(-2, 3)}
        skeleton = {offset: self._shifted(self._skeleton, offset) for offset in range(-9, 6)}
        before, after = self._plain_words()
        intent = intents[self._sentence].astype(np.uint64)
        templates: list[Sequence[Hashes]] = [
            # The word's own attributes.
            [attribute[_STEM]],
            [attribute[_ENDING]],
            [attribute[_LAST_TWO]],
            [attribute[_SHAPE]],
            [attribute[_CLASS]],
            [attribute[_USUAL]],
            [attribute[_MATCH]],
            # It and its neighbours, one by one.
            [word[-2]],
            [word[-1]],
            [word[0]],
            [word[1]],
            [word[2]],
            [self._shifted(attribute[_USUAL], -1)],
            [self._shifted(attribute[_USUAL], 1)],
            [self._shifted(attribute[_MATCH], -1)],
            [self._shifted(attribute[_MATCH], 1)],
            [self._shifted(attribute[_CLASS], -1)],
            [self._shifted(attribute[_CLASS], 1)],
            # In pairs.
            [word[-1], word[0]],
            [word[0], word[1]],
            [word[-2], word[-1]],
            [word[1], word[2]],
            [word[-1], word[1]],
            [skeleton[-1], skeleton[0]],
            [skeleton[0], skeleton[1]],
            [skeleton[-2], skeleton[-1]],
            [skeleton[1], skeleton[2]],
            [word[-1], attribute[_USUAL]],
            [attribute[_USUAL], word[1]],
            # The nearest words that are no value.
            [before[0]],
            [before[0], before[1]],
            [after[0]],
            [after[0], after[1]],
            [before[0], skeleton[0]],
            [before[1], skeleton[0]],
            # With the intent.
            [intent],
            [intent, word[0]],
            [intent, word[-1]],
            [intent, word[1]],
            [intent, attribute[_MATCH]],
            [intent, attribute[_USUAL]],
        ]
        columns = [_joined(number, *parts) for number, parts in enumerate(templates)]
        for match in attribute[_MATCH + 1 : _IS_VALUE]:
            columns.append(_only(_joined(_LESSER_MATCH, match), match != _ABSENT))
        for offset, column in skeleton.items():
            if abs(offset) > 1:
                template = _FAR_AFTER if offset > 0 else _FAR_BEFORE
                columns.append(_only(_joined(template, column), column != _EDGE))
        features = np.column_stack(columns)
        is_present = features != _ABSENT
        return Observations(
            features[is_present],
            first_feature=row_starts(is_present.sum(axis=1)),
            first_position=self._starts,
        )

    def for_intents(self) -> Observations:
        """Features of each sentence as a whole."""
        attribute = self._table.T
        word = attribute[_WORD]
        skeleton = self._skeleton
        is_last = self._rows == self._sentence_end - 1
        is_opening = self._rows - self._sentence_start < _OPENING_WORDS
        # The words before the first value say the most about the intent.
        earlier_values: Longs = np.cumsum(self._is_value) - self._is_value
        follows_no_value: Bools = earlier_values == earlier_values[self._sentence_start]
        columns = [
            _joined(0, word),
            _joined(1, attribute[_STEM]),
            _joined(2, attribute[_USUAL]),
            _joined(3, attribute[_MATCH]),
            _joined(4, self._shifted(skeleton, -1), skeleton),
            _joined(5, self._shifted(word, -1), word),
            _only(_joined(6, skeleton, self._shifted(skeleton, 1)), is_last),
            _only(_joined(7, word), follows_no_value),
            _only(_joined(8, attribute[_STEM]), is_opening),
        ]
        return self._by_sentence(columns)

    def _by_sentence(self, columns: list[Hashes]) -> Observations:
        """Each sentence as one position, with a bias and each of its words' features once."""
        count = len(self._starts) - 1
        bias = np.ones(count, np.uint64)
        features = np.concatenate([*columns, bias])
        sentence = np.concatenate([np.tile(self._sentence, len(columns)), np.arange(count)])
        order = np.lexsort((features, sentence))
        features = features[order]
        sentence = sentence[order]
        starts_sentence = np.diff(sentence, prepend=-1) > 0
        is_new = starts_sentence | (features != np.roll(features, 1))
        is_kept = is_new & (features != _ABSENT)
        return Observations(
            features[is_kept],
            first_feature=row_starts(np.bincount(sentence[is_kept])),
            first_position=np.arange(count + 1),
        )
