"""Word alignments in Pharaoh form: a line of `source-target` positions for each sentence pair.

In memory, links are rows of (sentence, source position, target position), in that order.
"""

import os
import re
from array import array
from collections.abc import Iterator

import numpy as np

from wfst_st.arrays import Ints, Longs, row_starts
from wfst_st.errors import InputError, counted, shown
from wfst_st.formats.corpus import ParallelText, Sentences, corpus_words
from wfst_st.formats.source import PathLike
from wfst_st.formats.text import read_lines

_LINK = re.compile(r"([0-9]{1,9})[-?p]([0-9]{1,9})")


def pharaoh_lines(links: Ints, sentences: int) -> Iterator[str]:
    starts = row_starts(np.bincount(links[:, 0], minlength=sentences))
    for sentence in range(sentences):
        rows = links[starts[sentence] : starts[sentence + 1]].tolist()
        yield " ".join(f"{source}-{target}" for _, source, target in rows)


def _parse(path: PathLike, text: ParallelText) -> Ints:
    name, lines = os.fspath(path), list(read_lines(path))
    count = len(text.source)
    if len(lines) < count or any(line.strip() for line in lines[count:]):
        raise InputError(
            f"{name} has {counted(len(lines), 'line')} but {text.name} has {count}. "
            "The alignments must match the text line for line."
        )
    numbers = array("i")
    for sentence, line in enumerate(lines[:count]):
        fields = line.split()
        if text.keys and fields[:1] == [text.keys[sentence]]:
            del fields[0]
        for field in fields:
            if not (link := _LINK.fullmatch(field)):
                raise InputError(
                    f"{name}, line {sentence + 1}: found {shown(field)}, expected a link like 0-1"
                )
            numbers.extend((sentence, int(link[1]), int(link[2])))
    return np.array(numbers, np.int32).reshape(-1, 3)


def _misfit(reach: Longs, lengths: Longs) -> tuple[int, int]:
    """Sentences with a link past their end, then sentences whose last word has none."""
    return int((reach > lengths).sum()), int((reach != lengths).sum())


def _onto_words(links: Ints, column: int, lines: list[str], normalize: bool) -> Ints:
    """Move links from the tokens between spaces to the words that each token became."""
    sizes = [[len(corpus_words(token, normalize)) for token in line.split()] for line in lines]
    first_token = row_starts([len(row) for row in sizes])
    first_word = row_starts([size for row in sizes for size in row])
    sentence_start = first_token[links[:, 0]]
    token = sentence_start + links[:, column]
    repeats = first_word[token + 1] - first_word[token]
    shift = first_word[token] - first_word[sentence_start] - row_starts(repeats)[:-1]
    moved = np.repeat(links, repeats, axis=0)
    moved[:, column] = np.arange(len(moved)) + np.repeat(shift, repeats)
    return moved


def read_alignments(path: PathLike, text: ParallelText) -> Ints:
    """Positions may count the tokens between spaces or the normalised words: whichever fits."""
    links = _parse(path, text)
    sides: list[tuple[str, Sentences]] = [("source", text.source), ("target", text.target)]
    reaches = np.zeros((2, len(text.source)), np.int64)
    for column in (1, 2):
        np.maximum.at(reaches[column - 1], links[:, 0], links[:, column] + 1)
    for column, (side, words) in enumerate(sides, 1):
        lines, reach = text.lines[column - 1], reaches[column - 1]
        tokens = np.array([len(line.split()) for line in lines], np.int64)
        by_tokens = _misfit(reach, tokens) < _misfit(reach, words.lengths)
        lengths = tokens if by_tokens else words.lengths
        if len(beyond := np.flatnonzero(reach > lengths)):
            line = beyond[0]
            raise InputError(
                f"{os.fspath(path)}, line {line + 1}: a link names {side} word {reach[line] - 1}, "
                f"but that sentence has {counted(lengths[line], 'word')} "
                f"({counted(len(beyond), 'line')} like this). Links are SOURCE-TARGET and count "
                "from 0: are the sides swapped, or is this for other text?"
            )
        if by_tokens:
            links = _onto_words(links, column, lines, text.normalize)
    return np.unique(links, axis=0)
