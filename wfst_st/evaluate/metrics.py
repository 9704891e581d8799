"""Measures as counts that add up over segments, so that tuning and the bootstrap share them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Ints

_Output = TypeVar("_Output")

_COUNT_OFFSET = 1e-3  # keeps every count above zero where a gradient is taken
_RELATIVE_STEP = 1e-5  # of the finite differences

# The columns of BLEU's statistics. The last two have one for each order from 1 to 4.
_LENGTH = 0
_REFERENCE_LENGTH = 1
_MATCHES = slice(2, 6)
_NGRAMS = slice(6, 10)
_BREVITY_SHARPNESS = 200  # the rounded penalty sets in over about a hundredth of the length


@dataclass(frozen=True)
class Metric(Generic[_Output]):
    name: str  # the key in reports and in a model's record of its tuning
    higher_is_better: bool
    # A row of counts for each hypothesis of one segment, given its references.
    statistics: Callable[[Sequence[_Output], Sequence[_Output]], Ints]
    # The percentage for each row of summed counts.
    value: Callable[[NDArray[Any]], Doubles]
    # `value` with its corners rounded off, so that it has a gradient. None if it has no corners.
    rounded_value: Callable[[NDArray[Any]], Doubles] | None = None

    @property
    def sign(self) -> int:
        """The factor that makes a value one to maximise."""
        return 1 if self.higher_is_better else -1

    @property
    def title(self) -> str:
        """The name as messages write it: BLEU, slot error, slot F1."""
        if "_" not in self.name:
            return self.name.upper()
        return self.name.replace("_", " ").replace("f1", "F1")

    def by_segment(
        self, hypotheses: Sequence[_Output], references: Sequence[Sequence[_Output]]
    ) -> Ints:
        """A row of counts for each segment. `references` holds all of each one's references."""
        rows = [
            self.statistics([hypothesis], its_references)
            for hypothesis, its_references in zip(hypotheses, references, strict=True)
        ]
        return np.concatenate(rows)

    def overall(self, statistics: Ints) -> float:
        """The value for a whole set, from a row of counts for each segment."""
        return float(self.value(statistics.sum(axis=0)))

    def smooth(self, totals: NDArray[Any]) -> tuple[float, Doubles]:
        """The value for summed or expected counts with any corner rounded off, and its gradient."""
        value = self.rounded_value or self.value
        counts = totals.astype(np.float64) + _COUNT_OFFSET
        steps = _RELATIVE_STEP * counts
        above = value(counts + np.diag(steps))
        below = value(counts - np.diag(steps))
        return float(value(counts)), (above - below) / (2 * steps)


def _log_brevity_penalty(counts: NDArray[Any]) -> NDArray[Any]:
    length = np.maximum(counts[..., _LENGTH], 1)
    penalty: NDArray[Any] = np.minimum(0, 1 - counts[..., _REFERENCE_LENGTH] / length)
    return penalty


def _bleu(counts: NDArray[Any]) -> Doubles:
    """sacreBLEU's formula with its default smoothing, for many rows at once."""
    matches = counts[..., _MATCHES]
    ngrams = counts[..., _NGRAMS]
    # The first order without a match counts half a match, the next a quarter, and so on.
    smoothed = matches
    if not matches.all():
        orders_unmatched = np.cumsum(matches == 0, axis=-1)
        smoothed = np.where(matches > 0, matches, 0.5**orders_unmatched)
    log_precision = np.log(smoothed / np.maximum(ngrams, 1)).mean(axis=-1)
    is_defined = (ngrams[..., -1] > 0) & (matches[..., 0] > 0)
    return np.where(is_defined, 100 * np.exp(log_precision + _log_brevity_penalty(counts)), 0)


def _rounded_bleu(counts: NDArray[Any]) -> Doubles:
    """BLEU with a softplus in place of the corner where the brevity penalty sets in."""
    log_precision = np.log(counts[..., _MATCHES] / counts[..., _NGRAMS]).mean(axis=-1)
    shortfall = counts[..., _REFERENCE_LENGTH] / counts[..., _LENGTH] - 1
    penalty = np.logaddexp(0, _BREVITY_SHARPNESS * shortfall) / _BREVITY_SHARPNESS
    return np.asarray(100 * np.exp(log_precision - penalty))


def sentence_bleu(counts: NDArray[Any]) -> Doubles:
    """From 0 to 1, with one added to the counts of the longer n-grams (Lin and Och 2004)."""
    added = np.array([1e-9, 1, 1, 1])  # the unigrams get just enough to have a logarithm
    matches = counts[..., _MATCHES] + added
    ngrams = np.maximum(counts[..., _NGRAMS] + added, 1)
    log_precision = np.log(matches / ngrams).mean(axis=-1)
    return np.asarray(np.exp(log_precision + _log_brevity_penalty(counts)))


def _numbered(*sentences: Sequence[str]) -> list[list[int]]:
    ids: dict[str, int] = {}  # RapidFuzz would compare words by their hashes
    return [[ids.setdefault(word, len(ids)) for word in words] for words in sentences]


def edit_errors(hypothesis: list[str], reference: list[str]) -> int:
    from rapidfuzz.distance import Levenshtein  # late, since translating needs none of this

    return Levenshtein.distance(*_numbered(hypothesis, reference))


def edit_blocks(
    reference: Sequence[str], hypothesis: Sequence[str]
) -> Iterator[tuple[Sequence[str], Sequence[str]]]:
    """Runs of words that are all equal, all substituted, or all on one side.

    Each is the reference's words, then the hypothesis's.
    """
    from rapidfuzz.distance import Levenshtein

    for block in Levenshtein.opcodes(*_numbered(reference, hypothesis)):
        yield (
            reference[block.src_start : block.src_end],
            hypothesis[block.dest_start : block.dest_end],
        )


class EditCounts(NamedTuple):
    substitutions: int
    insertions: int
    deletions: int


def edit_counts(hypothesis: list[str], reference: list[str]) -> EditCounts:
    from rapidfuzz.distance import Levenshtein

    edits = Levenshtein.editops(*_numbered(reference, hypothesis))
    kinds = Counter(edit.tag for edit in edits)
    return EditCounts(kinds["replace"], kinds["insert"], kinds["delete"])


def _unordered_errors(hypothesis: list[str], reference: list[str]) -> int:
    matches = (Counter(hypothesis) & Counter(reference)).total()
    return max(len(hypothesis), len(reference)) - matches


def percentage(counts: NDArray[Any]) -> Doubles:
    """The first column as a percentage of the second, such as errors of reference words."""
    return np.asarray(100 * counts[..., 0] / np.maximum(counts[..., 1], 1), np.float64)


def _error_metric(name: str, count_errors: Callable[[list[str], list[str]], int]) -> Metric[str]:
    """Each segment counts against its closest reference; of two as close, the longer."""

    def statistics(hypotheses: Sequence[str], references: Sequence[str]) -> Ints:
        longest_first = sorted((text.split() for text in references), key=len, reverse=True)
        rows = []
        for hypothesis in hypotheses:
            words = hypothesis.split()
            errors = [count_errors(words, reference) for reference in longest_first]
            fewest = min(errors)
            closest = longest_first[errors.index(fewest)]
            rows.append((fewest, len(closest)))
        return np.array(rows, np.int32)

    return Metric(name, higher_is_better=False, statistics=statistics, value=percentage)


BLEU = Metric(
    "bleu",
    higher_is_better=True,
    statistics=_native.bleu_statistics,
    value=_bleu,
    rounded_value=_rounded_bleu,
)
WER = _error_metric("wer", edit_errors)
PER = _error_metric("per", _unordered_errors)  # the position-independent error rate
