"""The phrase pairs or hierarchical rules that aligned text contains, with their counts."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Indices, Ints, Rows, take_rows
from wfst_st.translate.align.aligned import Aligned

_PHRASE_WORDS = 6  # on the source side of a pair without gaps
_GAPPED_SPAN = 10  # of a phrase that gaps are cut from
_GAPPED_SYMBOLS = 5  # words and gaps on the source side of a rule with gaps
_GAPPED_LEAST_COUNT = 2


class RuleCounts(NamedTuple):
    """Each is by rule."""

    seen: Ints  # how often the rule was seen
    source_seen: Ints  # how often its source side was
    source_rules: Ints  # how many rules have that source side
    target_seen: Ints
    target_rules: Ints
    ahead: Ints  # how often it was translated before an earlier word
    skipped: Ints  # how often it was translated after a later word


@dataclass(frozen=True)
class ExtractedRules:
    """Each rule as one place where it occurs: positions in the corpus, or -1 - n for gap n."""

    source: Rows
    target: Rows
    counts: RuleCounts

    def __len__(self) -> int:
        return len(self.counts.seen)

    def take(self, rules: Indices) -> ExtractedRules:
        return ExtractedRules(
            source=take_rows(*self.source, rules),
            target=take_rows(*self.target, rules),
            counts=RuleCounts(*(column[rules] for column in self.counts)),
        )


def tokens_at(side: Rows, tokens: Indices) -> Rows:
    """One side of extracted rules, with the token at each position. Gaps stay as they are."""
    positions, starts = side
    return np.where(positions < 0, positions, tokens[positions]).astype(np.int32), starts


def extract_rules(aligned: Aligned, tuples: Ints, *, with_gaps: bool) -> ExtractedRules:
    """`tuples` has, for each source token, a number for what it produces."""
    source, target = aligned.source, aligned.target
    by_sentence = np.argsort(aligned.links[:, 0], kind="stable")
    links = aligned.links[by_sentence]
    gapped_span = _GAPPED_SPAN if with_gaps else 0
    limits = (_PHRASE_WORDS, gapped_span, _GAPPED_SYMBOLS, _GAPPED_LEAST_COUNT)
    source_positions, source_starts, target_positions, target_starts, counts = (
        _native.extract_rules(
            source.ids, source.starts, target.ids, target.starts, links, tuples, limits
        )
    )
    return ExtractedRules(
        source=(source_positions, source_starts),
        target=(target_positions, target_starts),
        counts=RuleCounts(*counts.T),
    )
