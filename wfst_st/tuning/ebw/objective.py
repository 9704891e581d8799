"""The expected quality over a list, and the statistics that add up over utterances and shards."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from wfst_st.base.arrays import Doubles, Indices
from wfst_st.io.destination import Destination, Write

# Sums of multiples of this are exact, so it does not matter how the work is split.
_UNIT = 2.0**-26


def expectation(scores: Doubles, qualities: Doubles) -> tuple[float, Doubles]:
    """The expected quality, and its derivative by each score, which is a log probability."""
    posterior = np.exp(scores - scores.max())
    posterior /= posterior.sum()
    expected = float((posterior * qualities).sum())
    return expected, posterior * (qualities - expected)


def with_against(derivatives: Doubles) -> Doubles:
    """Two columns: each derivative, and its size if it is negative."""
    return np.column_stack([derivatives, np.maximum(-derivatives, 0)])


def packed(quality: float, rows: Indices, values: Doubles) -> bytes:
    """One utterance's expected quality, and its statistics for these distinct rows.

    The bytes are doubles: the quality, and then each row's number and values, unless those are 0.
    """
    table = np.column_stack([rows.astype(np.float64), values])
    table = np.round(table / _UNIT) * _UNIT
    has_values = table[:, 1:].any(axis=1)
    return np.append(round(quality / _UNIT) * _UNIT, table[has_values]).tobytes()


@dataclass
class Statistics:
    """Sums over utterances."""

    # A row for each parameter. The first two columns are its statistic and the part against.
    table: Doubles
    quality: float = 0.0  # the sum of the expected qualities
    utterances: int = 0

    def add(self, data: bytes) -> None:
        """`data` is `packed`, or empty for an utterance that does not count."""
        if not data:
            return
        numbers = np.frombuffer(data)
        numbered_rows = numbers[1:].reshape(-1, 1 + self.table.shape[1])
        rows = numbered_rows[:, 0].astype(np.int64)
        self.table[rows] += numbered_rows[:, 1:]
        self.quality += float(numbers[0])
        self.utterances += 1

    @property
    def objective(self) -> float:
        """The mean expected quality."""
        return self.quality / max(self.utterances, 1)


@dataclass(frozen=True)
class Accumulator(Destination):
    """A destination that adds a batch's results to `statistics` as they come."""

    name: str = "-"  # a stream, so the batch keeps no journal
    statistics: Statistics = field(kw_only=True)

    @contextmanager
    def open(self) -> Iterator[Write]:
        yield lambda _name, data: self.statistics.add(data)
