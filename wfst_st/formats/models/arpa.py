"""The ARPA text form of back-off language models."""

import math
import os
import re
import unicodedata
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Doubles, Ints
from wfst_st.base.errors import InputError, counted, shown
from wfst_st.formats.corpora.sentences import RESERVED_WORDS
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike

LOG_10 = math.log(10)
NEVER = -99 * LOG_10  # ARPA's stand-in for the log of zero
MAX_ORDER = 20
_LARGEST_LOG = 1e6  # in size; anything lower than its negative is the log of zero
_COUNT_LINE = re.compile(r"ngram\s+(\d{1,9})\s*=\s*(\d{1,18})")


@dataclass(frozen=True)
class ArpaSection:
    """The n-grams of one order, with natural logs."""

    grams: Ints  # a row of word ids for each
    log_prob: Doubles
    backoff: Doubles  # 0 where the file gives none


class _Parser:
    def __init__(self, path: PathLike) -> None:
        self.name = os.fspath(path)
        self.lines = enumerate(read_lines(path, verbatim=True), 1)
        self.number = 0  # of the current line
        self.line = ""
        self.ids = {word: word_id for word_id, word in enumerate(RESERVED_WORDS)}

    def error(self, expected: str) -> InputError:
        return InputError(
            f"{self.name}, line {self.number}: found {shown(self.line)}, expected {expected}"
        )

    def advance(self) -> str:
        """Move to the next line that is not blank."""
        for number, line in self.lines:
            if stripped := line.strip(" \t\r"):
                self.number = number
                self.line = (
                    stripped if stripped.isascii() else unicodedata.normalize("NFC", stripped)
                )
                return self.line
        raise InputError(f"{self.name} ends before its \\end\\ line; it seems to be cut off")

    def counts(self) -> list[int]:
        """The number of n-grams of each order, from the header."""
        if not any(line.strip() == "\\data\\" for _, line in self.lines):
            raise InputError(f"{self.name} is not an ARPA language model: it has no \\data\\ line")
        counts: list[int] = []
        while declared := _COUNT_LINE.fullmatch(self.advance()):
            order, count = map(int, declared.groups())
            next_order = len(counts) + 1
            if order != next_order or order > MAX_ORDER:
                raise self.error(f"the count of {next_order}-grams (at most {MAX_ORDER})")
            counts.append(count)
        if not counts:
            raise self.error("a count such as 'ngram 1=100'")
        return counts

    def natural_log(self, field: str) -> float:
        try:
            value = float(field)
        except ValueError:
            value = math.nan
        if not value < _LARGEST_LOG:
            raise self.error(f"a log probability in place of {shown(field)}")
        return NEVER if value < -_LARGEST_LOG else value * LOG_10

    def section(self, order: int, count: int) -> ArpaSection:
        if self.line != f"\\{order}-grams:":
            raise self.error(f"'\\{order}-grams:'")
        grams = array("i")
        logs = array("d")  # a log probability and a back-off for each n-gram
        while not self.advance().startswith("\\"):
            # As in KenLM, any other kind of space is a part of its word.
            fields = self.line.split() if self.line.isascii() else re.split("[ \t]+", self.line)
            if not order + 1 <= len(fields) <= order + 2:
                raise self.error(f"a log probability, {counted(order, 'word')} and a back-off")
            words = ["<unk>" if word == "<UNK>" else word for word in fields[1 : order + 1]]
            if order == 1:
                self.ids.setdefault(words[0], len(self.ids))
            try:
                grams.extend([self.ids[word] for word in words])
            except KeyError as error:
                raise self.error(f"{shown(error.args[0])} to be among the 1-grams") from None
            backoff = self.natural_log(fields[-1]) if len(fields) > order + 1 else 0.0
            logs.extend((self.natural_log(fields[0]), backoff))
        if len(logs) != 2 * count:
            raise InputError(f"{self.name} declares {count} {order}-grams but has {len(logs) // 2}")
        log_prob, backoffs = np.array(logs, np.float64).reshape(-1, 2).T
        return ArpaSection(np.array(grams, np.int32).reshape(-1, order), log_prob, backoffs)


def read_arpa(path: PathLike) -> tuple[list[str], list[ArpaSection]]:
    """The vocabulary, which starts with RESERVED_WORDS, and the n-grams of each order."""
    parser = _Parser(path)
    sections = [parser.section(order, count) for order, count in enumerate(parser.counts(), 1)]
    if parser.line != "\\end\\":
        raise parser.error("'\\end\\'")
    return list(parser.ids), sections


def arpa_lines(words: Sequence[str], sections: Sequence[ArpaSection]) -> Iterator[str]:
    """The whole file, given the vocabulary and the sections from 1-grams up."""
    yield "\\data\\"
    for order, section in enumerate(sections, 1):
        yield f"ngram {order}={len(section.grams)}"
    for order, section in enumerate(sections, 1):
        yield f"\n\\{order}-grams:"
        log10_probs = section.log_prob / LOG_10
        log10_backoffs = section.backoff / LOG_10
        for gram, log_prob, backoff in zip(section.grams, log10_probs, log10_backoffs, strict=True):
            text = " ".join([words[word_id] for word_id in gram.tolist()])
            line = f"{log_prob:.7g}\t{text}"
            yield f"{line}\t{backoff:.7g}" if backoff else line
    yield "\n\\end\\"
