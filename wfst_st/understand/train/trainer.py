"""From labelled sentences to a model."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from wfst_st.base.errors import counted, log
from wfst_st.batch.ordered import map_in_order
from wfst_st.formats.corpora.parses import Parse
from wfst_st.grammar.linker import Linker
from wfst_st.grammar.tree import Choice, Rule, Tagged, Valued, Words
from wfst_st.io.source import PathLike
from wfst_st.store.folder import check_destination
from wfst_st.text.normalize import fold_words
from wfst_st.understand.discriminative.lexicon import Lexicon
from wfst_st.understand.discriminative.models import Discriminative, held_out_clarities
from wfst_st.understand.model import DISCRIMINATIVE_WEIGHTS, GENERATIVE_WEIGHTS, SemanticModel
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.symbols import FIRST_WORD
from wfst_st.understand.parse.domain import (
    WITH_CLASSIFIER,
    DomainWeights,
    background_model,
    classifier_allowance,
    leads,
    plain_allowance,
)
from wfst_st.understand.schema import derive_schema
from wfst_st.understand.train.assemble import parsing_network, speech_network
from wfst_st.understand.train.generative import Generative
from wfst_st.understand.train.sentences import read_training_data

_PLAIN_WEIGHTS = {**GENERATIVE_WEIGHTS, "graph": 2.0, "acoustic": 0.2, "words": 2.0}
_FULL_WEIGHTS = {
    **DISCRIMINATIVE_WEIGHTS,
    **GENERATIVE_WEIGHTS,
    "grammar": 0.45,
    "intent": 3.0,
    "language": 0.0,
    "words": 1.0,
}
_HELD_OUT_STEP = 5  # every fifth sentence is held out
_MOST_HELD_OUT = 1000  # or fewer of them, if that would be far more than this


def _listed_phrases(rule: Rule) -> Iterator[str]:
    """The alternatives of a rule that are plain words, as a list's all are."""
    if not isinstance(rule.body, Choice):
        return
    for item in rule.body.items:
        if isinstance(item, Tagged | Valued):
            item = item.item
        if isinstance(item, Words):
            phrase = " ".join(fold_words(item.text))
            if phrase:
                yield phrase


def _add_library(lexicon: Lexicon, generative: Generative, rules: Mapping[str, Rule]) -> None:
    """Its words by class, and its lists' phrases by type."""
    vocabulary = list(generative.symbols.labels)
    words_by_rule = {}
    for name, network in generative.rule_networks.items():
        labels = np.unique(network.label[network.label >= FIRST_WORD]).tolist()
        words_by_rule[name] = [vocabulary[label - FIRST_WORD] for label in labels]
    # The smallest rule that has a word comes last, and so is its class.
    for name in sorted(words_by_rule, key=lambda name: -len(words_by_rule[name])):
        for word in words_by_rule[name]:
            lexicon.classes[word] = name
    for slot_type, name in generative.rule_of_type.items():
        for phrase in _listed_phrases(rules[name]):
            counts = lexicon.phrases.setdefault(phrase, {})
            counts[slot_type] = counts.get(slot_type, 0) + 1


def _domain_zero(
    data: Sequence[Parse], rules: Mapping[str, Rule], *, plain: bool, seed: int
) -> tuple[float, DomainWeights | None]:
    """The allowance, and the weights that it goes with.

    It is measured on held-out sentences, with a model of the others, which needs no schema.
    """
    step = max(_HELD_OUT_STEP, len(data) // _MOST_HELD_OUT)
    kept = [parse for number, parse in enumerate(data, 1) if number % step != 0]
    held_out = {parse.text: parse.intent for parse in data[step - 1 :: step]}
    schema = derive_schema(kept)
    model = Generative.train(schema, kept, rules, smoothed=True)
    background = background_model(kept, model.symbols)
    network = model.network(parsing_network)
    lead_of = leads(network, model.symbols, background=background, texts=list(held_out))
    intents = list(schema.tasks)
    if plain or len(intents) < 2 or not lead_of:
        return plain_allowance(list(lead_of.values())), None

    lexicon = Lexicon.of(kept, schema.types)
    _add_library(lexicon, model, rules)
    by_intent = held_out_clarities(schema, kept, list(lead_of), lexicon=lexicon, seed=seed)
    answers = zip(lead_of, by_intent.argmax(axis=1), strict=True)
    error_rate = float(np.mean([held_out[text] != intents[best] for text, best in answers]))
    allowance = classifier_allowance(
        list(lead_of.values()), by_intent.max(axis=1), error_rate=error_rate, intents=len(intents)
    )
    return allowance, WITH_CLASSIFIER


def train_grammar(
    data: PathLike,
    output: PathLike,
    *,
    schema: PathLike | None = None,
    library: Sequence[PathLike] = (),
    rules: Mapping[str, Any] | None = None,
    english: bool = True,
    plain: bool = False,
    smoothing: bool = True,
    seed: int = 0,
    jobs: int = 1,
) -> None:
    """Train the HMM/CFG model, and unless `plain`, discriminative weights on top of it.

    Slot types may be rules of the `library` files, the `pynini.Fst`s in `rules`, or with `english`,
    the built-in library.
    """
    check_destination(output)
    task_schema, sentences = read_training_data(data, schema)
    linker = Linker(library, rules)
    type_rules = linker.english() if english else {}
    type_rules.update(linker.shared)
    generative = Generative.train(task_schema, sentences, type_rules, smoothed=smoothing)
    lexicon = Lexicon.of(sentences, task_schema.types)
    _add_library(lexicon, generative, type_rules)

    def train_discriminative() -> Discriminative | None:
        if plain:
            return None
        return Discriminative.train(task_schema, sentences, lexicon=lexicon, seed=seed)

    def measure_zero() -> tuple[float, DomainWeights | None]:
        return _domain_zero(sentences, type_rules, plain=plain, seed=seed)

    def build_networks() -> tuple[Network, Network]:
        # One after the other, because both number their markers in the same symbols.
        return generative.network(parsing_network), generative.network(speech_network)

    steps: list[Callable[[], Any]] = [train_discriminative, measure_zero, build_networks]
    discriminative, zero, (network, speech) = map_in_order(lambda step: step(), steps, jobs)
    allowance, domain_weights = zero
    model = SemanticModel(
        symbols=generative.symbols,
        network=network,
        allowance=allowance,
        speech=speech,
        background=background_model(sentences, generative.symbols),
        discriminative=discriminative,
        domain_weights=domain_weights,
    )
    training = {
        "sentences": len(sentences),
        "seed": seed,
        "log_likelihoods": [round(value, 3) for value in generative.hmm.log_likelihoods],
        "types": {
            slot: generative.rule_of_type.get(slot_type, slot_type)
            for slot, slot_type in task_schema.types.items()
        },
    }
    model.save(output, _PLAIN_WEIGHTS if plain else _FULL_WEIGHTS, training)
    log.info(
        "wrote %s: %s, %s, %s",
        os.fspath(output),
        counted(len(sentences), "sentence"),
        counted(len(task_schema.tasks), "intent"),
        counted(len(task_schema.types), "slot"),
    )
