"""IBM model 1 and then the HMM, trained in both directions by agreement.

The core computes expected counts. Here they become probabilities: a word's translations are
smoothed toward those of the words that begin like it, and words spelt alike start ahead.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Indel
from rapidfuzz.process import cpdist

from wfst_st._core import _native
from wfst_st.base.arrays import (
    Doubles,
    Indices,
    Ints,
    Longs,
    dense_numbers,
    pack_pairs,
    sums_by,
    unpack_pairs,
)
from wfst_st.base.errors import counted, log
from wfst_st.batch.ordered import map_in_order
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.text.normalize import without_accents

MAX_SENTENCE_WORDS = 250  # the HMM's time grows with the cube of the length

_IBM1_ITERATIONS = 2
_HMM_ITERATIONS = 3
_LINK_THRESHOLD = 0.5  # on a link's posterior, in each direction
_JITTER = 1e-4  # the most that a pair's count starts with

_JUMP_REACH = 7  # longer jumps share the outermost weights
_JUMP_KINDS = 3  # into the sentence, inside it and out of it
_NEXT_WORD_COUNT = 100  # what the jump to the next word starts with; others start with less
_NULL_PROBABILITY = 0.02
_NULL_PRIOR = 1e-3  # added to how often each word is linked to no word

_STEM_LETTERS = 4
_STEM_PRIOR = 4.0  # how many observations the stem's translations count for
_SPELLING_PRIOR = 2.0  # likewise, a pair spelt the same
_FLAT_PRIOR = 1.0  # likewise, all words together

_SHORT_WORD_LETTERS = 3  # words no longer than this are alike by accident
_SHORT_WORD_TRUST = 0.2  # so they count for this much, and only if they are the same
_CHUNK_PAIRS = 1 << 20  # whose spellings are compared at a time
_CELL_OVERHEAD = 20  # the work for a pair of tokens, beyond one step for each word of the sentences


class _Counts(NamedTuple):
    """Expected counts of links."""

    pairs: Doubles  # by word pair, for both directions
    nulls: tuple[Doubles, Doubles]  # by direction and explained word
    jumps: tuple[Doubles, Doubles]  # by direction; empty until the HMM has run


@dataclass(frozen=True)
class _Side:
    """One language's half of each word pair."""

    word: Indices  # by pair
    spellings: list[str]  # by word: in lower case, and without accents
    stem: Indices  # by word
    frequency: Doubles  # by word

    @classmethod
    def of(cls, sentences: Sentences, word: Indices) -> _Side:
        spellings = [without_accents(spelling.lower()) for spelling in sentences.vocabulary]
        stems: dict[str, int] = {}
        stem = [stems.setdefault(spelling[:_STEM_LETTERS], len(stems)) for spelling in spellings]
        return cls(
            word=word,
            spellings=spellings,
            stem=np.array(stem, np.int64),
            frequency=np.bincount(sentences.ids, minlength=len(spellings)).astype(np.float64),
        )

    @property
    def vocabulary_size(self) -> int:
        return len(self.spellings)

    def letters(self) -> Longs:
        """By pair: the length of this side's word."""
        return np.array([len(spelling) for spelling in self.spellings])[self.word]


def _likeness(source: _Side, target: _Side) -> Doubles:
    """By pair: from 0, for words that share no more letters than chance gives, to 1 if the same."""
    source_spellings = np.array(source.spellings, object)
    target_spellings = np.array(target.spellings, object)
    similarity = np.zeros(len(source.word))
    for first in range(0, len(similarity), _CHUNK_PAIRS):
        chunk = slice(first, first + _CHUNK_PAIRS)
        similarity[chunk] = cpdist(
            source_spellings[source.word[chunk]],
            target_spellings[target.word[chunk]],
            scorer=Indel.normalized_similarity,
        )
    is_short = np.minimum(source.letters(), target.letters()) <= _SHORT_WORD_LETTERS
    trust_if_short = np.where(similarity == 1, _SHORT_WORD_TRUST, 0.0)
    trust = np.where(is_short, trust_if_short, 1.0)
    beyond_half = np.maximum(0, 2 * similarity - 1)
    return np.asarray(trust * beyond_half**2)


def _emissions(
    given: _Side, explained: _Side, *, pair_counts: Doubles, stem_pair_counts: Doubles
) -> Doubles:
    """By pair: p(explained word | given word). Both kinds of count are by word pair."""
    totals = sums_by(given.word, pair_counts, given.vocabulary_size)
    stem_totals = sums_by(given.stem, totals)[given.stem]
    stem_frequency = sums_by(explained.stem, explained.frequency)[explained.stem]
    share_of_stem = explained.frequency / np.maximum(stem_frequency, 1)
    flat_count = _FLAT_PRIOR / explained.vocabulary_size
    by_stem = stem_pair_counts * share_of_stem[explained.word] + flat_count
    by_stem /= (stem_totals + _FLAT_PRIOR)[given.word]
    return (pair_counts + _STEM_PRIOR * by_stem) / (totals + _STEM_PRIOR)[given.word]


def _null_emissions(counts: Doubles) -> Doubles:
    """By explained word: its probability, given no word."""
    smoothed = np.maximum(counts, 0) + _NULL_PRIOR
    return np.asarray(smoothed / smoothed.sum())


def _jump_weights(counts: Doubles) -> Doubles:
    """With no counts yet, they favour going on to the next word."""
    if not len(counts):
        jumps = np.arange(-_JUMP_REACH, _JUMP_REACH + 1)
        distance_from_next = np.abs(jumps - 1)
        counts = np.tile(_NEXT_WORD_COUNT / (1 + distance_from_next), _JUMP_KINDS)
    return counts + 1


class _Estimator:
    """The M-step. Direction 0 explains the target by the source, and 1 the other way round."""

    def __init__(self, source: Sentences, target: Sentences, pairs: Longs) -> None:
        source_words, target_words = unpack_pairs(pairs)
        self._source = _Side.of(source, source_words)
        self._target = _Side.of(target, target_words)
        stems = pack_pairs(self._source.stem[source_words], self._target.stem[target_words])
        self._stem_pair = dense_numbers(stems)  # by word pair
        self._spelling_counts = _SPELLING_PRIOR * _likeness(self._source, self._target)

    def flat_start(self, seed: int) -> _Counts:
        no_jumps = np.zeros(0)
        return _Counts(
            pairs=_JITTER * np.random.default_rng(seed).random(len(self._stem_pair)),
            nulls=(self._target.frequency, self._source.frequency),
            jumps=(no_jumps, no_jumps),
        )

    def model(self, counts: _Counts, *, hmm: bool) -> list[_native.Direction]:
        """The HMM, or else IBM model 1, which has no jumps."""
        pair_counts = counts.pairs + self._spelling_counts
        stem_pair_counts = sums_by(self._stem_pair, pair_counts)[self._stem_pair]
        directions = [(self._source, self._target), (self._target, self._source)]
        model = []
        for direction, (given, explained) in enumerate(directions):
            emissions = _emissions(
                given, explained, pair_counts=pair_counts, stem_pair_counts=stem_pair_counts
            ).astype(np.float32)
            null_emissions = _null_emissions(counts.nulls[direction]).astype(np.float32)
            jumps = _jump_weights(counts.jumps[direction]) if hmm else np.zeros(0)
            model.append((emissions, null_emissions, jumps, _NULL_PROBABILITY))
        return model


class _Corpus:
    """The core's passes over the sentence pairs, shared out among `jobs` threads."""

    def __init__(self, source: Sentences, target: Sentences, jobs: int) -> None:
        self._core = _native.Aligner(source.ids, source.starts, target.ids, target.starts)
        self._jobs = jobs
        self._runs = _equal_runs(source, target, jobs)

    def word_pairs(self) -> Longs:
        """Each source and target word that meet in some sentence pair, packed."""
        return self._core.pairs().astype(np.int64)

    def expected_counts(self, model: list[_native.Direction]) -> _Counts:
        """The E-step."""
        by_run = map_in_order(lambda run: self._core.expect(model, *run), self._runs, self._jobs)
        pairs, forward_nulls, backward_nulls, forward_jumps, backward_jumps = (
            np.sum(counts, axis=0) / _native.COUNT_UNIT for counts in zip(*by_run, strict=True)
        )
        return _Counts(pairs, (forward_nulls, backward_nulls), (forward_jumps, backward_jumps))

    def links(self, model: list[_native.Direction]) -> Ints:
        by_run = map_in_order(
            lambda run: self._core.links(model, _LINK_THRESHOLD, *run), self._runs, self._jobs
        )
        return np.concatenate(list(by_run))


def _equal_runs(source: Sentences, target: Sentences, count: int) -> list[tuple[int, int]]:
    """Where `count` runs of sentences start and stop, if they are to take about equally long."""
    cells = source.lengths * target.lengths
    work = np.cumsum(cells * (source.lengths + target.lengths + _CELL_OVERHEAD))
    cuts = np.searchsorted(work, work[-1] * np.arange(1, count) / count).tolist()
    return list(itertools.pairwise([0, *cuts, len(source)]))


def _usable_pairs(source: Sentences, target: Sentences) -> Longs:
    """The sentence pairs with no side empty or too long."""
    shortest = np.minimum(source.lengths, target.lengths)
    longest = np.maximum(source.lengths, target.lengths)
    too_long = np.flatnonzero(longest > MAX_SENTENCE_WORDS)
    if len(too_long):
        log.warning(
            "%s of over %d words left unaligned, the first at line %d; split them into sentences",
            counted(len(too_long), "pair"),
            MAX_SENTENCE_WORDS,
            too_long[0] + 1,
        )
    return np.flatnonzero((shortest > 0) & (longest <= MAX_SENTENCE_WORDS))


def align_words(source: Sentences, target: Sentences, *, seed: int = 0, jobs: int = 1) -> Ints:
    """Rows of (sentence, source position, target position).

    The seed breaks the ties of the flat start. The result does not depend on `jobs`.
    """
    usable = _usable_pairs(source, target)
    if not len(usable):
        return np.zeros((0, 3), np.int32)
    source = source.select(usable)
    target = target.select(usable)
    corpus = _Corpus(source, target, jobs)
    estimator = _Estimator(source, target, corpus.word_pairs())

    counts = estimator.flat_start(seed)
    for _ in range(_IBM1_ITERATIONS):
        counts = corpus.expected_counts(estimator.model(counts, hmm=False))
    for _ in range(_HMM_ITERATIONS):
        counts = corpus.expected_counts(estimator.model(counts, hmm=True))
    links = corpus.links(estimator.model(counts, hmm=True))
    links[:, 0] = usable[links[:, 0]]
    return links
