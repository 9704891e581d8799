"""A workbook's numbers and dates as its cells show them, since 0.15 is not what `15%` says."""

from __future__ import annotations

import datetime
import re

# What is no digit's place: a currency, a locale or colour, text in quotes, an escape, padding.
_LITERAL = re.compile(r'\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|"([^"]*)"|\\(.)|[_*].')
_PLACES = re.compile(r"([^#0?]*)([#,]*[0,]*[#0])(?:\.(0*)(#*))?([^#0?]*)")


def _number(value: float, number_format: str) -> str:
    """A format that is not understood, such as a fraction's, leaves the value as it is."""
    section = number_format.split(";")[0]
    match = _PLACES.fullmatch(_LITERAL.sub(lambda m: "".join(m.groups("")), section))
    if not match:
        return str(value)
    before, whole, decimals, optional, after = match.groups("")
    size = abs(value) * 100 if "%" in before + after else abs(value)
    grouping = "," if "," in whole else ""
    digits = f"{size:{grouping}.{len(decimals + optional)}f}"
    integer, _, fraction = digits.partition(".")
    fraction = fraction.rstrip("0").ljust(len(decimals), "0")
    digits = integer.zfill(whole.count("0")) + (f".{fraction}" if fraction else "")
    return f"{'-' if value < 0 else ''}{before}{digits}{after}".strip()


def _clock(time: datetime.time) -> str:
    return f"{time.hour}:{time:%M:%S}".removesuffix(":00")


def as_shown(value: object, number_format: str | None) -> str:
    """Dates are in ISO's order, since the order shown depends on the reader's settings."""
    if isinstance(value, datetime.datetime):
        is_a_day = value.time() == datetime.time()
        return str(value.date()) if is_a_day else f"{value.date()} {_clock(value.time())}"
    if isinstance(value, datetime.time):
        return _clock(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number(value, number_format or "")
    return "" if value is None else str(value)
