"""Pictures of a lattice with its best path marked: Graphviz DOT, and SVG laid out here."""

import html
import itertools
import re
from dataclasses import dataclass, field

from wfst_st.errors import InputError
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import Scales, best_paths, distances

MAX_SVG_PLACES = 60_000
_BEST, _OTHER = "#c2410c", "#64748b"
_ROW, _MARGIN, _RADIUS, _GAP, _LETTER = 34, 40, 11, 34, 7.4


@dataclass(frozen=True)
class _Drawn:
    source: int
    target: int
    word: str
    cost: str
    best: bool


def _printable(text: str) -> str:
    return re.sub("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def _arcs_and_finals(lattice: Lattice, scales: Scales) -> tuple[list[_Drawn], dict[int, str]]:
    def cost(value: float) -> str:
        return f"{value:.2f}".rstrip("0").rstrip(".") if abs(value) >= 0.005 else ""

    best = {arc for path in best_paths(lattice, 1, scales) for arc in path.arcs}
    scaled = distances(lattice, scales)
    arcs = [
        _Drawn(arc.source, arc.target, _printable(arc.word) or "ε", cost(scaled.arc[i]), i in best)
        for i, arc in enumerate(lattice.arcs())
    ]
    return arcs, {state: cost(scaled.final[state]) for state in lattice.finals()}


def format_dot(lattice: Lattice, name: str, scales: Scales) -> str:
    def quoted(text: str) -> str:
        return '"' + re.sub(r'["\\]', r"\\\g<0>", text).replace("&", "&amp;") + '"'

    arcs, finals = _arcs_and_finals(lattice, scales)
    title = quoted(_printable(name))
    lines = [f"digraph {title} {{", f"  rankdir=LR; label={title}; node [shape=circle];"]
    for state, cost in finals.items():
        label = quoted(f"{state}/{cost}" if cost else str(state))
        lines.append(f"  {state} [shape=doublecircle, label={label}];")
    for arc in arcs:
        label = quoted(f"{arc.word}/{arc.cost}" if arc.cost else arc.word)
        style = f', color="{_BEST}", fontcolor="{_BEST}", penwidth=2.5' * arc.best
        lines.append(f"  {arc.source} -> {arc.target} [label={label}{style}];")
    return "\n".join(lines) + "\n}\n"


@dataclass(eq=False)
class _Place:
    """A spot in the grid: a state, an arc's label, or a point that a long arc passes."""

    column: int
    width: float = 0
    before: list["_Place"] = field(default_factory=list)
    best: bool = False
    x: float = 0
    y: float = 0


def _lay_out(states: int, arcs: list[_Drawn]) -> tuple[list[_Place], list[list[_Place]]]:
    """States go in even columns and labels in odd ones. The best path runs along the top."""
    depth = [0] * states
    for arc in arcs:
        depth[arc.target] = max(depth[arc.target], depth[arc.source] + 2)
    if sum(depth[arc.target] - depth[arc.source] for arc in arcs) > MAX_SVG_PLACES:
        raise InputError(f"{len(arcs)} arcs are too many to draw; add --density 10, or --to dot")
    nodes = [_Place(column, 2 * _RADIUS, best=column == 0) for column in depth]
    routes = []
    for arc in arcs:
        route = [nodes[arc.source]]
        for column in range(depth[arc.source] + 1, depth[arc.target]):
            route.append(_Place(column, before=[route[-1]], best=arc.best))
        route[1].width = _LETTER * (len(arc.word) + 0.8 * len(arc.cost) + 1)
        nodes[arc.target].before.append(route[-1])
        nodes[arc.target].best |= arc.best
        routes.append([*route, nodes[arc.target]])
    places = sorted([*nodes, *(p for route in routes for p in route[1:-1])], key=lambda p: p.column)
    left = float(_MARGIN)
    for _, group in itertools.groupby(places, lambda place: place.column):
        stacked = list(group)
        for place in stacked:
            place.y = sum(p.y for p in place.before) / max(len(place.before), 1)
        width = max(place.width for place in stacked)
        for row, place in enumerate(sorted(stacked, key=lambda p: (not p.best, p.y))):
            place.x, place.y, place.width = left + width / 2, 1.6 * _MARGIN + row * _ROW, width
        left += width + _GAP
    return nodes, routes


def _curve(route: list[_Place]) -> str:
    """Level through each column, and bending only between columns."""
    steps = [f"M{route[0].x:.0f} {route[0].y:.0f}"]
    for here, there in itertools.pairwise(route):
        leave, enter = here.x + here.width / 2, there.x - there.width / 2
        bend = (leave + enter) / 2
        steps.append(
            f"H{leave:.0f}C{bend:.0f} {here.y:.0f} "
            f"{bend:.0f} {there.y:.0f} {enter:.0f} {there.y:.0f}"
        )
    return "".join(steps)


def format_svg(lattice: Lattice, name: str, scales: Scales) -> str:
    arcs, finals = _arcs_and_finals(lattice, scales)
    nodes, routes = _lay_out(lattice.num_states, arcs)
    places = [*nodes, *(place for route in routes for place in route)]
    width = max([_LETTER * len(name), *(place.x for place in places)]) + 2 * _MARGIN
    height = max([0, *(place.y for place in places)]) + _MARGIN
    title = html.escape(_printable(name))
    shapes = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'font-family="sans-serif" font-size="13" text-anchor="middle"><title>{title}</title>',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="12" y="22" text-anchor="start" font-weight="bold">{title}</text>',
    ]
    for arc, route in sorted(zip(arcs, routes, strict=True), key=lambda pair: pair[0].best):
        colour, stroke, kind = (_BEST, 2.5, "best") if arc.best else (_OTHER, 1, "other")
        shapes.append(
            f'<g class="{kind}"><path d="{_curve(route)}" fill="none" stroke="{colour}" '
            f'stroke-width="{stroke}"/><text x="{route[1].x:.0f}" y="{route[1].y - 6:.0f}" '
            f'fill="{_BEST if arc.best else "#0f172a"}">{html.escape(arc.word)}'
            f'<tspan font-size="10" fill="{_OTHER}"> {arc.cost}</tspan></text></g>'
        )
    for state, node in enumerate(nodes):
        centre = f'cx="{node.x:.0f}" cy="{node.y:.0f}" stroke="{_BEST if node.best else _OTHER}"'
        radii = (_RADIUS + 3, _RADIUS) if state in finals else (_RADIUS,)
        shapes += [f'<circle {centre} r="{radius}" fill="white"/>' for radius in radii]
        shapes += [
            f'<text x="{node.x:.0f}" y="{node.y + drop:.0f}" font-size="10">{text}</text>'
            for drop, text in ((4, str(state)), (-18, finals.get(state)))
            if text
        ]
    return "\n".join(shapes) + "\n</svg>\n"
