"""Holds a text to the pace of the speech, by where the recogniser listens for each word.

Left alone, Whisper thinks little of leaving out a clause, or of saying one again.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Bools

_SLACK = 1.0  # seconds; the recogniser's times are rough, and a word may last so long
_REPEATED_WORD_COST = 2.0  # in nats
_SKIPPED_SECOND_COST = 8.0


class Progress(NamedTuple):
    """How far into the audio a text has got, in seconds."""

    last: float = 0.0  # where its last word was heard
    reached: float = 0.0  # the furthest that two words in a row were, since one may stray


class Pace:
    """`is_speech` says so for each step of the audio, and `step` is in seconds."""

    def __init__(self, is_speech: Bools, step: float) -> None:
        self._step = step
        self._speech_before: list[float] = [0.0, *(np.cumsum(is_speech) * step).tolist()]
        self.speech_seconds = self._speech_before[-1]

    def _speech_until(self, time: float) -> float:
        return self._speech_before[min(int(time / self._step), len(self._speech_before) - 1)]

    def _skipping_cost(self, speech_seconds: float) -> float:
        return _SKIPPED_SECOND_COST * max(speech_seconds - _SLACK, 0.0)

    def word_at(self, progress: Progress, time: float) -> tuple[Progress, float]:
        """The progress after a word that is heard at this time, and what that costs."""
        reached = max(progress.reached, min(progress.last, time))
        passed = self._speech_until(reached) - self._speech_until(progress.reached)
        cost = self._skipping_cost(passed)
        if time < progress.reached - _SLACK:
            cost += _REPEATED_WORD_COST
        return Progress(time, reached), cost

    def ending_cost(self, progress: Progress) -> float:
        progress, cost = self.word_at(progress, progress.last)
        left = self.speech_seconds - self._speech_until(progress.reached)
        return cost + self._skipping_cost(left)
