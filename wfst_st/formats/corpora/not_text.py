"""Files that are plainly no sentences, though they are text."""

from __future__ import annotations

import re
from collections.abc import Sequence

from wfst_st.base.errors import InputError
from wfst_st.formats.tables.rows import SAMPLE_LINES, Content

_TIME = r"(?:\d++:\d\d(?::\d\d)?(?:[.,]\d++)?|\d++\.\d++)"
# How each begins.
_OPENINGS = {
    "JSON": r'\s*(\[\s*)*(\{\s*["}]|(?<=[\[\s])"[^"\n]*"\s*[,\]])|\s*\[\s*\[\s*-?\d[\d.]*\s*,',
    "Python's own notation": r"\s*(\[\s*)?\{\s*'[^'\n]*'\s*:|\s*\[\s*'[^'\n]*'\s*[,\]]",
    "XML or HTML": r"(?i)\s*(<\?xml|<!doctype|<!--|<html|<\w+\s+[\w:-]+\s*=\s*[\"']"
    r"|<(?!(s|unk|i|b|u)>)(\w+)>(?s:.*)</\3>)",
    "YAML": r"(#.*\n)*(%YAML|(---\s*\n)?([\w\"' -]{1,40}:.*\n){0,20}?"
    r"([\w-]+:[ \t]*\n( +[\w\"-]+:|\s*- )|- \w+: .*\n +\w+:|- \{\w+: ))|---\s*\n(- |\w+:)",
    "a Praat TextGrid": r'File type = "ooTextFile',
    "SubStation subtitles": r"\[Script Info\]",
    "MicroDVD subtitles": r"\{\d+\}\{\d*\}",
    "a gettext catalogue": r'(#.*\n)*(msgctxt ".*\n)?msgid "',
    "times and text on lines of their own": r"(.*\n)?(\d+(:\d\d){1,2}\n(?!\d+:\d\d\n).*\n){2}",
    "an HTK label file": r"#!MLF!#",
    "a grammar": r"#(JSGF|ABNF)\b",
    "an ARPA language model": r"\s*\\data\\\s+ngram",
    "RTF or PDF": r"\{\\rtf|%PDF-",
}
# What most of the lines are like.
_LINES = {
    "columns of times": rf"([^\s,;|]++[\s,;|]++){{0,3}}?[\[(]?{_TIME}s?"
    rf"(\s*+([,;|]|-++>?|–)|\s)\s*+{_TIME}s?\b"
    rf"|[\[(]{_TIME}[\])]|\d\d:\d\d:\d\d\b|(0|\d{{3,}})\s+\d{{4,}}\s+[^\d\s]",
}
_SUFFIXES = {"YAML": (".yaml", ".yml")}


def _kind(name: str, lines: Sequence[str]) -> str | None:
    opening = "\n".join(lines) + "\n"
    for kind, pattern in _OPENINGS.items():
        if re.match(pattern, opening):
            return kind
    for kind, pattern in _LINES.items():
        fitting = sum(bool(re.match(pattern, line.lstrip())) for line in lines)
        if fitting > 1 and 5 * fitting >= 4 * len(lines):
            return kind
    named = (kind for kind, suffixes in _SUFFIXES.items() if name.lower().endswith(suffixes))
    return next(named, None) if lines and re.match(r"- |[\w-]+:|#", lines[0]) else None


def require_sentences(content: Content) -> None:
    """For what no reader has claimed. The first lines are enough to tell."""
    lines = [line[:1000] for line in content.lines[:SAMPLE_LINES] if line.strip()]
    if kind := _kind(content.name, lines):
        raise InputError(
            f"{content.name} seems to be {kind}, in no form that is read here. Give a sentence "
            "on each line, a table, subtitles, CTM or STM."
        )
