"""The analysis of errors as tables of text, which the terminal and the page both show."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wfst_st.analysis.effects.mixed_model import Coefficient
from wfst_st.analysis.effects.models import BASIC_MODELS, BY_CLASS, Effects
from wfst_st.analysis.power.pairs import DELETION, INSERTION, SPAN, SUBSTITUTION
from wfst_st.analysis.power.summary import SystemErrors

_LABEL_TITLES = {
    SUBSTITUTION: "substitutions",
    DELETION: "deletions",
    INSERTION: "insertions",
    SPAN: "words in spans",
}
_SPAN_TITLES = {
    "ref_words": "reference words in a span",
    "hyp_words": "hypothesis words in a span",
    "several_ref": "spans with several reference words",
    "several_hyp": "spans with several hypothesis words",
    "several_both": "spans with several of both",
}


class Table(NamedTuple):
    title: str
    header: list[str]
    rows: list[list[str]]  # each starts with its name


def _header(systems: Sequence[SystemErrors], corner: str = "") -> list[str]:
    return [corner, *(system.name for system in systems)]


def summary_table(systems: Sequence[SystemErrors]) -> Table:
    rates = {
        "WER as typed": [system.wer_as_typed for system in systems],
        "WER": [system.wer for system in systems],
        "WER, normalised to the reference": [system.wer_normalized for system in systems],
        "POWER": [system.power for system in systems],
    }
    rows = [[title, *(f"{rate:.2f}" for rate in values)] for title, values in rates.items()]
    for label, title in _LABEL_TITLES.items():
        cells = [
            f"{system.wer_counts.get(label, 0)} → {system.power_counts[label]}"
            for system in systems
        ]
        rows.append([f"{title}, WER → POWER", *cells])
    rows.append(["morphological substitutions", *(str(system.morphological) for system in systems)])
    return Table("Summary", _header(systems), rows)


def _share(counts: dict[str, int], error_type: str) -> str:
    total = max(sum(counts.values()), 1)
    return f"{100 * counts.get(error_type, 0) / total:.1f}"


def type_table(systems: Sequence[SystemErrors]) -> Table:
    """POWER's types, the commonest first, and then those that only WER has."""
    power_totals: Counter[str] = Counter()
    wer_types: set[str] = set()
    for system in systems:
        power_totals.update(system.power_types)
        wer_types.update(system.wer_types)
    error_types = [error_type for error_type, _ in power_totals.most_common()]
    error_types += sorted(wer_types - power_totals.keys())

    rows = []
    for error_type in error_types:
        cells = [
            f"{_share(system.wer_types, error_type)} → {_share(system.power_types, error_type)}"
            for system in systems
        ]
        rows.append([error_type, *cells])
    return Table("Error types, % of errors, WER → POWER", _header(systems), rows)


def span_table(systems: Sequence[SystemErrors]) -> Table:
    rows = [
        [title, *(f"{system.spans[name]:.1f}" for system in systems)]
        for name, title in _SPAN_TITLES.items()
    ]
    return Table("Substitution spans, %", _header(systems), rows)


def confusion_table(systems: Sequence[SystemErrors], size: int) -> Table:
    """The `size` commonest confusions over all systems."""
    counts_by_system = [
        {(confusion.ref, confusion.hyp): confusion.count for confusion in system.confusions}
        for system in systems
    ]
    totals: Counter[tuple[str, str]] = Counter()
    for counts in counts_by_system:
        totals.update(counts)
    rows = [
        [" → ".join(pair), *(str(counts.get(pair, 0)) for counts in counts_by_system)]
        for pair, _ in totals.most_common(size)
    ]
    return Table("Confusion pairs", _header(systems, corner="reference → hypothesis"), rows)


def _interval(coefficient: Coefficient | None) -> str:
    if coefficient is None:
        return ""
    return f"{coefficient.estimate:.3f} ({coefficient.low:.3f}, {coefficient.high:.3f})"


def _damage_table(effects: Effects) -> Table:
    title = f"Damage downstream, in points of {effects.measure}"
    row = ["mean rise", *(f"{damage:.2f}" for damage in effects.damage.values())]
    return Table(title, ["", *effects.damage], [row])


def _basic_models_table(effects: Effects) -> Table:
    fits = [effects.models[name] for name in BASIC_MODELS]
    terms = dict.fromkeys(term for fit in fits for term in fit.coefficients)
    rows = [[term, *(_interval(fit.coefficients.get(term)) for fit in fits)] for term in terms]
    rows.append(["log likelihood", *(f"{fit.log_likelihood:.1f}" for fit in fits)])
    rows.append(["AIC", *(f"{fit.aic:.1f}" for fit in fits)])
    rows.append(["BIC", *(f"{fit.bic:.1f}" for fit in fits)])
    title = (
        f"Effect on {effects.measure}, with 95% intervals, from {effects.observations} observations"
    )
    return Table(title, ["", *BASIC_MODELS], rows)


def _ratio_tests_table(effects: Effects) -> Table:
    rows = [
        [
            f"{test.smaller} against {test.larger}",
            f"{test.chi_square:.2f}",
            str(test.degrees),
            f"{test.p_value:.2g}",
        ]
        for test in effects.tests
    ]
    return Table("Likelihood-ratio tests", ["", "χ²", "df", "p"], rows)


def _ranking_table(effects: Effects) -> Table:
    rows = []
    for error_type in effects.ranking:
        coefficient = effects.models[BY_CLASS].coefficients[error_type]
        points = f"{100 * coefficient.weighted:.2f}"
        standard_error = f"{100 * coefficient.weighted_error:.2f}"
        rows.append([error_type, _interval(coefficient), points, standard_error])
    header = ["", "coefficient", "points", "s.e."]
    return Table("Error types, by frequency-weighted effect", header, rows)


def effect_tables(effects: Effects) -> Iterator[Table]:
    """The damage, and the models of it if any were fitted."""
    yield _damage_table(effects)
    if effects.models:
        yield _basic_models_table(effects)
        yield _ratio_tests_table(effects)
        yield _ranking_table(effects)
