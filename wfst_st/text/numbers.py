"""Numbers, codes and web addresses in text, which must be kept as they are written."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from typing import Any

from wfst_st.text.normalize import split_words

NUMBER = "<number>"
TIME, AMOUNT, CODE, ADDRESS, SIGN = "<time>", "<amount>", "<code>", "<address>", "<sign>"
CLASSES = (NUMBER, TIME, AMOUNT, CODE, ADDRESS, SIGN)

_SIGNS = "%％‰°$¢£¤¥₠-⃀"
_MAY_HAVE_ONE = re.compile(rf"[\d@¼-¾⅐-⅞×÷{_SIGNS}]|\w\.[a-z]{{2}}|://")
_PATTERN = rf"""
    [<\[]/?\p{{L}}[\w-]*[>\]] (*SKIP)(*FAIL)  # a tag such as <unk2>
    | (?<![\w.+-]) (?P<address>
        (?:https?://|www\.) [^\s<>"]* [\w/]
        | [\w.+-]+ @ [\w-]+ (?:\.[\w-]+)+
        | [\w-]+ (?:\.[\w-]+)* \.(?:com|org|net|edu|gov|io|info|eu|uk|de|es|fr)\b (?:/\S*[\w/])?
    )
    | \(\d{{2,4}}\) (?:\d[\d-]*\d)?  # the start of a phone number
    | (?: (?: (?<![\w-]) | (?<=[\p{{Han}}\p{{Hiragana}}]) ) [-−–－+±~≈<>≤≥] )?
      [\#{_SIGNS}]? (?: (?<=[{_SIGNS}]) [-−] )?
      (?: (?: (?<![\w.]) \. | (?<!\S) , ) (?=\d) )?
      (?<!(?&letter)) (?: \p{{Lu}}+ (?:[{_SIGNS}]|-(?=\d)) )? (?&atom)
      (?: (?:[.,:．：/⁄'’×*^+–−-]|(?<=\d[eE])[-+]) (?=\d) (?&atom) | -\p{{Lu}}\b )*
      (?: °[CF]\b | [{_SIGNS}+] )?
    | [{_SIGNS}] (?:(?<=°)[CF]\b)?
    | (?<!\S) [×÷] (?!\S)
    (?(DEFINE)
        (?P<letter> [\p{{Latin}}\p{{Cyrillic}}\p{{Greek}}µ] )
        (?P<atom> (?&letter)*+ [\d¼-¾⅐-⅞] (?:\p{{N}}|(?&letter))* )
    )
"""


@functools.cache
def _finder() -> Any:
    import regex

    return regex.compile(_PATTERN, regex.VERBOSE)


def may_have_number(text: str) -> bool:
    """A quick test, which passes some text that has none."""
    return _MAY_HAVE_ONE.search(text) is not None


def _is_word(text: str) -> bool:
    """One such as mp3 is whole as it is, and may have a translation."""
    return text.isalnum() and text.islower() and text[0].isalpha()


def find_numbers(text: str) -> Iterator[tuple[int, int]]:
    """Where each starts and ends. A sign that stands alone, as in "30 €", counts as one."""
    if may_have_number(text):
        for match in _finder().finditer(text):
            if not _is_word(match[0]):
                yield match.span()


def class_of(word: str) -> str | None:
    """None unless the whole word is a number."""
    match = _finder().fullmatch(word) if may_have_number(word) else None
    if match is None or _is_word(word):
        return None
    if match["address"]:
        return ADDRESS
    if not any(map(str.isnumeric, word)):
        return SIGN
    if re.search(f"[{_SIGNS}]", word):
        return AMOUNT
    if re.match(r"\d\d?:\d\d", word):
        return TIME
    return CODE if any(map(str.isalpha, word)) else NUMBER


def essence(number: str) -> str:
    """What two languages share of it, whichever way they group its digits."""
    if class_of(number) == ADDRESS:
        return number.lower()
    return re.sub(rf"[^\d¼-¾⅐-⅞{_SIGNS}]", "", number)


def split_keeping_numbers(text: str, normalize: bool) -> list[str]:
    """As `split_words`, but a number stays whole, with its signs and its case."""
    words: list[str] = []
    position = 0
    for start, end in find_numbers(text) if normalize else ():
        words += [*split_words(text[position:start], normalize), text[start:end]]
        position = end
    return words + split_words(text[position:], normalize)
