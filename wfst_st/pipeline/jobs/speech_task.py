"""What the batch tasks that listen to speech have in common."""

from __future__ import annotations

import os
import zlib
from collections.abc import Iterable

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError
from wfst_st.batch.model_task import StoredTask
from wfst_st.batch.ordered import map_in_order
from wfst_st.batch.reopening import portable
from wfst_st.batch.task import Item, ItemTask, json_line
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.utterance import Signal, Utterance, content_of
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.pipeline.answers import json_fields
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.graph.whisper import WhisperGraph


def speaker_statistics(
    engine: RecognitionEngine, utterances: Iterable[Utterance], jobs: int
) -> dict[str, Doubles]:
    """What cannot be read is left out here, and reported when its turn comes."""

    def of_one(signal: Signal) -> tuple[str, Doubles | None]:
        try:
            return signal.speaker or "", engine.decoder.statistics(signal)
        except InputError:
            return "", None

    contents = map(content_of, utterances)
    signals = (content for content in contents if isinstance(content, Signal) and content.speaker)
    totals: dict[str, Doubles] = {}
    for speaker, statistics in map_in_order(of_one, signals, jobs):
        if statistics is not None:
            totals[speaker] = totals.get(speaker, 0) + statistics
    return totals


def recognition_line(item: Item, found: Recognition, error: str | None = None) -> bytes:
    fields = {"key": item.key, **json_fields(found), "index": item.position}
    return json_line(fields if error is None else {**fields, "error": error})


class SpeechTask(StoredTask[RecognitionEngine], ItemTask):
    noun = "graph"

    def __init__(self, graph: PathLike, options: DecodeOptions) -> None:
        self.options = options
        super().__init__(graph)
        self.options = portable(options)
        self.speakers: dict[str, Doubles] = {}

    def open(self, path: PathLike) -> RecognitionEngine:
        return RecognitionEngine(path, self.options)

    def fingerprint_of(self, engine: RecognitionEngine) -> str:
        if isinstance(engine.graph, WhisperGraph):
            return f"{engine.graph.fingerprint} {engine.graph.whisper.revision}"
        gaussians, network = engine.graph.scoring.gaussians, engine.graph.scoring.network
        if network and self.options.am:  # the graph's own is in its fingerprint
            status = network.path.stat()
            return f"{engine.graph.fingerprint} {status.st_size} {status.st_mtime}"
        means = zlib.crc32(gaussians.means.tobytes()) if gaussians else None
        return f"{engine.graph.fingerprint} {means}"

    def files(self) -> list[str]:
        given = (self.options.am, self.options.tokens, self.options.glossary)
        named = [os.fspath(path) for path in given if path]
        return [*self.engine.graph.files, *filter(os.path.isfile, named)]

    def speaker_of(self, signal: Signal) -> Doubles | None:
        return self.speakers.get(signal.speaker or "")

    def recognize(self, item: Item) -> Recognition:
        assert isinstance(item.content, Signal)
        return self.engine.recognize(item.content, self.speaker_of(item.content))

    def nothing(self) -> Recognition:
        """What stands for an input that failed."""
        return Recognition(
            text="",
            source="",
            words=(),
            parse=Parse("", None) if self.engine.has_grammar else None,
            partial=False,
            lattice=Lattice.from_arcs([], {}),
            seconds=0,
            active_states=0,
        )
