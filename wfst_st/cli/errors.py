from typing import Any

import click

import wfst_st
from wfst_st.cli import options


@click.command()
@click.argument("hypotheses", metavar="HYP...", nargs=-1, required=True)
@click.option(
    "--ref", "reference", metavar="FILE", required=True, multiple=True, help="The transcripts."
)
@options.columns(["hypotheses"], ["reference"])
@options.output
@options.as_json
@click.option("--html", metavar="FILE", help="Also write a report.")
@click.option("--csv", metavar="FILE", help="Also write a row for each system and utterance.")
@click.option(
    "--write-normalized", metavar="DIR", help="Also write each HYP as the reference spells."
)
@click.option(
    "--show",
    type=click.IntRange(min=0),
    default=3,
    metavar="N",
    help="The worst to align.  [default: 3]",
)
@click.option("--language", metavar="CODE", help="en (the default) and es are built in.")
@click.option("--lexicon", metavar="FILE", help="Pronunciations, as in Kaldi's lexicon.txt.")
@click.option(
    "--vowels", metavar="LIST", help="Its vowels, with commas, if their names do not tell."
)
@click.option("--closed-words", metavar="FILE", help="The language's function words.")
@click.option("--model", metavar="MODEL", help="Measure the damage to its translations or parses.")
@click.option(
    "--translation", "translations", metavar="FILE", multiple=True, help="Your own, of each HYP."
)
@click.option("--gold-translation", metavar="FILE", help="Your own, of the transcripts.")
@click.option(
    "--target-ref",
    "target_references",
    metavar="FILE",
    multiple=True,
    help="Reference translations or parses.",
)
@click.option(
    "--missing",
    type=click.Choice(["error", "empty", "skip"]),
    help="What to do about utterances that a HYP lacks.  [default: error]",
)
@click.option("--spoken", is_flag=True, help="Leave out tags such as [noise], <unk> and <sil>.")
@options.normalize
@options.keyed
def errors(
    reference: tuple[str, ...],
    output: str | None,
    as_json: bool,
    show: int,
    vowels: str | None,
    **arguments: Any,
) -> None:
    """Show which recognition errors systems make, by phonetic alignment, and which of them hurt.

    \b
      wfst-st errors a.txt b.txt --ref data/test/text --html report.html
      wfst-st errors a.txt b.txt c.txt --ref text --model model --target-ref test.es
    """
    from wfst_st.analysis.report.text import json_text, text_lines
    from wfst_st.io.output import write_lines

    # --ref is repeatable only so that a second one is refused, and does not replace the first.
    if len(reference) > 1:
        raise click.UsageError("errors takes one --ref")
    vowel_list = vowels.replace(",", " ").split() if vowels else []
    analysis = wfst_st.analyze_errors(
        reference=reference[0], vowels=vowel_list, **options.without_unset(arguments)
    )
    write_lines(output, [json_text(analysis)] if as_json else text_lines(analysis, show))
