"""Matches the parameters of a fold's model with those of the whole model.

Statistics go one way, since only the whole model is updated, and its changes go the other.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Floats, Longs, Rows, row_of_item
from wfst_st.formats.corpora.sentences import RESERVED_WORDS
from wfst_st.ngram.model import NgramModel
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.model import TranslationModel
from wfst_st.tuning.ebw.translation.parameters import TR, refinable, rule_count

ABSENT = -1  # in place of a row that the whole model lacks
_HASH_MULTIPLIERS = (np.uint64(0x9E3779B97F4A7C15), np.uint64(0xD6E8FEB86659FD93))
_HASH_SHIFT = np.uint64(32)


def shared_rows(part: TranslationModel, whole: TranslationModel) -> Longs:
    """For each row of a model of part of the text, the same row of `whole`, or ABSENT."""
    rules = _positions_in(_rule_hashes(whole, whole), _rule_hashes(part, whole))
    if not (isinstance(part, JointModel) and isinstance(whole, JointModel)):
        return rules
    reserved = len(RESERVED_WORDS)
    rules[:reserved] = range(reserved)  # the reserved tuples look alike
    tr_rows = _shared_ngram_rows(part.tr, whole.tr, rules)
    return np.append(rules, np.where(tr_rows == ABSENT, ABSENT, tr_rows + rule_count(whole)))


def _shared_ngram_rows(part: NgramModel, whole: NgramModel, word_in_whole: Longs) -> Longs:
    """The same for n-grams and then back-off weights, counting from the first n-gram."""
    width = whole.vocabulary_size
    keys = (whole.parents() * width + whole.word)[1:]  # node 0, the empty history, has none
    parent = part.parents()
    nodes = np.zeros(len(parent), np.int64)
    for order in part.orders():  # shortest first, so that each history is matched already
        span = slice(order.start, order.stop)
        history = nodes[parent[span]]
        word = word_in_whole[part.word[span]]
        position = _positions_in(keys, history * width + word)
        is_absent = (history == ABSENT) | (word == ABSENT) | (position == ABSENT)
        nodes[span] = np.where(is_absent, ABSENT, position + 1)
    # The states are the first nodes, and each has a back-off weight.
    states = nodes[: len(part.suffix)]
    is_absent = (states == ABSENT) | (states >= len(whole.suffix))
    return np.append(nodes, np.where(is_absent, ABSENT, states + len(whole.word)))


def _positions_in(keys: Longs, wanted: Longs) -> Longs:
    """Where each of `wanted` first comes in `keys`, or ABSENT."""
    order = np.argsort(keys, kind="stable")
    rank = np.searchsorted(keys, wanted, sorter=order)
    position = order[np.minimum(rank, len(keys) - 1)]
    return np.where(keys[position] == wanted, position, ABSENT)


def _rule_hashes(model: TranslationModel, whole: TranslationModel) -> Longs:
    """A hash of each rule's two sides, with the words numbered as `whole` numbers them."""
    source_sides, target_sides = model.sides()
    source_ids = _ids_in(whole.source_words, model.source_words)
    target_ids = _ids_in(whole.target_words, model.target_words)
    source_hashes = _side_hashes(source_sides, source_ids, salt=1)
    target_hashes = _side_hashes(target_sides, target_ids, salt=2)
    return (source_hashes + target_hashes).view(np.int64)


def _ids_in(vocabulary: Sequence[str], words: Sequence[str]) -> Longs:
    """The words that `vocabulary` lacks all get one further id."""
    ids = {word: number for number, word in enumerate(vocabulary)}
    return np.array([ids.get(word, len(ids)) for word in words])


def _side_hashes(sides: Rows, word_ids: Longs, *, salt: int) -> NDArray[np.uint64]:
    """For each side, the sum of a hash of each symbol with its place. `salt` has two bits."""
    items, starts = sides
    symbols = np.where(items < 0, items, word_ids[items])  # gaps stay as they are
    place = np.arange(len(items)) - starts[row_of_item(starts)]
    hashes = ((symbols << 24) | (place << 2) | salt).view(np.uint64)
    for multiplier in _HASH_MULTIPLIERS:
        hashes = (hashes ^ (hashes >> _HASH_SHIFT)) * multiplier
    hashes = hashes ^ (hashes >> _HASH_SHIFT)
    running_sum = np.append(np.uint64(0), np.cumsum(hashes))
    return np.asarray(running_sum[starts[1:]] - running_sum[starts[:-1]])


def moved_alike(
    part: TranslationModel, rows: Longs, *, start: TranslationModel, now: TranslationModel
) -> TranslationModel:
    """`part`, with each log probability changed as much as from `start` to `now`.

    `rows` are its `shared_rows`.
    """
    rules = rule_count(part)
    columns = {}
    for name in refinable(now):
        if name != TR:
            change = _changes_at(rows[:rules], start.columns()[name], now.columns()[name])
            columns[name] = part.columns()[name] + change
    if isinstance(part, JointModel):
        assert isinstance(start, JointModel) and isinstance(now, JointModel)
        tr_rows = np.where(rows[rules:] == ABSENT, ABSENT, rows[rules:] - rule_count(now))
        change = _changes_at(tr_rows, _ngram_values(start.tr), _ngram_values(now.tr))
        log_prob, backoff = np.split(_ngram_values(part.tr) + change, [len(part.tr.log_prob)])
        part = replace(part, tr=replace(part.tr, log_prob=log_prob, backoff=backoff))
    return part.with_columns(columns)


def _ngram_values(model: NgramModel) -> Floats:
    return np.append(model.log_prob, model.backoff)


def _changes_at(rows: Longs, before: Floats, after: Floats) -> Floats:
    changes = np.append(after - before, np.float32(0))  # ABSENT indexes this last 0
    return np.asarray(changes[rows])
