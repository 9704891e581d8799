"""Runs the core's search for a model and its weights, and reads back N-best lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Doubles, Indices, Ints, take_rows
from wfst_st.base.errors import InputError
from wfst_st.lattice.lattice import core_arrays
from wfst_st.store.weights import cost_weights
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.search.settings import SearchSettings
from wfst_st.translate.search.vocabulary import PreparedLattice

END_OF_ENTRY = -1
SCORE_COLUMN = 0


@dataclass(slots=True)
class NBest:
    """Translations, best first. No path gives an empty list."""

    texts: list[str]
    sources: list[str]  # the path through the lattice that each one translates
    numbers: Doubles  # a row for each: its score, then its features
    names: tuple[str, ...]  # of the features
    rules: Ints  # those that each entry used, and then END_OF_ENTRY
    input: PreparedLattice

    @property
    def scores(self) -> Doubles:
        return self.numbers[:, SCORE_COLUMN]

    def column(self, feature: str) -> int | None:
        """Where `numbers` has this feature, if it does."""
        if feature not in self.names:
            return None
        return 1 + self.names.index(feature)

    def best_costs(self) -> Doubles:
        """The lattice's costs along the first entry's path."""
        columns = [self.column(name) or 0 for name in self.input.lattice.cost_names]
        return -self.numbers[0, columns]

    def led_by(self, other: NBest) -> NBest:
        """The other list's first entry, and then as many of these as keep the length."""
        both = NBest(
            texts=other.texts + self.texts,
            sources=other.sources + self.sources,
            numbers=np.vstack([other.numbers, self.numbers]),
            names=self.names,
            rules=np.append(other.rules, self.rules),
            input=self.input,
        )
        ours = enumerate(self.texts, len(other.texts))
        entries = [0, *(entry for entry, text in ours if text != other.texts[0])]
        return both.take(np.array(entries[: len(self.texts)]))

    def take(self, entries: Indices) -> NBest:
        """The list of these entries, in this order."""
        rule_starts = np.append(0, np.flatnonzero(self.rules == END_OF_ENTRY) + 1)
        rules, _ = take_rows(self.rules, rule_starts, entries)
        chosen = entries.tolist()
        return NBest(
            texts=[self.texts[entry] for entry in chosen],
            sources=[self.sources[entry] for entry in chosen],
            numbers=self.numbers[entries],
            names=self.names,
            rules=rules,
            input=self.input,
        )


class Search:
    """A model's decoder for one set of weights and settings."""

    def __init__(
        self, model: TranslationModel, weights: Mapping[str, float], settings: SearchSettings
    ) -> None:
        unused = model.unused_features(settings)
        self.weights = {name: weight for name, weight in weights.items() if name not in unused}
        self.model = model
        self.settings = settings
        self.scale = model.scale(self.weights)
        self._core, self._names = model.decoder(self.weights, settings)

    def run(
        self,
        inputs: Sequence[PreparedLattice],
        count: int,
        *,
        by_source: bool = False,
        explore: bool = False,
    ) -> list[NBest | InputError]:
        """Entries differ in their words or, with `by_source`, in those or their source words.

        With `explore`, permuting adds translations that only other weights would reach.
        """
        requests = []
        for prepared in inputs:
            scales = cost_weights(self.weights, prepared.lattice)
            arrays = core_arrays(prepared.lattice, scales, prepared.ids)
            requests.append(
                (
                    arrays,
                    prepared.words,
                    prepared.unknown_as_target,
                    prepared.carried,
                    prepared.spellings,
                )
            )
        replies = self._core.decode(requests, count, by_source, explore)

        results: list[NBest | InputError] = []
        for prepared, reply in zip(inputs, replies, strict=True):
            texts, sources, numbers, rules, failure = reply
            if failure:
                advice = "narrow the beam, check the scales or prune the lattice"
                results.append(InputError(f"{failure}; {advice}"))
            else:
                names = self._names + prepared.lattice.cost_names
                results.append(
                    NBest(texts, sources, numbers, names=names, rules=rules, input=prepared)
                )
        return results
