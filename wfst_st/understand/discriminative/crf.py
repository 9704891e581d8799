"""A conditional random field over hashed features. A classifier is one with sequences of one."""

from __future__ import annotations

import functools
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, fields
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats, Indices, Ints, Longs, row_of_item, row_starts
from wfst_st.store.folder import Folder, Part

Hashes: TypeAlias = NDArray[np.uint64]
_COMMON_FEATURE = 30  # a feature seen this often gets a weight for the commonest tags too
_COMMONEST_TAGS = 8
_MAX_WEIGHT = 30
_NEGLIGIBLE_WEIGHT = 0.01
# A feature's number is packed into one integer with a tag or a part, which gets the low bits.
_TAG_BITS = 16
_PART_BITS = 20
_TAG_MASK = (1 << _TAG_BITS) - 1
_PART_MASK = (1 << _PART_BITS) - 1


class Observations(NamedTuple):
    """Features end to end, cut into positions, which are cut into sequences."""

    features: Hashes
    first_feature: Longs  # by position, and last the number of features
    first_position: Longs  # by sequence, and last the number of positions


class Training(NamedTuple):
    """Settings for AdaGrad on the likelihood."""

    epochs: int
    rate: float
    dropout: float  # the share of features that are left out of each update
    margin: float  # by which the right tag should win


class CrfScores(NamedTuple):
    scores: Floats  # by position and tag
    top_posteriors: Floats  # by sequence and tag: its highest posterior at any position
    log_totals: Doubles  # by sequence, over all its tag sequences


@dataclass(frozen=True)
class Crf:
    """A tag is made of parts, and a feature has weights for some of the parts.

    The fields are stored under their names.
    """

    features: Hashes  # sorted
    first_weight: Longs  # by feature, and last the number of weights
    part: Ints  # by weight
    parts_of_tag: Ints  # a row for each tag
    weights: Floats
    transitions: Floats  # by tag before and tag after, flat; the last of each is the boundary

    @classmethod
    def train(
        cls,
        observed: Observations,
        tags: Ints,
        parts: Sequence[Sequence[Hashable]],
        training: Training,
        seed: int,
    ) -> Crf:
        """`tags` has the right tag at each position.

        `parts` names, for each tag, the things that it has in common with other tags.
        """
        parts_of_tag = _numbered(parts)
        features, occurrences, counts = np.unique(
            observed.features, return_inverse=True, return_counts=True
        )
        tag_of_occurrence = tags[row_of_item(observed.first_feature)]
        seen_pairs = np.unique(occurrences << _TAG_BITS | tag_of_occurrence)
        pairs = np.concatenate([seen_pairs, _competing_pairs(counts, tags)])
        feature, part = _features_with_parts(pairs, parts_of_tag)

        learnt = _native.train_crf(
            (row_starts(np.bincount(feature)), part, parts_of_tag),
            (occurrences.astype(np.int32), observed.first_feature, observed.first_position),
            tags,
            training.epochs,
            training.rate,
            training.dropout,
            training.margin,
            seed,
        )
        weights, transitions = np.split(np.clip(learnt, -_MAX_WEIGHT, _MAX_WEIGHT), [len(part)])

        magnitudes = np.abs(weights)
        is_kept = magnitudes >= min(_NEGLIGIBLE_WEIGHT, magnitudes.max())  # at least one stays
        weight_counts = np.bincount(feature[is_kept], minlength=len(features))
        has_weights = weight_counts > 0
        return cls(
            features=features[has_weights],
            first_weight=row_starts(weight_counts[has_weights]),
            part=part[is_kept],
            parts_of_tag=parts_of_tag,
            weights=weights[is_kept],
            transitions=transitions,
        )

    @classmethod
    def from_folder(cls, folder: Folder, name: str) -> Crf:
        crf = cls(
            features=folder.array(f"{name}.features", np.uint64),
            first_weight=folder.array(f"{name}.first_weight", np.int64),
            part=folder.array(f"{name}.part", np.int32),
            parts_of_tag=folder.array(f"{name}.parts_of_tag", np.int32, 2),
            weights=folder.array(f"{name}.weights", np.float32),
            transitions=folder.array(f"{name}.transitions", np.float32),
        )
        _ = crf.core  # the core checks the arrays as it takes them
        return crf

    def parts(self, name: str) -> dict[str, Part]:
        """What `from_folder` reads."""
        return {f"{name}.{field.name}": getattr(self, field.name) for field in fields(self)}

    @property
    def tag_count(self) -> int:
        return len(self.parts_of_tag)

    @functools.cached_property
    def core(self) -> _native.Crf:
        shape = (self.first_weight, self.part, self.parts_of_tag)
        return _native.Crf(self.features, shape, self.weights, self.transitions)

    def score(self, observed: Observations) -> CrfScores:
        return CrfScores(*self.core.score(*observed))


def _numbered(parts: Sequence[Sequence[Hashable]]) -> Ints:
    numbers: dict[Hashable, int] = {}
    rows = [[numbers.setdefault(part, len(numbers)) for part in row] for row in parts]
    return np.array(rows, np.int32)


def _competing_pairs(feature_counts: Indices, tags: Ints) -> Longs:
    """Packed features and tags that get weights even if they were never seen together.

    They are few, so that the model stays sparse: every feature with the commonest tag, and the
    common features with the next few.
    """
    commonest_tags = np.argsort(-np.bincount(tags), kind="stable")[:_COMMONEST_TAGS]
    with_commonest = np.arange(len(feature_counts)) << _TAG_BITS | commonest_tags[0]
    common_features = np.flatnonzero(feature_counts >= _COMMON_FEATURE)
    common_pairs = common_features[:, None] << _TAG_BITS | commonest_tags
    return np.concatenate([with_commonest, common_pairs.ravel()])


def _features_with_parts(pairs: Longs, parts_of_tag: Ints) -> tuple[Longs, Ints]:
    """From packed features and tags, the feature and the part of each weight, sorted."""
    feature = pairs >> _TAG_BITS
    tag = pairs & _TAG_MASK
    packed = np.unique(feature[:, None] << _PART_BITS | parts_of_tag[tag])
    return packed >> _PART_BITS, (packed & _PART_MASK).astype(np.int32)
