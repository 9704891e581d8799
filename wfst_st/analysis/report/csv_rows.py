"""The analysis of errors as CSV, with a row for each system and utterance."""

from __future__ import annotations

import csv
import io
from collections.abc import Sequence

from wfst_st.analysis.power.pairs import POWER_LABELS, WER_LABELS, error_counts, reference_words
from wfst_st.analysis.power.utterance_errors import UtteranceErrors
from wfst_st.analysis.results import Details

_COUNT_COLUMNS = (
    "words",
    "power_words",
    *(f"wer_{label}" for label in WER_LABELS),
    *(f"power_{label}" for label in POWER_LABELS),
)
_TEXT_COLUMNS = ("reference", "hypothesis", "normalized", "gold_output", "output")
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def _as_text(cell: str) -> str:
    """With a quote before what a spreadsheet would take for a formula."""
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


def _counts(utterance: UtteranceErrors) -> list[int]:
    """One for each of `_COUNT_COLUMNS`."""
    wer_counts = error_counts(utterance.wer)
    power_counts = error_counts(utterance.power)
    return [
        len(reference_words(utterance.wer)),
        len(reference_words(utterance.power)),
        *(wer_counts[label] for label in WER_LABELS),
        *(power_counts[label] for label in POWER_LABELS),
    ]


def csv_bytes(
    details: Details, references: Sequence[str], hypotheses: Sequence[Sequence[str]]
) -> bytes:
    """`hypotheses` are by system. The byte-order mark tells Excel the encoding."""
    buffer = io.StringIO()
    writer = csv.writer(buffer)
    writer.writerow(["system", "key", *_COUNT_COLUMNS, "damage", *_TEXT_COLUMNS])
    for name, system_hypotheses in zip(details.utterances, hypotheses, strict=True):
        for index, utterance in enumerate(details.utterances[name]):
            damage = f"{100 * details.damages[name][index]:.10g}" if details.damages else ""
            texts = [references[index], system_hypotheses[index], utterance.normalized]
            if details.outputs:
                texts += [details.outputs.gold[index], details.outputs.systems[name][index]]
            else:
                texts += ["", ""]
            key = _as_text(details.keys[index])
            cells = [_as_text(text) for text in texts]
            writer.writerow([_as_text(name), key, *_counts(utterance), damage, *cells])
    return buffer.getvalue().encode("utf-8-sig")
