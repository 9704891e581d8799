"""Word alignments in Pharaoh form: a line of `source-target` positions for each sentence pair.

In memory, links are rows of (sentence, source position, target position), in that order.
"""

import os
import re
from array import array
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Ints, Longs, row_starts
from wfst_st.base.errors import InputError, counted, shown
from wfst_st.formats.corpora.parallel import ParallelText, corpus_words
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike

_LINK = re.compile(r"([0-9]{1,9})[-?p]([0-9]{1,9})")  # `?` and `p` mark a link as only possible


class _Side(NamedTuple):
    name: str
    column: int  # of its positions, in the rows of links
    lines: list[str]
    sentences: Sentences


def pharaoh_lines(links: Ints, sentences: int) -> Iterator[str]:
    """A line for each of so many sentences. `links` must be sorted by sentence."""
    starts = row_starts(np.bincount(links[:, 0], minlength=sentences))
    for sentence in range(sentences):
        rows = links[starts[sentence] : starts[sentence + 1]].tolist()
        yield " ".join(f"{source}-{target}" for _, source, target in rows)


def _parse(path: PathLike, text: ParallelText) -> Ints:
    name = os.fspath(path)
    lines = list(read_lines(path))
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
            link = _LINK.fullmatch(field)
            if link is None:
                raise InputError(
                    f"{name}, line {sentence + 1}: found {shown(field)}, expected a link like 0-1"
                )
            numbers.extend((sentence, int(link[1]), int(link[2])))
    return np.array(numbers, np.int32).reshape(-1, 3)


def _reach(links: Ints, side: _Side) -> Longs:
    """For each sentence, the length that its links need."""
    reach = np.zeros(len(side.sentences), np.int64)
    np.maximum.at(reach, links[:, 0], links[:, side.column] + 1)
    return reach


def _misfit(reach: Longs, lengths: Longs) -> tuple[int, int]:
    """Sentences with a link past their end, then sentences whose last word has none."""
    return int((reach > lengths).sum()), int((reach != lengths).sum())


def _check_reach(place: str, side: _Side, *, reach: Longs, lengths: Longs) -> None:
    too_short = np.flatnonzero(reach > lengths)
    if len(too_short) == 0:
        return
    first = too_short[0]
    raise InputError(
        f"{place}, line {first + 1}: a link names {side.name} word {reach[first] - 1}, "
        f"but that sentence has {counted(lengths[first], 'word')} "
        f"({counted(len(too_short), 'line')} like this). Links are SOURCE-TARGET and count "
        "from 0: are the sides swapped, or is this for other text?"
    )


def _onto_words(links: Ints, side: _Side, normalize: bool) -> Ints:
    """Move links from the tokens between spaces to the words that each token became."""
    words_per_token = [
        [len(corpus_words(token, normalize)) for token in line.split()] for line in side.lines
    ]
    # Tokens and words are both numbered through the whole text here.
    first_token = row_starts([len(counts) for counts in words_per_token])  # by sentence
    first_word = row_starts([count for counts in words_per_token for count in counts])  # by token

    sentence_start = first_token[links[:, 0]]  # by link, as are the next three
    token = sentence_start + links[:, side.column]
    copies = first_word[token + 1] - first_word[token]
    first_position = first_word[token] - first_word[sentence_start]

    moved = np.repeat(links, copies, axis=0)
    copy_number = np.arange(len(moved)) - np.repeat(row_starts(copies)[:-1], copies)
    moved[:, side.column] = np.repeat(first_position, copies) + copy_number
    return moved


def read_alignments(path: PathLike, text: ParallelText) -> Ints:
    """Positions may count the tokens between spaces or the normalised words: whichever fits."""
    links = _parse(path, text)
    source_lines, target_lines = text.lines
    sides = [
        _Side("source", column=1, lines=source_lines, sentences=text.source),
        _Side("target", column=2, lines=target_lines, sentences=text.target),
    ]
    reaches = [_reach(links, side) for side in sides]  # before moving one side drops any links
    for side, reach in zip(sides, reaches, strict=True):
        num_tokens = np.array([len(line.split()) for line in side.lines], np.int64)
        num_words = side.sentences.lengths
        counts_tokens = _misfit(reach, num_tokens) < _misfit(reach, num_words)
        lengths = num_tokens if counts_tokens else num_words
        _check_reach(os.fspath(path), side, reach=reach, lengths=lengths)
        if counts_tokens:
            links = _onto_words(links, side, text.normalize)
    return np.unique(links, axis=0)
