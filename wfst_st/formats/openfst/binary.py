"""Writes OpenFst's binary files, with standard weights or as Kaldi's compact lattices."""

from __future__ import annotations

import os
import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Doubles, Indices, Ints, Longs, row_starts, take_rows
from wfst_st.base.errors import log
from wfst_st.formats.openfst.layout import (
    EXPANDED_AND_MUTABLE,
    HAS_INPUT_SYMBOLS,
    HAS_OUTPUT_SYMBOLS,
    HEADER_NUMBERS,
    SYMBOLS_MAGIC,
    VECTOR_SIGNATURE,
    WEIGHT_LAYOUTS,
    WeightLayout,
)
from wfst_st.formats.openfst.symbols import EPSILON_SYMBOL, symbol_lines
from wfst_st.io.output import is_stream, open_output, write_lines
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice, data_of

_VECTOR_VERSION = 2
_NO_STATE = -1


@dataclass(frozen=True)
class FstArrays:
    """An FST to be written. The first five fields have a row for each arc, sorted by source."""

    source: Indices
    target: Indices
    input: Indices  # labels, with 0 for epsilon
    output: Indices
    costs: Doubles  # a column for each kind of cost
    finals: Doubles  # the same columns, and a row for each state; infinite where it is not final
    start: int = 0
    frames: tuple[Ints, Longs] | None = None  # transition ids in rows: arcs, then states

    @classmethod
    def of_lattice(cls, lattice: Lattice, labels: Sequence[int]) -> FstArrays:
        """An acceptor, given the number of each of the lattice's labels."""
        data = data_of(lattice)
        source, target, label = data.arcs.T
        numbers = np.array(labels, np.int32)[label]
        fst = cls(
            source=source,
            target=target,
            input=numbers,
            output=numbers,
            costs=data.costs,
            finals=data.finals,
            frames=data.frames,
        )
        # Give the states their numbers back, so that a file is written as it was read. That needs
        # the start to have been 0, and no number to be left unused.
        original = data.original_states
        if original is None or original[0] != 0 or original.max() >= len(original):
            return fst
        return _renumbered(fst, original)


def _renumbered(fst: FstArrays, new_states: Ints) -> FstArrays:
    arc_order = np.argsort(new_states[fst.source], kind="stable")
    state_order = np.argsort(new_states)
    frames = None
    if fst.frames is not None:
        frames = take_rows(*fst.frames, np.append(arc_order, state_order + len(arc_order)))
    return FstArrays(
        source=new_states[fst.source[arc_order]],
        target=new_states[fst.target[arc_order]],
        input=fst.input[arc_order],
        output=fst.output[arc_order],
        costs=fst.costs[arc_order],
        finals=fst.finals[state_order],
        start=int(new_states[fst.start]),
        frames=frames,
    )


def fst_bytes(
    fst: FstArrays,
    weight: str,
    symbols: tuple[Sequence[str], Sequence[str]] | None = None,
) -> bytes:
    """A vector FST with `standard` or `compactlattice44` weights.

    `symbols` are the words that the input and the output labels from 1 stand for.
    """
    flags = 0
    tables = b""
    if symbols is not None:
        flags = HAS_INPUT_SYMBOLS | HAS_OUTPUT_SYMBOLS
        tables = b"".join(_symbol_table(words) for words in symbols)
    num_states = len(fst.finals)
    start = fst.start if num_states else _NO_STATE
    num_arcs = 0  # a vector FST does not give it
    numbers = struct.pack(
        "<" + HEADER_NUMBERS,
        _VECTOR_VERSION,
        flags,
        EXPANDED_AND_MUTABLE,
        start,
        num_states,
        num_arcs,
    )
    body = _body(fst, WEIGHT_LAYOUTS[weight])
    return VECTOR_SIGNATURE + _string(weight) + numbers + tables + body


def _string(text: str) -> bytes:
    encoded = text.encode()
    return struct.pack("<i", len(encoded)) + encoded


def _symbol_table(words: Sequence[str]) -> bytes:
    """`words` are numbered from 1."""
    symbols = [EPSILON_SYMBOL, *words]
    next_free_label = size = len(symbols)
    head = (
        struct.pack("<i", SYMBOLS_MAGIC)
        + _string("words")
        + struct.pack("<qq", next_free_label, size)
    )
    entries = [_string(symbol) + struct.pack("<q", label) for label, symbol in enumerate(symbols)]
    return head + b"".join(entries)


def _cost_cells(costs: Doubles, layout: WeightLayout) -> Ints:
    """The bits of each cost in single precision."""
    return np.ascontiguousarray(costs, "<f4").view("<i4").reshape(-1, layout.num_costs)


def _body(fst: FstArrays, layout: WeightLayout) -> bytes:
    """Each state's record, followed by those of its arcs.

    A record is three rows of cells, each four bytes wide, made in bulk and then interleaved:

               head                                     frames   tail
        arc    input, output, costs, number of frames   frames   target
        state  final costs, number of frames            frames   number of arcs, in two cells

    Only a compact lattice has the frames and their number.
    """
    num_states = len(fst.finals)
    num_arcs = len(fst.source)
    num_records = num_arcs + num_states  # arcs come first, in every array below

    if layout.has_frames and fst.frames is not None:
        frames, frame_starts = fst.frames
        frame_counts = np.diff(frame_starts)
    else:
        frames = np.zeros(0, np.int32)
        frame_counts = np.zeros(num_records, np.int64)

    arc_columns = [fst.input[:, None], fst.output[:, None], _cost_cells(fst.costs, layout)]
    state_columns: list[Indices] = [_cost_cells(fst.finals, layout)]
    if layout.has_frames:
        arc_columns.append(frame_counts[:num_arcs, None])
        state_columns.append(frame_counts[num_arcs:, None])
    arc_heads = np.hstack(arc_columns)
    state_heads = np.hstack(state_columns)
    head_lengths = np.repeat([arc_heads.shape[1], state_heads.shape[1]], [num_arcs, num_states])

    state_tails = np.bincount(fst.source, minlength=num_states).astype("<i8").view("<i4")
    tail_lengths = np.repeat([1, 2], [num_arcs, num_states])

    cells = np.concatenate(
        [arc_heads.ravel(), state_heads.ravel(), frames, fst.target, state_tails]
    )
    starts = row_starts(np.concatenate([head_lengths, frame_counts, tail_lengths]))

    # State s ranks 2s, and its arcs 2s + 1.
    ranks = np.concatenate([2 * fst.source.astype(np.int64) + 1, 2 * np.arange(num_states)])
    records = np.argsort(ranks, kind="stable")
    rows = np.column_stack([records, records + num_records, records + 2 * num_records])
    body, _ = take_rows(cells.astype("<i4"), starts, rows.ravel())
    return body.tobytes()


def write_fst_with_symbols(
    path: PathLike, fst: FstArrays, inputs: Sequence[str], outputs: Sequence[str]
) -> None:
    """The symbol tables go inside the file, and beside it as text."""
    with open_output(path) as file:
        file.write(fst_bytes(fst, "standard", (inputs, outputs)))
    if not is_stream(path):
        stem = os.fspath(path).removesuffix(".fst")
        write_lines(f"{stem}.isyms", symbol_lines(inputs))
        write_lines(f"{stem}.osyms", symbol_lines(outputs))
        log.info("wrote %s; its symbol tables are inside it, and in %s.[io]syms", path, stem)
