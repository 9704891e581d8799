"""What the joint, phrase and hierarchical models have in common."""

from __future__ import annotations

import math
import os
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypedDict

import numpy as np
from numpy.typing import NDArray

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats, Ints, Rows
from wfst_st.base.errors import log
from wfst_st.formats.corpora.sentences import UNKNOWN
from wfst_st.io.source import PathLike
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.ngram.model import NgramModel
from wfst_st.store.folder import Folder, Part, write_folder
from wfst_st.translate.lexicon import Lexicon
from wfst_st.translate.search.settings import SearchSettings
from wfst_st.translate.wording.stored import Wording

SOURCE_LM = "source_lm"  # the cost that the source language model adds to a lattice
SPARSE = "sparse"  # the feature that sums the weights which tuning gave to single words

_LEAST_KNOWN_SHARE = 0.7  # of the target tokens, for a language model to pass as that language's
_UNLIMITED = 1e9  # a limit on the search that is this high is no limit


def _load_language_model(folder: Folder, name: str) -> LanguageModel:
    model = LanguageModel(folder.words(f"{name}.words"), NgramModel.from_folder(folder, name))
    if len(model.words) != model.ngrams.vocabulary_size:
        raise folder.damaged(f"{name}.words.txt does not fit its arrays")
    return model


def _language_model_parts(model: LanguageModel, name: str) -> dict[str, Part]:
    return {**model.ngrams.parts(name), f"{name}.words": list(model.words)}


@dataclass(frozen=True)
class TargetModel:
    """A language model, and its id for each of the translation model's target words."""

    model: LanguageModel
    ids: Ints  # by target word

    @classmethod
    def of(cls, model: LanguageModel, words: list[str]) -> TargetModel:
        return cls(model, model.ids_of(words, any_case=True))

    def warn_if_foreign(self, tokens: Ints, path: PathLike) -> None:
        """Warn if the model, which came from `path`, lacks too many of these target words."""
        known_share = float((self.ids[tokens] != UNKNOWN).sum()) / max(len(tokens), 1)
        if known_share < _LEAST_KNOWN_SHARE:
            log.warning(
                "%s knows only %.0f%% of the target side's words. Is it for the target language, "
                "and split into words the same way?",
                os.fspath(path),
                100 * known_share,
            )

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> TargetModel:
        return cls(_load_language_model(folder, name), folder.array(f"{name}.ids", np.int32))

    def parts(self, name: str) -> dict[str, Part]:
        return {**_language_model_parts(self.model, name), f"{name}.ids": self.ids}


class Sides(NamedTuple):
    """The words of each rule, in rows. Gaps are negative."""

    source: Rows
    target: Rows


class Pruning(NamedTuple):
    """The limits of the core's search."""

    width: float  # how far a hypothesis may fall behind the best of its stack
    stack_size: int
    lattice_beam: float  # on whole paths of the lattice, by context-free estimates
    translations: int  # how many are tried for a word or phrase


def search_limit(count: float) -> int:
    """A count that follows from the beam, which may be infinite, as the core takes it."""
    return math.ceil(count) if count < _UNLIMITED else sys.maxsize


def weights_of(names: Iterable[str], weights: Mapping[str, float]) -> list[float]:
    """In the order of `names`. A feature with no weight counts for nothing."""
    return [weights.get(name, 0.0) for name in names]


def total_weight(names: Iterable[str], weights: Mapping[str, float]) -> float:
    """The size of these features' weights together, as a unit for a beam. It is never 0."""
    total = sum(abs(weights.get(name, 0)) for name in names)
    return total if total else 1.0


@dataclass(frozen=True, kw_only=True)
class TranslationModel(ABC):
    """A rule is a tuple of the joint model, a phrase pair, or a hierarchical rule."""

    source_words: list[str]  # word 0 stands for all unknown ones
    target_words: list[str]
    lm: TargetModel
    normalize: bool  # whether the training text was normalised, as the input must then be
    search: SearchSettings  # those that its weights suit
    guesses_words: bool = False  # whether an unknown word is read as a known one spelt like it
    source_lm: LanguageModel | None = None  # for lattices that come with no graph costs
    sparse: Floats | None = None  # by rule: the value of SPARSE, if tuning gave it one
    # For refinement, which an imported model or one of format version 1 must do without.
    lexicon: Lexicon | None = None
    trained_on: NDArray[np.uint32] | None = None  # hashes of the target sentences
    wording: Wording | None = None  # None for a plain, unnormalised, imported or older model

    @abstractmethod
    def columns(self) -> dict[str, Floats]:
        """The value of each feature that depends on a rule alone."""

    @abstractmethod
    def with_columns(self, columns: Mapping[str, Doubles | Floats]) -> Self:
        """With these in place of its own. The sparse one stays as it is."""

    @abstractmethod
    def decoder(
        self, weights: Mapping[str, float], settings: SearchSettings
    ) -> tuple[_native.Decoder, tuple[str, ...]]:
        """The core's search, and the names of the features that it reports."""

    @abstractmethod
    def feature_names(self) -> tuple[str, ...]:
        """All that may have a weight, but for further costs of lattices."""

    @abstractmethod
    def log_probabilities(self) -> tuple[str, ...]:
        """The names of the features that are log probabilities, and not counts."""

    @abstractmethod
    def unused_features(self, settings: SearchSettings) -> tuple[str, ...]:
        """Those that play no part in a search with these settings."""

    @abstractmethod
    def sides(self) -> Sides: ...

    @abstractmethod
    def stored(self) -> tuple[dict[str, Any], dict[str, Part]]:
        """Its own entries of the manifest, and its own files."""

    def scale(self, weights: Mapping[str, float]) -> float:
        """The weight of all log probabilities together. A beam is measured in this unit."""
        return total_weight(self.log_probabilities(), weights)

    def save(
        self, path: PathLike, weights: dict[str, float], training: dict[str, Any], **more: Any
    ) -> None:
        """A feature with no weight is not part of the model.

        `training` records how it was trained. `more` are further entries for the manifest.
        """
        entries, parts = self.stored()
        manifest = {
            "system": self.search.system,
            "settings": {
                "normalize": self.normalize,
                "guess_words": self.guesses_words,
                **self.search.to_json(),
            },
            "weights": weights,
            "training": training,
            **entries,
            **more,
        }
        parts["source.words"] = self.source_words
        parts["target.words"] = self.target_words
        parts.update(self.lm.parts("lm"))
        if self.source_lm is not None:
            parts.update(_language_model_parts(self.source_lm, "source_lm"))
        if self.lexicon is not None and self.trained_on is not None:
            parts.update(self.lexicon.parts())
            parts["trained_on"] = self.trained_on
        if self.wording is not None:
            parts.update(self.wording.parts())
        if self.sparse is not None:
            manifest[SPARSE] = SPARSE  # the name of the part that holds it
            parts[SPARSE] = self.sparse
        write_folder(path, manifest, parts)


class SharedFields(TypedDict):
    """The fields of TranslationModel, on their way to the constructor of a subclass."""

    source_words: list[str]
    target_words: list[str]
    lm: TargetModel
    normalize: bool
    search: SearchSettings
    guesses_words: bool
    source_lm: LanguageModel | None
    sparse: Floats | None
    lexicon: Lexicon | None
    trained_on: NDArray[np.uint32] | None
    wording: Wording | None


def read_shared_fields(folder: Folder) -> SharedFields:
    manifest = folder.manifest
    settings = manifest["settings"]
    has_source_lm = folder.has("source_lm.word")
    is_trained = folder.has("trained_on")
    sparse_part = manifest.get(SPARSE)
    return SharedFields(
        lexicon=Lexicon.from_folder(folder) if is_trained else None,
        trained_on=folder.array("trained_on", np.uint32) if is_trained else None,
        wording=Wording.from_folder(folder),
        source_words=folder.words("source.words"),
        target_words=folder.words("target.words"),
        lm=TargetModel.from_folder(folder, "lm"),
        normalize=bool(settings["normalize"]),
        search=SearchSettings.from_json(manifest["system"], settings),
        guesses_words=bool(settings.get("guess_words")),
        source_lm=_load_language_model(folder, "source_lm") if has_source_lm else None,
        sparse=folder.array(sparse_part, np.float32) if sparse_part else None,
    )
