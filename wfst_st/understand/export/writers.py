"""Fits a semantic model to a recogniser's vocabulary, and hands it to the writer for a format."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from wfst_st.base.errors import InputError, counted, log
from wfst_st.io.encodings import read_lines
from wfst_st.io.output import write_lines
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import is_silence, without_variant
from wfst_st.text.normalize import fold_word
from wfst_st.understand.export.fsg import fsg_lines
from wfst_st.understand.export.fst import write_transducer
from wfst_st.understand.export.kaldi import read_word_ids, write_kaldi_grammar
from wfst_st.understand.export.slf import slf_lines
from wfst_st.understand.export.srgs import srgs_lines
from wfst_st.understand.model import SemanticModel
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.draft import keeping_arcs
from wfst_st.understand.network.symbols import ANY, EPSILON, FIRST_WORD
from wfst_st.understand.network.word_graph import Spellings, WordState, word_graph
from wfst_st.understand.parse.engine import ParseEngine
from wfst_st.understand.ranges import without_range_digits

FORMATS = ("fst", "kaldi", "slf", "fsg", "srgs")


def spoken_words(model: SemanticModel) -> list[str]:
    """The words that a recogniser needs pronunciations of."""
    on_arcs = set(model.network.label.tolist())  # the rest came with rules that no slot uses
    return [
        word
        for word, label in model.symbols.labels.items()
        if label in on_arcs and not is_silence(word)
    ]


def recogniser_graph(model: SemanticModel, spellings: Spellings) -> list[WordState]:
    """The model's sentences in the recogniser's words, without intents or slots."""
    network = model.network if model.speech is None else model.speech
    usable = _usable(network, spellings, model)
    return word_graph(usable, spellings, has_loop=model.speech is not None)


def _usable(network: Network, spellings: Spellings, model: SemanticModel) -> Network:
    """Without what cannot be said, and without the slots that a task never had."""
    word_labels = [label for label, word in enumerate(spellings, FIRST_WORD) if word is not None]
    can_be_said = np.isin(network.label, [EPSILON, ANY, *word_labels])
    borrowings = [number for number, marker in enumerate(model.markers) if marker.kind == "borrow"]
    usable = keeping_arcs(network, can_be_said & ~np.isin(network.marker, borrowings))
    if (usable.label == EPSILON).all():
        raise InputError("no sentence of the model can be said with the lexicon's words")
    return usable


def _as_in_lexicon(words: Sequence[str], lexicon: Iterable[str], path: PathLike) -> dict[str, str]:
    """The lexicon's word for each of ours, whatever its case. Those that it lacks are logged."""
    entries = [entry for entry in lexicon if not is_silence(entry)]
    # What is stored later wins: the exact spelling over the others, and then the earlier entry.
    by_form = {}
    for form_of in (fold_word, str.lower, str):
        for entry in reversed(entries):
            by_form[form_of(entry)] = entry
    spelt = {}
    missing = []
    for word in words:
        spelling = by_form.get(word) or by_form.get(fold_word(word) or word)
        if spelling is None:
            missing.append(word)
        else:
            spelt[word] = spelling
    if missing:
        log.warning(
            "%s lacks %s, which no path will have: %s",
            path,
            counted(len(missing), "word"),
            " ".join(sorted(missing)),
        )
    return spelt


def _lexicon_words(path: PathLike) -> list[str]:
    return [without_variant(line.split()[0]) for line in read_lines(path) if line.strip()]


def export_grammar(
    model: PathLike, output: PathLike, to: str, lang: PathLike | None, lexicon: PathLike | None
) -> None:
    """With a Kaldi `lang` directory or a `lexicon`, only paths that have its words are kept."""
    if to not in FORMATS:
        raise InputError(f"a grammar exports to {', '.join(FORMATS)}, not to {to}")
    semantic = ParseEngine(model).model
    if to == "kaldi" and lang is None:
        raise InputError(
            "--to kaldi needs --lang, the lang directory whose word ids G.fst must use"
        )
    word_ids: dict[str, int] = {}
    entries: list[str] = []
    if lang is not None:
        lexicon = Path(lang, "words.txt")
        word_ids = read_word_ids(lexicon)
        entries = list(word_ids)
    elif lexicon is not None:
        entries = _lexicon_words(lexicon)
    if lexicon is not None or to in ("fsg", "slf"):
        semantic = without_range_digits(semantic, set(entries))
    words = spoken_words(semantic)
    if lexicon is None:
        spelt = {word: word for word in words}
    else:
        spelt = _as_in_lexicon(words, entries, lexicon)
    spellings = [spelt.get(word) for word in semantic.symbols.labels]

    has_garbage = semantic.speech is None and ANY in semantic.network.label
    if has_garbage and to != "srgs":
        also = " and <unk>" if to == "fst" else ""
        log.warning("in %s, <GARBAGE> takes only the grammar's own words%s", to, also)

    markers = semantic.markers
    if to == "fst":
        network = _usable(semantic.network, spellings, semantic)
        write_transducer(output, network, vocabulary=semantic.symbols.labels, markers=markers)
    elif to == "srgs":
        network = _usable(semantic.network, spellings, semantic)
        write_lines(output, srgs_lines(network, markers, spellings, has_garbage=has_garbage))
    elif to == "kaldi":
        write_kaldi_grammar(output, recogniser_graph(semantic, spellings), word_ids)
    elif to == "fsg":
        write_lines(output, fsg_lines(recogniser_graph(semantic, spellings)))
    else:
        write_lines(output, slf_lines(recogniser_graph(semantic, spellings)))
