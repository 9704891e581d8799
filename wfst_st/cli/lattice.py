from typing import Any

import click

import wfst_st
from wfst_st.base.errors import log
from wfst_st.cli import options
from wfst_st.formats.lattices.names import OUTPUT_FORMATS

_common = options.together(options.lattice_input, options.output, options.scales, options.batch)
_pruning = options.together(
    click.option("--beam", type=float, help="Keep only paths within this cost of the best."),
    click.option("--density", type=float, help="Keep at most this many arcs per best-path word."),
)
_writing = options.together(
    click.option(
        "--to",
        type=click.Choice(OUTPUT_FORMATS),
        metavar="NAME",
        help=f"{', '.join(OUTPUT_FORMATS)}. By default, as -o is named, or else kaldi-words.",
    ),
    click.option(
        "--nbest", type=options.COUNT, default=10, metavar="N", help="For nbest and json."
    ),
    click.option("--write-words", metavar="FILE", help="Where a new symbol table goes, for Kaldi."),
)


@click.group()
def lattice() -> None:
    """Look into lattices, and convert them.

    INPUT is a file, a folder, - or a Kaldi specifier. Path cost is
    lm-scale * graph + acoustic-scale * acoustic.
    """


@lattice.command("best-path")
@_common
@options.as_json
@click.option("--spoken", is_flag=True, help="Leave out silence and noise, as for scoring.")
def best_path(**arguments: Any) -> None:
    """Print the best path's words, as they stand in the file.

    \b
      wfst-st lattice best-path decode/ --words graph/words.txt --lm-scale 10
    """
    options.finish(wfst_st.write_best_paths(**arguments))


@lattice.command()
@_common
@options.as_json
def info(**arguments: Any) -> None:
    """Print each lattice's size, density and number of paths.

    \b
      wfst-st lattice info lat.1.gz
    """
    report = wfst_st.write_lattice_info(**arguments)
    totals = report.totals
    density = totals["word_arcs"] / max(totals["words"], 1)
    log.info("%d states, %d arcs, density %.2f", totals["states"], totals["arcs"], density)
    options.finish(report)


@lattice.command()
@_common
@click.option("--ref", "reference", metavar="FILE", required=True, help="What was really said.")
@options.columns(["reference"])
@options.normalize
@options.as_json
def oracle(**arguments: Any) -> None:
    """Print the path closest to each transcript, and the lattice error rate.

    \b
      wfst-st lattice oracle decode/ --words graph/words.txt --ref data/test/text
    """
    report = wfst_st.write_oracle_paths(**arguments)
    totals = report.totals
    words = max(totals["words"], 1)
    log.info(
        "lattice error rate %.2f%% [ %d / %d ]; the best paths' WER is %.2f%%",
        100 * totals["errors"] / words,
        totals["errors"],
        totals["words"],
        100 * totals["best_path_errors"] / words,
    )
    options.finish(report)


@lattice.command()
@_common
@_writing
@_pruning
def convert(**arguments: Any) -> None:
    """Write lattices in another format, as confusion networks or as N-best lists.

    With -o FOLDER/, each gets a file of its own.

    \b
      wfst-st lattice convert decode/ --words graph/words.txt --acoustic-scale 0.1 --to plf
    """
    options.finish(wfst_st.convert_lattices(**arguments))


@lattice.command()
@_common
@_pruning
@_writing
def prune(**arguments: Any) -> None:
    """Drop unlikely arcs, by --beam or to a --density.

    \b
      wfst-st lattice prune lat.1.gz --acoustic-scale 0.1 --beam 4 -o ark:pruned.ark
    """
    if arguments["beam"] is None and arguments["density"] is None:
        raise click.UsageError("give --beam, --density or both")
    report = wfst_st.convert_lattices(**arguments)
    log.info("kept %d of %d arcs", report.totals["arcs_written"], report.totals["arcs_read"])
    options.finish(report)


@lattice.command()
@_common
@click.option("--lm", metavar="ARPA", required=True, help="The language model.")
@click.option("--word-penalty", default=0.0, help="Add this to the graph cost of each word.")
@_pruning
@_writing
def rescore(**arguments: Any) -> None:
    """Replace the graph costs by a language model's. The acoustic costs stay.

    \b
      wfst-st lattice rescore slf/ --lm trigram.arpa --lm-scale 10 --beam 100 -o rescored.slf
    """
    report = wfst_st.rescore_lattices(**arguments)
    log.info("%d arcs became %d", report.totals["arcs_read"], report.totals["arcs_written"])
    options.finish(report)


@lattice.command()
@_common
@click.option("--to", type=click.Choice(["svg", "dot"]), help="By default, as -o is named, or dot.")
@_pruning
def draw(**arguments: Any) -> None:
    """Draw lattices with the best path marked.

    \b
      wfst-st lattice draw lat.1.gz --words graph/words.txt --key utt7 -o utt7.svg
    """
    options.finish(wfst_st.draw_lattices(**arguments))
