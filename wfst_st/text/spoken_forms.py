"""How numbers and abbreviations are said, in any language that CLDR has rules for."""

from __future__ import annotations

import contextlib
import functools
import re
from decimal import Decimal
from typing import Any

from wfst_st.text.english.spoken import readings as english_readings

_LONGEST_NUMBER = 15  # digits; a longer one is only read digit by digit
_CLDR_NAMES = {"nb": "no", "tl": "fil"}
# The one of "one hundred" and "one thousand", which CLDR writes and speakers leave out.
_OPTIONAL_ONE = re.compile(r"^(?:ein|ett|eitt|et) ?(?=hund[er]|hundra|tausend|tus[ei]n)")
_ORDINAL_ENDING = r"\.?[ºª]|\.|er|re|e|ème|eme|ste|de|o|a"
# What a recogniser writes as a sign, and speakers of some language say as words.
SIGN_NAMES = {
    "%": (
        "percent", "per cent", "por ciento", "pour cent", "prozent", "per cento", "por cento",
        "procent", "процент", "процента", "процентов",
    ),
    "°": (
        "degree", "degrees", "grado", "grados", "degré", "degrés", "grad", "gradi", "grau", "graus",
        "graden", "градус", "градуса", "градусов",
    ),
    "€": ("euro", "euros"),
    "$": ("dollar", "dollars", "dólar", "dólares"),
    "&": ("and",),
    "+": ("plus", "más"),
}  # fmt: skip


@functools.cache
def _number_rules(language: str) -> Any:
    from unicode_rbnf import RbnfEngine

    try:
        return RbnfEngine.for_language(_CLDR_NAMES.get(language, language))
    except ValueError:
        return None


def has_number_words(language: str) -> bool:
    return _number_rules(language) is not None


def spelt_forms(number: int | Decimal, language: str, purpose: str = "CARDINAL") -> list[str]:
    """In each gender and case that the language has, the plain one first."""
    from unicode_rbnf import FormatPurpose
    from unicode_rbnf.engine import RbnfError

    if number < 0 and number != int(number):  # the rules would lose its fraction
        minus_one, one = spelt_forms(-1, language), spelt_forms(1, language)
        unsigned = spelt_forms(-number, language)
        return [minus_one[0].replace(one[0], form) for form in unsigned if minus_one]
    if rules := _number_rules(language):
        with contextlib.suppress(RbnfError, ValueError, RecursionError):
            spelt = rules.format_number(number, FormatPurpose[purpose])
            forms = (spelt.text, *spelt.text_by_ruleset.values())
            plain = [form.replace("\xad", "").replace("-", " ").lower() for form in forms if form]
            return plain + [_OPTIONAL_ONE.sub("", f) for f in plain if _OPTIONAL_ONE.match(f)]
    return []


def _digit_by_digit(digits: str, language: str) -> list[str]:
    names = [spelt_forms(int(digit), language) for digit in digits]
    return [" ".join(forms[0] for forms in names)] if all(names) else []


def _in_language(word: str, language: str) -> list[str]:
    """Groups of three digits are thousands. Any other point or comma is a decimal one."""
    if re.fullmatch(r"-?[1-9][0-9]{0,2}([.,][0-9]{3})+", word):
        word = re.sub("[.,]", "", word)
    if len(word) > _LONGEST_NUMBER or re.fullmatch("0[0-9]+", word):
        return _digit_by_digit(word, language) if re.fullmatch("[0-9]+", word) else []
    if re.fullmatch("-[0-9]+", word):
        return spelt_forms(int(word), language)
    if re.fullmatch("[0-9]+", word):
        whole = [*spelt_forms(int(word), language), *spelt_forms(int(word), language, "YEAR")]
        return [*whole, *_digit_by_digit(word, language)]
    if ordinal := re.fullmatch(f"([0-9]+)(?:{_ORDINAL_ENDING})", word):
        return spelt_forms(int(ordinal[1]), language, "ORDINAL")
    if re.fullmatch("-?[0-9]+[.,][0-9]+", word):
        return spelt_forms(Decimal(word.replace(",", ".")), language)
    if clock := re.fullmatch("([0-9]{1,2}):([0-9]{2})", word):
        hours, minutes = (spelt_forms(int(part), language) for part in clock.groups())
        if clock[2] == "00":
            return hours
        return [f"{hour} {minute}" for hour in hours for minute in minutes[:1]]
    return []


def _in_english(word: str) -> list[str]:
    if re.fullmatch(r"-?[0-9]+,[0-9]", word):  # hassil's ranges have it in every language
        word = word.replace(",", ".")
    forms = english_readings(word)
    if amount := re.fullmatch(r"([$£€])([0-9]+)\.([0-9]{2})", word):
        sign, whole, cents = amount.groups()
        units, change = english_readings(sign + whole)[0], english_readings(str(int(cents)))[0]
        if cents == "00":
            return [units]
        small = "pence" if sign == "£" else "cents"
        return [f"{units} {change}", f"{units} and {change} {small}", f"{units} {change} {small}"]
    if clock := re.fullmatch(r"([0-9]{1,2})[.:]([0-5][0-9])", word):
        forms = [*forms, *english_readings(f"{clock[1]}:{clock[2]}")]
        if clock[2] == "00":
            forms.append(english_readings(clock[1])[0])
    if half := re.fullmatch(r"([0-9]+)\.5", word):
        forms = [*forms, f"{english_readings(half[1])[0]} and a half"]
    if re.fullmatch(r"\.[0-9]+", word):
        forms = [english_readings(f"0{word}")[0].removeprefix("zero ")]
    if pair := re.fullmatch(r"([0-9]+)(?:-|\.\.)([0-9]+)", word):
        first, last = (english_readings(part)[0] for part in pair.groups())
        digits = " ".join(english_readings(digit)[0] for digit in pair[1] + pair[2])
        forms = [f"{first} to {last}", f"{first} {last}", digits]
    return forms


@functools.lru_cache(100_000)
def spoken_forms(word: str, language: str) -> tuple[str, ...]:
    """The words that may be said for this lower-case one, the likeliest first.

    A word that is said as it is written has none.
    """
    if language == "en":
        return tuple(dict.fromkeys(_in_english(word)))
    if not any(map(str.isdigit, word)):
        return ()
    return tuple(dict.fromkeys(_in_language(word, language)))
