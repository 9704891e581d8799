"""A back-off n-gram model over word ids, stored as a trie in flat arrays.

Node 0 is the empty history and node `w + 1` is the unigram of word `w`. Longer n-grams follow,
order by order, sorted by parent and then by word. Nodes below the highest order can be states.
"""

from __future__ import annotations

import functools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from wfst_st._core import _native
from wfst_st.arrays import Doubles, Floats, Indices, Ints, Longs, row_of_item, row_starts
from wfst_st.errors import InputError
from wfst_st.formats.folder import Folder, Part


@dataclass(frozen=True)
class Level:
    """The n-grams of one order, sorted. A parent is an index into the level before.

    A NaN log probability marks an n-gram that is there only because longer ones start with it.
    """

    parent: Indices
    word: Indices
    log_prob: Doubles
    backoff: Doubles


@dataclass(frozen=True)
class NgramModel:
    word: Ints  # by node: its last word
    next_state: Ints  # by node: its longest suffix that matters as a history
    first_child: Ints  # by state, and one more
    suffix: Ints  # by state: where it backs off to
    log_prob: Floats  # by node; natural logs
    backoff: Floats  # by state

    @classmethod
    def from_levels(cls, levels: Sequence[Level]) -> NgramModel:
        first = row_starts([1, *(len(level.word) for level in levels)])
        if first[-1] >= 2**31:
            raise InputError("more than 2 billion n-grams; use a lower order or less text")
        parent = np.concatenate([[-1], *(lv.parent + first[n] for n, lv in enumerate(levels))])
        word = np.concatenate([[0], *(level.word for level in levels)])
        log_prob = np.concatenate([[0], *(level.log_prob for level in levels)])
        states = int(first[-2])
        backoff = np.concatenate([[0], *(level.backoff for level in levels[:-1])])
        first_child = row_starts(np.bincount(parent[1:], minlength=states)) + 1
        is_history = np.zeros(len(word), bool)
        is_history[:states] = (np.diff(first_child) > 0) | (backoff != 0)

        width = len(levels[0].word)
        keys = parent * width + word
        suffix, next_state = np.zeros(len(word), np.int32), np.zeros(len(word), np.int32)
        for order in range(1, len(levels) + 1):
            nodes = np.arange(first[order], first[order + 1])
            if order > 1:
                history, fallen = suffix[parent[nodes]].astype(np.int64), backoff[parent[nodes]]
                pending = np.arange(len(nodes))
                while len(pending):
                    wanted = history[pending] * width + word[nodes[pending]]
                    found = np.searchsorted(keys[: first[order] - 1], wanted)
                    suffix[nodes[pending]] = found
                    pending = pending[keys[found] != wanted]
                    fallen[pending] += backoff[history[pending]]
                    history[pending] = suffix[history[pending]]
                implied = np.isnan(log_prob[nodes])
                log_prob[nodes[implied]] = fallen[implied] + log_prob[suffix[nodes[implied]]]
            next_state[nodes] = np.where(is_history[nodes], nodes, next_state[suffix[nodes]])
        return cls(
            word.astype(np.int32),
            next_state,
            first_child.astype(np.int32),
            next_state[suffix[:states]],
            log_prob.astype(np.float32),
            backoff.astype(np.float32),
        )

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> NgramModel:
        model = cls(
            folder.array(f"{name}.word", np.int32),
            folder.array(f"{name}.next_state", np.int32),
            folder.array(f"{name}.first_child", np.int32),
            folder.array(f"{name}.suffix", np.int32),
            folder.array(f"{name}.log_prob", np.float32),
            folder.array(f"{name}.backoff", np.float32),
        )
        try:
            model.native  # noqa: B018 (the core checks the arrays as it takes them)
        except ValueError as error:
            raise folder.damaged(f"{name}: {error}") from None
        return model

    def parts(self, name: str) -> dict[str, Part]:
        return {f"{name}.{field.name}": getattr(self, field.name) for field in fields(self)}

    @functools.cached_property
    def native(self) -> _native.Ngram:
        return _native.Ngram(
            self.word, self.next_state, self.first_child, self.suffix, self.log_prob, self.backoff
        )

    @property
    def vocabulary_size(self) -> int:
        return int(self.first_child[1]) - 1

    def parents(self) -> Longs:
        """By node; the empty history is its own."""
        return np.concatenate([[0], row_of_item(self.first_child)])

    def orders(self) -> Iterator[range]:
        """The nodes of each order."""
        first, last = 0, 1
        while first < len(self.suffix) and first < last:
            first, last = int(self.first_child[first]), int(self.first_child[last])
            if first < last:
                yield range(first, last)

    def log_probs(self, words: Iterable[int], *, from_start: bool = True) -> list[float]:
        """Of each word, given those before it."""
        return self.native.log_probs(list(words), from_start)
