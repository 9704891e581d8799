from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("text")
@options.columns(["text"])
@options.output
@click.option("--order", type=options.COUNT, default=3, metavar="N", help="[default: 3]")
@options.normalize
@options.keyed
def ngram(**arguments: Any) -> None:
    """Estimate a modified Kneser-Ney language model, in ARPA form.

    \b
      wfst-st ngram sentences.txt -o trigram.arpa
    """
    wfst_st.train_language_model(**arguments)
