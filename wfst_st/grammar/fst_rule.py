"""A pynini.Fst as a rule."""

import itertools
import math
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.grammar.tree import NULL, Choice, Expansion, Reference, Rule, Series, Valued, Words
from wfst_st.lattice.openfst import import_pynini

_MAX_PATHS = 500_000


def rule_from_fst(name: str, fst: Any) -> Rule:
    """Over bytes, as pynini builds by default, or over the words of its input symbol table.

    A transducer's output is the normalised value. Only an acceptor over words may have cycles.
    """
    pynini = import_pynini()
    place = f"the FST for <{name}>"
    if not isinstance(fst, pynini.Fst):
        raise InputError(f"{place} is a {type(fst).__name__}, not a pynini.Fst")
    words = fst.input_symbols()
    connected = fst.copy().connect()
    if connected.start() < 0:
        raise InputError(f"{place} accepts nothing")
    if words is not None and connected.properties(pynini.ACCEPTOR, True):
        # Weights are pushed so that each state's choices compare fairly.
        pushed = pynini.push(connected, push_weights=True)
        return _rule_for_each_state(pushed, words, name=name, place=place)
    if connected.properties(pynini.CYCLIC, True):
        raise InputError(f"{place} has cycles, so it must be an acceptor with a table of words")
    return Rule(name, _choice_of_paths(connected, place), place)


def _rule_for_each_state(acceptor: Any, words: Any, *, name: str, place: str) -> Rule:
    """Gives the start state's rule, which leads to the others."""
    rules = [Rule(name, NULL, place) for _ in acceptor.states()]
    for state, rule in enumerate(rules):
        options: list[tuple[Expansion, float]] = []
        for arc in acceptor.arcs(state):
            word = Words(words.find(arc.ilabel) if arc.ilabel else "")
            onward = Reference(place, name, target=rules[arc.nextstate])
            options.append((Series((word, onward)), float(arc.weight)))
        options.append((NULL, float(acceptor.final(state))))
        rule.body = _choice_by_cost(options)
    return rules[int(acceptor.start())]


def _choice_of_paths(fst: Any, place: str) -> Choice:
    all_paths = fst.paths(fst.input_symbols() or "byte", fst.output_symbols() or "byte")
    paths = list(itertools.islice(all_paths.items(), _MAX_PATHS + 1))
    if len(paths) > _MAX_PATHS:
        raise InputError(f"{place} has over {_MAX_PATHS:,} paths; make it an acceptor over words")
    options: list[tuple[Expansion, float]] = []
    for text, value, weight in paths:
        item = Words(text) if text == value else Valued(Words(text), value)
        options.append((item, float(weight)))
    return _choice_by_cost(options)


def _choice_by_cost(options: list[tuple[Expansion, float]]) -> Choice:
    least_cost = min((cost for _, cost in options), default=0)
    items = tuple(item for item, _ in options)
    weights = tuple(math.exp(least_cost - cost) for _, cost in options)
    return Choice(items, weights)
