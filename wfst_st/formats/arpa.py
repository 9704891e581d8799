"""The ARPA text form of back-off language models."""

import math
import os
import re
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.arrays import Doubles, Ints
from wfst_st.errors import InputError, counted, shown
from wfst_st.formats.corpus import RESERVED_WORDS
from wfst_st.formats.source import PathLike
from wfst_st.formats.text import read_lines

LOG_10 = math.log(10)
NEVER = -99 * LOG_10  # ARPA's stand-in for the log of zero
MAX_ORDER = 20


@dataclass(frozen=True)
class ArpaSection:
    """The n-grams of one order, with natural logs."""

    grams: Ints
    log_prob: Doubles
    backoff: Doubles


class _Parser:
    def __init__(self, path: PathLike) -> None:
        self.name = os.fspath(path)
        self.lines = enumerate(read_lines(path), 1)
        self.number, self.line = 0, ""
        self.ids = {word: i for i, word in enumerate(RESERVED_WORDS)}

    def error(self, expected: str) -> InputError:
        return InputError(
            f"{self.name}, line {self.number}: found {shown(self.line)}, expected {expected}"
        )

    def advance(self) -> str:
        for self.number, line in self.lines:  # noqa: B020
            if line := line.strip():
                self.line = line
                return line
        raise InputError(f"{self.name} ends before its \\end\\ line; it seems to be cut off")

    def counts(self) -> list[int]:
        if not any(line.strip() == "\\data\\" for _, line in self.lines):
            raise InputError(f"{self.name} is not an ARPA language model: it has no \\data\\ line")
        counts: list[int] = []
        while declared := re.fullmatch(r"ngram\s+(\d{1,9})\s*=\s*(\d{1,18})", self.advance()):
            if int(declared[1]) != len(counts) + 1 or len(counts) == MAX_ORDER:
                raise self.error(f"the count of {len(counts) + 1}-grams (at most {MAX_ORDER})")
            counts.append(int(declared[2]))
        if not counts:
            raise self.error("a count such as 'ngram 1=100'")
        return counts

    def log(self, field: str) -> float:
        try:
            value = float(field)
        except ValueError:
            value = math.nan
        if not value < 1e6:
            raise self.error(f"a log probability in place of {shown(field)}")
        return NEVER if value < -1e6 else value * LOG_10

    def section(self, order: int, count: int) -> ArpaSection:
        if self.line != f"\\{order}-grams:":
            raise self.error(f"'\\{order}-grams:'")
        grams, numbers = array("i"), array("d")
        while not self.advance().startswith("\\"):
            fields = self.line.split()
            if not order + 1 <= len(fields) <= order + 2:
                raise self.error(f"a log probability, {counted(order, 'word')} and a back-off")
            words = ["<unk>" if word == "<UNK>" else word for word in fields[1 : order + 1]]
            if order == 1:
                self.ids.setdefault(words[0], len(self.ids))
            try:
                grams.extend([self.ids[word] for word in words])
            except KeyError as error:
                raise self.error(f"{shown(error.args[0])} to be among the 1-grams") from None
            backoff = self.log(fields[-1]) if len(fields) > order + 1 else 0.0
            numbers.extend((self.log(fields[0]), backoff))
        if len(numbers) != 2 * count:
            raise InputError(
                f"{self.name} declares {count} {order}-grams but has {len(numbers) // 2}"
            )
        logs = np.array(numbers, np.float64)
        return ArpaSection(np.array(grams, np.int32).reshape(-1, order), logs[::2], logs[1::2])


def read_arpa(path: PathLike) -> tuple[list[str], list[ArpaSection]]:
    """The vocabulary, which starts with RESERVED_WORDS, and the n-grams of each order."""
    parser = _Parser(path)
    sections = [parser.section(order, count) for order, count in enumerate(parser.counts(), 1)]
    if parser.line != "\\end\\":
        raise parser.error("'\\end\\'")
    return list(parser.ids), sections


def arpa_lines(words: Sequence[str], sections: Sequence[ArpaSection]) -> Iterator[str]:
    yield "\\data\\"
    for order, section in enumerate(sections, 1):
        yield f"ngram {order}={len(section.grams)}"
    for order, section in enumerate(sections, 1):
        yield f"\n\\{order}-grams:"
        for gram, log_prob, backoff in zip(
            section.grams, section.log_prob / LOG_10, section.backoff / LOG_10, strict=True
        ):
            line = f"{log_prob:.7g}\t{' '.join([words[word] for word in gram.tolist()])}"
            yield f"{line}\t{backoff:.7g}" if backoff else line
    yield "\n\\end\\"
