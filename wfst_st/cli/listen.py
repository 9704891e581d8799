import logging
from typing import Any

import click

import wfst_st
from wfst_st.base.errors import log
from wfst_st.cli import options


@click.command()
@click.argument("graph")
@click.argument("pipe", metavar="[-]", required=False, type=click.Choice(["-"]))
@click.option("--rate", type=int, metavar="HZ", help="By default 16000, or the microphone's own.")
@click.option("--device", metavar="NAME", help="The microphone, by number or part of its name.")
@options.as_json
@options.pause
@options.recognition
def listen(
    graph: str,
    pipe: str | None,
    rate: int | None,
    device: str | None,
    as_json: bool,
    pause: float | None,
    **arguments: Any,
) -> None:
    """Answer each utterance from the microphone or a pipe, as it ends.

    With `-`, standard input has 16-bit mono samples, or a WAV file. The words so far go to
    standard error. With --am, GRAPH may be a model or a grammar file.

    \b
      wfst-st listen commands.gram --am openai/whisper-base
      arecord -f S16_LE -r 16000 | wfst-st listen graph - --json
    """
    from wfst_st.formats.audio.live import microphone_samples, piped_samples
    from wfst_st.pipeline.jobs.listen import answer_live

    stream = wfst_st.Recognizer(graph, **options.without_unset(arguments)).stream(pause=pause)
    chunks = piped_samples(rate) if pipe else microphone_samples(device, rate)
    answer_live(stream, chunks, as_json=as_json, shows_interim=log.isEnabledFor(logging.INFO))
