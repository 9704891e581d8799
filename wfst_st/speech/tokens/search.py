"""The beam search over tokens. Its history is a graph, since like hypotheses are merged."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Floats, Longs
from wfst_st.speech.tokens.pace import Pace, Progress
from wfst_st.speech.tokens.scorer import Context, TokenScorer
from wfst_st.speech.tokens.speller import Cursor, Speller

_TRIED_PER_PLACE = 3  # candidates looked at, for each place in the beam
_MOST_CURSORS = 16
_MOST_MARKS = 2  # in a row
_MARKS_TRIED, _NUMBERS_TRIED = 2, 8
_MERGED_LETTERS = 10  # hypotheses that end in as many like letters share their future
_MERGED_STEPS = 4  # if they are no more tokens apart than this
_MERGED_SECONDS = 0.4  # and at about the same place in the audio
_DRAFTED_WORDS, _DRAFTED_TOKENS = 3, 8
_MOST_DRAFTING = 3  # hypotheses; in a fuller beam, most drafts would be wasted
_LATE_BEAM = 0.5  # the share of the beam that is left once some text has ended
_LETTERS_A_SECOND = 12
_LETTERS_OF_ENDING = 2  # the token that ends a text counts for so many


@dataclass(frozen=True)
class TokenLimits:
    beam: float  # in nats
    max_active: int  # hypotheses
    most_letters: int  # that the speech could hold; a longer text is a loop
    brisk_letters: float  # that it holds if it is brisk; up to here, costs are judged by the letter
    guide_scale: float = 1.0  # of the automaton's costs, against the recogniser's
    pace: Pace | None = None


class TokenArc(NamedTuple):
    token: int
    cost: float  # the recogniser's negated log probability, with any charge for its pace
    target: Node


@dataclass(eq=False, slots=True)
class Node:
    """A hypothesis. Its fields describe the best path to it."""

    context: Context
    cursors: dict[Cursor, float]  # each with the automaton's cost so far
    acoustic: float = 0.0
    token_costs: tuple[float, ...] = ()  # that add up to `acoustic`
    rank: float = 0.0  # the whole cost, with what the open word must cost
    tokens: int = 0
    letters: float = 0
    tail: bytes = b""  # the last letters
    marks: int = 0  # tokens of punctuation since then
    time: float = 0.0  # when its last token was said
    heard_at: float = -1.0  # where the recogniser listened for the last token with letters
    next_time: float = 0.0  # when the next is, or else when the last one ends
    progress: Progress = field(default_factory=Progress)
    arcs: list[TokenArc] = field(default_factory=list, repr=False)


class Ending(NamedTuple):
    node: Node
    acoustic: float  # of the token that ends the text
    cost: float  # of the whole text, with the automaton's
    shortfall: float = 0.0  # the charge for speech that so short a text leaves unexplained

    @property
    def total(self) -> float:
        return self.cost + self.shortfall

    def tokens(self) -> list[int]:
        tokens, context = [], self.node.context
        for _ in range(self.node.tokens):
            tokens.append(context.token)
            assert context.parent is not None
            context = context.parent
        return tokens[::-1]


class Searched(NamedTuple):
    root: Node
    endings: list[Ending]  # best first; none if the automaton allowed no text to end
    active_total: int
    steps: int


def _best_of(tokens: Longs, log_probs: Floats, count: int) -> list[int]:
    if len(tokens) > count:
        tokens = tokens[np.argpartition(-log_probs[tokens], count)[:count]]
    best: list[int] = tokens.tolist()
    return best


def _leads_to(start: Node, goal: Node) -> bool:
    waiting, seen = [start], {start}
    while waiting:
        for arc in waiting.pop().arcs:
            if arc.target not in seen:
                seen.add(arc.target)
                waiting.append(arc.target)
    return goal in seen


def _set_next_time(node: Node) -> None:
    """Where no word is to come, the recogniser listens anywhere, and the estimate stands."""
    if node.context.time > node.heard_at:
        node.next_time = node.context.time


class TokenSearch:
    """Searches one window of audio. Unless it `is_last`, a text may stop between any two words.

    `expected` tokens only save time, where the text turns out like them.
    """

    def __init__(
        self,
        scorer: TokenScorer,
        speller: Speller,
        limits: TokenLimits,
        *,
        is_last: bool,
        expected: Sequence[int] = (),
    ) -> None:
        self._expected = expected
        self._scorer = scorer
        self._speller = speller
        self._limits = limits
        self._is_last = is_last
        self._vocabulary = speller.vocabulary
        self._by_future: dict[Hashable, Node] = {}
        self._endings: list[Ending] = []
        self._letter_cost = math.inf  # the least among the endings
        self._best_total = math.inf

    def _tokens_to_try(self, node: Node, log_probs: Floats) -> set[int]:
        speller, count = self._speller, self._limits.max_active
        cursors = list(node.cursors)
        tokens: set[int] = set()
        if speller.automaton.is_strict:
            index = self._vocabulary.index
            tokens.update(_best_of(index.marks, log_probs, _MARKS_TRIED))
            if any(cursor.number for cursor in cursors):
                tokens.update(_best_of(index.number_continuations, log_probs, _NUMBERS_TRIED))
            cursors += [move.cursor for cursor in cursors for move in speller.closings(cursor)]
            between = [cursor for cursor in cursors if not (cursor.number or cursor.free)]
            for cursor in between:
                tokens.update(_best_of(speller.listed_tokens(cursor), log_probs, count))
            if any(map(speller.takes_number, between)):
                tokens.update(_best_of(index.number_starts, log_probs, _NUMBERS_TRIED))
        if any(map(speller.takes_free_text, cursors)):
            texts = log_probs[: len(self._vocabulary.texts)]
            likely = np.flatnonzero(texts > texts.max() - self._limits.beam)
            tokens.update(_best_of(likely, log_probs, count))
        return tokens

    def _candidates(self, active: list[Node]) -> list[tuple[float, int, int, float]]:
        """Rows of the cost before the automaton's, a place in `active`, a token and its cost."""
        rows = []
        for place, node in enumerate(active):
            log_probs = node.context.log_probs
            assert log_probs is not None
            before = node.acoustic + self._limits.guide_scale * min(node.cursors.values())
            for token in self._tokens_to_try(node, log_probs):
                if (cost := -float(log_probs[token])) < math.inf:
                    rows.append((before + cost, place, token, cost))
        return sorted(rows)

    def _extended(self, node: Node, number: int, cost: float) -> Node | None:
        speller, token = self._speller, self._vocabulary.token(number)
        spelling = b"" if token.is_mark else token.text.lower()
        marks = 0 if spelling else node.marks + 1
        letters = node.letters + token.letters
        if marks > _MOST_MARKS or letters > self._limits.most_letters:
            return None
        cursors: dict[Cursor, float] = {}
        for cursor, before in node.cursors.items():
            for closing, taking in speller.steps(cursor, number):
                after = before + taking.cost + (closing.cost if closing else 0.0)
                if after < cursors.get(taking.cursor, math.inf):
                    cursors[taking.cursor] = after
        if not cursors:
            return None
        progress = node.progress
        if self._limits.pace and token.starts_word:
            progress, charge = self._limits.pace.word_at(progress, node.context.time)
            cost += charge
        promise = {cursor: paid + speller.lookahead(cursor) for cursor, paid in cursors.items()}
        kept = sorted(cursors, key=promise.__getitem__)[:_MOST_CURSORS]
        return Node(
            context=node.context.drafts.get(number) or Context(number, node.context),
            cursors={cursor: cursors[cursor] for cursor in kept},
            acoustic=node.acoustic + cost,
            token_costs=(*node.token_costs, cost),
            rank=node.acoustic + cost + self._limits.guide_scale * promise[kept[0]],
            tokens=node.tokens + 1,
            letters=letters,
            tail=(node.tail + spelling)[-_MERGED_LETTERS:],
            marks=marks,
            time=node.next_time,
            heard_at=node.context.time if token.letters else node.heard_at,
            next_time=node.next_time + token.letters / _LETTERS_A_SECOND,
            progress=progress,
        )

    def _future(self, node: Node) -> Hashable:
        if self._speller.automaton.is_strict:
            return node.tail, node.marks, frozenset(node.cursors)
        return node.tail, node.marks, frozenset(cursor.free for cursor in node.cursors)

    def _better_twin(self, parent: Node, node: Node) -> Node | None:
        """A better hypothesis whose future this one may share."""
        twin = self._by_future.get(self._future(node))
        if twin is None or twin.rank > node.rank or node.tokens - twin.tokens > _MERGED_STEPS:
            return None
        if node.letters != twin.letters and abs(node.time - twin.time) > _MERGED_SECONDS:
            return None
        return None if _leads_to(twin, parent) else twin

    def _advance(self, active: list[Node]) -> list[Node]:
        limits = self._limits
        extensions = []
        for _, place, token, cost in self._candidates(active):
            parent = active[place]
            if node := self._extended(parent, token, cost):
                extensions.append((node, parent, token, node.acoustic - parent.acoustic))
                if len(extensions) == _TRIED_PER_PLACE * limits.max_active:
                    break
        extensions.sort(key=lambda extension: extension[0].rank)
        kept: list[Node] = []
        for node, parent, token, cost in extensions:
            if node.rank > extensions[0][0].rank + limits.beam:
                break
            if twin := self._better_twin(parent, node):
                parent.arcs.append(TokenArc(token, cost, twin))
            elif len(kept) < limits.max_active and self._may_still_win(node):
                parent.arcs.append(TokenArc(token, cost, node))
                self._by_future[self._future(node)] = node
                kept.append(node)
        return kept

    def _may_still_win(self, node: Node) -> bool:
        return node.rank <= self._best_total + _LATE_BEAM * self._limits.beam

    def _charged(self, ending: Ending) -> Ending:
        """A short text must not win for being short, so it pays for the letters that it lacks.

        They cost what those of the best text do. That ranks texts by their cost for each letter.
        """
        lacking = max(self._limits.brisk_letters - ending.node.letters, 0)
        return ending._replace(shortfall=self._letter_cost * lacking)

    def _end(self, node: Node) -> None:
        speller = self._speller
        costs = [
            paid
            + move.cost
            + (speller.automaton.final_cost(move.cursor.state) if self._is_last else 0)
            for cursor, paid in node.cursors.items()
            for move in speller.endings(cursor)
        ]
        assert node.context.log_probs is not None
        acoustic = -float(node.context.log_probs[self._vocabulary.end])
        if self._limits.pace:
            acoustic += self._limits.pace.ending_cost(node.progress)
        cost = node.acoustic + acoustic + self._limits.guide_scale * min(costs, default=math.inf)
        if cost < math.inf and node.letters:
            self._endings.append(Ending(node, acoustic, cost))
            letters = min(node.letters, self._limits.brisk_letters) + _LETTERS_OF_ENDING
            self._letter_cost = min(self._letter_cost, max(cost, 0) / letters)

    def _likely_next(self, node: Node) -> Sequence[int]:
        """The stretch that the grammar forces, or that follows the last token in those expected."""
        if text := self._speller.forced_text(next(iter(node.cursors)), _DRAFTED_WORDS):
            return self._scorer.tokenize(text)
        places = [at for at, token in enumerate(self._expected, 1) if token == node.context.token]
        if not places:
            return ()
        nearest = min(places, key=lambda place: abs(place - node.tokens))
        return self._expected[nearest : nearest + _DRAFTED_TOKENS]

    def _drafts(self, node: Node) -> Iterator[Context]:
        """What is likely to come next, so that one pass scores all of it."""
        context = node.context
        for token in self._likely_next(node)[: self._scorer.most_tokens - node.tokens]:
            draft = Context(token, context)
            context.drafts[token] = draft
            context = draft
            yield draft

    def _score(self, active: list[Node]) -> None:
        wanted = []
        for node in active:
            if node.context.log_probs is None:
                wanted.append(node.context)
                if len(active) <= _MOST_DRAFTING:
                    wanted += self._drafts(node)
        if wanted:
            self._scorer.score(wanted, kept=list(_with_drafts(node.context for node in active)))

    def run(self, start: dict[Cursor, float]) -> Searched:
        root = Node(self._scorer.root, start)
        active = [root]
        active_total = steps = 0
        while active and steps < self._scorer.most_tokens:
            self._score(active)
            for node in active:
                _set_next_time(node)
                self._end(node)
            totals = (self._charged(ending).total for ending in self._endings)
            self._best_total = min(totals, default=math.inf)
            active_total += len(active)
            steps += 1
            last, active = active, self._advance(active)
            for node in last:
                node.context.drafts = {}
                if node is not root:  # another search may start there
                    node.context.log_probs = None  # they are large, and the history would keep them
        endings = sorted(map(self._charged, self._endings), key=lambda ending: ending.total)
        return Searched(root, endings, active_total, steps)


def _with_drafts(contexts: Iterable[Context]) -> Iterator[Context]:
    for context in contexts:
        yield context
        yield from _with_drafts(context.drafts.values())
