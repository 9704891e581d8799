from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command("import")
@click.argument("table")
@click.option("-o", "--output", metavar="MODEL", required=True, help="The model folder to write.")
@click.option("--lm", metavar="ARPA", required=True, help="The target language model.")
@options.source_lm
@click.option(
    "--format", type=click.Choice(["moses", "cdec", "joshua"]), help="If the content misleads."
)
@options.reordering
def import_table(**arguments: Any) -> None:
    """Make a model from a Moses phrase or rule table, or a cdec or Joshua grammar.

    \b
      wfst-st import phrase-table.gz --lm target.arpa -o model
    """
    wfst_st.import_table(**options.without_unset(arguments))
