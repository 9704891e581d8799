"""Turns what a decoder heard into its answer: words, a translation or a parse."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from wfst_st.formats.corpora.parses import Parse
from wfst_st.speech.decode.hearing import Hearing
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.tokens.word_lattice import USUAL_SCALE
from wfst_st.store.folder import Folder
from wfst_st.translate.engine import TranslateOptions, Translation, TranslationEngine
from wfst_st.understand.model import SYSTEM as GRAMMAR
from wfst_st.understand.parse.engine import ParseEngine, ParseOptions


class Answer(NamedTuple):
    text: str  # the translation, or else the words
    source: str  # the words that the model chose from the lattice
    parse: Parse | None = None
    translation: Translation | None = None  # unless it is the graph's own


class Interpreter:
    """For a graph with no model in it, or one whose own best path is to be the answer."""

    def interpret(self, hearing: Hearing) -> Answer:
        return Answer(hearing.text if hearing.output is None else hearing.output, hearing.text)

    def answer_for(self, words: str) -> Answer:
        """What these words would be turned into."""
        return Answer(words, words)


def _translator(
    model: Folder, acoustic_scale: float | None, options: DecodeOptions
) -> TranslationEngine:
    """With no `acoustic_scale`, the model's own weights stand."""
    weights = None
    if acoustic_scale:
        weights = {"acoustic": TranslationEngine(model).weights["graph"] * acoustic_scale}
    engine = TranslationEngine(model, TranslateOptions(weights=weights, glossary=options.glossary))
    if options.readable:
        engine.require_readable()
    return engine


class Translating(Interpreter):
    """The whole translation model chooses from the lattice, if it has more than the graph."""

    def __init__(self, model: Folder, acoustic_scale: float | None, options: DecodeOptions) -> None:
        self.translator = _translator(model, acoustic_scale, options)
        self._options = options

    def _answer(self, translation: Translation) -> Answer:
        text = translation.readable if self._options.readable else translation.text
        return Answer(text or "", translation.source, translation=translation)

    def interpret(self, hearing: Hearing) -> Answer:
        translator = self.translator
        has_more = "lm" in translator.weights or translator.settings.reorder != "none"
        if has_more or translator.glossary:
            return self._answer(translator.translate(hearing.lattice))
        return super().interpret(hearing)

    def answer_for(self, words: str) -> Answer:
        return Answer(self.translator.best_text(words), words)


class TranslatingAll(Translating):
    """For a decoder that translates nothing itself."""

    def interpret(self, hearing: Hearing) -> Answer:
        if not hearing.text:
            return Answer("", "")
        if self._options.rescore:
            return self._answer(self.translator.translate(hearing.lattice))
        return self._answer(self.translator.translate(hearing.text))._replace(source=hearing.text)


class Parsing(Interpreter):
    """It refuses nothing that can be parsed: that is for the `Referee`."""

    def __init__(self, model: Folder, acoustic_scale: float, options: DecodeOptions) -> None:
        self._rescore = options.rescore
        # The lattice has the grammar's cost already, and so has no speech from outside it.
        weights = {"graph": 1, "acoustic": acoustic_scale}
        weights["language" if model.has("background") else "grammar"] = 0
        self.parser = ParseEngine(
            model, ParseOptions(weights=weights, threshold=-math.inf, context=options.context)
        )

    def interpret(self, hearing: Hearing) -> Answer:
        uses_lattice = hearing.text and self._rescore
        parse = self.parser.parse(hearing.lattice if uses_lattice else hearing.text)
        if not parse.intent:
            parse = replace(parse, text=hearing.text)
        return Answer(parse.text, parse.text, parse)

    def answer_for(self, words: str) -> Answer:
        return Answer(words, words, self.parser.parse(words))


def interpreter_for(
    model: Folder | None, acoustic_scale: float, options: DecodeOptions
) -> Interpreter:
    """With the option `rescore`, the whole model that the graph was made from has the last word."""
    if model and model.manifest["system"] == GRAMMAR:
        return Parsing(model, acoustic_scale, options)
    if model and options.rescore:
        return Translating(model, acoustic_scale, options)
    return Interpreter()


def whisper_interpreter(model: Folder | None, options: DecodeOptions) -> Interpreter:
    if model is None:
        return Interpreter()
    if model.manifest["system"] == GRAMMAR:
        return Parsing(model, options.acoustic_scale or USUAL_SCALE, options)
    return TranslatingAll(model, options.acoustic_scale, options)
