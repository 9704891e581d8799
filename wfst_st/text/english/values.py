"""The normalised value of each of the English library's rules, from the words that it matched."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

Value = str | int | float


def _numbered(words: str, first: int, step: int = 1) -> dict[str, int]:
    return {word: first + step * position for position, word in enumerate(words.split())}


_SMALL_NUMBERS = {
    "oh": 0,
    **_numbered("zero one two three four five six seven eight nine ten eleven twelve", first=0),
    **_numbered("thirteen fourteen fifteen sixteen seventeen eighteen nineteen", first=13),
    **_numbered("twenty thirty forty fifty sixty seventy eighty ninety", first=20, step=10),
}
_LARGE_NUMBERS = {"thousand": 10**3, "million": 10**6, "billion": 10**9}
_IRREGULAR_ORDINALS = {
    "first": "one",
    "second": "two",
    "third": "three",
    "fifth": "five",
    "eighth": "eight",
    "ninth": "nine",
    "twelfth": "twelve",
}
_REPEATS = {"double": 2, "triple": 3}
_MONTHS = _numbered("jan feb mar apr may jun jul aug sep oct nov dec", first=1)
_SECONDS = {
    "second": 1,
    "minute": 60,
    "hour": 3600,
    "day": 86400,
    "week": 604800,
    "sec": 1,
    "min": 60,
}
_NIGHT_ENDS = 4  # "three at night" is past midnight, and "four at night" is not
_CURRENCIES = {
    "USD": {"$", "dollar", "buck"},
    "EUR": {"€", "euro"},
    "GBP": {"£", "pound", "penny", "pence"},
}
_MAIN_UNITS = {"dollar", "buck", "euro", "pound"}


class Match(NamedTuple):
    """What a rule matched."""

    words: Sequence[str]
    parts: Sequence[tuple[str, Value]]  # the name and value of each rule directly within it

    def values(self, rule: str) -> list[Value]:
        return [value for name, value in self.parts if name == rule]

    def total(self, rule: str) -> int:
        """The sum of a rule's values, and so 0 if it was not used."""
        return sum(map(int, self.values(rule)))

    def has(self, *words: str) -> bool:
        """Whether any of these was said."""
        return any(word in self.words for word in words)


def _as_cardinal(word: str) -> str:
    """An ordinal's cardinal. Other words stay as they are."""
    if word in _IRREGULAR_ORDINALS:
        return _IRREGULAR_ORDINALS[word]
    return word.replace("tieth", "ty").removesuffix("th")


def _whole_number(words: Sequence[str]) -> int:
    total = 0
    group = 0  # what has been said since the last thousand, million or billion
    for word in words:
        if word[0].isdigit():
            return int(re.sub(r"\D", "", word))
        word = _as_cardinal(word)
        if word == "hundred":
            group = (group or 1) * 100
        elif word in _LARGE_NUMBERS:
            total += (group or 1) * _LARGE_NUMBERS[word]
            group = 0
        else:
            group += _SMALL_NUMBERS.get(word, 0)
    return total + group


def _decimal(word: str) -> float:
    return float(re.sub(r"[^\d.]", "", word))


def _integer(match: Match) -> int:
    return _whole_number(match.words)


def _digits(match: Match) -> str:
    digits = ""
    repeats = 1
    for word in match.words:
        if word in _REPEATS:
            repeats = _REPEATS[word]
        else:
            digits += str(_SMALL_NUMBERS.get(word, word)).replace(",", "") * repeats
            repeats = 1
    return digits


def _number(match: Match) -> Value:
    if not match.parts:  # one word, in digits
        text = match.words[0].replace(",", "")
        return float(text) if "." in text else int(text)
    whole = match.total("cardinal")
    fraction = match.values("digits")
    value = float(f"{whole}.{fraction[0]}") if fraction else whole
    return -value if match.has("minus", "negative") else value


def _weekday(match: Match) -> str:
    return match.words[0]


def _month(match: Match) -> int:
    return _MONTHS[match.words[0][:3]]


def _year(match: Match) -> int:
    first, *rest = match.words
    is_in_pairs = first in _SMALL_NUMBERS and first != "two"  # as in nineteen ninety
    if not is_in_pairs:
        return _whole_number(match.words)
    century = 100 * _SMALL_NUMBERS[first]
    return century if rest == ["hundred"] else century + _whole_number(rest)


def _date_fields(match: Match) -> dict[str, Value]:
    """The year, month and day, as far as they were given."""
    first = match.words[0]
    if "-" in first:
        order = ("year", "month", "day")
    elif "/" in first:
        order = ("month", "day", "year")
    else:
        return dict(match.parts)
    numbers = map(int, re.split("[-/]", first))
    return dict(zip(order, numbers, strict=False))


def _date(match: Match) -> str:
    """ISO 8601, with dashes for what was not said. A relative day stays in words."""
    fields = _date_fields(match)
    if "month" in fields and "day" in fields:
        return f"{fields.get('year', '-')}-{fields['month']:02}-{fields['day']:02}"
    if "month" in fields:
        return f"{fields['year']}-{fields['month']:02}"
    if "day" in fields:
        return f"---{fields['day']:02}"
    return " ".join(match.words).removeprefix("the ")


def _named_time(match: Match) -> tuple[int, int]:
    """The hour and minute, before any "quarter to" or "ten past"."""
    if match.has("midnight"):
        return 0, 0
    if match.has("noon", "midday"):
        return 12, 0
    if match.parts:
        return int(match.values("hour")[0]), match.total("minute")
    digits = re.sub(r"\D", "", match.words[0])
    if len(digits) > 2:
        return divmod(int(digits), 100)
    return int(digits), 0


def _minutes_past(match: Match) -> int:
    """Negative for minutes to the hour."""
    minutes = match.total("minutes")
    if match.has("quarter"):
        minutes += 15
    if match.has("half"):
        minutes += 30
    return -minutes if match.has("to", "before") else minutes


def _on_24_hour_clock(hour: int, words: Sequence[str]) -> int:
    """The hour stays as it is unless the words end with a half of the day."""
    text = "".join(words).replace(".", "")  # so that "a m" and "a.m." end alike
    if text.endswith(("am", "morning")):
        return hour % 12
    if text.endswith(("pm", "afternoon")):
        return hour % 12 + 12
    if text.endswith(("evening", "night")):
        is_past_midnight = hour % 12 < _NIGHT_ENDS if "night" in text else hour % 12 == 0
        return hour % 12 if is_past_midnight else hour % 12 + 12
    return hour


def _time(match: Match) -> str:
    """On the 24-hour clock where the half of the day was said; otherwise as it was said."""
    hour, minute = _named_time(match)
    carry, minute = divmod(minute + _minutes_past(match), 60)
    is_before_one = hour == 1 and carry == -1  # ten to one is 12:50
    hour = 12 if is_before_one else (hour + carry) % 24
    # The half of the day is that of the whole time: ten to twelve in the morning is 11:50.
    if hour <= 12 and not match.has("noon", "midday", "midnight"):
        hour = _on_24_hour_clock(hour, match.words)
    return f"{hour:02}:{minute:02}"


def _stretch(match: Match) -> float:
    """In seconds, a duration that has one unit."""
    singulars = [word.rstrip("s") for word in match.words]
    [unit] = [_SECONDS[word] for word in singulars if word in _SECONDS]
    first = match.words[0]
    if match.has("quarter"):
        return unit / 4
    if first == "half":
        return unit / 2
    if match.parts:
        _, value = match.parts[0]
        count = float(value)
    elif "." in first:
        count = _decimal(first)
    else:
        count = 1.0
    if match.has("half"):
        count += 0.5
    return unit * count


def _duration(match: Match) -> Value:
    seconds = float(sum(map(float, match.values("stretch"))))
    return int(seconds) if seconds.is_integer() else seconds


def _money(match: Match) -> str:
    """The amount with two decimals, and the currency's code if the words tell it."""
    first = match.words[0]
    counts = [int(count) for count in match.values("cardinal")]
    names = {first[0], *(word.removesuffix("s") for word in match.words)}
    if first[0] in "$€£" or "." in first:
        cents = round(100 * _decimal(first))
    elif names.isdisjoint(_MAIN_UNITS):
        cents = counts[0]
    elif first == "a" and match.words[1] not in (*_LARGE_NUMBERS, "hundred"):  # a dollar fifty
        cents = 100 + sum(counts)
    else:
        cents = 100 * counts[0] + sum(counts[1:])
    amount = f"{cents // 100}.{cents % 100:02}"
    for code, currency_names in _CURRENCIES.items():
        if names & currency_names:
            return f"{amount} {code}"
    return amount


# By the name of the rule in english.gram.
NORMALIZERS: dict[str, Callable[[Match], Value]] = {
    "cardinal": _integer,
    "ordinal": _integer,
    "day": _integer,
    "hour": _integer,
    "minute": _integer,
    "minutes": _integer,
    "digits": _digits,
    "number": _number,
    "weekday": _weekday,
    "month": _month,
    "year": _year,
    "date": _date,
    "time": _time,
    "stretch": _stretch,
    "duration": _duration,
    "money": _money,
}
