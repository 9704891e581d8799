"""Decoding frame by frame through a compiled graph."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats, Ints, take_rows
from wfst_st.base.errors import InputError
from wfst_st.formats.audio.matrix import Matrix
from wfst_st.formats.audio.recording import Audio
from wfst_st.formats.audio.samples import Samples
from wfst_st.formats.utterance import Signal
from wfst_st.lattice.fillers import is_silence
from wfst_st.lattice.lattice import Lattice, data_of, from_sorted, with_data
from wfst_st.lattice.paths import LatticePath, within_limits
from wfst_st.speech.acoustic.ctc_tokens import Alphabet
from wfst_st.speech.acoustic.registry import SCORERS
from wfst_st.speech.acoustic.scorer import FrameScorer
from wfst_st.speech.decode.evidence import Allowed, Evidence
from wfst_st.speech.decode.frame_evidence import Activity, Alignment, FrameExaminer, rival_pdfs
from wfst_st.speech.decode.hearing import Decoder, Hearing, TimedWord
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.decode.word_times import word_frames
from wfst_st.speech.features.activity import speech_probabilities
from wfst_st.speech.features.log_mel import RATE
from wfst_st.speech.graph.stored import Graph

_MOST_ACTIVE = 2**62  # what the core can count
_STATES_IN_A_PHONE = 3  # of a GMM, each of which takes a frame at least
_MOST_KEPT_SCORES = 10_000_000


class Searched(NamedTuple):
    lattice: Lattice
    transitions: Ints  # of the best path, one for each frame
    labels: list[int]  # the graph's output labels on the best path
    is_whole: bool
    active_total: int


def transitions_of(lattice: Lattice, path: LatticePath) -> Ints:
    """The transition id of each frame."""
    frames = data_of(lattice).frames
    if frames is None:
        return np.zeros(0, np.int32)
    transitions, _ = take_rows(*frames, np.array(path.arcs, np.int64))
    return transitions


class _Repeatable:
    """Gives the blocks of scores again: from memory if they were few, and otherwise anew."""

    def __init__(self, compute: Callable[[], Iterable[Floats]]) -> None:
        self._compute = compute
        self._kept: list[Floats] = []

    def __call__(self) -> Iterator[Floats]:
        if self._kept:
            yield from self._kept
            return
        blocks: list[Floats] = []
        size = 0
        for block in self._compute():
            size += block.size
            blocks = [*blocks, block] if size <= _MOST_KEPT_SCORES else []
            yield block
        self._kept = blocks


def _recogniser(graph: Graph) -> str:
    if graph.scoring.normalizes_scores:
        return "ctc"
    return "kaldi" if graph.garbage_phone is None else "sphinx"


def _words_of(labels: Iterable[int], graph: Graph) -> list[str]:
    """With silence."""
    words = (graph.words[graph.word_of_label[label]] for label in labels)
    return [word for word in words if word]


class FrameSearch:
    """Of one utterance. It stops at a frame that no path can take."""

    def __init__(self, decoder: FrameDecoder) -> None:
        options = decoder.options
        max_active = min(int(options.max_active), _MOST_ACTIVE)
        self._graph, self._columns = decoder.graph, decoder.columns
        self._core = _native.FrameSearch(
            decoder.core, decoder.acoustic_scale, options.beam, max_active, options.lattice_beam
        )
        self._took_every_frame = True

    def advance(self, scores: Floats) -> None:
        if self._took_every_frame:
            block = np.ascontiguousarray(scores[:, : self._columns])
            with within_limits():
                self._took_every_frame = self._core.advance(block)

    def words_so_far(self) -> str:
        words = _words_of(self._core.outputs_so_far(), self._graph)
        return " ".join(word for word in words if not is_silence(word))

    def finish(self) -> Searched:
        with within_limits():
            transitions, labels, is_final, active_total, raw = self._core.finish()
        numbered = from_sorted(raw.sorted())
        words = [self._graph.words[int(number)] for number in data_of(numbered).words]
        return Searched(
            lattice=with_data(numbered, words=words),
            transitions=transitions,
            labels=labels,
            is_whole=self._took_every_frame and is_final,
            active_total=active_total,
        )


class FrameDecoder(Decoder):
    """A damaged graph raises ValueError or IndexError."""

    def __init__(self, graph: Graph, options: DecodeOptions, *, is_grammar: bool = False) -> None:
        self.recogniser = _recogniser(graph)
        self.graph = graph
        self.options = options
        scoring, network = graph.scoring, graph.network
        self.acoustic_scale = options.acoustic_scale or scoring.acoustic_scale
        self.frame_seconds = options.frame_shift or scoring.frame_seconds
        self.rate = scoring.network.rate if scoring.network else RATE
        if scoring.front_end:
            self.rate = scoring.front_end.settings["rate"]
        alphabet = Alphabet(scoring.tokens) if scoring.tokens else None
        self.letters = alphabet.texts if alphabet and alphabet.has_pieces else []
        # Only the pdfs that the graph uses are scored, and those that a grammar competes with.
        is_used = np.bincount(network.input, minlength=len(graph.transitions.pdf)) > 0
        self.pdfs: Ints = np.unique(graph.transitions.pdf[is_used])
        self.examiner = None
        if is_grammar:
            self.pdfs = np.union1d(self.pdfs, rival_pdfs(graph))
            self.examiner = FrameExaminer(graph, self.pdfs, self.frame_seconds)
        column_of_input = np.where(is_used, np.searchsorted(self.pdfs, graph.transitions.pdf), 0)
        self.columns = int(column_of_input.max()) + 1  # the core takes no more than it reads
        integer_arrays = (
            network.first_arc,
            network.input,
            network.output,
            network.target,
            column_of_input.astype(np.int32),
            graph.word_of_label,
        )
        self.core = _native.DecodingGraph(
            integer_arrays, network.cost, network.finals, network.start
        )
        self._scorers = [kind(scoring, self.pdfs) for kind in SCORERS if kind.serves(scoring)]

    def scorer_for(self, signal: Signal) -> tuple[FrameScorer, Signal]:
        """The scorer that takes this input, and the input with any matrix read."""
        if isinstance(signal, Matrix):
            values = signal.values()
            if values.ndim != 2 or not len(values):
                raise InputError("the matrix must have a row for each frame, and it has none")
            signal = Matrix(values)
        for scorer in self._scorers:
            if scorer.takes(signal):
                return scorer, signal
        raise InputError(self._why_not_taken(signal))

    def _why_not_taken(self, signal: Signal) -> str:
        scoring = self.graph.scoring
        if not isinstance(signal, Matrix):
            return f"this graph takes scores, not audio: {scoring.needs_scores_because}"
        rows, columns = signal.values().shape
        cepstra = f", or {scoring.front_end.width} cepstra" if scoring.front_end else ""
        hint = ""
        if rows == scoring.pdfs:
            hint = " Is it transposed?"
        elif min(rows, columns) <= 2:
            hint = " If these are samples, they need their rate."
        elif scoring.tokens and abs(columns - scoring.pdfs) == 1:
            hint = " Say which is the blank with `graph --blank`: a token, first or last."
        return (
            f"the matrix has {columns} columns, but the graph's acoustic model has "
            f"{scoring.pdfs} scores{cepstra}.{hint}"
        )

    def statistics(self, signal: Signal) -> Doubles | None:
        scorer, signal = self.scorer_for(signal)
        return scorer.statistics(signal)

    def heard_channel(self, audio: Audio) -> Audio:
        front_end = self.graph.scoring.front_end
        return front_end.heard_channel(audio) if front_end else audio

    def audio_scorer(self) -> FrameScorer:
        return self.scorer_for(Samples(np.zeros(0), self.rate))[0]

    def search(self, scores: Iterable[Floats]) -> Searched:
        search = FrameSearch(self)
        for block in scores:
            search.advance(block)
        return search.finish()

    def hear(self, signal: Signal, speaker: Doubles | None = None) -> Hearing:
        scorer, signal = self.scorer_for(signal)
        scores: Callable[[], Iterable[Floats]]
        scores = functools.partial(scorer.scores, scorer.prepared(signal), speaker)
        if self.examiner:
            scores = _Repeatable(scores)
        speech = None
        if isinstance(signal, Audio):
            speech = functools.partial(speech_probabilities, self.heard_channel(signal))
        return self.hearing_of(self.search(scores()), scores, speech)

    def hearing_of(
        self, searched: Searched, scores: Callable[[], Iterable[Floats]], speech: Activity | None
    ) -> Hearing:
        """`scores` gives again what was searched."""
        graph = self.graph
        words = _words_of(searched.labels, graph)
        output = None
        if graph.outputs:
            output = " ".join(filter(None, (graph.outputs[label] for label in searched.labels)))
        return _FrameHearing(
            lattice=searched.lattice,
            text=" ".join(word for word in words if not is_silence(word)),
            output=output,
            is_whole=searched.is_whole,
            active_total=searched.active_total,
            decoder=self,
            scores=scores,
            speech=speech,
            best_words=words,
            best_transitions=searched.transitions,
        )


@dataclass(frozen=True)
class _FrameHearing(Hearing):
    decoder: FrameDecoder
    scores: Callable[[], Iterable[Floats]]
    speech: Activity | None
    best_words: list[str]  # with silence
    best_transitions: Ints

    def _transitions(self, path: LatticePath | None) -> Ints:
        return self.best_transitions if path is None else transitions_of(self.lattice, path)

    def seconds(self, path: LatticePath | None) -> float:
        return len(self._transitions(path)) * self.decoder.frame_seconds

    def active_states(self, path: LatticePath | None) -> float:
        return self.active_total / max(len(self._transitions(path)), 1)

    def _spans(self, path: LatticePath | None) -> list[tuple[str, tuple[int, int] | None]]:
        """Each word but silence, with its frames if the lexicon is at hand."""
        graph = self.decoder.graph
        words = self.best_words if path is None else [word for word in path.words if word]
        pronunciations = [graph.pronunciations.get(word, ()) for word in words]
        frames = word_frames(
            self._transitions(path), graph.transitions, pronunciations, self.decoder.letters
        )
        spans = itertools.zip_longest(words, frames or ())
        return [(word, span) for word, span in spans if not is_silence(word)]

    def timed_words(self, path: LatticePath | None) -> tuple[TimedWord, ...]:
        timed = []
        for word, span in self._spans(path):
            times = span and np.round(np.array(span) * self.decoder.frame_seconds, 3).tolist()
            timed.append(TimedWord(word, *(times or (None, None))))
        return tuple(timed)

    def garbage_seconds(self, path: LatticePath | None) -> float:
        graph = self.decoder.graph
        frames = int(
            (graph.transitions.phone[self._transitions(path)] == graph.garbage_phone).sum()
        )
        return round(frames * self.decoder.frame_seconds, 3)

    def evidence(self, path: LatticePath | None, allowed: Allowed) -> Evidence | None:
        examiner, transitions = self.decoder.examiner, self._transitions(path)
        if examiner is None or not len(transitions):
            return None
        spans = [span for _, span in self._spans(path) if span]
        alignment = Alignment(self.decoder.graph.transitions.pdf[transitions], spans)
        evidence = examiner.evidence(self.scores(), alignment, allowed, self.speech)
        return evidence._replace(squeezed=self._squeezed(path))

    def _squeezed(self, path: LatticePath | None) -> frozenset[str]:
        """One phone alone, such as "a", is often as short as can be."""
        graph = self.decoder.graph
        if graph.scoring.gaussians is None:
            return frozenset()
        squeezed = set()
        for word, span in self._spans(path):
            phones = min(map(len, graph.pronunciations.get(word, ())), default=0)
            if span and phones > 1 and span[1] - span[0] <= _STATES_IN_A_PHONE * phones + 1:
                squeezed.add(word)
        return frozenset(squeezed)
