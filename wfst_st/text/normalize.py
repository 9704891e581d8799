"""Raw text to words."""

import functools
import html
import re
import unicodedata
from typing import Any

from wfst_st.text.moses import detokenized

_HYPHEN_BESIDE_LETTER = re.compile(r"(?<=\w)-(?=[^\W\d])|(?<=[^\W\d])-(?=\w)")
_SIGN_AND_POINT = re.compile(r"[-−–]?\.?$")
_EMOJI_MARKS = re.compile("[\ufe0e\ufe0f\u20e3]")  # combining marks, but no part of a spelling
_ENTITY = re.compile(r"&(?:#\d{1,6}|#x[0-9a-fA-F]{1,5}|nbsp|[lr][sd]quo|[mn]dash|hellip);")
_TYPED_FOR_APOSTROPHE = re.compile(r"(?<=[^\W\d])[´`‘](?=[^\W\d])")


@functools.cache
def _word_pattern() -> Any:
    import regex  # the standard library's \w leaves out combining marks

    # Joiners are part of the spelling in Persian and the Indic scripts.
    run = r"[\p{L}\p{N}_][\p{L}\p{N}\p{M}_]*"
    word = rf"{run}(?:'{run}|[\u200c\u200d][\p{{L}}\p{{M}}]+)*"
    tag = rf"/?{word}(?:-{word})*"
    return regex.compile(rf"(<{tag}>|\[{tag}\]|{word})")


DOTLESS_I = ("tr", "az")


def lower_case(text: str, language: str | None = None) -> str:
    """İ is i, with no second dot. In Turkish and Azerbaijani, I is ı."""
    if language in DOTLESS_I:
        text = text.replace("I", "ı")
    return text.replace("İ", "i").lower()


def without_entities(text: str) -> str:
    """Text from a web page has `&#39;` for an apostrophe, which must not pass for a number."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def with_apostrophes(text: str) -> str:
    """In place of the accents that people type for them."""
    return _TYPED_FOR_APOSTROPHE.sub("'", text).replace("’", "'")


def split_words(text: str, normalize: bool) -> list[str]:
    """Split at spaces; with `normalize`, also lower-case and drop punctuation.

    Apostrophes inside words, combining marks, and tokens such as <unk> or [noise] are kept.
    """
    if not normalize:
        return text.split()
    text = unicodedata.normalize("NFC", lower_case(detokenized(text)))
    words = text.split()
    if "".join(words).isalnum():  # no punctuation, so the slower search is not needed
        return words
    return list(_word_pattern().findall(text.replace("’", "'")))


def split_at_words(text: str) -> list[str]:
    """What comes before each word, the word in its own case, and at last what follows them."""
    return list(_word_pattern().split(text.replace("’", "'")))


def without_accents(text: str) -> str:
    """Only Latin, Greek and Cyrillic accents go; other scripts' marks are part of the spelling."""
    if text.isascii():
        return text
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))


def fold_word(token: str) -> str:
    """Lower-case, and drop punctuation at the ends only, so that 5:30, -.5 and $2 stay whole."""
    token = lower_case(token)
    if token.isalnum():
        return token
    token = with_apostrophes(_EMOJI_MARKS.sub("", without_entities(token)))
    # Letters, numbers, combining marks and currency signs.
    kept = [
        position
        for position, character in enumerate(token)
        if unicodedata.category(character)[0] in "LNM" or character in "$€£"
    ]
    if not kept:
        return ""
    word = token[kept[0] : kept[-1] + 1]
    if word[0].isalpha() or ".." in token:  # an ellipsis is no decimal point
        return word
    sign = _SIGN_AND_POINT.search(token[: kept[0]])
    return re.sub("[−–]", "-", sign[0]) + word if sign else word


def fold_words(text: str) -> list[str]:
    """The words of a grammar or an annotation. A hyphen beside a letter parts them."""
    tokens = _HYPHEN_BESIDE_LETTER.sub(" ", text).split()
    return [word for word in map(fold_word, tokens) if word]
