"""The scores of translations or of parses, as text and as JSON."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # scoring one kind of output loads nothing for the other
    from wfst_st.evaluate.score import Scores
    from wfst_st.evaluate.slots import ParseScores


def translation_lines(scores: Scores) -> list[str]:
    precisions = "/".join(f"{precision:.1f}" for precision in scores.precisions)
    return [
        f"BLEU {scores.bleu:6.2f}  ({precisions}, length ratio {scores.length_ratio:.3f})",
        f"WER  {scores.wer:6.2f}",
        f"PER  {scores.per:6.2f}",
        scores.signature,
    ]


def parse_lines(scores: ParseScores) -> list[str]:
    shares = f"precision {scores.slot_precision:.2f}, recall {scores.slot_recall:.2f}"
    lines = [
        f"TASK_ERROR {scores.task_error:6.2f}  (intent accuracy {scores.intent_accuracy:.2f})",
        f"SLOT_ERROR {scores.slot_error:6.2f}",
        f"SLOT_F1    {scores.slot_f1:6.2f}  ({shares})",
    ]
    if scores.wer is not None:
        lines.append(f"WER        {scores.wer:6.2f}")
    lines.append(f"EXACT      {scores.exact:6.2f}")
    lines.append(f"COMPLETE   {scores.complete:6.2f}")
    for name, value, meaning in (
        ("RIGHT", scores.right, "of speech in the domain"),
        ("WRONGLY_REFUSED", scores.wrongly_refused, "of speech in the domain"),
        ("WRONGLY_ACCEPTED", scores.wrongly_accepted, "of other speech"),
        ("CALIBRATION_ERROR", scores.calibration_error, "expected, over answers in 10 bins"),
        ("RIGHT_WHEN_SURE", scores.right_when_sure, "of answers with confidence 0.9 or more"),
    ):
        if value is not None:
            lines.append(f"{name:17} {value:6.2f}  ({meaning})")
    return lines


def comparison_lines(scores: Scores | ParseScores, other_name: str | None) -> list[str]:
    """The differences from the other system, if one was compared."""
    if not scores.compare:
        return []
    lines = [f"\nAgainst {other_name}, by paired bootstrap:"]
    for metric, difference in scores.compare.items():
        lines.append(
            f"{metric.upper():4} {difference.other:6.2f}  difference {difference.delta:+.2f} "
            f"(95% interval {difference.low:+.2f} to {difference.high:+.2f}), "
            f"p = {difference.p_value:.3f}"
        )
    return lines


def scores_json(scores: Scores | ParseScores) -> str:
    """Without what was not measured."""
    return json.dumps({name: value for name, value in asdict(scores).items() if value is not None})
