"""Interpolated modified Kneser-Ney estimation (Chen and Goodman 1998)."""

import itertools
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Bools, Doubles, Indices, Ints, Longs, sums_by
from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.sentences import BEGIN, END
from wfst_st.formats.models.arpa import MAX_ORDER, NEVER
from wfst_st.ngram.model import Level, NgramModel

_TOP_COUNT = 3  # all counts from this one up have the same discount
# For counts 0, 1, 2 and more, where a corpus is too small or too regular to estimate them.
_FALLBACK_DISCOUNTS = np.array([0, 0.5, 1.0, 1.5])


@dataclass(frozen=True)
class _Counted:
    """The distinct n-grams of one order."""

    parent: Indices  # the n-gram without its last word, as an index into the order before
    word: Indices  # its last word
    suffix: Indices  # the n-gram without its first word, as an index into the order before
    count: Longs
    at_start: Bools  # whether it begins with <s>


def with_sentence_markers(ids: Ints, starts: Longs) -> Ints:
    """The sentences end to end, each between <s> and </s>."""
    marked_starts = starts + 2 * np.arange(len(starts))
    tokens = np.full(len(ids) + 2 * (len(starts) - 1), -1, np.int32)
    tokens[marked_starts[:-1]] = BEGIN
    tokens[marked_starts[1:] - 1] = END
    tokens[tokens < 0] = ids
    return tokens


def _count_ngrams(tokens: Ints, vocabulary_size: int, order: int) -> list[_Counted]:
    """Unigrams first. Orders that no sentence is long enough for are left off."""
    words = np.arange(vocabulary_size, dtype=np.int32)
    empty_history = np.zeros(vocabulary_size, np.int32)
    unigrams = _Counted(
        parent=empty_history,
        word=words,
        suffix=empty_history,
        count=np.bincount(tokens[tokens != BEGIN], minlength=vocabulary_size),
        at_start=words == BEGIN,
    )
    orders = [unigrams]
    # For each position in `ends`, the n-gram of the latest order that ends there.
    ends = np.arange(len(tokens))
    ngram_at = tokens.copy()
    for _ in range(1, order):
        history_ends = ends[tokens[ends] != END]
        if not len(history_ends):
            break
        ends = history_ends + 1
        keys = ngram_at[history_ends].astype(np.int64) * vocabulary_size + tokens[ends]
        keys, ngrams, counts = np.unique(keys, return_inverse=True, return_counts=True)
        suffix = np.empty(len(keys), np.int32)
        suffix[ngrams] = ngram_at[ends]
        ngram_at[ends] = ngrams
        parent = (keys // vocabulary_size).astype(np.int32)
        longer = _Counted(
            parent=parent,
            word=(keys % vocabulary_size).astype(np.int32),
            suffix=suffix,
            count=counts,
            at_start=orders[-1].at_start[parent],
        )
        orders.append(longer)
    return orders


def _continuation_counts(ngrams: _Counted, longer: _Counted) -> Longs:
    """How many distinct words each n-gram follows. One that begins with <s> keeps its count."""
    contexts = np.bincount(longer.suffix, minlength=len(ngrams.count))
    return np.where(ngrams.at_start, ngrams.count, contexts)


def _discounts(counts: Longs) -> Doubles:
    """What to take from a count of 0, 1, 2 and more. As in the paper, n[k] n-grams have count k."""
    n = np.bincount(np.minimum(counts, _TOP_COUNT + 2), minlength=_TOP_COUNT + 3)
    k = np.arange(1, _TOP_COUNT + 1)
    if not (n[k].all() and n[k + 1].all()):
        return _FALLBACK_DISCOUNTS
    discounts = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
    if not (discounts > 0).all():
        return _FALLBACK_DISCOUNTS
    return np.concatenate([[0], discounts])


def _interpolated(ngrams: _Counted, counts: Longs, lower: Doubles) -> tuple[Doubles, Doubles]:
    """The probability of each n-gram, and the share that each history leaves to the lower order.

    `lower` has the probabilities of the order before, whose n-grams are the histories.
    """
    histories = len(lower)
    discount = _discounts(counts)[np.minimum(counts, _TOP_COUNT)]
    total = sums_by(ngrams.parent, counts, histories)
    freed = sums_by(ngrams.parent, discount, histories)
    lower_share = np.divide(freed, total, out=np.ones(histories), where=total > 0)
    discounted = (counts - discount) / total[ngrams.parent]
    return discounted + lower_share[ngrams.parent] * lower[ngrams.suffix], lower_share


def estimate_ngrams(ids: Ints, starts: Longs, vocabulary_size: int, order: int) -> NgramModel:
    """Ids 0 to 2 are <unk>, <s> and </s>; the sentences must not hold the last two."""
    if not 1 <= order <= MAX_ORDER:
        raise InputError(f"an n-gram order must lie between 1 and {MAX_ORDER}, not {order}")
    if len(starts) < 2:
        raise InputError("an n-gram model needs at least one sentence")
    orders = _count_ngrams(with_sentence_markers(ids, starts), vocabulary_size, order)
    probabilities = np.array([1 / (vocabulary_size - 1)])  # order 0 is uniform over all but <s>
    levels: list[Level] = []
    for ngrams, longer in itertools.zip_longest(orders, orders[1:]):
        counts = ngrams.count if longer is None else _continuation_counts(ngrams, longer)
        probabilities, lower_share = _interpolated(ngrams, counts, lower=probabilities)
        if levels:
            levels[-1].backoff[:] = np.log(lower_share)
        level = Level(
            parent=ngrams.parent,
            word=ngrams.word,
            log_prob=np.log(probabilities),
            backoff=np.zeros(len(probabilities)),
        )
        levels.append(level)
    levels[0].log_prob[BEGIN] = NEVER
    return NgramModel.from_levels(levels)
