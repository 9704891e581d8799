"""A picture of what refusing costs and gains, and of how well confidence is calibrated."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from wfst_st.base.errors import log
from wfst_st.evaluate.refusal import calibration_bins, calibration_error, trade_off
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.pictures.chart import new_figure, save_figure
from wfst_st.io.source import PathLike

_SIZE = (10.0, 4.6)  # in inches
_LIMITS = (-2, 102)


def _draw_trade_off(panel: Any, parses: Sequence[Parse], references: Sequence[Parse]) -> None:
    """Against the other speech that gets through or, if there is none, against the threshold."""
    by_threshold = trade_off(parses, references)
    has_other_speech = any(reference.intent is None for reference in references)
    points = {
        threshold: outcomes.wrongly_accepted if has_other_speech else threshold
        for threshold, outcomes in by_threshold.items()
    }
    right = [outcomes.right for outcomes in by_threshold.values()]
    refused = [outcomes.wrongly_refused for outcomes in by_threshold.values()]
    panel.plot(list(points.values()), right, label="right")
    panel.plot(list(points.values()), refused, label="wrongly refused")
    if passing := [threshold for threshold in points if threshold >= 0]:
        at_zero = points[min(passing)] if has_other_speech else 0
        panel.axvline(at_zero, color="gray", linestyle="--", linewidth=1, label="threshold 0")
    panel.set(title="Refusal", ylabel="% of speech in the domain", ylim=_LIMITS)
    if has_other_speech:
        panel.set(xlabel="% of other speech wrongly accepted", xlim=_LIMITS)
    else:
        panel.set(xlabel="threshold")
    panel.legend(loc="center right")


def _draw_calibration(panel: Any, parses: Sequence[Parse], references: Sequence[Parse]) -> None:
    bins = calibration_bins(parses, references)
    panel.plot([0, 100], [0, 100], color="gray", linestyle="--", linewidth=1, label="ideal")
    confidences = [bin.confidence for bin in bins]
    panel.plot(confidences, [bin.right for bin in bins], "o-", label="answers, with their number")
    for bin in bins:
        place = (bin.confidence, bin.right)
        panel.annotate(bin.answers, place, (-4, 5), textcoords="offset points", ha="right", size=8)
    error = calibration_error(parses, references)
    title = "Calibration" if error is None else f"Calibration: expected error {error:.1f}%"
    panel.set(title=title, xlabel="confidence, %", ylabel="% right", xlim=_LIMITS, ylim=(-2, 107))
    panel.legend(loc="lower right")


def plot_refusal(path: PathLike, parses: Sequence[Parse], references: Sequence[Parse]) -> None:
    if any(parse.intent is None and parse.domain is not None for parse in parses):
        log.warning("the trade-off stops at the parser's threshold; parse with --threshold=-inf")
    figure = new_figure(_SIZE)
    panels = figure.subplots(ncols=2)
    for panel, draw in zip(panels, (_draw_trade_off, _draw_calibration), strict=True):
        draw(panel, parses, references)
        panel.grid(alpha=0.3)
    save_figure(figure, path)
