"""Tells speech that a model is about from speech that it is not."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles, Floats
from wfst_st.formats.corpora.parses import Parse
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.search import accepted_paths
from wfst_st.understand.network.symbols import FIRST_WORD, Symbols

RULE_ALLOWANCE = 10.0  # how far below a lattice's best path a rule grammar's path may lie
_FOREIGN_SHARE = 0.3  # of the words of other speech, how many a model does not know
_FOREIGN_KINDS = 4  # how many of the network's words an unknown one counts for
_LOST_SHARE = 0.002  # of held-out sentences, how many may come within the margin of being refused
_MARGIN = 6.0
_HELD_OUT_BEAM = 15
_MOST_LOST_SHARE = 0.06  # of held-out sentences, however often the classifier is wrong
# A clarity that other speech seldom has. It grows with the number of intents, as any maximum does.
_RARE_CLARITY, _RARE_CLARITY_GROWTH = 4.3, 0.63
_CLARITY_MARGIN = 4.0  # for one held-out sentence; it shrinks with more


class DomainWeights(NamedTuple):
    """Of the parts of a trained model's domain score. A model that stores none has these."""

    lead: float = 1.0  # of the network's log probability over the background's
    intent: float = 10.0  # of the intent's log posterior
    clarity: float = 0.0  # of the intent's score over the mean of all intents'
    unsure: float = 0.0  # the most that is forgiven where the recogniser is unsure of its words


WITH_CLASSIFIER = DomainWeights(lead=0.25, intent=0.0, clarity=2.0, unsure=9.0)


def background_model(data: Sequence[Parse], symbols: Symbols) -> Floats:
    """Other speech: our words in no order, among many unknown ones.

    Gives the log probability of an unknown word, and then of each known one.
    """
    counts = Counter(word for parse in data for word in parse.text.split())
    known = np.array([counts[word] + 0.5 for word in symbols.labels])
    # The network prices an unknown word as one of its own V, so this is on that scale too.
    unknown = _FOREIGN_SHARE * _FOREIGN_KINDS / (len(known) + _FOREIGN_KINDS)
    probabilities = np.append(unknown, (1 - _FOREIGN_SHARE) * known / known.sum())
    return np.asarray(np.log(probabilities), np.float32)


def background_log_prob(background: Floats, symbols: Symbols, words: Sequence[str]) -> float:
    """How likely these words are as other speech."""
    unknown = FIRST_WORD - 1  # as a label, since its row comes just before the first word's
    rows = [symbols.labels.get(word, unknown) - unknown for word in words]
    return float(background[rows].sum())


def leads(
    network: Network, symbols: Symbols, *, background: Floats, texts: Sequence[str]
) -> dict[str, float]:
    """How much likelier each is under the network than as other speech."""
    return {
        text: -float(network.cost[arcs].sum())
        - background_log_prob(background, symbols, text.split())
        for text, arcs in accepted_paths(network, symbols, texts, beam=_HELD_OUT_BEAM).items()
    }


def plain_allowance(held_out_leads: Sequence[float]) -> float:
    """How far below the background a sentence may fall and still be ours.

    That is far where slots are open-ended, so it is measured on sentences left out of training.
    """
    lowest_lead = float(np.quantile(held_out_leads or [0], _LOST_SHARE))
    margin = min(_MARGIN, 2 + math.log(1 + len(held_out_leads)))  # small models have small scores
    return round(margin - min(lowest_lead, 0), 2)


def classifier_allowance(
    held_out_leads: Sequence[float], clarities: Doubles, *, error_rate: float, intents: int
) -> float:
    """It refuses no more held-out sentences than the classifier gets wrong."""
    weights = WITH_CLASSIFIER
    scores = clarities + weights.lead / weights.clarity * np.array(held_out_leads)
    lost_share = min(error_rate, _MOST_LOST_SHARE)
    measured = np.quantile(scores, lost_share) - _CLARITY_MARGIN / math.sqrt(len(scores))
    rare = _RARE_CLARITY + _RARE_CLARITY_GROWTH * math.log(intents)
    return round(-weights.clarity * min(float(measured), rare), 2)
