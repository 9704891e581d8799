"""Reads HTK's Standard Lattice Format, as HTK, Kaldi, Sphinx-4 and PocketSphinx write it."""

from __future__ import annotations

import functools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.lattices.confusion import probability_cost
from wfst_st.formats.lattices.slf_sections import (
    NULL,
    Fields,
    Section,
    id_field,
    lattice_texts,
    number_field,
    sections_of,
    utterance_key,
)
from wfst_st.formats.utterance import Reading, Utterance
from wfst_st.io.encodings import Decoder
from wfst_st.io.source import Source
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

MAX_EXPANDED_LINKS = 1_000_000  # that sub-lattices may add
_POSTERIOR_COSTS = (*STANDARD_COSTS, "raw_acoustic")


@dataclass
class _Graph:
    """A section with its sub-lattices written out."""

    arcs: list[Arc]
    start: int
    end: int
    num_states: int


class _Scores:
    """Turns a link's scores into costs. The graph cost is in units of the language model's."""

    def __init__(self, header: Fields) -> None:
        base = number_field(header, "base", 1)
        if base < 0:
            raise InputError("base= must not be negative")
        # A base of 0 means that scores are probabilities. One of 1, or none, means natural logs.
        self._are_logs = base != 0
        self._to_natural = 1 if base in (0, 1) else math.log(base)
        # A scale of 0 would silence the word penalty too, so the l= scores are dropped instead.
        lm_scale = number_field(header, "lmscale", 1)
        self._uses_lm = lm_scale != 0
        self._graph_scale = lm_scale if self._uses_lm else 1
        self.scales = (self._graph_scale, number_field(header, "acscale", 1))
        self._pronunciation_scale = number_field(header, "prscale", 1)
        self._ngram_scale = number_field(header, "ngscale", 1)
        self._word_penalty = number_field(header, "wdpenalty", 0) * self._to_natural

    def _cost(self, fields: Fields, name: str) -> float:
        if name not in fields:
            return 0.0
        score = number_field(fields, name)
        if self._are_logs:
            return -score * self._to_natural
        return -math.log(score) if score > 0 else ZERO_PROBABILITY_COST

    def graph_cost(self, fields: Fields, word: str) -> float:
        scaled = self._pronunciation_scale * self._cost(fields, "r")
        scaled += self._ngram_scale * self._cost(fields, "n")
        penalty = 0 if word == NULL else self._word_penalty
        lm = self._cost(fields, "l") if self._uses_lm else 0
        return lm + (scaled - penalty) / self._graph_scale

    def acoustic_cost(self, fields: Fields) -> float:
        return self._cost(fields, "a")


def _arc(source: int, target: int, word: str, costs: tuple[float, ...] = ()) -> Arc:
    return Arc(source, target, EPSILON if word == NULL else word, costs)


def _sublattice(name: str, sublattices: dict[str, _Graph], arcs_so_far: int) -> _Graph:
    """The one called `name`, provided that there is room for another copy of it."""
    if name not in sublattices:
        raise InputError(f"the sub-lattice {shown(name)} is not defined before its use")
    defined_arcs = sum(len(graph.arcs) for graph in sublattices.values())
    if arcs_so_far + len(sublattices[name].arcs) + defined_arcs > MAX_EXPANDED_LINKS:
        raise InputError(f"the sub-lattices expand to over {MAX_EXPANDED_LINKS:,} links")
    return sublattices[name]


def _htk_graph(section: Section, scores: _Scores, sublattices: dict[str, _Graph]) -> _Graph:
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
    if section.word(start) != NULL:  # no link enters the start, so its word needs a new one
        costs = (0.0, scores.acoustic_cost(section.scores(start)))
        arcs.append(_arc(num_states, start, section.word(start), costs))
        start = num_states
        num_states += 1
    return _Graph(arcs, start=start, end=exits.get(end, end), num_states=num_states)


def _pocketsphinx_lattice(section: Section, scores: _Scores, times: dict[int, float]) -> Lattice:
    """A link scores the word of its source, and only its posterior reflects the language model."""
    start = section.end_node("start")
    end = section.end_node("end")
    posteriors = [number_field(link.fields, "p", 0) for link in section.links]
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


def _parse(lines: list[bytes], first_line: int, decode: Decoder) -> Lattice:
    sections = sections_of(lines, first_line, decode)
    *sub_sections, main = sections
    if not main.links and id_field(main.header, "N") == 0:
        return build_lattice([], {})
    header = {name: value for section in sections for name, value in section.header.items()}
    scores = _Scores(header)
    time_scale = number_field(header, "tscale", 1)
    times = {
        node: number_field(fields, "t") * time_scale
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


def read_slf(source: Source, reading: Reading) -> Iterator[Utterance]:
    """Lattices that name no utterance go by their file's name: STEM, STEM-2, STEM-3 and so on."""
    decode = Decoder(source)
    for number, (first_line, lines) in enumerate(lattice_texts(source), 1):
        stem = reading.stem
        if stem and number > 1:
            stem = f"{stem}-{number}"
        load = functools.partial(_parse, lines, first_line, decode)
        yield Utterance(
            utterance_key(lines, decode) or stem, f"{source.name}, line {first_line}", load
        )
