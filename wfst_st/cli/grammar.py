import json
from typing import Any

import click

import wfst_st
from wfst_st.cli import options

_model_options = options.together(
    click.option(
        "-o", "--output", metavar="MODEL", required=True, help="The model folder to write."
    ),
    click.option(
        "--library",
        metavar="FILE",
        multiple=True,
        help="A grammar, or a list of values, whose rules may be used by name. Repeatable.",
    ),
)


@click.group()
def grammar() -> None:
    """Make models that find intents and slots."""


@grammar.command("compile")
@click.argument("grammar")
@_model_options
@click.option(
    "--max-depth",
    type=int,
    default=3,
    metavar="N",
    help="For rules that embed themselves.  [default: 3]",
)
def compile_rules(**given: Any) -> None:
    """Compile a JSGF or SRGS XML grammar.

    Each public rule is an intent, and {name} after an item makes it a slot.

    \b
      wfst-st grammar compile lights.gram -o model
    """
    wfst_st.compile_grammar(**given)


@grammar.command()
@click.argument("data")
@_model_options
@click.option(
    "--schema", metavar="XML", help="Tasks and typed slots. By default, derived from DATA."
)
@click.option(
    "--english/--no-english", default=True, help="Use the built-in English library (the default)."
)
@click.option(
    "--plain", is_flag=True, help="The HMM/CFG model alone, with no discriminative weights."
)
@click.option(
    "--smoothing/--no-smoothing", default=True, help="Allow what the data lacks (the default)."
)
@options.seed
@options.jobs
def train(**given: Any) -> None:
    """Train on labelled sentences.

    DATA is a folder with seq.in, seq.out and label, or XML annotations, or JSON as `parse` writes.

    \b
      wfst-st grammar train data/train -o model --library city.txt
    """
    wfst_st.train_grammar(**given)


@grammar.command()
@click.argument("model")
@click.argument("text")
@options.as_json
def perplexity(as_json: bool, **given: Any) -> None:
    """Give the Baum-Welch and the Viterbi perplexity of sentences.

    \b
      wfst-st grammar perplexity model data/test/seq.in
    """
    found = wfst_st.grammar_perplexity(**given)
    click.echo(
        json.dumps(vars(found))
        if as_json
        else f"Baum-Welch perplexity {found.baum_welch:.2f}, Viterbi {found.viterbi:.2f} "
        f"({found.sentences} sentences, {found.unknown_words} unknown words; "
        f"{found.unmatched} more could not be matched)"
    )
