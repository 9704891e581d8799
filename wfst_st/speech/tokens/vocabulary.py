"""A recogniser's tokens, and the keys by which they are matched with a grammar's words.

A key is the UTF-8 of a text's letters in lower case, so it ignores case, spaces and punctuation.
A loose key also ignores accents and apostrophes. A number in a key stands in angle brackets, so
that 1 and 5 never make 15.
"""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Longs
from wfst_st.text.normalize import without_accents
from wfst_st.text.spoken_forms import SIGN_NAMES

LOOSE_COST = 2.5  # so that of two words which differ by an accent, the one written wins
_DIGIT_LETTERS, _SYLLABLE_LETTERS = 4, 2
_FIRST_BYTES_OF_SYLLABLES = range(0xE3, 0xEE)  # kana, Chinese characters and Hangul
_LATER_BYTES = range(0x80, 0xC0)
_NUMBER = re.compile(r"(-?[$£€]?\.?[0-9]+(?:[-.,:/][0-9]+)*)")
_NUMBER_STARTS = (b" -", b" .", *(space + s.encode() for s in "$£€" for space in (b"", b" ")))
_OTHER_MINUS_SIGNS = (" –".encode(), " −".encode())
_NUMBER_PARTS = (b".", b",", b":", b"-", b"/", b"s", b"'s", b"st", b"nd", b"rd", b"th")
_ORDINAL_ENDINGS = tuple(e.encode() for e in ("º", "ª", "er", "re", "e", "ème", "ste", "de"))


def _letters(text: str) -> str:
    if text.isalpha():
        return text
    return "".join(
        character
        for character in text.replace("’", "'")
        if unicodedata.category(character)[0] in "LMN"
        or character in SIGN_NAMES
        or character == "'"
    )


def number_key(number: str) -> bytes:
    return f"<{number}>".encode()


def keys_of(text: str) -> dict[bytes, float]:
    """The exact key at no cost, and the loose one if that differs."""
    if text.isascii() and text.isalpha():
        return {text.lower().encode(): 0.0}
    parts = _NUMBER.split(unicodedata.normalize("NFC", text).casefold())
    exact = "".join(f"<{part}>" if n % 2 else _letters(part) for n, part in enumerate(parts))
    loose = unicodedata.normalize("NFC", without_accents(exact)).replace("'", "")
    return {loose.encode(): LOOSE_COST, exact.encode(): 0.0}


class Token(NamedTuple):
    text: bytes  # without the space before it; it may be a part of a character
    is_spaced: bool
    keys: dict[bytes, float]  # with their costs; an empty key lets the token be passed over
    is_digits: bool
    starts_number: bool  # a digit, a minus sign or a currency
    continues_number: bool
    letters: float  # how long it takes to say, in letters of an alphabet

    @property
    def is_mark(self) -> bool:
        """Whether it is punctuation, which stands for no speech."""
        return b"" in self.keys

    @property
    def starts_word(self) -> bool:
        """In a script with no spaces, each character does."""
        return not self.is_mark and (self.is_spaced or self.text[0] in _FIRST_BYTES_OF_SYLLABLES)


def _length_in_letters(text: bytes) -> float:
    """By UTF-8's first bytes, since a token may be a part of a character."""
    length = 0.0
    for byte in text:
        if byte in _FIRST_BYTES_OF_SYLLABLES:
            length += _SYLLABLE_LETTERS
        elif bytes([byte]).isdigit():
            length += _DIGIT_LETTERS
        elif byte not in _LATER_BYTES:
            length += 1
    return length


def _token_keys(text: bytes) -> dict[bytes, float]:
    if text.isalpha():
        return {text.lower(): 0.0}
    try:
        written = text.decode()
    except UnicodeDecodeError:
        return {text.lower(): 0.0}
    keys = keys_of(written)
    if (sign := written.rstrip(".,!?")) in SIGN_NAMES:
        keys[b""] = LOOSE_COST
        keys |= {name.replace(" ", "").encode(): 0.0 for name in SIGN_NAMES[sign]}
    return keys


class TokenVocabulary:
    """`texts` has the bytes of each text token, by id. `end` is the token that ends a text."""

    def __init__(self, texts: Sequence[bytes], end: int, suppressed: Collection[int]) -> None:
        self.texts = texts
        self.end = end
        self.suppressed = np.array(
            [n for n, text in enumerate(texts) if n in suppressed or not text], np.int64
        )
        self.token = functools.cache(self._token)

    def _token(self, number: int) -> Token:
        written = self.texts[number]
        if written in _OTHER_MINUS_SIGNS:
            written = b" -"
        text = written.lstrip()
        is_spaced = text != written
        is_digits = text.isdigit()
        # A minus sign or a point before a number is never mere punctuation.
        keys = {} if is_digits or written in (b" -", b" .") else _token_keys(text)
        return Token(
            text=text,
            is_spaced=is_spaced,
            keys=keys,
            is_digits=is_digits,
            starts_number=is_digits or written in _NUMBER_STARTS,
            continues_number=written.isdigit() or written in _NUMBER_PARTS + _ORDINAL_ENDINGS,
            letters=0 if b"" in keys else _length_in_letters(text),
        )

    @functools.cached_property
    def index(self) -> TokenIndex:
        by_key: dict[bytes, list[int]] = {}
        starts, continuations = [], []
        for number, written in enumerate(self.texts):
            text = written.lstrip()
            if len(text) > 3 and text.isalpha():  # most are, and need no closer look
                by_key.setdefault(text.lower(), []).append(number)
                continue
            token = self._token(number)
            for key in token.keys:
                by_key.setdefault(key, []).append(number)
            if token.starts_number:
                starts.append(number)
            if token.continues_number:
                continuations.append(number)
        return TokenIndex(
            by_key=by_key,
            beginnings={key[:end] for key in by_key for end in range(1, len(key))},
            marks=np.array(by_key.get(b"", []), np.int64),
            number_starts=np.array(starts, np.int64),
            number_continuations=np.array(continuations, np.int64),
        )


class TokenIndex(NamedTuple):
    by_key: dict[bytes, list[int]]
    beginnings: set[bytes]  # of the keys
    marks: Longs
    number_starts: Longs
    number_continuations: Longs
