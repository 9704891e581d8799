from typing import Any

import click

import wfst_st


@click.command()
@click.argument("model")
@click.option("--to", type=click.Choice(["fst", "arpa"]), required=True, help="The format.")
@click.option("-o", "--output", metavar="OUT", required=True, help="The file to write.")
@click.option(
    "--part",
    type=click.Choice(["tr", "lm"]),
    default="tr",
    help="For ARPA: the joint m-gram Tr (the default), or the target language model.",
)
def export(**given: Any) -> None:
    """Write a model for other tools.

    \b
      wfst-st export model --to fst -o Tr.fst && fstprint Tr.fst
    """
    wfst_st.export_model(**given)
