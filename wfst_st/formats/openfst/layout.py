"""What OpenFst's binary files have in common: the header, symbol tables and types of weight."""

import struct
from collections.abc import Callable
from typing import Any, NamedTuple

from wfst_st.base.errors import InputError
from wfst_st.formats.utterance import SymbolTable

MAGIC = struct.pack("<i", 2125659606)
VECTOR_SIGNATURE = MAGIC + struct.pack("<i", 6) + b"vector"  # how every vector FST begins
SYMBOLS_MAGIC = 2125658996
HEADER_NUMBERS = "iiQqqq"  # the fields of a Header from `version` on, for `struct`

# The header's flags.
HAS_INPUT_SYMBOLS = 1
HAS_OUTPUT_SYMBOLS = 2
_IS_ALIGNED = 4
_ALIGNMENT = 16  # bytes

# The header's properties.
EXPANDED_AND_MUTABLE = 3
ACCEPTOR = 1 << 16


class WeightLayout(NamedTuple):
    cost_bytes: int
    num_costs: int
    has_frames: bool = False  # transition ids are a part of the weight
    frames_on_input: bool = False  # they are the input labels


WEIGHT_LAYOUTS = {
    "compactlattice44": WeightLayout(cost_bytes=4, num_costs=2, has_frames=True),
    "compactlattice84": WeightLayout(cost_bytes=8, num_costs=2, has_frames=True),
    "lattice4": WeightLayout(cost_bytes=4, num_costs=2, frames_on_input=True),
    "lattice8": WeightLayout(cost_bytes=8, num_costs=2, frames_on_input=True),
    "standard": WeightLayout(cost_bytes=4, num_costs=1),
    "log": WeightLayout(cost_bytes=4, num_costs=1),
    "tropical64": WeightLayout(cost_bytes=8, num_costs=1),
    "log64": WeightLayout(cost_bytes=8, num_costs=1),
}


class Cursor:
    """Reads little-endian fields off the front of some bytes."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def take(self, size: int) -> bytes:
        if not 0 <= size <= len(self.data) - self.at:
            raise InputError("the lattice is cut off, or its header is damaged")
        self.at += size
        return self.data[self.at - size : self.at]

    def fields(self, layout: str) -> tuple[Any, ...]:
        """`layout` is in the letters of `struct`."""
        return struct.unpack("<" + layout, self.take(struct.calcsize("<" + layout)))

    def string(self) -> bytes:
        (length,) = self.fields("i")
        return self.take(length)


class Header(NamedTuple):
    fst_type: str  # such as "vector" or "const"
    arc_type: str  # a key of WEIGHT_LAYOUTS, if it is one that we know
    version: int
    flags: int
    properties: int
    start: int  # negative if there is none
    num_states: int  # negative if they were not counted, and run to the end
    num_arcs: int  # only a const FST gives it

    def padding_at(self, offset: int) -> int:
        """The bytes to skip before a const FST's table that would otherwise start at `offset`."""
        is_aligned = self.version == 1 or self.flags & _IS_ALIGNED
        return -offset % _ALIGNMENT if is_aligned else 0


def read_header(cursor: Cursor) -> Header:
    """What follows MAGIC."""
    fst_type = cursor.string().decode(errors="replace")
    arc_type = cursor.string().decode(errors="replace")
    return Header(fst_type, arc_type, *cursor.fields(HEADER_NUMBERS))


def read_symbol_tables(
    cursor: Cursor, header: Header, decode: Callable[[bytes], str]
) -> tuple[SymbolTable | None, SymbolTable | None]:
    """The tables for input and output labels, which follow the header if its flags say so."""
    inputs = _read_symbol_table(cursor, decode) if header.flags & HAS_INPUT_SYMBOLS else None
    outputs = _read_symbol_table(cursor, decode) if header.flags & HAS_OUTPUT_SYMBOLS else None
    return inputs, outputs


def _read_symbol_table(cursor: Cursor, decode: Callable[[bytes], str]) -> SymbolTable:
    (magic,) = cursor.fields("i")
    if magic != SYMBOLS_MAGIC:
        raise InputError("the FST's symbol table is damaged")
    cursor.string()  # its name
    _next_free_label, size = cursor.fields("qq")
    words = {}
    for _ in range(size):
        word = decode(cursor.string())
        (label,) = cursor.fields("q")
        words[str(label)] = word
    return SymbolTable("the FST's own symbol table", words)
