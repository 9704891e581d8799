from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@options.parallel_text
@options.output
@options.seed
@options.jobs
def align(**arguments: Any) -> None:
    """Align the words of parallel text.

    Writes a line of SOURCE-TARGET positions, from 0, for each pair. Positions count the normalised
    words; with --no-normalize, the tokens between spaces.

    \b
      wfst-st align train.es train.en -o train.align
    """
    wfst_st.align_files(**arguments)
