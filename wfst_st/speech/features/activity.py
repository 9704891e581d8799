"""Finds the speech in a recording, with Silero's detector, and cuts it into windows."""

from __future__ import annotations

import functools
import itertools
import math
import os
import threading
import weakref
from collections.abc import Iterable, Iterator
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.arrays import Bools, Doubles, Floats
from wfst_st.base.errors import import_extra
from wfst_st.formats.audio.recording import FULL_SCALE, Audio
from wfst_st.speech.features.log_mel import RATE

_CHUNK = 512  # samples that the detector takes at a time
CHUNK_SECONDS = _CHUNK / RATE
_POSSIBLE = 0.2  # a window takes in every chunk that is this likely to be speech
_LIKELY = 0.5
_SYLLABLE = 5  # chunks
_USUAL_PEAK, _MOST_GAIN = 0.3, 100.0  # the detector and Whisper both miss very quiet speech
_MARGIN = round(0.5 / CHUNK_SECONDS)  # chunks kept before and after the speech
_PAUSE = round(0.3 / CHUNK_SECONDS)  # a cut is made in the quietest stretch of this length
_THREAD_LIMIT = "OMP_THREAD_LIMIT"
_importing = threading.Lock()
_unused: list[Any] = []  # Silero's detectors: each has a state, and takes a moment to load


class Window(NamedTuple):
    samples: Floats  # in [-1, 1], at 16 kHz
    start: float  # in seconds into the recording
    is_speech: Bools  # for each chunk
    sureness: float  # the detector's, from 0 to 1, over the clearest syllable's worth


def _gain(peak: float) -> float:
    return max(_USUAL_PEAK / max(peak, _USUAL_PEAK / _MOST_GAIN), 1.0)


@functools.cache
def _silero() -> ModuleType:
    """Left alone, it spreads each tiny step over four threads, and is forty times slower.

    Its own copy of OpenMP reads the limit as it loads, so no other library is held to it.
    """
    with _importing:
        before = os.environ.get(_THREAD_LIMIT)
        os.environ[_THREAD_LIMIT] = "1"
        try:
            return import_extra("pysilero_vad", "speech")
        finally:
            if before is None:
                del os.environ[_THREAD_LIMIT]
            else:
                os.environ[_THREAD_LIMIT] = before


class Detector:
    """For one recording or stream. The level is set by its peak, which may fade with time."""

    def __init__(self, peak_half_life: float = math.inf) -> None:
        try:
            self._silero = _unused.pop()
        except IndexError:
            self._silero = _silero().SileroVoiceActivityDetector()
        weakref.finalize(self, _unused.append, self._silero)
        self.forget_speech()
        self._fading = 0.5 ** (CHUNK_SECONDS / peak_half_life)
        self._peak = 0.0
        self._waiting = np.zeros(0, np.float32)  # less than a chunk

    def forget_speech(self) -> None:
        self._silero.reset()

    def _probability(self, chunk: Floats) -> float:
        self._peak = max(self._peak * self._fading, float(np.abs(chunk).max()))
        return float(self._silero.process_samples((chunk * _gain(self._peak)).tolist()))

    def probabilities(self, block: Floats) -> list[float]:
        """Of speech, in each chunk that these samples complete."""
        samples = np.append(self._waiting, block)
        whole, self._waiting = np.split(samples, [len(samples) // _CHUNK * _CHUNK])
        return [self._probability(chunk) for chunk in whole.reshape(-1, _CHUNK)]


def unit_blocks(audio: Audio) -> Iterator[Floats]:
    """In [-1, 1], at 16 kHz."""
    return ((block / FULL_SCALE).astype(np.float32) for block in audio.blocks(RATE))


def speech_probabilities(audio: Audio) -> Doubles:
    """For each chunk, with one for what is left at the end."""
    detector = Detector()
    blocks = itertools.chain(unit_blocks(audio), [np.zeros(_CHUNK, np.float32)])
    return np.concatenate([detector.probabilities(block) for block in blocks])


class Windows:
    """Iterating gives the stretches of speech, and afterwards `seconds` is the whole length."""

    def __init__(self, blocks: Iterable[Floats], most_seconds: float) -> None:
        self._blocks = blocks
        self._most = int(most_seconds / CHUNK_SECONDS)
        self._samples = np.zeros(0, np.float32)
        self._speech: Doubles = np.zeros(0)  # its probability, for each whole chunk of those
        self._passed = 0  # chunks before those
        self.seconds = 0.0

    def _add(self, block: Floats, detector: Detector) -> None:
        self._samples = np.append(self._samples, block)
        self._speech = np.append(self._speech, detector.probabilities(block))

    def _drop(self, chunks: int) -> None:
        self._samples = self._samples[chunks * _CHUNK :]
        self._speech = self._speech[chunks:]
        self._passed += chunks

    def _drop_leading_silence(self) -> None:
        possible = np.flatnonzero(self._speech >= _POSSIBLE)
        first = int(possible[0]) if len(possible) else len(self._speech)
        self._drop(max(first - _MARGIN, 0))

    def _best_cut(self) -> int:
        """The clearest pause in the second half of a full window."""
        earliest = self._most // 2
        around = np.convolve(self._speech[: self._most], np.ones(_PAUSE), "same")
        return earliest + int(around[earliest : self._most - _PAUSE].argmin())

    def _take(self, chunks: int) -> Iterator[Window]:
        speech = self._speech[:chunks]
        if (speech >= _POSSIBLE).any():
            end = min(int(np.flatnonzero(speech >= _POSSIBLE)[-1]) + 1 + _MARGIN, chunks)
            samples = self._samples[: end * _CHUNK]
            yield Window(
                samples=samples * _gain(float(np.abs(samples).max())),
                start=self._passed * CHUNK_SECONDS,
                is_speech=speech >= _LIKELY,
                sureness=float(np.sort(speech)[-_SYLLABLE:].mean()),
            )
        self._drop(chunks)
        self._drop_leading_silence()

    def __iter__(self) -> Iterator[Window]:
        detector = Detector()
        for block in self._blocks:
            self.seconds += len(block) / RATE
            self._add(block, detector)
            self._drop_leading_silence()
            while len(self._speech) >= self._most:
                yield from self._take(self._best_cut())
        self._add(np.zeros(-len(self._samples) % _CHUNK, np.float32), detector)
        yield from self._take(len(self._speech))
