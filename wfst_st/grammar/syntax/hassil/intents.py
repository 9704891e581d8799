"""Whole hassil documents: intents, their blocks of sentences, lists and rules."""

from __future__ import annotations

import difflib
import json
import re
from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

from wfst_st.base.errors import InputError, log, shown
from wfst_st.formats.documents import Document
from wfst_st.grammar.conditions import Conditions
from wfst_st.grammar.lists import Entry, entry_of, value_mark
from wfst_st.grammar.ranges import in_digits, in_words, steps
from wfst_st.grammar.syntax.hassil.template import (
    Alternatives,
    ListUse,
    Node,
    RuleUse,
    Sequence,
    Text,
    Whole,
    Wildcard,
    read_template,
)
from wfst_st.grammar.syntax.hassil.words import Worder
from wfst_st.grammar.syntax.notation import Setting, undefined_list
from wfst_st.grammar.tree import Expansion, Grammar, Mark, Rule, Series, one_of
from wfst_st.text.normalize import fold_words, lower_case

_INLINE_RANGE = re.compile(r"(\d{1,12})\.\.(\d{1,12})(?:,(\d{1,12}))?")
_FRACTIONS = {None: (), "halves": (5,), "tenths": range(1, 10)}
_BLOCK_KEYS = (
    "slots",
    "requires_context",
    "excludes_context",
    "required_keywords",
    "lists",
    "expansion_rules",
)
_END = Mark("end")


class _Defined(NamedTuple):
    """A list or a rule, with the document that has it."""

    value: Any
    document: Document


@dataclass(eq=False)
class _Scope:
    """Blocks with no lists or rules of their own, and like conditions, share one."""

    lists: Mapping[str, list[_Defined]]
    rules: Mapping[str, _Defined]
    conditions: Conditions
    resolved: dict[Node, Node] = field(default_factory=dict)
    open_rules: set[str] = field(default_factory=set)


def _plain(number: Decimal) -> int | float:
    return int(number) if number == int(number) else float(number)


class _Reader:
    def __init__(self, documents: list[Document], setting: Setting) -> None:
        self._documents = documents
        self._setting = setting
        stated = (document.top.get("language") for document in documents)
        self._language = setting.language or next(map(str, filter(None, stated)), None)
        self._lists: dict[str, list[_Defined]] = {}
        self._rules: dict[str, _Defined] = {}
        for document in documents:
            for name, defined in _section(document, document.top, "lists").items():
                self._lists.setdefault(name, []).append(defined)
            self._rules |= _section(document, document.top, "expansion_rules")
        self._worder = Worder()
        self._scopes: dict[str, _Scope] = {}
        self._templates: dict[str, Node] = {}
        self._values: dict[object, list[tuple[Node, Entry]]] = {}
        self._same: dict[object, Node] = {}  # so that what scopes resolve alike is converted once

    def _template(self, text: object, document: Document) -> Node:
        if not isinstance(text, str | int | float):
            raise InputError(
                f"{document.place(text)}: found {shown(str(text))}, expected a template in quotes"
            )
        if str(text) not in self._templates:
            self._templates[str(text)] = read_template(
                str(text), document.path, document.line(text)
            )
        return self._templates[str(text)]

    def _one(
        self, kind: type[Sequence | Alternatives], items: tuple[Node, ...], *name: str
    ) -> Node:
        if (kind, items) not in self._same:
            self._same[kind, items] = kind(items, *name)
        return self._same[kind, items]

    def _mark(self, kind: str, name: str) -> Node:
        return self._same.setdefault((kind, name), Mark(kind, name))

    def _numbers(self, spec: Mapping[str, Any], place: str) -> Iterator[tuple[Node, Entry]]:
        ends: list[Any] = [spec.get("from"), spec.get("to"), spec.get("step", 1)]
        if not all(type(end) is int for end in ends) or spec.get("fractions") not in [*_FRACTIONS]:
            raise InputError(
                f"{place}: expected a range with a start and an end, as whole numbers in `from` "
                "and `to`; its `fractions`, if any, are halves or tenths"
            )
        if type(multiplier := spec.get("multiplier", 1)) not in (int, float):
            raise InputError(f"{place}: expected a number as the range's `multiplier`")
        language = spec.get("words_language") or self._language
        for whole in steps(ends[0], ends[1], ends[2], place):
            tenths = (whole + Decimal(tenth) / 10 for tenth in _FRACTIONS[spec.get("fractions")])
            numbers: list[int | Decimal] = [whole, *tenths]
            for number in numbers:
                digits = in_digits(number, language) if spec.get("digits", True) else ()
                words = in_words(number, language) if spec.get("words", True) else ()
                forms = [Whole(form) if form[0] == "-" else Text(form) for form in digits]
                forms += map(Text, words)
                yield (
                    Alternatives(tuple(forms)),
                    Entry("", _plain(number * Decimal(str(multiplier)))),
                )

    def _listed(self, entry: Entry, document: Document) -> tuple[Node, Entry]:
        if not (entry.is_template and re.search(r"[(\[{<|\\]", entry.text)):
            return Text(entry.text), entry._replace(
                value=entry.text if entry.value is None else entry.value
            )
        return self._template(entry.text, document), entry

    def _defined_values(self, defined: _Defined, name: str) -> Iterator[tuple[Node, Entry]]:
        spec, document = defined
        place = document.place(next(iter(spec), name) if isinstance(spec, dict) else name)
        if isinstance(spec, dict) and spec.get("wildcard"):
            yield Wildcard(), Entry("")
        elif isinstance(spec, dict) and "range" in spec:
            yield from self._numbers(document.map(spec, "range"), place)
        elif isinstance(spec, dict) and "values" in spec:
            for item in document.list(spec, "values"):
                yield self._listed(entry_of(item, document.place(item), is_template=True), document)
        else:
            raise InputError(
                f"{place}: expected `values`, `range` or `wildcard` in the list {name}"
            )

    def _values_of(self, use: ListUse, scope: _Scope) -> list[tuple[Node, Entry]]:
        definitions = scope.lists.get(use.name)
        key = (use.name, id(definitions))
        if key in self._values:
            return self._values[key]
        if ends := _INLINE_RANGE.fullmatch(use.name):
            spec = {"from": int(ends[1]), "to": int(ends[2]), "step": int(ends[3] or 1)}
            values = list(self._numbers(spec, use.place))
        elif ".." in use.name:
            raise InputError(
                f"{use.place}: found {shown(use.name)}, expected a range such as {{1..9:slot}}"
            )
        elif (given := self._setting.given(use.name)) is not None:
            values = [self._listed(entry, self._documents[0]) for entry in given]
        elif definitions:
            values = [
                one for defined in definitions for one in self._defined_values(defined, use.name)
            ]
        else:
            raise undefined_list(use.name, use.place, "add it to `lists`, or ")
        for place, (node, entry) in enumerate(values):
            if entry.value is not None or entry.context:
                values[place] = (
                    Sequence((value_mark(entry.value, entry.context), node, _END)),
                    entry,
                )
        self._values[key] = values
        return values

    def _list(self, use: ListUse, scope: _Scope) -> Node:
        """Without the values whose context could never meet the block's conditions."""
        values = self._values_of(use, scope)
        fitting = (node for node, entry in values if scope.conditions.allow(entry.context or {}))
        items = tuple(self._resolved(node, scope) for node in fitting)
        said = self._one(Alternatives, items, use.name)
        if use.slot is None:
            return said
        return self._one(
            Sequence, (self._mark("open", use.slot), said, self._mark("close", use.slot))
        )

    def _rule(self, use: RuleUse, scope: _Scope) -> Node:
        if use.name not in scope.rules:
            raise InputError(
                f"{use.place}: the rule <{use.name}> is not defined; add it to `expansion_rules`"
            )
        if use.name in scope.open_rules:
            raise InputError(f"{use.place}: the rule <{use.name}> refers to itself")
        scope.open_rules.add(use.name)
        body = self._resolved(self._template(*scope.rules[use.name]), scope)
        scope.open_rules.remove(use.name)
        return body

    def _resolved(self, node: Node, scope: _Scope) -> Node:
        """With rules and lists in place of their uses."""
        if node not in scope.resolved:
            resolved = node
            if isinstance(node, RuleUse):
                resolved = self._rule(node, scope)
            elif isinstance(node, ListUse):
                resolved = self._list(node, scope)
            elif isinstance(node, Sequence | Alternatives):
                items = tuple(self._resolved(item, scope) for item in node.items)
                resolved = node if items == node.items else self._one(type(node), items)
            scope.resolved[node] = resolved
        return scope.resolved[node]

    def _scope(
        self, block: Mapping[str, Any], document: Document, conditions: Conditions
    ) -> _Scope:
        lists = {name: [one] for name, one in _section(document, block, "lists").items()}
        rules = _section(document, block, "expansion_rules")
        scope = _Scope(ChainMap(lists, self._lists), ChainMap(rules, self._rules), conditions)
        key = json.dumps(
            [conditions.requires, conditions.excludes, id(block) * bool(lists or rules)]
        )
        return self._scopes.setdefault(key, scope)

    def _block(self, block: Any, document: Document) -> list[Expansion]:
        if not (isinstance(block, dict) and "sentences" in block):
            raise InputError(f"{document.place(block)}: expected a block with `sentences`")
        _warn_of_misspelt_keys(block, document)
        keywords = " ".join(map(str, document.list(block, "required_keywords")))
        conditions = Conditions(
            slots=document.map(block, "slots"),
            requires=document.map(block, "requires_context"),
            excludes=document.map(block, "excludes_context"),
            keywords=fold_words(lower_case(keywords, self._language)),
        )
        scope = self._scope(block, document, conditions)
        mark = Mark("block", json.dumps(conditions, ensure_ascii=False, sort_keys=True))
        sentences = []
        for text in document.list(block, "sentences"):
            self._worder.place = document.place(text)
            said = self._worder.joined(self._resolved(self._template(text, document), scope))
            sentences.append(Series((mark, said)) if any(conditions) else said)
        return sentences

    def grammar(self) -> Grammar:
        grammar = Grammar(self._documents[0].path, language=self._language)
        sentences: dict[str, tuple[str, list[Expansion]]] = {}
        for document in self._documents:
            grammar.skip_words += map(str, document.list(document.top, "skip_words"))
            for name, blocks in _blocks_by_intent(document):
                _, said = sentences.setdefault(str(name), (document.place(name), []))
                said += (one for block in blocks for one in self._block(block, document))
        for name, (place, said) in sentences.items():
            grammar.rules[name] = Rule(name, one_of(said), place)
        return grammar


def _section(document: Document, parent: Mapping[str, Any], key: str) -> dict[str, _Defined]:
    return {
        str(name): _Defined(value, document) for name, value in document.map(parent, key).items()
    }


def _warn_of_misspelt_keys(block: Mapping[str, Any], document: Document) -> None:
    """Other keys pass in silence, since programs keep their own there."""
    for key in block:
        likest = difflib.get_close_matches(str(key), _BLOCK_KEYS, 1, cutoff=0.8)
        if likest and key not in _BLOCK_KEYS:
            log.warning("%s: %s is ignored; is it %s?", document.place(key), key, likest[0])


def _blocks_by_intent(document: Document) -> Iterator[tuple[str, list[Any]]]:
    """Sentences at the top of a file are an intent that is named after it."""
    if "sentences" in document.top:
        yield document.path.stem, [{"sentences": document.top["sentences"]}]
    intents = document.map(document.top, "intents")
    for name in intents:
        yield name, document.list(document.map(intents, name), "data")


def read_hassil(documents: list[Document], setting: Setting) -> Grammar:
    """Merged into one grammar."""
    try:
        return _Reader(documents, setting).grammar()
    except RecursionError:
        raise InputError(f"{documents[0].path}: its rules are nested too deeply") from None
