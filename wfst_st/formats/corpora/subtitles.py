"""Subtitles: SRT and WebVTT."""

from __future__ import annotations

import html
import math
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

SUBTITLE_FORMATS = ("srt", "vtt")
_VTT_HEADER = "WEBVTT\n\n"
_LINE_LETTERS = 42  # what broadcasters allow


class Cue(NamedTuple):
    start: float  # in seconds
    end: float
    text: str


def _clock(seconds: float, decimal_mark: str) -> str:
    minutes, milliseconds = divmod(round(1000 * seconds), 60_000)
    whole, fraction = divmod(milliseconds, 1000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{whole:02}{decimal_mark}{fraction:03}"


def _lines(text: str) -> list[str]:
    return textwrap.wrap(text, _LINE_LETTERS, break_long_words=False, break_on_hyphens=False)


def on_two_lines(cue: Cue) -> list[Cue]:
    """A longer one becomes several, which share its time by their letters."""
    lines = _lines(cue.text)
    parts = [" ".join(lines[2 * n : 2 * n + 2]) for n in range(math.ceil(len(lines) / 2))]
    cues, start = [], cue.start
    for part in parts:
        end = start + (cue.end - cue.start) * len(part) / sum(map(len, parts))
        cues.append(Cue(start, end, part))
        start = end
    return cues


def format_cue(cue: Cue, number: int, format: str) -> str:
    """`number` counts from 1, and the first brings the file's header."""
    mark = "," if format == "srt" else "."
    times = f"{_clock(cue.start, mark)} --> {_clock(cue.end, mark)}"
    text = "\n".join(_lines(cue.text))
    if format == "srt":  # which has no escapes
        return f"{number}\n{times}\n{text.replace('-->', '->')}\n\n"
    header = _VTT_HEADER if number == 1 else ""
    return f"{header}{times}\n{html.escape(text, quote=False)}\n\n"


def format_subtitles(cues: Iterable[Cue], format: str) -> str:
    text = "".join(format_cue(cue, n, format) for n, cue in enumerate(cues, 1))
    return _VTT_HEADER if format == "vtt" and not text else text
