"""Lattices to and from pynini, which is imported only when it is asked for."""

from dataclasses import replace
from types import ModuleType
from typing import Any

from wfst_st.errors import InputError, import_optional
from wfst_st.lattice.lattice import EPSILON, Lattice, build_lattice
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
    if symbols is None and not lattice._numbered:
        symbols = pynini.SymbolTable()
    if symbols is not None and not symbols.num_symbols():
        symbols.add_symbol("<eps>", 0)
    number = int if lattice._numbered else symbols.add_symbol
    labels = [number(word) if word else 0 for word in lattice._words]
    fst = pynini.Fst()
    fst.add_states(lattice.num_states)
    if lattice.num_states:
        fst.set_start(0)
    scaled = distances(lattice, scales)
    for (source, target, label), cost in zip(
        lattice._arcs.tolist(), scaled.arc.tolist(), strict=True
    ):
        fst.add_arc(source, pynini.Arc(labels[label], labels[label], cost, target))
    for state in lattice.finals():
        fst.set_final(state, float(scaled.final[state]))
    return fst.set_input_symbols(symbols).set_output_symbols(symbols)


def from_pynini(fst: Any, *, symbols: Any = None) -> Lattice:
    """The output side of an acyclic pynini.Fst. Its weights become the graph cost."""
    symbols = fst.output_symbols() if symbols is None else symbols

    def word(label: int) -> str:
        if label == 0:
            return EPSILON
        if symbols is None:
            return str(label)
        if not symbols.member(label):
            raise InputError(f"label {label} is not in the symbol table")
        return str(symbols.find(label))

    if fst.start() < 0:
        return build_lattice([], {})
    arcs = [
        (state, arc.nextstate, word(arc.olabel), (cost,))
        for state in fst.states()
        for arc in fst.arcs(state)
        if (cost := float(arc.weight)) != float("inf")
    ]
    costs = {state: float(fst.final(state)) for state in fst.states()}
    finals = {state: (cost,) for state, cost in costs.items() if cost != float("inf")}
    return replace(build_lattice(arcs, finals, fst.start()), _numbered=symbols is None)
