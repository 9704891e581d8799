"""Tells speech that a model is about from speech that it is not."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from wfst_st.arrays import Floats
from wfst_st.formats.parses import Parse
from wfst_st.understand.network import Network
from wfst_st.understand.search import accepted_paths
from wfst_st.understand.symbols import FIRST_WORD, Symbols

RULE_ALLOWANCE = 10.0  # how far below a lattice's best path a rule grammar's path may lie
INTENT_DOUBT = 10.0  # weighs the log posterior of the intent: other speech fits none clearly
_FOREIGN_SHARE = 0.3  # of the words of other speech, how many a model does not know
_FOREIGN_KINDS = 4
_LOST_SHARE = 0.002  # of held-out sentences, how many may come within the margin of being refused
_MARGIN = 6.0


def background_model(data: Sequence[Parse], symbols: Symbols) -> Floats:
    """Other speech: our words in no order, among many unknown ones. Those come first."""
    counts = Counter(word for parse in data for word in parse.text.split())
    known = np.array([counts[word] + 0.5 for word in symbols.labels])
    # The network prices an unknown word as one of its own V, so this is on that scale too.
    unknown = _FOREIGN_SHARE * _FOREIGN_KINDS / (len(known) + _FOREIGN_KINDS)
    shares = np.append(unknown, (1 - _FOREIGN_SHARE) * known / known.sum())
    return np.asarray(np.log(shares), np.float32)


def background_log_prob(background: Floats, symbols: Symbols, words: Sequence[str]) -> float:
    rows = [symbols.labels.get(word, FIRST_WORD - 1) - FIRST_WORD + 1 for word in words]
    return float(background[rows].sum())


def allowance(
    network: Network, background: Floats, symbols: Symbols, held_out: Sequence[str]
) -> float:
    """How far below the background a sentence may fall and still be ours.

    That is far where slots are open-ended, so it is measured on sentences left out of training.
    """
    leads = [
        -float(network.cost[arcs].sum()) - background_log_prob(background, symbols, text.split())
        for text, arcs in accepted_paths(network, symbols, held_out, beam=15).items()
    ]
    margin = min(_MARGIN, 2 + math.log(1 + len(held_out)))  # a small model's scores are small too
    return round(margin - min(float(np.quantile(leads or [0], _LOST_SHARE)), 0), 2)
