"""Kaldi's tables of speech: keyed lists such as wav.scp and segments, and archives of matrices."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from wfst_st.base.errors import FatalInputError, InputError, shown
from wfst_st.formats.audio.matrix import Matrix
from wfst_st.formats.audio.recording import Recording
from wfst_st.formats.kaldi.objects import KaldiReader
from wfst_st.formats.utterance import Utterance, content_of
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import Origin, PathLike, open_source

_ARCHIVE_START = re.compile(rb"\s*[^\x00-\x20]+ (\0B|\s*\[)")
_KEY = re.compile(rb"\s*([^\x00-\x20]+) ")
_RANGE = re.compile(r"(.+)\[(?:(\d{1,9}):(\d{1,9})|:)(?:,(?:(\d{1,9}):(\d{1,9})|:))?\]")
_PEEK_BYTES = 4096
_TO_THE_END = -1  # as a segment's end


class Row(NamedTuple):
    place: str  # the file and line, for messages
    text: str  # what follows the key


class MatrixRange(NamedTuple):
    """The part of a matrix that a list names. None stands for all."""

    rows: range | None
    columns: range | None


def read_table(path: PathLike | Origin, expected: str) -> dict[str, Row]:
    """A list's rows by key. `expected` says what a line should have, for messages."""
    name = path.name if isinstance(path, Origin) else os.fspath(path)
    rows: dict[str, Row] = {}
    for number, line in enumerate(read_lines(path), 1):
        fields = line.split(None, 1)
        if not fields:
            continue
        place = f"{name}, line {number}"
        if len(fields) < 2:
            raise FatalInputError(f"{place}: found {shown(line)}, expected {expected}")
        key, text = fields
        if key in rows:
            raise FatalInputError(f"{place}: the key {shown(key)} is there twice")
        rows[key] = Row(place, text.strip())
    return rows


def _inclusive_range(first: str | None, last: str) -> range | None:
    return None if first is None else range(int(first), int(last) + 1)


def split_range(text: str) -> tuple[str, MatrixRange | None]:
    """`x.ark:7[0:99,0:12]` has the first and last row, and then column, to take."""
    match = _RANGE.fullmatch(text)
    if not match or os.path.exists(text):
        return text, None
    name, first_row, last_row, first_column, last_column = match.groups()
    rows = _inclusive_range(first_row, last_row)
    columns = _inclusive_range(first_column, last_column)
    return name, MatrixRange(rows, columns)


def _segment(text: str, recordings: Mapping[str, Utterance]) -> Recording | InputError:
    """The error is returned, since a bad line spoils only its own utterance."""
    fields = text.split()
    try:
        start = float(fields[1])
        end = float(fields[2])
    except (ValueError, IndexError):
        return _malformed_segment(text)
    if len(fields) > 3 and not re.fullmatch(r"\d{1,3}|[AB]", " ".join(fields[3:])):
        return InputError(
            f"a segment's channel is a number from 0, not {shown(' '.join(fields[3:]))}"
        )
    channel = int(fields[3].translate(str.maketrans("AB", "01"))) if len(fields) > 3 else None
    is_open_ended = end == _TO_THE_END
    if not (0 <= start < math.inf and (is_open_ended or start < end < math.inf)):
        return _malformed_segment(text)

    name = fields[0]
    whole = content_of(recordings[name]) if name in recordings else None
    if not isinstance(whole, Recording):
        return InputError(f"the recording {shown(name)} is not in wav.scp")
    return replace(whole, start=start, end=None if is_open_ended else end, channel=channel)


def _malformed_segment(text: str) -> InputError:
    return InputError(f"found {shown(text)}, expected a recording, a start and a later end")


def read_segments(path: PathLike, recordings: Mapping[str, Utterance]) -> dict[str, Utterance]:
    """The utterances that a `segments` file cuts from these recordings. Both are by key."""
    rows = read_table(path, "a key, a recording, a start and an end")
    return {
        key: Utterance(key, row.place, _segment(row.text, recordings)) for key, row in rows.items()
    }


def starts_like_archive(origin: Origin) -> bool:
    """False too if it cannot be read."""
    try:
        with open_source(origin) as source:
            return bool(_ARCHIVE_START.match(source.peek(_PEEK_BYTES)))
    except InputError:
        return False


def read_archive(origin: Origin) -> Iterator[Utterance]:
    """Its matrices. Damage ends it, with an utterance that holds the error."""
    key = None  # of the entry that is being read
    place = origin.name
    try:
        with open_source(origin) as source:
            number = 0
            while True:
                head = source.peek(_PEEK_BYTES)
                if not head.strip():
                    break
                number += 1
                place = f"{origin.name}, entry {number}"
                match = _KEY.match(head)
                if not match:
                    raise InputError("expected a key; the archive is damaged")
                source.take(match.end())
                key = match[1].decode(errors="replace")
                yield Utterance(key, place, Matrix(KaldiReader(source).matrix()))
                key = None
    except FatalInputError:
        raise
    except InputError as error:
        failure = InputError(f"{error}. Nothing after it was read" if key else str(error))
        yield Utterance(key, place, failure, is_entry=key is not None)
