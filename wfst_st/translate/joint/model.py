"""The joint model: its stored form, and how the core searches it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats
from wfst_st.ngram.model import NgramModel
from wfst_st.store.folder import Folder, Part
from wfst_st.translate.joint.features import (
    DEFAULT_WEIGHTS,
    REORDER_FEATURES,
    TUPLE_FEATURES,
    TUPLE_LOG_PROBABILITIES,
)
from wfst_st.translate.joint.orientation import Orientations
from wfst_st.translate.joint.tuples import Tuples
from wfst_st.translate.model import (
    SPARSE,
    Pruning,
    Sides,
    TargetModel,
    TranslationModel,
    read_shared_fields,
    search_limit,
    total_weight,
    weights_of,
)
from wfst_st.translate.search.settings import SearchSettings

# One number, the beam, sets all limits, so that a wider beam is always a fuller search. These
# proportions gave the most BLEU for their time on conversational speech.
_STACK_FACTOR = 2  # times the square of the beam
_LATTICE_BEAM_FACTOR = 1.4  # times the width
_REORDER_WIDTH_FACTOR = 1.5  # times the beam
_MAX_CANDIDATES = 1000  # translations to permute

_REORDER_LOG_PROBABILITIES = ("reorder_lm", "reorder_into", "reorder_out")


@dataclass(frozen=True, kw_only=True)
class JointModel(TranslationModel):
    tuples: Tuples
    tuple_features: Floats  # a row for each tuple, and a column for each of TUPLE_FEATURES
    tr: NgramModel  # over tuples
    # Of the target as the tuples produce it. None unless training reordered the target.
    source_order_lm: TargetModel | None
    orientations: Orientations

    def feature_names(self) -> tuple[str, ...]:
        return (*DEFAULT_WEIGHTS, SPARSE)

    def log_probabilities(self) -> tuple[str, ...]:
        return ("tr", "lm", *TUPLE_LOG_PROBABILITIES)

    def unused_features(self, settings: SearchSettings) -> tuple[str, ...]:
        return REORDER_FEATURES if settings.reorder == "none" else ()

    def columns(self) -> dict[str, Floats]:
        return dict(zip(TUPLE_FEATURES, self.tuple_features.T, strict=True))

    def with_columns(self, columns: Mapping[str, Doubles | Floats]) -> Self:
        merged = [columns.get(name, values) for name, values in self.columns().items()]
        return replace(self, tuple_features=np.column_stack(merged).astype(np.float32))

    def sides(self) -> Sides:
        return Sides(self.tuples.source_rows(), self.tuples.target_rows())

    def decoder(
        self, weights: Mapping[str, float], settings: SearchSettings
    ) -> tuple[_native.Decoder, tuple[str, ...]]:
        tuples = self.tuples
        lm = self.lm if self.source_order_lm is None else self.source_order_lm
        table = self.tuple_features
        column_names: tuple[str, ...] = TUPLE_FEATURES
        if self.sparse is not None:
            table = np.column_stack([table, self.sparse])
            column_names = (*column_names, SPARSE)
        beam = settings.beam
        width = beam * self.scale(weights)
        pruning = Pruning(
            width=width,
            stack_size=search_limit(_STACK_FACTOR * beam * beam),
            lattice_beam=_LATTICE_BEAM_FACTOR * width,
            translations=search_limit(beam * beam),
        )
        core = _native.JointDecoder(
            tr=self.tr.native,
            lm=lm.model.ngrams.native if "lm" in weights else None,
            lm_words=lm.ids,
            tuples=(tuples.first_tuple, tuples.output_starts, tuples.outputs),
            features=table,
            target_words=tuples.target_words,
            weights=weights_of(_native.PATH_FEATURES, weights),
            tuple_weights=weights_of(column_names, weights),
            pruning=pruning,
            reordering=None if settings.reorder == "none" else self._reorderer(weights, settings),
        )
        return core, (*_native.PATH_FEATURES, *column_names)

    def _reorderer(
        self, weights: Mapping[str, float], settings: SearchSettings
    ) -> _native.Reorderer:
        beam = settings.beam
        # With no target model in the search there is nothing to weigh translations against each
        # other by, so the plain system permutes only its best.
        candidates = search_limit(min(beam * beam, _MAX_CANDIDATES)) if "lm" in weights else 1
        is_local = settings.reorder == "local"
        width = _REORDER_WIDTH_FACTOR * beam * total_weight(_REORDER_LOG_PROBABILITIES, weights)
        stack_size = search_limit(_STACK_FACTOR * beam * beam)
        return _native.Reorderer(
            self.lm.model.ngrams.native,
            self.lm.ids,
            self.orientations.starts_unit,
            self.orientations.log_probs,
            weights_of(_native.PATH_FEATURES, weights),
            is_local,
            settings.window,
            candidates,
            width,
            stack_size,
        )

    def stored(self) -> tuple[dict[str, Any], dict[str, Part]]:
        parts: dict[str, Part] = {
            "tuples.first": self.tuples.first_tuple,
            "tuples.output_starts": self.tuples.output_starts,
            "tuples.outputs": self.tuples.outputs,
            "tuples.features": self.tuple_features,
            **self.tr.parts("tr"),
            **self.orientations.parts(),
        }
        if self.source_order_lm is not None:
            parts.update(self.source_order_lm.parts("source_order_lm"))
        return {"tuple_features": TUPLE_FEATURES}, parts

    @classmethod
    def from_folder(cls, folder: Folder) -> JointModel:
        shared = read_shared_fields(folder)
        if tuple(folder.manifest["tuple_features"]) != TUPLE_FEATURES:
            raise ValueError("the tuple features are not the known ones")
        tuples = Tuples(
            source_words=shared["source_words"],
            target_words=shared["target_words"],
            first_tuple=folder.array("tuples.first", np.int32),
            output_starts=folder.array("tuples.output_starts", np.int32),
            outputs=folder.array("tuples.outputs", np.int32),
        )
        if len(tuples.source_words) + 1 != len(tuples.first_tuple):
            raise folder.damaged("source.words.txt does not fit its arrays")
        tuple_features = folder.array("tuples.features", np.float32, 2)
        tr = NgramModel.from_folder(folder, "tr")
        source_order_lm = None
        if folder.has("source_order_lm.ids"):
            source_order_lm = TargetModel.from_folder(folder, "source_order_lm")
        return cls(
            tuples=tuples,
            tuple_features=tuple_features,
            tr=tr,
            source_order_lm=source_order_lm,
            orientations=Orientations.from_folder(folder),
            **shared,
        )
