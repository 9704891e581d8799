"""A pynini.Fst as a rule."""

import itertools
import math
from typing import Any

from wfst_st.errors import InputError
from wfst_st.formats.grammar import NULL, Choice, Expansion, Reference, Rule, Series, Tagged, Words
from wfst_st.lattice.openfst import import_pynini

_MAX_PATHS = 500_000


def _weighted(items: list[tuple[Expansion, float]]) -> Choice:
    least = min((cost for _, cost in items), default=0)
    return Choice(tuple(item for item, _ in items), tuple(math.exp(least - c) for _, c in items))


def _listed(name: str, fst: Any) -> Choice:
    tables = (table or "byte" for table in (fst.input_symbols(), fst.output_symbols()))
    paths = list(itertools.islice(fst.paths(*tables).items(), _MAX_PATHS + 1))
    if len(paths) > _MAX_PATHS:
        raise InputError(
            f"the FST for <{name}> has over {_MAX_PATHS:,} paths; make it an acceptor over words"
        )
    return _weighted(
        [
            (Words(said) if said == value else Tagged(Words(said), value, True), float(weight))
            for said, value, weight in paths
        ]
    )


def rule_from_fst(name: str, fst: Any) -> Rule:
    """Over bytes, as pynini builds by default, or over the words of its input symbol table.

    A transducer's output is the normalised value. Only an acceptor over words may have cycles.
    """
    pynini = import_pynini()
    place = f"the FST for <{name}>"
    if not isinstance(fst, pynini.Fst):
        raise InputError(f"{place} is a {type(fst).__name__}, not a pynini.Fst")
    fst, words = fst.copy().connect(), fst.input_symbols()
    if fst.start() < 0:
        raise InputError(f"{place} accepts nothing")
    if words is None or not fst.properties(pynini.ACCEPTOR, True):
        if fst.properties(pynini.CYCLIC, True):
            raise InputError(f"{place} has cycles, so it must be an acceptor with a table of words")
        return Rule(name, _listed(name, fst), place)
    pushed = pynini.push(fst, push_weights=True)  # so that each state's choices compare fairly
    rules = [Rule(name, NULL, place) for _ in pushed.states()]
    for state, rule in enumerate(rules):
        options: list[tuple[Expansion, float]] = []
        for arc in pushed.arcs(state):
            onward = Reference(place, name, target=rules[arc.nextstate])
            word = Words(words.find(arc.ilabel) if arc.ilabel else "")
            options.append((Series((word, onward)), float(arc.weight)))
        rule.body = _weighted([*options, (NULL, float(pushed.final(state)))])
    return rules[int(pushed.start())]
