"""Finds where utterances begin and end in audio that goes on and on."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.formats.audio.recording import FULL_SCALE, Audio
from wfst_st.formats.audio.resample import Resampler
from wfst_st.speech.features.activity import CHUNK_SECONDS, Detector
from wfst_st.speech.features.log_mel import RATE

_BEGINS, _GOES_ON = 0.5, 0.3  # probabilities of speech
_ONSET = 2  # chunks in a row that begin an utterance
_LEAD = round(0.5 / CHUNK_SECONDS)  # chunks kept before those
_TAIL = round(0.3 / CHUNK_SECONDS)  # and after the last speech
_LONG = round(15 / CHUNK_SECONDS)  # from then on, a pause as short as the tail ends it
_LONGEST = round(29 / CHUNK_SECONDS)  # it fits Whisper's window
_PEAK_HALF_LIFE = 5.0  # seconds; after a bang or a loud talker, quiet speech is found again


class Piece(NamedTuple):
    """The next part of an utterance."""

    samples: Doubles  # on a 16-bit scale
    speech: float  # its probability
    start: float  # in seconds into the stream


class Endpoint(NamedTuple):
    """The pieces since the last one were an utterance."""

    start: float  # of its speech, in seconds into the stream
    end: float
    is_cut: bool  # from the speech before or after it, only since that was too long


class Endpointer:
    """Takes samples at `rate`, and says the same however they are cut up.

    An utterance ends after `pause` seconds with no speech. Within a pause, pieces are held back
    until speech comes again, so what has been given out is always the utterance as it would end.
    """

    def __init__(self, rate: int, pause: float) -> None:
        self._rate = rate
        self._pause = pause / CHUNK_SECONDS
        self._detector = Detector(_PEAK_HALF_LIFE)
        self._resampler = Resampler(rate, RATE, CHUNK_SECONDS)
        self._samples: Doubles = np.zeros(0)  # that the detector has yet to judge
        self._chunks = 0  # that it has judged
        self._held: deque[Piece] = deque()
        self._onset: int | None = None  # the chunk at which the present utterance's speech began
        self._speech_end = 0  # the chunk after the last with speech
        self._cut_at = -math.inf  # the `_speech_end` of the last utterance that was cut off

    @property
    def is_pausing(self) -> bool:
        """Whether the present utterance is all given out, unless more speech follows."""
        return self._onset is not None and self._chunks - self._speech_end >= _TAIL

    def _piece(self, speech: float) -> Piece:
        first, end = (round((self._chunks + n) * CHUNK_SECONDS * self._rate) for n in (0, 1))
        samples, self._samples = self._samples[: end - first], self._samples[end - first :]
        self._chunks += 1
        return Piece(samples, speech, first / self._rate)

    def _released(self) -> Iterator[Piece]:
        while self._held:
            yield self._held.popleft()

    def _endpoint(self, onset: int, *, cuts: bool) -> Endpoint:
        is_cut = cuts or onset - self._cut_at < self._pause
        if cuts:
            self._cut_at = self._speech_end
        self._onset = None
        self._detector.forget_speech()
        start, end = (round(chunk * CHUNK_SECONDS, 3) for chunk in (onset, self._speech_end))
        return Endpoint(start, end, is_cut)

    def _while_waiting(self) -> Iterator[Piece]:
        while len(self._held) > _LEAD + _ONSET:
            self._held.popleft()
        last = list(self._held)[-_ONSET:]
        if sum(piece.speech >= _BEGINS for piece in last) == _ONSET:
            self._onset, self._speech_end = self._chunks - _ONSET, self._chunks
            yield from self._released()

    def _while_hearing(self, onset: int, speech: float) -> Iterator[Piece | Endpoint]:
        if speech >= (_BEGINS if self.is_pausing else _GOES_ON):
            self._speech_end = self._chunks
        quiet, length = self._chunks - self._speech_end, self._chunks - onset
        if quiet <= _TAIL:
            yield from self._released()
        if quiet >= self._pause:
            yield self._endpoint(onset, cuts=False)
        elif length >= _LONGEST or (self._speech_end - onset >= _LONG and quiet >= _TAIL):
            yield self._endpoint(onset, cuts=True)

    def _judged(self, blocks: Iterable[Doubles]) -> Iterator[Piece | Endpoint]:
        for block in blocks:
            for speech in self._detector.probabilities((block / FULL_SCALE).astype(np.float32)):
                self._held.append(self._piece(speech))
                if self._onset is None:
                    yield from self._while_waiting()
                else:
                    yield from self._while_hearing(self._onset, speech)

    def accept(self, samples: Doubles) -> Iterator[Piece | Endpoint]:
        self._samples = np.append(self._samples, samples)
        return self._judged(self._resampler.accept(samples))

    def finish(self) -> Iterator[Piece | Endpoint]:
        """Ends any utterance. More samples may still follow."""
        yield from self._judged(self._resampler.finish())
        if self._onset is not None:
            yield self._endpoint(self._onset, cuts=False)


def count_utterances(audio: Audio, pause: float) -> int:
    endpointer = Endpointer(RATE, pause)
    found = 0
    for block in audio.blocks(RATE):
        found += sum(isinstance(event, Endpoint) for event in endpointer.accept(block))
    return found + sum(isinstance(event, Endpoint) for event in endpointer.finish())
