"""How English numbers, ordinals and abbreviations are said."""

import re

_ONES = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven",
    "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen",
]  # fmt: skip
_TENS = ["-", "-", "twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
_POWERS = (
    (10**12, "trillion"),
    (10**9, "billion"),
    (10**6, "million"),
    (1000, "thousand"),
    (100, "hundred"),
)
_IRREGULAR_ORDINALS = {
    "one": "first",
    "two": "second",
    "three": "third",
    "five": "fifth",
    "eight": "eighth",
    "nine": "ninth",
    "twelve": "twelfth",
}
_ABBREVIATIONS = {
    "mr": ["mister"],
    "mrs": ["missus"],
    "ms": ["miz"],
    "dr": ["doctor", "drive"],
    "st": ["saint", "street"],
    "mt": ["mount"],
    "prof": ["professor"],
    "jr": ["junior"],
    "sr": ["senior"],
    "vs": ["versus"],
    "etc": ["et cetera"],
    "ave": ["avenue"],
    "rd": ["road"],
    "ft": ["feet", "foot"],
    "km": ["kilometers", "kilometer"],
    "kg": ["kilograms", "kilogram"],
    "lb": ["pound", "pounds"],
    "lbs": ["pounds"],
    "oz": ["ounces", "ounce"],
    "ok": ["okay"],
}
_SHORT_FORMS = {
    word: [short for short, words in _ABBREVIATIONS.items() if word in words]
    for words in _ABBREVIATIONS.values()
    for word in words
}
_CURRENCIES = {"$": "dollar", "£": "pound", "€": "euro"}
_NUMBER = re.compile(
    r"(?P<currency>[$£€]?)"
    r"(?P<whole>[0-9]{1,3}(?:,[0-9]{3})+|[0-9]+)"
    r"(?:(?P<separator>[.:])(?P<fraction>[0-9]+))?"
    r"(?P<ending>st|nd|rd|th|'?s|%)?"
)
_MOST_COUNTED_DIGITS = 15  # up to the trillions


def _cardinal(number: int, with_and: bool = False) -> str:
    """`with_and` is the British way: one hundred and five."""
    if number < 20:
        return _ONES[number]
    if number < 100:
        tens, ones = divmod(number, 10)
        return f"{_TENS[tens]} {_ONES[ones]}" if ones else _TENS[tens]
    power, name = next((power, name) for power, name in _POWERS if power <= number)
    count, rest = divmod(number, power)
    start = f"{_cardinal(count, with_and)} {name}"
    if rest == 0:
        return start
    if with_and and rest < 100:
        start += " and"
    return f"{start} {_cardinal(rest, with_and)}"


def _in_pairs(high: int, low: int) -> str:
    """As years and times are said: nineteen hundred, nineteen oh five, nineteen fifty."""
    if low == 0:
        return f"{_cardinal(high)} hundred"
    if low < 10:
        return f"{_cardinal(high)} oh {_cardinal(low)}"
    return f"{_cardinal(high)} {_cardinal(low)}"


def _digit_by_digit(digits: str) -> str:
    return " ".join(_ONES[int(digit)] for digit in digits)


def _whole_number(written: str) -> list[str]:
    digits = written.replace(",", "")
    with_zero = _digit_by_digit(digits)
    by_digit = [with_zero, with_zero.replace("zero", "oh")]
    has_leading_zero = digits[0] == "0" and len(digits) > 1
    if has_leading_zero or len(digits) > _MOST_COUNTED_DIGITS:
        return by_digit
    number = int(digits)
    counted = [_cardinal(number), _cardinal(number, with_and=True)]
    counted += [re.sub("^one ", "a ", reading) for reading in counted]
    paired = []
    if 100 < number < 10_000 and number % 1000 > 0:
        paired.append(_in_pairs(number // 100, number % 100))
    looks_like_year = 1100 <= number < 2000 and "," not in written
    if looks_like_year:
        return paired + counted + by_digit
    return counted + paired + by_digit


def _with_currency(reading: str, sign: str) -> str:
    unit = _CURRENCIES[sign]
    return f"{reading} {unit}" if reading == "one" else f"{reading} {unit}s"


def _with_ending(reading: str, ending: str) -> str:
    """As a percentage, a plural or an ordinal."""
    if ending == "%":
        return f"{reading} percent"
    if ending in ("s", "'s"):
        return re.sub("y$", "ie", reading) + "s"
    *start, last = reading.split(" ")
    regular = re.sub("y$", "ie", last) + "th"
    return " ".join([*start, _IRREGULAR_ORDINALS.get(last, regular)])


def _number_readings(number: re.Match[str]) -> list[str]:
    whole, fraction = number["whole"], number["fraction"]
    is_time = number["separator"] == ":" and len(whole) <= 2 and len(fraction) == 2
    if is_time:
        spoken = [_in_pairs(int(whole), int(fraction)).replace("hundred", "o'clock")]
    elif fraction:
        decimals = _digit_by_digit(fraction)
        spoken = [f"{reading} point {decimals}" for reading in _whole_number(whole)]
    else:
        spoken = _whole_number(whole)
    if number["currency"]:
        spoken = [_with_currency(reading, number["currency"]) for reading in spoken]
    if number["ending"]:
        spoken = [_with_ending(reading, number["ending"]) for reading in spoken]
    return list(dict.fromkeys(spoken))


def readings(word: str) -> list[str]:
    """The ways to say a word, likeliest first. A word that is said as it is written has none."""
    number = _NUMBER.fullmatch(word.removeprefix("-"))
    if number is None:
        return _ABBREVIATIONS.get(word, [])
    unsigned = _number_readings(number)
    if word.startswith("-"):
        return [f"{sign} {reading}" for sign in ("minus", "negative") for reading in unsigned]
    return unsigned


def abbreviations_of(word: str) -> list[str]:
    """How a word may be written short, such as "oz" for "ounce"."""
    return _SHORT_FORMS.get(word, [])


def cardinals(number: int) -> list[str]:
    """The ways to count to a whole number: with "and" and without, from "one" and from "a".

    From 1100 it may be in pairs too, as years are. Below that, "one twenty" may be two numbers.
    """
    if number < 0:
        return [f"{sign} {way}" for sign in ("minus", "negative") for way in cardinals(-number)]
    ways = [_cardinal(number), _cardinal(number, with_and=True)]
    ways += [re.sub("^one ", "a ", way) for way in ways]
    if 1100 <= number < 10_000 and number % 1000 > 0:
        ways.append(_in_pairs(number // 100, number % 100))
    return list(dict.fromkeys(ways))
