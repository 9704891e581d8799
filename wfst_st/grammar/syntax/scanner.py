"""The tokens of a text notation, with one of look-ahead, and errors that say where they are."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from wfst_st.base.errors import InputError, shown

MAX_DEPTH = 100  # of brackets, and of operators after one item


class Token(NamedTuple):
    kind: str  # the name of a group in the pattern, but a sign is its own kind; or "end"
    text: str  # without its brackets or quotes
    written: str  # with them
    line: int


class Lexicon(NamedTuple):
    pattern: re.Pattern[str]  # with the groups space, sign and stray, and one for each other kind
    unclosed: Mapping[str, str]  # what should have followed an opening that stands alone
    ending: str = "the end of the file"

    def tokens(self, text: str, path: Path, line: int = 1) -> Iterator[Token]:
        for match in self.pattern.finditer(text):
            group, written = match.lastgroup or "", match[0]
            if group == "stray":
                expected = (
                    f"{self.unclosed[written]} after it" if written in self.unclosed else "a word"
                )
                raise InputError(f"{path}, line {line}: found {written!r}, expected {expected}")
            if group != "space":
                yield Token(written if group == "sign" else group, match[group], written, line)
            line += written.count("\n")
        yield Token(kind="end", text="", written="", line=line)


class Scanner:
    def __init__(self, lexicon: Lexicon, text: str, path: Path, line: int = 1) -> None:
        self._path = path
        self._ending = lexicon.ending
        self._tokens = lexicon.tokens(text, path, line)
        self.next = next(self._tokens)

    @property
    def place(self) -> str:
        return f"{self._path}, line {self.next.line}"

    def error(self, expected: str) -> InputError:
        found = self._ending if self.next.kind == "end" else shown(self.next.written)
        return InputError(f"{self.place}: found {found}, expected {expected}")

    def accept(self, kind: str, text: str | None = None) -> Token | None:
        """Take the next token if it is of this kind, and has this text if one is given."""
        token = self.next
        if token.kind != kind or text not in (None, token.text):
            return None
        self.next = next(self._tokens, token)
        return token

    def expect(self, kind: str, expected: str) -> Token:
        token = self.accept(kind)
        if token is None:
            raise self.error(expected)
        return token

    def close(self, opening: Token, closing: str) -> None:
        self.expect(closing, f"'{closing}' to close the '{opening.text}' of line {opening.line}")

    def check_depth(self, depth: int) -> None:
        if depth > MAX_DEPTH:
            raise self.error(f"brackets nested at most {MAX_DEPTH} deep")
