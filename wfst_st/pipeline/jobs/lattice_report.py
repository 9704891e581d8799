"""Best paths, sizes and oracle paths of many lattices."""

from __future__ import annotations

import functools
import math
import zlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.batch.task import Item, ItemTask, json_line, keyed_line
from wfst_st.formats.corpora.transcripts import read_transcripts
from wfst_st.formats.lattices.reader import Inputs, as_input
from wfst_st.formats.openfst.symbols import is_label
from wfst_st.formats.utterance import require_words, utterance_name
from wfst_st.io.destination import Destination
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import is_silence, is_spoken, without_variant
from wfst_st.lattice.lattice import Lattice, respell
from wfst_st.lattice.paths import OWN_SCALES, Scales, best_paths, count_paths, oracle_path
from wfst_st.lattice.prune import density_counts
from wfst_st.text.normalize import split_words

# The number of paths is given exactly only below these powers of ten.
_EXACT_DIGITS_IN_TEXT = 15
_EXACT_DIGITS_IN_JSON = 300  # a reader's floating-point numbers end soon after


@dataclass(frozen=True)
class _Report(ItemTask):
    """A line for each lattice. Journals record the name of the subclass, so those must stay."""

    scales: Scales
    as_json: bool

    def identity(self) -> dict[str, str]:
        return {"options": ascii((type(self).__name__, self.scales, self.as_json))}

    def placeholder(self, item: Item, error: str) -> bytes:
        if self.as_json:
            return json_line({"key": item.key, "text": "", "error": error})
        return keyed_line(item.key, "")


class _BestPath(_Report):
    def _shown_words(self, words: Sequence[str]) -> Sequence[str]:
        return words

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        paths = best_paths(item.lattice, 1, self.scales)
        text = " ".join(self._shown_words(paths[0].words)) if paths else ""
        if not self.as_json:
            return keyed_line(item.key, text)
        if not paths:
            return json_line({"key": item.key, "text": text, "cost": None, "costs": {}})
        best = paths[0]
        return json_line({"key": item.key, "text": text, "cost": best.cost, "costs": best.costs})


class _SpokenPath(_BestPath):
    def _shown_words(self, words: Sequence[str]) -> Sequence[str]:
        return [without_variant(word) for word in words if is_spoken(word)]


class _Info(_Report):
    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        lattice = item.lattice
        word_arcs, words = density_counts(lattice, self.scales)
        sizes = {"states": lattice.num_states, "arcs": lattice.num_arcs, "words": words}
        totals.update(sizes, word_arcs=word_arcs)
        density = round(word_arcs / max(words, 1), 2)
        paths = count_paths(lattice)
        log10_paths = math.log10(paths) if paths else 0.0
        if self.as_json:
            return json_line(
                {
                    "key": item.key,
                    **sizes,
                    "density": density,
                    "paths": paths if log10_paths < _EXACT_DIGITS_IN_JSON else None,
                    "log10_paths": round(log10_paths, 3),
                }
            )
        shown_paths = (
            str(paths) if log10_paths < _EXACT_DIGITS_IN_TEXT else _scientific(log10_paths)
        )
        shown_sizes = " ".join(f"{name}={size}" for name, size in sizes.items())
        text = f"{shown_sizes} density={density} paths={shown_paths}"
        return keyed_line(utterance_name(item.key, item.position), text)


def _scientific(log10: float) -> str:
    """A number written from its logarithm, since it may be too large for a float."""
    mantissa = 10 ** (log10 % 1)
    return f"{mantissa:.2f}e+{int(log10)}"


@dataclass(frozen=True)
class _Oracle(_Report):
    references: list[str]  # by position in the input
    normalize: bool

    def identity(self) -> dict[str, str]:
        digest = zlib.crc32(ascii((self.references, self.normalize)).encode())
        return {**super().identity(), "references": f"{digest:08x}"}

    def _as_scored(self, word: str) -> list[str]:
        """What a word of the lattice or of the reference counts as: none, one or several."""
        word = without_variant(word)
        return [] if is_silence(word) else split_words(word, self.normalize)

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        tokens = self.references[item.position].split()
        # A lattice of integer labels can be compared only with a reference of integer labels.
        if not all(map(is_label, tokens)):
            require_words(item.lattice)
        reference = [word for token in tokens for word in self._as_scored(token)]
        lattice = respell(item.lattice, self._as_scored)
        oracle, errors = oracle_path(lattice, reference, self.scales)

        best = best_paths(lattice, 1, self.scales)
        best_words = list(best[0].words) if best else []
        _, best_path_errors = oracle_path(Lattice.from_words(best_words), reference)
        totals.update(errors=errors, best_path_errors=best_path_errors, words=len(reference))

        text = " ".join(oracle.words)
        if not self.as_json:
            return keyed_line(item.key, text)
        return json_line({"key": item.key, "text": text, "errors": errors, "words": len(reference)})


def write_best_paths(
    inputs: Inputs,
    output: PathLike | None = None,
    *,
    scales: Scales = OWN_SCALES,
    as_json: bool = False,
    spoken: bool = False,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """Each lattice's best path: the words as they stand in the file, or only those `spoken`."""
    task = _SpokenPath(scales, as_json) if spoken else _BestPath(scales, as_json)
    return run_batch(task, as_input(inputs), Destination.of(output), options=batch)


def write_lattice_info(
    inputs: Inputs,
    output: PathLike | None = None,
    *,
    scales: Scales = OWN_SCALES,
    as_json: bool = False,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """Each lattice's size, density and paths. Totals: states, arcs, word_arcs and words."""
    task = _Info(scales, as_json)
    return run_batch(task, as_input(inputs), Destination.of(output), options=batch)


def write_oracle_paths(
    inputs: Inputs,
    reference: PathLike,
    output: PathLike | None = None,
    *,
    normalize: bool = True,
    scales: Scales = OWN_SCALES,
    as_json: bool = False,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """The path closest to each transcript. Totals: errors, best_path_errors and words."""
    with as_input(inputs).repeatable() as lattices:
        read = functools.partial(read_transcripts, reference, lattices.reading.keyed)
        references = lattices.matching(read, spare_allowed=True)
        task = _Oracle(scales=scales, as_json=as_json, references=references, normalize=normalize)
        return run_batch(task, lattices, Destination.of(output), options=batch)
