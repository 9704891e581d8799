"""Sets up the core's search for a model and its weights, and reads back N-best lists."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wfst_st._core import _native
from wfst_st.arrays import Doubles
from wfst_st.errors import InputError
from wfst_st.loglinear import cost_weights
from wfst_st.translate.features import REORDER_FEATURES, TUPLE_FEATURES, model_scale
from wfst_st.translate.joint import JointModel, SearchSettings
from wfst_st.translate.vocabulary import PreparedLattice

MODEL_FEATURES = (*_native.PATH_FEATURES, *TUPLE_FEATURES)
_MAX_CANDIDATES = 1000


@dataclass(slots=True)
class NBest:
    """Translations with distinct words, best first. No path gives an empty list."""

    texts: list[str]
    sources: list[str]
    numbers: Doubles  # a row for each: its score, then MODEL_FEATURES, then the lattice's costs
    cost_names: tuple[str, ...]

    def column(self, feature: str) -> int | None:
        names = (*MODEL_FEATURES, *self.cost_names)
        return 1 + names.index(feature) if feature in names else None


def _limit(count: float) -> int:
    return math.ceil(count) if count < 1e9 else sys.maxsize


def _pruning(beam: float, weights: Mapping[str, float]) -> tuple[float, int, float, int]:
    """The beam and the size of a stack, the beam on lattice paths, and tuples tried per word.

    One number sets them all, so that a wider beam is always a fuller search. The proportions gave
    the most BLEU for their time on conversational speech.
    """
    width = beam * model_scale(weights)
    return width, _limit(2 * beam * beam), 1.4 * width, _limit(beam * beam)


def _reorderer(
    model: JointModel, weights: Mapping[str, float], settings: SearchSettings
) -> _native.Reorderer:
    beam = settings.beam
    scale = sum(abs(weights.get(name, 0)) for name in ("reorder_lm", "reorder_into", "reorder_out"))
    # With no target model in the search there is nothing to weigh translations against each other
    # by, so the plain system permutes only its best.
    candidates = _limit(min(beam * beam, _MAX_CANDIDATES)) if "lm" in weights else 1
    return _native.Reorderer(
        model.lm.model.ngrams.native,
        model.lm.ids,
        model.orientations.starts_unit,
        model.orientations.log_probs,
        [weights.get(name, 0.0) for name in _native.PATH_FEATURES],
        settings.reorder == "local",
        settings.window,
        candidates,
        1.5 * beam * (scale or 1),
        _limit(2 * beam * beam),
    )


class Search:
    def __init__(
        self, model: JointModel, weights: Mapping[str, float], settings: SearchSettings
    ) -> None:
        reorders = settings.reorder != "none"
        self.weights = {n: w for n, w in weights.items() if reorders or n not in REORDER_FEATURES}
        lm = model.source_order_lm or model.lm
        tuples = model.tuples
        self._core = _native.JointDecoder(
            tr=model.tr.native,
            lm=lm.model.ngrams.native if "lm" in weights else None,
            lm_words=lm.ids,
            tuples=(tuples.first_tuple, tuples.output_starts, tuples.outputs),
            features=model.tuple_features,
            target_words=tuples.target_words,
            weights=[self.weights.get(name, 0.0) for name in _native.PATH_FEATURES],
            tuple_weights=[self.weights.get(name, 0.0) for name in TUPLE_FEATURES],
            pruning=_pruning(settings.beam, weights),
            reordering=_reorderer(model, weights, settings) if reorders else None,
        )

    def run(
        self, inputs: Sequence[PreparedLattice], count: int, *, explore: bool = False
    ) -> list[NBest | InputError]:
        """With `explore`, reordering adds translations that only other weights would reach."""
        requests = []
        for prepared in inputs:
            lattice = prepared.lattice
            weights = cost_weights(self.weights, lattice)
            arrays = lattice._arcs, lattice._costs, lattice._finals, weights, prepared.ids
            requests.append((arrays, prepared.words, prepared.unknown_as_target))
        return [
            InputError(f"{failure}; narrow the beam, check the scales or prune the lattice")
            if failure
            else NBest(texts, sources, numbers, prepared.lattice.cost_names)
            for prepared, (texts, sources, numbers, failure) in zip(
                inputs, self._core.decode(requests, count, explore), strict=True
            )
        ]
