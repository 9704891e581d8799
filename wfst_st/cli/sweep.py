import json
from dataclasses import asdict
from typing import Any

import click

import wfst_st
from wfst_st.base.errors import log
from wfst_st.cli import options


@click.command()
@click.argument("model")
@options.columns(["inputs"], ["references"])
@options.lattice_input
@options.references
@click.option("--transcript", metavar="FILE", required=True, help="What was really said.")
@click.option(
    "--lm-scales",
    metavar="X,Y,...",
    callback=options.parse_numbers,
    help="The scales to try. By default, 11 around the one that suits the lattices.",
)
@click.option("--plot", metavar="FILE", help="Also draw the curves, as .png, .svg or .pdf.")
@options.output
@options.as_json
@options.normalize
@options.jobs
def sweep(output: str | None, as_json: bool, **arguments: Any) -> None:
    """Give WER and BLEU against the recogniser's language-model scale.

    At each scale the word penalty holds the ratio of insertions to deletions where WER is best.
    The lattices need separate graph and acoustic costs.

    \b
      wfst-st sweep model decode/ --words words.txt --ref dev.en --transcript text --plot sweep.png
    """
    from wfst_st.analysis.report.sweep_table import sweep_lines
    from wfst_st.analysis.sweep import is_best_at_an_end
    from wfst_st.formats.input import files_of
    from wfst_st.io.output import check_outputs, write_lines

    check_outputs([output, arguments["plot"]], files_of(arguments["inputs"]))  # inside folders too
    result = wfst_st.sweep_lm_scale(**arguments)
    write_lines(output, [json.dumps(asdict(result))] if as_json else sweep_lines(result))
    if is_best_at_an_end(result):
        log.warning("WER is best at an end of the range; widen it with --lm-scales")
