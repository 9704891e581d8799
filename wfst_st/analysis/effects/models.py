"""Which kinds of error hurt: the paper's models, fitted to each utterance's damage."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.analysis.effects.mixed_model import (
    INTERCEPT,
    LEAST_SYSTEMS_FOR_SLOPE,
    Fit,
    RatioTest,
    fit_model,
    ratio_test,
)
from wfst_st.analysis.power.pairs import Pair, error_counts, errors_in, reference_words
from wfst_st.analysis.power.utterance_errors import UtteranceErrors
from wfst_st.analysis.power.word_classes import WordClasses
from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import log

_BY_TOTAL = "WER"  # the model with one term, and the name of that term
_BY_WER_LABEL = "WER.basic"
_BY_POWER_LABEL = "POWER.basic"
BY_CLASS = "POWER.class"
BASIC_MODELS = (_BY_TOTAL, _BY_WER_LABEL, _BY_POWER_LABEL)  # each is tested against the next
_LEAST_UTTERANCES = 20

_Alignments = Sequence[Sequence[list[Pair]]]  # by system and utterance


@dataclass(frozen=True)
class Effects:
    """What errors cost downstream. The names of the fields are keys of `errors --json`."""

    measure: str  # "TER" or "slot error"
    damage: dict[str, float]  # each system's mean, in points of `measure`
    observations: int  # systems times the utterances whose reference has words
    models: dict[str, Fit]  # empty if there was too little to fit them to
    tests: list[RatioTest]
    ranking: list[str]  # the error types of the model BY_CLASS, worst first


def _rates(
    alignments: _Alignments, count_errors: Callable[[list[Pair]], Counter[str]]
) -> dict[str, Doubles]:
    """Each kind's errors for each word of the reference, by system and utterance."""
    counts = [[count_errors(pairs) for pairs in system] for system in alignments]
    lengths = np.array([len(reference_words(pairs)) for pairs in alignments[0]])
    kinds = sorted({kind for system in counts for utterance in system for kind in utterance})
    return {
        kind: np.array([[utterance[kind] for utterance in system] for system in counts]) / lengths
        for kind in kinds
    }


def _fit_models(
    damage: Doubles, *, wer: _Alignments, power: _Alignments, classes: WordClasses
) -> dict[str, Fit]:
    total = _rates(wer, lambda pairs: Counter({_BY_TOTAL: errors_in(pairs)}))
    terms_by_model = {
        _BY_TOTAL: total,
        _BY_WER_LABEL: _rates(wer, error_counts),
        _BY_POWER_LABEL: _rates(power, error_counts),
        BY_CLASS: _rates(power, classes.type_counts),
    }
    fits = {
        name: fit_model(damage, terms, slope=total[_BY_TOTAL])
        for name, terms in terms_by_model.items()
    }
    for name, fit in fits.items():
        if not fit.converged:
            log.warning("the model %s may not have converged", name)
    return fits


def _ratio_tests(fits: dict[str, Fit]) -> list[RatioTest]:
    tests = (
        ratio_test(fits, smaller, larger) for smaller, larger in itertools.pairwise(BASIC_MODELS)
    )
    return [test for test in tests if test is not None]


def _worst_first(fit: Fit) -> list[str]:
    error_types = [term for term in fit.coefficients if term != INTERCEPT]
    return sorted(error_types, key=lambda term: -fit.coefficients[term].weighted)


def effects_of(
    systems: dict[str, list[UtteranceErrors]],
    damages: dict[str, list[float]],
    *,
    measure: str,
    classes: WordClasses,
) -> Effects:
    """`systems` and `damages` are by system, and then by utterance.

    Utterances with an empty reference have no rates, and are left out of the models.
    """
    means = {name: 100 * float(np.mean(values)) for name, values in damages.items()}
    any_system = next(iter(systems.values()))
    usable = [index for index, utterance in enumerate(any_system) if reference_words(utterance.wer)]
    damage = np.array(list(damages.values()))[:, usable]
    if len(usable) < _LEAST_UTTERANCES or not damage.any():
        log.warning(
            "no models were fitted: they need %d utterances, and some damage", _LEAST_UTTERANCES
        )
        return Effects(measure, means, observations=damage.size, models={}, tests=[], ranking=[])
    if len(systems) < LEAST_SYSTEMS_FOR_SLOPE:
        log.warning("with fewer than three systems, the models have fewer random effects")

    wer = [[utterances[index].wer for index in usable] for utterances in systems.values()]
    power = [[utterances[index].power for index in usable] for utterances in systems.values()]
    fits = _fit_models(damage, wer=wer, power=power, classes=classes)
    return Effects(
        measure,
        means,
        observations=damage.size,
        models=fits,
        tests=_ratio_tests(fits),
        ranking=_worst_first(fits[BY_CLASS]),
    )
