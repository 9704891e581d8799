"""The analysis of errors for standard output: as text for a terminal, or as JSON."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from wfst_st.analysis.power.pairs import DELETION, INSERTION, SUBSTITUTION, Pair, errors_in
from wfst_st.analysis.power.summary import SystemErrors
from wfst_st.analysis.report import tables
from wfst_st.analysis.report.tables import Table
from wfst_st.analysis.results import Details, ErrorAnalysis, details_of

_WRAP_AFTER = 80  # columns of an alignment; the pair that passes this is the line's last
_MOST_CONFUSIONS = 15
_ZERO_WIDTH_CATEGORIES = ("Mn", "Me", "Cf")  # combining marks, and formatting characters
_DOUBLE_WIDTH_CLASSES = ("W", "F")


def _printable(text: str) -> str:
    """Without control characters, which a terminal would obey. Line breaks stay."""
    return "".join(
        "�" if char != "\n" and unicodedata.category(char) == "Cc" else char for char in text
    )


def _width(text: str) -> int:
    """In columns of a terminal."""
    if text.isascii():
        return len(text)
    zero_width = sum(unicodedata.category(char) in _ZERO_WIDTH_CATEGORIES for char in text)
    double_width = sum(unicodedata.east_asian_width(char) in _DOUBLE_WIDTH_CLASSES for char in text)
    return len(text) - zero_width + double_width


def _left_aligned(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _right_aligned(text: str, width: int) -> str:
    return " " * (width - _width(text)) + text


def _table_lines(table: Table) -> Iterator[str]:
    rows = [table.header, *table.rows]
    name_width, *widths = (max(map(_width, column)) for column in zip(*rows, strict=True))
    yield f"\n{table.title}"
    for name, *cells in rows:
        padded = [_right_aligned(cell, width) for cell, width in zip(cells, widths, strict=True)]
        yield "  " + "  ".join([_left_aligned(name, name_width), *padded])


def _alignment_lines(pairs: Sequence[Pair]) -> Iterator[str]:
    """The reference, the hypothesis and the labels of errors, in columns, with * for no word."""
    ref_row = hyp_row = label_row = ""
    columns_used = 0
    for number, pair in enumerate(pairs, 1):
        ref = " ".join(pair.ref) or "*"
        hyp = " ".join(pair.hyp) or "*"
        label = pair.label if pair.errors else ""
        gap = 2 if pair.errors else 1
        width = max(_width(ref), _width(hyp), len(label)) + gap
        ref_row += _left_aligned(ref, width)
        hyp_row += _left_aligned(hyp, width)
        label_row += _left_aligned(label, width)
        columns_used += width
        if columns_used > _WRAP_AFTER or number == len(pairs):
            yield f"  REF: {ref_row}".rstrip()
            yield f"  HYP: {hyp_row}".rstrip()
            yield f"       {label_row}".rstrip()
            ref_row = hyp_row = label_row = ""
            columns_used = 0


def _kaldi_line(system: SystemErrors) -> str:
    """As Kaldi's compute-wer prints it."""
    counts = system.wer_counts
    return (
        f"%WER {system.wer:.2f} [ {system.wer_errors} / {system.words}, {counts[INSERTION]} ins, "
        f"{counts[DELETION]} del, {counts[SUBSTITUTION]} sub ] {system.name}"
    )


def _tables(analysis: ErrorAnalysis) -> Iterator[Table]:
    yield tables.summary_table(analysis.systems)
    yield tables.type_table(analysis.systems)
    yield tables.span_table(analysis.systems)
    yield tables.confusion_table(analysis.systems, _MOST_CONFUSIONS)
    if analysis.effects:
        yield from tables.effect_tables(analysis.effects)


def _worst_utterance_lines(details: Details, name: str, count: int) -> Iterator[str]:
    """Of one system: the worst by damage if that was measured, and otherwise by errors."""
    utterances = details.utterances[name]
    errors = [errors_in(utterance.power) for utterance in utterances]
    badness = details.damages[name] if details.damages else errors
    wrong = [index for index in range(len(utterances)) if errors[index]]
    wrong.sort(key=lambda index: -badness[index])
    for index in wrong[:count]:
        heading = f"\n{name}, {details.keys[index]}: errors {errors[index]}"
        if details.damages:
            heading += f", damage {100 * details.damages[name][index]:+.1f}"
        yield heading
        yield from _alignment_lines(utterances[index].power)
        if details.outputs:
            yield f"  from REF: {details.outputs.gold[index]}"
            yield f"  from HYP: {details.outputs.systems[name][index]}"


def _lines(analysis: ErrorAnalysis, show: int) -> Iterator[str]:
    for system in analysis.systems:
        yield _kaldi_line(system)
    for table in _tables(analysis):
        if table.rows:
            yield from _table_lines(table)
    details = details_of(analysis)
    for name in details.utterances:
        yield from _worst_utterance_lines(details, name, show)


def text_lines(analysis: ErrorAnalysis, show: int) -> Iterator[str]:
    """With each system's `show` worst utterances."""
    return (_printable(line) for line in _lines(analysis, show))


def json_text(analysis: ErrorAnalysis) -> str:
    fields: dict[str, object] = {"systems": [asdict(system) for system in analysis.systems]}
    if analysis.effects:
        fields["effects"] = asdict(analysis.effects)
    return json.dumps(fields, ensure_ascii=False)
