"""Numbers, dates and times written in digits: the patterns that the English library names."""

_DAY = r"(?:0?[1-9]|[12]\d|3[01])"
_HOUR = r"(?:[01]?\d|2[0-3])"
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
