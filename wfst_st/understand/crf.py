"""A conditional random field over hashed features. A classifier is one with sequences of one."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wfst_st._core import _native
from wfst_st.arrays import Doubles, Floats, Ints, Longs, row_of_item, row_starts
from wfst_st.formats.folder import Folder, Part

Hashes: TypeAlias = NDArray[np.uint64]
_COMMON = 30  # a feature seen this often gets a weight for the commonest tags too


class Observations(NamedTuple):
    """Features end to end, cut into positions, which are cut into sequences."""

    features: Hashes
    first_feature: Longs
    first_position: Longs


class Training(NamedTuple):
    epochs: int
    rate: float
    dropout: float
    margin: float


@dataclass(frozen=True)
class Crf:
    features: Hashes
    first_weight: Longs
    part: Ints
    parts_of_tag: Ints
    weights: Floats
    transitions: Floats

    @classmethod
    def train(
        cls,
        observed: Observations,
        tags: Ints,
        parts: Sequence[Sequence[Hashable]],
        training: Training,
        seed: int,
    ) -> Crf:
        """`parts` names, for each tag, the things that it has in common with other tags."""
        numbers: dict[Hashable, int] = {}
        parts_of_tag = np.array(
            [[numbers.setdefault(p, len(numbers)) for p in row] for row in parts], np.int32
        )
        features, feature, count = np.unique(
            observed.features, return_inverse=True, return_counts=True
        )
        # A feature has weights for the tags that it was seen with, and so stays sparse.
        seen = np.unique(feature << 16 | tags[row_of_item(observed.first_feature)])
        commonest = np.argsort(-np.bincount(tags), kind="stable")[:8]
        against = np.arange(len(features)) << 16 | commonest[0]
        usual = (np.flatnonzero(count >= _COMMON)[:, None] << 16 | commonest).ravel()
        pairs = np.concatenate([seen, against, usual])
        pairs = np.unique((pairs >> 16)[:, None] << 20 | parts_of_tag[pairs & 0xFFFF])
        first_weight, part = (
            row_starts(np.bincount(pairs >> 20)),
            (pairs & 0xFFFFF).astype(np.int32),
        )
        sequences = feature.astype(np.int32), observed.first_feature, observed.first_position
        learnt = _native.train_crf(
            (first_weight, part, parts_of_tag), sequences, tags, *training, seed
        )
        weights, transitions = np.split(np.clip(learnt, -30, 30), [len(part)])
        kept = np.abs(weights) >= min(0.01, np.abs(weights).max())
        sizes = np.bincount(pairs[kept] >> 20, minlength=len(features))
        return cls(
            features[sizes > 0],
            row_starts(sizes[sizes > 0]),
            part[kept],
            parts_of_tag,
            weights[kept],
            transitions,
        )

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> Crf:
        crf = cls(
            folder.array(f"{name}.features", np.uint64),
            folder.array(f"{name}.first_weight", np.int64),
            folder.array(f"{name}.part", np.int32),
            folder.array(f"{name}.parts_of_tag", np.int32, 2),
            folder.array(f"{name}.weights", np.float32),
            folder.array(f"{name}.transitions", np.float32),
        )
        crf._core  # noqa: B018 (the core checks the arrays as it takes them)
        return crf

    def parts(self, name: str) -> dict[str, Part]:
        return {f"{name}.{field}": getattr(self, field) for field in self.__dataclass_fields__}

    @functools.cached_property
    def _core(self) -> _native.Crf:
        return _native.Crf(
            self.features,
            (self.first_weight, self.part, self.parts_of_tag),
            self.weights,
            self.transitions,
        )

    def score(self, observed: Observations) -> tuple[Floats, Floats, Doubles]:
        """Tags' scores by position; by sequence, each tag's top posterior and the log total."""
        return self._core.score(*observed)
