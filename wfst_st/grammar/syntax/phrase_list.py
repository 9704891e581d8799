"""A list: a phrase on each line, and after a tab its normalised value, if it has one."""

import re
from collections.abc import Sequence
from pathlib import Path

from wfst_st.base.errors import InputError
from wfst_st.grammar.lists import Entry, list_body, read_list
from wfst_st.grammar.syntax.notation import Notation, Setting
from wfst_st.grammar.tree import Grammar, Rule


def list_grammar(path: Path, entries: Sequence[Entry]) -> Grammar:
    """It has one rule, and both are named after the file."""
    rule = Rule(path.stem, list_body(entries), place=str(path))
    return Grammar(path, {rule.name: rule}, root=rule.name, name=rule.name)


def read_phrase_list(path: Path, setting: Setting) -> Grammar:
    entries = setting.given(path.stem)
    if entries is None and not (entries := read_list(path)):
        raise InputError(f"{path} is empty; a list has one value on each line")
    return list_grammar(path, entries)


# Any text is a list.
NOTATION = Notation((".txt", ".csv", ".tsv", ".xlsx"), re.compile(rb""), read=read_phrase_list)
