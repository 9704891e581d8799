"""Learns which words hardly ever go untranslated, or appear unprompted.

A word's witnesses are the words of the other language that tell of it: "nunca" and "jamás" for
"never". It may have a companion too, a common word that nearly always comes with it, as "no" does
with "shouldn't" though that is linked to "debería". So each word has two groups. The more seldom a
training pair has the word and none of a group, the more it costs when a translation does.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import (
    Bools,
    Doubles,
    Floats,
    Indices,
    Ints,
    Longs,
    pack_pairs,
    row_of_item,
    row_starts,
    take_rows,
    unpack_pairs,
)
from wfst_st.store.folder import Folder, Part
from wfst_st.translate.align.aligned import Aligned

_USUAL_MISSES = 0.2  # a word that lacks its witnesses more often costs nothing
_LEAST_SHARE = 0.01  # of the word's uses that are linked to a witness
_LEAST_LIFT = 2.0  # and that is so many times what chance would give
_TELLING_SHARE = 0.15  # or else, of the witness's uses that are linked to the word
_MOST_LINKED = 24  # witnesses of a word
_TRIALS_AT_ONCE = 1 << 18
_COMMON_WORDS = 30  # that may be companions
_COMPANION_SHARE, _COMPANION_LIFT = 0.7, 3.0  # of the word's sentences, and against all others


class Witnesses(NamedTuple):
    """Of one language's words, in the model's order."""

    starts: Ints  # by group, and one more; word n has the groups 2n and 2n + 1
    words: Ints  # of the other language
    costs: Floats  # by group

    def parts(self, name: str) -> dict[str, Part]:
        return {f"{name}.{field}": array for field, array in self._asdict().items()}

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> Witnesses:
        return cls(
            starts=folder.array(f"{name}.starts", np.int32),
            words=folder.array(f"{name}.words", np.int32),
            costs=folder.array(f"{name}.costs", np.float32),
        )

    def side(self, vocabulary: list[str]) -> _native.WitnessSide:
        return vocabulary, self.starts, self.words, self.costs


class _Uses(NamedTuple):
    """One side of the text."""

    linked: Indices  # the word at this end of each link
    present: Longs  # each sentence with each of its words, packed and sorted
    tokens: Longs  # by word
    sentences: Longs  # by word: how many have it

    @classmethod
    def of(cls, ids: Indices, starts: Longs, link_ends: Longs, size: int) -> _Uses:
        present = np.sort(pack_pairs(row_of_item(starts), ids))
        present = present[np.diff(present, prepend=-1) > 0]
        sentences = np.bincount(unpack_pairs(present)[1], minlength=size)
        return cls(ids[link_ends], present, np.bincount(ids, minlength=size), sentences)


class _Pairs(NamedTuple):
    """Of a word and one of the other language, sorted by the first."""

    words: Longs
    others: Longs

    def where(self, is_kept: Bools) -> _Pairs:
        return _Pairs(self.words[is_kept], self.others[is_kept])


def _meetings(own: _Uses, other: _Uses, pairs: _Pairs) -> tuple[Longs, Ints]:
    """Each time that a training pair has both: its place in `own.present`, and in `pairs`."""
    starts = row_starts(np.bincount(pairs.words, minlength=len(own.tokens)))
    numbers = np.arange(len(pairs.words), dtype=np.int32)
    sentence, word = unpack_pairs(own.present)
    # A common word is in thousands of pairs, so all the trials together would not fit in memory.
    batch = np.cumsum(np.diff(starts)[word]) // _TRIALS_AT_ONCE
    uses, met = [], []
    for places in np.split(np.arange(len(word)), np.flatnonzero(np.diff(batch)) + 1):
        pair, pair_starts = take_rows(numbers, starts, word[places])
        use = places[row_of_item(pair_starts)]
        keys = pack_pairs(sentence[use], pairs.others[pair])
        is_there = other.present.take(np.searchsorted(other.present, keys), mode="clip") == keys
        uses.append(use[is_there])
        met.append(pair[is_there])
    return np.concatenate(uses), np.concatenate(met)


def _companions(own: _Uses, other: _Uses, size: int) -> tuple[Longs, Longs]:
    """By word: its companion or -1, and the sentences that have both."""
    sentence, word = unpack_pairs(own.present)
    other_sentence, other_word = unpack_pairs(other.present)
    companions, together = np.full(len(own.tokens), -1), np.zeros(len(own.tokens), np.int64)
    for common in np.argsort(-other.sentences, kind="stable")[:_COMMON_WORDS].tolist():
        has_it = np.zeros(size, bool)
        has_it[other_sentence[other_word == common]] = True
        counts = np.bincount(word[has_it[sentence]], minlength=len(own.tokens))
        least_share = max(_COMPANION_SHARE, _COMPANION_LIFT * other.sentences[common] / size)
        is_better = counts > np.maximum(together, least_share * (own.sentences + 2))
        companions[is_better], together[is_better] = common, counts[is_better]
    return companions, together


def _cost(sentences: Longs, witnessed: Longs) -> Doubles:
    misses = sentences - witnessed
    return np.asarray(np.maximum(np.log(_USUAL_MISSES * (sentences + 1) / (misses + 0.5)), 0))


def _linked(
    own: _Uses, other: _Uses, others_companions: Longs, size: int
) -> tuple[_Pairs, Doubles]:
    """Each word with each of its witnesses, and the cost by word."""
    keys, counts = np.unique(pack_pairs(own.linked, other.linked), return_counts=True)
    words, others = unpack_pairs(keys)
    by_chance = other.sentences[others] / size
    is_likely = counts / own.tokens[words] >= np.maximum(_LEAST_SHARE, _LEAST_LIFT * by_chance)
    is_telling = counts / other.tokens[others] >= _TELLING_SHARE
    accompanied = np.flatnonzero(others_companions >= 0)
    by_company = pack_pairs(others_companions[accompanied], accompanied)
    listed = np.flatnonzero(is_likely | is_telling)
    listed = listed[np.lexsort((-counts[listed], words[listed]))]
    rank = np.arange(len(listed)) - np.searchsorted(words[listed], words[listed])
    candidates = np.union1d(keys[listed[rank < _MOST_LINKED]], by_company)
    pairs = _Pairs(*unpack_pairs(candidates))

    use, pair = _meetings(own, other, pairs)
    expected = own.sentences[pairs.words] * other.sentences[pairs.others] / size
    is_witness = np.bincount(pair, minlength=len(candidates)) >= _LEAST_LIFT * expected
    # A link that was seen once cannot vouch for its own sentence.
    vouches = is_witness & np.isin(candidates, np.append(keys[counts > 1], by_company))
    is_witnessed = np.bincount(use[vouches[pair]], minlength=len(own.present)) > 0
    _, witnessed = unpack_pairs(own.present[is_witnessed])
    costs = _cost(own.sentences, np.bincount(witnessed, minlength=len(own.tokens)))
    return pairs.where(is_witness & (costs[pairs.words] > 0)), costs


def _learnt(
    own: _Uses, other: _Uses, company: Sequence[tuple[Longs, Longs]], size: int
) -> Witnesses:
    """`company` is what `_companions` gives for this side, and for the other."""
    (companions, together), (others_companions, _) = company
    pairs, linked_costs = _linked(own, other, others_companions, size)
    accompanied = np.flatnonzero(companions >= 0)
    groups = np.append(2 * pairs.words, 2 * accompanied + 1)
    costs = np.column_stack([linked_costs, _cost(own.sentences, together) * (companions >= 0)])
    members = np.append(pairs.others, companions[accompanied])
    return Witnesses(
        starts=row_starts(np.bincount(groups, minlength=costs.size)).astype(np.int32),
        words=members[np.argsort(groups, kind="stable")].astype(np.int32),
        costs=costs.ravel().astype(np.float32),
    )


def learn_witnesses(aligned: Aligned) -> tuple[Witnesses, Witnesses]:
    """Of the source's words, and of the target's."""
    source_ends, target_ends = aligned.linked_tokens()
    source = _Uses.of(
        aligned.source_word_ids(), aligned.source.starts, source_ends, len(aligned.source_words())
    )
    target = _Uses.of(
        aligned.target.ids, aligned.target.starts, target_ends, len(aligned.target.vocabulary)
    )
    size = len(aligned.source)
    company = [_companions(source, target, size), _companions(target, source, size)]
    return _learnt(source, target, company, size), _learnt(target, source, company[::-1], size)
