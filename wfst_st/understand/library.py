"""Loads grammars and links their references: to local files, to lists, and to the library."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from wfst_st.errors import InputError, shown
from wfst_st.formats.grammar import AnyWord, Grammar, Reference, Rule, read_list
from wfst_st.formats.jsgf import read_jsgf
from wfst_st.formats.source import Origin, PathLike, open_source
from wfst_st.formats.srgs import read_srgs
from wfst_st.formats.text import settle_text
from wfst_st.understand.fst_rule import rule_from_fst
from wfst_st.understand.values import NORMALIZERS, PATTERNS

_BUILT_IN = Path(__file__).resolve().parent.parent / "grammars"
_SUFFIXES = (".gram", ".jsgf", ".grxml", ".xml", ".txt")


def _read(path: Path) -> Grammar:
    with open_source(Origin.of_path(path)) as source:
        settle_text(source)
        head = source.peek().lstrip()
    if head.startswith(b"#ABNF"):
        raise InputError(f"{path}, line 1: SRGS's ABNF form is not read; use XML or JSGF")
    if path.suffix in (".grxml", ".xml") or re.match(rb"<(\?xml|!|(\w+:)?grammar\s)", head):
        return read_srgs(path)
    is_jsgf = path.suffix in (".gram", ".jsgf") or re.search(rb"^\W*#JSGF|<\S+>\s*=", head, re.M)
    return read_jsgf(path) if is_jsgf else read_list(path)


class Library:
    """`shared` has the rules that any grammar or schema may name: the user's files and FSTs."""

    def __init__(
        self, files: Iterable[PathLike] = (), fsts: Mapping[str, Any] | None = None
    ) -> None:
        self._loaded: dict[Path, Grammar] = {}
        self._unlinked: list[Grammar] = []
        self.shared = {name: rule_from_fst(name, fst) for name, fst in (fsts or {}).items()}
        for path in [files] if isinstance(files, str | os.PathLike) else files:
            grammar = self._open(Path(path))
            self.shared |= {rule.name: rule for rule in entry_rules(grammar)}
        self._link()

    def load(self, path: PathLike) -> Grammar:
        grammar = self._open(Path(path))
        self._link()
        return grammar

    def english(self) -> dict[str, Rule]:
        return {rule.name: rule for rule in entry_rules(self.load(_BUILT_IN / "english.gram"))}

    def _open(self, path: Path) -> Grammar:
        key = path.resolve()
        if key not in self._loaded:
            self._loaded[key] = grammar = _read(path)
            self._unlinked.append(grammar)
            for rule in grammar.rules.values():
                rule.has_value = key.parent == _BUILT_IN and rule.name in NORMALIZERS
        return self._loaded[key]

    def _link(self) -> None:
        while self._unlinked:
            grammar = self._unlinked.pop()
            imported = [(self._document(grammar, i), i) for i in grammar.imports]
            for document, wanted in imported:
                if wanted.rule != "*":
                    _public_rule(document, wanted)
            for reference in grammar.references:
                reference.target = self._target(grammar, reference, imported)

    def _target(
        self, grammar: Grammar, reference: Reference, imported: list[tuple[Grammar, Reference]]
    ) -> Rule:
        name, document = reference.rule, reference.document
        if document is not None and not _is_called(grammar, document):
            known = next((other for other, _ in imported if _is_called(other, document)), None)
            return _public_rule(known or self._document(grammar, reference), reference)
        if name in grammar.rules:
            return grammar.rules[name]
        if name and name[0] == "#" and name[1:] in PATTERNS:
            return Rule(name, AnyWord(name[1:]), reference.place)
        found = {
            other.path: other.rules[name]
            for other, wanted in imported
            if wanted.rule in ("*", name) and name in other.rules and other.rules[name].is_public
        }
        if len(found) > 1:
            places = " and ".join(map(str, found))
            raise InputError(
                f"{reference.place}: <{name}> is in {places}; expected <grammar.{name}>"
            )
        if rule := next(iter(found.values()), None) or self.shared.get(name or ""):
            return rule
        close = difflib.get_close_matches(name or "", [*grammar.rules, *self.shared], 1)
        hint = f"; did you mean <{close[0]}>?" if close else ""
        if name in self.english() and grammar.name:
            hint = "; for the library's, add `import <english.*>;`"
        raise InputError(f"{reference.place}: the rule <{name}> is not defined{hint}")

    def _document(self, grammar: Grammar, reference: Reference) -> Grammar:
        name, folder = reference.document or "", grammar.path.parent
        if grammar.name is not None:  # JSGF names a grammar, and SRGS a file
            stems = (name.replace(".", "/"), name, name.rpartition(".")[2])
            paths = [folder / (stem + suffix) for stem in stems for suffix in _SUFFIXES]
            paths.append(_BUILT_IN / f"{stems[2]}.gram")
        elif name.startswith("builtin:"):
            paths = [_BUILT_IN / "english.gram"] if name == "builtin:english" else []
        elif re.match(r"(?!file:(//)?/[^/])[a-zA-Z][\w+.-]+:|//", name):
            raise InputError(
                f"{reference.place}: {shown(name, 80)} is not a local file, and grammars are never "
                "fetched. Save it beside this one and refer to that."
            )
        else:
            paths = [folder / unquote(re.sub("^file:(//)?", "", name))]
        if path := next((path for path in paths if os.path.isfile(path)), None):
            return self._open(path)
        expected = f"the file {paths[0]}" if paths else "builtin:english"
        raise InputError(
            f"{reference.place}: there is no grammar {shown(name)}; expected {expected}"
        )


def _is_called(grammar: Grammar, name: str) -> bool:
    return grammar.name is not None and name in (grammar.name, grammar.name.rpartition(".")[2])


def _public_rule(grammar: Grammar, reference: Reference) -> Rule:
    name = reference.rule or grammar.root
    if name is None:
        raise InputError(f'{reference.place}: {grammar.path} has no root; expected uri="...#rule"')
    if (rule := grammar.rules.get(name)) is None:
        raise InputError(f"{reference.place}: {grammar.path} has no rule <{name}>")
    if reference.rule and not rule.is_public:
        raise InputError(f"{reference.place}: <{name}> is private ({rule.place}); make it public")
    return rule


def entry_rules(grammar: Grammar) -> list[Rule]:
    """The public rules, and SRGS's root."""
    return [rule for rule in grammar.rules.values() if rule.is_public or rule.name == grammar.root]
