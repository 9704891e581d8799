"""The phrase and hierarchical models: their stored form, and how the core searches them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats, Ints
from wfst_st.lattice.lattice import STANDARD_COSTS
from wfst_st.ngram.model import NgramModel
from wfst_st.store.folder import Folder, Part
from wfst_st.translate.model import (
    SOURCE_LM,
    SPARSE,
    Pruning,
    Sides,
    TargetModel,
    TranslationModel,
    read_shared_fields,
    search_limit,
    weights_of,
)
from wfst_st.translate.rules.table import GAP, RuleTable
from wfst_st.translate.rules.weights import COUNT_FEATURES
from wfst_st.translate.search.settings import HIERO, SearchSettings

SKIP_FEATURES = ("skips", "skip_distance", "skip_model")

# As in the joint model, one number, the beam, sets all limits.
_WIDTH_FACTOR = 0.7  # times the scaled beam
_LATTICE_BEAM_FACTOR = 1.25  # likewise
_HURRIED_LATTICE_BEAM_FACTOR = 0.85
_STACK_FACTOR = 1.3  # times the square of the beam
# With fewer source words the domain is narrow. Context then counts for too much to hurry.
_WORDS_TO_HURRY = 5000


class _Stream(NamedTuple):
    """An n-gram model that scores a row of tokens for each rule, as the core takes it."""

    ngrams: _native.Ngram
    starts: Ints  # by rule, and one more
    tokens: Ints
    ids: Ints  # the model's id for each target word; empty if the tokens are its ids already
    in_source_order: bool
    weight: float


@dataclass(frozen=True)
class TupleModel:
    """An n-gram model over tuples, and each rule's row of tuples, in source order."""

    ngrams: NgramModel
    tokens: Ints  # the rows, end to end; gaps are negative
    starts: Ints  # by rule, and one more

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> TupleModel:
        return cls(
            ngrams=NgramModel.from_folder(folder, name),
            tokens=folder.array(f"{name}.tokens", np.int32),
            starts=folder.array(f"{name}.starts", np.int32),
        )

    def parts(self, name: str) -> dict[str, Part]:
        return {
            **self.ngrams.parts(name),
            f"{name}.tokens": self.tokens,
            f"{name}.starts": self.starts,
        }


@dataclass(frozen=True, kw_only=True)
class RuleModel(TranslationModel):
    """An imported model has only the table. A hierarchical one has no roles."""

    table: RuleTable
    class_lm: TargetModel | None = None  # over classes of target words
    tr: TupleModel | None = None
    roles: Floats | None = None  # by rule: log p(in order), p(ahead of a skip), p(skipped)

    def _search_features(self) -> tuple[str, ...]:
        """Those that count how the search joins rules together."""
        return ("glue",) if self.search.system == HIERO else SKIP_FEATURES

    def _ngram_models(self) -> dict[str, TargetModel | TupleModel]:
        """By the name of their feature."""
        models = {"lm": self.lm, "class_lm": self.class_lm, "tr": self.tr}
        return {name: model for name, model in models.items() if model is not None}

    def columns(self) -> dict[str, Floats]:
        columns = dict(self.table.columns)
        if self.sparse is not None:
            columns[SPARSE] = self.sparse
        return columns

    def feature_names(self) -> tuple[str, ...]:
        return (
            *STANDARD_COSTS,
            SOURCE_LM,
            *self._ngram_models(),
            *self.table.columns,
            *self._search_features(),
            SPARSE,
        )

    def log_probabilities(self) -> tuple[str, ...]:
        scores = (name for name in self.table.columns if name not in COUNT_FEATURES)
        return ("lm", "class_lm", "tr", *scores)

    def unused_features(self, settings: SearchSettings) -> tuple[str, ...]:
        return SKIP_FEATURES if settings.reorder == "none" else ()

    def with_columns(self, columns: Mapping[str, Doubles | Floats]) -> Self:
        merged = {
            name: np.asarray(columns.get(name, values), np.float32)
            for name, values in self.table.columns.items()
        }
        return replace(self, table=replace(self.table, columns=merged))

    def sides(self) -> Sides:
        symbols, starts = self.table.source_sides()
        symbols[symbols == GAP] = -1
        return Sides((symbols, starts), (self.table.outputs, self.table.output_starts))

    def _stream(self, model: TargetModel | TupleModel, weight: float) -> _Stream:
        if isinstance(model, TupleModel):
            return _Stream(
                ngrams=model.ngrams.native,
                starts=model.starts,
                tokens=model.tokens,
                ids=np.zeros(0, np.int32),
                in_source_order=True,
                weight=weight,
            )
        return _Stream(
            ngrams=model.model.ngrams.native,
            starts=self.table.output_starts,
            tokens=self.table.outputs,
            ids=model.ids,
            in_source_order=False,
            weight=weight,
        )

    def decoder(
        self, weights: Mapping[str, float], settings: SearchSettings
    ) -> tuple[_native.Decoder, tuple[str, ...]]:
        columns = self.columns()
        streams = {
            name: self._stream(model, weights.get(name, 0.0))
            for name, model in self._ngram_models().items()
        }
        beam = settings.beam
        scaled_beam = beam * self.scale(weights)
        is_in_order = settings.system != HIERO and settings.reorder == "none"
        hurries = is_in_order and len(self.source_words) >= _WORDS_TO_HURRY
        lattice_factor = _HURRIED_LATTICE_BEAM_FACTOR if hurries else _LATTICE_BEAM_FACTOR
        pruning = Pruning(
            width=_WIDTH_FACTOR * scaled_beam,
            stack_size=search_limit(_STACK_FACTOR * beam * beam),
            lattice_beam=lattice_factor * scaled_beam,
            translations=search_limit(beam * beam),
        )
        rules = _native.Rules(
            self.table.arrays(),
            list(columns.values()),
            weights_of(columns, weights),
            list(streams.values()),
            len(self.source_words),
            self.target_words,
            pruning,
        )
        names = (*streams, *columns, *self._search_features())
        search_weights = weights_of(self._search_features(), weights)
        if settings.system == HIERO:
            (glue_weight,) = search_weights
            return _native.ChartDecoder(rules, settings.window, glue_weight), names
        window = 0 if settings.reorder == "none" else settings.window
        roles = np.zeros(0, np.float32) if self.roles is None else self.roles
        return _native.PhraseDecoder(rules, window, roles, search_weights, hurries), names

    def stored(self) -> tuple[dict[str, Any], dict[str, Part]]:
        parts = self.table.parts()
        if self.class_lm is not None:
            parts.update(self.class_lm.parts("class_lm"))
        if self.tr is not None:
            parts.update(self.tr.parts("tr"))
        if self.roles is not None:
            parts["rules.roles"] = self.roles
        return {"rule_features": list(self.table.columns)}, parts

    @classmethod
    def from_folder(cls, folder: Folder) -> RuleModel:
        has_classes = folder.has("class_lm.ids")
        return cls(
            table=RuleTable.from_folder(folder),
            class_lm=TargetModel.from_folder(folder, "class_lm") if has_classes else None,
            tr=TupleModel.from_folder(folder, "tr") if folder.has("tr.tokens") else None,
            roles=folder.array("rules.roles", np.float32, 2) if folder.has("rules.roles") else None,
            **read_shared_fields(folder),
        )
