"""The common subset of SISR, the scripts in SRGS tags. Nothing is run but this evaluator.

A tag is a series of assignments, by = or +=, to `out` or a property of it. A value is made of
literals, objects, `out`, `rules.x`, `rules.latest()`, `meta.x.text`, `meta.current().text`, their
properties, + - * and brackets. The drafts' `$`, `$x`, `$$` and `_value` are read too.
"""

from __future__ import annotations

import contextlib
import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

_TOKEN = re.compile(
    r"""\s+|//[^\n]*|/\*.*?\*/|("(?:\\.|[^\\"])*"|'(?:\\.|[^\\'])*'|\d+\.?\d*|[\w$]+|\+=|.)""", re.S
)
_CONSTANTS = {"true": True, "false": False, "null": None}
_CONVERSIONS = ("parseInt", "parseFloat", "Number", "String")
_MOST_TOKENS = 600  # which also bounds the nesting
_LONGEST_TEXT = 10_000
_LATEST, _CURRENT = "()latest", "()current"
Node: TypeAlias = tuple[Any, ...]  # its kind, and then its parts


class Assignment(NamedTuple):
    path: tuple[str, ...]  # of properties, within `out`
    value: Node


class _Reader:
    """Raises ValueError, with the token that is beyond the subset."""

    def __init__(self, code: str) -> None:
        self._tokens: list[str] = [token for token in _TOKEN.findall(code) if token][::-1]
        if len(self._tokens) > _MOST_TOKENS:
            raise ValueError("so long a script")

    def _accept(self, *texts: str) -> str | None:
        return self._tokens.pop() if self._tokens and self._tokens[-1] in texts else None

    def _take(self, *texts: str) -> str:
        if not self._tokens or (texts and self._tokens[-1] not in texts):
            raise ValueError(repr(self._tokens[-1]) if self._tokens else "its end")
        return self._tokens.pop()

    def _properties(self) -> tuple[str, ...]:
        names = []
        while opening := self._accept(".", "["):
            names.append(self._take().strip("\"'"))
            if opening == "[":
                self._take("]")
            elif names[-1] in ("latest", "current") and self._accept("("):
                self._take(")")
                names[-1] = f"(){names[-1]}"
        return tuple(name for name in names if name not in ("_value", "$value"))

    def statements(self) -> Iterator[Assignment]:
        while self._tokens:
            if self._accept(";"):
                continue
            self._take("out", "$")
            path = self._properties()
            is_added = self._take("=", "+=") == "+="
            value = self._sum()
            yield Assignment(path, ("+", ("out", path), value) if is_added else value)

    def _sum(self) -> Node:
        node = self._product()
        while sign := self._accept("+", "-"):
            node = (sign, node, self._product())
        return node

    def _product(self) -> Node:
        node = self._term()
        while self._accept("*"):
            node = ("*", node, self._term())
        return node

    def _object(self) -> Node:
        members = []
        while not self._accept("}"):
            name = self._take().strip("\"'")
            self._take(":")
            members.append((name, self._sum()))
            self._accept(",")
        return "object", members

    def _term(self) -> Node:
        token = self._take()
        if token[0] in "\"'" and len(token) > 1:
            return "constant", re.sub(r"\\(.)", r"\1", token[1:-1])
        if token[0].isdecimal():
            return "constant", _number(token)
        if token in _CONSTANTS:
            return "constant", _CONSTANTS[token]
        if token == "-":
            return "-", ("constant", 0), self._term()
        if token == "{":
            return self._object()
        if token == "new":
            for expected in ("Object", "(", ")"):
                self._take(expected)
            return "object", []
        if token == "(" or (token in _CONVERSIONS and self._take("(")):
            inner = self._sum()
            if token == "parseInt" and self._accept(","):
                self._take("10")
            self._take(")")
            return inner if token == "(" else (token, inner)
        return self._variable(token)

    def _variable(self, token: str) -> Node:
        path = self._properties()
        if token in ("out", "$"):
            return "out", path
        if token.startswith("$"):
            return "rules", (_LATEST if token == "$$" else token[1:], *path)
        if token == "rules" and path:
            return "rules", path
        if token == "meta" and path[1:] == ("text",):
            return "text", path[0]
        raise ValueError(repr(token))


@functools.lru_cache(10_000)
def read_script(code: str) -> tuple[Assignment, ...]:
    try:
        return tuple(_Reader(code).statements())
    except RecursionError:
        raise ValueError("so deep a script") from None


class Value(NamedTuple):
    """With the words that it came from."""

    data: Any  # a number, a string, a boolean, None, or a dictionary of Values
    start: int
    end: int
    rule: str = ""  # whose tag made it


def _number(data: Any) -> int | float:
    with contextlib.suppress(TypeError, ValueError, OverflowError):
        number = float(data)
        return int(number) if number == int(number) else number
    return 0


def _text(data: Any) -> str:
    return "" if data is None or isinstance(data, dict) else str(data)


def _within(value: Value | None, path: Sequence[str]) -> Value | None:
    for name in path:
        value = value.data.get(name) if value and isinstance(value.data, dict) else None
    return value


def _with(whole: Value | None, path: Sequence[str], value: Value) -> Value:
    if not path:
        return value
    members = dict(whole.data) if whole and isinstance(whole.data, dict) else {}
    members[path[0]] = _with(members.get(path[0]), path[1:], value)
    return value._replace(data=members)


def _combined(sign: str, left: Any, right: Any) -> Any:
    if sign == "+" and (isinstance(left, str) or isinstance(right, str)):
        return (_text(left) + _text(right))[:_LONGEST_TEXT]
    first, second = _number(left), _number(right)
    return _number({"+": first + second, "-": first - second, "*": first * second}[sign])


@dataclass
class Call:
    """One use of a rule, while its words are being matched."""

    rule: str
    start: int
    words: Sequence[str]  # of the whole sentence
    out: Value | None = None
    called: dict[str, Value] = field(default_factory=dict)  # by rule, and the latest too

    def _value(self, node: Node, here: Value) -> Value | None:
        """`here` has the words that the tag follows."""
        match node:
            case ("constant", data):
                return here._replace(data=data)
            case ("object", members):
                values = {name: self._value(member, here) for name, member in members}
                return here._replace(data={name: one for name, one in values.items() if one})
            case ("out", path):
                return _within(self.out, path)
            case ("rules", (name, *path)):
                return _within(self.called.get(name), path)
            case ("text", name):
                said = (
                    here._replace(start=self.start) if name == _CURRENT else self.called.get(name)
                )
                return said and here._replace(
                    data=" ".join(self.words[said.start : said.end]), start=said.start, end=said.end
                )
            case (conversion, inner):
                value = self._value(inner, here)
                return value and value._replace(
                    data=(_text if conversion == "String" else _number)(value.data)
                )
        sign, *operands = node
        left, right = (self._value(operand, here) or here for operand in operands)
        start, end = min(left.start, right.start), max(left.end, right.end)
        return Value(_combined(sign, left.data, right.data), start, end, self.rule)

    def run(self, code: str, start: int, end: int) -> None:
        """The script follows the words from `start` to `end`."""
        for path, node in read_script(code):
            if value := self._value(node, Value(None, start, end, self.rule)):
                self.out = _with(self.out, path, value)

    def result(self, end: int) -> Value:
        """With no tag, it is the value of the last rule that was used, or else the words."""
        value = self.out
        if value is None and _LATEST in self.called:
            return self.called[_LATEST]
        if value is None:
            return Value(" ".join(self.words[self.start : end]), self.start, end)
        return value._replace(start=self.start, end=end, rule=self.rule)

    def note(self, rule: str, value: Value) -> None:
        self.called[rule] = self.called[_LATEST] = value
