"""The one type that every input becomes."""

from __future__ import annotations

import functools
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.arrays import Doubles, Indices, Ints, Longs, row_starts, take_rows
from wfst_st.errors import InputError

EPSILON = ""
STANDARD_COSTS = ("graph", "acoustic")
ZERO_PROBABILITY_COST = 100.0  # Moses's floor
FINAL = -1  # as an arc's target, stands for the final weight of its source


class Arc(NamedTuple):
    source: int
    target: int
    word: str
    costs: Sequence[float] = ()


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Lattice:
    """An acyclic automaton over words, whose costs are kept apart by name.

    State 0 is the start, every arc goes to a higher state, and every state is on a complete path.
    The word "" is epsilon. A lattice with no states has no path. Make one with `from_arcs` or
    `from_words`; the fields that start with an underscore are the package's own.
    """

    _words: Sequence[str]  # by label
    _arcs: Ints  # rows of source, target and label, sorted by source
    _costs: Doubles  # a row for each arc
    _finals: Doubles  # a row for each state, infinite where it is not final
    cost_names: tuple[str, ...] = STANDARD_COSTS
    _scales: tuple[float, ...] = (1.0, 1.0)  # what the file says, for each cost
    _frames: tuple[Ints, Longs] | None = None  # transition ids in rows: arcs, then states
    _original_states: Ints | None = None  # their numbers before sorting, if any changed
    _times: Doubles | None = None  # seconds, by state
    _numbered: bool = False  # the words are ids from a symbol table that we were not given

    @classmethod
    def from_words(cls, words: Sequence[str]) -> Lattice:
        """The lattice with one free path."""
        if isinstance(words, str):
            words = words.split()
        shape = _short_path_arrays if len(words) < 200 else _path_arrays
        return cls(list(words), *shape(len(words)))

    @classmethod
    def from_arcs(
        cls,
        arcs: Iterable[tuple[int, int, str, Sequence[float]]],
        finals: Mapping[int, Sequence[float]],
        *,
        start: int = 0,
        cost_names: Sequence[str] = STANDARD_COSTS,
    ) -> Lattice:
        """Build from (source, target, word, costs) in any order. Costs left out are 0."""
        if tuple(cost_names[:2]) != STANDARD_COSTS or len(set(cost_names)) < len(cost_names):
            raise InputError("cost names must differ, and begin with 'graph' and 'acoustic'")
        return build_lattice(arcs, finals, start, tuple(cost_names))

    @property
    def num_states(self) -> int:
        return len(self._finals)

    @property
    def num_arcs(self) -> int:
        return len(self._arcs)

    def arcs(self) -> Iterator[Arc]:
        for (source, target, label), costs in zip(
            self._arcs.tolist(), self._costs.tolist(), strict=True
        ):
            yield Arc(source, target, self._words[label], tuple(costs))

    def finals(self) -> dict[int, tuple[float, ...]]:
        """The costs of each final state."""
        states = np.flatnonzero(self._finals[:, 0] < np.inf).tolist()
        return {state: tuple(self._finals[state].tolist()) for state in states}

    def __repr__(self) -> str:
        return f"<Lattice: {self.num_states} states, {self.num_arcs} arcs>"


def _path_arrays(count: int) -> tuple[Ints, Doubles, Doubles]:
    arcs = np.arange(count, dtype=np.int32)[:, None] + np.array([0, 1, 0], np.int32)
    finals = np.full((count + 1, 2), np.inf)
    finals[count] = 0
    return arcs, np.zeros((count, 2)), finals


_short_path_arrays = functools.cache(_path_arrays)  # a lattice's arrays are never changed


@contextmanager
def refusing_cycles() -> Iterator[None]:
    try:
        yield
    except _native.CycleError as error:
        raise cycle_error(error) from None


def cycle_error(error: _native.CycleError) -> InputError:
    return InputError(
        f"the lattice has a cycle through state {error.args[0]}. A recogniser's lattice has "
        "none; is this a grammar or a decoding graph?"
    )


def from_sorted(
    arrays: _native.SortedArrays, epsilon: str = EPSILON, names: tuple[str, ...] = STANDARD_COSTS
) -> Lattice:
    """Wrap what the core returns. `epsilon` is how the file spells no word."""
    words, arcs, costs, finals, frames, original, has_no_path = arrays
    if has_no_path:
        raise InputError("no path reaches a final state; the lattice may have been cut off")
    if epsilon in words:
        words[words.index(epsilon)] = EPSILON
    return Lattice(words, arcs, costs, finals, names, (1.0,) * len(names), frames, original)


def build_lattice(
    arcs: Iterable[tuple[int, int, str, Sequence[float]]],
    finals: Mapping[int, Sequence[float]],
    start: int = 0,
    names: tuple[str, ...] = STANDARD_COSTS,
    times: Mapping[int, float] | None = None,
) -> Lattice:
    labels = {EPSILON: 0}
    rows, weights = [], []
    for source, target, word, costs in arcs:
        rows.append((source, target, labels.setdefault(word, len(labels))))
        weights.append(costs)
    states = [start, *finals, *(state for row in rows for state in row[:2])]
    if min(states) < 0 or max(states) >= 2**31 - 1:
        raise InputError("state numbers must lie between 0 and 2,147,483,646")
    rows += [(state, FINAL, 0) for state in finals]
    weights += finals.values()
    width = len(names)
    if any(len(costs) > width for costs in weights):
        raise InputError(f"an arc has more costs than the {width} named: {', '.join(names)}")
    table = np.array([(*costs, *(0,) * (width - len(costs))) for costs in weights], np.float64)
    if not (np.abs(table) <= _native.MAX_COST).all():
        raise InputError("a cost is infinite, too large or not a number")
    with refusing_cycles():
        arrays = _native.sort_arcs(
            start if rows else -1,
            list(labels),
            np.array(rows, np.int32),
            table.reshape(-1, width) + 0.0,  # adding zero turns -0 into 0
            np.zeros(0, np.int32),
            np.zeros(len(rows) + 1, np.int64),
        )
    lattice = from_sorted(arrays, names=names)
    if times:
        original = _original_states(lattice).tolist()
        return replace(lattice, _times=np.array([times.get(state, 0.0) for state in original]))
    return lattice


def _original_states(lattice: Lattice) -> Indices:
    original = lattice._original_states
    return np.arange(lattice.num_states) if original is None else original


def keep_only(lattice: Lattice, arcs: Indices, final_states: Indices) -> Lattice:
    """The part of `lattice` with these arcs and final weights, less any dead ends."""
    final_arcs = np.zeros((len(final_states), 3), np.int32)
    final_arcs[:, 0], final_arcs[:, 1] = final_states, FINAL
    rows = np.concatenate([arcs, final_states + lattice.num_arcs]).astype(np.int64)
    frames, starts = np.zeros(0, np.int32), row_starts([0] * len(rows))
    if lattice._frames:
        frames, starts = take_rows(*lattice._frames, rows)
    arrays = _native.sort_arcs(
        0,
        lattice._words,
        np.concatenate([lattice._arcs[arcs], final_arcs]),
        np.concatenate([lattice._costs[arcs], lattice._finals[final_states]]),
        frames,
        starts,
    )
    kept = from_sorted(arrays, names=lattice.cost_names)
    times = None if lattice._times is None else lattice._times[_original_states(kept)]
    return replace(
        kept,
        _scales=lattice._scales,
        _original_states=None,
        _times=times,
        _numbered=lattice._numbered,
    )


def respell(lattice: Lattice, spell: Callable[[str], Sequence[str]]) -> Lattice:
    """Replace each word by none, one or several. An arc's costs go to the first of them."""
    spellings = [spell(word) if word else () for word in lattice._words]
    if all(len(words) < 2 for words in spellings):
        return replace(lattice, _words=[words[0] if words else EPSILON for words in spellings])
    arcs = []
    spare = lattice.num_states
    for (source, target, label), costs in zip(
        lattice._arcs.tolist(), lattice._costs.tolist(), strict=True
    ):
        *leading, last = spellings[label] or [EPSILON]
        for word in leading:
            arcs.append((source, spare, word, costs))
            source, spare, costs = spare, spare + 1, ()
        arcs.append((source, target, last, costs))
    split = build_lattice(arcs, lattice.finals(), names=lattice.cost_names)
    return replace(split, _scales=lattice._scales, _numbered=lattice._numbered)


def checksum(key: str, lattice: Lattice | None, running: int) -> int:
    names = (
        [key, *lattice._words, repr((lattice.cost_names, lattice._scales))] if lattice else [key]
    )
    running = zlib.crc32("\0".join(names).encode(errors="surrogatepass"), running)
    if lattice:
        for array in (lattice._arcs, lattice._costs, lattice._finals, *(lattice._frames or ())):
            running = zlib.crc32(np.asarray(array).tobytes(), running)
    return running
