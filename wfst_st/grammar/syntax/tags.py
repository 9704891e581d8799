"""What the tags of an SRGS grammar mean, in its XML and its ABNF form alike."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from wfst_st.base.errors import log, shown
from wfst_st.grammar.sisr import read_script
from wfst_st.grammar.syntax.builder import SLOT_NAME, series_of
from wfst_st.grammar.tree import (
    Choice,
    Expansion,
    Grammar,
    Mark,
    Reference,
    Repeat,
    Series,
    Tagged,
    Valued,
    parts_of,
)

_END = Mark("end")


class Tag(NamedTuple):
    text: str
    place: str


class TagReader:
    def __init__(self, tag_format: str) -> None:
        self._has_literals = "literals" in tag_format
        self._places: dict[Mark, str] = {}  # of the scripts
        self.rule = ""  # that is being read

    def _script(self, tag: Tag) -> Mark | None:
        try:
            read_script(tag.text)
        except ValueError as error:
            log.warning(
                "%s: ignoring the tag %s, since %s is beyond the part of SISR that is read",
                tag.place,
                shown(tag.text),
                error,
            )
            return None
        mark = Mark("script", tag.text)
        self._places[mark] = tag.place
        return mark

    def series(self, parts: Sequence[Expansion | Tag]) -> Expansion:
        """A name makes a slot of the item before it. Other tags go with all since the last tag."""
        items: list[Expansion] = []
        since = 0
        for number, part in enumerate(parts):
            if not isinstance(part, Tag):
                items.append(part)
                continue
            tag = part._replace(text=part.text.strip())
            if not tag.text:
                continue
            if self._has_literals:
                if since == len(items):  # it comes before its words
                    rest = self.series(parts[number + 1 :])
                    return series_of([*items, Tagged(Valued(rest, tag.text), self.rule)])
                items[since:] = [Tagged(Valued(series_of(items[since:]), tag.text), self.rule)]
            elif SLOT_NAME.fullmatch(tag.text) and items:
                items[-1] = Tagged(items[-1], tag.text)
                continue
            elif mark := self._script(tag):
                items[since:] = [Series((mark, series_of(items[since:]), _END))]
            since = len(items)
        return series_of(items)

    def finish(self, grammar: Grammar) -> None:
        """Scripts need to know where each rule is used. Not within a loop, which that would cut."""
        if not self._places:
            return
        recursive = _recursive_rules(grammar)
        for rule in grammar.rules.values():
            rule.body = self._with_calls(rule.body, recursive if rule.name in recursive else set())

    def _with_calls(self, expansion: Expansion, loop: set[str]) -> Expansion:
        match expansion:
            case Reference(rule=name, uri=uri) if uri or name not in loop:
                name = name or re.sub(r".*[/:]|\.\w+$", "", uri or "")
                return Series((Mark("call", name), expansion, _END))
            case Series((Mark("script") as mark, item, _)) if loop:
                log.warning(
                    "%s: ignoring the tag %s, since its rule refers to itself; use a repeat",
                    self._places[mark],
                    shown(mark.name),
                )
                return self._with_calls(item, loop)
            case Series(items) | Choice(items):
                return replace(expansion, items=tuple(self._with_calls(one, loop) for one in items))
            case Repeat(item) | Tagged(item) | Valued(item):
                return replace(expansion, item=self._with_calls(item, loop))
        return expansion


def _recursive_rules(grammar: Grammar) -> set[str]:
    uses = {
        name: {
            part.rule
            for part in parts_of(rule.body)
            if isinstance(part, Reference) and not part.uri
        }
        for name, rule in grammar.rules.items()
    }
    recursive = set()
    for name in uses:
        reached, waiting = set(), list(uses[name])
        while waiting:
            if (used := waiting.pop()) not in reached:
                reached.add(used)
                waiting += uses.get(used or "", ())
        if name in reached:
            recursive.add(name)
    return recursive
