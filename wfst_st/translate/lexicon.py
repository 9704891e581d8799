"""Word translation probabilities, and IBM model 1 within each rule (He, Deng and Acero 2011)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import (
    Doubles,
    Floats,
    Indices,
    Ints,
    Longs,
    Rows,
    pack_pairs,
    row_count,
    row_of_item,
    row_starts,
    sums_by,
    take_rows,
    unpack_pairs,
)
from wfst_st.store.folder import Folder, Part
from wfst_st.translate.align.aligned import Aligned

FORWARD = 0  # the source is given, and explains the target
BACKWARD = 1  # the target is given, and explains the source
DIRECTIONS = (FORWARD, BACKWARD)

_CHUNK_RULES = 200_000  # weighed at a time, to bound memory
_UNLINKED_PRIOR = 0.1  # added to how often each word is unlinked


class Shares(NamedTuple):
    """An entry for each time that a rule has both words of a pair."""

    rule: Indices
    pair: Indices  # an index into the lexicon's pairs
    share: Doubles  # how much of the explained word is owed to the given one


class _SideEstimate(NamedTuple):
    conditional: Doubles  # by pair: the probability of the other word, given this side's
    unlinked: Floats  # by word: its probability, given no word


def _estimate_side(
    tokens: Indices, *, linked: Longs, vocabulary_size: int, pair_words: Longs, pair_counts: Longs
) -> _SideEstimate:
    """`linked` are positions in `tokens`. `pair_words` are this side's half of each pair."""
    unlinked = np.bincount(np.delete(tokens, linked), minlength=vocabulary_size)
    totals = unlinked + sums_by(pair_words, pair_counts, vocabulary_size)
    smoothed = unlinked + _UNLINKED_PRIOR
    return _SideEstimate(
        conditional=pair_counts / totals[pair_words],
        unlinked=(smoothed / smoothed.sum()).astype(np.float32),
    )


@dataclass(frozen=True)
class Lexicon:
    """An unlinked word counts as linked to no word."""

    pairs: Longs  # a source word and a target word, packed and sorted
    probabilities: Floats  # by direction and pair: p(explained word | given word)
    null_probabilities: tuple[Floats, Floats]  # by direction and word: p(explained word | no word)

    @classmethod
    def of(cls, aligned: Aligned) -> Lexicon:
        source_ids = aligned.source_word_ids()
        target_ids = aligned.target.ids
        source_ends, target_ends = aligned.linked_tokens()
        links = pack_pairs(source_ids[source_ends], target_ids[target_ends])
        pairs, counts = np.unique(links, return_counts=True)
        pair_sources, pair_targets = unpack_pairs(pairs)
        source = _estimate_side(
            source_ids,
            linked=source_ends,
            vocabulary_size=len(aligned.source_words()),
            pair_words=pair_sources,
            pair_counts=counts,
        )
        target = _estimate_side(
            target_ids,
            linked=target_ends,
            vocabulary_size=len(aligned.target.vocabulary),
            pair_words=pair_targets,
            pair_counts=counts,
        )
        probabilities = np.array([source.conditional, target.conditional], np.float32)
        return cls(pairs, probabilities, null_probabilities=(target.unlinked, source.unlinked))

    @classmethod
    def from_folder(cls, folder: Folder) -> Lexicon:
        null_probabilities = (
            folder.array(f"lexicon.null{FORWARD}", np.float32),
            folder.array(f"lexicon.null{BACKWARD}", np.float32),
        )
        probabilities = folder.array("lexicon.chances", np.float32, 2)
        return cls(folder.array("lexicon.pairs", np.int64), probabilities, null_probabilities)

    def parts(self) -> dict[str, Part]:
        return {
            "lexicon.pairs": self.pairs,
            "lexicon.chances": self.probabilities,
            f"lexicon.null{FORWARD}": self.null_probabilities[FORWARD],
            f"lexicon.null{BACKWARD}": self.null_probabilities[BACKWARD],
        }

    def given(self, direction: int) -> Longs:
        """By pair: the word that its probability is conditioned on."""
        source_words, target_words = unpack_pairs(self.pairs)
        return source_words if direction == FORWARD else target_words

    def weights(self, source: Rows, target: Rows) -> Doubles:
        """Log probabilities, by direction and rule. Negative items are gaps."""
        rule_count = row_count(source)
        weights = np.zeros((len(DIRECTIONS), rule_count))
        for first in range(0, rule_count, _CHUNK_RULES):
            rules = np.arange(first, min(rule_count, first + _CHUNK_RULES))
            cells = _Cells(self, take_rows(*source, rules), take_rows(*target, rules))
            for direction in DIRECTIONS:
                weights[direction, rules] = cells.log_probabilities(direction)
        return weights

    def shares(self, source: Rows, target: Rows, direction: int) -> Shares:
        """How much of each word of each rule a pair explains (He and Deng 2012, equation 10)."""
        return _Cells(self, source, target).shares(direction)


class _RuleWords(NamedTuple):
    """The words on one side of some rules, end to end and without the gaps."""

    words: Ints
    rule: Longs  # by word
    lengths: Longs  # by rule

    @classmethod
    def of(cls, side: Rows) -> _RuleWords:
        items, starts = side
        is_word = items >= 0
        rule = row_of_item(starts)[is_word]
        return cls(items[is_word], rule, np.bincount(rule, minlength=row_count(side)))


class _Cells:
    """Each source word of a rule with each of its target words, where the lexicon has the pair."""

    def __init__(self, lexicon: Lexicon, source_side: Rows, target_side: Rows) -> None:
        source = _RuleWords.of(source_side)
        target = _RuleWords.of(target_side)
        # A row for each source word, with the positions of the target words of its rule.
        all_targets = np.arange(len(target.words), dtype=np.int32)
        target_at, starts = take_rows(all_targets, row_starts(target.lengths), source.rule)
        source_at = row_of_item(starts)
        keys = pack_pairs(source.words[source_at], target.words[target_at])
        pair = np.minimum(np.searchsorted(lexicon.pairs, keys), len(lexicon.pairs) - 1)
        is_known = lexicon.pairs[pair] == keys

        self._lexicon = lexicon
        self._pair = pair[is_known]  # by cell
        # Each of these is by direction.
        self._given = (source, target)
        self._explained = (target, source)
        self._explained_at: tuple[Indices, Indices] = (target_at[is_known], source_at[is_known])

    def _sums(self, direction: int) -> Doubles:
        """By explained word: its probabilities, summed over the given words and no word."""
        words = self._explained[direction].words
        probabilities = self._lexicon.probabilities[direction, self._pair]
        from_words = sums_by(self._explained_at[direction], probabilities, len(words))
        return np.asarray(from_words + self._lexicon.null_probabilities[direction][words])

    def log_probabilities(self, direction: int) -> Doubles:
        """By rule: that of its explained side, under IBM model 1."""
        rule = self._explained[direction].rule
        given_lengths = self._given[direction].lengths
        means = self._sums(direction) / (given_lengths[rule] + 1)  # one more for no word
        return sums_by(rule, np.log(means), len(given_lengths))

    def shares(self, direction: int) -> Shares:
        explained_at = self._explained_at[direction]
        probabilities = self._lexicon.probabilities[direction, self._pair]
        return Shares(
            rule=self._explained[direction].rule[explained_at],
            pair=self._pair,
            share=probabilities / self._sums(direction)[explained_at],
        )
