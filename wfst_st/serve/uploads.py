"""Decoding the files that clients send."""

from __future__ import annotations

import threading
from typing import NamedTuple

from wfst_st.formats.audio.in_memory import samples_in
from wfst_st.pipeline.engine import Recognition
from wfst_st.serve.options import UPLOADS_AT_ONCE, ServeOptions
from wfst_st.serve.service import Models


class Heard(NamedTuple):
    utterances: list[Recognition]
    seconds: float  # of the whole file


class Uploads:
    """Only a few are decoded at once, which bounds the memory and leaves time for live speech."""

    def __init__(self, options: ServeOptions) -> None:
        self._options = options
        self._turns = threading.Semaphore(UPLOADS_AT_ONCE)

    def hear(self, models: Models, file: bytes, *, split: bool) -> Heard:
        with self._turns:
            audio = samples_in(file, models.recognizer().decoder.rate, self._options.max_seconds)
            utterances = models.utterances(audio, self._options.pause, split=split)
        return Heard(utterances, round(len(audio.values) / audio.rate, 3))
