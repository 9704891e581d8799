"""The one interface through which the frame search gets its scores."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from wfst_st.base.arrays import Doubles, Floats, Ints
from wfst_st.base.errors import InputError
from wfst_st.formats.audio.matrix import Matrix
from wfst_st.formats.audio.recording import Audio
from wfst_st.formats.utterance import Signal
from wfst_st.speech.acoustic.ctc_tokens import Alphabet
from wfst_st.speech.acoustic.model import Scoring
from wfst_st.speech.features.front_end import BLOCK_FRAMES

_LEAST_SCORE = -1e4  # stands for a probability of 0


class FrameScorer(ABC):
    """Scores speech for one graph, which uses the sorted `pdfs`. Threads may share one."""

    def __init__(self, scoring: Scoring, pdfs: Ints) -> None:
        self.scoring = scoring
        self.pdfs = pdfs

    @classmethod
    @abstractmethod
    def serves(cls, scoring: Scoring) -> bool:
        """Whether the acoustic model has what this scorer needs."""

    @abstractmethod
    def takes(self, signal: Signal) -> bool:
        """Whether this is its kind of input. A matrix has been read into memory."""

    @abstractmethod
    def scores(self, signal: Signal, speaker: Doubles | None) -> Iterator[Floats]:
        """Blocks of log likelihoods, with a row for each frame and a column for each of `pdfs`.

        `speaker` is the sum of `statistics` over the speaker's utterances, if they are known.
        """

    def prepared(self, signal: Signal) -> Signal:
        """The input after any costly work that each call of `scores` would do again."""
        return signal

    def statistics(self, signal: Signal) -> Doubles | None:
        """What this utterance adds to its speaker's statistics, if the scorer has a use for any."""
        return None


class GaussianScorer(FrameScorer):
    """A GMM, from audio or from a matrix as wide as its cepstra."""

    def __init__(self, scoring: Scoring, pdfs: Ints) -> None:
        super().__init__(scoring, pdfs)
        assert scoring.front_end is not None and scoring.gaussians is not None
        self.front_end = scoring.front_end
        self.score_features = scoring.gaussians.scorer(pdfs)

    @classmethod
    def serves(cls, scoring: Scoring) -> bool:
        return scoring.front_end is not None and scoring.gaussians is not None

    def takes(self, signal: Signal) -> bool:
        if isinstance(signal, Matrix):
            return bool(signal.values().shape[1] == self.front_end.width)
        return True

    def _cepstra(self, signal: Signal) -> Floats:
        if isinstance(signal, Audio):
            return self.front_end.cepstra(signal)
        assert isinstance(signal, Matrix)
        if not np.isfinite(signal.values()).all():
            raise InputError("the matrix has values that are not finite")
        return signal.values().astype(np.float32)

    def statistics(self, signal: Signal) -> Doubles:
        return self.front_end.statistics(self._cepstra(signal))

    def features(self, signal: Signal, speaker: Doubles | None) -> Iterator[Floats]:
        cepstra = self._cepstra(signal)
        statistics = self.front_end.statistics(cepstra) if speaker is None else speaker
        return self.front_end.features(cepstra, statistics, range(len(cepstra)))

    def scores(self, signal: Signal, speaker: Doubles | None) -> Iterator[Floats]:
        return map(self.score_features, self.features(signal, speaker))


def _as_log_probabilities(scores: Floats) -> Floats:
    """From probabilities, logits or log probabilities."""
    if scores.min() >= 0 and np.allclose(scores.sum(axis=1), 1, atol=0.01):
        return np.log(np.maximum(scores, np.float32(1e-30)))
    scores = scores - scores.max(axis=1, keepdims=True)
    return np.asarray(scores - np.log(np.exp(scores).sum(axis=1, keepdims=True)))


class MatrixScorer(FrameScorer):
    """Scores that the user computed, with a column for every pdf of the model."""

    def __init__(self, scoring: Scoring, pdfs: Ints) -> None:
        super().__init__(scoring, pdfs)
        self._alphabet = Alphabet(scoring.tokens) if scoring.tokens else None

    @classmethod
    def serves(cls, scoring: Scoring) -> bool:
        return True

    def takes(self, signal: Signal) -> bool:
        if not isinstance(signal, Matrix):
            return False
        columns = signal.values().shape[1]
        return self._alphabet.takes(columns) if self._alphabet else columns == self.scoring.pdfs

    def scores(self, signal: Signal, speaker: Doubles | None) -> Iterator[Floats]:
        assert isinstance(signal, Matrix)
        values = signal.values()
        blank_first = self._alphabet is not None and self._alphabet.has_blank_first(values)
        for first in range(0, len(values), BLOCK_FRAMES):
            block = np.maximum(values[first : first + BLOCK_FRAMES], _LEAST_SCORE, dtype=np.float32)
            if not np.isfinite(block).all():
                raise InputError("the matrix has scores that are not numbers")
            if self.scoring.normalizes_scores:
                block = _as_log_probabilities(block)
            if self._alphabet:
                block = self._alphabet.by_token(block, blank_first=blank_first)
            yield np.ascontiguousarray(block[:, self.pdfs])
