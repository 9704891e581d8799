"""Whether a translation has the values of the numbers that its source spells out."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from wfst_st.text.number_words import NumberWords, Spelt
from wfst_st.translate.wording.glossary import Term
from wfst_st.translate.wording.stored import Wording

_Run: TypeAlias = list[Spelt]  # neighbouring numbers, as in "five two one" or "nineteen ninety"

_LEAST_DIGITS = 3  # in a string of them
_MOST_DIGITS = 40  # of a number that could have been spelt out
_PAST_THE_HOUR = (15, 30, 45)  # many languages have other words for these


class Faults(NamedTuple):
    """Of one translation. The less, the better."""

    lacks_a_value: bool
    unlike_runs: int  # that it splits, or joins to a number from nowhere


def _runs(numbers: Sequence[Spelt]) -> list[_Run]:
    runs: list[_Run] = []
    for number in numbers:
        if not runs or runs[-1][-1].end != number.start:
            runs.append([])
        runs[-1].append(number)
    return runs


def _is_count(word: str) -> bool:
    return word.isdecimal() and len(word) <= _MOST_DIGITS


def _digits(run: _Run) -> str:
    return "".join(str(number.value) for number in run)


def _needed(run: _Run) -> _Run:
    """A one may be an article or a pronoun, unless it is in a string of digits."""
    if len(run) >= _LEAST_DIGITS:
        return run
    is_time = run[0].value <= 24 and run[-1].value in _PAST_THE_HOUR
    return [number for number in (run[:1] if is_time else run) if number.value > 1]


class SpeltNumbers:
    """Ordinals are not checked, since "second" is also a unit. But one may stand for a cardinal."""

    def __init__(self, wording: Wording) -> None:
        sides = zip(wording.number_forms, wording.ordinals, strict=True)
        self._source, self._target = (NumberWords(forms | ordinals) for forms, ordinals in sides)
        self._ordinal_ends = {form.split()[-1] for form in wording.ordinals[0]}

    def _said(self, words: Sequence[str]) -> list[_Run]:
        if not self._source.may_have_one(words):
            return []
        numbers = self._source.find(words)
        cardinals = [one for one in numbers if words[one.end - 1] not in self._ordinal_ends]
        return list(filter(_needed, _runs(cardinals)))

    def _written(self, text: str) -> list[_Run]:
        words = text.split()
        in_digits = (Spelt(n, n + 1, int(word)) for n, word in enumerate(words) if _is_count(word))
        return _runs(sorted([*self._target.find(words), *in_digits]))

    def faults(self, words: Sequence[str], text: str) -> Faults:
        """Digits may be grouped in another way: 321 may become "three two one", and back."""
        said = self._said(words)
        written = self._written(text) if said else []
        parts = Counter(
            _digits(run[start:end])
            for run in written
            for start, end in itertools.combinations(range(len(run) + 1), 2)
        )
        wanted = Counter[str]()
        for run in said:
            is_whole = _digits(run) in parts
            wanted.update([_digits(run)] if is_whole else (str(n.value) for n in _needed(run)))
        unlike = Counter(map(_digits, said)) - Counter(map(_digits, written))
        return Faults(not wanted <= parts, unlike.total())

    def terms(self, words: Sequence[str]) -> list[Term]:
        """That force all the numbers of the source."""
        numbers = (number for run in self._said(words) for number in _needed(run))
        return [Term(start, end, self._target.written(value)) for start, end, value in numbers]
