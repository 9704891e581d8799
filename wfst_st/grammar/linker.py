"""Loads grammars, and points each of their references at the rule that it means."""

from __future__ import annotations

import difflib
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.formats.documents import Document
from wfst_st.grammar import library
from wfst_st.grammar.fst_rule import rule_from_fst
from wfst_st.grammar.lists import list_body
from wfst_st.grammar.locate import file_by_name, file_by_uri
from wfst_st.grammar.syntax import documents
from wfst_st.grammar.syntax.hassil.intents import read_hassil
from wfst_st.grammar.syntax.notation import Notation, Setting, undefined_list
from wfst_st.grammar.syntax.registry import notation_of, suffixes_for
from wfst_st.grammar.tree import Grammar, Import, Reference, Rule
from wfst_st.io.source import PathLike


@dataclass
class _Scope:
    """A grammar that is being linked, and the grammars that its imports stand for."""

    grammar: Grammar
    notation: Notation
    imported: list[tuple[Import, Grammar]] = field(default_factory=list)


class Linker:
    """Reads each file once, however many grammars refer to it.

    `shared` has the rules that any grammar or schema may name: the entry rules of `files`, and a
    rule for each `pynini.Fst` in `fsts`.
    """

    def __init__(
        self,
        files: Iterable[PathLike] = (),
        fsts: Mapping[str, Any] | None = None,
        setting: Setting | None = None,
    ) -> None:
        self.setting = setting or Setting()
        self._lists: dict[str, Rule] = {}
        self._loaded: dict[Path, Grammar] = {}
        self._unlinked: list[_Scope] = []
        self.shared = {name: rule_from_fst(name, fst) for name, fst in (fsts or {}).items()}
        if isinstance(files, str | os.PathLike):
            files = [files]
        for path in files:
            for rule in self._open(Path(path)).entry_rules():
                self.shared[rule.name] = rule
        self._link_all()

    def load(self, path: PathLike) -> Grammar:
        """The file's grammar, linked, as is every grammar that it leads to."""
        grammar = self._open(Path(path))
        self._link_all()
        return grammar

    def load_all(self, paths: Sequence[Path]) -> list[Grammar]:
        """Those in hassil's notation are merged, since they may use one another's lists."""
        if len(paths) == 1:
            return [self.load(paths[0])]
        read = {path: Document(path) for path in paths if notation_of(path) is documents.NOTATION}
        merged = {
            path: document for path, document in read.items() if documents.is_hassil(document)
        }
        self.setting.files += merged
        grammars = [read_hassil(list(merged.values()), self.setting)] if merged else []
        return grammars + [self.load(path) for path in paths if path not in merged]

    def english(self) -> dict[str, Rule]:
        """The built-in library's rules, by name."""
        return {rule.name: rule for rule in self.load(library.ENGLISH_PATH).entry_rules()}

    def _open(self, path: Path) -> Grammar:
        """Linking waits, so that grammars may refer to one another."""
        resolved = path.resolve()
        if resolved not in self._loaded:
            notation = notation_of(path)
            grammar = notation.read(path, self.setting)
            self.setting.files.append(path)
            self.setting.language = self.setting.language or grammar.language
            library.mark_values(grammar, self.setting.language)
            self._loaded[resolved] = grammar
            self._unlinked.append(_Scope(grammar, notation))
        return self._loaded[resolved]

    def _open_by_name(self, scope: _Scope, name: str, place: str) -> Grammar:
        if name in self.setting.lists:
            return Grammar(Path(name), {name: self._given(name, place)}, root=name, name=name)
        path = file_by_name(
            name,
            folder=scope.grammar.path.parent,
            suffixes=suffixes_for(scope.notation),
            place=place,
        )
        return self._open(path)

    def _link_all(self) -> None:
        while self._unlinked:
            scope = self._unlinked.pop()
            for wanted in scope.grammar.imports:
                other = self._open_by_name(scope, wanted.grammar_name, wanted.place)
                scope.imported.append((wanted, other))
            for wanted, other in scope.imported:
                if wanted.rule is not None:  # a bad import is an error even if it is never used
                    _public_rule(other, wanted.rule, wanted.place)
            for reference in scope.grammar.references:
                reference.target = reference.target or self._target(scope, reference)

    def _given(self, name: str, place: str) -> Rule:
        if name not in self._lists:
            self._lists[name] = Rule(name, list_body(self.setting.given(name) or ()), place)
        return self._lists[name]

    def _list_beside(self, scope: _Scope, name: str, place: str) -> Rule:
        for file in (f"{name}.txt", f"{name}.csv", f"slots/{name}", name):
            if os.path.isfile(path := scope.grammar.path.parent / file):
                return _public_rule(self._open(path), None, place)
        raise undefined_list(name, place, f"write {name}.txt beside the grammar, or ")

    def _target(self, scope: _Scope, reference: Reference) -> Rule:
        name = reference.rule or Path(reference.uri or "").stem
        if name in self.setting.lists and not library.is_built_in(scope.grammar.path):
            return self._given(name, reference.place)
        if reference.is_list:
            return self._list_beside(scope, name, reference.place)
        other = self._other_grammar(scope, reference)
        if other is not None:
            return _public_rule(other, reference.rule, reference.place)
        if reference.rule is not None:
            rule = self._rule_in_scope(scope, reference.rule, reference.place)
            if rule is not None:
                return rule
        raise self._undefined(scope, reference)

    def _other_grammar(self, scope: _Scope, reference: Reference) -> Grammar | None:
        """None if the reference names no grammar, or names its own."""
        if reference.uri is not None:
            folder = scope.grammar.path.parent
            return self._open(file_by_uri(reference.uri, folder, reference.place))
        name = reference.grammar_name
        if name is None or _is_called(scope.grammar, name):
            return None
        for _, other in scope.imported:
            if _is_called(other, name):
                return other
        return self._open_by_name(scope, name, reference.place)

    def _rule_in_scope(self, scope: _Scope, name: str, place: str) -> Rule | None:
        """The grammar's own rule comes first; then a pattern, an import, or a shared rule."""
        return (
            scope.grammar.rules.get(name)
            or library.pattern_rule(name, place)
            or _imported_rule(scope, name, place)
            or self.shared.get(name)
        )

    def _undefined(self, scope: _Scope, reference: Reference) -> InputError:
        name = reference.rule
        similar = difflib.get_close_matches(name or "", [*scope.grammar.rules, *self.shared], n=1)
        if name in self.english() and scope.notation.library_import is not None:
            hint = f"; for the library's, add `{scope.notation.library_import}`"
        elif similar:
            hint = f"; did you mean <{similar[0]}>?"
        else:
            hint = f"; define it, or give --list {name}=FILE"
        return InputError(f"{reference.place}: the rule <{name}> is not defined{hint}")


def _is_called(grammar: Grammar, name: str) -> bool:
    """By its full name, or without its package."""
    if grammar.name is None:
        return False
    return name in (grammar.name, grammar.name.rpartition(".")[2])


def _imported_rule(scope: _Scope, name: str, place: str) -> Rule | None:
    rule_by_file: dict[Path, Rule] = {}
    for wanted, other in scope.imported:
        rule = other.rules.get(name)
        if rule is not None and rule.is_public and wanted.rule in (None, name):
            rule_by_file[other.path] = rule
    if len(rule_by_file) > 1:
        files = " and ".join(map(str, rule_by_file))
        raise InputError(f"{place}: <{name}> is in {files}; expected <grammar.{name}>")
    return next(iter(rule_by_file.values()), None)


def _public_rule(grammar: Grammar, wanted: str | None, place: str) -> Rule:
    """Without a name it is the root, which need not be public."""
    name = wanted or grammar.root
    if name is None:
        raise InputError(f'{place}: {grammar.path} has no root; expected uri="...#rule"')
    rule = grammar.rules.get(name)
    if rule is None:
        raise InputError(f"{place}: {grammar.path} has no rule <{name}>")
    if wanted and not rule.is_public:
        raise InputError(f"{place}: <{name}> is private ({rule.place}); make it public")
    return rule
