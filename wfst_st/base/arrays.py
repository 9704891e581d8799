"""Array types, and helpers for rows of unequal length and for pairs of ids.

Rows are kept end to end in one array of items, beside an array of where each row starts. That has
one entry more than there are rows: the last says where they all end.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int32]
Longs: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float32]
Doubles: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.int32] | NDArray[np.int64]
Rows: TypeAlias = tuple[Ints, Indices]  # items, and where each row starts


def row_starts(lengths: Indices | Bools | list[int]) -> Longs:
    """Where each row starts, and last where they all end."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=starts[1:])
    return starts


def row_count(rows: Rows) -> int:
    _, starts = rows
    return len(starts) - 1


def row_of_item(starts: Indices) -> Longs:
    """For each item, the number of the row that it is in."""
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int64), np.diff(starts))


def take_rows(items: Ints, starts: Indices, rows: Indices) -> tuple[Ints, Longs]:
    """The items and starts of the chosen rows."""
    lengths = starts[rows + 1] - starts[rows]
    new_starts = row_starts(lengths)
    shift = np.repeat(starts[rows] - new_starts[:-1], lengths)
    return items[np.arange(new_starts[-1]) + shift], new_starts


def number_rows(first: Indices, items: Ints, starts: Indices) -> Longs:
    """Give equal numbers to the rows that have the same items and the same `first`.

    No item may be negative. The numbers have gaps, which `dense_numbers` closes.
    """
    numbers = first.astype(np.int64)
    lengths = np.diff(starts)
    rows = np.arange(len(numbers))
    for position in range(int(lengths.max(initial=0))):
        # A row that goes on gets a fresh number for its prefix together with its next item.
        rows = rows[lengths[rows] > position]
        keys = numbers[rows] << 31 | items[starts[rows] + position]
        numbers[rows] = numbers.max() + 1 + dense_numbers(keys)
    return numbers


def dense_numbers(keys: Indices) -> Longs:
    """For each key, its place among the distinct keys in sorted order."""
    _, numbers = np.unique(keys, return_inverse=True)
    return numbers


def sums_by(group: Indices, values: NDArray[Any], groups: int = 0) -> Doubles:
    """The sum of the values in each group. There are at least `groups` sums."""
    return np.asarray(np.bincount(group, weights=values, minlength=groups), np.float64)


def pack_pairs(first: Indices, second: Indices) -> Longs:
    """One key for each pair of ids, which sorts as the pair does. No id may be negative."""
    return np.asarray(first, np.int64) << 32 | second


def unpack_pairs(keys: Longs) -> tuple[Longs, Longs]:
    """The two halves of keys that `pack_pairs` made."""
    return keys >> 32, keys & 0xFFFFFFFF
