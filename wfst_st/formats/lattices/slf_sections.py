"""The syntax of SLF: a file's lattices, their sections, and the fields of each line."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from wfst_st.base.errors import InputError, shown
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import LINE_OVERHEAD_BYTES, Source

_MAX_ID = 1e9
NULL = "!NULL"
# Header fields have a short and a long name, of which we use one.
_HEADER_NAMES = {"V": "VERSION", "U": "UTTERANCE", "S": "SUBLAT", "NODES": "N", "LINKS": "L"}
# A quote is one only if it closes at the end of a field: `W='em` is a word.
_FIELD = re.compile(
    rb"""
    \#.*                                   # a comment
    | ([^\s=~]+) ([=~])                    # a name and its sign, and then the value:
      (?: "((?:\\.|[^"\\])*+)"(?!\S)       # in double quotes,
        | '((?:\\.|[^'\\])*+)'(?!\S)       # in single quotes,
        | ((?:\\.|\S)*+) )                 # or bare
    | (\S+)                                # anything else
    """,
    re.VERBOSE,
)
_NEEDS_CARE = re.compile(rb"""[\\'"#~]""")
_ESCAPE = re.compile(rb"\\([0-3][0-7]{2}|.)")
_BODY_LINE = re.compile(rb"\s*[IJ]=")
_SIZE_LINE = re.compile(rb"(?:^|\s)(?:N|NODES)=")
_HEADER_LINE = re.compile(rb"\s*(V|VERSION|U|UTTERANCE|S|SUBLAT|N|NODES|base|lm\w+)=")
Fields = dict[str, str]


def _unescaped(escape: re.Match[bytes]) -> bytes:
    """A backslash is followed by a byte in three octal digits, or by a character as it is."""
    code = escape[1]
    return bytes([int(code, 8)]) if len(code) > 1 else code


def _fields(raw: bytes, decode: Decoder) -> Fields:
    """The `name=value` pairs of one line. Most lines can simply be split."""
    if not _NEEDS_CARE.search(raw):
        pairs = [item.partition("=") for item in decode(raw).split()]
        if all(equals for _, equals, _ in pairs):
            return {name: value for name, _, value in pairs}
    fields = {}
    for match in _FIELD.finditer(raw):
        name, sign, *values, stray = match.groups()
        if stray:
            raise InputError(f"found {shown(decode(stray))} but expected name=value")
        if sign == b"~":
            raise InputError("binary SLF fields (name~value) are not read; write text lattices")
        if name:
            value = next(value for value in values if value is not None)
            fields[decode(name)] = decode(_ESCAPE.sub(_unescaped, value))
    return fields


def number_field(fields: Fields, name: str, default: float | None = None) -> float:
    if name not in fields:
        if default is None:
            raise InputError(f"the field {name}= is missing")
        return default
    try:
        value = float(fields[name])
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{name}= is {shown(fields[name])}, not a finite number")
    return value


def id_field(fields: Fields, name: str) -> int:
    value = number_field(fields, name)
    if value != int(value) or not 0 <= value < _MAX_ID:
        raise InputError(f"{name}= is {shown(fields[name])}, not a count or an id")
    return int(value)


class Link(NamedTuple):
    source: int
    target: int
    fields: Fields


@dataclass
class Section:
    """The main lattice or a sub-lattice. Node and link fields go by their first letter."""

    header: Fields = field(default_factory=dict)
    nodes: dict[int, Fields] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)

    def add(self, fields: Fields) -> None:
        """Take in one line, whose first field says if it is a node (I), a link (J) or header."""
        kind = next(iter(fields), "")
        if kind not in ("I", "J"):
            for name, value in fields.items():
                self.header[_HEADER_NAMES.get(name, name)] = value
            return
        fields = {name[:1]: value for name, value in fields.items()}
        if kind == "I":
            self.nodes[id_field(fields, "I")] = fields
        else:
            self.links.append(Link(id_field(fields, "S"), id_field(fields, "E"), fields))

    def is_empty(self) -> bool:
        return not (self.header or self.nodes or self.links)

    def check_size(self) -> None:
        if "N" not in self.header or "L" not in self.header:
            raise InputError("the line with N= and L= is missing; the lattice may be cut off")
        nodes = id_field(self.header, "N")
        links = id_field(self.header, "L")
        if len(self.links) != links or len(self.nodes) > nodes:
            raise InputError(
                f"the header declares {nodes} nodes and {links} links, but there are "
                f"{len(self.nodes)} and {len(self.links)}; the lattice is cut off or damaged"
            )

    def end_node(self, name: str) -> int:
        """`start` or `end`: as declared, or else the only node with no link on that side."""
        if name in self.header:
            return id_field(self.header, name)
        sources = {link.source for link in self.links}
        targets = {link.target for link in self.links}
        if not self.links:
            candidates = set(self.nodes) or {0}
        elif name == "start":
            candidates = sources - targets
        else:
            candidates = targets - sources
        if not candidates:
            raise InputError(f"no node can be the {name}, so there is a cycle; is this a grammar?")
        if len(candidates) > 1:
            raise InputError(
                f"{len(candidates)} nodes could be the {name}; declare it with {name}="
            )
        return candidates.pop()

    def highest_node(self) -> int:
        """Links may use nodes that have no line of their own."""
        sources = [link.source for link in self.links]
        targets = [link.target for link in self.links]
        return max([*self.nodes, *sources, *targets], default=0)

    def scores(self, node: int) -> Fields:
        """Those of its word."""
        fields = self.nodes.get(node, {})
        return {name: fields[name] for name in "alnr" if name in fields}

    def word(self, node: int) -> str:
        return self.nodes.get(node, {}).get("W", NULL)


def sections_of(lines: list[bytes], first_line: int, decode: Decoder) -> list[Section]:
    """The sub-lattices, each of which ends at a line `.`, and last the main lattice."""
    sections = [Section()]
    for number, raw in enumerate(lines, first_line):
        try:
            if raw.strip() == b".":
                sections.append(Section())
            else:
                sections[-1].add(_fields(raw, decode))
        except InputError as error:
            raise InputError(f"at line {number}, {error}") from None
    if not all(section.is_empty() for section in sections):
        sections = [section for section in sections if not section.is_empty()]
    for section in sections:
        section.check_size()
    return sections


def utterance_key(lines: list[bytes], decode: Decoder) -> str | None:
    """The header's UTTERANCE=, found without parsing the lattice."""
    for raw in lines:
        if b"U" in raw and not _BODY_LINE.match(raw):
            try:
                fields = _fields(raw, decode)
            except InputError:
                continue
            if name := fields.get("UTTERANCE") or fields.get("U"):
                return "_".join(name.split())
    return None


def lattice_texts(source: Source) -> Iterator[tuple[int, list[bytes]]]:
    """The number of the first line of each lattice, and its lines.

    A header line after the size line starts the next lattice, unless `.` came between.
    """
    lines: list[bytes] = []
    first_line = 1
    size = 0
    in_body = False
    for number, raw in enumerate(raw_lines(source), 1):
        if _BODY_LINE.match(raw):
            in_body = True
        elif raw.strip() == b".":
            in_body = False
        elif b"=" in raw and not raw.lstrip().startswith(b"#"):
            if in_body and _HEADER_LINE.match(raw):
                yield first_line, lines
                lines = []
                first_line = number
                size = 0
                in_body = False
            if _SIZE_LINE.search(raw):
                in_body = True
        lines.append(raw)
        size += len(raw) + LINE_OVERHEAD_BYTES
        source.check_size(size)
    if any(raw.strip() for raw in lines):
        yield first_line, lines
