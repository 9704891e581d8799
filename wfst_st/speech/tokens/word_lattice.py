"""Turns the token search's history into a lattice of the automaton's words."""

from __future__ import annotations

import graphlib
import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wfst_st.lattice.lattice import EPSILON, Lattice, build_lattice
from wfst_st.speech.tokens.search import Ending, Node, Searched
from wfst_st.speech.tokens.speller import Cursor, Move, Speller

# Acoustic costs are stored in this many nats. At the scale that suits every other lattice, 0.1, the
# recogniser then counts four times as much as the automaton, since it has a language model too.
ACOUSTIC_UNIT = 0.025
USUAL_SCALE = 0.1


class Costs(NamedTuple):
    graph: float = 0.0
    acoustic: float = 0.0  # in nats

    def plus(self, graph: float = 0.0, acoustic: float = 0.0) -> Costs:
        return Costs(self.graph + graph, self.acoustic + acoustic)


@dataclass
class _Place:
    """A cursor at a node, and the states of the lattice at which its open word may have begun."""

    cursor: Cursor
    best: float  # the cost of the best path here
    origins: dict[int, Costs] = field(default_factory=dict)  # with the costs since each


class WordLattice:
    """Grows by one window of audio at a time."""

    def __init__(self, speller: Speller, guide_scale: float) -> None:
        self._speller = speller
        self._guide_scale = guide_scale
        self._times = [0.0]
        self._arcs: dict[tuple[int, int, str], Costs] = {}
        start = Cursor(speller.automaton.start)
        self._frontier = {self._key(start): _Place(start, 0.0, {0: Costs()})}

    @property
    def cursors(self) -> dict[Cursor, float]:
        """Where the next window starts, each with its cost on the automaton's scale."""
        least = min(place.best for place in self._frontier.values())
        return {p.cursor: (p.best - least) / self._guide_scale for p in self._frontier.values()}

    def _key(self, cursor: Cursor) -> Hashable:
        return cursor if self._speller.automaton.is_strict else cursor.free

    def _either(self, first: Costs, second: Costs | None) -> Costs:
        """Two ways to write the same words, such as in capitals and not, add up."""
        if second is None:
            return first
        totals = [self._guide_scale * costs.graph + costs.acoustic for costs in (first, second)]
        best = first if totals[0] <= totals[1] else second
        return best.plus(acoustic=-math.log1p(math.exp(-abs(totals[0] - totals[1]))))

    def _new_state(self, time: float) -> int:
        self._times.append(time)
        return len(self._times) - 1

    def _link(self, source: int, target: int, word: str, costs: Costs) -> None:
        self._arcs[source, target, word] = self._either(
            costs, self._arcs.get((source, target, word))
        )

    def _write(self, origins: dict[int, Costs], words: tuple[str, ...], end: int) -> None:
        """Words that one token completes, such as those of a number, share its time."""
        earliest = max(self._times[state] for state in origins)
        times = np.linspace(min(earliest, self._times[end]), self._times[end], len(words) + 1)
        for word, time in zip(words[:-1], times[1:].tolist(), strict=False):
            between = self._new_state(time)
            for state, costs in origins.items():
                self._link(state, between, word, costs)
            origins = {between: Costs()}
        for state, costs in origins.items():
            self._link(state, end, words[-1], costs)

    def _move(self, place: _Place, move: Move, acoustic: float, into: _Places) -> None:
        key = self._key(move.cursor)
        best = place.best + self._guide_scale * move.cost + acoustic
        target = into.by_key.setdefault(key, _Place(move.cursor, best))
        if best < target.best:
            target.cursor, target.best = move.cursor, best
        origins = {s: costs.plus(move.cost, acoustic) for s, costs in place.origins.items()}
        if move.words:
            if key not in into.states:
                into.states[key] = self._new_state(into.time)
            self._write(origins, move.words, into.states[key])
            target.origins[into.states[key]] = Costs()
        else:
            for state, costs in origins.items():
                target.origins[state] = self._either(costs, target.origins.get(state))

    def _closed(self, places: _Places) -> _Places:
        """The places between words that a node's open words can end in."""
        closed = _Places(places.time)
        for place in places.by_key.values():
            for move in self._speller.closings(place.cursor):
                self._move(place, move, 0.0, closed)
        return closed

    def _expand(self, node: Node, at: dict[Node, _Places], closed: _Places) -> None:
        speller = self._speller
        for token, cost, target in node.arcs:
            if target not in at:
                continue
            after_closing: dict[tuple[Hashable, Move], None] = {}  # a set that keeps its order
            for place in at[node].by_key.values():
                for closing, taking in speller.steps(place.cursor, token):
                    if speller.automaton.is_strict and taking.cursor not in target.cursors:
                        continue  # the search pruned it
                    if closing is None:
                        self._move(place, taking, cost, at[target])
                    elif closed.by_key[self._key(closing.cursor)].cursor == closing.cursor:
                        after_closing[self._key(closing.cursor), taking] = None
            for key, taking in after_closing:
                self._move(closed.by_key[key], taking, cost, at[target])

    def add(self, searched: Searched, start_time: float, beam: float) -> None:
        """Add the texts that end within `beam` of the best. There must be one."""
        limit = searched.endings[0].total + beam
        endings = {ending.node: ending for ending in searched.endings if ending.total <= limit}
        nodes = _leading_to(searched.root, endings)
        at = {node: _Places(start_time + node.next_time) for node in nodes}
        at[searched.root].by_key = self._starts(at[searched.root].time)
        frontier = _Places(0.0)
        for node in nodes:
            closed = self._closed(at[node])
            self._expand(node, at, closed)
            if ending := endings.get(node):
                for place in (*at[node].by_key.values(), *closed.by_key.values()):
                    if place.cursor == Cursor(place.cursor.state):
                        acoustic = ending.acoustic + ending.shortfall
                        self._move(place, Move(place.cursor), acoustic, frontier)
        self._frontier = frontier.by_key

    def _starts(self, time: float) -> dict[Hashable, _Place]:
        """An epsilon leads into each window but the first, so that no word spans the gap."""
        if not self._arcs:
            self._times[0] = time
            return self._frontier
        starts = {}
        for key, place in self._frontier.items():
            state = self._new_state(time)
            self._write(place.origins, (EPSILON,), state)
            starts[key] = _Place(place.cursor, place.best, {state: Costs()})
        return starts

    def finish(self) -> Lattice | None:
        """None if no sentence of the automaton was completed."""
        finals: dict[int, Costs] = {}
        for place in self._frontier.values():
            if (cost := self._speller.automaton.final_cost(place.cursor.state)) < math.inf:
                for state, costs in place.origins.items():
                    finals[state] = self._either(costs.plus(cost), finals.get(state))
        if not finals:
            return None
        return build_lattice(
            [(*ends, _stored(costs)) for ends, costs in self._arcs.items()],
            {state: _stored(costs) for state, costs in finals.items()},
            times=dict(enumerate(self._times)),
        )


@dataclass
class _Places:
    """Those at one node."""

    time: float
    by_key: dict[Hashable, _Place] = field(default_factory=dict)
    states: dict[Hashable, int] = field(default_factory=dict)  # where words end, by the same keys


def _stored(costs: Costs) -> tuple[float, float]:
    return costs.graph, costs.acoustic / ACOUSTIC_UNIT


def _leading_to(root: Node, endings: dict[Node, Ending]) -> list[Node]:
    """The nodes on a path from the root to one of the endings, each before its successors."""
    successors: dict[Node, list[Node]] = {}
    waiting = [root]
    while waiting:
        if (node := waiting.pop()) not in successors:
            successors[node] = [arc.target for arc in node.arcs]
            waiting += successors[node]
    useful: dict[Node, None] = {}
    for node in graphlib.TopologicalSorter(successors).static_order():  # successors first
        if node in endings or any(target in useful for target in successors[node]):
            useful[node] = None
    return list(reversed(useful))
