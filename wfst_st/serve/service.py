"""What a server answers, whichever protocol asks. It all takes time, and so runs on threads."""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.formats.audio.samples import Samples
from wfst_st.formats.corpora.parses import Parse
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.pipeline.stream import utterances_in
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.decode.tokens import TokenDecoder
from wfst_st.speech.graph.opening import is_graph
from wfst_st.store.folder import Folder
from wfst_st.translate.engine import TranslateOptions, Translation, TranslationEngine
from wfst_st.understand.compile import model_in_memory
from wfst_st.understand.model import SYSTEM as GRAMMAR
from wfst_st.understand.parse.engine import ParseEngine, ParseOptions

_ONE_UTTERANCE_SECONDS = 30


def _text_engine(model: Folder, options: DecodeOptions) -> ParseEngine | TranslationEngine:
    if model.manifest.get("system") == GRAMMAR:
        threshold = options.threshold or 0.0
        return ParseEngine(model, ParseOptions(threshold=threshold, context=options.context))
    engine = TranslationEngine(model, TranslateOptions(glossary=options.glossary))
    if options.readable:
        engine.require_readable()
    return engine


def _model_alone(path: PathLike, options: DecodeOptions) -> Folder:
    if os.path.isfile(path):
        return model_in_memory(path, options.lists, options.language)
    return model_in_memory(Folder(path), options.lists) if options.lists else Folder(path)


class Models:
    """With no acoustic model there is no `speech`, and a graph of n-grams has no `text`."""

    def __init__(self, path: PathLike, options: DecodeOptions) -> None:
        self.options = options
        hears = options.am is not None or is_graph(path)
        self.speech = RecognitionEngine(path, options) if hears else None
        model = self.speech.graph.model if self.speech else _model_alone(path, options)
        self.text = None if model is None else _text_engine(model, options)

    @property
    def task(self) -> str:
        if self.text is None:
            return "transcription"
        return "intent" if isinstance(self.text, ParseEngine) else "translation"

    @property
    def languages(self) -> list[str]:
        """Of what it hears, as far as the model tells; otherwise English."""
        if self.speech and isinstance(self.speech.decoder, TokenDecoder):
            return self.speech.decoder.languages
        stated = self.text.model.symbols.language if isinstance(self.text, ParseEngine) else None
        return [stated or "en"]

    def recognizer(self) -> RecognitionEngine:
        if self.speech is None:
            raise InputError("this server takes only text; start it with a graph, or with --am")
        return self.speech

    def answer(
        self, said: Lattice | str, context: Mapping[str, Any] | None = None
    ) -> Parse | Translation:
        if self.text is None:
            raise InputError("this server's graph has no model for text, and takes only speech")
        if isinstance(self.text, ParseEngine):
            return self.text.in_context(context).parse(said)
        return self.text.translate(said)

    def utterances(self, audio: Samples, pause: float | None, *, split: bool) -> list[Recognition]:
        """Unless it is to be split, a clip gets the one answer that `decode` gives it."""
        engine, seconds = self.recognizer(), len(audio.values) / audio.rate
        if split or seconds > _ONE_UTTERANCE_SECONDS or audio.is_silent:
            is_one = engine.has_grammar and not split
            return list(utterances_in(engine, audio, math.inf if is_one else pause))
        return [replace(engine.recognize(audio), start=0.0, end=round(seconds, 3))]


class Service:
    """A request keeps the `models` that it began with, though lists change meanwhile."""

    def __init__(self, path: PathLike, options: DecodeOptions) -> None:
        self.name = os.path.basename(os.path.abspath(path))
        self.models = Models(path, options)
        self._path = path
        self._changing = threading.Lock()

    def replace_list(self, name: str, entries: Sequence[str | Mapping[str, Any]]) -> None:
        """If that fails, the list stays as it was."""
        with self._changing:
            options = self.models.options
            if self.models.task != "intent":
                raise InputError("lists are for a rule grammar, and this server has none")
            lists = {**(options.lists or {}), name: list(entries)}
            self.models = Models(self._path, replace(options, lists=lists))
