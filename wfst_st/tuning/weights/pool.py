"""The N-best lists of all rounds, merged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles, Floats, Ints, Longs, row_of_item, row_starts, take_rows
from wfst_st.evaluate.metrics import Metric
from wfst_st.translate.search.nbest import END_OF_ENTRY

_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_HASH_SHIFT = np.uint64(29)
_LEAST_LOG_ODDS = -40  # keeps out denormal numbers, which are very slow


@dataclass(frozen=True)
class Pool:
    """A list of entries for each segment, end to end. Checkpoints store the fields in order."""

    features: Floats  # a row for each feature, a column for each entry
    statistics: Ints  # the metric's counts, a row for each entry
    starts: Longs  # where each list's entries start, and last where they all end
    rules: Ints | None = None  # those that each entry used, end to end; None if they are not kept
    rule_starts: Longs | None = None  # where each entry's rules start, and last where they end

    @classmethod
    def of(
        cls,
        features: Sequence[Doubles | Floats],
        statistics: Sequence[Ints],
        rules: Sequence[Ints] | None = None,
    ) -> Pool:
        """One list for each segment, none of them empty. `rules` are as in NBest."""
        by_entry = np.concatenate(features, dtype=np.float32)
        pool = cls(
            features=np.ascontiguousarray(by_entry.T),
            statistics=np.concatenate(statistics),
            starts=row_starts([len(rows) for rows in statistics]),
        )
        if rules is None:
            return pool
        marked = np.concatenate(rules)
        marks = np.flatnonzero(marked == END_OF_ENTRY)
        ends = marks - np.arange(len(marks))  # once the marks before each are taken out
        return replace(pool, rules=marked[marked != END_OF_ENTRY], rule_starts=np.append(0, ends))

    def arrays(self) -> list[NDArray[Any]]:
        """What `Pool(*arrays)` makes the same pool from."""
        return [array for array in vars(self).values() if array is not None]

    def __len__(self) -> int:
        return len(self.statistics)

    @property
    def first_entries(self) -> Longs:
        """Of each list. They are the decoder's choice until pools are merged."""
        return self.starts[:-1]

    def merged(self, other: Pool) -> Pool:
        """Both pools' entries, without those that tuning could not tell apart."""
        segments = np.concatenate([row_of_item(self.starts), row_of_item(other.starts)])
        features = np.hstack([self.features, other.features])
        statistics = np.concatenate([self.statistics, other.statistics])
        kept = _distinct_entries(segments, features, statistics)
        pool = Pool(
            features=np.ascontiguousarray(features[:, kept]),
            statistics=statistics[kept],
            starts=row_starts(np.bincount(segments[kept])),
        )
        if self.rules is None:
            return pool
        assert self.rule_starts is not None
        assert other.rules is not None and other.rule_starts is not None
        all_rules = np.append(self.rules, other.rules)
        all_starts = np.append(self.rule_starts, other.rule_starts[1:] + len(self.rules))
        rules, rule_starts = take_rows(all_rules, all_starts, kept)
        return replace(pool, rules=rules, rule_starts=rule_starts)

    def scores(self, weights: Doubles) -> Floats:
        """For each entry, its features times the weights."""
        # Not a matrix product, whose rounding depends on the BLAS library and its threads.
        factors = weights.astype(np.float32)
        if np.count_nonzero(factors) == 1:
            return np.asarray(factors.sum() * self.features[np.flatnonzero(factors)[0]])
        return np.asarray(np.einsum("i,ij->j", factors, self.features))

    def spread(self) -> Doubles:
        """How much each feature varies within a list; 0 where tuning has nothing to go by."""
        first_of_its_list = np.repeat(self.first_entries, np.diff(self.starts))
        return np.array(
            [
                np.abs(values - values[first_of_its_list]).mean(dtype=np.float64)
                for values in self.features
            ]
        )

    def value(self, metric: Metric[Any]) -> float:
        """The metric of the first entries."""
        return metric.overall(self.statistics[self.first_entries])

    def quality(self, metric: Metric[Any], weights: Doubles) -> float:
        """Of the entries that these weights put first: the metric, negated if lower is better."""
        scores = self.scores(weights)
        tied_for_best = np.flatnonzero(scores == self._over_its_list(np.maximum, scores))
        best = tied_for_best[np.searchsorted(tied_for_best, self.first_entries)]
        return metric.sign * metric.overall(self.statistics[best])

    def _over_its_list(self, operation: np.ufunc, values: Floats) -> Floats:
        """For each entry, the result of `operation` over the values of its list."""
        return np.repeat(operation.reduceat(values, self.first_entries), np.diff(self.starts))

    def posteriors(self, scores: Floats) -> Floats:
        """The softmax within each list."""
        log_odds = scores - self._over_its_list(np.maximum, scores)
        odds = np.exp(np.maximum(log_odds, _LEAST_LOG_ODDS))
        return np.asarray(odds / self._over_its_list(np.add, odds))

    def centred(self, values: Floats, posteriors: Floats) -> Floats:
        """Each value less the one expected in its list."""
        return values - self._over_its_list(np.add, values * posteriors)

    def rule_counts(self) -> tuple[Any, Longs]:
        """A sparse matrix of entries by the rules in use, and which rules those are."""
        from scipy.sparse import csr_array

        assert self.rules is not None
        is_used = np.bincount(self.rules, minlength=1) > 0
        column_of_rule = np.cumsum(is_used, dtype=np.int32) - 1
        ones = np.ones(len(self.rules), np.float32)
        counts = csr_array(
            (ones, column_of_rule[self.rules], self.rule_starts), shape=(len(self), is_used.sum())
        )
        return counts, np.flatnonzero(is_used)

    def rule_sums(self, values: Floats) -> Floats:
        """For each entry, the sum of the values of its rules."""
        counts, used_rules = self.rule_counts()
        return np.asarray(counts @ values[used_rules], np.float32)

    def by_list(self, matrix: Any) -> Any:
        """The rows of a sparse matrix, one for each entry, summed within each list."""
        from scipy.sparse import csr_array

        ones = np.ones(len(self), np.float32)
        lists_by_entries = csr_array((ones, np.arange(len(self)), self.starts))
        return lists_by_entries @ matrix


def _distinct_entries(segments: Longs, features: Floats, statistics: Ints) -> Longs:
    """The first of each set of equal entries, ordered by segment and then as they came."""
    hashes = segments.astype(np.uint64)
    for values in (*features, *statistics.T):
        hashes = (hashes ^ (hashes >> _HASH_SHIFT)) * _HASH_MULTIPLIER
        hashes += values.view(np.uint32)
    _, firsts = np.unique(hashes, return_index=True)
    firsts = np.sort(firsts)
    return firsts[np.argsort(segments[firsts], kind="stable")]
