"""The English library's digit patterns, and the normalised value of each of its rules."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

Value = str | int | float
_DAY, _HOUR = r"(?:0?[1-9]|[12]\d|3[01])", r"(?:[01]?\d|2[0-3])"
_WHOLE = r"(?:\d{1,3}(?:,\d{3}){1,5}|\d{1,18})"
# Stored networks refer to these by position, so new ones go at the end.
PATTERNS = {
    "integer": _WHOLE,
    "decimal": rf"{_WHOLE}\.\d{{1,18}}",
    "nth": rf"{_WHOLE}(?:st|nd|rd|th)",
    "day": rf"{_DAY}(?:st|nd|rd|th)?",
    "year": r"[12]\d{3}",
    "iso_date": rf"\d{{4}}-(?:0[1-9]|1[0-2])-{_DAY}",
    "us_date": rf"(?:0?[1-9]|1[0-2])/{_DAY}(?:/\d{{4}})?",
    "hour": _HOUR,
    "minute": r"[0-5]?\d",
    "clock": rf"{_HOUR}[:.]?[0-5]\d",
    "clock_and_half": r"(?:0?[1-9]|1[0-2])(?:[:.][0-5]\d)?[ap]m",
    "amount": rf"[$€£]{_WHOLE}(?:\.\d\d?)?",
    "signed": rf"-{_WHOLE}|-?(?:{_WHOLE})?\.\d{{1,18}}",
}


def _numbered(words: str, first: int, step: int = 1) -> dict[str, int]:
    return {word: first + step * n for n, word in enumerate(words.split())}


_SMALL = {
    "oh": 0,
    **_numbered("zero one two three four five six seven eight nine ten eleven twelve", 0),
    **_numbered("thirteen fourteen fifteen sixteen seventeen eighteen nineteen", 13),
    **_numbered("twenty thirty forty fifty sixty seventy eighty ninety", 20, 10),
}
_LARGE = {"thousand": 10**3, "million": 10**6, "billion": 10**9}
_IRREGULAR = {"first": "one", "second": "two", "third": "three", "fifth": "five"}
_IRREGULAR |= {"eighth": "eight", "ninth": "nine", "twelfth": "twelve"}
_MONTHS = _numbered("jan feb mar apr may jun jul aug sep oct nov dec", 1)
_SECONDS = {
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": 86400,
    "week": 604800,
    "sec": 1,
    "min": 60,
}
_CURRENCIES = {"USD": "$ dollar buck", "EUR": "€ euro", "GBP": "£ pound penny pence"}


class Match(NamedTuple):
    """A rule's words, and the values of the rules within it."""

    words: Sequence[str]
    parts: Sequence[tuple[str, Value]]

    def values(self, rule: str) -> list[Value]:
        return [value for name, value in self.parts if name == rule]

    def has(self, *words: str) -> bool:
        return any(word in self.words for word in words)


def _whole(words: Sequence[str]) -> int:
    total = group = 0
    for word in words:
        if word[0].isdigit():
            return int(re.sub(r"\D", "", word))
        word = _IRREGULAR.get(word) or re.sub("th$", "", word.replace("tieth", "ty"))
        if word == "hundred":
            group = (group or 1) * 100
        elif word in _LARGE:
            total, group = total + (group or 1) * _LARGE[word], 0
        else:
            group += _SMALL.get(word, 0)
    return total + group


def _decimal(word: str) -> float:
    return float(re.sub(r"[^\d.]", "", word))


def _digits(match: Match) -> str:
    digits, times = "", 1
    for word in match.words:
        if word in ("double", "triple"):
            times = 2 if word == "double" else 3
        else:
            digits, times = digits + str(_SMALL.get(word, word)).replace(",", "") * times, 1
    return digits


def _number(match: Match) -> Value:
    if not match.parts:
        text = match.words[0].replace(",", "")
        return float(text) if "." in text else int(text)
    whole, fraction = sum(map(int, match.values("cardinal"))), match.values("digits")
    value = float(f"{whole}.{fraction[0]}") if fraction else int(whole)
    return -value if match.has("minus", "negative") else value


def _year(match: Match) -> int:
    first, *rest = match.words
    return (
        _whole(match.words)
        if first not in _SMALL or first == "two"
        else (100 * _SMALL[first] + (0 if rest == ["hundred"] else _whole(rest)))
    )


def _date(match: Match) -> str:
    """ISO 8601, with dashes for what was not said. A relative day stays in words."""
    first, parts = match.words[0], dict(match.parts)
    if "-" in first or "/" in first:
        order = ("year", "month", "day") if "-" in first else ("month", "day", "year")
        parts = dict(zip(order, map(int, re.split("[-/]", first)), strict=False))
    if "month" not in parts:
        day = f"---{parts['day']:02}" if "day" in parts else None
        return day or " ".join(match.words).removeprefix("the ")
    if "day" not in parts:
        return f"{parts['year']}-{parts['month']:02}"
    return f"{parts.get('year', '-')}-{parts['month']:02}-{parts['day']:02}"


def _time(match: Match) -> str:
    """On the 24-hour clock where the half of the day was said; otherwise as it was said."""
    said = "".join(match.words).replace(".", "")
    if match.has("noon", "midday", "midnight"):
        hour, minute, said = 0 if match.has("midnight") else 12, 0, ""
    elif match.parts:
        hour, minute = int(match.values("hour")[0]), sum(map(int, match.values("minute")))
    else:
        digits = re.sub(r"\D", "", match.words[0])
        hour, minute = divmod(int(digits), 100) if len(digits) > 2 else (int(digits), 0)
    offset = 15 * match.has("quarter") + 30 * match.has("half")
    offset += sum(map(int, match.values("minutes")))
    carry, minute = divmod(minute + (-offset if match.has("to", "before") else offset), 60)
    hour = 12 if (hour, carry) == (1, -1) else (hour + carry) % 24
    # The half of the day is that of the whole time: ten to twelve in the morning is 11:50.
    if hour <= 12 and said.endswith(("am", "morning", "pm", "afternoon", "evening", "night")):
        past_midnight = said.endswith(("night", "evening")) and hour % 12 < (
            4 if "night" in said else 1
        )
        hour = hour % 12 + (0 if past_midnight or said.endswith(("am", "morning")) else 12)
    return f"{hour:02}:{minute:02}"


def _stretch(match: Match) -> float:
    [unit] = (_SECONDS[name] for word in match.words if (name := word.rstrip("s")) in _SECONDS)
    first = match.words[0]
    count = float(match.parts[0][1]) if match.parts else _decimal(first) if "." in first else 1
    if match.has("quarter") or first == "half":
        return unit / (4 if match.has("quarter") else 2)
    return unit * (count + 0.5 * match.has("half"))


def _duration(match: Match) -> Value:
    seconds = float(sum(map(float, match.values("stretch"))))
    return int(seconds) if seconds.is_integer() else seconds


def _money(match: Match) -> str:
    first, counts = match.words[0], [int(count) for count in match.values("cardinal")]
    said = {first[0], *(word.removesuffix("s") for word in match.words)}
    currency = next((code for code, names in _CURRENCIES.items() if said & {*names.split()}), "")
    if first[0] in "$€£" or "." in first:
        cents = round(100 * _decimal(first))
    elif not said & {"dollar", "buck", "euro", "pound"}:
        cents = counts[0]
    else:
        just_one = first == "a" and match.words[1] not in (*_LARGE, "hundred")
        whole, *change = [1, *counts] if just_one else counts
        cents = 100 * whole + sum(change)
    return f"{cents // 100}.{cents % 100:02} {currency}".strip()


NORMALIZERS: dict[str, Callable[[Match], Value]] = {
    **dict.fromkeys(
        ("cardinal", "ordinal", "day", "hour", "minute", "minutes"), lambda m: _whole(m.words)
    ),
    "digits": _digits,
    "number": _number,
    "weekday": lambda match: match.words[0],
    "month": lambda match: _MONTHS[match.words[0][:3]],
    "year": _year,
    "date": _date,
    "time": _time,
    "stretch": _stretch,
    "duration": _duration,
    "money": _money,
}
