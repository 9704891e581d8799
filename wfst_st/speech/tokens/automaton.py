"""What the token search needs of a grammar or a language model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

from wfst_st.text.numbers import split_keeping_numbers

State = TypeVar("State", bound=Hashable)


class Choices(NamedTuple):
    """What may be said next."""

    words: Mapping[str, float]  # each with its cost
    free_text: bool = False  # any word at all
    numbers: bool = False  # numbers in digits, beyond those in `words`


ANY_WORD = Choices({}, free_text=True)


class WordAutomaton(ABC, Generic[State]):
    """A deterministic automaton over words, expanded on demand. Threads may share one.

    Costs are in nats, and none is negative.
    """

    start: State
    # A strict automaton allows only some sentences. Any other takes free text in every state, and
    # its states only weigh it, so hypotheses in different ones may be merged.
    is_strict: bool
    keeps_case = False

    @abstractmethod
    def choices(self, state: State) -> Choices: ...

    @abstractmethod
    def step(self, state: State, word: str) -> tuple[State, float] | None:
        """The next state and the word's cost, or None if the word cannot come here."""

    @abstractmethod
    def final_cost(self, state: State) -> float:
        """Infinite if a sentence cannot end here."""

    @abstractmethod
    def split(self, text: str) -> list[str]:
        """The words in a stretch of free text, as the model writes them."""

    @abstractmethod
    def knows(self, word: str) -> bool: ...


class FreeText(WordAutomaton[None]):
    """Any words, at no cost."""

    start = None
    is_strict = False

    def __init__(self, *, normalize: bool = True) -> None:
        self.keeps_case = not normalize

    def choices(self, state: None) -> Choices:
        return ANY_WORD

    def step(self, state: None, word: str) -> tuple[None, float]:
        return None, 0.0

    def final_cost(self, state: None) -> float:
        return 0.0

    def split(self, text: str) -> list[str]:
        return split_keeping_numbers(text, not self.keeps_case)

    def knows(self, word: str) -> bool:
        return True
