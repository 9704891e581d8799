"""Lattices to and from pynini, which is imported only when it is asked for."""

import math
from types import ModuleType
from typing import Any

from wfst_st.base.errors import InputError, import_optional
from wfst_st.lattice.lattice import EPSILON, Lattice, build_lattice, data_of, with_data
from wfst_st.lattice.paths import OWN_SCALES, Scales, distances


def import_pynini() -> ModuleType:
    return import_optional(
        "pynini",
        "On Linux x86-64 run `pip install pynini`; elsewhere "
        "`conda install -c conda-forge pynini`.",
    )


def to_pynini(lattice: Lattice, scales: Scales = OWN_SCALES, *, symbols: Any = None) -> Any:
    """An acceptor with scaled costs. `symbols`, a pynini.SymbolTable, gains any words it lacks."""
    pynini = import_pynini()
    data = data_of(lattice)
    if symbols is None and not data.numbered:
        symbols = pynini.SymbolTable()
    if symbols is not None and not symbols.num_symbols():
        symbols.add_symbol("<eps>", 0)
    number_of = int if data.numbered else symbols.add_symbol
    numbers = [number_of(word) if word else 0 for word in data.words]

    fst = pynini.Fst()
    fst.add_states(lattice.num_states)
    if lattice.num_states:
        fst.set_start(0)
    scaled = distances(lattice, scales)
    for (source, target, label), cost in zip(data.arcs.tolist(), scaled.arc.tolist(), strict=True):
        fst.add_arc(source, pynini.Arc(numbers[label], numbers[label], cost, target))
    for state in lattice.finals():
        fst.set_final(state, float(scaled.final[state]))
    return fst.set_input_symbols(symbols).set_output_symbols(symbols)


def from_pynini(fst: Any, *, symbols: Any = None) -> Lattice:
    """The output side of an acyclic pynini.Fst. Its weights become the graph cost."""
    if symbols is None:
        symbols = fst.output_symbols()

    def word_of(label: int) -> str:
        if label == 0:
            return EPSILON
        if symbols is None:
            return str(label)
        if not symbols.member(label):
            raise InputError(f"label {label} is not in the symbol table")
        return str(symbols.find(label))

    if fst.start() < 0:
        return build_lattice([], {})
    arcs = []
    finals = {}
    for state in fst.states():
        for arc in fst.arcs(state):
            cost = float(arc.weight)
            if cost != math.inf:
                arcs.append((state, arc.nextstate, word_of(arc.olabel), (cost,)))
        final_cost = float(fst.final(state))
        if final_cost != math.inf:
            finals[state] = (final_cost,)
    lattice = build_lattice(arcs, finals, start=fst.start())
    return with_data(lattice, numbered=symbols is None)
