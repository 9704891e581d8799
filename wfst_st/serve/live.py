"""A client's audio as it arrives on a socket."""

from __future__ import annotations

import time

from wfst_st.formats.audio.pcm import PcmFormat, PcmReader
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.pipeline.stream import Stream
from wfst_st.speech.decode.online import OnlineListener, listener_for

_AHEAD_SECONDS = 2.0
_BRIEF_SECONDS = 1.0  # of audio


class LiveAudio:
    """Making one takes time too."""

    def __init__(self, engine: RecognitionEngine, format: PcmFormat, pause: float | None) -> None:
        self.stream = Stream(engine, pause)
        self.reader = PcmReader(format)
        self._is_online = isinstance(listener_for(engine.decoder, None), OnlineListener)
        self.seconds = 0.0  # of audio so far
        self.interim = ""
        self._began = time.monotonic()

    def is_brief(self, data: bytes) -> bool:
        """Whether accepting this will take only a moment."""
        return self._is_online and self.reader.format.seconds(data) <= _BRIEF_SECONDS

    def accept(self, data: bytes) -> list[Recognition]:
        samples = self.reader.read(data)
        self.seconds += len(samples) / self.reader.format.rate
        ended = self.stream.accept(samples, self.reader.format.rate)
        # Decoding early gains nothing for a client that sends a file as fast as it can.
        is_ahead = self.seconds > time.monotonic() - self._began + _AHEAD_SECONDS
        self.interim = self.stream.interim(quick=is_ahead)
        return ended
