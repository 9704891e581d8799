"""Finds the values of numbers that are spelt out."""

from __future__ import annotations

import functools
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from wfst_st.text.normalize import without_accents
from wfst_st.text.spoken_forms import spelt_forms

# Two to six, by which a vocabulary shows its language.
_SIGNS_OF = {
    "en": "two three four five six",
    "es": "dos tres cuatro cinco seis",
    "fr": "deux trois quatre cinq six",
    "de": "zwei drei vier fünf sechs",
    "it": "due tre quattro cinque sei",
    "pt": "dois três quatro cinco seis",
    "ca": "dos tres quatre cinc sis",
    "nl": "twee drie vier vijf zes",
    "sv": "två tre fyra fem sex",
    "pl": "dwa trzy cztery pięć sześć",
    "cs": "dva tři čtyři pět šest",
    "ru": "два три четыре пять шесть",
    "uk": "два три чотири п'ять шість",
    "tr": "iki üç dört beş altı",
    "ro": "doi trei patru cinci șase",
}
_LEAST_SIGNS = 3
_MULTIPLIERS = (100, 1000, 10**6, 10**9, 10**12)
_LONGEST_FORM = 4  # words, as in quatre vingt dix sept
_LEAST_COMPOUND = 8  # letters
_JOINERS = frozenset({"and", "y", "et", "und", "e", "en"})  # as in two hundred and six


class Spelt(NamedTuple):
    start: int  # among the words
    end: int
    value: int


def _language_of(vocabulary: Collection[str]) -> str | None:
    known = set(vocabulary)
    signs = {language: len(known & set(words.split())) for language, words in _SIGNS_OF.items()}
    language = max(signs, key=signs.__getitem__)
    return language if signs[language] >= _LEAST_SIGNS else None


def number_forms(vocabulary: Collection[str]) -> dict[str, int]:
    """The parts that numbers are made of in its language, each value's usual form first."""
    language = _language_of(vocabulary)
    return _parts_of(language) if language else {}


def ordinal_forms(vocabulary: Collection[str]) -> dict[str, int]:
    """Those under 100 in its language, of which it has the last word."""
    if (language := _language_of(vocabulary)) is None:
        return {}
    known, cardinals = set(vocabulary), _parts_of(language)
    return {
        form: number
        for number in range(1, 100)
        for form in spelt_forms(number, language, "ORDINAL")
        if form.split()[-1] in known and form not in cardinals
    }


@functools.cache
def _parts_of(language: str) -> dict[str, int]:
    forms: dict[str, int] = {}
    for number in (*range(100), *range(100, 1001, 100)):
        for form in spelt_forms(number, language):
            forms.setdefault(form, number)
    for multiplier in _MULTIPLIERS:
        for factor in (1, 2, 5):
            for whole in spelt_forms(factor * multiplier, language):
                for start in spelt_forms(factor, language):
                    if whole.startswith(start) and len(rest := whole[len(start) :].strip()) > 2:
                        forms.setdefault(rest, multiplier)
    for whole in spelt_forms(102, language):  # a hundred may change its form before more
        for end in spelt_forms(2, language):
            if whole.endswith(f" {end}"):
                hundred = [word for word in whole.split()[:-1] if word not in _JOINERS]
                forms.setdefault(" ".join(hundred), 100)
    return forms


def _key(words: Sequence[str]) -> str:
    return without_accents("".join(words))


class NumberWords:
    """`forms` are as `number_forms` gives them."""

    def __init__(self, forms: dict[str, int]) -> None:
        self._values = {_key(form.split()): value for form, value in reversed(forms.items())}
        self._usual = {value: form for form, value in reversed(forms.items())}
        first_words = {form.split()[0] for form in forms}
        self._first_words = first_words | set(map(without_accents, first_words))
        telling = {form.split()[0] for form, value in forms.items() if value > 1}
        self._telling = telling | set(map(without_accents, telling))
        self._multipliers = [key for key, value in self._values.items() if value in _MULTIPLIERS]
        self._has_compounds = " " not in self._usual.get(32, " ")

    def written(self, value: int) -> str:
        """In words if it is one of the parts, and otherwise in digits."""
        return self._usual.get(value, str(value))

    def may_have_one(self, words: Sequence[str]) -> bool:
        if not self._telling.isdisjoint(words):
            return True
        return self._has_compounds and any(map(self._compound, words))

    def _cut(self, letters: str) -> list[int] | None:
        if not letters:
            return []
        for length in range(len(letters), 1, -1):
            value = self._values.get(letters[:length])
            if any(letters[1:length].endswith(key) for key in self._multipliers):
                continue  # in fünfhunderteintausend, the one belongs with the hundreds
            if value is not None and (rest := self._cut(letters[length:])) is not None:
                return [value, *rest]
        return None

    def _compound(self, word: str) -> list[int]:
        """The parts of a word such as zweihundertzwölf."""
        if len(word) < _LEAST_COMPOUND or not any(part in word for part in self._multipliers):
            return []
        return self._cut(_key([word])) or []

    def _parts(self, words: Sequence[str]) -> Iterator[Spelt]:
        start, follows_number = 0, False
        while start < len(words):
            end, values = start + 1, []
            if words[start] in self._first_words:
                for stop in range(start + 1, min(start + _LONGEST_FORM, len(words)) + 1):
                    value = self._values.get(_key(words[start:stop]))
                    if value is not None and (value < 100 or stop == start + 1):
                        end, values = stop, [value]
            if words[start] == "oh" and follows_number:  # as in five oh two
                values = [0]
            if not values and self._has_compounds:
                values = self._compound(words[start])
            yield from (Spelt(start, end, value) for value in values)
            start, follows_number = end, bool(values)

    def find(self, words: Sequence[str]) -> list[Spelt]:
        """Each whole number. "Two one two" is three of them."""
        found: list[Spelt] = []
        last_part = 0
        for part in self._parts(words):
            between = words[found[-1].end : part.start] if found else None
            is_joined = (
                last_part >= 100 and len(between or ()) == 1 and words[part.start - 1] in _JOINERS
            )
            value = None
            if found and (not between or is_joined):
                value = _continued(found[-1].value, last_part, part.value)
            if value is None:
                found.append(part)
            else:
                found[-1] = Spelt(found[-1].start, part.end, value)
            last_part = part.value
        return found


def _continued(so_far: int, last_part: int, part: int) -> int | None:
    """The value with one more part, or None if that begins another number."""
    if part in _MULTIPLIERS:
        factor = so_far % (1000 * part if part > 100 else 1000)
        most = part if part == 10**6 else min(part, 1000)  # Spanish has "dos mil millones"
        if 0 < factor < most:
            return so_far - factor + factor * part
    room = 100 if last_part < 1000 else last_part
    return so_far + part if last_part >= 100 and 0 < part < room else None
