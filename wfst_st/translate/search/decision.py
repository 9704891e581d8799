"""Choosing among a list's translations by more than the search's own score."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Longs, sums_by
from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.evaluate.metrics import sentence_bleu
from wfst_st.translate.search.nbest import SCORE_COLUMN, NBest, Search
from wfst_st.translate.search.vocabulary import PreparedLattice

# Takes the source words and the target words of a list's entries, and gives a number for each.
Feature: TypeAlias = Callable[[list[str], list[str]], Sequence[float]]
_LIST_SIZE = 100  # of the lists that are rescored


def _feature_values(name: str, feature: Feature, nbest: NBest) -> Doubles:
    """Call the user's feature, and check what it returns."""
    returned = feature(list(nbest.sources), list(nbest.texts))
    try:
        values = np.array(list(returned), np.float64)
    except (TypeError, ValueError) as error:
        raise FatalInputError(f"the feature {name!r} must give numbers: {error}") from None
    if values.shape != (len(nbest.texts),) or not np.isfinite(values).all():
        raise FatalInputError(
            f"the feature {name!r} must give one finite number for each of the "
            f"{len(nbest.texts)} translations; it gave {np.array2string(values, threshold=6)}"
        )
    return values


def _highest_first(values: Doubles) -> Longs:
    return np.argsort(-values, kind="stable")


def _with_features(
    nbest: NBest, features: Mapping[str, Feature], weights: Mapping[str, float]
) -> NBest:
    """Add the user's features, and sort again."""
    if not features or not nbest.texts:
        return nbest
    columns = {name: _feature_values(name, feature, nbest) for name, feature in features.items()}
    numbers = np.column_stack([nbest.numbers, *columns.values()])
    for name, values in columns.items():
        numbers[:, SCORE_COLUMN] += weights[name] * values
    rescored = replace(nbest, numbers=numbers, names=(*nbest.names, *features))
    return rescored.take(_highest_first(rescored.scores))


def _by_expected_bleu(nbest: NBest, posteriors: Doubles) -> NBest:
    """Minimum Bayes risk: each translation is scored against all the others."""
    expected_bleu = sentence_bleu(_native.expected_statistics(nbest.texts, posteriors))
    return nbest.take(_highest_first(expected_bleu))


def _by_summed_posterior(nbest: NBest, posteriors: Doubles) -> NBest:
    """Add up the source paths of each translation. The best of them stands for all."""
    first_entry: dict[str, int] = {}
    stand_ins = [first_entry.setdefault(text, entry) for entry, text in enumerate(nbest.texts)]
    summed = sums_by(np.array(stand_ins), posteriors)
    distinct = np.array(list(first_entry.values()))
    return nbest.take(distinct[_highest_first(summed[distinct])])


def _decided(nbest: NBest, decision: str, scale: float) -> NBest:
    """Distinct translations, the chosen one first. Scores times `scale` are log probabilities."""
    if decision == "best" or len(nbest.texts) < 2:
        return nbest
    posteriors = np.exp(scale * (nbest.scores - nbest.scores.max()))
    posteriors /= posteriors.sum()
    if decision == "mbr":
        return _by_expected_bleu(nbest, posteriors)
    return _by_summed_posterior(nbest, posteriors)


def ranked_lists(
    search: Search,
    inputs: Sequence[PreparedLattice],
    count: int,
    features: Mapping[str, Feature],
    *,
    explore: bool = False,
) -> list[NBest | InputError]:
    """Search, add the user's features, and apply the decision rule.

    `explore` is for tuning, which wants variety: a list may then be longer than `count`.
    """
    decision = search.settings.decision
    if decision == "best" and not features:
        return search.run(inputs, count, explore=explore)

    def ranked(nbest: NBest) -> NBest:
        nbest = _with_features(nbest, features, search.weights)
        nbest = _decided(nbest, decision, scale=search.settings.sharpness / search.scale)
        if explore:
            return nbest
        return nbest.take(np.arange(min(count, len(nbest.texts))))

    results = search.run(inputs, max(count, _LIST_SIZE), by_source=decision == "sum")
    return [result if isinstance(result, InputError) else ranked(result) for result in results]
