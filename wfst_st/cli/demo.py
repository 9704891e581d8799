import logging

import click

import wfst_st
from wfst_st.base.errors import log


@click.command()
@click.argument("folder", metavar="[DIR]", required=False)
def demo(folder: str | None) -> None:
    """Train, tune, translate, score and parse, on the data in the package.

    With DIR, the data, the model and the translations are left there to play with.
    """
    log.info("training, tuning and translating; this takes a few seconds")
    log.setLevel(logging.WARNING)
    click.echo(wfst_st.run_demo(folder))
