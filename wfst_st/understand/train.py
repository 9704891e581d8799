"""From labelled sentences to a model."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wfst_st.batch.ordered import map_in_order
from wfst_st.errors import InputError, counted, log
from wfst_st.formats.folder import check_destination
from wfst_st.formats.grammar import Choice, Rule, Tagged, Words
from wfst_st.formats.normalize import fold_words
from wfst_st.formats.parses import Parse, Slot, read_parses, slot_of
from wfst_st.formats.source import PathLike
from wfst_st.understand.assemble import parsing_network, speech_network
from wfst_st.understand.discriminative import Discriminative
from wfst_st.understand.domain import allowance, background_model
from wfst_st.understand.evidence import Lexicon
from wfst_st.understand.fillers import Filler, FillerMaker
from wfst_st.understand.hmm import Hmm, estimate_hmm
from wfst_st.understand.library import Library
from wfst_st.understand.model import DISCRIMINATIVE_WEIGHTS, GENERATIVE_WEIGHTS, SemanticModel
from wfst_st.understand.network import Network, TooLarge
from wfst_st.understand.schema import Schema, derive_schema, read_schema
from wfst_st.understand.symbols import FIRST_WORD, Symbols

_PLAIN_WEIGHTS = GENERATIVE_WEIGHTS | {"graph": 2.0, "acoustic": 0.2, "words": 2.0}
_FULL_WEIGHTS = (
    DISCRIMINATIVE_WEIGHTS
    | GENERATIVE_WEIGHTS
    | {"grammar": 0.45, "intent": 3.0, "language": 0.0, "words": 1.0}
)
_MOST_HELD_OUT = 1000


@dataclass
class _Generative:
    """The HMM/CFG model's parts."""

    symbols: Symbols
    maker: FillerMaker
    fillers: dict[str, Filler]
    hmm: Hmm

    @classmethod
    def train(
        cls, schema: Schema, data: Sequence[Parse], rules: Mapping[str, Rule], smoothed: bool
    ) -> _Generative:
        symbols = Symbols(dict.fromkeys(word for parse in data for word in parse.text.split()))
        maker = FillerMaker(schema, data, rules, symbols)
        fillers = maker.fillers(smoothed=smoothed)
        return cls(symbols, maker, fillers, estimate_hmm(schema, data, symbols, smoothed=smoothed))

    def network(self, assemble: Callable[[Hmm, Mapping[str, Filler], Symbols], Network]) -> Network:
        try:
            return assemble(self.hmm, self.fillers, self.symbols)
        except TooLarge as error:
            largest = max(self.fillers, key=lambda slot: self.fillers[slot].size, default="")
            raise InputError(
                f"{error}. The largest slot is {largest!r}, and each task has a copy."
            ) from None


def _allowance(data: Sequence[Parse], rules: Mapping[str, Rule]) -> float:
    """Measured with a model of the other sentences, which needs no schema."""
    step = max(5, len(data) // _MOST_HELD_OUT)
    kept = [parse for n, parse in enumerate(data, 1) if n % step]
    model = _Generative.train(derive_schema(kept), kept, rules, smoothed=True)
    held_out = [parse.text for parse in data[step - 1 :: step]]
    background = background_model(kept, model.symbols)
    return allowance(model.network(parsing_network), background, model.symbols, held_out)


def _lexicon(
    data: Sequence[Parse],
    schema: Schema,
    maker: FillerMaker,
    rules: Mapping[str, Rule],
    symbols: Symbols,
) -> Lexicon:
    """The data's values, with the library's: its words by class, and its lists' phrases by type."""
    lexicon, words = Lexicon.of(data, schema.types), list(symbols.labels)

    def labels(network: Network) -> list[int]:
        return [label for label in np.unique(network.label).tolist() if label >= FIRST_WORD]

    for name, network in sorted(maker.networks.items(), key=lambda item: -len(labels(item[1]))):
        lexicon.classes |= {words[label - FIRST_WORD]: name for label in labels(network)}
    for kind, name in maker.rule_of_type.items():
        body = rules[name].body
        for item in body.items if isinstance(body, Choice) else ():
            listed = item.item if isinstance(item, Tagged) else item
            if isinstance(listed, Words) and (phrase := " ".join(fold_words(listed.text))):
                counts = lexicon.phrases.setdefault(phrase, {})
                counts[kind] = counts.get(kind, 0) + 1
    return lexicon


def _as_trained(parse: Parse, place: str) -> Parse:
    """Words lose the punctuation of the sentence but keep their number. Outer slots hide inner."""
    words = [word.strip(',;?!"“”') or word for word in parse.text.lower().split()]
    if words and re.fullmatch(r"[^.]{4,}\.", words[-1]):
        words[-1] = words[-1][:-1]
    slots: list[Slot] = []
    for slot in sorted(parse.slots, key=lambda slot: (slot.start, -slot.end)):
        if not slots or slot.start >= slots[-1].end:
            slots.append(slot_of(slot.name, words, slot.start, slot.end))
        elif slot.end > slots[-1].end:
            raise InputError(f"{place}: the slots {slots[-1].name} and {slot.name} overlap")
    return Parse(" ".join(words), parse.intent, tuple(slots))


def _warn_of_gaps(schema: Schema, data: Sequence[Parse]) -> None:
    intents, slots = {p.intent for p in data}, {slot.name for p in data for slot in p.slots}
    unseen = [
        *(t for t in schema.tasks if t not in intents),
        *(s for s in schema.types if s not in slots),
    ]
    if unseen:
        log.warning("no sentence shows these, so they will seldom be found: %s", ", ".join(unseen))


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
    numbered = enumerate(read_parses(data).entries, 1)
    everything = [_as_trained(p, f"{os.fspath(data)}, sentence {n}") for n, p in numbered]
    if not (parses := [parse for parse in everything if parse.intent and parse.text]):
        raise InputError(f"{os.fspath(data)} has no sentence with an intent")
    tasks = derive_schema(parses) if schema is None else read_schema(schema)
    tasks.check(everything, os.fspath(data))
    _warn_of_gaps(tasks, parses)
    loaded = Library(library, rules)
    available = (loaded.english() if english else {}) | loaded.shared
    generative = _Generative.train(tasks, parses, available, smoothing)
    symbols, maker, hmm = generative.symbols, generative.maker, generative.hmm
    lexicon = _lexicon(parses, tasks, maker, available, symbols)
    steps: list[Callable[[], Any]] = [
        lambda: None if plain else Discriminative.train(tasks, parses, lexicon, seed),
        lambda: _allowance(parses, available),
        lambda: (generative.network(parsing_network), generative.network(speech_network)),
    ]
    discriminative, allowed, (network, speech) = map_in_order(lambda step: step(), steps, jobs)
    training = {
        "sentences": len(parses),
        "seed": seed,
        "log_likelihoods": [round(value, 3) for value in hmm.likelihoods],
        "types": {slot: maker.rule_of_type.get(kind, kind) for slot, kind in tasks.types.items()},
    }
    background = background_model(parses, symbols)
    model = SemanticModel(symbols, network, allowed, speech, background, discriminative)
    model.save(output, _PLAIN_WEIGHTS if plain else _FULL_WEIGHTS, training)
    log.info(
        "wrote %s: %s, %s, %s",
        os.fspath(output),
        counted(len(parses), "sentence"),
        counted(len(tasks.tasks), "intent"),
        counted(len(tasks.types), "slot"),
    )
