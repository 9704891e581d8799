"""Decoding long recordings an utterance at a time, as a batch task."""

from __future__ import annotations

from collections import Counter

from wfst_st.base.errors import InputError, log
from wfst_st.batch.task import Item
from wfst_st.formats.audio.recording import Audio
from wfst_st.io.source import PathLike
from wfst_st.pipeline.answers import subtitles
from wfst_st.pipeline.engine import Recognition
from wfst_st.pipeline.jobs.speech_task import SpeechTask, recognition_line
from wfst_st.pipeline.stream import SENTENCE_PAUSE, pause_for, utterances_in
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.features.endpoints import count_utterances

_TWO_COMMANDS, _WORTH_A_WARNING = 1.5, 0.3  # seconds


class Split(SpeechTask):
    """`format` is that of subtitles, or None for JSON."""

    def __init__(
        self, graph: PathLike, options: DecodeOptions, pause: float | None, format: str | None
    ) -> None:
        super().__init__(graph, options)
        self._pause = pause_for(self.engine, pause)
        self._format = format

    def identity(self) -> dict[str, str]:
        settings = (self.options, self._pause, self._format)
        return {"graph": self.fingerprint, "options": ascii(settings)}

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        if not isinstance(item.content, Audio):
            raise InputError("--split needs audio, to find the pauses in")
        answers = utterances_in(self.engine, item.content, self._pause)
        if self._format:
            written = subtitles(answers, self._format).encode()
        else:
            written = b"".join(recognition_line(item, found) for found in answers)
        if not written.removeprefix(b"WEBVTT").strip():
            log.warning("%s: nothing was heard", item.key)
        return written

    def placeholder(self, item: Item, error: str) -> bytes:
        return b"" if self._format else recognition_line(item, self.nothing(), error)


def warn_of_unused_speech(item: Item, found: Recognition) -> None:
    """A grammar takes one sentence. Looking for more costs time, so it is done only on a doubt."""
    parse = found.parse
    if parse is None or not isinstance(item.content, Audio) or found.seconds < _TWO_COMMANDS:
        return
    is_all_used = parse.intent and (parse.domain or 0) >= 0 and found.skipped < _WORTH_A_WARNING
    if not is_all_used and (count := count_utterances(item.content, SENTENCE_PAUSE)) > 1:
        log.warning(
            "%s: it holds more speech than was used, in %d stretches; --split answers each",
            item.key,
            count,
        )
