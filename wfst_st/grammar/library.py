"""The built-in library: English numbers, dates, times, durations and money."""

from __future__ import annotations

from pathlib import Path

from wfst_st.grammar.ranges import number_range, primary
from wfst_st.grammar.tree import AnyWord, Grammar, Reference, Rule, one_of
from wfst_st.text.english.patterns import PATTERNS
from wfst_st.text.english.values import NORMALIZERS

_FOLDER = Path(__file__).resolve().parent.parent / "grammars"
_FOREIGN_CARDINALS = (range(2100), range(2100, 10_001, 100))
URI_SCHEME = "builtin:"
ENGLISH_URI = "builtin:english"
ENGLISH_PATH = _FOLDER / "english.gram"


def path_of(name: str) -> Path:
    """Where a built-in grammar of this name would be."""
    return _FOLDER / f"{name}.gram"


def is_built_in(path: Path) -> bool:
    return path.resolve().parent == _FOLDER


def mark_values(grammar: Grammar, language: str | None) -> None:
    """If the grammar is a built-in one, mark the rules whose words can be normalised.

    In another language than English, others get a `cardinal` that has its numbers too.
    """
    if not is_built_in(grammar.path):
        return
    for rule in grammar.rules.values():
        rule.has_value = rule.name in NORMALIZERS
    if primary(language) != "en":
        english = grammar.rules["cardinal"]
        ways = [number_range(numbers, language) for numbers in _FOREIGN_CARDINALS]
        body = one_of([*ways, Reference(english.place, english.name, target=english)])
        grammar.rules["cardinal"] = Rule(english.name, body, english.place)
        for reference in grammar.references:
            if reference.rule == english.name:
                reference.target = english


def pattern_rule(name: str, place: str) -> Rule | None:
    """For a name such as `#integer`, the rule that takes one word of that pattern."""
    if name.startswith("#") and name[1:] in PATTERNS:
        return Rule(name, AnyWord(name[1:]), place)
    return None
