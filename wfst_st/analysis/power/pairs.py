"""An alignment of words: pairs, each of which is right or is an error of some kind."""

from __future__ import annotations

import functools
import itertools
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from wfst_st.evaluate.metrics import edit_blocks

CORRECT = "C"
SUBSTITUTION = "S"
DELETION = "D"
INSERTION = "I"
SPAN = "SS"  # a substitution with several words on one side or both
WER_LABELS = (SUBSTITUTION, DELETION, INSERTION)
POWER_LABELS = (*WER_LABELS, SPAN)


class Pair(NamedTuple):
    """Words of the reference, and those of the hypothesis that stand for them."""

    ref: tuple[str, ...]  # empty for an insertion
    hyp: tuple[str, ...]  # empty for a deletion

    @property
    def label(self) -> str:
        if self.ref == self.hyp:
            return CORRECT
        if not self.hyp:
            return DELETION
        if not self.ref:
            return INSERTION
        return SUBSTITUTION if len(self.ref) == len(self.hyp) == 1 else SPAN

    @property
    def errors(self) -> int:
        """A span weighs as many words as its longer side (equation 1 of Ruiz and Federico 2015)."""
        return 0 if self.ref == self.hyp else max(len(self.ref), len(self.hyp))


@functools.lru_cache(1 << 16)
def right_pair(word: str) -> Pair:
    """Most pairs are of this kind, and can be shared."""
    return Pair((word,), (word,))


def word_alignment(reference: Sequence[str], hypothesis: Sequence[str]) -> list[Pair]:
    """The alignment that WER counts, with at most one word on each side of a pair."""
    pairs: list[Pair] = []
    for reference_run, hypothesis_run in edit_blocks(reference, hypothesis):
        if reference_run == hypothesis_run:
            pairs += map(right_pair, reference_run)
            continue
        for ref, hyp in itertools.zip_longest(reference_run, hypothesis_run):
            pairs.append(Pair(() if ref is None else (ref,), () if hyp is None else (hyp,)))
    return pairs


def reference_words(pairs: Iterable[Pair]) -> list[str]:
    return [word for pair in pairs for word in pair.ref]


def hypothesis_words(pairs: Iterable[Pair]) -> list[str]:
    return [word for pair in pairs for word in pair.hyp]


def wrong_pairs(pairs: Iterable[Pair]) -> list[Pair]:
    return [pair for pair in pairs if pair.ref != pair.hyp]


def errors_in(pairs: Iterable[Pair]) -> int:
    return sum(pair.errors for pair in wrong_pairs(pairs))


def error_counts(pairs: Iterable[Pair]) -> Counter[str]:
    """Errors by label."""
    counts: Counter[str] = Counter()
    for pair in wrong_pairs(pairs):
        counts[pair.label] += pair.errors
    return counts
