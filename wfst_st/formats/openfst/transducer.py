"""Transducers with standard weights, such as a decoding graph, to and from OpenFst's files."""

from __future__ import annotations

import struct
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.arrays import Floats, Ints, Longs, row_of_item, row_starts, take_rows
from wfst_st.base.errors import InputError, shown
from wfst_st.formats.openfst.binary import FstArrays, fst_bytes
from wfst_st.formats.openfst.layout import MAGIC, Cursor, Header, read_header, read_symbol_tables
from wfst_st.store.folder import Folder, Part

# The sizes of records in a file, in cells of four bytes.
_CELL_BYTES = 4
_ARC_CELLS = 4  # input, output, cost, target
_VECTOR_STATE_CELLS = 3  # final cost, and the number of arcs in two halves
_CONST_STATE_CELLS = 5  # final cost, first arc, arcs, input epsilons, output epsilons


@dataclass(frozen=True)
class Transducer:
    """Arcs are sorted by state and then by input. The names of the fields are stored in models."""

    first_arc: Ints  # by state, and last the number of arcs
    input: Ints  # by arc, as are the next three; 0 is epsilon
    output: Ints
    target: Ints
    cost: Floats
    finals: Floats  # the cost by state; infinite where it is not final
    start: int

    @classmethod
    def of(cls, arcs: Any, finals: Any, start: int = 0, *, by_output: bool = False) -> Transducer:
        """`arcs` are five columns: source, target, input, output and cost.

        With `by_output`, a state's arcs are sorted by their outputs instead.
        """
        source, target, inputs, outputs = (np.asarray(column, np.int32) for column in arcs[:4])
        cost = np.asarray(arcs[4], np.float32)
        labels = outputs if by_output else inputs
        order = np.argsort(source.astype(np.int64) << 32 | labels, kind="stable")
        arc_counts = np.bincount(source, minlength=len(finals))
        return cls(
            first_arc=row_starts(arc_counts).astype(np.int32),
            input=inputs[order],
            output=outputs[order],
            target=target[order],
            cost=cost[order],
            finals=np.asarray(finals, np.float32),
            start=start,
        )

    @classmethod
    def of_rows(cls, rows: Any, finals: Any, *, by_output: bool = False) -> Transducer:
        """As `of`, from a row for each arc. The start is 0."""
        columns = np.array(rows, np.float64).reshape(-1, 5).T
        return cls.of(columns, finals, by_output=by_output)

    def columns(self) -> list[Any]:
        """The arcs as `of` takes them."""
        return [row_of_item(self.first_arc), self.target, self.input, self.output, self.cost]

    def to_bytes(self) -> bytes:
        """A vector FST, without symbol tables."""
        source, target, inputs, outputs, cost = self.columns()
        fst = FstArrays(
            source=source,
            target=target,
            input=inputs,
            output=outputs,
            costs=cost[:, None],
            finals=self.finals[:, None].astype(np.float64),
            start=self.start,
        )
        return fst_bytes(fst, "standard")

    @classmethod
    def from_bytes(cls, data: bytes) -> Transducer:
        """From a vector or const FST, whose symbol tables are ignored."""
        if not data.startswith(MAGIC):
            raise InputError("it is not a binary FST")
        cursor = Cursor(data)
        cursor.take(len(MAGIC))
        header = read_header(cursor)
        if header.fst_type not in ("vector", "const") or header.arc_type != "standard":
            raise InputError(
                f"a {shown(header.fst_type)} FST with {shown(header.arc_type)} arcs "
                "is not supported"
            )
        read_symbol_tables(cursor, header, lambda raw: raw.decode(errors="replace"))
        read_body = _vector_body if header.fst_type == "vector" else _const_body
        try:
            body = read_body(data, cursor.at, header)
            source = np.repeat(np.arange(len(body.arc_counts)), body.arc_counts)
            inputs, outputs, cost_bits, target = body.arcs.T
            columns = (source, target, inputs, outputs, cost_bits.view("<f4"))
            return cls.of(columns, body.final_bits.view("<f4"), header.start)
        except (ValueError, IndexError, OverflowError, struct.error):
            raise InputError("the FST is cut off or damaged") from None

    def parts(self) -> dict[str, Part]:
        """For a model's folder, from which `from_folder` reads them."""
        return {
            f"network.{field.name}": np.atleast_1d(getattr(self, field.name))
            for field in fields(self)
        }

    @classmethod
    def from_folder(cls, folder: Folder) -> Transducer:
        return cls(
            first_arc=folder.array("network.first_arc", np.int32),
            input=folder.array("network.input", np.int32),
            output=folder.array("network.output", np.int32),
            target=folder.array("network.target", np.int32),
            cost=folder.array("network.cost", np.float32),
            finals=folder.array("network.finals", np.float32),
            start=int(folder.array("network.start", np.int64)[0]),
        )


class _Body(NamedTuple):
    """The cells of a file, with costs still as their bits."""

    arcs: Ints  # a row for each
    final_bits: Ints  # by state
    arc_counts: Ints  # by state


def _vector_body(data: bytes, offset: int, header: Header) -> _Body:
    """Each state is followed by its arcs."""
    cells = np.frombuffer(data, "<i4", count=(len(data) - offset) // _CELL_BYTES, offset=offset)
    state_starts, end = _walk_states(cells, header.num_states)
    # Cut the cells into rows, which are a state's own and then all of its arcs', in turn.
    arc_starts = state_starts + _VECTOR_STATE_CELLS
    bounds = np.append(np.column_stack([state_starts, arc_starts]).ravel(), end)
    arcs, _ = take_rows(cells, bounds, 2 * np.arange(len(state_starts)) + 1)
    return _Body(
        arcs.reshape(-1, _ARC_CELLS),
        final_bits=cells[state_starts],
        arc_counts=cells[state_starts + 1],
    )


def _walk_states(cells: Ints, num_states: int) -> tuple[Longs, int]:
    """The cell at which each state starts, and that at which the last one ends."""
    view = cells.copy().data  # a memoryview is quicker to index, and needs aligned cells
    runs_to_end = num_states < 0
    starts: list[int] = []
    at = 0
    while len(starts) != num_states:
        if runs_to_end and at >= len(cells):
            break
        starts.append(at)
        num_arcs = view[at + 1]
        if num_arcs < 0:
            raise ValueError
        at += _VECTOR_STATE_CELLS + _ARC_CELLS * num_arcs
    if at > len(cells):
        raise ValueError
    return np.array(starts, np.int64), at


def _const_body(data: bytes, offset: int, header: Header) -> _Body:
    """A table of states, and then one of arcs."""
    offset += header.padding_at(offset)
    states = np.frombuffer(data, "<i4", count=_CONST_STATE_CELLS * header.num_states, offset=offset)
    final_bits, _, arc_counts, _, _ = states.reshape(-1, _CONST_STATE_CELLS).T
    if arc_counts.sum(dtype=np.int64) != header.num_arcs:
        raise ValueError
    offset += states.nbytes
    offset += header.padding_at(offset)
    arcs = np.frombuffer(data, "<i4", count=_ARC_CELLS * header.num_arcs, offset=offset)
    return _Body(arcs.reshape(-1, _ARC_CELLS), final_bits=final_bits, arc_counts=arc_counts)
