"""Composing a lattice with an n-gram model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Ints, take_rows
from wfst_st.base.errors import InputError, shown
from wfst_st.formats.corpora.sentences import UNKNOWN
from wfst_st.formats.lattices.slf import with_acoustic_costs
from wfst_st.formats.utterance import require_words
from wfst_st.lattice.fillers import is_spoken, without_variant
from wfst_st.lattice.lattice import GRAPH_COLUMN, Lattice, core_arrays, data_of, with_data
from wfst_st.lattice.paths import within_limits
from wfst_st.ngram.language_model import LanguageModel

MAX_SIZE = 5_000_000  # states, and arcs
PASSED_OVER = -1  # as the id of a word that the model does not score


class _Composition(NamedTuple):
    """A lattice whose states are split by their n-gram history, as the core gives it."""

    arc_ends: Ints  # by arc: its source and its target
    old_arcs: Ints  # by arc: the one that it is a copy of
    arc_costs: Doubles  # by arc: the model's cost
    old_states: Ints  # by state: the one that it is a copy of
    final_costs: Doubles  # by state: the model's cost for ending there, or infinite


def model_ids(words: Sequence[str], model: LanguageModel) -> list[int]:
    """The id of each of a recogniser's words, in whichever case the model has it."""
    ids = model.word_ids

    def id_of(word: str) -> int:
        word = without_variant(word)
        word_id = ids.get(word, UNKNOWN)
        if word_id == UNKNOWN:
            word_id = ids.get(word.lower(), UNKNOWN)
        if word_id == UNKNOWN:
            word_id = ids.get(word.upper(), UNKNOWN)
        return word_id

    return [id_of(word) if is_spoken(word) else PASSED_OVER for word in words]


def _without_graph_cost(lattice: Lattice) -> Lattice:
    data = data_of(lattice)
    costs = data.costs.copy()
    costs[:, GRAPH_COLUMN] = 0
    finals = data.finals.copy()
    finals[data.is_final, GRAPH_COLUMN] = 0
    return with_data(lattice, costs=costs, finals=finals)


def _with_new_cost(lattice: Lattice, name: str) -> Lattice:
    """With a last column of zeros."""
    if name in lattice.cost_names:
        raise InputError(f"the lattice already has a cost called {shown(name)}")
    data = data_of(lattice)
    return with_data(
        lattice,
        costs=np.column_stack([data.costs, np.zeros(lattice.num_arcs)]),
        finals=np.column_stack([data.finals, np.zeros(lattice.num_states)]),
        cost_names=(*lattice.cost_names, name),
        scales=(*data.scales, 1.0),
    )


def _too_large_error(error: _native.TooLargeError) -> InputError:
    """The core's error says what there are too many of: "arcs" or "states"."""
    advice = "give a narrower --beam" if str(error) == "arcs" else "prune it first"
    return InputError(
        f"rescoring would give the lattice over {MAX_SIZE:,} {error}; {advice}, or use a "
        "model of lower order"
    )


def _composed_lattice(lattice: Lattice, composition: _Composition, column: int) -> Lattice:
    """The model's cost goes in `column`. All else is copied from `lattice`."""
    data = data_of(lattice)
    old_arcs, old_states = composition.old_arcs, composition.old_states
    costs = data.costs[old_arcs]
    costs[:, column] = composition.arc_costs
    finals = data.finals[old_states]
    finals[:, column] = composition.final_costs
    finals[composition.final_costs == np.inf] = np.inf
    frames = None
    if data.frames is not None:
        frame_rows = np.concatenate([old_arcs, old_states + lattice.num_arcs])
        frames = take_rows(*data.frames, frame_rows)
    return with_data(
        lattice,
        arcs=np.column_stack([composition.arc_ends, data.labels[old_arcs]]),
        costs=costs,
        finals=finals,
        frames=frames,
        original_states=None,
        times=None if data.times is None else data.times[old_states],
    )


def rescore(
    lattice: Lattice,
    model: LanguageModel,
    *,
    cost: str = "graph",
    beam: float = math.inf,
    scales: Sequence[float] | None = None,
    word_penalty: float = 0.0,
) -> Lattice:
    """Give each path the model's cost: in place of its graph cost, or as a new cost called `cost`.

    Each word adds `word_penalty` to it. Silence and noise cost nothing and leave the history as it
    is. Exactly the arcs on paths within `beam` of the best stay, by `scales`: one for each cost of
    the result, by default its own.
    """
    require_words(lattice)
    if not beam >= 0:
        raise InputError("the beam must be 0 or more")
    if cost == "graph":
        lattice = _without_graph_cost(with_acoustic_costs(lattice))
        column = GRAPH_COLUMN
    else:
        lattice = _with_new_cost(lattice, cost)
        column = len(lattice.cost_names) - 1
    data = data_of(lattice)
    if scales is None:
        scales = data.scales
    if len(scales) != len(lattice.cost_names):
        raise InputError(f"give a scale for each of {', '.join(lattice.cost_names)}")

    arrays = core_arrays(lattice, scales, model_ids(data.words, model))
    try:
        with within_limits():
            composed = _native.compose_ngram(
                arrays, model.ngrams.native, word_penalty, scales[column], beam, MAX_SIZE
            )
    except _native.TooLargeError as error:
        raise _too_large_error(error) from None
    return _composed_lattice(lattice, _Composition(*composed), column)
