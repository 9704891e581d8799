"""One template, as a tree whose pieces join as characters: only a written space parts words."""

from __future__ import annotations

import re
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from wfst_st.grammar.syntax.scanner import Lexicon, Scanner
from wfst_st.grammar.tree import Mark

_MOST_PERMUTED = 8
_LEXICON = Lexicon(
    re.compile(
        r"<(?P<rule>[^<>]+)>"
        r"|\{(?P<list>[^{}]+)\}"
        r"|(?P<sign>[|;()\[\]])"
        r"|(?P<text>(?:\\.|[^\\|;()\[\]<{])+)"
        r"|(?P<stray>.)",
        re.DOTALL,
    ),
    {"<": "a rule's name and '>'", "{": "a list's name and '}'", "\\": "a character"},
    ending="the end of the template",
)


@dataclass(frozen=True, eq=False)
class Text:
    text: str


@dataclass(frozen=True, eq=False)
class Sequence:
    items: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Alternatives:
    items: tuple[Node, ...]
    name: str = ""  # of the list that it is


@dataclass(frozen=True, eq=False)
class RuleUse:
    name: str
    place: str


@dataclass(frozen=True, eq=False)
class ListUse:
    name: str  # or a range, such as 1..9 or 10..50,10
    slot: str | None  # None if it fills none
    place: str


@dataclass(frozen=True, eq=False)
class Wildcard:
    """One word or more."""


@dataclass(frozen=True, eq=False)
class Whole:
    """Words that nothing may be joined to."""

    text: str


Node: TypeAlias = Text | Sequence | Alternatives | RuleUse | ListUse | Wildcard | Whole | Mark
NOTHING, SPACE = Text(""), Text(" ")


def _permutations(parts: list[Node]) -> Node:
    """Orders that end in the same parts share them."""
    by_parts: dict[frozenset[int], Node] = {frozenset(): SPACE}

    def any_order(left: frozenset[int]) -> Node:
        if left not in by_parts:
            orders = (Sequence((SPACE, parts[n], any_order(left - {n}))) for n in sorted(left))
            by_parts[left] = Alternatives(tuple(orders))
        return by_parts[left]

    return any_order(frozenset(range(len(parts))))


def _group(scanner: Scanner, depth: int) -> Node:
    scanner.check_depth(depth)
    parts = [_sequence(scanner, depth)]
    while scanner.accept(";"):
        if len(parts) == _MOST_PERMUTED:
            raise scanner.error(f"a permutation of at most {_MOST_PERMUTED} parts")
        parts.append(_sequence(scanner, depth))
    items = [parts[0] if len(parts) == 1 else _permutations(parts)]
    while scanner.accept("|"):
        items.append(_sequence(scanner, depth))
    if scanner.next.kind == ";":
        raise scanner.error("brackets around the choice before it")
    return items[0] if len(items) == 1 else Alternatives(tuple(items))


def _list_use(text: str, place: str) -> ListUse:
    name, _, slot = (part.strip() for part in text.partition(":"))
    is_captured = name.startswith("@") or slot.startswith("@")
    return ListUse(name.removeprefix("@"), None if is_captured else slot or name, place)


def _sequence(scanner: Scanner, depth: int) -> Node:
    items: list[Node] = []
    while True:
        place = scanner.place
        if token := scanner.accept("text"):
            items.append(Text(re.sub(r"\\(.)", r"\1", token.text)))
        elif token := scanner.accept("rule"):
            items.append(RuleUse(token.text.strip(), place))
        elif token := scanner.accept("list"):
            items.append(_list_use(token.text, place))
        elif token := scanner.accept("(") or scanner.accept("["):
            inner = _group(scanner, depth + 1)
            scanner.close(token, ")" if token.kind == "(" else "]")
            items.append(inner if token.kind == "(" else Alternatives((inner, NOTHING)))
        else:
            return items[0] if len(items) == 1 else Sequence(tuple(items))


def read_template(text: str, path: Path, line: int) -> Node:
    scanner = Scanner(_LEXICON, " ".join(text.split()), path, line)
    node = _group(scanner, 0)
    scanner.expect("end", "text, or a bracket that opens")
    return node
