"""Pruning an n-gram model by what each n-gram adds (Seymore and Rosenfeld 1996)."""

from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Bools, Doubles, Floats, Longs, sums_by
from wfst_st.formats.corpora.sentences import BEGIN, END
from wfst_st.ngram.model import Level, NgramModel

_LEAST_MASS = 1e-9  # that a history leaves to the words it does not list
_UNUSABLE = -1  # as the worth of an n-gram


class BackedOff(NamedTuple):
    """By node: its word after the suffix of its history. Both are 0 for unigrams."""

    log_prob: Doubles
    node: Longs  # where backing off finds the word


def backed_off(model: NgramModel) -> BackedOff:
    """What each n-gram's word would get from the lower orders."""
    parent = model.parents()
    vocabulary_size = model.vocabulary_size
    keys = (parent * vocabulary_size + model.word)[1:]  # sorted; key i is that of node i + 1
    log_prob = np.zeros(len(parent))
    node = np.zeros(len(parent), np.int64)
    history = model.suffix[parent].astype(np.int64)
    pending = np.flatnonzero(parent > 0)
    while len(pending):
        wanted = history[pending] * vocabulary_size + model.word[pending]
        places = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        is_listed = keys[places] == wanted
        candidates = places + 1
        backoff = model.backoff[history[pending]]
        log_prob[pending] += np.where(is_listed, model.log_prob[candidates], backoff)
        node[pending] = candidates
        pending = pending[~is_listed]
        history[pending] = model.suffix[history[pending]]
    return BackedOff(log_prob, node)


def _unlisted_mass(log_prob: Floats | Doubles, parent: Longs, states: int) -> Doubles:
    """By state: the probability that its children leave over."""
    listed = sums_by(parent[1:], np.exp(log_prob[1:], dtype=float), states)
    return np.maximum(1 - listed, _LEAST_MASS)


def renormalized(model: NgramModel) -> NgramModel:
    """Set the back-off weights in place: order by order, since each depends on those below."""
    parent = model.parents()
    states = len(model.suffix)
    unlisted = _unlisted_mass(model.log_prob, parent, states)
    for order in list(model.orders())[:-1]:
        unlisted_below = _unlisted_mass(backed_off(model).log_prob, parent, states)
        histories = slice(order.start, order.stop)
        model.backoff[histories] = np.log(unlisted / unlisted_below)[histories]
    return model


def _worth(model: NgramModel, usable: Bools) -> Doubles:
    """By node: how likely the n-gram is, times how far backing off would be from its value."""
    parent = model.parents()
    gain = np.abs(model.log_prob - backed_off(model).log_prob - model.backoff[parent])
    log_joint = model.log_prob.astype(np.float64)
    log_joint[BEGIN + 1] = log_joint[END + 1]  # sentences begin as often as they end
    worth = np.full(len(parent), np.inf)
    worth[1:] = np.where(usable[model.word[1:]], np.inf, _UNUSABLE)
    for order in list(model.orders())[1:]:
        nodes = slice(order.start, order.stop)
        log_joint[nodes] += log_joint[parent[nodes]]
        by_itself = np.minimum(worth[nodes], np.exp(log_joint[nodes]) * gain[nodes])
        worth[nodes] = np.minimum(by_itself, worth[parent[nodes]])  # none outlives its history
    return worth


def _kept_levels(model: NgramModel, is_kept: Bools) -> list[Level]:
    """Without back-off weights. The history of each kept node must be kept too."""
    parent = model.parents()
    new_node = np.cumsum(is_kept) - 1
    levels = []
    histories = range(1)
    for order in model.orders():
        nodes = order.start + np.flatnonzero(is_kept[order.start : order.stop])
        if len(nodes):
            first_history = is_kept[: histories.start].sum()
            level = Level(
                parent=new_node[parent[nodes]] - first_history,
                word=model.word[nodes],
                log_prob=model.log_prob[nodes].astype(np.float64),
                backoff=np.zeros(len(nodes)),
            )
            levels.append(level)
        histories = order
    return levels


def pruned(model: NgramModel, size: int, usable: Bools) -> NgramModel:
    """With all unigrams, and about `size` n-grams in all, made of `usable` words alone."""
    worth = _worth(model, usable)
    if (worth >= 0).sum() <= size:
        return model
    threshold = max(np.sort(worth)[-size], 0)
    is_kept = worth > threshold
    unigrams = next(model.orders())
    is_kept[: unigrams.stop] = True
    return renormalized(NgramModel.from_levels(_kept_levels(model, is_kept)))
