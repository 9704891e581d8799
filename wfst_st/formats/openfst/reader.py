"""Reads OpenFst's binary files as lattices, with standard weights or with Kaldi's."""

import math
import struct
from collections.abc import Callable, Iterator
from typing import Any

from wfst_st._core import _native
from wfst_st.base.errors import InputError, shown
from wfst_st.formats.openfst.layout import (
    ACCEPTOR,
    MAGIC,
    VECTOR_SIGNATURE,
    WEIGHT_LAYOUTS,
    Cursor,
    Header,
    read_header,
    read_symbol_tables,
)
from wfst_st.formats.utterance import Reading, Utterance, name_labels
from wfst_st.io.encodings import Decoder
from wfst_st.io.source import Source
from wfst_st.lattice.lattice import Lattice, build_lattice, from_sorted

# The rows of a const FST's two tables.
_CONST_STATE = "<fIIII"  # final cost, first arc, arcs, input epsilons, output epsilons
_CONST_ARC = "<iifi"  # input, output, cost, target


def read_fst(source: Source, reading: Reading) -> Iterator[Utterance]:
    """A file that holds one FST and no key."""
    data = source.take_until(VECTOR_SIGNATURE, skip=1)
    decode = Decoder(source)

    def lattice() -> Lattice:
        load, _ = scan_fst(data, reading, decode)
        return load()

    yield Utterance(reading.stem, source.name, lattice)


def scan_fst(data: bytes, reading: Reading, decode: Decoder) -> tuple[Callable[[], Lattice], int]:
    """How to make a lattice of the output side of the FST that `data` starts with, and its end."""
    cursor = Cursor(data)
    if cursor.take(len(MAGIC)) != MAGIC:
        raise InputError("expected a binary FST")
    header = read_header(cursor)
    _check_header(header, len(data))
    inputs, outputs = read_symbol_tables(cursor, header, decode)
    symbols = outputs or reading.symbols
    if symbols is None and header.properties & ACCEPTOR:
        symbols = inputs  # `fstcompile --acceptor` keeps only an input table
    if header.fst_type == "const":
        lattice = _read_const(cursor, header)
        return lambda: name_labels(lattice, symbols), cursor.at
    try:
        raw, end = _native.scan_binary(
            data, cursor.at, header.start, header.num_states, *WEIGHT_LAYOUTS[header.arc_type]
        )
    except _native.ScanError as error:
        expected, offset = error.args
        if offset == len(data):
            raise InputError(f"the lattice is cut off after {offset} bytes") from None
        raise InputError(f"the lattice is damaged: expected {expected} at byte {offset}") from None
    return lambda: name_labels(from_sorted(raw.sorted()), symbols), end


def _check_header(header: Header, size: int) -> None:
    is_known_vector = header.fst_type == "vector" and header.arc_type in WEIGHT_LAYOUTS
    is_known_const = header.fst_type == "const" and header.arc_type in ("standard", "log")
    if not is_known_vector and not is_known_const:
        raise InputError(
            f"this is a {shown(header.fst_type)} FST with {shown(header.arc_type)} arcs. "
            f"Lattices are 'vector' FSTs with one of {', '.join(WEIGHT_LAYOUTS)}; "
            "try `fstconvert --fst_type=vector`."
        )
    if header.num_states > size:
        raise InputError(
            f"the header claims {header.num_states:,} states, but the lattice has {size:,} bytes; "
            "it is cut off or damaged"
        )


def _read_const(cursor: Cursor, header: Header) -> Lattice:
    def table(rows: int, layout: str) -> list[tuple[Any, ...]]:
        cursor.take(header.padding_at(cursor.at))
        return list(struct.iter_unpack(layout, cursor.take(rows * struct.calcsize(layout))))

    state_rows = table(header.num_states, _CONST_STATE)
    arc_rows = table(header.num_arcs, _CONST_ARC)
    arcs_of_states = sum(count for _, _, count, _, _ in state_rows)
    if arcs_of_states != header.num_arcs or any(output < 0 for _, output, _, _ in arc_rows):
        raise InputError("the FST's arcs are damaged")
    if header.start < 0:
        return build_lattice([], {})
    arcs = []
    finals = {}
    for state, (final_cost, first, count, _, _) in enumerate(state_rows):
        for _, output, cost, target in arc_rows[first : first + count]:
            arcs.append((state, target, str(output), (cost,)))
        if final_cost != math.inf:
            finals[state] = (final_cost,)
    return build_lattice(arcs, finals, header.start)
