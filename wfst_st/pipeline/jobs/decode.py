"""Decoding many recordings, as a batch task."""

from __future__ import annotations

import os
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from typing import Any

from wfst_st.base.errors import InputError, log
from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.batch.task import Item, keyed_line
from wfst_st.formats.audio.matrix import Matrix
from wfst_st.formats.audio.speech_input import (
    SpeechInput,
    every_utterance,
    has_speakers,
    repeated_key,
)
from wfst_st.formats.corpora.subtitles import SUBTITLE_FORMATS
from wfst_st.formats.input import files_of
from wfst_st.formats.lattices.writer import LatticeWriter
from wfst_st.formats.utterance import Signal, SymbolTable
from wfst_st.grammar.lists import GivenList, portable_lists
from wfst_st.io.destination import Destination, PairedDestination
from wfst_st.io.source import PathLike
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.pipeline.jobs.lattice_convert import default_format
from wfst_st.pipeline.jobs.speech_task import SpeechTask, recognition_line, speaker_statistics
from wfst_st.pipeline.jobs.split import Split, warn_of_unused_speech
from wfst_st.speech.decode.options import BEAM, LATTICE_BEAM, MAX_ACTIVE, DecodeOptions
from wfst_st.speech.graph.stored import Graph
from wfst_st.understand.parse.engine import NO_MATCH

_SHORT_SECONDS = 3
Speech = PathLike | Sequence[PathLike] | SpeechInput
# Recorded only if they are given, so that older runs resume.
_LATER_OPTIONS = (
    "language",
    "tokens",
    "threshold",
    "spot",
    "readable",
    "glossary",
    "lists",
    "context",
)


def _lattice_writer(engine: RecognitionEngine, format: str) -> LatticeWriter:
    """An archive has numbers for words only if there is a GRAPH/words.txt to read them by."""
    if isinstance(engine.graph, Graph) and engine.is_stored and not engine.options.lists:
        words = {str(number): word for number, word in enumerate(engine.graph.words)}
        return LatticeWriter(format, symbols=SymbolTable("the graph's words.txt", words))
    return LatticeWriter("kaldi-words" if format in ("kaldi", "kaldi-text") else format)


class _Decode(SpeechTask):
    def __init__(
        self, graph: PathLike, options: DecodeOptions, *, as_json: bool, lattices: PathLike | None
    ) -> None:
        lattice_format = None if lattices is None else default_format(lattices)
        super().__init__(graph, options)
        self._has_grammar = self.engine.has_grammar
        self._as_json = as_json or self._has_grammar
        self.writer = _lattice_writer(self.engine, lattice_format) if lattice_format else None

    def identity(self) -> dict[str, str]:
        """Stored journals have these very names, and a run resumes only if they are the same."""
        options = {
            name: value
            for name, value in vars(self.options).items()
            if value or name not in _LATER_OPTIONS
        }
        settings = {
            "_options": options,
            "speakers": self.speakers,
            "_has_grammar": self._has_grammar,
            "_as_json": self._as_json,
            "writer": self.writer,
        }
        return {"graph": self.fingerprint, "options": ascii(settings)}

    def _result(self, item: Item, found: Recognition, error: str | None = None) -> bytes:
        if self._as_json:
            line = recognition_line(item, found, error)
        else:
            line = keyed_line(item.key, found.text)
        if self.writer is None:
            return line
        lattice = self.writer.encode(found.lattice, item.key, item.position)
        return PairedDestination.paired(line, lattice)

    def process_one(self, item: Item, totals: Counter[str]) -> bytes:
        began = time.thread_time()
        found = self.recognize(item)
        reason = found.parse.reason if found.parse else None
        if found.partial and reason in (None, NO_MATCH):  # any other reason says it better
            log.warning("%s: no final state was reached, so the result is partial", item.key)
        warn_of_unused_speech(item, found)
        milliseconds = round(1000 * found.seconds)
        totals.update(
            speech_ms=milliseconds,
            cpu_us=round(1e6 * (time.thread_time() - began)),
            active_state_ms=round(found.active_states * milliseconds),
            partial=int(found.partial),
        )
        if self._is_normalised_alone(item) and found.seconds < _SHORT_SECONDS:
            totals["short_and_alone"] += 1
        return self._result(item, found)

    def _is_normalised_alone(self, item: Item) -> bool:
        """Though the model was trained on features that were normalised by speaker."""
        graph, signal = self.engine.graph, item.content
        front_end = graph.scoring.front_end if isinstance(graph, Graph) else None
        if not (front_end and front_end.expects_speakers and isinstance(signal, Signal)):
            return False
        is_scores = isinstance(signal, Matrix) and signal.values().shape[1] != front_end.width
        return not is_scores and signal.speaker in (None, item.key)

    def remark(self, totals: Counter[str]) -> str | None:
        if not totals["short_and_alone"]:
            return None
        return (
            f"clips of under {_SHORT_SECONDS} s were normalised one by one, but a Kaldi model "
            "expects whole speakers, and can make several times as many errors. Give --utt2spk."
        )

    def placeholder(self, item: Item, error: str) -> bytes:
        return self._result(item, self.nothing(), error)


def _with_lattices(
    results: Destination, lattices: Destination, files_read: Sequence[str]
) -> Destination:
    in_use = {os.path.realpath(path) for path in (*files_read, results.name)}
    if lattices.name == results.name or (lattices.path and str(lattices.path) in in_use):
        raise InputError(f"{lattices.name} is in use by this command; give --lattices another name")
    return PairedDestination(**vars(results), second=lattices)


def _split_destination(
    output: PathLike | None, subtitles: str | None, speech: SpeechInput
) -> Destination:
    if subtitles not in (None, *SUBTITLE_FORMATS):
        raise InputError(f"subtitles are 'srt' or 'vtt', not {subtitles!r}")
    destination = Destination.of(output, f".{subtitles or 'jsonl'}")
    if subtitles and destination.suffix is None and speech.is_repeatable and speech.count() > 1:
        raise InputError(
            f"subtitles are for one recording; for several, give --subtitles {subtitles} -o FOLDER/"
        )
    return destination


def _log_speed(totals: Counter[str]) -> None:
    if milliseconds := totals["speech_ms"]:
        log.info(
            "%.1f s of speech: real-time factor %.4f, %.0f active states",
            milliseconds / 1000,
            totals["cpu_us"] / 1000 / milliseconds,
            totals["active_state_ms"] / milliseconds,
        )


def decode_file(
    graph: PathLike,
    inputs: Speech,
    output: PathLike | None = None,
    *,
    as_json: bool = False,
    lattices: PathLike | None = None,
    am: PathLike | None = None,
    mfcc_config: PathLike | None = None,
    beam: float = BEAM,
    max_active: int = MAX_ACTIVE,
    lattice_beam: float = LATTICE_BEAM,
    acoustic_scale: float | None = None,
    frame_shift: float | None = None,
    rescore: bool = True,
    language: str | None = None,
    tokens: PathLike | None = None,
    threshold: float | None = None,
    spot: bool = False,
    readable: bool = False,
    glossary: PathLike | None = None,
    lists: Mapping[str, GivenList] | None = None,
    context: Mapping[str, Any] | None = None,
    split: bool = False,
    pause: float | None = None,
    subtitles: str | None = None,
    batch: BatchOptions = ONE_THREAD,
) -> BatchReport:
    """Decode every utterance to `output`, by default standard output.

    `lattices` is where to write those, numbered by the graph's words.txt if that is an archive.
    The report's totals have `speech_ms`, `cpu_us`, `active_state_ms` and `partial`.
    `split` answers each utterance of a recording, as JSON or as `subtitles`, "srt" or "vtt".
    """
    options = DecodeOptions(
        am=am,
        mfcc_config=mfcc_config,
        rescore=rescore,
        beam=beam,
        max_active=max_active,
        lattice_beam=lattice_beam,
        acoustic_scale=acoustic_scale,
        frame_shift=frame_shift,
        language=language,
        tokens=tokens,
        threshold=threshold,
        spot=spot,
        readable=readable,
        glossary=glossary,
        lists=portable_lists(lists),
        context=context,
    )
    speech = inputs if isinstance(inputs, SpeechInput) else SpeechInput(inputs)
    if key := repeated_key(speech):
        log.warning("several files have the key %s; a wav.scp can give each its own", key)
    named = os.fspath(output or "").lower().rpartition(".")[2]
    subtitles = subtitles or (named if split and named in SUBTITLE_FORMATS else None)
    if split:
        if lattices is not None:
            raise InputError("--lattices does not go with --split; cut by a `segments` file")
        destination = _split_destination(output, subtitles, speech)
        return run_batch(Split(graph, options, pause, subtitles), speech, destination, batch)
    if subtitles or pause is not None:
        raise InputError("--subtitles and --pause go with --split")
    if named in SUBTITLE_FORMATS:
        log.warning("%s will hold no subtitles; for those, add --split", output)
    destination = Destination.of(output)
    task = _Decode(graph, options, as_json=as_json, lattices=lattices)
    if task.writer:
        second = Destination.of(lattices, task.writer.suffix)
        destination = _with_lattices(destination, second, [*files_of(speech), *task.files()])
    with ExitStack() as stack:
        if has_speakers(speech):
            speech = stack.enter_context(speech.repeatable())
            task.speakers = speaker_statistics(task.engine, every_utterance(speech), batch.jobs)
        report = run_batch(task, speech, destination, batch)
    _log_speed(report.totals)
    return report
