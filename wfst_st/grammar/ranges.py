"""Ranges of numbers, in digits and in the words of the grammar's language."""

from __future__ import annotations

import functools
from decimal import Decimal

from wfst_st.base.errors import InputError, log
from wfst_st.grammar.tree import Expansion, Valued, Words, one_of
from wfst_st.text.english.spoken import cardinals
from wfst_st.text.spoken_forms import has_number_words, spelt_forms

LONGEST_RANGE = 10_000  # in steps


def primary(language: str | None) -> str:
    """A code such as pt-BR without its region. None is English."""
    return (language or "en").replace("_", "-").partition("-")[0].lower()


@functools.cache
def _warn_of_digits_only(language: str) -> None:
    log.warning("there are no number words for the language %s, so ranges take digits", language)


@functools.lru_cache(50_000)
def in_words(number: int | Decimal, language: str | None) -> tuple[str, ...]:
    language = primary(language)
    if language == "en" and isinstance(number, int):
        return tuple(cardinals(number))
    if not has_number_words(language):
        _warn_of_digits_only(language)
    forms = spelt_forms(number, language)
    return tuple(form for form in dict.fromkeys(forms) if not any(map(str.isdigit, form)))


def in_digits(number: int | Decimal, language: str | None) -> tuple[str, ...]:
    forms = [str(number), str(number).replace(".", ",")]
    if isinstance(number, int):
        forms.append(
            f"{number:,}" if primary(language) == "en" else f"{number:,}".replace(",", ".")
        )
    return tuple(dict.fromkeys(forms))


def steps(first: int, last: int, step: int, place: str) -> range:
    if last < first:
        raise InputError(f"{place}: the range {first}..{last} falls; write {last}..{first}")
    if step < 1:
        raise InputError(f"{place}: found the step {step}, expected 1 or more")
    if (last - first) // step > LONGEST_RANGE:
        raise InputError(
            f"{place}: the ends of the range {first}..{last} are over {LONGEST_RANGE:,} apart. "
            "For any number, import <english.*> and use <cardinal>."
        )
    return range(first, last + 1, step)


def number_range(numbers: range, language: str | None) -> Expansion:
    items: list[Expansion] = []
    for number in numbers:
        ways = dict.fromkeys([*in_words(number, language), *in_digits(number, language)])
        items.append(Valued(one_of(list(map(Words, ways))), number))
    return one_of(items)
