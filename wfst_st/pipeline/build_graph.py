"""`graph`: joins a translation model, a grammar or an ARPA model to an acoustic model."""

from __future__ import annotations

import os
from dataclasses import replace

from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.audio.speech_input import has_audio_suffix
from wfst_st.io.source import Origin, PathLike, open_source
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.pipeline.compiled_graph import MAX_NGRAMS, GraphOptions, compiled_graph
from wfst_st.pipeline.vocabulary import Model, is_english, model_words
from wfst_st.speech.acoustic.registry import AcousticOptions, open_acoustic_model
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.graph.stored import Graph
from wfst_st.speech.graph.whisper import WhisperGraph
from wfst_st.speech.whisper.cache import WhisperName, converted_folder
from wfst_st.speech.whisper.checkpoint import Checkpoint
from wfst_st.store.folder import Folder, check_destination
from wfst_st.translate.engine import TranslationEngine
from wfst_st.understand.compile import model_in_memory
from wfst_st.understand.model import SYSTEM as GRAMMAR
from wfst_st.understand.model import SemanticModel
from wfst_st.understand.parse.engine import ParseEngine


def stored_model(folder: Folder) -> Model:
    if folder.manifest.get("system") == GRAMMAR:
        return ParseEngine(folder).model
    return TranslationEngine(folder).model


def _is_arpa(path: PathLike) -> bool:
    if os.fspath(path).lower().removesuffix(".gz").endswith((".arpa", ".lm")):
        return True
    with open_source(Origin.of_path(path)) as source:
        return b"\\data\\" in source.peek().replace(b"\0", b"")  # in UTF-16 too


def _open(path: PathLike, options: GraphOptions) -> tuple[Model, Folder | None]:
    if isinstance(path, Folder) or not os.path.isfile(path):
        folder = path if isinstance(path, Folder) else Folder(path)
        if options.lists:
            folder = model_in_memory(folder, options.lists)
    elif _is_arpa(path):
        return LanguageModel.from_arpa(path), None
    else:
        folder = model_in_memory(path, options.lists, options.language)
    return stored_model(folder), folder


def _whisper_graph(
    model: Model, folder: Folder | None, whisper: WhisperName, options: GraphOptions
) -> WhisperGraph:
    if options.lexicon is not None or options.extra_words is not None:
        raise InputError("Whisper can spell any word, so it takes no --lexicon or --extra-words")
    checkpoint = Checkpoint(converted_folder(whisper))
    stated = model.symbols.language if isinstance(model, SemanticModel) else None
    if options.language is not None:
        language = checkpoint.language_code(options.language)
    elif stated in checkpoint.tokens.languages:
        language = stated
    elif not checkpoint.tokens.languages or is_english(model_words(model)):
        language = "en"
    else:
        language = None
        log.info("each utterance's language will be detected; --language is quicker and surer")
    ngrams = model if isinstance(model, LanguageModel) else None
    return WhisperGraph(whisper, language, folder, ngrams)


def _make_graph(path: PathLike, options: GraphOptions) -> Graph | WhisperGraph:
    model, folder = _open(path, options)
    acoustic = open_acoustic_model(options.acoustic)
    if isinstance(acoustic, WhisperName):
        return _whisper_graph(model, folder, acoustic, options)
    if options.language is not None:
        raise InputError("--language is for Whisper; other acoustic models hear one language")
    return compiled_graph(path, model, folder, acoustic, options)


def graph_in_memory(model: PathLike, options: DecodeOptions) -> Graph | WhisperGraph:
    """For `decode` with a model or a grammar file in place of a graph."""
    assert options.am is not None
    if not os.path.exists(model) or has_audio_suffix(os.fspath(model)):
        reason = "it is audio" if os.path.exists(model) else "no such file or folder"
        raise InputError(
            f"{os.fspath(model)} is no graph, model or grammar file ({reason}). That comes first, "
            "and the audio after it."
        )
    acoustic = AcousticOptions(options.am, tokens=options.tokens, mfcc_config=options.mfcc_config)
    graph = _make_graph(
        model, GraphOptions(acoustic, language=options.language, lists=options.lists)
    )
    files = graph.model.files() if graph.model and os.path.isdir(model) else [os.fspath(model)]
    content = graph.model.fingerprint() if graph.model else os.path.getmtime(model)
    heard_with = graph.scoring.identity if isinstance(graph, Graph) else graph.whisper.revision
    return replace(graph, files=files, fingerprint=f"{content} {heard_with}")


def with_lists(
    graph: Graph | WhisperGraph, path: PathLike, options: DecodeOptions
) -> Graph | WhisperGraph:
    """The graph that is stored at `path`, with other lists in its grammar."""
    if graph.model is None:
        raise InputError("--list is for a graph that has a rule grammar")
    model = model_in_memory(graph.model, options.lists)
    fingerprint = f"{graph.fingerprint} {model.fingerprint()}"
    if isinstance(graph, WhisperGraph):
        return replace(graph, model=model, fingerprint=fingerprint)
    acoustic = AcousticOptions(options.am or path, tokens=options.tokens)
    rebuilt = _make_graph(model, GraphOptions(acoustic, added=graph.added))
    return replace(rebuilt, files=graph.files, fingerprint=fingerprint)


def _summary(graph: Graph | WhisperGraph) -> str:
    if isinstance(graph, WhisperGraph):
        name, revision = graph.whisper
        return f"{name} at {revision[:7]}, language {graph.language or 'as detected'}"
    words = counted(len(graph.pronunciations), "word")
    states = counted(len(graph.network.finals), "state")
    return f"{words}, {states}, {counted(len(graph.network.input), 'arc')}"


def build_graph(
    model: PathLike,
    output: PathLike,
    *,
    am: PathLike = "en-us",
    lang: PathLike | None = None,
    tokens: PathLike | None = None,
    mfcc_config: PathLike | None = None,
    lexicon: PathLike | None = None,
    extra_words: PathLike | None = None,
    max_ngrams: int = MAX_NGRAMS,
    language: str | None = None,
    blank: str | None = None,
) -> None:
    """Compile a model, a grammar file or an ARPA file into the folder `output`, for `decode`.

    The arguments are `graph`'s options. The folder holds `model` too, and any acoustic model but
    Whisper, of which it records the revision.
    """
    options = GraphOptions(
        AcousticOptions(am=am, lang=lang, tokens=tokens, mfcc_config=mfcc_config, blank=blank),
        lexicon=lexicon,
        extra_words=extra_words,
        max_ngrams=max_ngrams,
        language=language,
    )
    if os.path.exists(output) and os.path.exists(model) and os.path.samefile(model, output):
        raise InputError("the graph would replace its model; give -o another name")
    check_destination(output)
    graph = _make_graph(model, options)
    graph.save(output)
    log.info("wrote %s: %s", os.fspath(output), _summary(graph))
