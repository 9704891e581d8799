import json

import click

import wfst_st
from wfst_st.cli import options


def _score_parses(
    hypotheses: str, reference: str, *, compare: str | None, plot: str | None, seed: int
) -> "wfst_st.ParseScores":
    if plot is None:
        return wfst_st.score_parses(hypotheses, reference, compare=compare, seed=seed)

    from wfst_st.analysis.report.refusal import plot_refusal
    from wfst_st.evaluate.slots import read_in_same_order, scores_of
    from wfst_st.formats.pictures.chart import check_plot

    check_plot(plot)
    others = [reference] if compare is None else [reference, compare]
    parses, references, *rival = read_in_same_order(hypotheses, *others)  # once: it may be a pipe
    plot_refusal(plot, parses, references)
    return scores_of(parses, references, rival[0] if rival else None, seed=seed)


@click.command()
@click.argument("hypotheses", metavar="HYP")
@options.references
@click.option("--compare", metavar="HYP2", help="Test the difference from this system's output.")
@click.option("--documents", metavar="FILE", help="Search these with HYP, and give NDCG.")
@click.option(
    "--plot", metavar="FILE", help="Draw parses' refusals and calibration: PNG, SVG or PDF."
)
@options.columns(["hypotheses", "compare"], ["references"])
@options.output
@options.as_json
@options.normalize
@options.keyed
@options.seed
def score(
    hypotheses: str,
    references: tuple[str, ...],
    compare: str | None,
    documents: str | None,
    plot: str | None,
    output: str | None,
    as_json: bool,
    normalize: bool,
    keyed: bool | None,
    seed: int,
) -> None:
    """Give BLEU, WER and PER; or for parses, errors, refusals and calibration.

    \b
      wfst-st score lattice.en --ref test.en.0 --ref test.en.1 --compare 1best.en
      wfst-st score parses.jsonl --ref data/test
      wfst-st score parses.jsonl --ref labels.jsonl --plot refusal.png
    """
    from wfst_st.analysis.report import scores as report
    from wfst_st.formats.corpora.parse_files import holds_parses
    from wfst_st.io.output import write_lines

    are_parses = documents is None and any(map(holds_parses, (hypotheses, *references)))
    if plot is not None and not are_parses:
        raise click.UsageError("--plot is for parses")
    if documents is not None:
        if compare or len(references) > 1:
            raise click.UsageError("NDCG takes one --ref, and no --compare")
        ndcg = wfst_st.score_queries(hypotheses, references[0], documents)
        write_lines(output, [json.dumps({"ndcg": ndcg}) if as_json else f"NDCG {ndcg:.4f}"])
        return

    scores: wfst_st.Scores | wfst_st.ParseScores
    if are_parses:
        if len(references) > 1:
            raise click.UsageError("parses are scored against one --ref")
        scores = _score_parses(hypotheses, references[0], compare=compare, plot=plot, seed=seed)
        lines = report.parse_lines(scores)
    else:
        scores = wfst_st.score_files(
            hypotheses, references, compare=compare, normalize=normalize, keyed=keyed, seed=seed
        )
        lines = report.translation_lines(scores)
    lines += report.comparison_lines(scores, compare)
    write_lines(output, [report.scores_json(scores)] if as_json else lines)
