"""Tuning a semantic model for slot error."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wfst_st.base.errors import InputError
from wfst_st.evaluate.slots import SLOT_ERROR, TASK_ERROR, read_scored
from wfst_st.formats.corpora.parses import Parse
from wfst_st.lattice.lattice import Lattice
from wfst_st.tuning.confidence.fit import check_false_accepts, threshold_for
from wfst_st.tuning.weights.problem import Decode, Parameters, Problem, ScoredList, TuningSet
from wfst_st.understand.parse.engine import ParseEngine

_REFUSED_SHARE = 0.01  # of the tuning set, at most
_DOMAIN_MARGIN = 0.01  # by which the lowest domain score that is to pass does so


class ParsingProblem(Problem):
    references: list[Parse]

    def __init__(
        self,
        parser: ParseEngine,
        tuning_set: TuningSet,
        *,
        unrelated: Sequence[Lattice] = (),
        false_accepts: float | None = None,
    ) -> None:
        paths = tuning_set.reference_paths
        if len(paths) > 1:
            raise InputError("a grammar is tuned against one set of labels; give one --ref")
        self._parser = parser
        self.folder = parser.folder
        self.utterances = tuning_set.utterances
        self.all_weights = parser.weights
        self.tunable_weights = parser.weights
        self._lattices = [utterance.lattice for utterance in self.utterances]
        self.references = tuning_set.inputs.matching(lambda _keys: read_scored(paths[0]))
        check_false_accepts(false_accepts, self.references, has_unrelated=bool(unrelated))
        self._unrelated = unrelated
        self._false_accepts = false_accepts

        intents = {name for kind, name in parser.model.markers if kind == "intent"}
        if not any(reference.intent in intents for reference in self.references):
            raise InputError(
                f"the references have none of the model's intents: {', '.join(sorted(intents))}"
            )
        has_slots = any(reference.slots for reference in self.references)
        self.metric = SLOT_ERROR if has_slots else TASK_ERROR

    def _scored(self, parses: list[Parse], position: int, names: Sequence[str]) -> ScoredList:
        features = [[parse.features.get(name, 0.0) for name in names] for parse in parses]
        statistics = self.metric.statistics(parses, [self.references[position]])
        return ScoredList(np.array(features, np.float64), statistics)

    def decoder(self, parameters: Parameters, nbest: int) -> Decode:
        parser = self._parser.reweighted(parameters.weights)
        names = list(parameters.weights)

        def decode(positions: Sequence[int]) -> list[ScoredList | InputError]:
            lattices = [self._lattices[position] for position in positions]
            results = parser.search_all(lattices, nbest, Counter())
            return [
                result if isinstance(result, InputError) else self._scored(result, position, names)
                for result, position in zip(results, positions, strict=True)
            ]

        return decode

    def scale(self, weights: Mapping[str, float]) -> float:
        total = abs(weights.get("grammar", 0)) + abs(weights.get("tagger", 0))
        return total if total else 1.0

    def setting_choices(
        self, parameters: Parameters, positions: Sequence[int]
    ) -> list[dict[str, Any]]:
        """Recognition errors look like other speech, so the domain score's zero may move."""
        ours = [self._lattices[at] for at in positions if self.references[at].intent]
        scores = list(filter(math.isfinite, self._domain_scores(parameters, ours)))
        lowest_to_pass = float(np.quantile(scores or [0.0], _REFUSED_SHARE, method="lower"))
        zero = min(lowest_to_pass - _DOMAIN_MARGIN, 0)
        if self._false_accepts is not None:
            others = [self._lattices[at] for at in positions if not self.references[at].intent]
            others_scores = self._domain_scores(parameters, [*others, *self._unrelated])
            zero = max(zero, threshold_for(self._false_accepts, others_scores))
        return [{"allowance": round(self._parser.model.allowance - zero, 3)}]

    def _domain_scores(self, parameters: Parameters, lattices: Sequence[Lattice]) -> list[float]:
        """Of the best parses; -inf where there is none."""
        parser = self._parser.reweighted(parameters.weights)
        results = parser.search_all(lattices, 1, Counter())
        domains = (None if isinstance(one, InputError) else one[0].domain for one in results)
        return [-math.inf if domain is None else domain for domain in domains]
