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
@click.argument("grammar", metavar="GRAMMAR...", nargs=-1, required=True)
@_model_options
@click.option("--language", metavar="CODE", help="Of numbers and case. By default, the grammar's.")
@options.lists
@click.option(
    "--max-depth",
    type=int,
    default=3,
    metavar="N",
    help="For rules that embed themselves.  [default: 3]",
)
def compile_rules(**arguments: Any) -> None:
    """Compile grammars in JSGF, SRGS, hassil, Rhasspy's or Rhino's notation, or a list of phrases.

    In JSGF, each public rule is an intent, and {name} after an item makes it a slot.

    \b
      wfst-st grammar compile lights.gram -o model
      wfst-st grammar compile sentences/*.yaml --list name=devices.csv -o model
    """
    wfst_st.compile_grammar(**arguments)


@grammar.command()
@click.argument("model")
@click.option("-n", "--count", type=options.COUNT, default=10, help="[default: 10]")
@options.lists
@options.context
@options.seed
def sample(**arguments: Any) -> None:
    """Print random sentences of a grammar, each as its parse.

    \b
      wfst-st grammar sample model -n 20
    """
    for parse in wfst_st.sample_grammar(**arguments):
        fields = parse.to_json()
        shown = {name: fields[name] for name in ("text", "intent", "slots")}
        click.echo(json.dumps(shown, ensure_ascii=False))


@grammar.command()
@click.argument("data")
@options.columns(["data"], as_one=True)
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
def train(**arguments: Any) -> None:
    """Train on labelled sentences.

    DATA is a folder with seq.in, seq.out and label, or XML annotations, or JSON as `parse` writes.

    \b
      wfst-st grammar train data/train -o model --library city.txt
    """
    wfst_st.train_grammar(**arguments)


@grammar.command()
@click.argument("model")
@click.argument("text")
@options.columns(["text"])
@options.as_json
def perplexity(as_json: bool, **arguments: Any) -> None:
    """Give the Baum-Welch and the Viterbi perplexity of sentences.

    \b
      wfst-st grammar perplexity model data/test/seq.in
    """
    result = wfst_st.grammar_perplexity(**arguments)
    if as_json:
        click.echo(json.dumps(vars(result)))
    else:
        click.echo(
            f"Baum-Welch perplexity {result.baum_welch:.2f}, Viterbi {result.viterbi:.2f} "
            f"({result.sentences} sentences, {result.unknown_words} unknown words; "
            f"{result.unmatched} more could not be matched)"
        )
