"""Decoding with Whisper, window by window, under a word automaton."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.formats.audio.recording import Audio
from wfst_st.formats.utterance import Signal
from wfst_st.lattice.lattice import Lattice, data_of
from wfst_st.lattice.paths import LatticePath, Scales, best_paths
from wfst_st.lattice.prune import prune_lattice
from wfst_st.speech.decode.evidence import Allowed, Evidence
from wfst_st.speech.decode.hearing import Decoder, Hearing, TimedWord
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.decode.token_evidence import Rivalry, Transcript, token_evidence
from wfst_st.speech.features.activity import CHUNK_SECONDS, Window, Windows, unit_blocks
from wfst_st.speech.features.log_mel import RATE
from wfst_st.speech.tokens.automaton import FreeText, WordAutomaton
from wfst_st.speech.tokens.pace import Pace
from wfst_st.speech.tokens.search import Ending, TokenLimits, TokenSearch
from wfst_st.speech.tokens.speller import Cursor, Speller
from wfst_st.speech.tokens.word_lattice import ACOUSTIC_UNIT, USUAL_SCALE, WordLattice
from wfst_st.speech.whisper.network import (
    FRAME_SAMPLES,
    WINDOW_FRAMES,
    WINDOW_SECONDS,
    Whisper,
    WhisperScorer,
)

_HYPOTHESES, _MOST_HYPOTHESES = 8, 64
_FREE_BEAM = 4.0
_BRISK_LETTERS, _MOST_LETTERS = 16, 30  # in a second
_PADDING = 128  # frames of silence after a command, in place of the rest of 30 s
_SURE, _SURE_TOGETHER = 0.92, 1.7  # probabilities of speech


def _with_last(windows: Iterator[Window]) -> Iterator[tuple[Window, bool]]:
    waiting = next(windows, None)
    while waiting is not None:
        following = next(windows, None)
        yield waiting, following is None
        waiting = following


def _holds_speech(window: Window, scorer: WhisperScorer) -> bool:
    """The detector misses speech in loud noise and takes some music; Whisper errs elsewhere."""
    opinions = (window.sureness, scorer.word_probability())
    return max(opinions) >= _SURE or sum(opinions) >= _SURE_TOGETHER


class TokenDecoder(Decoder):
    """Several threads may share one. With no `language`, each utterance's is detected."""

    def __init__(
        self,
        model: Whisper,
        automaton: WordAutomaton[Any],
        language: str | None,
        options: DecodeOptions,
    ) -> None:
        self.recogniser = "whisper"
        self.rate = RATE
        self._model = model
        self._automaton = automaton
        self._language = language
        self._options = options
        self.acoustic_scale = options.acoustic_scale or USUAL_SCALE
        self._guide_scale = ACOUSTIC_UNIT / self.acoustic_scale
        self._speller = functools.cache(functools.partial(Speller, automaton, model.vocabulary))
        self._free_speller = Speller(FreeText(), model.vocabulary, "en")  # it reads no numbers

    @property
    def languages(self) -> list[str]:
        """That it may hear."""
        return (
            [self._language] if self._language else sorted(self._model.checkpoint.tokens.languages)
        )

    def _scorer(self, window: Window) -> WhisperScorer:
        """A trimmed window costs a grammar nothing, but free text an eighth more errors."""
        frames = WINDOW_FRAMES
        if self._automaton.is_strict:
            frames = min(len(window.samples) // FRAME_SAMPLES + _PADDING, frames)
        return WhisperScorer(self._model, window.samples, frames)

    def _limits(self, window: Window) -> TokenLimits:
        most = self._options.max_active  # its default is for searches over frames
        pace = Pace(window.is_speech, CHUNK_SECONDS)
        return TokenLimits(
            beam=self._options.beam,
            max_active=most if most <= _MOST_HYPOTHESES else _HYPOTHESES,
            most_letters=round(_MOST_LETTERS * len(window.samples) / RATE),
            brisk_letters=_BRISK_LETTERS * pace.speech_seconds,
            guide_scale=self._guide_scale,
            pace=pace,
        )

    def _transcript(self, ending: Ending | None) -> Transcript:
        if ending is None:
            return Transcript("", 0.0)
        texts = [self._model.vocabulary.texts[token] for token in ending.tokens()]
        return Transcript.of(texts, ending.node.token_costs, ending.acoustic)

    def _rivalry(self, scorer: WhisperScorer, window: Window, own: Ending | None) -> Rivalry:
        """Whisper is asked what it hears when nothing holds it to the grammar."""
        limits = replace(self._limits(window), beam=_FREE_BEAM, max_active=1)
        expected = own.tokens() if own else ()
        search = TokenSearch(scorer, self._free_speller, limits, is_last=True, expected=expected)
        endings = search.run({Cursor(None): 0.0}).endings
        free = endings[0] if endings else None
        return Rivalry.of(self._transcript(own), self._transcript(free), scorer)

    def hear(self, signal: Signal, speaker: object = None) -> Hearing:
        if not isinstance(signal, Audio):
            raise InputError("a graph for Whisper takes audio, not a matrix")
        windows = Windows(unit_blocks(signal), WINDOW_SECONDS)
        beam = self._options.lattice_beam
        language, words, is_whole = self._language, None, True
        active_total = steps = 0
        rivalries = []
        for window, is_last in _with_last(iter(windows)):
            scorer = self._scorer(window)
            spoken = language or scorer.likeliest_language()
            scorer.begin(spoken)
            if not _holds_speech(window, scorer):
                continue
            language = spoken
            speller = self._speller(language)
            words = words or WordLattice(speller, self._guide_scale)
            search = TokenSearch(scorer, speller, self._limits(window), is_last=is_last)
            searched = search.run(words.cursors)
            active_total += searched.active_total
            steps += searched.steps
            if searched.endings:
                words.add(searched, window.start, beam)
            else:
                is_whole = False
            if self._automaton.is_strict:
                own = searched.endings[0] if searched.endings else None
                rivalries.append(self._rivalry(scorer, window, own))
        lattice = words and words.finish()
        scales = Scales(self._guide_scale, ACOUSTIC_UNIT)
        if lattice:
            lattice = prune_lattice(lattice, beam=beam, scales=scales)
        best = best_paths(lattice, 1, scales)[0] if lattice else None
        return _TokenHearing(
            lattice=lattice or Lattice.from_words([]),
            text=" ".join(best.words) if best else "",
            output=None,
            is_whole=is_whole and (words is None or lattice is not None),
            active_total=active_total,
            steps=steps,
            length=windows.seconds,
            best=best,
            rivalries=rivalries,
            language=language or "en",
        )


@dataclass(frozen=True)
class _TokenHearing(Hearing):
    steps: int
    length: float  # in seconds
    best: LatticePath | None
    rivalries: list[Rivalry]  # one for each window of speech, under a rule grammar
    language: str

    def seconds(self, path: LatticePath | None) -> float:
        return self.length

    def active_states(self, path: LatticePath | None) -> float:
        return self.active_total / max(self.steps, 1)

    def timed_words(self, path: LatticePath | None) -> tuple[TimedWord, ...]:
        path, data = path or self.best, data_of(self.lattice)
        if path is None or data.times is None:
            return ()
        timed, reached = [], 0.0
        for source, target, label in data.arcs[list(path.arcs)].tolist():
            start = max(reached, float(data.times[source]))
            reached = max(start, float(data.times[target]))
            if word := data.words[label]:
                timed.append(TimedWord(word, round(start, 2), round(reached, 2)))
        return tuple(timed)

    def garbage_seconds(self, path: LatticePath | None) -> float:
        return 0.0

    def evidence(self, path: LatticePath | None, allowed: Allowed) -> Evidence | None:
        """A wildcard takes the very words that Whisper hears, so `allowed` adds nothing."""
        if not self.rivalries:
            return None
        words = [timed.word for timed in self.timed_words(path)]
        return token_evidence(self.rivalries, words, self.language)
