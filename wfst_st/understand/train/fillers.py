"""What can fill a slot: values that were seen, a rule of the library, or unseen words."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from wfst_st.base.errors import InputError, counted, log, shown
from wfst_st.formats.corpora.parses import Parse
from wfst_st.grammar.tree import Rule
from wfst_st.understand.network.automaton import Network, Phrase
from wfst_st.understand.network.expand import expand_rule
from wfst_st.understand.network.search import accepted_paths
from wfst_st.understand.network.symbols import Symbols
from wfst_st.understand.schema import Schema

_RULE_PRIOR = 10  # how many observations a rule's own probabilities count for, at each choice
_TYPE_PRIOR = 30  # likewise the values of a slot's type, beside the slot's own
_BINDING_SHARE = 0.7  # of a derived type's values, that a rule must accept to become its rule


@dataclass(frozen=True)
class OpenWords:
    """Unseen values: words one by one, from the type's values or else from anywhere."""

    known: dict[int, float]  # probabilities by label; what they leave of 1 is for any word
    another: float  # the probability that one more word follows


@dataclass
class Filler:
    """A mixture of three parts. The probabilities of `values` and the two shares sum to one."""

    values: dict[Phrase, float] = field(default_factory=dict)  # seen, and not the rule's
    rule: Network | None = None  # None if the type has no rule
    rule_share: float = 0
    open_words: OpenWords | None = None  # None if the type takes no unseen values
    open_share: float = 0

    @property
    def size(self) -> int:
        """Roughly, in arcs."""
        rule_arcs = 0 if self.rule is None else len(self.rule.label)
        return 3 * len(self.values) + rule_arcs


class _Binding(NamedTuple):
    """A rule, tried against the values of a type."""

    rule: str
    paths: dict[str, list[int]]  # the rule's arcs for each value that it accepts
    share: float  # of the values' occurrences, that it accepts
    cost: float  # of them all


def _fitted(rule: Network, paths: Mapping[str, list[int]], counts: Counter[str]) -> Network:
    """The rule, with its probabilities moved towards how often the values took each arc."""
    uses = np.zeros(len(rule.cost))
    for value, arcs in paths.items():
        np.add.at(uses, arcs, counts[value])
    source = rule.source
    prior = np.exp(-rule.cost.astype(np.float64))
    state_mass = np.bincount(source, prior)[source]  # below one where an arc stands for many words
    state_uses = np.bincount(source, uses)[source]
    probability = (uses * state_mass + _RULE_PRIOR * prior) / (state_uses + _RULE_PRIOR)
    cost = -np.log(np.maximum(probability, 1e-30))
    return replace(rule, cost=cost.astype(np.float32))


def _open_words(values: Sequence[Phrase]) -> OpenWords:
    """Each distinct value counts once, since a new value is more like the rare ones."""
    counts = Counter(word for value in values for word in value)
    total = counts.total()
    repeated = sum(count for count in counts.values() if count > 1)
    known_share = (repeated + 1) / (total + 2)
    return OpenWords(
        known={word: known_share * count / total for word, count in counts.items()},
        another=(total - len(values) + 0.5) / (total + 1),
    )


class FillerMaker:
    """Binds types to `rules`: by name in the user's schema, and by value in a derived one."""

    def __init__(
        self, schema: Schema, data: Sequence[Parse], *, rules: Mapping[str, Rule], symbols: Symbols
    ) -> None:
        self._schema = schema
        self._symbols = symbols
        self._slot_values: dict[str, Counter[str]] = defaultdict(Counter)
        self._type_values: dict[str, Counter[str]] = defaultdict(Counter)
        for parse in data:
            for slot in parse.slots:
                self._slot_values[slot.name][slot.value] += 1
                self._type_values[schema.types[slot.name]][slot.value] += 1
        type_names = {slot_type.lower() for slot_type in schema.types.values()}
        # By name, for each rule that might be bound.
        self.networks = {
            name: expand_rule(rule, symbols)
            for name, rule in rules.items()
            if schema.is_derived or name.lower() in type_names
        }
        self.rule_of_type: dict[str, str] = {}  # filled in by `fillers`

    def fillers(self, *, smoothed: bool) -> dict[str, Filler]:
        """By slot."""
        slots_by_type = defaultdict(list)
        for slot, slot_type in self._schema.types.items():
            slots_by_type[slot_type].append(slot)
        fillers = {}
        for slot_type, slots in slots_by_type.items():
            type_filler = self._type_filler(slot_type, smoothed=smoothed)
            for slot in slots:
                fillers[slot] = self._slot_filler(slot, type_filler)
        return fillers

    def _phrase(self, value: str) -> Phrase:
        return tuple(map(self._symbols.label, value.split()))

    def _slot_filler(self, slot: str, type_filler: Filler) -> Filler:
        """The type's filler, with its values' probability moved towards the slot's own values."""
        counts = {self._phrase(value): count for value, count in self._slot_values[slot].items()}
        values_share = sum(type_filler.values.values())
        total = sum(counts.get(phrase, 0) for phrase in type_filler.values) + _TYPE_PRIOR
        values = {
            phrase: (values_share * counts.get(phrase, 0) + _TYPE_PRIOR * probability) / total
            for phrase, probability in type_filler.values.items()
        }
        return replace(type_filler, values=values)

    def _type_filler(self, slot_type: str, *, smoothed: bool) -> Filler:
        counts = self._type_values[slot_type]
        binding = self._binding(slot_type)
        if binding is None and not counts:
            raise InputError(
                f"the type {shown(slot_type)} is no rule of the library and has no values in the "
                f"data. Give its values with --library {slot_type}.txt."
            )
        # The values that no rule accepts are listed one by one.
        accepted = {} if binding is None else binding.paths
        unaccepted = [value for value in counts if value not in accepted]
        listed = {self._phrase(value): counts[value] for value in unaccepted}

        filler = Filler()
        total = counts.total()
        if binding is not None:
            self.rule_of_type[slot_type] = binding.rule
            filler.rule = self._fitted_rule(binding, counts)
            total += 1  # so that the rule has a share even if it accepts no value
            if listed and not self._schema.is_derived:
                log.warning(
                    "<%s> does not accept %s of the type %s, such as %s; added as they are",
                    binding.rule,
                    counted(len(listed), "value"),
                    slot_type,
                    shown(unaccepted[0]),
                )
        if smoothed and (binding is None or self._schema.is_derived):
            # Good-Turing: new values are about as common as those seen once.
            seen_once = list(listed.values()).count(1)
            filler.open_share = (seen_once + 0.5) / (counts.total() + 1)
            filler.open_words = _open_words([self._phrase(value) for value in counts])
        closed_share = 1 - filler.open_share
        filler.values = {phrase: closed_share * count / total for phrase, count in listed.items()}
        filler.rule_share = closed_share * (1 - sum(listed.values()) / total)
        return filler

    def _fitted_rule(self, binding: _Binding, counts: Counter[str]) -> Network:
        network = _fitted(self.networks[binding.rule], binding.paths, counts)
        if accepted_paths(network, self._symbols, [""]):
            raise InputError(
                f"the rule <{binding.rule}> can match no words at all, so it cannot be a type"
            )
        return network

    def _binding(self, slot_type: str) -> _Binding | None:
        """Of the rules that qualify, the cheapest of those that accept about the most values."""
        counts = self._type_values[slot_type]
        if self._schema.is_derived:
            tried = [self._try_rule(name, counts) for name in self.networks]
            candidates = [binding for binding in tried if binding.share >= _BINDING_SHARE]
        else:
            names = [name for name in self.networks if name.lower() == slot_type.lower()]
            candidates = [self._try_rule(name, counts) for name in names]
        return min(
            candidates,
            key=lambda binding: (-round(binding.share, 1), binding.cost, binding.rule),
            default=None,
        )

    def _try_rule(self, name: str, counts: Counter[str]) -> _Binding:
        network = self.networks[name]
        paths = accepted_paths(network, self._symbols, list(counts))
        share = sum(counts[value] for value in paths) / max(counts.total(), 1)
        cost = sum(float(network.cost[arcs].sum()) * counts[value] for value, arcs in paths.items())
        return _Binding(rule=name, paths=paths, share=share, cost=cost)
