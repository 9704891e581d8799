"""Converting and pruning many lattices."""

from __future__ import annotations

import functools
import itertools
import os
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Protocol

from wfst_st.base.errors import FatalInputError, InputError, log
from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.batch.task import Item, ItemTask, Task
from wfst_st.formats.lattices.reader import Inputs, LatticeInput, as_input
from wfst_st.formats.lattices.writer import INTEGER_LABELS, ONE_PER_FILE, LatticeWriter
from wfst_st.formats.openfst.symbols import symbol_lines
from wfst_st.formats.utterance import SymbolTable, content_of
from wfst_st.io.destination import Destination
from wfst_st.io.output import write_lines
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import EPSILON, Lattice, data_of
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.lattice.prune import check_limits, prune_lattice

_FORMAT_OF_SUFFIX = {
    ".ark": "kaldi",
    ".slf": "slf",
    ".lat": "slf",
    ".plf": "plf",
    ".fst": "fst",
    ".cn": "cn",
    ".nbest": "nbest",
    ".json": "json",
    ".jsonl": "json",
}
_PICTURE_SUFFIXES = (".svg", ".dot", ".png", ".pdf")


@dataclass(frozen=True)
class WriteOptions:
    """Where and how lattices are written."""

    output: PathLike | None  # None is standard output
    format: str | None  # None lets the name of the output decide
    scales: Scales
    nbest: int  # how many paths an N-best list has
    write_words: PathLike | None  # where a new symbol table goes; None is beside the output


class Encoder(Protocol):
    """Turns a lattice into bytes: a LatticeWriter, or a picture."""

    @property
    def scales(self) -> Scales: ...

    def encode(self, lattice: Lattice, key: str | None, position: int, /) -> bytes: ...


@dataclass(frozen=True)
class Rewrite(ItemTask):
    """Writes each lattice, pruned first if there is a limit.

    Journals record its repr, so the names of the class and its fields are a stored format.
    """

    writer: Encoder
    beam: float | None
    density: float | None

    def __post_init__(self) -> None:
        if self.prunes:
            check_limits(self.beam, self.density)

    @property
    def prunes(self) -> bool:
        return self.beam is not None or self.density is not None

    def identity(self) -> dict[str, str]:
        return {"options": ascii(self)}

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        lattice = item.lattice
        if self.prunes:
            scales = self.writer.scales
            lattice = prune_lattice(lattice, beam=self.beam, density=self.density, scales=scales)
        totals.update(arcs_read=item.lattice.num_arcs, arcs_written=lattice.num_arcs)
        return self.writer.encode(lattice, item.key, item.position)


def default_format(output: PathLike | None) -> str:
    """The lattice format that the name of the output suggests."""
    destination = Destination.of(output, "")
    if destination.options:  # of a Kaldi specifier, such as ark,t:
        return "kaldi-text" if "t" in destination.options else "kaldi"
    name = os.path.basename(destination.name).removesuffix(".gz")
    if name.startswith("lat.") and name.removeprefix("lat.").isdigit():  # Kaldi's lat.JOB.gz
        return "kaldi"
    suffix = os.path.splitext(name)[1]
    if suffix in _PICTURE_SUFFIXES:
        raise InputError(f"for a picture such as {name}, use `wfst-st lattice draw`")
    return _FORMAT_OF_SUFFIX.get(suffix, "kaldi-words")


def require_one_lattice(lattices: LatticeInput, format: str) -> None:
    """Refuse to put several lattices in one file of a format that holds only one."""
    first_two = list(itertools.islice(lattices, 2))
    if len(first_two) > 1:
        raise FatalInputError(
            f"{format} takes one lattice to a file, and the input has more. Use -o FOLDER/ for a "
            "file each, or pick one with --key."
        )


def _new_symbols(
    lattices: LatticeInput, destination: Destination, path: PathLike | None
) -> SymbolTable | None:
    """Number the words of the whole input, so that shards and resumed runs agree.

    None if the labels are numbers already. The table is named for the file that it will go to.
    """
    words: set[str] = set()
    for utterance in lattices:
        content = content_of(utterance)
        if isinstance(content, Lattice):
            data = data_of(content)
            if data.numbered:
                return None
            words.update(data.words)
    words.discard(EPSILON)

    if path:
        name = os.fspath(path)
    elif destination.path is not None:
        name = f"{destination.path}.words.txt"
    else:
        raise FatalInputError(
            "Kaldi needs integer labels. Give their table with --words, or say where to write a "
            "new one with --write-words; `--to kaldi-words` keeps the words."
        )
    return SymbolTable(name, {str(label): word for label, word in enumerate(sorted(words), 1)})


def write_lattices(
    make_task: Callable[[LatticeWriter], Task],
    inputs: Inputs,
    options: WriteOptions,
    *,
    batch: BatchOptions,
) -> BatchReport:
    """Settle the format and the symbol table, and run a task that writes with them."""
    lattices = as_input(inputs)
    format = options.format or default_format(options.output)
    writer = LatticeWriter(format, options.scales, nbest=options.nbest)
    destination = Destination.of(options.output, writer.suffix)
    if destination.script and not writer.format.startswith("kaldi"):
        raise InputError("ark,scp: indexes Kaldi archives only")

    new_symbols = None
    with ExitStack() as stack:
        if writer.format in INTEGER_LABELS:
            symbols = lattices.reading.symbols
            if symbols is None:
                lattices = stack.enter_context(lattices.repeatable())
                new_symbols = _new_symbols(lattices, destination, options.write_words)
                symbols = new_symbols
            writer = replace(writer, symbols=symbols)
        is_one_file = destination.suffix is None
        if writer.format in ONE_PER_FILE and is_one_file:
            lattices = stack.enter_context(lattices.repeatable())
            require_one_lattice(lattices, writer.format)
        report = run_batch(make_task(writer), lattices, destination, options=batch)
    if new_symbols:
        write_lines(new_symbols.name, symbol_lines(new_symbols.words.values()))
        log.info("the integer labels are named in %s", new_symbols.name)
    return report


def convert_lattices(
    inputs: Inputs,
    output: PathLike | None = None,
    *,
    to: str | None = None,
    beam: float | None = None,
    density: float | None = None,
    scales: Scales = OWN_SCALES,
    nbest: int = 10,
    write_words: PathLike | None = None,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """Write lattices in the format `to`, pruned first if there is a `beam` or a `density`.

    Without `to`, the name of `output` decides, and failing that it is `kaldi-words`.
    """
    options = WriteOptions(
        output=output, format=to, scales=scales, nbest=nbest, write_words=write_words
    )
    make_task = functools.partial(Rewrite, beam=beam, density=density)
    return write_lattices(make_task, inputs, options, batch=batch)
