"""The HMM/CFG model (Wang, Acero and Chelba 2003): estimating its parts from labelled sentences."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.formats.parses import Parse
from wfst_st.understand.schema import Schema
from wfst_st.understand.segmentation import BOUNDARY, Events, Gap, learn_splits
from wfst_st.understand.smoothing import Bigram, smooth
from wfst_st.understand.symbols import Symbols

ALL_TASKS = None  # in place of a task: pooled over them all
_OWN_AMBLES_FROM = 5  # a task that had a slot less often than this uses the pooled ambles
_BORROWING_SHARE = 0.8


Amble = tuple[str, str | None, str | None]  # "command", "pre" or "post"; the task; the slot


class Numbering(dict[Amble, int]):
    def __missing__(self, key: Amble) -> int:
        self[key] = len(self)
        return self[key]


@dataclass(frozen=True)
class Hmm:
    """Slots are numbered from 1 in `orders`, the slot bigrams."""

    priors: dict[str, float]
    slots: list[str]
    task_slots: dict[str, list[str]]
    borrowed: dict[str, list[str]]
    ambles: dict[Amble, Bigram]
    orders: dict[str | None, Bigram]
    uses: Counter[tuple[str | None, str]]
    likelihoods: list[float]

    def amble(self, kind: str, task: str | None, slot: str | None = None) -> Bigram:
        if slot is not None and self.uses[task, slot] < _OWN_AMBLES_FROM:
            task = ALL_TASKS
        # What the schema has and the data lacks can be said with any words, or with none.
        return self.ambles.get((kind, task, slot)) or Bigram(unigram={BOUNDARY: 0.5})


def _borrowed_slots(schema: Schema, uses: Counter[tuple[str | None, str]]) -> dict[str, list[str]]:
    """A task that mostly uses another's slots may have the rest too, though the data lacks them."""
    borrowed: dict[str, list[str]] = {}
    for task, slots in schema.tasks.items():
        total = sum(uses[task, slot] for slot in slots)
        lenders = [
            theirs
            for theirs in schema.tasks.values()
            if sum(uses[task, slot] for slot in slots if slot in theirs)
            >= _BORROWING_SHARE * total
            > 0
        ]
        borrowed[task] = sorted({slot for theirs in lenders for slot in theirs} - set(slots))
    return borrowed


def _gaps(data: Sequence[Parse], symbols: Symbols, models: Numbering) -> list[Gap]:
    gaps = []
    for parse in data:
        words = list(map(symbols.label, parse.text.split()))
        left, start = models["command", parse.intent, None], 0
        for slot in parse.slots:
            gaps.append(
                Gap(left, models["pre", parse.intent, slot.name], words[start : slot.start])
            )
            left, start = models["post", parse.intent, slot.name], slot.end
        gaps.append(Gap(left, None, words[start:]))
    return gaps


def _slot_events(data: Sequence[Parse], slots: list[str], tasks: list[str]) -> Events:
    numbers = {slot: n for n, slot in enumerate(slots, 1)}
    rows = []
    for parse in data:
        order = [BOUNDARY, *(numbers[slot.name] for slot in parse.slots), BOUNDARY]
        rows += [
            (tasks.index(parse.intent or ""), *order[i : i + 2]) for i in range(len(order) - 1)
        ]
    task, history, slot = np.array(rows, np.int64).T
    return Events(task, history, slot, np.ones(len(rows)))


def estimate_hmm(schema: Schema, data: Sequence[Parse], symbols: Symbols, *, smoothed: bool) -> Hmm:
    tasks, slots = list(schema.tasks), list(schema.types)
    uses = Counter((task, s.name) for p in data for s in p.slots for task in (p.intent, ALL_TASKS))
    borrows = schema.is_derived and smoothed
    borrowed = _borrowed_slots(schema, uses) if borrows else defaultdict(list)

    models = Numbering()
    events, likelihoods = learn_splits(_gaps(data, symbols, models))
    pooled = np.array([models[kind, ALL_TASKS, slot] for kind, _, slot in list(models)])
    vocabulary = np.full(len(models), len(symbols.labels) + 1.0)
    bigrams = smooth(events, vocabulary, smoothed=smoothed)
    bigrams |= smooth(events.renamed(pooled), vocabulary, smoothed=smoothed)

    slot_events = _slot_events(data, slots, tasks)
    choices = np.array([max(len(schema.tasks[t]) + len(borrowed[t]), 1.0) for t in tasks])
    by_task = smooth(slot_events, choices, smoothed=smoothed)
    together = slot_events.renamed(np.zeros(len(tasks), np.int64))
    orders: dict[str | None, Bigram] = {
        task: by_task.get(n) or Bigram(unigram={BOUNDARY: 0.5}) for n, task in enumerate(tasks)
    }
    orders[ALL_TASKS] = smooth(together, np.array([max(len(slots), 1.0)]), smoothed=smoothed)[0]
    intents = Counter(parse.intent for parse in data)
    priors = {task: (intents[task] + 0.5) / (len(data) + 0.5 * len(tasks)) for task in tasks}
    ambles = {key: bigrams[n] for key, n in models.items() if n in bigrams}
    return Hmm(priors, slots, schema.tasks, borrowed, ambles, orders, uses, likelihoods)
