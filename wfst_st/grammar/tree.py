"""The one tree that every grammar is read into, whatever its notation.

Expansions and rules are compared and hashed by identity, since linked rules can form cycles.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeAlias


@dataclass(frozen=True, eq=False)
class Words:
    """Words that are said in order."""

    text: str  # as written; case and punctuation are folded when a network is built
    keeps_signs: bool = False  # whether % and ° are words of their own


@dataclass(frozen=True, eq=False)
class Series:
    """One expansion after another."""

    items: tuple[Expansion, ...] = ()  # with none, it matches without taking a word


@dataclass(frozen=True, eq=False)
class Choice:
    """One of several expansions."""

    items: tuple[Expansion, ...] = ()  # with none, nothing matches
    weights: tuple[float, ...] = ()  # one for each item, relative to the others; 0 rules it out


@dataclass(frozen=True, eq=False)
class Repeat:
    """An expansion said several times, or optionally."""

    item: Expansion  # what is repeated
    least: int  # how often it must be said
    most: int | None  # how often it may be said; None is without limit
    again: float = 0.5  # the probability of each repetition past the least


@dataclass(frozen=True, eq=False)
class Tagged:
    """An expansion whose words fill a slot."""

    item: Expansion  # what is said
    slot: str  # the slot's name


@dataclass(frozen=True, eq=False)
class Valued:
    """An expansion that stands for a fixed value, as "the big apple" may for NYC."""

    item: Expansion  # what is said
    value: str | int  # its normalised value


@dataclass(frozen=True, eq=False)
class AnyWord:
    """One word, which need not be in the grammar."""

    pattern: str | None = None  # the name of a library pattern that it must fit; None takes any


@dataclass(frozen=True, eq=False)
class Mark:
    """Takes no word, and leaves a marker. `understand.network.symbols` has the kinds."""

    kind: str
    name: str = ""


@dataclass(eq=False)
class Reference:
    """The use of a rule. With neither `grammar_name` nor `uri`, it is one in scope here."""

    place: str  # the file and line, for messages
    rule: str | None  # the rule's name; None is the other grammar's root
    grammar_name: str | None = None  # the grammar that has the rule, if it is given by name
    uri: str | None = None  # the same, if it is given by location
    target: Rule | None = None  # the rule itself; None until it is linked
    is_list: bool = False  # whether `rule` names a list: a given one, or a file beside this one


Expansion: TypeAlias = (
    Words | Series | Choice | Repeat | Tagged | Valued | AnyWord | Mark | Reference
)
NULL = Series()  # matches without taking a word
VOID = Choice()  # never matches
GARBAGE = Repeat(AnyWord(), least=0, most=None)  # matches any words, or none


def one_of(items: Sequence[Expansion]) -> Choice:
    """All equally likely."""
    return Choice(tuple(items), (1.0,) * len(items))


def parts_of(expansion: Expansion) -> Iterator[Expansion]:
    """Itself and all within it, but not within the rules that it uses."""
    yield expansion
    match expansion:
        case Series(items) | Choice(items):
            for item in items:
                yield from parts_of(item)
        case Repeat(item) | Tagged(item) | Valued(item):
            yield from parts_of(item)


@dataclass(eq=False)
class Rule:
    """A named expansion."""

    name: str  # unique within its grammar
    body: Expansion  # what it matches
    place: str  # where it is defined, for messages
    is_public: bool = True  # whether other grammars may use it
    has_value: bool = False  # whether the library can work out a normalised value from its words
    is_list: bool = False  # if so it is built once, and copied to each place that uses it


@dataclass(frozen=True)
class Import:
    """Brings another grammar's public rules into scope."""

    place: str  # the file and line, for messages
    grammar_name: str  # the grammar that has them
    rule: str | None  # the one rule that is wanted; None takes them all


@dataclass
class Grammar:
    """The rules of one file."""

    path: Path  # the file; other grammars are sought from its folder
    rules: dict[str, Rule] = field(default_factory=dict)  # by name, in the file's order
    references: list[Reference] = field(default_factory=list)  # all that its rules make
    imports: list[Import] = field(default_factory=list)  # in the file's order
    root: str | None = None  # the rule that stands for the whole grammar, if there is one
    name: str | None = None  # what references call it, if anything; dots part off a package
    language: str | None = None  # a code such as en-GB, if it states one
    skip_words: list[str] = field(default_factory=list)  # phrases that mean nothing

    def entry_rules(self) -> list[Rule]:
        """The rules that can be used from outside: the public ones, and the root."""
        return [rule for rule in self.rules.values() if rule.is_public or rule.name == self.root]
