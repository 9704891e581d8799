"""L: from phones to G's labels, with silence and noise between words."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.speech.acoustic.model import END, AcousticModel, chain

ArcRow = tuple[int, int, int, int, float]  # source, target, input, output and cost

# The states that all words share.
_START = 0
_BETWEEN_WORDS = 1
_BEFORE_SILENCE = 2
_AFTER_SILENCE = 3
_SHARED_STATES = 4
# And with a delimiter, which the last word does without.
_AFTER_WORD, _AFTER_LAST_SILENCE, _AT_END = range(4, 7)


@dataclass(frozen=True)
class Pauses:
    """What may come between words."""

    silence: int  # its phone
    cost: float  # of having a pause; infinite if there are none
    no_pause_cost: float
    noises: Sequence[int] = ()  # phones that may come within a pause
    noise_cost: float = 0.0  # of each
    delimiter: int | None = None  # a phone that must come between two words


class Lexicon(NamedTuple):
    transducer: Transducer  # its arcs are sorted by output
    marks: range  # the inputs that are Kaldi's disambiguation symbols


def lexicon_transducer(
    pronunciations: Mapping[int, Sequence[tuple[int, ...]]],
    pauses: Pauses,
    *,
    backoff: int,
    first_mark: int,
    model: AcousticModel | None = None,
) -> Lexicon:
    """L for these `pronunciations`, which are by G's label, and their variants in the `model`.

    Marks are numbered from `first_mark`. The first stands for G's label `backoff`, the second ends
    a pause, and the others follow a pronunciation that another one repeats or goes on from.
    """
    backoff_mark = first_mark
    pause_mark = first_mark + 1
    rows, word_ends = _rows_between_words(pauses, backoff, backoff_mark, pause_mark)
    states = _SHARED_STATES if pauses.delimiter is None else _SHARED_STATES + 3
    entries = [(label, phones) for label in pronunciations for phones in pronunciations[label]]
    sounds_of = {p: tuple(model.sounds(p) if model else p) for _, p in entries}
    ambiguous = _ambiguous([sounds_of[phones] for _, phones in entries], pauses)
    variants = functools.cache(model.variants if model else chain)
    marks_used = Counter[tuple[int, ...]]()
    for label, phones in entries:
        arcs = variants(phones)
        inner_states = max(max(source, target) for source, target, _ in arcs)
        if (sounds := sounds_of[phones]) in ambiguous:
            marks_used[sounds] += 1
            inner_states += 1
            arcs = [(a, inner_states if b == END else b, phone) for a, b, phone in arcs]
            arcs.append((inner_states, END, pause_mark + marks_used[sounds]))
        for source, target, phone in arcs:
            state, output = (states + source - 1, 0) if source else (_BETWEEN_WORDS, label)
            ends = word_ends if target == END else [(states + target - 1, 0.0)]
            rows += [(state, end, phone, output, cost) for end, cost in ends]
        states += inner_states

    finals = np.full(states, np.inf)
    finals[_BETWEEN_WORDS] = 0
    if pauses.delimiter is not None:
        finals[_AT_END] = 0
    last_mark = pause_mark + max(marks_used.values(), default=0)
    transducer = Transducer.of_rows(rows, finals, by_output=True)
    return Lexicon(transducer, marks=range(first_mark, last_mark + 1))


def _rows_between_words(
    pauses: Pauses, backoff: int, backoff_mark: int, pause_mark: int
) -> tuple[list[ArcRow], list[tuple[int, float]]]:
    """And the states that a word's last arc leads to, with their costs."""
    rows: list[ArcRow] = [
        (_START, _BETWEEN_WORDS, 0, 0, pauses.no_pause_cost),
        (_BETWEEN_WORDS, _BETWEEN_WORDS, backoff_mark, backoff, 0),
    ]
    if pauses.cost == np.inf:
        return rows, [(_BETWEEN_WORDS, pauses.no_pause_cost)]
    rows += [
        (_START, _BEFORE_SILENCE, 0, 0, pauses.cost),
        (_BEFORE_SILENCE, _AFTER_SILENCE, pauses.silence, 0, 0),
        (_AFTER_SILENCE, _BETWEEN_WORDS, pause_mark, 0, 0),
    ]
    # Keeping noise between two silences spares the network its contexts.
    for noise in pauses.noises:
        rows.append((_AFTER_SILENCE, _BEFORE_SILENCE, noise, 0, pauses.noise_cost))
    word_ends = [(_BETWEEN_WORDS, pauses.no_pause_cost), (_BEFORE_SILENCE, pauses.cost)]
    if pauses.delimiter is None:
        return rows, word_ends
    rows += [(_AFTER_WORD, state, pauses.delimiter, 0, cost) for state, cost in word_ends]
    rows += [
        (_AFTER_WORD, _AT_END, 0, 0, 0),
        (_AFTER_WORD, _AFTER_LAST_SILENCE, pauses.silence, 0, 0),
        (_AFTER_LAST_SILENCE, _AT_END, pause_mark, 0, 0),
        (_AT_END, _AT_END, backoff_mark, backoff, 0),
    ]
    return rows, [(_AFTER_WORD, 0.0)]


def _ambiguous(pronunciations: Sequence[tuple[int, ...]], pauses: Pauses) -> set[tuple[int, ...]]:
    """Those that need a mark: homophones, prefixes of others, and any that start like a pause."""
    uses = Counter(pronunciations)
    prefixes = {phones[:end] for phones in uses for end in range(1, len(phones))}
    pause_phones = {pauses.silence, *pauses.noises}
    return {
        phones
        for phones, count in uses.items()
        if count > 1 or phones in prefixes or phones[0] in pause_phones
    }
