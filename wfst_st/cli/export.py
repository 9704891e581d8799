from typing import Any

import click

import wfst_st


@click.command()
@click.argument("model")
@click.option(
    "--to",
    type=click.Choice(["fst", "arpa", "kaldi", "slf", "fsg", "srgs", "moses", "cdec", "joshua"]),
    required=True,
    help="The format.",
)
@click.option(
    "-o",
    "--output",
    metavar="OUT",
    required=True,
    help="The file to write; or a joint model's lang directory.",
)
@click.option(
    "--part",
    type=click.Choice(["tr", "lm"]),
    default="tr",
    help="For ARPA: the joint m-gram Tr (the default), or the target language model.",
)
@click.option("--lang", metavar="DIR", help="The Kaldi lang directory to fit.")
@click.option("--lexicon", metavar="FILE", help="For a grammar: keep to this dictionary's words.")
def export(**arguments: Any) -> None:
    """Write a model for other tools.

    A joint model goes to fst, arpa or kaldi; a phrase or hiero model to moses, cdec or joshua;
    and a grammar to fst, kaldi, slf, fsg or srgs.

    \b
      wfst-st export model --to fst -o Tr.fst && fstprint Tr.fst
      wfst-st export grammar --to kaldi --lang data/lang -o data/lang_test/G.fst
      wfst-st export joint --to kaldi --lang data/lang -o data/lang_tuples
    """
    wfst_st.export_model(**arguments)
