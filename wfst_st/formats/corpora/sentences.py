"""A text as word ids."""

from __future__ import annotations

import itertools
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Indices, Ints, Longs, take_rows

RESERVED_WORDS = ("<unk>", "<s>", "</s>")
UNKNOWN, BEGIN, END = range(3)  # their ids


@dataclass(frozen=True)
class Sentences:
    """Word ids end to end. The vocabulary starts with RESERVED_WORDS."""

    vocabulary: list[str]  # by id
    ids: Ints
    starts: Longs  # where each sentence starts in `ids`, and last where they all end

    @classmethod
    def from_words(cls, sentences: Iterable[Sequence[str]]) -> Sentences:
        """Words get their ids in the order in which they first occur."""
        id_of = {word: word_id for word_id, word in enumerate(RESERVED_WORDS)}
        ids = array("i")
        starts = array("q", [0])
        for words in sentences:
            ids.extend([id_of.setdefault(word, len(id_of)) for word in words])
            starts.append(len(ids))
        return cls(list(id_of), np.array(ids, np.int32), np.array(starts, np.int64))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def lengths(self) -> Longs:
        return np.diff(self.starts)

    def words(self) -> Iterator[list[str]]:
        """The words of each sentence."""
        words = [self.vocabulary[word_id] for word_id in self.ids.tolist()]
        return (words[start:end] for start, end in itertools.pairwise(self.starts.tolist()))

    def select(self, sentences: Indices) -> Sentences:
        """These sentences, with a vocabulary of only their words."""
        ids, starts = take_rows(self.ids, self.starts, sentences)
        used = np.bincount(ids, minlength=len(self.vocabulary)) > 0
        used[: len(RESERVED_WORDS)] = True
        vocabulary = [word for word, kept in zip(self.vocabulary, used, strict=True) if kept]
        new_ids = np.cumsum(used, dtype=np.int32) - 1
        return Sentences(vocabulary, new_ids[ids], starts)
