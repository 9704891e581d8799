"""The graph for an acoustic model that scores frames, with every word compiled into it."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from wfst_st.base.errors import InputError
from wfst_st.formats.models.lexicon import Pronunciations, read_lexicon
from wfst_st.grammar.lists import GivenList
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import is_spoken
from wfst_st.pipeline.graph_lm import HESITATIONS, grammar_language, joint_language
from wfst_st.pipeline.vocabulary import Model, Vocabulary, looser_forms, model_words
from wfst_st.speech.acoustic.kaldi import KaldiModel
from wfst_st.speech.acoustic.model import AcousticModel
from wfst_st.speech.acoustic.registry import AcousticOptions
from wfst_st.speech.graph.compile import compile_network
from wfst_st.speech.graph.language import Language, arpa_language
from wfst_st.speech.graph.stored import Graph
from wfst_st.store.folder import Folder
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.rules.model import RuleModel
from wfst_st.understand.model import SemanticModel
from wfst_st.understand.ranges import without_range_digits

MAX_NGRAMS = 100_000


@dataclass(frozen=True)
class GraphOptions:
    acoustic: AcousticOptions
    lexicon: PathLike | None = None  # pronunciations to add
    extra_words: PathLike | None = None  # words to hear that the model lacks
    max_ngrams: int = MAX_NGRAMS  # a larger model is pruned
    language: str | None = None  # that Whisper is to hear
    lists: Mapping[str, GivenList] | None = None  # in place of a grammar's own
    added: Pronunciations = field(default_factory=dict)  # what `lexicon` gave an earlier graph

    def __post_init__(self) -> None:
        if self.max_ngrams < 1:
            raise InputError(f"--max-ngrams must be 1 or more, not {self.max_ngrams}")


def _dictionary_and_offered_words(
    model: Model, acoustic: AcousticModel, added: Pronunciations, options: GraphOptions
) -> tuple[Pronunciations, list[str]]:
    words = model_words(model)
    offered = []
    if options.extra_words is not None:
        offered = " ".join(read_lines(options.extra_words)).split()
    if offered and isinstance(model, SemanticModel):
        raise InputError("--extra-words is not for grammars; put the words in a rule")
    if isinstance(model, JointModel):
        offered += [*filter(is_spoken, added), *acoustic.own_words()]
    if isinstance(model, SemanticModel) and model.background is None:
        offered = list(HESITATIONS)
    forms = [form for word in (*words, *offered) for form in looser_forms(word)]
    dictionary = acoustic.dictionary(forms)
    spellings = {word.lower(): word for word in dictionary}
    for word, pronunciations in added.items():
        if word not in dictionary:
            word = spellings.get(word.lower(), word)
        both = [*dictionary.get(word, ()), *map(acoustic.in_word, pronunciations)]
        dictionary[word] = list(dict.fromkeys(both))
    if isinstance(model, SemanticModel):
        offered = [word for word in offered if word in dictionary]
    return dictionary, offered


def _language(model: Model, vocabulary: Vocabulary, acoustic: AcousticModel, size: int) -> Language:
    if isinstance(model, SemanticModel):
        return grammar_language(model, vocabulary.lexicon, has_garbage=acoustic.garbage is not None)
    if isinstance(model, JointModel):
        return joint_language(model, vocabulary.lexicon, vocabulary.extra, size)
    assert not isinstance(model, TranslationModel)
    return arpa_language(model, vocabulary.lexicon, vocabulary.extra, size)


def compiled_graph(
    path: PathLike,
    model: Model,
    folder: Folder | None,
    acoustic: AcousticModel,
    options: GraphOptions,
) -> Graph:
    """`model` was read from `path`, and `folder` is its stored form, if it has one."""
    if isinstance(model, RuleModel):
        raise InputError(
            f"{os.fspath(path)} is a {model.search.system} model, which is no transducer. Use "
            "Whisper; or build the graph from a joint or an ARPA model, and translate its "
            "--lattices with this one."
        )
    if isinstance(acoustic, KaldiModel) and options.acoustic.lang is None:
        raise InputError(
            "a Kaldi model needs --lang, the lang directory that it was trained with; give that "
            "to `wfst-st graph`"
        )
    added = options.added
    if options.lexicon is not None:
        added = read_lexicon(options.lexicon, acoustic.base_phone)
    dictionary, offered = _dictionary_and_offered_words(model, acoustic, added, options)
    if isinstance(model, SemanticModel):
        model = without_range_digits(model, dictionary)
    vocabulary = Vocabulary.of(model_words(model), dictionary, offered, acoustic)
    language = _language(model, vocabulary, acoustic, options.max_ngrams)
    pronunciations = {
        word: [tuple(acoustic.phones[phone] for phone in phones) for phones in variants]
        for word, variants in vocabulary.lexicon.items()
    }
    network, transitions = compile_network(acoustic, language, pronunciations)
    numbers = {word: number for number, word in enumerate(["", *sorted(pronunciations)])}
    return Graph(
        network=network,
        transitions=transitions,
        scoring=acoustic.scoring,
        words=list(numbers),
        word_of_label=np.array([numbers.get(word, 0) for word in language.words], np.int32),
        outputs=language.outputs,
        pronunciations=pronunciations,
        model=folder,
        missing=vocabulary.missing,
        guessed=vocabulary.guessed,
        added=added if isinstance(model, SemanticModel) else {},
    )
