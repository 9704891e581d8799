"""Hearing one utterance as it arrives."""

from __future__ import annotations

from abc import ABC, abstractmethod

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.formats.audio.samples import Samples
from wfst_st.speech.decode.hearing import Decoder, Hearing
from wfst_st.speech.features.endpoints import Piece


class Listener(ABC):
    """For one utterance, on one thread at a time."""

    @abstractmethod
    def add(self, piece: Piece) -> None:
        """Its samples are at the decoder's `rate`."""

    @abstractmethod
    def words(self) -> str | None:
        """The best so far. None if only `hearing` could tell, which may then be called any time."""

    @abstractmethod
    def hearing(self) -> Hearing: ...

    def speaker(self) -> Doubles | None:
        """What the next utterance's listener should know of the voice and the microphone."""
        return None


class WholeListener(Listener):
    """For a network that attends to the whole utterance at once."""

    def __init__(self, decoder: Decoder) -> None:
        self._decoder = decoder
        self._samples: list[Doubles] = []

    def add(self, piece: Piece) -> None:
        self._samples.append(piece.samples)

    def words(self) -> None:
        return None

    def hearing(self) -> Hearing:
        return self._decoder.hear(Samples(np.concatenate(self._samples), self._decoder.rate))
