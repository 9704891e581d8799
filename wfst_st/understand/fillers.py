"""What can fill a slot: values that were seen, a rule of the library, or unseen words."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wfst_st.errors import InputError, counted, log, shown
from wfst_st.formats.grammar import Rule
from wfst_st.formats.parses import Parse
from wfst_st.understand.expand import expand_rule
from wfst_st.understand.network import Network, Phrase
from wfst_st.understand.schema import Schema
from wfst_st.understand.search import accepted_paths
from wfst_st.understand.symbols import Symbols

_RULE_PRIOR = 10  # how many observations a rule's own probabilities count for, at each choice
_TYPE_PRIOR = 30  # likewise the values of a slot's type, beside the slot's own
_BINDING_SHARE = 0.7  # of a derived type's values, that a rule must accept to become its rule


@dataclass(frozen=True)
class OpenWords:
    """Unseen values: words one by one, from the type's values or else from anywhere."""

    known: dict[int, float]
    another: float  # the probability that one more word follows


@dataclass
class Filler:
    """A mixture. `values` are weighted already; the shares and their weights sum to one."""

    values: dict[Phrase, float] = field(default_factory=dict)
    rule: Network | None = None
    rule_share: float = 0
    open_words: OpenWords | None = None
    open_share: float = 0

    @property
    def size(self) -> int:
        """Roughly, in arcs."""
        return 3 * len(self.values) + (len(self.rule.label) if self.rule else 0)


def _fitted(rule: Network, paths: Mapping[str, list[int]], counts: Counter[str]) -> Network:
    used = np.zeros(len(rule.cost))
    for value, arcs in paths.items():
        np.add.at(used, arcs, counts[value])
    source, before = rule.source, np.exp(-rule.cost.astype(np.float64))
    mass = np.bincount(source, before)[source]  # below one where an arc stands for many words
    after = (used * mass + _RULE_PRIOR * before) / (np.bincount(source, used)[source] + _RULE_PRIOR)
    return replace(rule, cost=(-np.log(np.maximum(after, 1e-30))).astype(np.float32))


def _open_words(values: Sequence[Phrase]) -> OpenWords:
    """Each distinct value counts once, since a new value is more like the rare ones."""
    words = Counter(word for value in values for word in value)
    repeated = (sum(count for count in words.values() if count > 1) + 1) / (words.total() + 2)
    known = {word: repeated * count / words.total() for word, count in words.items()}
    return OpenWords(known, (words.total() - len(values) + 0.5) / (words.total() + 1))


class FillerMaker:
    def __init__(
        self, schema: Schema, data: Sequence[Parse], rules: Mapping[str, Rule], symbols: Symbols
    ) -> None:
        self._schema, self._rules, self._symbols = schema, rules, symbols
        self._by_slot: dict[str, Counter[str]] = defaultdict(Counter)
        self._by_type: dict[str, Counter[str]] = defaultdict(Counter)
        for slot in (slot for parse in data for slot in parse.slots):
            self._by_slot[slot.name][slot.value] += 1
            self._by_type[schema.types[slot.name]][slot.value] += 1
        self.networks = {
            name: expand_rule(rule, symbols) for name, rule in self._wanted_rules().items()
        }
        self.rule_of_type: dict[str, str] = {}

    def _wanted_rules(self) -> dict[str, Rule]:
        named = {kind.lower() for kind in self._schema.types.values()}
        return {
            n: r for n, r in self._rules.items() if self._schema.is_derived or n.lower() in named
        }

    def _binding(self, kind: str) -> tuple[str | None, dict[str, list[int]]]:
        """The type's rule, if it has one, and that rule's path for each value that it accepts."""
        counts = self._by_type[kind]
        named = [name for name in self.networks if name.lower() == kind.lower()]
        candidates = []
        for name in self.networks if self._schema.is_derived else named:
            paths = accepted_paths(self.networks[name], self._symbols, list(counts))
            share = sum(counts[value] for value in paths) / max(counts.total(), 1)
            cost = sum(
                float(self.networks[name].cost[arcs].sum()) * counts[v] for v, arcs in paths.items()
            )
            if share >= _BINDING_SHARE or not self._schema.is_derived:
                candidates.append((-round(share, 1), cost, name, paths))
        return min(candidates)[2:] if candidates else (None, {})

    def _phrase(self, value: str) -> Phrase:
        return tuple(map(self._symbols.label, value.split()))

    def fillers(self, *, smoothed: bool) -> dict[str, Filler]:
        """By slot."""
        fillers = {}
        for kind in dict.fromkeys(self._schema.types.values()):
            shared = self._type_filler(kind, smoothed)
            for slot in (slot for slot, other in self._schema.types.items() if other == kind):
                own = {self._phrase(value): n for value, n in self._by_slot[slot].items()}
                listed = sum(shared.values.values())
                total = sum(own.get(phrase, 0) for phrase in shared.values) + _TYPE_PRIOR
                values = {
                    phrase: (listed * own.get(phrase, 0) + _TYPE_PRIOR * p) / total
                    for phrase, p in shared.values.items()
                }
                fillers[slot] = replace(shared, values=values)
        return fillers

    def _type_filler(self, kind: str, smoothed: bool) -> Filler:
        counts, (rule, paths) = self._by_type[kind], self._binding(kind)
        others = {self._phrase(value): n for value, n in counts.items() if value not in paths}
        filler = Filler()
        if rule is not None:
            self.rule_of_type[kind] = rule
            filler.rule = _fitted(self.networks[rule], paths, counts)
            if accepted_paths(filler.rule, self._symbols, [""]):
                raise InputError(
                    f"the rule <{rule}> can match no words at all, so it cannot be a type"
                )
            if others and not self._schema.is_derived:
                example = next(value for value in counts if value not in paths)
                log.warning(
                    "<%s> does not accept %s of the type %s, such as %s; added as they are",
                    *(rule, counted(len(others), "value"), kind, shown(example)),
                )
        elif not counts:
            raise InputError(
                f"the type {shown(kind)} is no rule of the library and has no values in the data. "
                f"Give its values with --library {kind}.txt."
            )
        if smoothed and (rule is None or self._schema.is_derived):
            # Good-Turing: new values are about as common as those seen once.
            filler.open_share = (sum(n == 1 for n in others.values()) + 0.5) / (counts.total() + 1)
            filler.open_words = _open_words([self._phrase(value) for value in counts])
        total = counts.total() + (rule is not None)
        filler.values = {
            phrase: (1 - filler.open_share) * n / total for phrase, n in others.items()
        }
        filler.rule_share = (1 - filler.open_share) * (1 - sum(others.values()) / total)
        return filler
