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
from wfst_st.base.arrays import Doubles, Floats, Indices, Ints, Longs, row_of_item, row_starts
from wfst_st.base.errors import InputError
from wfst_st.store.folder import Folder, Part

_MAX_NODES = 2**31 - 1


@dataclass(frozen=True)
class Level:
    """The n-grams of one order, sorted by parent and then by word."""

    parent: Indices  # the n-gram without its last word, as an index into the level before
    word: Indices  # its last word
    log_prob: Doubles  # NaN for one that is there only because longer ones start with it
    backoff: Doubles  # a natural log too


@dataclass(frozen=True)
class _Trie:
    """A model as it is being built. Each array is by node."""

    parent: Longs
    word: Longs
    log_prob: Doubles
    backoff: Doubles  # but for the highest order
    suffix: Ints  # the longest proper suffix that is a node
    keys: Longs  # the parent and the word as one number, which rises with the node
    vocabulary_size: int

    @classmethod
    def of(cls, levels: Sequence[Level], order_starts: Longs) -> _Trie:
        parents = [level.parent + order_starts[depth] for depth, level in enumerate(levels)]
        parent = np.concatenate([[-1], *parents])
        word: Longs = np.concatenate([[0], *(level.word for level in levels)])
        vocabulary_size = len(levels[0].word)
        return cls(
            parent=parent,
            word=word,
            log_prob=np.concatenate([[0], *(level.log_prob for level in levels)]),
            backoff=np.concatenate([[0], *(level.backoff for level in levels[:-1])]),
            suffix=np.zeros(len(word), np.int32),
            keys=parent * vocabulary_size + word,
            vocabulary_size=vocabulary_size,
        )

    def link_suffixes(self, first: int, stop: int) -> None:
        """For the nodes of one order above the first, once the lower orders are done.

        An n-gram with no probability of its own gets the one that backing off would give.
        """
        nodes = np.arange(first, stop)
        history = self.suffix[self.parent[nodes]].astype(np.int64)
        backoff_paid = self.backoff[self.parent[nodes]]
        # Without the last key, so that no search ends beyond the lower orders.
        lower_keys = self.keys[: first - 1]
        pending = np.arange(len(nodes))
        while len(pending):
            wanted = history[pending] * self.vocabulary_size + self.word[nodes[pending]]
            candidates = np.searchsorted(lower_keys, wanted)
            self.suffix[nodes[pending]] = candidates
            pending = pending[self.keys[candidates] != wanted]
            backoff_paid[pending] += self.backoff[history[pending]]
            history[pending] = self.suffix[history[pending]]
        is_implied = np.isnan(self.log_prob[nodes])
        implied = nodes[is_implied]
        self.log_prob[implied] = backoff_paid[is_implied] + self.log_prob[self.suffix[implied]]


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
        """`levels` begin with the unigrams, which must have every word."""
        order_starts = row_starts([1, *(len(level.word) for level in levels)])  # from order 0
        if order_starts[-1] > _MAX_NODES:
            raise InputError("more than 2 billion n-grams; use a lower order or less text")
        trie = _Trie.of(levels, order_starts)
        states = int(order_starts[-2])
        first_child = row_starts(np.bincount(trie.parent[1:], minlength=states)) + 1
        is_history = np.zeros(len(trie.word), bool)
        is_history[:states] = (np.diff(first_child) > 0) | (trie.backoff != 0)

        next_state = np.zeros(len(trie.word), np.int32)
        for order in range(1, len(levels) + 1):
            first, stop = order_starts[order], order_starts[order + 1]
            if order > 1:
                trie.link_suffixes(first, stop)
            nodes = np.arange(first, stop)
            next_state[nodes] = np.where(is_history[nodes], nodes, next_state[trie.suffix[nodes]])
        return cls(
            word=trie.word.astype(np.int32),
            next_state=next_state,
            first_child=first_child.astype(np.int32),
            suffix=next_state[trie.suffix[:states]],
            log_prob=trie.log_prob.astype(np.float32),
            backoff=trie.backoff.astype(np.float32),
        )

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> NgramModel:
        model = cls(
            word=folder.array(f"{name}.word", np.int32),
            next_state=folder.array(f"{name}.next_state", np.int32),
            first_child=folder.array(f"{name}.first_child", np.int32),
            suffix=folder.array(f"{name}.suffix", np.int32),
            log_prob=folder.array(f"{name}.log_prob", np.float32),
            backoff=folder.array(f"{name}.backoff", np.float32),
        )
        try:
            model.native  # noqa: B018 (the core checks the arrays as it takes them)
        except ValueError as error:
            raise folder.damaged(f"{name}: {error}") from None
        return model

    def parts(self, name: str) -> dict[str, Part]:
        """The files to store. They are named after the fields."""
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
        """The nodes of each order, from the unigrams up."""
        states = len(self.suffix)
        nodes = range(1)
        while nodes.start < states:
            nodes = range(int(self.first_child[nodes.start]), int(self.first_child[nodes.stop]))
            if not nodes:
                return
            yield nodes

    def log_probs(self, words: Iterable[int], *, from_start: bool = True) -> list[float]:
        """Of each word, given those before it, and <s> too with `from_start`."""
        return self.native.log_probs(list(words), from_start)
