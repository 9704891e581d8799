import sys
from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("model")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@options.references
@click.option("-o", "--output", metavar="MODEL2", required=True, help="The folder to write.")
@click.option("--dev", metavar="INPUT", help="Tune on this, and keep the iteration best on it.")
@click.option("--dev-ref", "dev_references", metavar="FILE", multiple=True, help="Its references.")
@click.option(
    "--quality",
    type=click.Choice(["bleu", "words", "phones", "slots", "ndcg"]),
    help="What to raise. By default, what the model is for.",
)
@click.option(
    "--translation", is_flag=True, help="For a graph: refine its translation model along with it."
)
@click.option("--documents", metavar="FILE", help="For ndcg: an id and a text on each line.")
@click.option("--iterations", type=click.IntRange(min=0), metavar="N", help="[default: 4]")
@click.option("--tau", type=float, help="Larger takes smaller steps.")
@click.option("--rho", type=float, help="Likewise, for parameters that are much in use.")
@click.option("--pull", type=float, help="Toward the starting model.")
@click.option("--sharpness", type=float, help="Of the posterior.")
@click.option("--nbest", type=options.COUNT, metavar="N", help="List size.")
@click.option(
    "--jackknife", type=int, metavar="K", help="Folds. By default 5 for training text, else 0."
)
@click.option("--beam", type=float, help="Of the search.")
@click.option("--max-active", type=options.COUNT, metavar="N", help="Of a graph's search.")
@click.option("--am", metavar="AM", help="The acoustic model, if it is not the graph's own.")
@click.option("--plot", metavar="FILE", help="Draw the objective and the dev score.")
@options.columns(["inputs", "dev"], ["references", "dev_references"])
@options.reading
@options.segments
@options.utt2spk
@options.seed
@options.batch
def refine(
    model: str,
    inputs: tuple[str, ...],
    reading: dict[str, Any],
    segments: str | None,
    utt2spk: str | None,
    **arguments: Any,
) -> None:
    """Train the probabilities in a translation model, or the means in a graph, for the end measure.

    INPUT is text or lattices for a translation model, and audio for a graph.

    \b
      wfst-st refine model train.es --ref train.en --dev dev.plf --dev-ref dev.en -o model2
      wfst-st refine graph data/train --ref labels.jsonl -o graph2
    """
    training = options.inputs_for(model, inputs, reading, segments=segments, utt2spk=utt2spk)
    if dev := arguments["dev"]:
        arguments["dev"] = options.inputs_for(model, dev, reading, segments=None, utt2spk=utt2spk)
    result = wfst_st.refine_model(model, training, **options.without_unset(arguments))
    if result.failed:
        sys.exit(options.SOME_FAILED)
