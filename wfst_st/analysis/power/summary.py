"""One system's errors, added up (tables 1 to 4 of Ruiz and Federico 2015)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.analysis.power.pairs import (
    POWER_LABELS,
    SPAN,
    SUBSTITUTION,
    WER_LABELS,
    Pair,
    error_counts,
    hypothesis_words,
    reference_words,
    wrong_pairs,
)
from wfst_st.analysis.power.utterance_errors import UtteranceErrors
from wfst_st.analysis.power.word_classes import WordClasses


@dataclass(frozen=True)
class Confusion:
    """Words of the reference, and what a system had in their place `count` times."""

    ref: str
    hyp: str
    count: int


@dataclass(frozen=True)
class SystemErrors:
    """Rates are percentages. In counts, a span weighs as many words as its longer side.

    The names of the fields are the keys of `errors --json`.
    """

    name: str
    words: int  # of the reference
    wer_errors: int
    wer: float
    power: float  # the error rate of the phonetic alignment
    wer_as_typed: float  # before any normalising
    wer_normalized: float  # after rewriting the hypothesis toward the reference
    wer_counts: dict[str, int]  # by label, such as S
    power_counts: dict[str, int]
    wer_types: dict[str, int]  # by error type, such as S.open_closed; commonest first
    power_types: dict[str, int]
    morphological: int  # substitutions of one form of a word for another
    spans: dict[str, float]  # percentages of the words that are in spans, and of the spans
    confusions: list[Confusion]  # commonest first


def _percent(part: int, whole: int) -> float:
    return 100 * part / max(whole, 1)


def _span_statistics(pairs: Sequence[Pair]) -> dict[str, float]:
    spans = [pair for pair in wrong_pairs(pairs) if pair.label == SPAN]
    several_ref = [span for span in spans if len(span.ref) > 1]
    several_hyp = [span for span in spans if len(span.hyp) > 1]
    several_both = [span for span in several_ref if len(span.hyp) > 1]
    return {
        "ref_words": _percent(len(reference_words(spans)), len(reference_words(pairs))),
        "hyp_words": _percent(len(hypothesis_words(spans)), len(hypothesis_words(pairs))),
        "several_ref": _percent(len(several_ref), len(spans)),
        "several_hyp": _percent(len(several_hyp), len(spans)),
        "several_both": _percent(len(several_both), len(spans)),
    }


def _confused_pairs(pairs: Sequence[Pair]) -> list[tuple[Pair, int]]:
    """With their counts: the commonest first, and ties in the order of their words."""
    counts = Counter(pair for pair in wrong_pairs(pairs) if pair.label in (SUBSTITUTION, SPAN))
    return [(pair, counts[pair]) for pair in sorted(counts, key=lambda pair: (-counts[pair], pair))]


def summarized(
    name: str, utterances: Sequence[UtteranceErrors], *, typed_words: int, classes: WordClasses
) -> SystemErrors:
    """`typed_words` is the number of tokens between spaces in the reference."""
    wer_pairs = [pair for utterance in utterances for pair in utterance.wer]
    power_pairs = [pair for utterance in utterances for pair in utterance.power]
    words = len(reference_words(wer_pairs))
    power_words = len(reference_words(power_pairs))
    wer_counts = error_counts(wer_pairs)
    power_counts = error_counts(power_pairs)
    typed_errors = sum(utterance.typed_errors for utterance in utterances)
    normalized_errors = sum(utterance.normalized_errors for utterance in utterances)
    confused = _confused_pairs(power_pairs)
    return SystemErrors(
        name=name,
        words=words,
        wer_errors=wer_counts.total(),
        wer=_percent(wer_counts.total(), words),
        power=_percent(power_counts.total(), power_words),
        wer_as_typed=_percent(typed_errors, typed_words),
        wer_normalized=_percent(normalized_errors, words),
        wer_counts={label: wer_counts[label] for label in WER_LABELS},
        power_counts={label: power_counts[label] for label in POWER_LABELS},
        wer_types=dict(classes.type_counts(wer_pairs).most_common()),
        power_types=dict(classes.type_counts(power_pairs).most_common()),
        morphological=sum(count for pair, count in confused if classes.is_morphological(pair)),
        spans=_span_statistics(power_pairs),
        confusions=[
            Confusion(" ".join(pair.ref), " ".join(pair.hyp), count) for pair, count in confused
        ],
    )
