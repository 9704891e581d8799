"""Pictures of a lattice with its best path marked: Graphviz DOT, and SVG laid out here."""

import html
import itertools
import re
from dataclasses import dataclass, field

from wfst_st.base.errors import InputError
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import Scales, best_paths, distances

MAX_SVG_PLACES = 60_000

_BEST_COLOUR = "#c2410c"
_OTHER_COLOUR = "#64748b"
_WORD_COLOUR = "#0f172a"

# In pixels.
_MARGIN = 40
_TOP = 1.6 * _MARGIN  # of the first row, below the title
_ROW_HEIGHT = 34
_COLUMN_GAP = 34
_STATE_RADIUS = 11
_FINAL_RADIUS = 14  # of the second ring
_LETTER_WIDTH = 7.4

_COST_LETTER_SCALE = 0.8  # costs are in smaller type


@dataclass(frozen=True)
class _DrawnArc:
    source: int
    target: int
    word: str
    cost: str  # empty if it rounds to 0
    is_best: bool  # it is on the best path


def _printable(text: str) -> str:
    return re.sub("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)


def _cost_text(cost: float) -> str:
    if abs(cost) >= 0.005:
        return f"{cost:.2f}".rstrip("0").rstrip(".")
    return ""


def _arcs_and_finals(lattice: Lattice, scales: Scales) -> tuple[list[_DrawnArc], dict[int, str]]:
    """The arcs, and the cost of each final state."""
    best_arcs = {index for path in best_paths(lattice, 1, scales) for index in path.arcs}
    scaled = distances(lattice, scales)
    arcs = [
        _DrawnArc(
            source=arc.source,
            target=arc.target,
            word=_printable(arc.word) or "ε",
            cost=_cost_text(scaled.arc[index]),
            is_best=index in best_arcs,
        )
        for index, arc in enumerate(lattice.arcs())
    ]
    finals = {state: _cost_text(scaled.final[state]) for state in lattice.finals()}
    return arcs, finals


def _dot_string(text: str) -> str:
    escaped = re.sub(r'["\\]', r"\\\g<0>", text).replace("&", "&amp;")
    return f'"{escaped}"'


def _dot_label(name: str, cost: str) -> str:
    return _dot_string(f"{name}/{cost}" if cost else name)


def format_dot(lattice: Lattice, name: str, scales: Scales) -> str:
    """A graph for Graphviz, titled `name`."""
    arcs, finals = _arcs_and_finals(lattice, scales)
    title = _dot_string(_printable(name))
    lines = [f"digraph {title} {{", f"  rankdir=LR; label={title}; node [shape=circle];"]
    for state, cost in finals.items():
        lines.append(f"  {state} [shape=doublecircle, label={_dot_label(str(state), cost)}];")
    for arc in arcs:
        attributes = f"label={_dot_label(arc.word, arc.cost)}"
        if arc.is_best:
            attributes += f', color="{_BEST_COLOUR}", fontcolor="{_BEST_COLOUR}", penwidth=2.5'
        lines.append(f"  {arc.source} -> {arc.target} [{attributes}];")
    return "\n".join(lines) + "\n}\n"


@dataclass(eq=False)
class _Place:
    """A spot in the grid: a state, an arc's label, or a point that a long arc passes."""

    column: int
    width: float = 0
    predecessors: list["_Place"] = field(default_factory=list)
    is_best: bool = False
    x: float = 0  # of its centre
    y: float = 0


_Route = list[_Place]  # an arc's source, its label, the points that it passes, and its target


def _state_columns(num_states: int, arcs: list[_DrawnArc]) -> list[int]:
    """States go in even columns, which leaves the odd ones for labels."""
    columns = [0] * num_states
    for arc in arcs:
        columns[arc.target] = max(columns[arc.target], columns[arc.source] + 2)
    return columns


def _route(arc: _DrawnArc, source: _Place, target: _Place) -> _Route:
    """Makes a place in each column between the two states, and links `target` to the last."""
    route = [source]
    for column in range(source.column + 1, target.column):
        route.append(_Place(column, predecessors=[route[-1]], is_best=arc.is_best))
    label = route[1]
    label.width = _LETTER_WIDTH * (len(arc.word) + _COST_LETTER_SCALE * len(arc.cost) + 1)
    target.predecessors.append(route[-1])
    if arc.is_best:
        target.is_best = True
    return [*route, target]


def _position(places: list[_Place]) -> None:
    """The best path runs along the top. Below it, places keep the order of their predecessors."""

    def rank(place: _Place) -> tuple[bool, float]:
        mean_y = sum(other.y for other in place.predecessors) / max(len(place.predecessors), 1)
        return not place.is_best, mean_y

    by_column = sorted(places, key=lambda place: place.column)
    left = float(_MARGIN)
    for _, group in itertools.groupby(by_column, lambda place: place.column):
        stacked = sorted(group, key=rank)
        width = max(place.width for place in stacked)
        for row, place in enumerate(stacked):
            place.x = left + width / 2
            place.y = _TOP + row * _ROW_HEIGHT
            place.width = width
        left += width + _COLUMN_GAP


def _lay_out(num_states: int, arcs: list[_DrawnArc]) -> tuple[list[_Place], list[_Route]]:
    """The place of each state, and the route of each arc."""
    columns = _state_columns(num_states, arcs)
    if sum(columns[arc.target] - columns[arc.source] for arc in arcs) > MAX_SVG_PLACES:
        raise InputError(f"{len(arcs)} arcs are too many to draw; add --density 10, or --to dot")
    states = [_Place(column, width=2 * _STATE_RADIUS, is_best=column == 0) for column in columns]
    routes = [_route(arc, states[arc.source], states[arc.target]) for arc in arcs]
    between_states = [place for route in routes for place in route[1:-1]]
    _position(states + between_states)
    return states, routes


def _curve(route: _Route) -> str:
    """Level through each column, and bending only between columns."""
    steps = [f"M{route[0].x:.0f} {route[0].y:.0f}"]
    for here, there in itertools.pairwise(route):
        leave = here.x + here.width / 2
        enter = there.x - there.width / 2
        bend = (leave + enter) / 2
        steps.append(
            f"H{leave:.0f}C{bend:.0f} {here.y:.0f} "
            f"{bend:.0f} {there.y:.0f} {enter:.0f} {there.y:.0f}"
        )
    return "".join(steps)


def _arc_shape(arc: _DrawnArc, route: _Route) -> str:
    kind = "best" if arc.is_best else "other"
    line_colour = _BEST_COLOUR if arc.is_best else _OTHER_COLOUR
    line_width = 2.5 if arc.is_best else 1
    word_colour = _BEST_COLOUR if arc.is_best else _WORD_COLOUR
    label = route[1]
    return (
        f'<g class="{kind}">'
        f'<path d="{_curve(route)}" fill="none" stroke="{line_colour}" '
        f'stroke-width="{line_width}"/>'
        f'<text x="{label.x:.0f}" y="{label.y - 6:.0f}" fill="{word_colour}">'
        f"{html.escape(arc.word)}"
        f'<tspan font-size="10" fill="{_OTHER_COLOUR}"> {arc.cost}</tspan></text></g>'
    )


def _state_shapes(state: int, place: _Place, final_cost: str | None) -> list[str]:
    """`final_cost` is None for a state that is not final."""
    colour = _BEST_COLOUR if place.is_best else _OTHER_COLOUR

    def circle(radius: int) -> str:
        centre = f'cx="{place.x:.0f}" cy="{place.y:.0f}"'
        return f'<circle {centre} stroke="{colour}" r="{radius}" fill="white"/>'

    def caption(text: str, drop: int) -> str:
        return f'<text x="{place.x:.0f}" y="{place.y + drop:.0f}" font-size="10">{text}</text>'

    shapes = []
    if final_cost is not None:
        shapes.append(circle(_FINAL_RADIUS))
    shapes.append(circle(_STATE_RADIUS))
    shapes.append(caption(str(state), drop=4))
    if final_cost:
        shapes.append(caption(final_cost, drop=-18))
    return shapes


def format_svg(lattice: Lattice, name: str, scales: Scales) -> str:
    """A picture titled `name`. Raises InputError if the lattice is too large to draw."""
    arcs, finals = _arcs_and_finals(lattice, scales)
    states, routes = _lay_out(lattice.num_states, arcs)
    places = states + [place for route in routes for place in route]
    rightmost = max((place.x for place in places), default=0)
    width = max(_LETTER_WIDTH * len(name), rightmost) + 2 * _MARGIN
    height = max((place.y for place in places), default=0) + _MARGIN
    title = html.escape(_printable(name))
    shapes = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'font-family="sans-serif" font-size="13" text-anchor="middle"><title>{title}</title>',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="12" y="22" text-anchor="start" font-weight="bold">{title}</text>',
    ]
    # The best path comes last, so that it is drawn over the others.
    for arc, route in sorted(zip(arcs, routes, strict=True), key=lambda pair: pair[0].is_best):
        shapes.append(_arc_shape(arc, route))
    for state, place in enumerate(states):
        shapes += _state_shapes(state, place, finals.get(state))
    return "\n".join(shapes) + "\n</svg>\n"
