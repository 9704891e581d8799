"""Answering live speech on the terminal."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterable

from wfst_st.base.arrays import Doubles
from wfst_st.batch.task import json_line
from wfst_st.formats.corpora.parses import meaning_of_slot
from wfst_st.pipeline.answers import json_fields
from wfst_st.pipeline.engine import Recognition
from wfst_st.pipeline.stream import Stream

_CLEAR_LINE = "\r\x1b[K"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _plain_line(found: Recognition) -> str:
    parse = found.parse
    if parse is None:
        return found.text
    if parse.intent is None:
        return f"refused ({parse.reason}) {parse.text}".rstrip()
    slots = ", ".join(f"{slot.name}={meaning_of_slot(slot)}" for slot in parse.slots)
    return f"{parse.intent}({slots})  {parse.confidence:.2f}  {parse.text}"


class _InterimLine:
    """On a terminal it is one line that is written over. Elsewhere each change is a line."""

    def __init__(self) -> None:
        self._shown = ""

    def show(self, words: str) -> None:
        if words == self._shown:
            return
        self._shown = words
        if sys.stderr.isatty():
            room = max(shutil.get_terminal_size().columns - 3, 1)
            sys.stderr.write(_CLEAR_LINE + (words and f"… {_printable(words)[-room:]}"))
        elif words:
            sys.stderr.write(f"… {_printable(words)}\n")
        sys.stderr.flush()


def answer_live(
    stream: Stream, chunks: Iterable[tuple[Doubles, int]], *, as_json: bool, shows_interim: bool
) -> None:
    """Until the samples end. What Ctrl-C cuts off may be half a command, and gets no answer."""
    interim = _InterimLine()

    def write(utterances: Iterable[Recognition]) -> None:
        for found in utterances:
            interim.show("")
            if as_json:
                line = json_line({"key": "stdin", **json_fields(found), "index": 0})
            else:
                line = _printable(_plain_line(found)).encode() + b"\n"
            sys.stdout.buffer.write(line)
            sys.stdout.buffer.flush()

    try:
        for samples, rate in chunks:
            write(stream.accept(samples, rate))
            if shows_interim:
                interim.show(stream.interim())
        write(stream.finish())
    finally:
        interim.show("")
