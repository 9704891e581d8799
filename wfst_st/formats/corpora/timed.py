"""Transcripts with times: SRT, WebVTT, SBV, CTM, STM, Audacity's labels and Whisper's output."""

from __future__ import annotations

import html
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.tables.records import as_text, json_values, starts_like_json
from wfst_st.formats.tables.rows import SAMPLE_LINES, Content

_CLOCK = r"((?:\d{1,4}:)?\d{1,4}:\d{1,2}(?:[.,]\d{1,6})?)"
_SECONDS = r"(\d{1,9}(?:\.\d*)?|\.\d+)"
_CUE_TIMES = re.compile(rf"\s*{_CLOCK}\s*(?:-->|,(?=\d+:\d\d:))\s*{_CLOCK}(?:\s.*)?")
_STYLING = re.compile(r"</?(?:[ibucv]|font|ruby|lang|span)\b[^<>]*>|<[\d:.]+>|\{\\[^{}]*\}", re.I)
_CHANNEL = r"([A-Zab]|\d{1,2})"
_LINE_FORMATS = {
    "console": re.compile(rf"()()\[{_CLOCK}\s*-->\s*{_CLOCK}\](.*)"),
    "seconds": re.compile(rf"()()\[{_SECONDS}s?\s*-+>\s*{_SECONDS}s?\](.*)"),  # faster-whisper
    "ctm": re.compile(rf"(\S+)\s+{_CHANNEL}\s+{_SECONDS}\s+{_SECONDS}\s+(\S+)(?:\s+\S+){{0,3}}"),
    "stm": re.compile(
        rf"(\S+)\s+{_CHANNEL}\s+\S+\s+{_SECONDS}\s+{_SECONDS}(?:\s+<[^\s>]*,[^\s>]*>|\s+<\w\d?>)?(\s.*|)"
    ),
    "labels": re.compile(r"()()(\d{1,9}\.\d+)\t(\d{1,9}\.\d+)\t(.*)"),
}
_WHISPER_CHATTER = re.compile(r"Detect(ed|ing) language|whisper_\w+:|main:|system_info:")
_SEGMENT_LISTS = ("segments", "transcription", "chunks")
_WHISPER_JSON = re.compile(rf'"({"|".join(_SEGMENT_LISTS)})"\s*:\s*\[')
_CTM_PAUSE = 1.0  # seconds between words, at which a new segment begins
_ROLLING_GAP = 0.1  # seconds between cues, within which a line is still on the screen
NOT_SCORED = "ignore_time_segment_in_scoring"


class Segment(NamedTuple):
    line: int
    start: float  # in seconds
    end: float
    text: str
    recording: str = ""  # with its channel if it has several; empty if the format names none


class Timed(NamedTuple):
    format: str
    segments: list[Segment]  # those of a CTM file are words


def seconds_of(clock: str) -> float:
    parts = [float(part) for part in clock.replace(",", ".").split(":")]
    return sum(part * 60**place for place, part in enumerate(reversed(parts)))


def _cues_in_lines(content: Content) -> Iterator[Segment]:
    """Text runs from a line of times to an empty line, or to the next cue if that is left out."""
    lines = content.lines
    timed = [(n, match) for n, line in enumerate(lines) if (match := _CUE_TIMES.fullmatch(line))]
    for number, line in enumerate(lines, 1):
        if re.match(r"\s*\d+:[\d:.,]*\s*-+>", line) and not _CUE_TIMES.fullmatch(line):
            raise InputError(f"{content.name}, line {number}: {shown(line)} is not two times")
    for (first, times), (end, _) in itertools.pairwise([*timed, (len(lines), timed[0][1])]):
        body = lines[first + 1 : end]
        if end < len(lines) and body and (body[-1].strip().isdecimal() or "" in body[-2:-1]):
            body.pop()  # the next cue's number or name
        said = itertools.takewhile(lambda ln: not ln.startswith(("NOTE", "STYLE", "WEBVTT")), body)
        text = html.unescape(_STYLING.sub("", "\n".join(said).replace("\\N", "\n")))
        text = "\n".join(" ".join(line.split()) for line in text.split("\n") if line.strip())
        yield Segment(first + 1, seconds_of(times[1]), seconds_of(times[2]), text)


def _unrolled(cues: list[Segment]) -> list[Segment]:
    """Rolling captions, such as YouTube's, show each line again above the next."""
    fresh, rolled, scrolls = cues[:1], 0, False
    for before, cue in itertools.pairwise(cues):
        lines, earlier = cue.text.split("\n"), before.text.split("\n")
        overlaps = (n for n in range(len(lines), 0, -1) if lines[:n] == earlier[-n:])
        if cue.text and cue.start - before.end < _ROLLING_GAP and (kept := next(overlaps, 0)):
            rolled += 1
            lines = lines[kept:]
            scrolls |= bool(lines)
        if lines:
            fresh.append(cue._replace(text="\n".join(lines)))
    is_rolling = scrolls and 3 * rolled >= len(cues)
    return [cue for cue in fresh if cue.text] if is_rolling else cues


def _cues(content: Content) -> list[Segment]:
    cues = _unrolled(list(_cues_in_lines(content)))
    return [cue._replace(text=cue.text.replace("\n", " ")) for cue in cues]


def _has_content(line: str) -> bool:
    return bool(line.strip()) and not line.startswith(";;") and not _WHISPER_CHATTER.match(line)


def _line_segments(content: Content, format: str) -> list[Segment]:
    rows: list[tuple[Any, ...]] = []
    for number, line in enumerate(content.lines, 1):
        if _has_content(line):
            if not (match := _LINE_FORMATS[format].fullmatch(line.strip(" "))):
                raise InputError(
                    f"{content.name}, line {number}: found {shown(line)}, unlike the timed lines "
                    f"around it ({format})"
                )
            rows.append((number, *match.groups()))
    is_stereo = len({row[1:3] for row in rows}) > len({row[1] for row in rows})
    segments = []
    for number, name, channel, first, second, text in rows:
        start, end = seconds_of(first), seconds_of(second)
        end += start if format == "ctm" else 0
        recording = f"{name}-{channel}" if is_stereo else name
        segments.append(Segment(number, start, end, text.strip(), recording))
    return segments


def _whisper_times(entry: dict[str, Any]) -> tuple[Any, Any]:
    if "offsets" in entry:  # whisper.cpp
        return entry["offsets"]["from"] / 1000, entry["offsets"]["to"] / 1000
    start, end = entry["timestamp"] if "timestamp" in entry else (entry["start"], entry["end"])
    return start, start if end is None else end


def _whisper_segments(content: Content) -> list[Segment] | None:
    values = [value for _, value in itertools.islice(json_values(content), 2)]
    if len(values) != 1 or not isinstance(values[0], dict):
        return None
    lists = (values[0][name] for name in _SEGMENT_LISTS if isinstance(values[0].get(name), list))
    if (entries := next(lists, None)) is None:
        return None
    segments = []
    for number, entry in enumerate(entries, 1):
        try:
            start, end = map(float, _whisper_times(entry))
            if not 0 <= start + end < math.inf:
                raise ValueError
            segments.append(Segment(1, start, end, as_text(entry["text"]).strip()))
        except (KeyError, TypeError, ValueError, OverflowError):
            raise InputError(f"{content.name}: segment {number} lacks its text or times") from None
    return segments


def timed_format(content: Content) -> str | None:
    """The first lines are enough to tell."""
    sample = [line[:2000] for line in content.lines[:SAMPLE_LINES] if _has_content(line)]
    if sample and sample[0].startswith("WEBVTT"):
        return "vtt"
    if any(_CUE_TIMES.fullmatch(line) for line in sample[:3]):
        return "srt"
    if starts_like_json(content):
        return "whisper" if any(map(_WHISPER_JSON.search, content.lines)) else None
    has_fractions = any(re.search(r"\d\.\d", line) for line in sample)
    is_named = content.name.lower().endswith((".ctm", ".stm"))
    formats = sorted(_LINE_FORMATS, key=lambda name: not content.name.lower().endswith(name))
    for format in formats if has_fractions or is_named else ():
        fitting = sum(bool(_LINE_FORMATS[format].fullmatch(line.strip(" "))) for line in sample)
        if fitting and 10 * fitting >= 9 * len(sample):
            return format
    return None


def read_timed(content: Content) -> Timed | None:
    format = timed_format(content)
    if format is None:
        return None
    if format in ("srt", "vtt"):
        has_cues = any(map(_CUE_TIMES.fullmatch, content.lines))
        return Timed(format, _cues(content) if has_cues else [])
    if format == "whisper":
        segments = _whisper_segments(content)
        return None if segments is None else Timed(format, segments)
    return Timed(format, _line_segments(content, format))


def by_recording(segments: Iterable[Segment]) -> dict[str, list[Segment]]:
    """Each in the order of time."""
    groups: dict[str, list[Segment]] = {}
    for segment in segments:
        groups.setdefault(segment.recording, []).append(segment)
    return {name: sorted(own, key=lambda segment: segment.start) for name, own in groups.items()}


def utterances_of(timed: Timed) -> list[Segment]:
    """Words are gathered from pause to pause, and what is not to be scored is left out."""
    if timed.format != "ctm":
        return [segment for segment in timed.segments if segment.text.lower() != NOT_SCORED]
    runs: list[list[Segment]] = []
    for words in by_recording(timed.segments).values():
        for before, word in itertools.pairwise([None, *words]):
            assert word is not None
            if before is None or word.start - before.end >= _CTM_PAUSE:
                runs.append([])
            runs[-1].append(word)
    return [run[0]._replace(end=run[-1].end, text=" ".join(w.text for w in run)) for run in runs]


def keys_of(segments: Sequence[Segment]) -> list[str] | None:
    """The recordings' names, numbered where one has several segments."""
    names = [segment.recording for segment in segments]
    if not names or not all(names):
        return None
    if len(set(names)) == len(names):
        return names
    counters = {name: itertools.count(1) for name in names}
    return [f"{name}-{next(counters[name]):04}" for name in names]
