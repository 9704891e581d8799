from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("graph")
@options.speech_input
@options.output
@options.as_json
@click.option(
    "--lattices", metavar="OUT", help="Also write lattices, as to lat.1.gz or ark,t:FILE."
)
@click.option(
    "--split", is_flag=True, help="Answer each utterance of a long recording, with times."
)
@options.pause
@click.option(
    "--subtitles",
    type=click.Choice(["srt", "vtt"]),
    help="With --split, write these. The name of -o can say so too.",
)
@options.recognition
@options.batch
def decode(**arguments: Any) -> None:
    """Decode speech to words, a translation or a parse, with a graph.

    AUDIO is an audio file, a folder, a wav.scp, or scores in a Kaldi archive or a .npy file.
    With --am, GRAPH may be a model or a grammar file.

    \b
      wfst-st decode graph order.wav
      wfst-st decode commands.gram order.m4a --am openai/whisper-base
      wfst-st decode graph talk.mp3 --split --readable -o talk.srt
      wfst-st decode graph data/test --lattices lat.1.gz -o test.hyp
    """
    options.finish(wfst_st.decode_file(**options.without_unset(arguments)))
