"""Rhasspy's sentences.ini, with its folder of slots."""

from __future__ import annotations

import os
import re
from pathlib import Path

from wfst_st.base.errors import InputError, log, shown
from wfst_st.grammar.lists import list_body
from wfst_st.grammar.ranges import number_range, steps
from wfst_st.grammar.syntax.builder import GrammarBuilder, series_of
from wfst_st.grammar.syntax.notation import Notation, Setting, undefined_list
from wfst_st.grammar.syntax.scanner import Lexicon, Scanner
from wfst_st.grammar.tree import (
    NULL,
    Expansion,
    Grammar,
    Mark,
    Reference,
    Repeat,
    Rule,
    Series,
    Tagged,
    Valued,
    Words,
    one_of,
)
from wfst_st.io.encodings import read_lines

_PLAIN = r"[^\s|()\[\]<>{}:!]"
_LEXICON = Lexicon(
    re.compile(
        r"(?P<space>\s+)"
        r"|<(?P<rule>[^<>\s]+)>"
        r"|\{(?P<tag>[^{}]+)\}"
        rf"|\$(?P<slot>{_PLAIN}+)"
        rf"|(?<!\s):(?P<output>\([^()]*\)|{_PLAIN}*)"
        rf"|:(?P<added>\([^()]*\)|{_PLAIN}+)"
        rf"|!(?P<converter>\w{_PLAIN}*)"
        r"|(?P<sign>[|()\[\]])"
        rf"|(?P<word>\d+:\d\d\b|{_PLAIN}+|!)"
        r"|(?P<stray>.)"
    ),
    {"<": "a rule's name and '>'", "{": "a name and '}'"},
    ending="the end of the line",
)
_SECTION = re.compile(r"\[([^\[\]]+)\]")
_RULE = re.compile(r"([\w-]+)\s*=\s*(.*)")
_RANGE = re.compile(r"(-?\d{1,12})(?:\.\.(-?\d{1,12})(?:,(\d{1,12}))?)?")
CONVERTERS = ("int", "float", "bool", "lower", "upper")


def _output(text: str) -> str:
    return text.removeprefix("(").removesuffix(")").strip()


class _Reader:
    def __init__(self, path: Path, setting: Setting) -> None:
        self._path = path
        self._setting = setting
        self._builder = GrammarBuilder(Grammar(path), reserved=())
        self._slots: dict[str, Rule] = {}
        self._intent = ""

    def grammar(self) -> Grammar:
        sentences: dict[str, tuple[str, list[Expansion]]] = {}
        for number, line in enumerate(map(str.strip, read_lines(self._path)), 1):
            place = f"{self._path}, line {number}"
            if not line or line[0] in "#;":
                continue
            if section := _SECTION.fullmatch(line):
                self._intent = section[1].strip()
                sentences.setdefault(self._intent, (place, []))
            elif not self._intent:
                raise InputError(f"{place}: found {shown(line)}, expected an [Intent] before it")
            elif rule := _RULE.fullmatch(line):
                body = self._line(rule[2], self._path, number)
                self._builder.define(
                    Rule(f"{self._intent}.{rule[1]}", body, place, is_public=False)
                )
            else:
                sentences[self._intent][1].append(
                    self._line(line.removeprefix("\\"), self._path, number)
                )
        for intent, (place, items) in sentences.items():
            if items:
                self._builder.define(Rule(intent, one_of(items), place))
        return self._builder.grammar

    def _line(self, text: str, path: Path, number: int) -> Expansion:
        scanner = Scanner(_LEXICON, text, path, number)
        body = self._choice(scanner, 0)
        scanner.expect("end", "a word or a bracket that opens")
        return body

    def _choice(self, scanner: Scanner, depth: int) -> Expansion:
        scanner.check_depth(depth)
        items = [self._series(scanner, depth)]
        while scanner.accept("|"):
            items.append(self._series(scanner, depth))
        return items[0] if len(items) == 1 else one_of(items)

    def _series(self, scanner: Scanner, depth: int) -> Expansion:
        items = []
        while (item := self._item(scanner, depth)) is not None:
            items.append(self._with_suffixes(item, scanner))
        return series_of(items)

    def _converted(self, item: Expansion, name: str, place: str) -> Expansion:
        if name in CONVERTERS:
            return Series((Mark("convert", name), item, Mark("end")))
        log.warning("%s: ignoring !%s; the converters are %s", place, name, ", ".join(CONVERTERS))
        return item

    def _with_suffixes(self, item: Expansion, scanner: Scanner) -> Expansion:
        place = scanner.place
        if output := scanner.accept("output"):
            item = Valued(item, _output(output.text))
        while converter := scanner.accept("converter"):
            item = self._converted(item, converter.text, place)
        if tag := scanner.accept("tag"):
            written, *converters = tag.text.split("!")
            name, has_value, value = written.partition(":")
            if has_value:
                item = Valued(item, _output(value))
            for name_of_converter in converters:
                item = self._converted(item, name_of_converter, place)
            item = Tagged(item, name.strip())
        return item

    def _word(self, scanner: Scanner) -> Expansion:
        place, text = scanner.place, scanner.next.text
        ends = _RANGE.fullmatch(text)
        if ends is None and re.search(r"\d\.\.(?!\.)|(?<!\.)\.\.\d", text):
            raise scanner.error("a range with both its ends, such as 0..100 or 0..100,5")
        scanner.accept("word")
        if ends is None:
            return Words(text)
        numbers = steps(int(ends[1]), int(ends[2] or ends[1]), int(ends[3] or 1), place)
        return number_range(numbers, self._setting.language)

    def _item(self, scanner: Scanner, depth: int) -> Expansion | None:
        place = scanner.place
        if scanner.next.kind == "word":
            return self._word(scanner)
        if scanner.next.kind == "output":  # at the start of a line or a bracket
            return NULL
        if token := scanner.accept("added"):
            return Valued(NULL, _output(token.text))
        if token := scanner.accept("rule"):
            name = token.text if "." in token.text else f"{self._intent}.{token.text}"
            return self._builder.refer(Reference(place, name))
        if token := scanner.accept("slot"):
            return Reference(place, token.text, target=self._slot(token.text, place))
        if token := scanner.accept("(") or scanner.accept("["):
            inner = self._choice(scanner, depth + 1)
            scanner.close(token, ")" if token.kind == "(" else "]")
            return inner if token.kind == "(" else Repeat(inner, least=0, most=1)
        return None

    def _slot(self, name: str, place: str) -> Rule:
        if name not in self._slots:
            rule = self._slots[name] = Rule(f"${name}", NULL, place, is_public=False)
            rule.body = self._slot_body(name, place)
        return self._slots[name]

    def _slot_body(self, name: str, place: str) -> Expansion:
        if (entries := self._setting.given(name)) is not None:
            return list_body(entries)
        if ends := re.fullmatch(r"rhasspy/number,(-?\d{1,12}),(-?\d{1,12})", name):
            return number_range(steps(int(ends[1]), int(ends[2]), 1, place), self._setting.language)
        folder = self._path.parent
        if folder.name == "intents" and not (folder / "slots").is_dir():
            folder = folder.parent
        if ".." in Path(name).parts or not os.path.isfile(path := folder / "slots" / name):
            raise undefined_list(
                name, place, f"slot programs are never run, so write slots/{name} or "
            )
        self._setting.files.append(path)
        lines = enumerate(map(str.strip, read_lines(path)), 1)
        return one_of([self._line(line, path, n) for n, line in lines if line and line[0] != "#"])


def read_rhasspy(path: Path, setting: Setting) -> Grammar:
    return _Reader(path, setting).grammar()


# A section's name as the first line that is no comment, and then more.
_SIGNATURE = re.compile(rb"\A(\s*[#;].*\n)*\s*\[[A-Za-z_][\w.:-]*\][ \t\r]*\n\s*\S")
NOTATION = Notation((".ini",), _SIGNATURE, read=read_rhasspy)
