"""From a rule grammar to a model, with no training data."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from wfst_st.errors import InputError, counted, log
from wfst_st.formats.folder import check_destination
from wfst_st.formats.grammar import Choice, Reference, Rule
from wfst_st.formats.source import PathLike
from wfst_st.understand.domain import RULE_ALLOWANCE
from wfst_st.understand.expand import DEFAULT_DEPTH, expand_rules
from wfst_st.understand.library import Library, entry_rules
from wfst_st.understand.model import GENERATIVE_WEIGHTS, SemanticModel
from wfst_st.understand.symbols import Symbols

# A grammar's choices are mostly equally likely, which says little against what was heard.
_WEIGHTS = GENERATIVE_WEIGHTS | {"grammar": 0.2}


def _only_dispatches(rule: Rule, intents: list[Rule]) -> bool:
    """A rule that just lists other intents, as an SRGS root often does, is not one itself."""
    items = rule.body.items if isinstance(rule.body, Choice) else ()
    return bool(items) and all(
        isinstance(item, Reference) and item.target in intents for item in items
    )


def compile_grammar(
    grammar: PathLike,
    output: PathLike,
    *,
    library: Sequence[PathLike] = (),
    rules: Mapping[str, Any] | None = None,
    max_depth: int = DEFAULT_DEPTH,
) -> None:
    """Compile a JSGF or SRGS XML grammar, whose public rules are the intents.

    The grammar may name the rules of the `library` files, and the `pynini.Fst`s in `rules`.
    """
    if max_depth < 0:
        raise InputError("--max-depth must not be negative")
    check_destination(output)
    loaded = Library(library, rules).load(grammar)
    if not (intents := entry_rules(loaded)):
        raise InputError(f"{os.fspath(grammar)} has no public rule; each intent must be one")
    intents = [rule for rule in intents if not _only_dispatches(rule, intents)] or intents
    symbols = Symbols()
    markers = {rule: symbols.marker("intent", rule.name) for rule in intents}
    network = expand_rules(markers, symbols, max_depth)
    if not len(network.label):
        raise InputError(f"{intents[0].place}: <{intents[0].name}> can match no sentence")
    alive = set(network.marker.tolist())
    for rule in (rule for rule, marker in markers.items() if marker not in alive):
        log.warning("%s: <%s> can match no sentence", rule.place, rule.name)
    SemanticModel(symbols, network, RULE_ALLOWANCE).save(output, _WEIGHTS, {"max_depth": max_depth})
    log.info(
        "wrote %s: %s, %s, %s",
        os.fspath(output),
        counted(len(intents), "intent"),
        counted(len(symbols.labels), "word"),
        counted(len(network.label), "arc"),
    )
