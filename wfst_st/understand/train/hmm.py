"""The HMM/CFG model (Wang, Acero and Chelba 2003): estimating its parts from labelled sentences.

A sentence is a task's command, and then its slots in some order. Each slot is a preamble, a filler
and a post-amble. The commands, the ambles and the order are all bigram models.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wfst_st.formats.corpora.parses import Parse
from wfst_st.understand.network.symbols import Symbols
from wfst_st.understand.schema import Schema
from wfst_st.understand.train.events import BOUNDARY, Events
from wfst_st.understand.train.segmentation import Gap, learn_splits
from wfst_st.understand.train.smoothing import Bigram, estimate_bigrams

ALL_TASKS = None  # in place of a task: pooled over them all
_OWN_AMBLES_FROM = 5  # a task that had a slot less often than this uses the pooled ambles
_BORROWING_SHARE = 0.8  # of a task's uses of slots, that must be of slots that a lender has

_SlotUses = Counter[tuple[str | None, str]]  # by task or ALL_TASKS, and slot


class Amble(NamedTuple):
    """A stretch of words outside the slots, which has a bigram model of its own."""

    kind: str  # "command", "pre" or "post"
    task: str | None  # or ALL_TASKS
    slot: str | None = None  # None for a command


@dataclass(frozen=True)
class Hmm:
    priors: dict[str, float]  # each task's probability
    slot_numbers: dict[str, int]  # as `orders` has them, from 1 since 0 is BOUNDARY
    task_slots: dict[str, list[str]]  # each task's own slots
    borrowed: dict[str, list[str]]  # the slots that it may have too, though it never did
    ambles: dict[Amble, Bigram]  # over words
    orders: dict[str | None, Bigram]  # over slots, by task or ALL_TASKS
    uses: _SlotUses  # how often the data had each slot
    log_likelihoods: list[float]  # at each iteration of EM

    def amble(self, kind: str, task: str | None, slot: str | None = None) -> Bigram:
        if slot is not None and self.uses[task, slot] < _OWN_AMBLES_FROM:
            task = ALL_TASKS
        return self.ambles.get(Amble(kind, task, slot)) or _untrained_bigram()


def _untrained_bigram() -> Bigram:
    """What the schema has and the data lacks can be said with any words, or with none."""
    return Bigram(unigram={BOUNDARY: 0.5})


class _Numbering(dict[Amble, int]):
    """Gives the next number to each new amble that is looked up."""

    def __missing__(self, amble: Amble) -> int:
        self[amble] = len(self)
        return self[amble]


def _slot_uses(data: Sequence[Parse]) -> _SlotUses:
    uses: _SlotUses = Counter()
    for parse in data:
        for slot in parse.slots:
            uses[parse.intent, slot.name] += 1
            uses[ALL_TASKS, slot.name] += 1
    return uses


def _borrowed_slots(task: str, schema: Schema, uses: _SlotUses) -> list[str]:
    """A task that mostly uses another's slots may have the rest too, though the data lacks them."""
    slots = schema.tasks[task]
    total = sum(uses[task, slot] for slot in slots)
    if total == 0:
        return []
    lent: set[str] = set()
    for other_slots in schema.tasks.values():
        shared = sum(uses[task, slot] for slot in slots if slot in other_slots)
        if shared >= _BORROWING_SHARE * total:
            lent.update(other_slots)
    return sorted(lent - set(slots))


def _gaps(data: Sequence[Parse], symbols: Symbols, numbers: _Numbering) -> list[Gap]:
    """The words before, between and after each sentence's slots."""
    gaps = []
    for parse in data:
        words = list(map(symbols.label, parse.text.split()))
        left = numbers[Amble("command", parse.intent)]
        start = 0
        for slot in parse.slots:
            right = numbers[Amble("pre", parse.intent, slot.name)]
            gaps.append(Gap(left, right, words[start : slot.start]))
            left = numbers[Amble("post", parse.intent, slot.name)]
            start = slot.end
        gaps.append(Gap(left, None, words[start:]))
    return gaps


def _estimate_ambles(
    data: Sequence[Parse], symbols: Symbols, *, smoothed: bool
) -> tuple[dict[Amble, Bigram], list[float]]:
    """Each task's ambles and the pooled ones; and EM's log likelihoods."""
    numbers = _Numbering()
    events, log_likelihoods = learn_splits(_gaps(data, symbols, numbers))
    task_ambles = list(numbers)
    pooled = np.array([numbers[amble._replace(task=ALL_TASKS)] for amble in task_ambles])
    vocabulary_sizes = np.full(len(numbers), len(symbols.labels) + 1.0)  # with the unknown word
    bigrams = estimate_bigrams(events, vocabulary_sizes, smoothed=smoothed)
    bigrams.update(estimate_bigrams(events.pooled(pooled), vocabulary_sizes, smoothed=smoothed))
    ambles = {amble: bigrams[number] for amble, number in numbers.items() if number in bigrams}
    return ambles, log_likelihoods


def _order_events(
    data: Sequence[Parse], tasks: list[str], slot_numbers: Mapping[str, int]
) -> Events:
    """Tasks are the models, and slots the words."""
    rows = []
    for parse in data:
        task = tasks.index(parse.intent or "")
        order = [BOUNDARY, *(slot_numbers[slot.name] for slot in parse.slots), BOUNDARY]
        rows += [(task, before, after) for before, after in pairwise(order)]
    model, history, word = np.array(rows, np.int64).T
    return Events(model=model, history=history, word=word, weight=np.ones(len(rows)))


def _estimate_orders(
    data: Sequence[Parse],
    *,
    slot_numbers: Mapping[str, int],
    slot_counts: Mapping[str, int],
    smoothed: bool,
) -> dict[str | None, Bigram]:
    """`slot_counts` says how many slots each task has to choose from."""
    tasks = list(slot_counts)
    events = _order_events(data, tasks, slot_numbers)
    sizes = np.array([max(count, 1.0) for count in slot_counts.values()])
    by_task = estimate_bigrams(events, sizes, smoothed=smoothed)
    orders: dict[str | None, Bigram] = {
        task: by_task.get(number) or _untrained_bigram() for number, task in enumerate(tasks)
    }
    as_one_model = events.pooled(np.zeros(len(tasks), np.int64))
    pooled_size = np.array([max(len(slot_numbers), 1.0)])
    orders[ALL_TASKS] = estimate_bigrams(as_one_model, pooled_size, smoothed=smoothed)[0]
    return orders


def _priors(data: Sequence[Parse], tasks: Sequence[str]) -> dict[str, float]:
    counts = Counter(parse.intent for parse in data)
    return {task: (counts[task] + 0.5) / (len(data) + 0.5 * len(tasks)) for task in tasks}


def estimate_hmm(schema: Schema, data: Sequence[Parse], symbols: Symbols, *, smoothed: bool) -> Hmm:
    """All of the model but the slots' fillers."""
    tasks = list(schema.tasks)
    slot_numbers = {slot: number for number, slot in enumerate(schema.types, 1)}
    uses = _slot_uses(data)
    may_borrow = schema.is_derived and smoothed
    borrowed = {task: _borrowed_slots(task, schema, uses) if may_borrow else [] for task in tasks}
    ambles, log_likelihoods = _estimate_ambles(data, symbols, smoothed=smoothed)
    orders = _estimate_orders(
        data,
        slot_numbers=slot_numbers,
        slot_counts={task: len(schema.tasks[task]) + len(borrowed[task]) for task in tasks},
        smoothed=smoothed,
    )
    return Hmm(
        priors=_priors(data, tasks),
        slot_numbers=slot_numbers,
        task_slots=schema.tasks,
        borrowed=borrowed,
        ambles=ambles,
        orders=orders,
        uses=uses,
        log_likelihoods=log_likelihoods,
    )
