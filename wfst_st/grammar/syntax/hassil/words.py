"""Turns templates, which join as characters, into the grammar tree, which has whole words.

It works backwards, keeping the letters that begin what follows, since they may end a word that is
still to come. A mark within a word moves to that word's start if it opens, and otherwise its end.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from wfst_st.base.errors import InputError
from wfst_st.grammar.syntax.hassil.template import (
    Alternatives,
    Node,
    Sequence,
    Text,
    Whole,
    Wildcard,
)
from wfst_st.grammar.tree import (
    NULL,
    AnyWord,
    Expansion,
    Mark,
    Reference,
    Repeat,
    Rule,
    Series,
    Words,
    one_of,
)
from wfst_st.text.segment import spaced_by_character

_MOST_ENDINGS = 200_000  # of one word
_CLOSING = ("close", "end")
_ANY_WORDS = Repeat(AnyWord(), least=1, most=None)
_PARTING = re.compile(r"(?<!\s)-|-(?!\d)|[\s‐–—]")


class _Head(NamedTuple):
    """The letters up to the next space, and the marks that are to come before their word."""

    letters: str = ""
    marks: tuple[Mark, ...] = ()


_BETWEEN_WORDS = _Head()
_Following: TypeAlias = dict[_Head, Expansion]  # each with what comes after its word


class _Edges(NamedTuple):
    """Of a node. An edge is spaced if it has a space whenever the node has any text."""

    may_be_empty: bool
    starts_spaced: bool
    ends_spaced: bool


def _then(first: Expansion, rest: Expansion) -> Expansion:
    return first if rest is NULL else Series((first, rest))


def _spaced(text: str) -> str:
    return re.sub("[%°]", r" \g<0> ", spaced_by_character(_PARTING.sub(" ", text)))


class Worder:
    """The nodes that it takes have no uses of rules or lists left in them."""

    def __init__(self) -> None:
        self.place = ""  # of the template at hand
        self._edges: dict[Node, _Edges] = {}
        self._joined: dict[tuple[Node, _Head], Expansion] = {}

    def _edges_of(self, node: Node) -> _Edges:
        if node not in self._edges:
            self._edges[node] = self._new_edges(node)
        return self._edges[node]

    def _new_edges(self, node: Node) -> _Edges:
        match node:
            case Text(text):
                text = _spaced(text)
                return _Edges(not text, text[:1] in " ", text[-1:] in " ")
            case Alternatives(items):
                each = [self._edges_of(item) for item in items]
                return _Edges(
                    any(one.may_be_empty for one in each),
                    all(one.starts_spaced for one in each),
                    all(one.ends_spaced for one in each),
                )
            case Sequence(items):
                each = [self._edges_of(item) for item in items]
                firm = [at for at, one in enumerate(each) if not one.may_be_empty]
                first, last = (firm[0], firm[-1]) if firm else (len(each), 0)
                return _Edges(
                    not firm,
                    all(one.starts_spaced for one in each[: first + 1]),
                    all(one.ends_spaced for one in each[last:]),
                )
        return _Edges(isinstance(node, Mark), True, True)

    def _shared(self, expansion: Expansion, name: str = "") -> Expansion:
        """A rule is built once for all that lead to the same state."""
        if isinstance(expansion, Reference | Words | Mark) or expansion is NULL:
            return expansion
        rule = Rule(
            name or "a template", expansion, self.place, is_public=False, is_list=bool(name)
        )
        return Reference(self.place, rule.name, target=rule)

    def _merged(self, followings: Iterable[Iterable[tuple[_Head, Expansion]]]) -> _Following:
        by_head: dict[_Head, list[Expansion]] = {}
        for following in followings:
            for head, rest in following:
                by_head.setdefault(head, []).append(rest)
        if len(by_head) > _MOST_ENDINGS:
            raise InputError(
                f"{self.place}: a word here has over {_MOST_ENDINGS:,} forms; expected spaces"
            )
        return {
            head: rests[0] if len(rests) == 1 else one_of(rests) for head, rests in by_head.items()
        }

    def _ended(self, following: _Following) -> Expansion:
        """With a space before it."""
        items = []
        for (letters, marks), rest in following.items():
            said = _then(Words(letters, keeps_signs=True), rest) if letters else rest
            items.append(Series((*marks, said)) if marks else said)
        return items[0] if len(items) == 1 else one_of(items)

    def _before_text(self, text: str, following: _Following) -> _Following:
        first, *others = _spaced(text).split(" ")
        last = others.pop() if others or " " in _spaced(text) else None
        joined = first if last is None else last
        following = {
            head._replace(letters=joined + head.letters): rest for head, rest in following.items()
        }
        if last is None:
            return following
        rest = self._ended(following)
        if whole := " ".join(others).strip():
            rest = _then(Words(whole, keeps_signs=True), rest)
        return {_Head(first): rest}

    def _before_mark(self, mark: Mark, following: _Following) -> _Following:
        moved = []
        for head, rest in following.items():
            if mark.kind not in _CLOSING and head.letters:
                moved.append((head._replace(marks=(mark, *head.marks)), rest))
            elif head.marks:  # two slots cannot share a word
                moved.append((_BETWEEN_WORDS, _then(mark, self._ended({head: rest}))))
            else:
                moved.append((head, _then(mark, rest)))
        return self._merged([moved])

    def _before_sequence(
        self, items: tuple[Node, ...], following: _Following, is_spaced: bool
    ) -> _Following:
        spaced_before = []
        for item in items:
            spaced_before.append(is_spaced)
            edges = self._edges_of(item)
            is_spaced = edges.ends_spaced and (is_spaced or not edges.may_be_empty)
        for item, is_after_space in zip(items[::-1], spaced_before[::-1], strict=True):
            following = self._before(item, following, is_spaced=is_after_space)
        return following

    def _spelt_out(self, node: Node, following: _Following, *, is_spaced: bool) -> _Following:
        match node:
            case Text(text):
                return self._before_text(text, following)
            case Mark():
                return self._before_mark(node, following)
            case Sequence(items):
                return self._before_sequence(items, following, is_spaced)
            case Alternatives(items):
                following = {head: self._shared(rest) for head, rest in following.items()}
                each = (self._spelt_out(item, following, is_spaced=is_spaced) for item in items)
                return self._merged(one.items() for one in each)
        assert isinstance(node, Whole | Wildcard)
        said = Words(node.text) if isinstance(node, Whole) else _ANY_WORDS
        return {_BETWEEN_WORDS: _then(said, self._ended(following))}

    def _before(self, node: Node, following: _Following, *, is_spaced: bool) -> _Following:
        """`is_spaced` says that a space comes before the node. Then it is converted only once."""
        starts_word = is_spaced or (
            self._edges_of(node).starts_spaced and list(following) == [_BETWEEN_WORDS]
        )
        if not (starts_word and isinstance(node, Sequence | Alternatives)):
            return self._spelt_out(node, following, is_spaced=is_spaced)
        items = [_then(self.joined(node, head), rest) for head, rest in following.items()]
        return {_BETWEEN_WORDS: items[0] if len(items) == 1 else one_of(items)}

    def joined(self, node: Node, head: _Head = _BETWEEN_WORDS) -> Expansion:
        """The words of a node that follows a space, with `head` joined to its end."""
        if (node, head) not in self._joined:
            ended = self._ended(self._spelt_out(node, {head: NULL}, is_spaced=True))
            self._joined[node, head] = self._shared(
                ended, node.name if isinstance(node, Alternatives) else ""
            )
        return self._joined[node, head]
