"""A context of Picovoice's Rhino. Its square brackets are a choice, and its round ones optional."""

from __future__ import annotations

import re
import string

from wfst_st.base.errors import InputError
from wfst_st.formats.documents import Document
from wfst_st.grammar.lists import list_body
from wfst_st.grammar.ranges import in_words, primary
from wfst_st.grammar.syntax.builder import series_of
from wfst_st.grammar.syntax.notation import Setting, undefined_list
from wfst_st.grammar.syntax.scanner import Lexicon, Scanner
from wfst_st.grammar.tree import (
    VOID,
    Expansion,
    Grammar,
    Reference,
    Repeat,
    Rule,
    Series,
    Tagged,
    Valued,
    Words,
    one_of,
)
from wfst_st.text.spoken_forms import SIGN_NAMES, spelt_forms

_LEXICON = Lexicon(
    re.compile(
        r"(?P<space>\s+)"
        r"|\$(?P<slot>[\w.]+:\w+)"
        r"|@(?P<macro>\w+)"
        r"|(?P<sign>[,()\[\]])"
        r"|(?P<word>[^\s,()\[\]$@]+)"
        r"|(?P<stray>.)"
    ),
    {"$": "a type and a name, as in $room:where,", "@": "a macro's name"},
    ending="the end of the expression",
)


def _valued(forms: list[str], value: str) -> Expansion:
    return Valued(one_of(list(map(Words, dict.fromkeys(forms)))), value)


def _built_in(name: str, language: str | None) -> Expansion | None:
    """Their values are strings."""

    def numbers(count: int) -> list[Expansion]:
        return [_valued([*in_words(n, language), str(n)], str(n)) for n in range(count)]

    def ordinals(count: int) -> list[Expansion]:
        forms = {n: spelt_forms(n, primary(language), "ORDINAL") for n in range(1, count)}
        return [_valued(words, str(n)) for n, words in forms.items()]

    letters = [_valued([letter], letter) for letter in string.ascii_lowercase]
    match name:
        case "pv.SingleDigitInteger" | "pv.TwoDigitInteger":
            return one_of(numbers(10 if "Single" in name else 100))
        case "pv.SingleDigitOrdinal" | "pv.TwoDigitOrdinal":
            return one_of(ordinals(10 if "Single" in name else 100))
        case "pv.Alphabetic":
            return one_of(letters)
        case "pv.Alphanumeric":
            return one_of(letters + numbers(10))
        case "pv.Percent":
            signs = SIGN_NAMES["%"][:2] if primary(language) == "en" else SIGN_NAMES["%"]
            said = {n: [*in_words(n, language), str(n)] for n in range(101)}
            forms = {n: [f"{way} {sign}" for way in said[n] for sign in signs] for n in said}
            return one_of([_valued([*forms[n], f"{n}%"], f"{n}%") for n in forms])
    return None


class _Reader:
    def __init__(self, document: Document, setting: Setting) -> None:
        self._document = document
        self._setting = setting
        self._context = document.map(document.top, "context")
        self._rules: dict[tuple[str, str], Rule] = {}

    def _strings(self, section: str, name: str) -> list[object] | None:
        table = self._document.map(self._context, section)
        return self._document.list(table, name) if name in table else None

    def _expressions(self, texts: list[object]) -> Expansion:
        items = []
        for text in texts:
            scanner = Scanner(_LEXICON, str(text), self._document.path, self._document.line(text))
            items.append(self._series(scanner, 0))
            scanner.expect("end", "a word or a bracket that opens")
        return one_of(items)

    def grammar(self) -> Grammar:
        grammar = Grammar(self._document.path)
        for intent in self._document.map(self._context, "expressions"):
            body = self._expressions(self._strings("expressions", intent) or [])
            grammar.rules[str(intent)] = Rule(str(intent), body, self._document.place(intent))
        return grammar

    def _slot_body(self, name: str, place: str) -> Expansion:
        if built_in := _built_in(name, self._setting.language):
            return built_in
        if (entries := self._setting.given(name)) is not None:
            return list_body(entries)
        if (phrases := self._strings("slots", name)) is None:
            raise undefined_list(name, place, "add it to `slots`, or ")
        return one_of([Words(str(phrase)) for phrase in phrases])

    def _macro_body(self, name: str, place: str) -> Expansion:
        if (phrases := self._strings("macros", name)) is None:
            raise InputError(f"{place}: there is no macro called {name}; add it to `macros`")
        return self._expressions(phrases)

    def _reference(self, kind: str, name: str, place: str) -> Reference:
        if (kind, name) not in self._rules:
            rule = self._rules[kind, name] = Rule(name, VOID, place, is_public=False)
            rule.body = (self._slot_body if kind == "slot" else self._macro_body)(name, place)
        return Reference(place, name, target=self._rules[kind, name])

    def _series(self, scanner: Scanner, depth: int) -> Expansion:
        scanner.check_depth(depth)
        items: list[Expansion] = []
        while True:
            place = scanner.place
            if token := scanner.accept("word"):
                items.append(Words(token.text))
            elif token := scanner.accept("macro"):
                items.append(self._reference("macro", token.text, place))
            elif token := scanner.accept("slot"):
                slot_type, _, name = token.text.partition(":")
                items.append(Tagged(self._reference("slot", slot_type, place), name))
            elif token := scanner.accept("[") or scanner.accept("("):
                choices = [self._series(scanner, depth + 1)]
                while scanner.accept(","):
                    choices.append(self._series(scanner, depth + 1))
                scanner.close(token, "]" if token.kind == "[" else ")")
                choice = one_of(choices)
                items.append(choice if token.kind == "[" else Repeat(choice, least=0, most=1))
            else:
                return series_of(items) if items else Series()


def read_rhino(document: Document, setting: Setting) -> Grammar:
    return _Reader(document, setting).grammar()
