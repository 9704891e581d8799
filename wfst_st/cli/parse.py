from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("model")
@options.columns(["inputs"])
@options.lattice_input
@options.output
@click.option("--nbest", type=options.COUNT, metavar="N", help="Write up to N parses of each.")
@click.option("--json", is_flag=True, expose_value=False, help="The output is JSON Lines anyway.")
@options.threshold
@options.lists
@options.context
@options.search
@options.batch
def parse(weights: list[tuple[str, float]], **arguments: Any) -> None:
    """Find the intent and the slots in lattices or text.

    Writes a line of JSON for each utterance. Its intent is null if there is no parse.

    \b
      echo "turn on the kitchen light" | wfst-st parse model -
    """
    options.finish(wfst_st.parse_file(weights=dict(weights), **options.without_unset(arguments)))
