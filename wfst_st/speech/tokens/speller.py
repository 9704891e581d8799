"""Composes tokens with a word automaton, on demand.

Where a hypothesis stands in the automaton is a set of cursors, since its text may be read in
several ways: "12" as a word, as "twelve", or as the start of "125".
"""

from __future__ import annotations

import functools
import re
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.arrays import Longs
from wfst_st.speech.tokens.automaton import WordAutomaton
from wfst_st.speech.tokens.vocabulary import Token, TokenVocabulary, keys_of, number_key
from wfst_st.speech.tokens.word_keys import WordKeys, first_keys_of_numbers, ranked_forms
from wfst_st.text.normalize import fold_word

_CACHED_STATES = 5_000
_CACHED_STEPS = 50_000
_SHORT_KEY = 4  # bytes; so short a number word also begins words that are no numbers
_LONGEST_NUMBER = 24  # characters
_LONGEST_FREE_WORD = 120  # bytes
_UNFINISHED_NUMBER_COST = 10.0  # for ranking digits that the grammar can take only if more follow
# Thai, Lao, Tibetan, Myanmar, Khmer, kana and Chinese characters.
_UNSPACED_END = re.compile("[\u0e00-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff]$")


class Cursor(NamedTuple):
    """A state of the automaton, and how far into the next word the text has got."""

    state: Hashable
    key: bytes = b""  # the beginning of a listed word
    number: str = ""  # after that, a number that may still go on
    free: bytes = b""  # or instead, free text since the last space


class Move(NamedTuple):
    cursor: Cursor  # where it leads
    cost: float = 0.0
    words: tuple[str, ...] = ()  # that it completes


class Step(NamedTuple):
    """A token may first show that the word before it has ended, and is then taken itself."""

    closing: Move | None
    taking: Move


class Speller:
    """Threads may share one. What it caches never changes a result."""

    def __init__(
        self, automaton: WordAutomaton[Any], vocabulary: TokenVocabulary, language: str
    ) -> None:
        self.automaton = automaton
        self.vocabulary = vocabulary
        self._language = language
        self.word_keys = functools.lru_cache(_CACHED_STATES)(self._word_keys)
        self.steps = functools.lru_cache(_CACHED_STEPS)(self._steps)
        self.closings = functools.lru_cache(_CACHED_STEPS)(self._closings)
        self.listed_tokens = functools.lru_cache(_CACHED_STATES)(self._listed_tokens)
        self.takes_number = functools.lru_cache(_CACHED_STATES)(self._takes_number)
        self.lookahead = functools.lru_cache(_CACHED_STEPS)(self._lookahead)

    def _word_keys(self, state: Hashable) -> WordKeys:
        return WordKeys(self.automaton.choices(state), self._language)

    def takes_free_text(self, cursor: Cursor) -> bool:
        if cursor.free or not self.automaton.is_strict:
            return True
        is_between_words = not (cursor.key or cursor.number)
        return is_between_words and self.word_keys(cursor.state).choices.free_text

    def _through_words(self, state: Hashable, words: list[str], cost: float) -> Iterator[Move]:
        for word in words:
            if (step := self.automaton.step(state, word)) is None:
                return
            state, cost = step[0], cost + step[1]
        yield Move(Cursor(state), cost, tuple(words))

    def _through_key(self, start: Move, key: bytes) -> Iterator[Move]:
        """Every way to spell these bytes with listed words, the last of which may be unfinished."""
        if not key:
            yield start
            return
        state, begun = start.cursor.state, start.cursor.key
        listed = self.word_keys(state)
        for end in range(1, len(key) + 1):
            for word, spelling_cost in listed.words_with(begun + key[:end]):
                for move in self._through_words(state, [word], start.cost + spelling_cost):
                    after = Move(move.cursor, move.cost, (*start.words, word))
                    yield from self._through_key(after, key[end:])
            if not listed.goes_on(begun + key[:end]):
                return
        yield Move(Cursor(state, begun + key), start.cost, start.words)

    def _number_closings(self, cursor: Cursor) -> Iterator[Move]:
        number = cursor.number.rstrip("-.,:/")
        if not any(map(str.isdigit, number)):
            return
        start = Cursor(cursor.state, cursor.key)
        for key, cost in keys_of(number).items():
            yield from self._through_key(Move(start, cost), key)
        if not cursor.key and self.word_keys(cursor.state).choices.numbers:
            yield from self._through_words(cursor.state, [number], 0.0)
        forms = list(ranked_forms(number, self._language))
        if cursor.number.endswith("."):  # how many languages write an ordinal
            forms += ranked_forms(f"{number}.", self._language)
        for form, form_cost in forms:
            for key, cost in keys_of(form).items():
                moves = self._through_key(Move(start, form_cost + cost), key)
                yield from (move for move in moves if not move.cursor.key)

    def _free_closings(self, cursor: Cursor) -> Iterator[Move]:
        """The text as it is; and as it was said, if the model knows those words."""
        automaton = self.automaton
        text = cursor.free.decode(errors="ignore")
        words = automaton.split(text)
        spoken = [
            (automaton.split(form), cost)
            for form, cost in ranked_forms(fold_word(text), self._language)
        ]
        spoken = [(form, cost) for form, cost in spoken if all(map(automaton.knows, form))]
        if automaton.is_strict or not spoken or all(map(automaton.knows, words)):
            yield from self._through_words(cursor.state, words, 0.0)
        if not automaton.is_strict:
            for form, cost in spoken[:3]:
                yield from self._through_words(cursor.state, form, cost)

    def _closings(self, cursor: Cursor) -> tuple[Move, ...]:
        """The ways to end the number or the free word that is open at the cursor."""
        if cursor.number:
            return tuple(self._number_closings(cursor))
        return tuple(self._free_closings(cursor)) if cursor.free else ()

    def _free_moves(self, cursor: Cursor, token: Token) -> Iterator[Move]:
        text = cursor.free + token.text
        if not self.automaton.keeps_case:
            text = text.decode(errors="surrogateescape").lower().encode(errors="surrogateescape")
        if len(text) <= _LONGEST_FREE_WORD:
            yield Move(Cursor(cursor.state, free=text))

    def _openings(self, cursor: Cursor, token: Token, *, is_word_start: bool) -> Iterator[Move]:
        """The ways to take a token where no number or free word is open."""
        if self.automaton.is_strict:
            for key, cost in token.keys.items():
                yield from self._through_key(Move(cursor, cost), key)
            if token.starts_number and self.takes_number(cursor):
                yield Move(Cursor(cursor.state, cursor.key, number=token.text.decode()))
        if is_word_start and self.takes_free_text(cursor):
            yield from self._free_moves(cursor, token)

    def _may_end_unspaced(self, cursor: Cursor) -> bool:
        """A script with no spaces is cut after a known word, or after a single character."""
        text = cursor.free.decode(errors="replace")
        return bool(_UNSPACED_END.search(text)) and (len(text) == 1 or self.automaton.knows(text))

    def _steps(self, cursor: Cursor, number: int) -> tuple[Step, ...]:
        token = self.vocabulary.token(number)
        is_word_start = token.is_spaced or not (token.text.isascii() or cursor.number)
        if not (cursor.number or cursor.free):
            moves = self._openings(cursor, token, is_word_start=is_word_start)
            return tuple(Step(None, move) for move in moves)
        steps = []
        if cursor.number:
            longer = cursor.number + token.text.decode(errors="ignore")
            if token.continues_number and len(longer) <= _LONGEST_NUMBER:
                steps.append(Step(None, Move(Cursor(cursor.state, cursor.key, number=longer))))
            may_close = token.is_spaced or not (token.is_digits or token.is_mark)
            may_close |= token.is_mark and not token.continues_number
        else:
            if not token.is_spaced:
                steps += (Step(None, move) for move in self._free_moves(cursor, token))
            may_close = token.is_spaced or self._may_end_unspaced(cursor)
        for closing in self.closings(cursor) if may_close else ():
            moves = self._openings(closing.cursor, token, is_word_start=is_word_start)
            steps += (Step(closing, move) for move in moves)
        return tuple(steps)

    def endings(self, cursor: Cursor) -> Iterator[Move]:
        """The ways to be between words, if the text stops here."""
        is_open = cursor.number or cursor.free
        moves = self.closings(cursor) if is_open else (Move(cursor),)
        return (move for move in moves if not move.cursor.key)

    def _takes_number(self, cursor: Cursor) -> bool:
        listed = self.word_keys(cursor.state)
        if listed.goes_on(cursor.key + number_key("")[:1]):
            return True
        if cursor.key:
            return False
        return listed.choices.numbers or any(
            next(listed.words_with(key), None) or (len(key) > _SHORT_KEY and listed.goes_on(key))
            for key in first_keys_of_numbers(self._language)
        )

    def _listed_tokens(self, cursor: Cursor) -> Longs:
        """The tokens that spell on through listed words. It visits no more than there are."""
        index = self.vocabulary.index
        tokens: set[int] = set()
        waiting = [(cursor, b"")]
        while waiting:
            at, key = waiting.pop()
            for byte in self.word_keys(at.state).next_bytes(at.key):
                tokens.update(index.by_key.get(key + byte, ()))
                if key + byte in index.beginnings:
                    waiting += ((m.cursor, key + byte) for m in self._through_key(Move(at), byte))
        return np.array(sorted(tokens), np.int64)

    def _lookahead(self, cursor: Cursor) -> float:
        """What the open word will cost at least, so that it competes fairly with finished ones."""
        if cursor.number:
            costs = [closing.cost for closing in self.closings(cursor)]
            return min(costs, default=_UNFINISHED_NUMBER_COST)
        if cursor.free:
            return min((closing.cost for closing in self.closings(cursor)), default=0.0)
        return self.word_keys(cursor.state).least_cost(cursor.key) if cursor.key else 0.0

    def forced_text(self, cursor: Cursor, most_words: int) -> str:
        """The text that must come next, for as long as the grammar leaves no choice."""
        if cursor.number or cursor.free or not self.automaton.is_strict:
            return ""
        text, state, begun = "", cursor.state, cursor.key.decode(errors="replace")
        for _ in range(most_words):
            listed = self.word_keys(state)
            word = listed.only_word(begun.encode())
            is_open = listed.choices.free_text or self.automaton.final_cost(state) < np.inf
            if word is None or not word.startswith(begun) or (is_open and not begun):
                break
            if (step := self.automaton.step(state, word)) is None:
                break
            text += word[len(begun) :] if begun else f" {word}"
            state, begun = step[0], ""
        return text
