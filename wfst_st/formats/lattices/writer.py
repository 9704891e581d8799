"""One lattice as the bytes of any output format."""

from __future__ import annotations

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import FatalInputError, InputError, shown
from wfst_st.formats.lattices.confusion import format_moses_network
from wfst_st.formats.lattices.fst_text import format_rows
from wfst_st.formats.lattices.names import OUTPUT_FORMATS
from wfst_st.formats.lattices.nbest import format_moses_nbest
from wfst_st.formats.lattices.nbest_json import format_json_nbest
from wfst_st.formats.lattices.plf import format_plf
from wfst_st.formats.lattices.slf_writer import format_slf
from wfst_st.formats.openfst.binary import FstArrays, fst_bytes
from wfst_st.formats.openfst.symbols import EPSILON_SYMBOL, is_label
from wfst_st.formats.utterance import SymbolTable, utterance_name
from wfst_st.lattice.confusion import confusion_network
from wfst_st.lattice.lattice import (
    EPSILON,
    STANDARD_COSTS,
    Lattice,
    build_lattice,
    data_of,
    with_data,
)
from wfst_st.lattice.paths import OWN_SCALES, Scales, best_paths, distances

_SUFFIXES = {  # where they are not the format's name
    "kaldi": ".ark",
    "kaldi-text": ".ark",
    "kaldi-words": ".ark",
    "plf-named": ".plf",
    "fst-text": ".fst.txt",
}
ONE_PER_FILE = ("fst", "fst-text")  # formats that hold a single lattice
INTEGER_LABELS = ("kaldi", "kaldi-text")  # formats that need a symbol table for words
_SPACES_ALLOWED = ("plf", "plf-named", "slf", "fst", *INTEGER_LABELS)
_MAX_LABEL = 2**31 - 1


def _with_standard_costs(lattice: Lattice) -> Lattice:
    """Further costs are added to the graph cost."""
    if lattice.cost_names == STANDARD_COSTS:
        return lattice
    data = data_of(lattice)
    further_scales = np.array(data.scales[2:])

    def folded(table: Doubles) -> Doubles:
        further = np.nan_to_num(table[:, 2:], posinf=0) @ further_scales
        return np.column_stack([table[:, 0] + further, table[:, 1]])

    return with_data(
        lattice,
        costs=folded(data.costs),
        finals=folded(data.finals),
        cost_names=STANDARD_COSTS,
        scales=data.scales[:2],
    )


def _marked_as_words(lattice: Lattice) -> Lattice:
    """Among numbers alone, the word 0 would read back as epsilon. An <eps> arc shows otherwise."""
    data = data_of(lattice)
    if data.numbered or "0" not in data.words or not all(map(is_label, data.words)):
        return lattice
    start = lattice.num_states
    arcs = [*lattice.arcs(), (start, 0, EPSILON, ())]
    marked = build_lattice(arcs, lattice.finals(), start=start, names=lattice.cost_names)
    return with_data(marked, scales=data.scales)


def _numbered_from_one(words: Sequence[str]) -> tuple[list[int], list[str]]:
    """The number of each word, with 0 for epsilon; and the words that the others stand for."""
    vocabulary = list(dict.fromkeys(word for word in words if word != EPSILON))
    numbers = {word: number for number, word in enumerate(vocabulary, 1)}
    return [numbers.get(word, 0) for word in words], vocabulary


def _label_too_large_error() -> InputError:
    return InputError(f"a label is above {_MAX_LABEL}, the most that an FST can hold")


@dataclass(frozen=True)
class LatticeWriter:
    """An output format, with its options."""

    format: str  # one of OUTPUT_FORMATS
    scales: Scales = OWN_SCALES  # weigh the costs, for formats with one score
    symbols: SymbolTable | None = None  # number the words, for Kaldi
    nbest: int = 10  # paths, for the formats that list them

    def __post_init__(self) -> None:
        if self.format not in OUTPUT_FORMATS:
            raise FatalInputError(f"cannot write {self.format!r}: {', '.join(OUTPUT_FORMATS)}")

    @property
    def suffix(self) -> str:
        return _SUFFIXES.get(self.format, f".{self.format}")

    @functools.cached_property
    def _label_of_word(self) -> Mapping[str, str]:
        if self.symbols is None:
            return {}
        return {word: label for label, word in self.symbols.words.items()}

    def encode(self, lattice: Lattice, key: str | None, index: int) -> bytes:
        """`index` is the utterance's position from 0, which names it if it has no key."""
        if self.format not in _SPACES_ALLOWED:
            self._refuse_spaces(lattice)
        if self.format in ("kaldi-words", "fst-text"):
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
            case _:  # json
                paths = best_paths(_with_standard_costs(lattice), self.nbest, self.scales)
                text = format_json_nbest(paths, key)
        return text.encode()

    def _refuse_spaces(self, lattice: Lattice) -> None:
        for word in data_of(lattice).words:
            if len(word.split()) > 1 or word != word.strip():
                raise InputError(
                    f"the word {shown(word)} has a space, which {self.format} cannot hold"
                )

    def _integer_labels(self, lattice: Lattice) -> list[int]:
        """The label of each word in `symbols`, unless the words are labels already."""
        data = data_of(lattice)
        try:
            if data.numbered:
                labels = [int(word) if word else 0 for word in data.words]
            else:
                labels = [int(self._label_of_word[word]) if word else 0 for word in data.words]
        except KeyError as error:
            table = self.symbols.name if self.symbols else "any symbol table (--words)"
            raise InputError(f"the word {shown(error.args[0])} is not in {table}") from None
        except ValueError:  # it has more digits than Python converts
            raise _label_too_large_error() from None
        if max(labels, default=0) > _MAX_LABEL:
            raise _label_too_large_error()
        return labels

    def _kaldi(self, lattice: Lattice) -> bytes:
        data = data_of(lattice)
        if self.format == "kaldi-words" and not data.numbered:
            labels, vocabulary = _numbered_from_one(data.words)
            names = [EPSILON_SYMBOL, *vocabulary]
        else:
            labels = self._integer_labels(lattice)
            names = None
        fst = FstArrays.of_lattice(lattice, labels)
        if self.format == "kaldi":
            return fst_bytes(fst, "compactlattice44")
        return f"\n{format_rows(fst, names, compact=True)}\n".encode()

    def _openfst(self, lattice: Lattice) -> bytes:
        data = data_of(lattice)
        if data.numbered:
            labels = self._integer_labels(lattice)
            symbols = names = None
        else:
            labels, vocabulary = _numbered_from_one(data.words)
            symbols = (vocabulary, vocabulary)
            names = [EPSILON_SYMBOL, *vocabulary]
        scaled = distances(lattice, self.scales)
        fst = FstArrays.of_lattice(lattice, labels)
        fst = replace(fst, costs=scaled.arc[:, None], finals=scaled.final[:, None], frames=None)
        if self.format == "fst":
            return fst_bytes(fst, "standard", symbols)
        return format_rows(fst, names, compact=False).encode()
