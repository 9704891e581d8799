"""Wires the HMM/CFG model's parts into a network.

Each part of a mixture has its own arcs, so the paths of a sentence sum to its probability.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.builder import Builder
from wfst_st.understand.network.symbols import ANY, Symbols
from wfst_st.understand.train.events import BOUNDARY
from wfst_st.understand.train.fillers import Filler, OpenWords
from wfst_st.understand.train.hmm import ALL_TASKS, Hmm
from wfst_st.understand.train.smoothing import Bigram

_OPEN_ENDED = 0.05  # a recogniser is offered unseen values only where they are this common
_MAX_BORROWED_ARCS = 1_500_000
_AMBLE_ARCS = 100  # roughly, in a slot's two ambles
_LOOP_AGAIN = 0.3  # the probability that the shared uniform loop takes one more word


class _Assembler:
    """The network that parses: every task has its own copy of each of its slots.

    Methods that take `start` and `end` build their part between those two states.
    """

    def __init__(self, hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> None:
        self.hmm = hmm
        self.fillers = fillers
        self.symbols = symbols
        self.builder = Builder()
        self.start = self.builder.state()
        self.final = self.builder.state()
        self.any_word_cost = math.log(len(symbols.labels) + 1)  # all unknown words count as one

    def network(self) -> Network:
        """The likeliest tasks borrow slots first, for as long as there is room."""
        hmm = self.hmm
        room = _MAX_BORROWED_ARCS
        for task in sorted(hmm.priors, key=lambda task: -hmm.priors[task]):
            marker_kinds = dict.fromkeys(hmm.task_slots[task], "enter")
            room -= sum(_AMBLE_ARCS + self.fillers[slot].size for slot in hmm.borrowed[task])
            if room > 0:
                marker_kinds.update(dict.fromkeys(hmm.borrowed[task], "borrow"))
            entries = self.add_slots(task, marker_kinds)
            self.add_command(task, entries)
        return self.builder.finish(self.start, self.final)

    def add_command(self, task: str, entries: Mapping[int, int]) -> None:
        """From the start of the network to the choice of the task's first slot."""
        start = self.builder.state()
        end = self.builder.state()
        intent = self.symbols.marker("intent", task)
        self.builder.link(self.start, start, self.hmm.priors[task], marker=intent)
        self.add_bigram(self.hmm.amble("command", task), start, end)
        self.add_order(self.hmm.orders[task], exits={BOUNDARY: end}, entries=entries)

    def add_slots(self, task: str | None, marker_kinds: Mapping[str, str]) -> dict[int, int]:
        """Build these slots, each behind a marker of its kind, and the arcs between them.

        Gives the state in front of each by its number, and the final state for BOUNDARY.
        """
        builder = self.builder
        entries = {BOUNDARY: self.final}
        exits = {}
        for slot, kind in marker_kinds.items():
            entry = builder.state()
            start = builder.state()
            end = builder.state()
            builder.link(entry, start, marker=self.symbols.marker(kind, slot))
            self.add_slot(task, slot, start=start, end=end)
            number = self.hmm.slot_numbers[slot]
            entries[number] = entry
            exits[number] = end
        self.add_order(self.hmm.orders[task], exits=exits, entries=entries)
        return entries

    def add_order(
        self, order: Bigram, *, exits: Mapping[int, int], entries: Mapping[int, int]
    ) -> None:
        """Link the state after each slot to the state in front of each that may follow."""
        builder = self.builder
        backoff = builder.state()
        slot_count = len(entries) - 1  # BOUNDARY is none
        for slot, entry in entries.items():
            probability = order.unigram.get(slot, 0) if slot_count > 0 else 1
            if slot != BOUNDARY:
                probability += order.uniform / slot_count
            builder.link(backoff, entry, probability)
        for slot, state in exits.items():
            for following, probability in order.seen.get(slot, {}).items():
                builder.link(state, entries[following], probability)
            builder.link(state, backoff, order.rest(slot))

    def add_slot(self, task: str | None, slot: str, *, start: int, end: int) -> None:
        builder = self.builder
        preamble_end = builder.state()
        filler_start = builder.state()
        filler_end = builder.state()
        postamble_start = builder.state()
        self.add_bigram(self.hmm.amble("pre", task, slot), start, preamble_end)
        builder.link(preamble_end, filler_start, marker=self.symbols.marker("open", slot))
        self.add_filler(self.fillers[slot], filler_start, filler_end)
        builder.link(filler_end, postamble_start, marker=self.symbols.marker("close", slot))
        self.add_bigram(self.hmm.amble("post", task, slot), postamble_start, end)

    def add_bigram(self, bigram: Bigram, start: int, end: int) -> None:
        builder = self.builder
        backoff = builder.state()
        after_word = {word: builder.state() for word in bigram.unigram if word != BOUNDARY}

        def add_words(source: int, probabilities: Mapping[int, float]) -> None:
            for word, probability in probabilities.items():
                if word == BOUNDARY:
                    builder.link(source, end, probability)
                else:
                    builder.arc(source, word, after_word[word], cost=-math.log(probability))

        add_words(start, bigram.seen.get(BOUNDARY, {}))
        add_words(backoff, bigram.unigram)
        for word, state in after_word.items():
            add_words(state, bigram.seen.get(word, {}))
        builder.link(start, backoff, bigram.rest(BOUNDARY))
        for word, state in after_word.items():
            builder.link(state, backoff, bigram.rest(word))
        self.add_any_word(backoff, backoff, bigram.uniform)

    def add_filler(self, filler: Filler, start: int, end: int) -> None:
        builder = self.builder
        builder.phrases(start, end, filler.values)
        if filler.rule is not None:
            rule_start, rule_end = builder.insert(filler.rule)
            builder.link(start, rule_start, filler.rule_share)
            builder.link(rule_end, end)
        if filler.open_words is not None:
            words_start = builder.state()
            builder.link(start, words_start, filler.open_share)
            self.add_open_words(filler.open_words, words_start, end)

    def add_open_words(self, words: OpenWords, start: int, end: int) -> None:
        builder = self.builder
        after_word = builder.state()
        for word, probability in words.known.items():
            builder.arc(start, word, after_word, cost=-math.log(probability))
        self.add_any_word(start, after_word, 1 - sum(words.known.values()))
        builder.link(after_word, start, words.another)
        builder.link(after_word, end, 1 - words.another)

    def add_any_word(self, start: int, end: int, probability: float) -> None:
        """One arc stands for the uniform distribution, in place of an arc for each unseen word."""
        if probability > 0:
            self.builder.arc(start, ANY, end, cost=self.any_word_cost - math.log(probability))


class _SpeechAssembler(_Assembler):
    """The network for a recogniser, which needs only the words and has no sub-networks.

    Tasks share one copy of each slot. Every back-off shares one uniform loop, which cannot know
    where it was entered, and so returns to the choice of the next slot.
    """

    def __init__(self, hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> None:
        super().__init__(hmm, fillers, symbols)
        self._loop = self.builder.state()

    def network(self) -> Network:
        hmm = self.hmm
        entries = self.add_slots(ALL_TASKS, dict.fromkeys(hmm.slot_numbers, "enter"))
        for task in hmm.priors:
            numbers = [BOUNDARY, *(hmm.slot_numbers[slot] for slot in hmm.task_slots[task])]
            self.add_command(task, {number: entries[number] for number in numbers})
        self._add_loop(entries)
        return self.builder.finish(self.start, self.final)

    def _add_loop(self, entries: Mapping[int, int]) -> None:
        after_word = self.builder.state()
        self.builder.arc(self._loop, ANY, after_word, cost=self.any_word_cost)
        without_history = Bigram(unigram=self.hmm.orders[ALL_TASKS].unigram)
        self.add_order(without_history, exits={BOUNDARY: after_word}, entries=entries)
        self.builder.link(after_word, self._loop, _LOOP_AGAIN)

    def add_filler(self, filler: Filler, start: int, end: int) -> None:
        if filler.open_share < _OPEN_ENDED:
            filler = replace(filler, open_words=None, open_share=0)
        super().add_filler(filler, start, end)

    def add_any_word(self, start: int, end: int, probability: float) -> None:
        self.builder.link(start, self._loop, probability)


def parsing_network(hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> Network:
    """The whole model. `fillers` is by slot, and `symbols` gains the markers."""
    return _Assembler(hmm, fillers, symbols).network()


def speech_network(hmm: Hmm, fillers: Mapping[str, Filler], symbols: Symbols) -> Network:
    """A smaller network with much the same sentences, for recognisers."""
    return _SpeechAssembler(hmm, fillers, symbols).network()
