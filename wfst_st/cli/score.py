import json
from dataclasses import asdict
from typing import Any

import click

import wfst_st
from wfst_st.cli import options


def _text(scores: "wfst_st.Scores", compared_with: str | None) -> list[str]:
    precisions = "/".join(f"{precision:.1f}" for precision in scores.precisions)
    lines = [
        f"BLEU {scores.bleu:6.2f}  ({precisions}, length ratio {scores.length_ratio:.3f})",
        f"WER  {scores.wer:6.2f}",
        f"PER  {scores.per:6.2f}",
        scores.signature,
    ]
    if scores.compare:
        lines.append(f"\nAgainst {compared_with}, by paired bootstrap:")
        lines += [
            f"{name.upper():4} {d.other:6.2f}  difference {d.delta:+.2f} "
            f"(95% interval {d.low:+.2f} to {d.high:+.2f}), p = {d.p_value:.3f}"
            for name, d in scores.compare.items()
        ]
    return lines


@click.command()
@click.argument("hypotheses", metavar="HYP")
@options.references
@click.option("--compare", metavar="HYP2", help="Test the difference from this system's output.")
@options.output
@options.as_json
@options.normalize
@options.keyed
@options.seed
def score(output: str | None, as_json: bool, **given: Any) -> None:
    """Give BLEU, WER and PER against references.

    \b
      wfst-st score lattice.en --ref test.en.0 --ref test.en.1 --compare 1best.en
    """
    from wfst_st.formats.output import write_lines

    scores = wfst_st.score_files(**given)
    fields = {name: value for name, value in asdict(scores).items() if value is not None}
    write_lines(output, [json.dumps(fields)] if as_json else _text(scores, given["compare"]))
