"""The joint model and its stored form."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from wfst_st._core import _native
from wfst_st.arrays import Floats, Ints
from wfst_st.errors import InputError
from wfst_st.formats.folder import Folder, Part, write_folder
from wfst_st.formats.source import PathLike
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.model import NgramModel
from wfst_st.translate.features import TUPLE_FEATURES
from wfst_st.translate.orientation import Orientations
from wfst_st.translate.tuples import Tuples

SYSTEM = "joint"
REORDERINGS = ("none", "ibm", "local")


@dataclass(frozen=True)
class SearchSettings:
    """Stored with the model, since its weights are tuned for them."""

    beam: float = 3.5
    reorder: str = "none"
    window: int = 6

    def __post_init__(self) -> None:
        if not self.beam > 0:
            raise InputError(f"the beam must be above 0, not {self.beam}")
        if self.reorder not in REORDERINGS:
            raise InputError(f"reorder must be one of {', '.join(REORDERINGS)}: {self.reorder!r}")
        if self.window not in range(1, _native.MAX_WINDOW + 1) or type(self.window) is not int:
            raise InputError(f"the window must be 1 to {_native.MAX_WINDOW}, not {self.window}")

    def overridden(self, **given: Any) -> SearchSettings:
        return replace(self, **{name: value for name, value in given.items() if value is not None})

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "beam": self.beam if math.isfinite(self.beam) else "inf"}


@dataclass(frozen=True)
class TargetModel:
    """A language model, and its id for each of the joint model's target words."""

    model: LanguageModel
    ids: Ints

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> TargetModel:
        model = LanguageModel(folder.words(f"{name}.words"), NgramModel.from_folder(folder, name))
        if len(model.words) != model.ngrams.vocabulary_size:
            raise folder.damaged(f"{name}.words.txt does not fit its arrays")
        return cls(model, folder.array(f"{name}.ids", np.int32))

    def parts(self, name: str) -> dict[str, Part]:
        words = list(self.model.words)
        return {**self.model.ngrams.parts(name), f"{name}.words": words, f"{name}.ids": self.ids}


@dataclass(frozen=True)
class JointModel:
    tuples: Tuples
    tuple_features: Floats
    tr: NgramModel
    lm: TargetModel  # of the target language as it is written
    source_order_lm: TargetModel | None  # as the tuples produce it, if training reordered it
    orientations: Orientations
    normalize: bool
    search: SearchSettings

    def save(self, path: PathLike, weights: dict[str, float], training: dict[str, Any]) -> None:
        """A feature with no weight is not part of the model."""
        description = {
            "system": SYSTEM,
            "settings": {"normalize": self.normalize, **self.search.to_json()},
            "weights": weights,
            "training": training,
            "tuple_features": TUPLE_FEATURES,
        }
        parts: dict[str, Part] = {
            "source.words": self.tuples.source_words,
            "target.words": self.tuples.target_words,
            "tuples.first": self.tuples.first_tuple,
            "tuples.output_starts": self.tuples.output_starts,
            "tuples.outputs": self.tuples.outputs,
            "tuples.features": self.tuple_features,
            **self.tr.parts("tr"),
            **self.lm.parts("lm"),
            **self.orientations.parts(),
            **(self.source_order_lm.parts("source_order_lm") if self.source_order_lm else {}),
        }
        write_folder(path, description, parts)

    @classmethod
    def from_folder(cls, folder: Folder) -> JointModel:
        manifest = folder.manifest
        settings = manifest["settings"]
        search = SearchSettings(float(settings["beam"]), settings["reorder"], settings["window"])
        if tuple(manifest["tuple_features"]) != TUPLE_FEATURES:
            raise ValueError("the tuple features are not the known ones")
        tuples = Tuples(
            folder.words("source.words"),
            folder.words("target.words"),
            folder.array("tuples.first", np.int32),
            folder.array("tuples.output_starts", np.int32),
            folder.array("tuples.outputs", np.int32),
        )
        if len(tuples.source_words) + 1 != len(tuples.first_tuple):
            raise folder.damaged("source.words.txt does not fit its arrays")
        reordered = folder.has("source_order_lm.ids")
        return cls(
            tuples,
            folder.array("tuples.features", np.float32, 2),
            NgramModel.from_folder(folder, "tr"),
            TargetModel.from_folder(folder, "lm"),
            TargetModel.from_folder(folder, "source_order_lm") if reordered else None,
            Orientations.from_folder(folder),
            bool(settings["normalize"]),
            search,
        )
