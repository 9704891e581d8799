"""Linear mixed-effects models of damage by error type (section 5 of Ruiz and Federico 2015)."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import import_extra

INTERCEPT = "(Intercept)"
Z_95 = 1.959964  # standard errors on each side of a 95% interval
LEAST_SYSTEMS_FOR_SLOPE = 3
_LEAST_VARIANCE = 1e-300  # keeps the likelihood of a perfect fit finite
_EXACT_FIT = 1e-9  # residuals up to this leave nothing for random effects to explain


# The names of the fields of these three are keys of `errors --json`.
@dataclass(frozen=True)
class Coefficient:
    """The fixed effect of one term."""

    estimate: float
    low: float  # the ends of its 95% Wald interval
    high: float
    weighted: float  # the estimate times the term's mean over all observations
    weighted_error: float  # a standard error, with the uncertainty of the estimate and of that mean


@dataclass(frozen=True)
class Fit:
    coefficients: dict[str, Coefficient]  # by term, the intercept first
    log_likelihood: float
    parameters: int  # coefficients, variances and covariances
    aic: float
    bic: float
    converged: bool


@dataclass(frozen=True)
class RatioTest:
    """A likelihood-ratio test between two models, which are given by name."""

    smaller: str
    larger: str
    chi_square: float
    degrees: int  # of freedom
    p_value: float


class _Solution(NamedTuple):
    estimates: Doubles  # one for each column of the design matrix
    covariance: Doubles  # of the estimates
    log_likelihood: float
    variance_parameters: int
    converged: bool


def _independent(terms: Mapping[str, Doubles], observations: int) -> dict[str, Doubles]:
    """The intercept, and the terms but for those that never occur or that others account for."""
    kept = {INTERCEPT: np.ones(observations)}
    for name, values in terms.items():
        if np.linalg.matrix_rank(np.column_stack([*kept.values(), values])) > len(kept):
            kept[name] = values
    return kept


def _least_squares(design: Doubles, response: Doubles) -> _Solution:
    estimates = np.linalg.lstsq(design, response, rcond=None)[0].astype(np.float64)
    residuals = response - design @ estimates
    variance = max(float(np.square(residuals).mean()), _LEAST_VARIANCE)
    log_likelihood = -len(response) / 2 * (np.log(2 * np.pi * variance) + 1)
    return _Solution(
        estimates=estimates,
        covariance=variance * np.linalg.inv(design.T @ design),
        log_likelihood=float(log_likelihood),
        variance_parameters=1,
        converged=True,
    )


def _with_random_effects(design: Doubles, damage: Doubles, slope: Doubles) -> _Solution:
    systems, utterances = damage.shape
    if systems >= LEAST_SYSTEMS_FOR_SLOPE:
        random_effects = "(1 + slope | utterance) + (1 | system)"
        variance_parameters = 5  # those below, the slope's, and its covariance with the intercept
    else:
        random_effects = "(1 | utterance) + (1 | system)"
        variance_parameters = 3  # of utterances, of systems and of the residuals

    # The terms' own names, such as S.open_closed, cannot stand in a formula.
    columns = {f"x{number}": values for number, values in enumerate(design.T[1:])}
    formula = "y ~ " + " + ".join(["1", *columns, random_effects])
    system, utterance = np.divmod(np.arange(damage.size), utterances)
    table = {
        "y": damage.ravel(),
        "slope": slope.ravel(),
        "system": system,
        "utterance": utterance,
        **columns,
    }
    data = import_extra("pandas", "analysis").DataFrame(table)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of few systems, and of their variance being 0
        fit = import_extra("mixedlm", "analysis").lmer(formula, data, REML=False)
        estimates = np.array(list(fit.fixef().values()))
        covariance = fit.vcov()
    return _Solution(
        estimates=estimates,
        covariance=covariance,
        log_likelihood=float(fit.logLik()),
        variance_parameters=variance_parameters,
        converged=bool(fit.converged),
    )


def _coefficients(design: Doubles, solution: _Solution) -> list[Coefficient]:
    estimates = solution.estimates
    margins = Z_95 * np.sqrt(np.diag(solution.covariance))
    contributions = design * estimates
    weighted = contributions.mean(axis=0)
    error_of_mean = contributions.std(axis=0) / np.sqrt(len(design))
    error_of_estimate = design.mean(axis=0) * margins / Z_95
    weighted_errors = np.hypot(error_of_mean, error_of_estimate)
    return [
        Coefficient(
            estimate=float(estimates[term]),
            low=float(estimates[term] - margins[term]),
            high=float(estimates[term] + margins[term]),
            weighted=float(weighted[term]),
            weighted_error=float(weighted_errors[term]),
        )
        for term in range(len(estimates))
    ]


def fit_model(damage: Doubles, terms: Mapping[str, Doubles], slope: Doubles) -> Fit:
    """By maximum likelihood. Arrays have a row for each system and a column for each utterance.

    Utterances and systems have crossed random intercepts, and utterances a random `slope`. Two
    systems cannot support the slope, and one supports no random effect.
    """
    response = damage.ravel()
    kept = _independent({name: values.ravel() for name, values in terms.items()}, len(response))
    design = np.column_stack(list(kept.values()))
    solution = _least_squares(design, response)
    has_several_systems = len(damage) > 1
    if has_several_systems and np.abs(response - design @ solution.estimates).max() > _EXACT_FIT:
        solution = _with_random_effects(design, damage, slope)

    parameters = len(kept) + solution.variance_parameters
    return Fit(
        coefficients=dict(zip(kept, _coefficients(design, solution), strict=True)),
        log_likelihood=solution.log_likelihood,
        parameters=parameters,
        aic=2 * parameters - 2 * solution.log_likelihood,
        bic=float(np.log(len(response)) * parameters - 2 * solution.log_likelihood),
        converged=solution.converged,
    )


def ratio_test(fits: Mapping[str, Fit], smaller: str, larger: str) -> RatioTest | None:
    """None if the larger model turned out to have no more parameters than the smaller."""
    from scipy.stats import chi2

    degrees = fits[larger].parameters - fits[smaller].parameters
    if degrees <= 0:
        return None
    chi_square = max(0.0, 2 * (fits[larger].log_likelihood - fits[smaller].log_likelihood))
    return RatioTest(
        smaller=smaller,
        larger=larger,
        chi_square=chi_square,
        degrees=degrees,
        p_value=float(chi2.sf(chi_square, degrees)),
    )
