"""The one type that every input becomes."""

from __future__ import annotations

import functools
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Bools, Doubles, Indices, Ints, Longs
from wfst_st.base.errors import InputError

EPSILON = ""
STANDARD_COSTS = ("graph", "acoustic")
GRAPH_COLUMN = STANDARD_COSTS.index("graph")
ZERO_PROBABILITY_COST = 100.0  # Moses's floor
FINAL = -1  # as an arc's target, stands for the final weight of its source
EPSILON_ID = -1  # as the id of a word in the core

_NO_START = -1
_MAX_STATE = 2**31 - 2
_SHORT_PATH_WORDS = 200  # the arrays of paths shorter than this are cached


class Arc(NamedTuple):
    source: int
    target: int
    word: str  # "" is epsilon
    costs: Sequence[float] = ()  # in the order of the lattice's cost names


class Span(NamedTuple):
    """When a sentence of timed text was said, in seconds."""

    start: float
    end: float
    format: str  # of its file


@dataclass(frozen=True, eq=False, slots=True)
class LatticeData:
    """How a lattice is held. Lattices share these arrays, so they are never changed in place."""

    words: Sequence[str]  # by label
    arcs: Ints  # rows of source, target and label, sorted by source
    costs: Doubles  # a row for each arc, and a column for each of the lattice's cost names
    finals: Doubles  # a row for each state, infinite where it is not final
    scales: tuple[float, ...] = (1.0, 1.0)  # what the file says, for each cost
    frames: tuple[Ints, Longs] | None = None  # transition ids in rows: arcs, then states
    original_states: Ints | None = None  # their numbers before sorting, if any changed
    times: Doubles | None = None  # seconds, by state
    numbered: bool = False  # the words are ids from a symbol table that we were not given
    unlisted: float = 0.0  # the probability that the recogniser gives to none of these paths
    span: Span | None = None

    @property
    def sources(self) -> Ints:
        return self.arcs[:, 0]

    @property
    def targets(self) -> Ints:
        return self.arcs[:, 1]

    @property
    def labels(self) -> Ints:
        return self.arcs[:, 2]

    @property
    def is_final(self) -> Bools:
        """By state."""
        return self.finals[:, GRAPH_COLUMN] < np.inf


@dataclass(frozen=True, eq=False, repr=False, slots=True)
class Lattice:
    """An acyclic automaton over words, whose costs are kept apart by name.

    State 0 is the start, every arc goes to a higher state, and every state is on a complete path.
    The word "" is epsilon. A lattice with no states has no path. Make one with `from_arcs` or
    `from_words`.
    """

    _data: LatticeData
    cost_names: tuple[str, ...] = STANDARD_COSTS

    @classmethod
    def from_words(cls, words: Sequence[str]) -> Lattice:
        """The lattice with one free path."""
        if isinstance(words, str):
            words = words.split()
        if len(words) < _SHORT_PATH_WORDS:
            arcs, costs, finals = _cached_path_arrays(len(words))
        else:
            arcs, costs, finals = _path_arrays(len(words))
        return cls(LatticeData(words=list(words), arcs=arcs, costs=costs, finals=finals))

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
        begins_as_usual = tuple(cost_names[: len(STANDARD_COSTS)]) == STANDARD_COSTS
        if not begins_as_usual or len(set(cost_names)) < len(cost_names):
            raise InputError("cost names must differ, and begin with 'graph' and 'acoustic'")
        return build_lattice(arcs, finals, start=start, names=tuple(cost_names))

    @property
    def num_states(self) -> int:
        return len(self._data.finals)

    @property
    def num_arcs(self) -> int:
        return len(self._data.arcs)

    def arcs(self) -> Iterator[Arc]:
        data = self._data
        rows = zip(data.arcs.tolist(), data.costs.tolist(), strict=True)
        for (source, target, label), costs in rows:
            yield Arc(source, target, data.words[label], tuple(costs))

    def finals(self) -> dict[int, tuple[float, ...]]:
        """The costs of each final state."""
        data = self._data
        states = np.flatnonzero(data.is_final).tolist()
        return {state: tuple(data.finals[state].tolist()) for state in states}

    def __repr__(self) -> str:
        return f"<Lattice: {self.num_states} states, {self.num_arcs} arcs>"


def data_of(lattice: Lattice) -> LatticeData:
    """A function and not a member, so that it stays out of the public API."""
    return lattice._data  # noqa: SLF001


def with_data(
    lattice: Lattice, *, cost_names: tuple[str, ...] | None = None, **fields: Any
) -> Lattice:
    """A copy of `lattice` in which these fields of its LatticeData are replaced."""
    return Lattice(replace(data_of(lattice), **fields), cost_names or lattice.cost_names)


def core_arrays(
    lattice: Lattice, scales: Sequence[float], word_ids: Sequence[int]
) -> _native.LatticeArrays:
    """The lattice as the core takes it, with a scale for each cost and an id for each label."""
    data = data_of(lattice)
    return data.arcs, data.costs, data.finals, scales, word_ids


def original_states(lattice: Lattice) -> Indices:
    """The number that each state had before the lattice was sorted."""
    states = data_of(lattice).original_states
    return np.arange(lattice.num_states) if states is None else states


def _path_arrays(length: int) -> tuple[Ints, Doubles, Doubles]:
    """The arcs, costs and finals of one free path, whose nth arc has the label n."""
    positions = np.arange(length, dtype=np.int32)
    arcs = np.column_stack([positions, positions + 1, positions])
    costs = np.zeros((length, len(STANDARD_COSTS)))
    finals = np.full((length + 1, len(STANDARD_COSTS)), np.inf)
    finals[length] = 0
    return arcs, costs, finals


_cached_path_arrays = functools.cache(_path_arrays)  # a lattice's arrays are never changed


def cycle_error(error: _native.CycleError) -> InputError:
    """What to tell the user when the core finds a cycle."""
    return InputError(
        f"the lattice has a cycle through state {error.args[0]}. A recogniser's lattice has "
        "none; is this a grammar or a decoding graph?"
    )


def from_sorted(
    arrays: _native.SortedArrays, epsilon: str = EPSILON, names: tuple[str, ...] = STANDARD_COSTS
) -> Lattice:
    """Wrap what the core returns. `epsilon` is how the file spells no word."""
    words, arcs, costs, finals, frames, old_states, has_no_path = arrays
    if has_no_path:
        raise InputError("no path reaches a final state; the lattice may have been cut off")
    if epsilon in words:
        words[words.index(epsilon)] = EPSILON
    data = LatticeData(
        words=words,
        arcs=arcs,
        costs=costs,
        finals=finals,
        scales=(1.0,) * len(names),
        frames=frames,
        original_states=old_states,
    )
    return Lattice(data, names)


def _cost_table(rows: Sequence[Sequence[float]], names: tuple[str, ...]) -> Doubles:
    """A column for each name. Short rows are filled with zeros."""
    width = len(names)
    if any(len(costs) > width for costs in rows):
        raise InputError(f"an arc has more costs than the {width} named: {', '.join(names)}")
    zeros = (0,) * width
    table = np.array([(*costs, *zeros[len(costs) :]) for costs in rows], np.float64)
    if not (np.abs(table) <= _native.MAX_COST).all():
        raise InputError("a cost is infinite, too large or not a number")
    return table.reshape(-1, width) + 0.0  # adding zero turns -0 into 0


def build_lattice(
    arcs: Iterable[tuple[int, int, str, Sequence[float]]],
    finals: Mapping[int, Sequence[float]],
    start: int = 0,
    names: tuple[str, ...] = STANDARD_COSTS,
    times: Mapping[int, float] | None = None,
) -> Lattice:
    """Build from arcs in any order. States are numbered anew, and dead ends go.

    `names` are those of the costs, and `times` are in seconds, by the states as given.
    """
    labels = {EPSILON: 0}
    arc_rows = []
    cost_rows = []
    states = [start, *finals]
    for source, target, word, costs in arcs:
        label = labels.setdefault(word, len(labels))
        arc_rows.append((source, target, label))
        cost_rows.append(costs)
        states += (source, target)
    if min(states) < 0 or max(states) > _MAX_STATE:
        raise InputError(f"state numbers must lie between 0 and {_MAX_STATE:,}")
    for state, costs in finals.items():
        arc_rows.append((state, FINAL, labels[EPSILON]))
        cost_rows.append(costs)

    cost_table = _cost_table(cost_rows, names)
    no_frames = np.zeros(0, np.int32)
    frame_starts = np.zeros(len(arc_rows) + 1, np.int64)
    try:
        arrays = _native.sort_arcs(
            start if arc_rows else _NO_START,
            list(labels),
            np.array(arc_rows, np.int32),
            cost_table,
            no_frames,
            frame_starts,
        )
    except _native.CycleError as error:
        raise cycle_error(error) from None
    lattice = from_sorted(arrays, names=names)
    if not times:
        return lattice
    sorted_times = [times.get(state, 0.0) for state in original_states(lattice).tolist()]
    return with_data(lattice, times=np.array(sorted_times))


def respell(lattice: Lattice, spell: Callable[[str], Sequence[str]]) -> Lattice:
    """Replace each word by none, one or several. An arc's costs go to the first of them."""
    data = data_of(lattice)
    spellings = [spell(word) if word else () for word in data.words]
    if all(len(words) <= 1 for words in spellings):
        return with_data(lattice, words=[words[0] if words else EPSILON for words in spellings])

    arcs = []
    new_state = lattice.num_states
    for (source, target, label), costs in zip(data.arcs.tolist(), data.costs.tolist(), strict=True):
        *leading_words, last_word = spellings[label] or [EPSILON]
        for word in leading_words:
            arcs.append((source, new_state, word, costs))
            source = new_state
            costs = ()
            new_state += 1
        arcs.append((source, target, last_word, costs))
    respelt = build_lattice(arcs, lattice.finals(), names=lattice.cost_names)
    return with_data(respelt, scales=data.scales, numbered=data.numbered, unlisted=data.unlisted)


def checksum(key: str, lattice: Lattice | None, running: int) -> int:
    """Carry the CRC `running` on over an utterance's key, and its lattice if it has one."""
    texts = [key]
    arrays: list[Ints | Longs | Doubles] = []
    if lattice is not None:
        data = data_of(lattice)
        texts.extend(data.words)
        texts.append(repr((lattice.cost_names, data.scales)))
        arrays = [data.arcs, data.costs, data.finals]
        if data.frames is not None:
            arrays.extend(data.frames)
    running = zlib.crc32("\0".join(texts).encode(errors="surrogatepass"), running)
    for array in arrays:
        running = zlib.crc32(array.tobytes(), running)
    return running
