"""The N-best lists of all rounds, merged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.arrays import Doubles, Floats, Ints, Longs, row_of_item, row_starts


@dataclass(frozen=True)
class Pool:
    features: Floats  # a row for each feature, a column for each entry
    statistics: Ints  # the metric's counts, a row for each entry
    starts: Longs  # of each segment's entries

    @classmethod
    def of(cls, features: Sequence[Doubles], statistics: Sequence[Ints]) -> Pool:
        """One list for each segment, none of them empty."""
        return cls(
            np.ascontiguousarray(np.concatenate(features).T, np.float32),
            np.concatenate(statistics),
            row_starts([len(rows) for rows in statistics]),
        )

    def __len__(self) -> int:
        return len(self.statistics)

    def merged(self, other: Pool) -> Pool:
        """Both pools' entries, without those that tuning could not tell apart."""
        segment = np.concatenate([row_of_item(self.starts), row_of_item(other.starts)])
        features = np.hstack([self.features, other.features])
        statistics = np.concatenate([self.statistics, other.statistics])
        digest = segment.astype(np.uint64)
        for column in (*features, *statistics.T):
            digest = (digest ^ digest >> np.uint64(29)) * np.uint64(0x9E3779B97F4A7C15)
            digest += column.view(np.uint32)
        kept = np.sort(np.unique(digest, return_index=True)[1])
        kept = kept[np.argsort(segment[kept], kind="stable")]
        starts = row_starts(np.bincount(segment[kept]))
        return Pool(np.ascontiguousarray(features[:, kept]), statistics[kept], starts)

    def scores(self, weights: Doubles) -> Floats:
        # Not a matrix product, whose rounding depends on the BLAS library and its threads.
        total = np.zeros(len(self), np.float32)
        for weight, row in zip(weights.astype(np.float32), self.features, strict=True):
            if weight:
                total += weight * row
        return total

    def spread(self) -> Doubles:
        """How much each feature varies within a list; 0 where tuning has nothing to go by."""
        first = np.repeat(self.starts[:-1], np.diff(self.starts))
        return np.array([np.abs(row - row[first]).mean(dtype=np.float64) for row in self.features])
