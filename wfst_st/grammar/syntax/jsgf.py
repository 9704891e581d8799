"""The JSpeech Grammar Format."""

from __future__ import annotations

import math
import re
from itertools import pairwise
from pathlib import Path

from wfst_st.base.errors import InputError
from wfst_st.grammar.ranges import number_range, steps
from wfst_st.grammar.syntax.builder import (
    MAX_WEIGHT,
    SPECIAL_RULES,
    GrammarBuilder,
    series_of,
)
from wfst_st.grammar.syntax.notation import Notation, Setting
from wfst_st.grammar.syntax.scanner import MAX_DEPTH, Lexicon, Scanner, Token
from wfst_st.grammar.tree import (
    Choice,
    Expansion,
    Grammar,
    Import,
    Reference,
    Repeat,
    Rule,
    Valued,
    Words,
)
from wfst_st.io.encodings import read_declared_text

_HEADER_FIELDS = 3  # the version, the encoding and the locale
_LOCALE = r"[a-zA-Z]{2,3}(?:[-_][a-zA-Z]{2,4})?"
_DECLARED_ENCODING = (
    rb"#JSGF[ \t]+[^\s;]+[ \t]+(?!(?!(?i:jis|gbk|euc|us-|utf))%b\s*;)([\w.-]+)" % _LOCALE.encode()
)
_TOKEN = re.compile(
    r"(?P<space>\s+|//[^\n]*|/\*.*?\*/)"
    r"|<(?P<rule>[^<>\s]+)>"
    r"|/(?P<weight>[^/\n*]+)/"
    r"|\{(?P<tag>(?:\\.|[^\\}])*+)\}"
    r'|"(?P<quoted>(?:\\.|[^\\"\n])*+)"'
    r"|(?P<sign>[;=|*+()\[\]])"
    r'|(?P<word>[^\s;=|*+()\[\]<>{}"/]+)'
    r"|(?P<stray>/\*|.)",
    re.DOTALL,
)
_RANGE = re.compile(r"(-?(?:0|[1-9][0-9]{0,11}))\.\.(-?(?:0|[1-9][0-9]{0,11}))")
# Two dots beside a digit, or more of them between two. Other dots are an ellipsis.
_MEANT_AS_RANGE = re.compile(r"[0-9]\.\.(?!\.)|(?<!\.)\.\.-?[0-9]|[0-9](\.{3,}|…)-?[0-9]")
_SUBSTITUTION = re.compile(r"([^:]*[^\W\d][^:]*):([^:]+)")  # as Rhasspy has it; 7:30 is none
_RANGE_FORM = "a range of whole numbers such as 1..20, with no spaces or leading zeros"
# What should have followed an opening that stands alone.
_UNCLOSED = {
    "<": "a rule name and '>'",
    "{": "'}'",
    '"': "a closing quote",
    "/*": "'*/'",
    "/": "a weight like /2/",
}


_LEXICON = Lexicon(_TOKEN, _UNCLOSED)


def _defines_garbage(text: str, path: Path) -> bool:
    if "<GARBAGE>" not in text:
        return False
    pairs = pairwise(_LEXICON.tokens(text, path))
    return any(name.written == "<GARBAGE>" and after.kind == "=" for name, after in pairs)


class _Parser:
    """Recursive descent, with one token of look-ahead."""

    def __init__(self, path: Path, text: str, setting: Setting) -> None:
        self._path = path
        self._setting = setting
        self._scanner = Scanner(_LEXICON, text, path)
        self._special_rules = dict(SPECIAL_RULES)
        if _defines_garbage(text, path):  # JSGF itself does not reserve the name
            del self._special_rules["GARBAGE"]
        self._builder = GrammarBuilder(Grammar(path), reserved=self._special_rules)

    def grammar(self) -> Grammar:
        grammar = self._builder.grammar
        self._skip_header()
        grammar.name = self._grammar_name()
        while not self._scanner.accept("end"):
            place = self._scanner.place
            if self._scanner.accept("word", "import"):
                grammar.imports.append(self._import(place))
            else:
                self._define_rule(place)
        return grammar

    def _skip_header(self) -> None:
        if not self._scanner.accept("word", "#JSGF"):
            return
        for _ in range(_HEADER_FIELDS):
            text = self._scanner.next.text
            if text != "grammar" and self._scanner.accept("word") and re.fullmatch(_LOCALE, text):
                self._builder.grammar.language = text
        self._scanner.expect(";", "';' to end the header")

    def _grammar_name(self) -> str:
        if not self._scanner.accept("word", "grammar"):
            return self._path.stem
        name = self._scanner.expect("word", "the grammar's name").text
        self._scanner.expect(";", "';' after the grammar's name")
        return name

    def _import(self, place: str) -> Import:
        grammar_name, _, rule = self._scanner.expect("rule", "<grammar.rule>").text.rpartition(".")
        if not grammar_name:
            raise InputError(f"{place}: expected <grammar.{rule}> or <grammar.*> to import")
        self._scanner.expect(";", "';' after the import")
        return Import(place, grammar_name, rule=None if rule == "*" else rule)

    def _define_rule(self, place: str) -> None:
        first_line = self._scanner.next.line
        is_public = self._scanner.accept("word", "public") is not None
        name = self._scanner.expect("rule", "a rule such as 'public <name> = words;'").text
        self._scanner.expect("=", f"'=' after <{name}>")
        body = self._choice(depth=0)
        self._builder.define(Rule(name, body, place, is_public=is_public))
        self._scanner.expect(";", f"';' to end the rule <{name}> of line {first_line}")

    def _choice(self, depth: int) -> Expansion:
        self._scanner.check_depth(depth)
        weights = [self._weight()]
        items = [self._series(depth)]
        while self._scanner.accept("|"):
            weights.append(self._weight())
            items.append(self._series(depth))
        if len(items) == 1 and weights[0] > 0:
            return items[0]
        return Choice(tuple(items), tuple(weights))

    def _weight(self) -> float:
        if self._scanner.next.kind != "weight":
            return 1.0
        try:
            weight = float(self._scanner.next.text.strip().rstrip("fFdD"))  # as in Java's literals
        except ValueError:
            weight = math.nan
        if not 0 <= weight < MAX_WEIGHT:
            raise self._scanner.error("a weight of 0 or more, such as /2.5/")
        self._scanner.accept("weight")
        return weight

    def _series(self, depth: int) -> Expansion:
        items = []
        while (item := self._item(depth)) is not None:
            items.append(self._with_operators(item))
        if not items:
            raise self._scanner.error("a word, a <rule> or a bracket")
        return series_of(items)

    def _with_operators(self, item: Expansion) -> Expansion:
        """Apply the tags and repeats that follow an item."""
        if self._scanner.next.kind == "word" and re.fullmatch(r":\w.*", self._scanner.next.text):
            item = Valued(item, self._scanner.expect("word", "a value").text[1:])
        for _ in range(MAX_DEPTH):
            place = self._scanner.place
            if tag := self._scanner.accept("tag"):
                item = self._builder.tag(item, tag.text, place)
            elif self._scanner.accept("*"):
                item = Repeat(item, least=0, most=None)
            elif self._scanner.accept("+"):
                item = Repeat(item, least=1, most=None)
            else:
                break
        return item

    def _item(self, depth: int) -> Expansion | None:
        place = self._scanner.place
        if self._scanner.next.kind == "word" and _MEANT_AS_RANGE.search(self._scanner.next.text):
            return self._range(place)
        if token := self._scanner.accept("word") or self._scanner.accept("quoted"):
            if token.text == ".." and re.fullmatch("-?[0-9]+", self._scanner.next.text):
                raise InputError(f"{place}: found '..' on its own, expected {_RANGE_FORM}")
            if token.kind == "word" and re.fullmatch(r"\$[^\W\d][\w/-]*", token.text):
                return self._builder.refer(Reference(place, token.text[1:], is_list=True))
            if token.kind == "word" and (said := _SUBSTITUTION.fullmatch(token.text)):
                return Valued(Words(said[1]), said[2])
            return Words(re.sub(r"\\(.)", r"\1", token.text))
        if token := self._scanner.accept("rule"):
            return self._reference(token.text, place)
        if token := self._scanner.accept("("):
            return self._bracketed(token, ")", depth)
        if token := self._scanner.accept("["):
            return Repeat(self._bracketed(token, "]", depth), least=0, most=1)
        return None

    def _range(self, place: str) -> Expansion:
        ends = _RANGE.fullmatch(self._scanner.next.text)
        if ends is None:
            raise self._scanner.error(f"{_RANGE_FORM}; or quotes, if it is a word")
        self._scanner.accept("word")
        language = self._setting.language or self._builder.grammar.language
        return number_range(steps(int(ends[1]), int(ends[2]), 1, place), language)

    def _reference(self, name: str, place: str) -> Expansion:
        if name in self._special_rules:
            return self._special_rules[name]
        grammar_name, _, rule = name.rpartition(".")
        return self._builder.refer(Reference(place, rule, grammar_name=grammar_name or None))

    def _bracketed(self, opening: Token, closing: str, depth: int) -> Expansion:
        inner = self._choice(depth + 1)
        self._scanner.close(opening, closing)
        return inner


def read_jsgf(path: Path, setting: Setting) -> Grammar:
    text = read_declared_text(path, _DECLARED_ENCODING)
    return _Parser(path, text, setting).grammar()


NOTATION = Notation(
    suffixes=(".gram", ".jsgf"),
    signature=re.compile(rb"^\W*#JSGF|<\S+>\s*=", re.MULTILINE),  # the header, or a definition
    read=read_jsgf,
    library_import="import <english.*>;",
)
