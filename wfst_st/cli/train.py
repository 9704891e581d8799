from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@options.parallel_text
@click.option("-o", "--output", metavar="MODEL", required=True, help="The model folder to write.")
@click.option(
    "--system",
    type=click.Choice(["joint", "phrase", "hiero"]),
    help="The kind of model.  [default: joint]",
)
@click.option("--alignments", metavar="FILE", help="Pharaoh links from another aligner.")
@click.option("--lm", metavar="ARPA", help="Use this target language model.")
@options.source_lm
@click.option(
    "--guess-words/--no-guess-words",
    default=True,
    help="Read an unknown word as a known one with its stem (the default).",
)
@click.option("--order", type=options.COUNT, metavar="N", help="Order of Tr.  [default: 4]")
@click.option(
    "--lm-order", type=options.COUNT, metavar="N", help="Order of the target model.  [default: 4]"
)
@click.option(
    "--plain", is_flag=True, help="Only Tr and the lattice's costs, with no other features."
)
@options.reordering
@click.option(
    "--target-order",
    type=click.Choice(["monotone", "reordered"]),
    help="Whether training moves target words into source order. It does with --reorder.",
)
@click.option("--write-tuples", metavar="FILE", help="Also write the bilingual corpus.")
@options.seed
@options.jobs
def train(source: str, target: str | None, **arguments: Any) -> None:
    """Train a translation model on parallel text.

    SOURCE and TARGET match line for line or by key. With no TARGET, SOURCE is a table or TMX.

    \b
      wfst-st train train.es train.en -o model
    """
    wfst_st.train_model(source, target, **options.without_unset(arguments))
