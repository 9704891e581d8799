"""Evidence from frames: how each fits the path, against every other sound that the model has."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Bools, Doubles, Floats, Indices, Ints
from wfst_st.speech.acoustic.ctc_tokens import Alphabet
from wfst_st.speech.decode.evidence import MISFIT, UNEVEN, UNEXPLAINED, Allowed, Evidence
from wfst_st.speech.features.activity import CHUNK_SECONDS
from wfst_st.speech.graph.stored import Graph

Activity = Callable[[], Doubles]  # gives the probability of speech in each chunk

_STRETCH_SECONDS = 0.22  # about a short word
_WORST_REGRET = 12.0  # in nats; a CTC model's frame counts for no more


def rival_pdfs(graph: Graph) -> Ints:
    """Those that stand for any speech: the ones of the phone for garbage, or else all."""
    transitions = graph.transitions
    if graph.garbage_phone is None:
        return np.arange(graph.scoring.pdfs, dtype=np.int32)
    return np.union1d(transitions.pdf[transitions.phone == graph.garbage_phone], _quiet_pdfs(graph))


def _quiet_pdfs(graph: Graph) -> Ints:
    """Of the phones outside words, silence has the most arcs: a noise has it on both sides."""
    if graph.scoring.tokens:
        alphabet = Alphabet(graph.scoring.tokens)
        return np.array(sorted([alphabet.blank, *alphabet.spaces]), np.int32)
    transitions = graph.transitions
    inputs = graph.network.input
    arcs_by_phone = np.bincount(transitions.phone[inputs[inputs > 0]])
    in_words = {phone for word in graph.pronunciations.values() for way in word for phone in way}
    pauses = set(np.flatnonzero(arcs_by_phone).tolist()) - in_words - {graph.garbage_phone}
    silence = max(pauses, key=arcs_by_phone.__getitem__, default=-1)
    return np.unique(transitions.pdf[transitions.phone == silence])


class Alignment(NamedTuple):
    """A path through the frames."""

    pdfs: Ints  # by frame
    spans: Sequence[tuple[int, int]]  # each word's first frame, and the one after its last


def _judged_frames(alignment: Alignment, allowed: Allowed) -> tuple[Bools, Bools]:
    """Those within words and those outside, less where the grammar takes any speech."""
    in_words, outside = np.zeros((2, len(alignment.pdfs)), bool)
    for (first, end), is_open in zip(alignment.spans, allowed.words, strict=True):
        in_words[first:end] = not is_open
    edges = [0, *itertools.chain.from_iterable(alignment.spans), len(outside)]
    for first, end, is_open in zip(edges[::2], edges[1::2], allowed.gaps, strict=True):
        outside[first:end] = not is_open
    return in_words, outside


class FrameExaminer:
    """For scores whose columns are `pdfs`, which include the graph's `rival_pdfs`."""

    def __init__(self, graph: Graph, pdfs: Ints, frame_seconds: float) -> None:
        self._scoring = graph.scoring
        self._alphabet = Alphabet(graph.scoring.tokens) if graph.scoring.tokens else None
        self._pdfs = pdfs
        self._rivals: Indices = np.searchsorted(pdfs, rival_pdfs(graph))
        self._quiet = np.isin(pdfs, _quiet_pdfs(graph))
        self._frame_seconds = frame_seconds

    def _misfits(self, own: Floats, rivals: Floats) -> Doubles:
        """From 0 to 1. Likelihoods are judged by their rank, which means the same in any model."""
        if self._scoring.normalizes_scores:
            regrets = rivals.max(axis=1) - own
            return np.asarray(np.minimum(regrets / _WORST_REGRET, 1), np.float64)
        return np.asarray((rivals > own[:, None]).mean(axis=1))

    def _speech(self, by_chunk: Doubles, frames: int) -> Doubles:
        chunks = ((np.arange(frames) + 1) * self._frame_seconds / CHUNK_SECONDS).astype(int)
        return by_chunk.take(chunks, mode="clip")

    def _worst_stretch(self, by_frame: Doubles) -> float:
        length = max(round(_STRETCH_SECONDS / self._frame_seconds), 1)
        return float(np.convolve(by_frame, np.ones(length) / length).max())

    def evidence(
        self,
        scores: Iterable[Floats],
        alignment: Alignment,
        allowed: Allowed,
        speech: Activity | None,
    ) -> Evidence:
        columns = np.searchsorted(self._pdfs, alignment.pdfs)
        of_path, of_silence, likeliest = [], [], []
        for block in scores:
            block = block[: len(columns)]
            own, columns = (
                block[np.arange(len(block)), columns[: len(block)]],
                columns[len(block) :],
            )
            rivals = block[:, self._rivals]
            quiet = block[:, self._quiet].max(axis=1, initial=-np.inf)
            of_path.append(self._misfits(own, rivals))
            of_silence.append(self._misfits(quiet, rivals))
            likeliest += rivals.argmax(axis=1).tolist()
        misfits, unlike_silence = np.concatenate(of_path), np.concatenate(of_silence)
        in_words, outside = _judged_frames(alignment, allowed)
        if speech is not None and not self._scoring.normalizes_scores:
            unlike_silence *= self._speech(speech(), len(misfits))  # to a GMM, noise is a sound too
        total = float(misfits[in_words].sum())
        frames = units = max(int(in_words.sum()), 1)
        if self._scoring.normalizes_scores:  # most of its frames are blanks, which always fit
            is_token = ~self._quiet[np.searchsorted(self._pdfs, alignment.pdfs)]
            is_new = np.diff(alignment.pdfs, prepend=-1) != 0
            units = max(int((in_words & is_token & is_new).sum()), 1)
        doubts = {
            MISFIT: total / units,
            UNEVEN: max(self._worst_stretch(misfits * in_words) - total / frames, 0.0),
            UNEXPLAINED: self._worst_stretch(unlike_silence * outside),
        }
        return Evidence(doubts, self._alphabet.greedy_text(likeliest) if self._alphabet else "")
