"""From a rule grammar to a model, with no training data."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wfst_st.base.errors import InputError, counted, log
from wfst_st.grammar.linker import Linker
from wfst_st.grammar.lists import GivenList, read_lists
from wfst_st.grammar.ranges import primary
from wfst_st.grammar.syntax.notation import Setting
from wfst_st.grammar.tree import (
    Choice,
    Expansion,
    Grammar,
    Mark,
    Reference,
    Repeat,
    Rule,
    Series,
    Words,
    one_of,
)
from wfst_st.io.source import PathLike
from wfst_st.store.folder import Folder, check_destination
from wfst_st.text.segment import spaced_by_character
from wfst_st.understand.model import GENERATIVE_WEIGHTS, SemanticModel
from wfst_st.understand.network.expand import DEFAULT_DEPTH, expand_rules
from wfst_st.understand.network.symbols import Symbols
from wfst_st.understand.parse.domain import RULE_ALLOWANCE
from wfst_st.understand.sources import Sources

# A grammar's choices are mostly equally likely, which says little against what was heard.
_WEIGHTS = GENERATIVE_WEIGHTS | {"grammar": 0.2}
_SKIPPING = 0.05  # the probability of a skip word at either end


def _rule_used(item: Expansion) -> Rule | None:
    """If the item is no more than that."""
    match item:
        case Reference(target=rule) | Series((Mark("call"), Reference(target=rule), _)):
            return rule
    return None


def _only_dispatches(rule: Rule, intents: list[Rule]) -> bool:
    """A rule that just lists other intents, as an SRGS root often does, is not one itself."""
    if not isinstance(rule.body, Choice) or not rule.body.items:
        return False
    return all(_rule_used(item) in intents for item in rule.body.items)


def _paths(given: PathLike | Sequence[PathLike]) -> list[Path]:
    return [Path(given)] if isinstance(given, str | os.PathLike) else list(map(Path, given))


def compile_grammar(
    grammar: PathLike | Sequence[PathLike],
    output: PathLike,
    *,
    library: Sequence[PathLike] = (),
    rules: Mapping[str, Any] | None = None,
    max_depth: int = DEFAULT_DEPTH,
    language: str | None = None,
    lists: Mapping[str, GivenList] | None = None,
) -> None:
    """Compile one grammar file or several, in any notation that is read.

    They may name the rules of the `library` files, and the `pynini.Fst`s in `rules`. Each of
    `lists` is a file or its phrases, and gives or replaces the list of that name.
    """
    if max_depth < 0:
        raise InputError("--max-depth must not be negative")
    if not _paths(grammar):
        raise InputError("there is no grammar to compile")
    check_destination(output)
    sources = Sources(_paths(grammar), _paths(library), language, read_lists(lists), max_depth)
    model = _write_model(sources, output, rules)
    log.info(
        "wrote %s: %s, %s, %s",
        os.fspath(output),
        counted(sum(marker.kind == "intent" for marker in model.markers), "intent"),
        counted(len(model.symbols.labels), "word"),
        counted(len(model.network.label), "arc"),
    )


def _intents(grammar: Grammar) -> list[Rule]:
    entry_rules = grammar.entry_rules()
    if not entry_rules:
        raise InputError(f"{grammar.path} has no public rule; each intent must be one")
    intents = [rule for rule in entry_rules if not _only_dispatches(rule, entry_rules)]
    return intents or entry_rules


def _between_skip_words(rule: Rule, skip_words: Sequence[str]) -> Rule:
    """A recogniser can hear them only here. The parser also leaves them out anywhere else."""
    skipped = Repeat(
        one_of([Words(spaced_by_character(one)) for one in skip_words]), 0, 2, _SKIPPING
    )
    return replace(
        rule, body=Series((skipped, Reference(rule.place, rule.name, target=rule), skipped))
    )


def _check_lists(setting: Setting) -> None:
    if unused := sorted(setting.lists.keys() - setting.list_names):
        names = ", ".join(sorted(setting.list_names))
        known = names and f"; its lists are {names}"
        raise InputError(f"the grammar uses no list or rule called {unused[0]}{known}")


def _write_model(
    sources: Sources, output: PathLike, fsts: Mapping[str, Any] | None = None
) -> SemanticModel:
    setting = Setting(sources.language, sources.lists)
    grammars = Linker(sources.library, fsts, setting).load_all(sources.grammars)
    _check_lists(setting)
    intents = [rule for grammar in grammars for rule in _intents(grammar)]
    skip_words = [phrase for grammar in grammars for phrase in grammar.skip_words]
    if skip_words:
        intents = [_between_skip_words(rule, skip_words) for rule in intents]

    language = setting.language or grammars[0].language
    symbols = Symbols(language=language and primary(language))
    intent_markers = {rule: symbols.marker("intent", rule.name) for rule in intents}
    network = expand_rules(intent_markers, symbols, sources.max_depth)
    if len(network.label) == 0:
        raise InputError(f"{intents[0].place}: <{intents[0].name}> can match no sentence")
    is_on_an_arc = np.bincount(network.marker + 1, minlength=len(symbols.markers) + 1)[1:] > 0
    for rule, marker in intent_markers.items():
        if not is_on_an_arc[marker]:
            log.warning("%s: <%s> can match no sentence", rule.place, rule.name)

    model = SemanticModel(symbols, network, allowance=RULE_ALLOWANCE, skip_words=skip_words)
    stored = None if fsts else sources.stored(setting.files)
    model.save(output, _WEIGHTS, {"max_depth": sources.max_depth}, stored)
    return model


def model_in_memory(
    source: Folder | PathLike,
    lists: Mapping[str, GivenList] | None = None,
    language: str | None = None,
) -> Folder:
    """Of a grammar file; or of a model, compiled again with other lists but its own weights."""
    given = read_lists(lists)
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "model")
        if not isinstance(source, Folder):
            _write_model(Sources([Path(source)], (), language, given, DEFAULT_DEPTH), output)
            return Folder(output)  # its files are mapped, so they outlast the folder
        sources = Sources.unpacked(source, Path(scratch, "sources"))
        _write_model(sources._replace(lists={**sources.lists, **given}), output)
        folder = Folder(output)
        folder.update({name: source.manifest[name] for name in ("weights", "settings")})
        return folder
