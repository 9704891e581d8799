from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("model")
@click.option("-o", "--output", metavar="GRAPH", required=True, help="The folder to write.")
@click.option(
    "--am",
    metavar="AM",
    help="en-us (the default); openai/whisper-tiny, -base, -small or a Whisper folder; "
    "a CTC model's .onnx file, or ctc for its scores; a Kaldi or Sphinx folder.",
)
@options.speech_language
@click.option("--lang", metavar="DIR", help="The lang directory of a Kaldi model.")
@options.tokens
@click.option(
    "--blank",
    metavar="TOKEN",
    help="A CTC model's, if its name does not tell; or first or last, for a column with no token.",
)
@options.mfcc_config
@click.option("--lexicon", metavar="FILE", help="Add these pronunciations.")
@click.option("--extra-words", metavar="FILE", help="Also hear these words, which pass through.")
@click.option(
    "--max-ngrams", type=options.COUNT, metavar="N", help="Prune to this.  [default: 100000]"
)
def graph(**arguments: Any) -> None:
    """Join a translation model, a grammar or an ARPA file to a recogniser.

    \b
      wfst-st graph model --am en-us -o graph
      wfst-st graph model --am openai/whisper-base --language es -o graph
      wfst-st graph model --am exp/tri1 --lang data/lang -o graph
      wfst-st graph words.arpa --am ctc --tokens tokens.txt -o graph
    """
    wfst_st.build_graph(**options.without_unset(arguments))
