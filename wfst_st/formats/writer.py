"""One lattice as the bytes of any output format."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from wfst_st.errors import FatalInputError, InputError, shown
from wfst_st.formats.confusion import format_moses_network
from wfst_st.formats.fst_binary import FstArrays, fst_bytes
from wfst_st.formats.fst_text import format_rows
from wfst_st.formats.names import OUTPUT_FORMATS
from wfst_st.formats.nbest import format_json_nbest, format_moses_nbest
from wfst_st.formats.plf import format_plf
from wfst_st.formats.slf import format_slf
from wfst_st.formats.symbols import EPSILON_SYMBOL, is_label
from wfst_st.formats.utterance import SymbolTable
from wfst_st.lattice.confusion import confusion_network
from wfst_st.lattice.lattice import EPSILON, STANDARD_COSTS, Lattice, build_lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales, best_paths, distances

SUFFIXES = {
    "kaldi": ".ark",
    "kaldi-text": ".ark",
    "kaldi-words": ".ark",
    "plf-named": ".plf",
    "fst-text": ".fst.txt",
}
ONE_PER_FILE = ("fst", "fst-text")
INTEGER_LABELS = ("kaldi", "kaldi-text")
_SPACES_ALLOWED = ("plf", "plf-named", "slf", "fst", *INTEGER_LABELS)
_MAX_LABEL = 2**31 - 1


def utterance_name(key: str | None, index: int) -> str:
    """For formats that need a key where the input has none."""
    return key or f"utt{index + 1:06d}"


def _with_standard_costs(lattice: Lattice) -> Lattice:
    """Further costs are added to the graph cost."""
    if lattice.cost_names == STANDARD_COSTS:
        return lattice
    further = np.array(lattice._scales[2:])
    tables = []
    for table in (lattice._costs, lattice._finals):
        extra = np.nan_to_num(table[:, 2:], posinf=0) @ further
        tables.append(np.column_stack([table[:, 0] + extra, table[:, 1]]))
    costs, finals = tables
    scales = lattice._scales[:2]
    return replace(lattice, _costs=costs, _finals=finals, cost_names=STANDARD_COSTS, _scales=scales)


def _marked_as_words(lattice: Lattice) -> Lattice:
    """Among numbers alone, the word 0 would read back as epsilon. An <eps> arc shows otherwise."""
    if not all(map(is_label, lattice._words)):
        return lattice
    start = lattice.num_states
    arcs = [*lattice.arcs(), (start, 0, EPSILON, ())]
    return replace(
        build_lattice(arcs, lattice.finals(), start, lattice.cost_names), _scales=lattice._scales
    )


@dataclass(frozen=True)
class LatticeWriter:
    """`scales` weigh the costs for formats with one score. `symbols` number the words for Kaldi."""

    format: str
    scales: Scales = OWN_SCALES
    symbols: SymbolTable | None = None
    nbest: int = 10

    def __post_init__(self) -> None:
        if self.format not in OUTPUT_FORMATS:
            raise FatalInputError(f"cannot write {self.format!r}: {', '.join(OUTPUT_FORMATS)}")

    @property
    def suffix(self) -> str:
        return SUFFIXES.get(self.format, f".{self.format}")

    @functools.cached_property
    def _labels(self) -> Mapping[str, str]:
        return {word: label for label, word in self.symbols.words.items()} if self.symbols else {}

    def encode(self, lattice: Lattice, key: str | None, index: int) -> bytes:
        words = lattice._words
        spaced = (word for word in words if len(word.split()) > 1 or word != word.strip())
        if self.format not in _SPACES_ALLOWED and (word := next(spaced, None)):
            raise InputError(f"the word {shown(word)} has a space, which {self.format} cannot hold")
        if self.format in ("kaldi-words", "fst-text") and "0" in words and not lattice._numbered:
            lattice = _marked_as_words(lattice)
        name = utterance_name(key, index)
        match self.format:
            case "kaldi" | "kaldi-text" | "kaldi-words":
                return f"{name} ".encode() + self._kaldi(_with_standard_costs(lattice))
            case "fst" | "fst-text":
                return self._openfst(lattice)
            case "plf" | "plf-named":
                text = format_plf(lattice, self.scales, named=self.format == "plf-named")
            case "slf":
                text = format_slf(_with_standard_costs(lattice), name, self.scales)
            case "cn":
                text = format_moses_network(confusion_network(lattice, self.scales))
            case "nbest":
                paths = best_paths(_with_standard_costs(lattice), self.nbest, self.scales)
                text = format_moses_nbest(paths, key or str(index))
            case _:
                paths = best_paths(_with_standard_costs(lattice), self.nbest, self.scales)
                text = format_json_nbest(paths, key)
        return text.encode()

    def _integer_labels(self, lattice: Lattice) -> list[int]:
        try:
            numbers = [
                int(word if lattice._numbered else self._labels[word]) if word else 0
                for word in lattice._words
            ]
        except KeyError as error:
            table = self.symbols.name if self.symbols else "any symbol table (--words)"
            raise InputError(f"the word {shown(error.args[0])} is not in {table}") from None
        except ValueError:
            numbers = [_MAX_LABEL + 1]
        if max(numbers, default=0) > _MAX_LABEL:
            raise InputError(f"a label is above {_MAX_LABEL}, the most that an FST can hold")
        return numbers

    @staticmethod
    def _own_labels(lattice: Lattice) -> tuple[list[int], list[str]]:
        """The number of each label, and the words that the numbers from 1 stand for."""
        numbers = {word: n for n, word in enumerate(dict.fromkeys(filter(None, lattice._words)), 1)}
        return [numbers.get(word, 0) for word in lattice._words], list(numbers)

    def _kaldi(self, lattice: Lattice) -> bytes:
        names = None
        if self.format == "kaldi-words" and not lattice._numbered:
            labels, words = self._own_labels(lattice)
            names = [EPSILON_SYMBOL, *words]
        else:
            labels = self._integer_labels(lattice)
        fst = FstArrays.of_lattice(lattice, labels)
        if self.format == "kaldi":
            return fst_bytes(fst, "compactlattice44")
        return f"\n{format_rows(fst, names, compact=True)}\n".encode()

    def _openfst(self, lattice: Lattice) -> bytes:
        labels, words = (
            (self._integer_labels(lattice), None)
            if lattice._numbered
            else self._own_labels(lattice)
        )
        scaled = distances(lattice, self.scales)
        fst = FstArrays.of_lattice(lattice, labels)
        fst = replace(fst, costs=scaled.arc[:, None], finals=scaled.final[:, None], frames=None)
        if self.format == "fst":
            return fst_bytes(fst, "standard", None if words is None else (words, words))
        names = None if words is None else [EPSILON_SYMBOL, *words]
        return format_rows(fst, names, compact=False).encode()
