"""The baseline: pynini's compose and shortestpath, on a Tr from `wfst-st export --to fst`."""

import argparse
from pathlib import Path
from typing import Any

import wfst_st
from wfst_st.lattice.openfst import import_pynini


class Baseline:
    def __init__(self, tr_path: str, lattice_scale: float) -> None:
        self._pynini = import_pynini()
        self._lattice_scale = lattice_scale
        self._tr = self._pynini.Fst.read(tr_path).arcsort("ilabel")
        self._source_labels = {word: label for label, word in self._tr.input_symbols()}
        self._source_labels[""] = 0  # a lattice's epsilon
        self._target_words = {
            label: word
            for label, word in self._tr.output_symbols()
            if word not in ("<eps>", "<unk>")
        }
        # The lattices' acceptors have no symbol tables to match these.
        self._tr.set_input_symbols(None).set_output_symbols(None)

    def _acceptor(self, lattice: wfst_st.Lattice) -> Any:
        pynini = self._pynini
        labels = self._source_labels
        scale = self._lattice_scale
        fst = pynini.Fst()
        fst.add_states(lattice.num_states)
        for source, target, word, costs in lattice.arcs():
            label = labels.get(word, labels["<unk>"])
            fst.add_arc(source, pynini.Arc(label, label, scale * costs[0], target))
        for state, costs in lattice.finals().items():
            fst.set_final(state, scale * costs[0])
        return fst.set_start(0)

    def translate(self, lattice: wfst_st.Lattice) -> str:
        composed = self._pynini.compose(self._acceptor(lattice), self._tr)
        labels = self._pynini.shortestpath(composed).paths().olabels()
        words = self._target_words
        return " ".join(words[label] for label in labels if label in words)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fst")
    parser.add_argument("scale", type=float, help="of the lattices' scores")
    parser.add_argument("lattices")
    parser.add_argument("-o", "--output", type=Path, required=True)
    arguments = parser.parse_args()
    baseline = Baseline(arguments.fst, arguments.scale)
    lines = [
        baseline.translate(utterance.lattice) + "\n"
        for utterance in wfst_st.LatticeInput(arguments.lattices)
    ]
    arguments.output.write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
