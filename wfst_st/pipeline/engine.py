"""A decoder joined to the model in its graph: what `Recognizer` is a face for."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, cast

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.utterance import Signal
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import is_hesitation
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import LatticePath, Scales, oracle_path
from wfst_st.pipeline.automata import automaton_of
from wfst_st.pipeline.build_graph import graph_in_memory, stored_model, with_lists
from wfst_st.pipeline.calibration import calibration_for
from wfst_st.pipeline.interpreter import (
    Answer,
    Parsing,
    Translating,
    interpreter_for,
    whisper_interpreter,
)
from wfst_st.pipeline.referee import Referee
from wfst_st.speech.decode.evidence import Evidence
from wfst_st.speech.decode.frames import FrameDecoder
from wfst_st.speech.decode.hearing import Decoder, Hearing, TimedWord
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.decode.tokens import TokenDecoder
from wfst_st.speech.graph.opening import is_graph, open_graph
from wfst_st.speech.graph.stored import Graph
from wfst_st.speech.graph.whisper import WhisperGraph
from wfst_st.speech.whisper.cache import converted_folder
from wfst_st.speech.whisper.network import Whisper
from wfst_st.store.folder import Folder, read_manifest
from wfst_st.translate.engine import Translation
from wfst_st.understand.model import SYSTEM as GRAMMAR


@dataclass(frozen=True)
class Recognition:
    """What was made of one utterance."""

    text: str  # the translation, or else the same as `source`
    source: str  # what was heard
    words: tuple[TimedWord, ...]  # of `source`
    parse: Parse | None  # with a grammar
    partial: bool  # no path reached a final state, and this is the best of the others
    lattice: Lattice
    seconds: float  # of speech
    active_states: float  # on average, in a frame
    skipped: float = 0.0  # the seconds of other speech that a grammar passed over
    translation: Translation | None = None  # with its readable form and its confidence
    # Of the speech, in seconds into a stream, from whose start the words' times then count too.
    start: float | None = field(default=None, repr=False)
    end: float | None = field(default=None, repr=False)


class Examined(NamedTuple):
    """An utterance before any refusal."""

    hearing: Hearing
    answer: Answer
    path: LatticePath | None  # of the answer; None is the best
    words: tuple[TimedWord, ...]  # along it
    evidence: Evidence | None  # against it


def _whisper_decoder(graph: WhisperGraph, options: DecodeOptions) -> TokenDecoder:
    if options.spot:
        raise InputError("with Whisper, put <GARBAGE> around the sentence in place of --spot")
    model = graph.ngrams or stored_model(cast(Folder, graph.model))
    whisper = Whisper(converted_folder(graph.whisper))
    language = options.language or graph.language
    if language or not whisper.checkpoint.tokens.languages:
        language = whisper.checkpoint.language_code(language or "en")
    return TokenDecoder(whisper, automaton_of(model), language, options)


def _frame_decoder(graph: Graph, path: PathLike, options: DecodeOptions) -> FrameDecoder:
    if options.language is not None:
        raise InputError("--language is for Whisper; other acoustic models hear one language")
    is_grammar = graph.model is not None and graph.model.manifest["system"] == GRAMMAR
    try:
        return FrameDecoder(graph, options, is_grammar=is_grammar)
    except FatalInputError:
        raise
    except (ValueError, IndexError) as error:
        raise InputError(f"the graph {path} cannot be used: {error}") from None


class RecognitionEngine:
    """Several threads may share one. With `am`, `path` may be a model or a grammar file."""

    def __init__(self, path: PathLike, options: DecodeOptions) -> None:
        self.options = options
        self.is_stored = options.am is None or is_graph(path)
        self.graph = open_graph(path, options) if self.is_stored else graph_in_memory(path, options)
        if self.is_stored and options.lists:
            self.graph = with_lists(self.graph, path, options)
        self.decoder: Decoder
        if isinstance(self.graph, WhisperGraph):
            self.decoder = _whisper_decoder(self.graph, options)
            self.interpreter = whisper_interpreter(self.graph.model, options)
        else:
            self.decoder = _frame_decoder(self.graph, path, options)
            self.interpreter = interpreter_for(
                self.graph.model, self.decoder.acoustic_scale, options
            )
        if (options.readable or options.glossary) and not isinstance(self.interpreter, Translating):
            raise InputError(
                "--readable and --glossary are for a graph that has a translation model, and do "
                "not go with --no-rescore"
            )
        self.referee = self._referee(Path(path), options)

    def _referee(self, path: Path, options: DecodeOptions) -> Referee | None:
        if not isinstance(self.interpreter, Parsing):
            if options.threshold is not None or options.spot:
                raise InputError("--threshold and --spot are for a graph that has a grammar")
            return None
        manifest = read_manifest(path) if self.is_stored else {}
        return Referee(
            self.interpreter.parser,
            calibration_for(self.decoder.recogniser, manifest),
            threshold=options.threshold or 0.0,
            spots=options.spot,
        )

    @property
    def fingerprint(self) -> str:
        return self.graph.fingerprint

    @property
    def has_grammar(self) -> bool:
        return isinstance(self.interpreter, Parsing)

    def _path_of(self, words: str, hearing: Hearing) -> LatticePath | None:
        """None for the best, if it has these words with no more than hesitations between."""
        fluent = " ".join(word for word in hearing.text.split() if not is_hesitation(word))
        if words == hearing.text or (self.has_grammar and words == fluent):
            return None
        scales = Scales(1, self.decoder.acoustic_scale)
        return oracle_path(hearing.lattice, words.split(), scales)[0]

    def examine(self, hearing: Hearing) -> Examined:
        answer = self.interpreter.interpret(hearing)
        path = self._path_of(answer.source, hearing)
        words = hearing.timed_words(path)
        evidence = None
        if self.referee and answer.parse:
            allowed = self.referee.allowed([timed.word for timed in words], answer.parse.intent)
            evidence = hearing.evidence(path, allowed)
        return Examined(hearing, answer, path, words, evidence)

    def recognize(self, signal: Signal, speaker: Doubles | None = None) -> Recognition:
        """`speaker` has the speaker's statistics; without them, the utterance's own are used."""
        return self.recognition_of(self.decoder.hear(signal, speaker))

    def recognition_of(self, hearing: Hearing) -> Recognition:
        _, answer, path, words, evidence = self.examine(hearing)
        if self.referee and answer.parse:
            parse = self.referee.judged(answer.parse, evidence)
            said = parse.text.split() if parse.text == answer.source else []
            words = tuple(timed for timed in words if timed.word in said)
            answer = Answer(parse.text, parse.text, parse)
        return Recognition(
            text=answer.text,
            source=answer.source,
            words=words,
            parse=answer.parse,
            partial=not hearing.is_whole,
            lattice=hearing.lattice,
            seconds=hearing.seconds(path),
            active_states=hearing.active_states(path),
            skipped=hearing.garbage_seconds(path) if self.has_grammar else 0.0,
            translation=answer.translation,
        )
