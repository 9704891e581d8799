"""Rows of text: Kaldi's text lattices, and what OpenFst's fstprint writes."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from wfst_st._core import _native
from wfst_st._core._native import RowLayout
from wfst_st.formats.lattices.head import NUMBER, head_lines
from wfst_st.formats.lattices.k2 import is_k2, k2_lattice
from wfst_st.formats.openfst.binary import FstArrays
from wfst_st.formats.openfst.symbols import EPSILON_SYMBOL, is_label
from wfst_st.formats.utterance import Reading, Utterance, name_labels, scan_failure
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import Source
from wfst_st.lattice.lattice import Lattice, data_of, from_sorted

_NUMBER = re.compile(NUMBER)
_COMPACT_WEIGHT = re.compile(rf"{NUMBER},{NUMBER},.*")
_OPENGRM_EPSILON = "<epsilon>"
_NAMED_LAYOUTS = {"fst-acceptor": RowLayout.ACCEPTOR, "fst-transducer": RowLayout.TRANSDUCER}
_FIRST_ROWS = 50  # these nearly always show the layout
_LABELS_PER_STRAY_WORD = 20


def _rows(lines: Iterable[str]) -> Iterator[list[str]]:
    """The fields of each line that starts with a state."""
    for line in lines:
        row = line.split()
        if row and is_label(row[0]):
            yield row


def _layout(lines: Sequence[str], in_archive: bool) -> RowLayout:
    """The type is not declared, so the first row that can be of only one type decides.

    A final state's row has 1 or 2 fields. An arc's has two states, one or two labels, and perhaps a
    weight, so one with 4 fields may be an acceptor's or a transducer's.
    """
    labels_per_arc = None
    for row in _rows(lines):
        if len(row) in (2, 4) and _COMPACT_WEIGHT.fullmatch(row[-1]):
            return RowLayout.COMPACT
        if len(row) in (2, 5) and "," in row[-1]:
            return RowLayout.PLAIN
        if len(row) == 5 or (len(row) == 2 and in_archive):
            return RowLayout.TRANSDUCER
        if len(row) == 3:
            if in_archive:
                return RowLayout.COMPACT
            labels_per_arc = 1
        elif len(row) == 4 and not in_archive and row[2] != row[3]:
            could_be_weight = _NUMBER.fullmatch(row[3])
            if not could_be_weight:
                labels_per_arc = 2
            elif labels_per_arc is None and not (is_label(row[2]) and is_label(row[3])):
                labels_per_arc = 1
    if labels_per_arc == 1:
        return RowLayout.ACCEPTOR
    return RowLayout.PLAIN if in_archive else RowLayout.TRANSDUCER


def _entry_layout(text: str) -> RowLayout:
    """Of one entry of an archive."""
    first_rows = text.split("\n", _FIRST_ROWS)[:_FIRST_ROWS]
    layout = _layout(first_rows, in_archive=True)
    if layout == RowLayout.PLAIN:  # also the answer when those rows leave it open
        return _layout(text.split("\n"), in_archive=True)
    return layout


def _word_column(layout: RowLayout) -> int:
    return 2 if layout in (RowLayout.COMPACT, RowLayout.ACCEPTOR) else 3


def has_integer_labels(lines: Sequence[str], layout: RowLayout | None = None) -> bool:
    """Judged over many lattices if there are, since any one of them may hold only numbers."""
    if layout is None:
        layout = _layout(lines, in_archive=True)
    column = _word_column(layout)
    labels = [row[column] for row in _rows(lines) if len(row) > column]
    words = sum(not is_label(label) for label in labels)
    if words == 0:
        return True
    # A damaged row or two does not make the other labels words.
    return words * _LABELS_PER_STRAY_WORD < len(labels) and EPSILON_SYMBOL not in labels


def scan_rows(
    text: str,
    reading: Reading,
    *,
    first_line: int,
    numbered: bool,
    layout: RowLayout | None = None,
    must_be_whole: bool = False,
    epsilon_name: str = EPSILON_SYMBOL,
) -> Lattice:
    """The lattice whose rows are `text`. With no `layout`, it is an entry of an archive.

    `numbered` says that labels are integers. With `must_be_whole`, every state needs a row of its
    own, which finds out rows that were cut off.
    """
    if layout is None:
        layout = _entry_layout(text)
    epsilon = "0" if numbered else epsilon_name
    try:
        lattice = from_sorted(_native.scan_rows(text, layout, epsilon, must_be_whole), epsilon)
    except _native.ScanError as error:
        raise scan_failure(error, text, first_line) from None
    if not numbered:
        return lattice
    if reading.symbols is not None or all(
        is_label(word) for word in data_of(lattice).words if word
    ):
        return name_labels(lattice, reading.symbols)
    return lattice


def read_fst_text(source: Source, reading: Reading) -> Iterator[Utterance]:
    """A file that holds one FST and no key."""
    first_lines = head_lines(source)
    data = bytearray()
    for line in raw_lines(source):
        data += line + b"\n"
        source.check_size(len(data))

    def lattice() -> Lattice:
        text = Decoder(source)(bytes(data))
        if reading.variant not in _NAMED_LAYOUTS and is_k2(text):
            return name_labels(k2_lattice(text), reading.symbols)
        if reading.variant in _NAMED_LAYOUTS:
            layout = _NAMED_LAYOUTS[reading.variant]
        else:
            layout = _layout(text.split("\n"), in_archive=False)
        return scan_rows(
            text,
            reading,
            first_line=1,
            numbered=has_integer_labels(first_lines, layout),
            layout=layout,
            epsilon_name=EPSILON_SYMBOL if EPSILON_SYMBOL in text else _OPENGRM_EPSILON,
        )

    if source.failure is None:
        yield Utterance(reading.stem, source.name, lattice)


def format_rows(fst: FstArrays, names: Sequence[str] | None, *, compact: bool) -> str:
    """A CompactLattice, or else a transducer. With `names`, labels are written as those."""

    def weight(costs: list[float], row: int) -> str:
        """`row` counts the arcs and then the states, as the rows of frames do."""
        text = ",".join(str(np.float32(cost)).removesuffix(".0") for cost in costs)
        if not compact:
            return text
        if fst.frames is None:
            return f"{text},"
        transition_ids, starts = fst.frames
        frames = transition_ids[starts[row] : starts[row + 1]]
        return f"{text},{'_'.join(map(str, frames))}"

    rows = []  # each with the state that it belongs to
    columns = [column.tolist() for column in (fst.source, fst.target, fst.output, fst.costs)]
    for arc, (source, target, number, costs) in enumerate(zip(*columns, strict=True)):
        label = names[number] if names else number
        labels = label if compact else f"{label}\t{label}"
        rows.append((source, f"{source}\t{target}\t{labels}\t{weight(costs, arc)}\n"))
    num_arcs = len(fst.source)
    for state, costs in enumerate(fst.finals.tolist()):
        if costs[0] < np.inf:
            rows.append((state, f"{state}\t{weight(costs, num_arcs + state)}\n"))
    rows.sort(key=lambda row: row[0])
    return "".join(text for _, text in rows)
