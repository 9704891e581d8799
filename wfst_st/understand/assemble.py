"""Wires the HMM/CFG model's parts into a network.

Each part of a mixture has its own arcs, so the paths of a sentence sum to its probability.
"""

from __future__ import annotations

import math
from collections.abc import Mapping

from wfst_st.understand.fillers import Filler, OpenWords
from wfst_st.understand.hmm import ALL_TASKS, Hmm
from wfst_st.understand.network import Builder, Network
from wfst_st.understand.segmentation import BOUNDARY
from wfst_st.understand.smoothing import Bigram
from wfst_st.understand.symbols import ANY, Symbols

_OPEN_ENDED = 0.05  # a recogniser is offered unseen values only where they are this common
_MAX_BORROWED_ARCS = 1_500_000


class _Assembler:
    """The network that parses: every task has its own copy of each of its slots."""

    def __init__(self, hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> None:
        self.hmm, self.fillers, self.symbols = hmm, fillers, symbols
        self.builder = Builder()
        self.start, self.final = self.builder.state(), self.builder.state()
        self.any_word_cost = math.log(len(symbols.labels) + 1)  # all unknown words count as one

    def any_word(self, source: int, target: int, probability: float) -> None:
        """One arc stands for the uniform distribution, in place of an arc for each unseen word."""
        if probability > 0:
            self.builder.arc(source, ANY, target, self.any_word_cost - math.log(probability))

    def bigram(self, bigram: Bigram, start: int, end: int) -> None:
        builder = self.builder
        backoff = builder.state()
        states = {word: builder.state() for word in bigram.unigram if word != BOUNDARY}
        rows = [(start, bigram.seen.get(BOUNDARY, {})), (backoff, bigram.unigram)]
        rows += [(state, bigram.seen.get(word, {})) for word, state in states.items()]
        for source, row in rows:
            for word, probability in row.items():
                if word == BOUNDARY:
                    builder.link(source, end, probability)
                else:
                    builder.arc(source, word, states[word], -math.log(probability))
        for history, state in {BOUNDARY: start, **states}.items():
            builder.link(state, backoff, bigram.rest(history))
        self.any_word(backoff, backoff, bigram.uniform)

    def open_words(self, words: OpenWords, start: int, end: int) -> None:
        builder = self.builder
        said = builder.state()
        for word, probability in words.known.items():
            builder.arc(start, word, said, -math.log(probability))
        self.any_word(start, said, 1 - sum(words.known.values()))
        builder.link(said, start, words.another)
        builder.link(said, end, 1 - words.another)

    def filler(self, filler: Filler, start: int, end: int) -> None:
        builder = self.builder
        builder.phrases(start, end, filler.values)
        if filler.rule is not None:
            first, last = builder.insert(filler.rule)
            builder.link(start, first, filler.rule_share)
            builder.link(last, end)
        if filler.open_words is not None:
            first = builder.state()
            builder.link(start, first, filler.open_share)
            self.open_words(filler.open_words, first, end)

    def slot(self, task: str | None, slot: str, start: int, end: int) -> None:
        builder = self.builder
        before, first, last, after = (builder.state() for _ in range(4))
        self.bigram(self.hmm.amble("pre", task, slot), start, before)
        builder.link(before, first, marker=self.symbols.marker("open", slot))
        self.filler(self.fillers[slot], first, last)
        builder.link(last, after, marker=self.symbols.marker("close", slot))
        self.bigram(self.hmm.amble("post", task, slot), after, end)

    def slots(self, task: str | None, kinds: Mapping[str, str]) -> dict[int, int]:
        """Build the slots and their order. Gives the state in front of each, by number."""
        builder, entries = self.builder, {BOUNDARY: self.final}
        exits = {}
        for slot, kind in kinds.items():
            number = self.hmm.slots.index(slot) + 1
            entries[number], start, exits[number] = (builder.state() for _ in range(3))
            builder.link(entries[number], start, marker=self.symbols.marker(kind, slot))
            self.slot(task, slot, start, exits[number])
        self.order(self.hmm.orders[task], exits, entries)
        return entries

    def order(self, order: Bigram, exits: Mapping[int, int], entries: Mapping[int, int]) -> None:
        builder, backoff = self.builder, self.builder.state()
        for slot, entry in entries.items():
            unseen = order.uniform / (len(entries) - 1) if slot != BOUNDARY else 0
            alone = order.unigram.get(slot, 0) if len(entries) > 1 else 1
            builder.link(backoff, entry, alone + unseen)
        for slot, state in exits.items():
            for following, probability in order.seen.get(slot, {}).items():
                builder.link(state, entries[following], probability)
            builder.link(state, backoff, order.rest(slot))

    def command(self, task: str, entries: Mapping[int, int]) -> None:
        start, end = self.builder.state(), self.builder.state()
        self.builder.link(
            self.start, start, self.hmm.priors[task], self.symbols.marker("intent", task)
        )
        self.bigram(self.hmm.amble("command", task), start, end)
        self.order(self.hmm.orders[task], {BOUNDARY: end}, entries)

    def network(self) -> Network:
        room = _MAX_BORROWED_ARCS
        for task in sorted(self.hmm.priors, key=lambda task: -self.hmm.priors[task]):
            borrowed = self.hmm.borrowed[task]
            room -= sum(100 + self.fillers[slot].size for slot in borrowed)
            kinds = dict.fromkeys(borrowed if room > 0 else (), "borrow")
            self.command(
                task, self.slots(task, dict.fromkeys(self.hmm.task_slots[task], "enter") | kinds)
            )
        return self.builder.finish(self.start, self.final)


class _SpeechAssembler(_Assembler):
    """The network for a recogniser, which needs only the words and has no sub-networks.

    Tasks share one copy of each slot. Every back-off shares one uniform loop, which cannot know
    where it was entered, and so returns to the choice of the next slot.
    """

    def __init__(self, hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> None:
        super().__init__(hmm, fillers, symbols)
        self._loop = self.builder.state()

    def any_word(self, source: int, target: int, probability: float) -> None:
        self.builder.link(source, self._loop, probability)

    def filler(self, filler: Filler, start: int, end: int) -> None:
        if filler.open_share < _OPEN_ENDED:
            filler = Filler(filler.values, filler.rule, filler.rule_share)
        super().filler(filler, start, end)

    def network(self) -> Network:
        builder = self.builder
        entries = self.slots(ALL_TASKS, dict.fromkeys(self.hmm.slots, "enter"))
        for task in self.hmm.priors:
            own = (self.hmm.slots.index(slot) + 1 for slot in self.hmm.task_slots[task])
            self.command(task, {number: entries[number] for number in (BOUNDARY, *own)})
        after_loop = builder.state()
        builder.arc(self._loop, ANY, after_loop, self.any_word_cost)
        self.order(
            Bigram(unigram=self.hmm.orders[ALL_TASKS].unigram), {BOUNDARY: after_loop}, entries
        )
        builder.link(after_loop, self._loop, 0.3)
        return builder.finish(self.start, self.final)


def parsing_network(hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> Network:
    return _Assembler(hmm, fillers, symbols).network()


def speech_network(hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> Network:
    return _SpeechAssembler(hmm, fillers, symbols).network()
