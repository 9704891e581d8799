"""Searching a GMM's frames while the utterance is still being spoken."""

from __future__ import annotations

import numpy as np

from wfst_st.base.arrays import Doubles, Floats
from wfst_st.speech.acoustic.scorer import GaussianScorer
from wfst_st.speech.decode.frames import FrameDecoder, FrameSearch
from wfst_st.speech.decode.hearing import Decoder, Hearing
from wfst_st.speech.decode.listener import Listener, WholeListener
from wfst_st.speech.features.activity import CHUNK_SECONDS
from wfst_st.speech.features.endpoints import Piece

_LIKELY = 0.5  # the probability of speech, in the frames that give the mean
_STEP_PIECES = 8  # that are worked on at once: a quarter of a second
_FIRST_FRAMES = 150  # the search waits for these, so that their mean says something
_AHEAD_FRAMES = 10  # and stays this far behind, for the frames that are spliced after each
_MEMORY_FRAMES = 300  # what earlier utterances count for, with a model that expects speakers


class OnlineListener(Listener):
    """Frames are normalised by the utterance so far, together with the `speaker` before it."""

    def __init__(
        self, decoder: FrameDecoder, scorer: GaussianScorer, speaker: Doubles | None
    ) -> None:
        self._decoder = decoder
        self._scorer = scorer
        self._front_end = scorer.front_end
        self._speaker = speaker
        self._extractor = self._front_end.extractor()
        self._random = np.random.default_rng(0)
        self._search = FrameSearch(decoder)
        self._waiting: list[Doubles] = []  # samples
        self._speech: list[float] = []  # its probability, by piece
        self._cepstra: Floats = np.zeros((0, self._front_end.width), np.float32)
        self._searched = 0  # frames
        self._scores: list[Floats] = []  # kept only as evidence against a grammar's sentence

    def _statistics(self) -> Doubles:
        cepstra = self._cepstra
        if self._front_end.expects_speakers:  # Sphinx's front end finds the speech for itself
            # The pauses around an utterance are longer than those that a model is trained with.
            pieces = np.arange(len(cepstra)) * self._decoder.frame_seconds / CHUNK_SECONDS
            is_speech = np.take(self._speech, pieces.astype(int), mode="clip") >= _LIKELY
            cepstra = cepstra[is_speech] if is_speech.any() else cepstra
        own = self._front_end.statistics(cepstra)
        return own if self._speaker is None else own + self._speaker

    def _extract(self) -> None:
        if self._waiting:
            frames = self._extractor.accept(np.concatenate(self._waiting))
            self._cepstra = np.concatenate([self._cepstra, frames])
            self._waiting = []

    def _search_until(self, end: int) -> None:
        frames = range(self._searched, end)
        for features in self._front_end.features(self._cepstra, self._statistics(), frames):
            scores = self._scorer.score_features(features)
            self._search.advance(scores)
            if self._decoder.examiner:
                self._scores.append(scores)
        self._searched = end

    def add(self, piece: Piece) -> None:
        # A noise gate gives zeros between words, which are like no silence that a model knows.
        dither = self._random.standard_normal(len(piece.samples))
        self._waiting.append(np.where(piece.samples == 0, dither, piece.samples))
        self._speech.append(piece.speech)
        if len(self._waiting) == _STEP_PIECES:
            self._extract()
            if len(self._cepstra) >= _FIRST_FRAMES:
                self._search_until(len(self._cepstra) - _AHEAD_FRAMES)

    def words(self) -> str:
        return self._search.words_so_far()

    def hearing(self) -> Hearing:
        self._extract()
        self._cepstra = np.concatenate([self._cepstra, self._extractor.finish()])
        self._search_until(len(self._cepstra))
        return self._decoder.hearing_of(
            self._search.finish(), lambda: self._scores, lambda: np.array(self._speech)
        )

    def speaker(self) -> Doubles | None:
        if not self._front_end.expects_speakers:
            return None
        statistics = self._statistics()
        return np.asarray(statistics * min(_MEMORY_FRAMES / statistics[0, 0], 1))


def listener_for(decoder: Decoder, speaker: Doubles | None) -> Listener:
    if isinstance(decoder, FrameDecoder):
        scorer = decoder.audio_scorer()
        if isinstance(scorer, GaussianScorer):
            return OnlineListener(decoder, scorer, speaker)
    return WholeListener(decoder)
