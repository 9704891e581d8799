from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("model")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True)
@options.columns(["inputs"], ["references"])
@options.keys
@options.reading
@options.references
@click.option("--unrelated", metavar="INPUT", help="Speech that a grammar should refuse.")
@click.option(
    "--false-accepts", type=float, metavar="SHARE", help="How much of it may pass, such as 0.01."
)
@click.option("--method", type=click.Choice(["mert", "powell", "simplex"]), help="[default: mert]")
@click.option("--metric", type=click.Choice(["bleu", "wer"]), help="[default: bleu]")
@click.option("--only", type=click.Choice(["asr"]), help="Move only the recogniser's weights.")
@click.option(
    "--sparse/--no-sparse",
    default=None,
    help="Also learn weights for single words. By default, from 500 utterances up.",
)
@click.option("--folds", type=int, metavar="K", help="First cross-validate in K folds.")
@click.option("--held-out", metavar="OUT", help="Write the folds' held-out translations here.")
@click.option(
    "--iterations", type=click.IntRange(min=0), metavar="N", help="At most.  [default: 8]"
)
@click.option(
    "--nbest", type=options.COUNT, metavar="N", help="List size.  [default: 100; grammars: 30]"
)
@options.search
@options.reordering
@options.decision
@options.resume
@options.seed
@options.jobs
def tune(
    model: str,
    inputs: tuple[str, ...],
    keys: tuple[str, ...],
    reading: dict[str, Any],
    weights: list[tuple[str, float]],
    **arguments: Any,
) -> None:
    """Set a model's weights on held-out input: for BLEU, or a grammar's for slot error.

    The weights change only if they do better. A translation model also stores --beam, --reorder,
    --window and --decision. For a graph with a rule grammar, INPUT is audio, and the confidence is
    refitted.

    \b
      wfst-st tune model decode_dev/ --words graph/words.txt --ref dev.en
      wfst-st tune graph clips/ --ref clips/text --unrelated radio/ --false-accepts 0.01
    """
    if unrelated := arguments["unrelated"]:
        arguments["unrelated"] = options.inputs_for(model, unrelated, reading)
    labelled = options.inputs_for(model, inputs, reading, only=keys)
    wfst_st.tune_model(model, labelled, weights=dict(weights), **options.without_unset(arguments))
