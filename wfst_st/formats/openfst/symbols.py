"""Symbol tables in text form, such as Kaldi's words.txt."""

import os
from collections.abc import Iterable, Iterator

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.utterance import SymbolTable
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike

EPSILON_SYMBOL = "<eps>"
_MAX_LABEL_DIGITS = 18  # so that it fits 64 bits


def is_label(text: str) -> bool:
    """Whether `text` is an integer label, as opposed to a word."""
    return text.isascii() and text.isdigit()


def read_symbols(path: PathLike) -> SymbolTable:
    name = os.fspath(path)
    words: dict[str, str] = {}
    for number, line in enumerate(read_lines(path), 1):
        fields = line.strip().rsplit(None, 1)
        if not fields:
            continue
        if words and len(fields) == 1 and line[0].isspace():
            # The word was a zero-width space or the like. Like #0, this name counts as silence.
            fields.insert(0, f"#{fields[0]}")
        if len(fields) != 2 or not is_label(fields[1]) or len(fields[1]) > _MAX_LABEL_DIGITS:
            raise InputError(
                f"{name}, line {number}: found {shown(line)}, expected a word and then its "
                "number, as in Kaldi's words.txt"
            )
        word = fields[0]
        label = str(int(fields[1]))  # without leading zeros
        if words.setdefault(label, word) != word:
            raise InputError(
                f"{name}, line {number}: {shown(word)} has the number {label}, which "
                f"{shown(words[label])} has already"
            )
    if not words:
        raise InputError(f"{name} is empty; a symbol table has lines such as '<eps> 0'")
    return SymbolTable(name, words)


def symbol_lines(words: Iterable[str]) -> Iterator[str]:
    """Number `words` from 1."""
    yield f"{EPSILON_SYMBOL} 0"
    for label, word in enumerate(words, 1):
        yield f"{word} {label}"
