"""Refining the Gaussian means in a graph, from audio and the wanted final output."""

from __future__ import annotations

import json
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats, Indices, Ints
from wfst_st.base.errors import InputError
from wfst_st.batch.run import run_batch
from wfst_st.batch.task import Item, Task
from wfst_st.formats.audio.speech_input import (
    SpeechInput,
    every_utterance,
)
from wfst_st.formats.corpora.parses import Parse, Slot
from wfst_st.formats.utterance import Signal
from wfst_st.io.destination import Destination
from wfst_st.lattice.fillers import is_silence
from wfst_st.lattice.paths import Scales, best_paths
from wfst_st.pipeline.jobs.speech_task import SpeechTask, speaker_statistics
from wfst_st.speech.acoustic.gaussians import Gaussians
from wfst_st.speech.acoustic.scorer import GaussianScorer
from wfst_st.speech.decode.frames import FrameDecoder, transitions_of
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.graph.opening import open_compiled_graph
from wfst_st.speech.graph.stored import Graph
from wfst_st.tuning.ebw.objective import Statistics, expectation, packed
from wfst_st.tuning.ebw.quality import Output
from wfst_st.tuning.ebw.refiner import LabelledInput, Refiner, Setup

_REACH = 15  # frames by which a state may start earlier or later than in the lattice
_LATTICE_BEAM = 12.0
_NEGLIGIBLE = 1e-4
Chain = tuple[Ints, Ints]  # the column of each HMM state, and the frame where it starts


def chain_statistics(
    scores: Floats, chains: list[Chain], priors: Doubles, qualities: Doubles, scale: float
) -> tuple[float, Doubles]:
    """The expected quality, and equation 13 of He and Deng (2012) by frame and column.

    A hypothesis's log probability is its prior plus `scale` times its likelihood.
    """
    quality, derivatives = expectation(priors + scale * likelihoods(scores, chains), qualities)
    return quality, weighed_occupancies(scores, chains, derivatives)


def likelihoods(scores: Floats, chains: list[Chain]) -> Doubles:
    return np.array([_native.forward_backward(scores, *chain, _REACH, 0, None) for chain in chains])


def weighed_occupancies(scores: Floats, chains: list[Chain], derivatives: Doubles) -> Doubles:
    occupancies = np.zeros(scores.shape)
    for chain, derivative in zip(chains, derivatives.tolist(), strict=True):
        if abs(derivative) > 1e-9:
            _native.forward_backward(scores, *chain, _REACH, derivative, occupancies)
    return occupancies


def gaussian_statistics(
    gaussians: Gaussians, features: Floats, pdfs: Indices, occupancies: Doubles
) -> tuple[Indices, Doubles]:
    """Some Gaussians, each with its occupancy, the part against, and its first moment."""
    frames, columns = np.nonzero(np.abs(occupancies) > _NEGLIGIBLE)
    return gaussians.statistics(features[frames], pdfs[columns], occupancies[frames, columns])


class _RefiningTask(SpeechTask):
    @property
    def decoder(self) -> FrameDecoder:
        assert isinstance(self.engine.decoder, FrameDecoder)
        return self.engine.decoder

    def identity(self) -> dict[str, str]:
        return {"graph": f"{self.path} {self.fingerprint}"}


class Heard(NamedTuple):
    """An utterance's frames, and the best paths of its lattice."""

    features: Floats  # by frame
    scores: Floats  # by frame and column
    sentences: list[str]  # by path, as are the rest
    chains: list[Chain]
    graph_costs: Doubles


class GatherMeans(_RefiningTask):
    """Gives each utterance's expected quality, and its statistics by Gaussian."""

    def __init__(self, setup: Setup, checkpoint: Path, options: DecodeOptions) -> None:
        super().__init__(checkpoint, replace(options, lattice_beam=_LATTICE_BEAM, rescore=True))
        self._quality = setup.quality
        self._references = setup.training.references
        self._sharpness = setup.sharpness
        self._nbest = setup.nbest

    def _chain(self, inputs: Ints) -> Chain:
        transitions = self.decoder.graph.transitions
        starts = np.flatnonzero(transitions.loop[inputs] != inputs).astype(np.int32)
        columns = np.searchsorted(self.decoder.pdfs, transitions.pdf[inputs[starts]])
        return columns.astype(np.int32), starts

    def _heard(self, signal: Signal) -> Heard:
        decoder = self.decoder
        scorer, scorable = decoder.scorer_for(signal)
        if not isinstance(scorer, GaussianScorer):
            raise InputError("means are refined on audio or cepstra, and these are scores")
        blocks = list(scorer.features(scorable, self.speaker_of(signal)))
        scores = np.concatenate([scorer.score_features(block) for block in blocks])
        lattice = decoder.search([scores]).lattice
        paths = best_paths(lattice, self._nbest, Scales(1, decoder.acoustic_scale))
        return Heard(
            features=np.concatenate(blocks),
            scores=scores,
            sentences=[" ".join(w for w in path.words if not is_silence(w)) for path in paths],
            chains=[self._chain(transitions_of(lattice, path)) for path in paths],
            graph_costs=np.array([path.costs["graph"] for path in paths]),
        )

    def _by_gaussian(self, heard: Heard, occupancies: Doubles) -> tuple[Indices, Doubles]:
        gaussians = gaussians_of(self.decoder.graph)
        return gaussian_statistics(gaussians, heard.features, self.decoder.pdfs, occupancies)

    def _statistics(self, heard: Heard, references: Sequence[Any]) -> bytes:
        answers = map(self.engine.interpreter.answer_for, heard.sentences)
        outputs = [Output(answer.source, answer.text, answer.parse) for answer in answers]
        quality, occupancies = chain_statistics(
            heard.scores,
            heard.chains,
            priors=-self._sharpness * heard.graph_costs,
            qualities=self._quality.each(outputs, references),
            scale=self._sharpness * self.decoder.acoustic_scale,
        )
        return packed(quality, *self._by_gaussian(heard, occupancies))

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        assert isinstance(item.content, Signal)
        return self._statistics(self._heard(item.content), self._references[item.position])

    def placeholder(self, item: Item, error: str) -> bytes:
        return b""


class _Hear(_RefiningTask):
    """Gives each utterance's answer as a line that `_output_of` reads. Nothing is refused."""

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        assert isinstance(item.content, Signal)
        hearing = self.engine.decoder.hear(item.content, self.speaker_of(item.content))
        found = self.engine.examine(hearing).answer
        parse = found.parse or Parse("", None)
        slots = [(slot.name, slot.value) for slot in parse.slots]
        return json.dumps([found.source, found.text, parse.intent, slots]).encode() + b"\n"

    def placeholder(self, item: Item, error: str) -> bytes:
        return b'["", "", null, []]\n'


def _output_of(line: bytes) -> Output:
    source, text, intent, pairs = json.loads(line)
    slots = tuple(Slot(name, value, start=0, end=0) for name, value in pairs)
    return Output(source, text, Parse(text, intent, slots))


def gaussians_of(graph: Graph) -> Gaussians:
    scoring = graph.scoring
    if scoring.gaussians is None or scoring.front_end is None:
        raise InputError(f"this graph's means cannot be refined: {scoring.needs_scores_because}")
    return scoring.gaussians


class AcousticRefiner(Refiner):
    gather = GatherMeans

    def __init__(self, setup: Setup, start: Graph, options: DecodeOptions) -> None:
        super().__init__(setup)
        self._start, self._options = start, options
        self._start_means = gaussians_of(start).means
        self._speakers: dict[int, dict[str, Doubles]] = {}

    def _with_speakers(self, task: SpeechTask, speech: LabelledInput) -> Task:
        assert isinstance(speech.inputs, SpeechInput)
        if id(speech) not in self._speakers:
            found = speaker_statistics(
                task.engine, every_utterance(speech.inputs), self.setup.batch.jobs
            )
            self._speakers[id(speech)] = found
        task.speakers = self._speakers[id(speech)]
        return task

    def begin(self, checkpoint: Path) -> None:
        self._start.save(checkpoint)

    def gatherer(self, checkpoint: Path) -> tuple[Task, Statistics]:
        *shape, width = self._start_means.shape
        task = self._with_speakers(
            self.gather(self.setup, checkpoint, self._options), self.setup.training
        )
        return task, Statistics(np.zeros((int(np.prod(shape)), 2 + width)))

    def update(self, checkpoint: Path, statistics: Statistics, new: Path) -> None:
        self.with_grown_means(open_compiled_graph(checkpoint), statistics.table).save(new)

    def with_grown_means(self, graph: Graph, table: Doubles) -> Graph:
        gaussians = gaussians_of(graph)
        now = gaussians.means.reshape(len(table), -1).astype(np.float64)
        start = self._start_means.reshape(len(table), -1).astype(np.float64)
        means = self.setup.growth.means(now, start, table[:, 2:], table[:, 0], table[:, 1])
        gaussians = replace(
            gaussians, means=means.reshape(gaussians.means.shape).astype(np.float32)
        )
        return replace(graph, scoring=replace(graph.scoring, gaussians=gaussians))

    def judge(self, checkpoint: Path, dev: LabelledInput) -> float:
        task = self._with_speakers(_Hear(checkpoint, self._options), dev)
        with tempfile.TemporaryDirectory() as folder:
            heard = Path(folder, "heard")
            run_batch(
                task, dev.inputs, Destination.of(heard), replace(self.setup.batch, resume=False)
            )
            outputs = [_output_of(line) for line in heard.read_bytes().splitlines()]
        return self.setup.quality.report(outputs, dev.references)
