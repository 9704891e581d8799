"""Random sentences of a grammar, so that its author can see what it says."""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.parses import Parse
from wfst_st.grammar.lists import GivenList
from wfst_st.io.source import PathLike
from wfst_st.understand.model import SemanticModel
from wfst_st.understand.network.symbols import ANY, EPSILON, FIRST_WORD
from wfst_st.understand.parse.engine import ParseEngine, ParseOptions

_ANY_WORD, _ANY_NUMBER = "something", "12"
_LONGEST = 60  # words
_TRIES = 50  # for each sentence, since a context or a pattern may refuse it


def random_sentence(model: SemanticModel, chance: random.Random) -> str:
    """By the grammar's own weights."""
    network, vocabulary = model.network, list(model.symbols.labels)
    state = network.start
    words: list[str] = []
    while state != network.final and len(words) < _LONGEST:
        arcs = range(network.first_arc[state], network.first_arc[state + 1])
        weights = [
            math.exp(-cost) + 1e-30 for cost in network.cost[arcs.start : arcs.stop].tolist()
        ]
        [arc] = chance.choices(arcs, weights)
        label, state = int(network.label[arc]), int(network.target[arc])
        if label >= FIRST_WORD:
            words.append(vocabulary[label - FIRST_WORD])
        elif label != EPSILON:
            words.append(_ANY_WORD if label == ANY else _ANY_NUMBER)
    return " ".join(words)


def sample_grammar(
    model: PathLike,
    count: int = 10,
    *,
    seed: int = 0,
    lists: Mapping[str, GivenList] | None = None,
    context: Mapping[str, Any] | None = None,
) -> list[Parse]:
    """The parses of `count` random sentences. A wildcard says "something"."""
    parser = ParseEngine(model, ParseOptions(threshold=-math.inf, lists=lists, context=context))
    chance = random.Random(seed)
    parses = []
    for _ in range(count):
        tried = (parser.parse(random_sentence(parser.model, chance)) for _ in range(_TRIES))
        if (parse := next((one for one in tried if one.intent), None)) is None:
            raise InputError(f"{_TRIES} random sentences had no parse; do they need a --context?")
        parses.append(parse)
    return parses
