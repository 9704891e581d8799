"""The ABNF form of the W3C's Speech Recognition Grammar Specification, 1.0."""

from __future__ import annotations

import re
from pathlib import Path

from wfst_st.base.errors import InputError, shown
from wfst_st.grammar.syntax.builder import MAX_WEIGHT, SPECIAL_RULES, GrammarBuilder
from wfst_st.grammar.syntax.notation import Notation, Setting
from wfst_st.grammar.syntax.scanner import MAX_DEPTH, Lexicon, Scanner, Token
from wfst_st.grammar.syntax.srgs import reference_to, repeat_counts
from wfst_st.grammar.syntax.tags import Tag, TagReader
from wfst_st.grammar.tree import NULL, Choice, Expansion, Grammar, Reference, Repeat, Rule, Words
from wfst_st.io.encodings import read_declared_text

_DECLARED_ENCODING = rb"#ABNF[ \t]+[^\s;]+[ \t]+([\w.-]+)"
_HEADER = re.compile(r"#ABNF 1\.0( [\w.-]+)?;[ \t]*(?=\n|$)")
_NUMBER = r"\s*(\d+\.?\d*|\.\d+)\s*"
_STRING = r"(?:'[^']*'|\"[^\"]*\")"
_LEXICON = Lexicon(
    re.compile(
        r"(?P<space>\s+|//[^\n]*|/\*.*?\*/)"
        rf"|(?:meta|http-equiv)\s+(?P<meta>{_STRING}\s+is\s+{_STRING})"
        r"|\$<(?P<uri>[^<>]*)>"
        r"|\$(?P<rule>[^\s;=|*+()\[\]<>{}\"/!$~]+)"
        r"|<(?P<angled>[^<>]*)>"
        r"|/(?P<weight>[^/\n*]+)/"
        r"|\{!\{(?P<script>.*?)\}!\}"
        r"|\{(?P<tag>[^}]*)\}"
        r"|\"(?P<quoted>[^\"]*)\""
        r"|!(?P<language>[\w-]+)"
        r"|(?P<sign>[;=|()\[\]~])"
        r"|(?P<word>[^\s;=|*+()\[\]<>{}\"/!$~]+)"
        r"|(?P<stray>/\*|.)",
        re.DOTALL,
    ),
    {"<": "'>'", "{": "'}'", '"': "a closing quote", "/*": "'*/'", "$": "a rule's name"},
)
_ONCE = {
    "language": "word",
    "mode": "word",
    "root": "rule",
    "tag-format": "angled",
    "base": "angled",
}


class _Parser:
    def __init__(self, path: Path, text: str) -> None:
        header = _HEADER.match(text)
        if header is None:
            raise InputError(f"{path}, line 1: expected '#ABNF 1.0;' alone on the first line")
        self._scanner = Scanner(_LEXICON, text[header.end() :], path)
        self._builder = GrammarBuilder(Grammar(path), reserved=SPECIAL_RULES)
        self._declared: dict[str, str] = {}
        self._meta: dict[str, str] = {}
        while self._declaration():
            self._scanner.expect(";", "';' after the declaration")
        self._tags = TagReader(self._declared.get("tag-format", ""))

    def _declaration(self) -> bool:
        scanner = self._scanner
        keyword = scanner.next.text
        if scanner.accept("tag") or scanner.accept("script"):
            return True
        if meta := scanner.accept("meta"):
            name, value = re.findall(_STRING, meta.text)
            self._meta[name[1:-1]] = value[1:-1]
            return True
        if scanner.next.kind != "word" or keyword in ("public", "private"):
            return False
        if keyword in self._declared:
            raise scanner.error(f"only one `{keyword}`")
        if keyword not in (*_ONCE, "lexicon"):
            raise scanner.error("a declaration, or a rule such as '$name = words;'")
        scanner.accept("word")
        if keyword in _ONCE:
            self._declared[keyword] = scanner.expect(
                _ONCE[keyword], f"a value for `{keyword}`"
            ).text
        else:
            scanner.expect("angled", "<a location>")
            self._media_type()
        return True

    def _media_type(self) -> str | None:
        return (
            self._scanner.expect("angled", "<a type>").text if self._scanner.accept("~") else None
        )

    def grammar(self) -> Grammar:
        scanner, grammar = self._scanner, self._builder.grammar
        if self._declared.get("mode", "voice") != "voice":
            raise InputError(f"{grammar.path}: expected `mode voice;`; DTMF grammars are not read")
        if "language" not in self._declared:
            raise scanner.error("a declaration such as `language en-US;` before it")
        grammar.language, grammar.root = self._declared["language"], self._declared.get("root")
        while not scanner.accept("end"):
            place = scanner.place
            is_public = scanner.accept("word", "public") is not None
            if not is_public:
                scanner.accept("word", "private")
            name = self._tags.rule = scanner.expect("rule", "a rule such as '$name = words;'").text
            scanner.expect("=", f"'=' after ${name}")
            self._builder.define(Rule(name, self._choice(0), place, is_public=is_public))
            scanner.expect(";", f"';' to end the rule ${name}")
        if grammar.root is not None and grammar.root not in grammar.rules:
            raise InputError(f"{grammar.path}: the root rule {shown(grammar.root)} is not defined")
        self._tags.finish(grammar)
        return grammar

    def _weight(self) -> float:
        token = self._scanner.next
        if token.kind != "weight":
            return 1.0
        if not re.fullmatch(_NUMBER, token.text) or float(token.text) >= MAX_WEIGHT:
            raise self._scanner.error("a weight of 0 or more, such as /2.5/")
        self._scanner.accept("weight")
        return float(token.text)

    def _choice(self, depth: int) -> Expansion:
        self._scanner.check_depth(depth)
        weights, items = [self._weight()], [self._series(depth)]
        while self._scanner.accept("|"):
            weights.append(self._weight())
            items.append(self._series(depth))
        return items[0] if len(items) == 1 and weights[0] else Choice(tuple(items), tuple(weights))

    def _series(self, depth: int) -> Expansion:
        parts = []
        while (part := self._item(depth)) is not None:
            parts.append(self._with_operators(part))
        if not parts:
            raise self._scanner.error("a word, a $rule or a bracket")
        return self._tags.series(parts)

    def _with_operators(self, part: Expansion | Tag) -> Expansion | Tag:
        scanner = self._scanner
        for _ in range(MAX_DEPTH):
            if scanner.next.kind == "angled":
                part = self._repeat(self._tags.series([part]))
            elif not scanner.accept("language"):
                break
        return part

    def _repeat(self, item: Expansion) -> Expansion:
        written, has_probability, rest = self._scanner.next.text.partition("/")
        counts = repeat_counts("".join(written.split()))
        again = re.fullmatch(rf"{_NUMBER}/\s*", rest if has_probability else ".5/")
        if counts is None or again is None or float(again[1]) > 1:
            raise self._scanner.error("a repeat such as <2>, <1-> or <0-1 /0.7/>")
        self._scanner.accept("angled")
        return Repeat(item, *counts, again=float(again[1]))

    def _bracketed(self, opening: Token, closing: str, depth: int) -> Expansion:
        inner = NULL if self._scanner.next.kind == closing else self._choice(depth + 1)
        self._scanner.close(opening, closing)
        return inner

    def _item(self, depth: int) -> Expansion | Tag | None:
        scanner = self._scanner
        place = scanner.place
        if token := scanner.accept("word") or scanner.accept("quoted"):
            return Words(token.text)
        if token := scanner.accept("tag") or scanner.accept("script"):
            return Tag(token.text, place)
        if token := scanner.accept("rule"):
            return SPECIAL_RULES.get(token.text) or self._builder.refer(
                Reference(place, token.text)
            )
        if token := scanner.accept("uri"):
            base = self._declared.get("base", self._meta.get("base", ""))
            return self._builder.refer(reference_to(token.text, self._media_type(), base, place))
        if token := scanner.accept("("):
            return self._bracketed(token, ")", depth)
        if token := scanner.accept("["):
            return Repeat(self._bracketed(token, "]", depth), least=0, most=1)
        return None


def read_abnf(path: Path, setting: Setting) -> Grammar:
    return _Parser(path, read_declared_text(path, _DECLARED_ENCODING)).grammar()


# Its usual suffix is JSGF's too.
NOTATION = Notation((".abnf",), re.compile(rb"\A#ABNF"), read=read_abnf)
