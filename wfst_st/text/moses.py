"""How Moses's files part their fields and escape their words."""

import re

SEPARATOR = " ||| "
_ESCAPES = {
    "&": "&amp;",
    "|": "&#124;",
    "<": "&lt;",
    ">": "&gt;",
    "'": "&apos;",
    '"': "&quot;",
    "[": "&#91;",
    "]": "&#93;",
}
_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()}
_ESCAPE = re.compile("|".join(_UNESCAPES))
_CUT_AT_APOSTROPHE = re.compile(
    r"(?<=\w) &apos;(?=(?i:[stdm]|ll|re|ve|clock)\b)|(?<=\w)&apos; (?=\w)"
)
_CUT_NUMBER = re.compile(r"(?<=\d) @([.,])@ (?=\d)")
ALL_SPECIAL = "".join(_ESCAPES)


def escaped(text: str, characters: str) -> str:
    """`text` with each of `characters` written as an XML entity."""
    return re.sub(f"[{re.escape(characters)}]", lambda match: _ESCAPES[match[0]], text)


def unescaped(text: str) -> str:
    if "&" not in text:
        return text
    return _ESCAPE.sub(lambda match: _UNESCAPES[match[0]], text)


def detokenized(text: str) -> str:
    """Unescaped, and with the words and numbers whole again that Moses's tokeniser cuts."""
    if "@ " in text:
        text = _CUT_NUMBER.sub(r"\1", text)
    if "&" not in text:
        return text
    return unescaped(_CUT_AT_APOSTROPHE.sub("'", text))
