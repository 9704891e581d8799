from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("model")
@options.columns(["inputs"])
@options.lattice_input
@options.output
@click.option(
    "--nbest", type=options.COUNT, metavar="N", help="Write up to N translations of each."
)
@options.as_json
@options.wording
@options.search
@options.reordering
@options.decision
@options.batch
def translate(weights: list[tuple[str, float]], **arguments: Any) -> None:
    """Translate lattices or text.

    INPUT is a file, a folder, - or a Kaldi specifier. Each utterance gets one result, in order.
    Subtitles keep their times, unless -o ends in .txt.

    \b
      wfst-st translate model 'ark:gunzip -c lat.*.gz|' --words graph/words.txt
      echo "buenos días" | wfst-st translate model -
    """
    options.finish(wfst_st.translate_file(weights=dict(weights), **arguments))
