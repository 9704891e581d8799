"""A sweep as a Markdown table."""

from __future__ import annotations

from collections.abc import Sequence

from wfst_st.analysis.sweep import Sweep, SweepPoint

_COLUMNS = ("LM scale", "word penalty", "insertions", "deletions", "WER", "BLEU", "best for")
_LEAST_WIDTH = 6
_WIDTHS = [max(len(title), _LEAST_WIDTH) for title in _COLUMNS]


def _row(cells: Sequence[str]) -> str:
    padded = (cell.rjust(width) for cell, width in zip(cells, _WIDTHS, strict=True))
    return f"| {' | '.join(padded)} |"


def _best_for(point: SweepPoint, sweep: Sweep) -> str:
    if point is sweep.best_wer:
        return "both" if point is sweep.best_bleu else "WER"
    return "BLEU" if point is sweep.best_bleu else ""


def sweep_lines(sweep: Sweep) -> list[str]:
    rule = "|" + "".join("-" * (width + 1) + ":|" for width in _WIDTHS)
    lines = [_row(_COLUMNS), rule]
    for point in sweep.points:
        cells = [
            f"{point.lm_scale:g}",
            f"{point.word_penalty:.9g}",
            str(point.insertions),
            str(point.deletions),
            f"{point.wer:.2f}",
            f"{point.bleu:.2f}",
            _best_for(point, sweep),
        ]
        lines.append(_row(cells))
    return lines
