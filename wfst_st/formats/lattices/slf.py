"""HTK's Standard Lattice Format, as HTK, Kaldi, Sphinx-4 and PocketSphinx write it."""

from __future__ import annotations

import functools
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.lattices.confusion import probability_cost
from wfst_st.formats.lattices.plf import with_one_end
from wfst_st.formats.utterance import Reading, Utterance
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import LINE_OVERHEAD_BYTES, Source
from wfst_st.lattice.lattice import (
    EPSILON,
    STANDARD_COSTS,
    ZERO_PROBABILITY_COST,
    Arc,
    Lattice,
    build_lattice,
    data_of,
    with_data,
)
from wfst_st.lattice.paths import Scales

MAX_EXPANDED_LINKS = 1_000_000  # that sub-lattices may add
_MAX_ID = 1e9
_NULL = "!NULL"
_POSTERIOR_COSTS = (*STANDARD_COSTS, "raw_acoustic")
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
_Fields = dict[str, str]


def _unescaped(escape: re.Match[bytes]) -> bytes:
    """A backslash is followed by a byte in three octal digits, or by a character as it is."""
    code = escape[1]
    return bytes([int(code, 8)]) if len(code) > 1 else code


def _fields(raw: bytes, decode: Decoder) -> _Fields:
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


def _number(fields: _Fields, name: str, default: float | None = None) -> float:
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


def _id(fields: _Fields, name: str) -> int:
    value = _number(fields, name)
    if value != int(value) or not 0 <= value < _MAX_ID:
        raise InputError(f"{name}= is {shown(fields[name])}, not a count or an id")
    return int(value)


class _Link(NamedTuple):
    source: int
    target: int
    fields: _Fields


@dataclass
class _Section:
    """The main lattice or a sub-lattice. Node and link fields go by their first letter."""

    header: _Fields = field(default_factory=dict)
    nodes: dict[int, _Fields] = field(default_factory=dict)
    links: list[_Link] = field(default_factory=list)

    def add(self, fields: _Fields) -> None:
        """Take in one line, whose first field says if it is a node (I), a link (J) or header."""
        kind = next(iter(fields), "")
        if kind not in ("I", "J"):
            for name, value in fields.items():
                self.header[_HEADER_NAMES.get(name, name)] = value
            return
        fields = {name[:1]: value for name, value in fields.items()}
        if kind == "I":
            self.nodes[_id(fields, "I")] = fields
        else:
            self.links.append(_Link(_id(fields, "S"), _id(fields, "E"), fields))

    def is_empty(self) -> bool:
        return not (self.header or self.nodes or self.links)

    def check_size(self) -> None:
        if "N" not in self.header or "L" not in self.header:
            raise InputError("the line with N= and L= is missing; the lattice may be cut off")
        nodes = _id(self.header, "N")
        links = _id(self.header, "L")
        if len(self.links) != links or len(self.nodes) > nodes:
            raise InputError(
                f"the header declares {nodes} nodes and {links} links, but there are "
                f"{len(self.nodes)} and {len(self.links)}; the lattice is cut off or damaged"
            )

    def end_node(self, name: str) -> int:
        """`start` or `end`: as declared, or else the only node with no link on that side."""
        if name in self.header:
            return _id(self.header, name)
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

    def scores(self, node: int) -> _Fields:
        """Those of its word."""
        fields = self.nodes.get(node, {})
        return {name: fields[name] for name in "alnr" if name in fields}

    def word(self, node: int) -> str:
        return self.nodes.get(node, {}).get("W", _NULL)


@dataclass
class _Graph:
    """A section with its sub-lattices written out."""

    arcs: list[Arc]
    start: int
    end: int
    num_states: int


class _Scores:
    """Turns a link's scores into costs. The graph cost is in units of the language model's."""

    def __init__(self, header: _Fields) -> None:
        base = _number(header, "base", 1)
        if base < 0:
            raise InputError("base= must not be negative")
        # A base of 0 means that scores are probabilities. One of 1, or none, means natural logs.
        self._are_logs = base != 0
        self._to_natural = 1 if base in (0, 1) else math.log(base)
        # A scale of 0 would silence the word penalty too, so the l= scores are dropped instead.
        lm_scale = _number(header, "lmscale", 1)
        self._uses_lm = lm_scale != 0
        self._graph_scale = lm_scale if self._uses_lm else 1
        self.scales = (self._graph_scale, _number(header, "acscale", 1))
        self._pronunciation_scale = _number(header, "prscale", 1)
        self._ngram_scale = _number(header, "ngscale", 1)
        self._word_penalty = _number(header, "wdpenalty", 0) * self._to_natural

    def _cost(self, fields: _Fields, name: str) -> float:
        if name not in fields:
            return 0.0
        score = _number(fields, name)
        if self._are_logs:
            return -score * self._to_natural
        return -math.log(score) if score > 0 else ZERO_PROBABILITY_COST

    def graph_cost(self, fields: _Fields, word: str) -> float:
        scaled = self._pronunciation_scale * self._cost(fields, "r")
        scaled += self._ngram_scale * self._cost(fields, "n")
        penalty = 0 if word == _NULL else self._word_penalty
        lm = self._cost(fields, "l") if self._uses_lm else 0
        return lm + (scaled - penalty) / self._graph_scale

    def acoustic_cost(self, fields: _Fields) -> float:
        return self._cost(fields, "a")


def _arc(source: int, target: int, word: str, costs: tuple[float, ...] = ()) -> Arc:
    return Arc(source, target, EPSILON if word == _NULL else word, costs)


def _sublattice(name: str, sublattices: dict[str, _Graph], arcs_so_far: int) -> _Graph:
    """The one called `name`, provided that there is room for another copy of it."""
    if name not in sublattices:
        raise InputError(f"the sub-lattice {shown(name)} is not defined before its use")
    defined_arcs = sum(len(graph.arcs) for graph in sublattices.values())
    if arcs_so_far + len(sublattices[name].arcs) + defined_arcs > MAX_EXPANDED_LINKS:
        raise InputError(f"the sub-lattices expand to over {MAX_EXPANDED_LINKS:,} links")
    return sublattices[name]


def _htk_graph(section: _Section, scores: _Scores, sublattices: dict[str, _Graph]) -> _Graph:
    """A node's word belongs to the links that enter it."""
    start = section.end_node("start")
    end = section.end_node("end")
    num_states = 1 + max(start, end, section.highest_node())
    arcs: list[Arc] = []

    # A node with L= leads into a copy of that sub-lattice, and its links leave from the copy's end.
    exits: dict[int, int] = {}
    for node, fields in section.nodes.items():
        if "L" not in fields:
            continue
        inner = _sublattice(fields["L"], sublattices, arcs_so_far=len(arcs))
        offset = num_states
        arcs.append(Arc(node, offset + inner.start, EPSILON))
        for source, target, word, costs in inner.arcs:
            arcs.append(Arc(offset + source, offset + target, word, costs))
        exits[node] = offset + inner.end
        num_states += inner.num_states

    for source, target, fields in section.links:
        word = fields.get("W") or section.word(target)
        on_node = section.scores(target)
        graph_cost = scores.graph_cost(on_node | fields, word)
        costs = (graph_cost, scores.acoustic_cost(fields) + scores.acoustic_cost(on_node))
        arcs.append(_arc(exits.get(source, source), target, word, costs))
    if section.word(start) != _NULL:  # no link enters the start, so its word needs a new one
        costs = (0.0, scores.acoustic_cost(section.scores(start)))
        arcs.append(_arc(num_states, start, section.word(start), costs))
        start = num_states
        num_states += 1
    return _Graph(arcs, start=start, end=exits.get(end, end), num_states=num_states)


def _pocketsphinx_lattice(section: _Section, scores: _Scores, times: dict[int, float]) -> Lattice:
    """A link scores the word of its source, and only its posterior reflects the language model."""
    start = section.end_node("start")
    end = section.end_node("end")
    posteriors = [_number(link.fields, "p", 0) for link in section.links]
    has_posteriors = any(0 < posterior < 1 for posterior in posteriors)  # or none were computed
    node_posteriors: dict[int, float] = defaultdict(float)
    for link, posterior in zip(section.links, posteriors, strict=True):
        node_posteriors[link.source] += posterior

    arcs = []
    for (source, target, fields), posterior in zip(section.links, posteriors, strict=True):
        acoustic = scores.acoustic_cost(fields)
        graph = probability_cost(posterior / (node_posteriors[source] or 1))
        costs = (graph, 0.0, acoustic) if has_posteriors else (0.0, acoustic)
        arcs.append(_arc(source, target, section.word(source), costs))
    final = 1 + max(end, section.highest_node())  # no link leaves the end, so its word needs one
    arcs.append(_arc(end, final, section.word(end)))

    # The posterior has the acoustic score in it already, so that is kept aside with no weight.
    names = _POSTERIOR_COSTS if has_posteriors else STANDARD_COSTS
    scales = (1.0, 1.0, 0.0) if has_posteriors else (1.0, 1.0)
    times = times | {final: times.get(end, 0)}
    lattice = build_lattice(arcs, {final: ()}, start=start, names=names, times=times)
    return with_data(lattice, scales=scales)


def with_acoustic_costs(lattice: Lattice) -> Lattice:
    """Before PocketSphinx's posteriors are replaced, bring back the acoustic costs kept aside."""
    if lattice.cost_names != _POSTERIOR_COSTS:
        return lattice
    data = data_of(lattice)
    graph_and_raw_acoustic = [0, 2]
    return with_data(
        lattice,
        costs=data.costs.take(graph_and_raw_acoustic, axis=1),
        finals=data.finals.take(graph_and_raw_acoustic, axis=1),
        cost_names=STANDARD_COSTS,
        scales=data.scales[:2],
    )


def _sections(lines: list[bytes], first_line: int, decode: Decoder) -> list[_Section]:
    """The sub-lattices, each of which ends at a line `.`, and last the main lattice."""
    sections = [_Section()]
    for number, raw in enumerate(lines, first_line):
        try:
            if raw.strip() == b".":
                sections.append(_Section())
            else:
                sections[-1].add(_fields(raw, decode))
        except InputError as error:
            raise InputError(f"at line {number}, {error}") from None
    if not all(section.is_empty() for section in sections):
        sections = [section for section in sections if not section.is_empty()]
    for section in sections:
        section.check_size()
    return sections


def _parse(lines: list[bytes], first_line: int, decode: Decoder) -> Lattice:
    sections = _sections(lines, first_line, decode)
    *sub_sections, main = sections
    if not main.links and _id(main.header, "N") == 0:
        return build_lattice([], {})
    header = {name: value for section in sections for name, value in section.header.items()}
    scores = _Scores(header)
    time_scale = _number(header, "tscale", 1)
    times = {
        node: _number(fields, "t") * time_scale
        for node, fields in main.nodes.items()
        if "t" in fields
    }

    on_links = {name for link in main.links for name in link.fields}
    if "p" in on_links and "l" not in on_links:
        if "W" not in on_links and not sub_sections:
            return _pocketsphinx_lattice(main, scores, times)
        if "a" not in on_links:
            raise InputError("the links have words and posteriors, but neither a= nor l= scores")

    sublattices: dict[str, _Graph] = {}
    for section in sub_sections:
        sublattices[section.header.get("SUBLAT", "")] = _htk_graph(section, scores, sublattices)
    graph = _htk_graph(main, scores, sublattices)
    lattice = build_lattice(
        graph.arcs, {graph.end: ()}, start=graph.start, times=None if sub_sections else times
    )
    return with_data(lattice, scales=scores.scales)


def _key(lines: list[bytes], decode: Decoder) -> str | None:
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


def _lattice_texts(source: Source) -> Iterator[tuple[int, list[bytes]]]:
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


def read_slf(source: Source, reading: Reading) -> Iterator[Utterance]:
    """Lattices that name no utterance go by their file's name: STEM, STEM-2, STEM-3 and so on."""
    decode = Decoder(source)
    for number, (first_line, lines) in enumerate(_lattice_texts(source), 1):
        stem = reading.stem
        if stem and number > 1:
            stem = f"{stem}-{number}"
        load = functools.partial(_parse, lines, first_line, decode)
        yield Utterance(_key(lines, decode) or stem, f"{source.name}, line {first_line}", load)


def escaped(value: str) -> str:
    """With a backslash before each space and backslash, and before a leading quote or #."""
    return re.sub(r"""^['"#]|\\| """, r"\\\g<0>", value)


def _node_lines(lattice: Lattice, num_nodes: int) -> list[str]:
    times = data_of(lattice).times
    if times is None or len(times) == 0:
        return [f"I={node}" for node in range(num_nodes)]
    seconds = times.tolist()
    seconds.append(max(seconds))  # for the end node, if one was added
    return [f"I={node} t={seconds[node]:.6g}" for node in range(num_nodes)]


def format_slf(lattice: Lattice, key: str, scales: Scales) -> str:
    """Words on links. The lattice must have only the two standard costs."""
    arcs, end = with_one_end(lattice)
    lm_scale, acoustic_scale = scales.of(lattice)
    num_nodes = end + 1 if lattice.num_states else 0
    lines = [
        "VERSION=1.0",
        f"UTTERANCE={escaped(key)}",
        f"lmscale={lm_scale:.10g} acscale={acoustic_scale:.10g}",
        f"N={num_nodes} L={len(arcs)}",
        *_node_lines(lattice, num_nodes),
    ]
    for link, (source, target, word, (graph, acoustic)) in enumerate(arcs):
        lines.append(
            f"J={link} S={source} E={target} W={escaped(word or _NULL)} "
            f"a={-acoustic + 0.0:.10g} l={-graph + 0.0:.10g}"  # adding zero turns -0 into 0
        )
    return "\n".join(lines) + "\n"
