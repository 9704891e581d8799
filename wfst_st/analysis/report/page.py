"""The analysis of errors as one self-contained page."""

from __future__ import annotations

import html
import itertools
import json
import re
from collections.abc import Iterator, Sequence
from importlib import resources

from wfst_st.analysis.effects.models import BY_CLASS
from wfst_st.analysis.power.pairs import (
    CORRECT,
    DELETION,
    INSERTION,
    SPAN,
    SUBSTITUTION,
    Pair,
    hypothesis_words,
    reference_words,
)
from wfst_st.analysis.power.summary import SystemErrors
from wfst_st.analysis.report import tables, terms
from wfst_st.analysis.report.tables import Table
from wfst_st.analysis.results import Details, ErrorAnalysis, details_of

_MOST_CONFUSIONS = 200
_MOST_NARROW_COLUMNS = 4  # a table with more gets the width of the page
_MOST_NARROW_CHARACTERS = 70  # likewise, in a row
_LEAST_FULL_SCALE = 1e-9  # keeps a chart of zeros from dividing by zero
# A label is also the CSS class that gives its colour.
_LEGEND = {SUBSTITUTION: "substitution", DELETION: "deletion", INSERTION: "insertion", SPAN: "span"}


def _section(title: str, body: str, css_class: str = "") -> str:
    heading = f"<h2>{html.escape(title)}</h2>"
    return f'<section class="{css_class}">{heading}<div class="body">{body}</div></section>'


def _row(cells: Sequence[str], tag: str) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _table(table: Table, css_class: str = "") -> str:
    is_long = any(sum(map(len, row)) > _MOST_NARROW_CHARACTERS for row in table.rows)
    if is_long or len(table.header) > _MOST_NARROW_COLUMNS:
        css_class += " wide"
    head = _row(table.header, "th")
    body = "".join(_row(cells, "td") for cells in table.rows)
    markup = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
    return _section(table.title, markup, css_class)


def _bar(title: str, sizes: dict[str, float], *, total: float, full_scale: float) -> str:
    """One row of a chart, with a piece for each label in `sizes`."""
    pieces = "".join(
        f'<i class="{label}" title="{label} {size:.2f}" '
        f'style="width:{100 * max(size, 0) / full_scale:.2f}%"></i>'
        for label, size in sizes.items()
    )
    return f'<span>{html.escape(title)}</span><span class="bar">{pieces}</span><b>{total:.2f}</b>'


def _rate_by_label(rate: float, counts: dict[str, int]) -> dict[str, float]:
    errors = max(sum(counts.values()), 1)
    return {label: rate * counts.get(label, 0) / errors for label in _LEGEND}


def _rate_chart(systems: Sequence[SystemErrors]) -> str:
    full_scale = max(max(system.wer, system.power, _LEAST_FULL_SCALE) for system in systems)
    bars = ""
    for system in systems:
        for measure, rate, counts in (
            ("WER", system.wer, system.wer_counts),
            ("POWER", system.power, system.power_counts),
        ):
            sizes = _rate_by_label(rate, counts)
            bars += _bar(f"{system.name} {measure}", sizes, total=rate, full_scale=full_scale)
    legend = "".join(f'<i class="{label}"></i>{name}' for label, name in _LEGEND.items())
    body = f'<div class="chart">{bars}</div><p class="legend">{legend}</p>'
    return _section("Error rates, %", body)


def _type_rates(systems: Sequence[SystemErrors]) -> dict[str, float]:
    """Errors of each type for 100 words, over all systems."""
    words = max(sum(system.words for system in systems), 1)
    rates: dict[str, float] = {}
    for system in systems:
        for error_type, count in system.power_types.items():
            rates[error_type] = rates.get(error_type, 0) + 100 * count / words
    return rates


def _type_chart(analysis: ErrorAnalysis) -> str:
    """What each type of error costs if that is known, and otherwise how common it is."""
    effects = analysis.effects
    if effects and effects.ranking:
        title = f"What each type of error costs, in points of {effects.measure}"
        coefficients = effects.models[BY_CLASS].coefficients
        sizes = {name: 100 * coefficients[name].weighted for name in effects.ranking}
    else:
        title = "Error types, for 100 words, over all systems"
        sizes = _type_rates(analysis.systems)
    full_scale = max([*sizes.values(), _LEAST_FULL_SCALE])
    bars = ""
    for error_type in sorted(sizes, key=lambda name: -sizes[name]):
        label = error_type.partition(".")[0]
        size = sizes[error_type]
        bars += _bar(error_type, {label: size}, total=size, full_scale=full_scale)
    return _section(title, f'<div class="chart">{bars}</div>')


def _sections(analysis: ErrorAnalysis) -> Iterator[str]:
    systems = analysis.systems
    yield _rate_chart(systems)
    yield _type_chart(analysis)
    yield _table(tables.summary_table(systems))
    yield _table(tables.confusion_table(systems, _MOST_CONFUSIONS), css_class="confusions")
    yield _table(tables.type_table(systems))
    yield _table(tables.span_table(systems))
    if analysis.effects:
        for table in tables.effect_tables(analysis.effects):
            yield _table(table)


def _terms(analysis: ErrorAnalysis) -> str:
    meanings = terms.OF_ERRORS | (terms.OF_EFFECTS if analysis.effects else {})
    return "".join(
        f"<div><dt>{html.escape(term)}</dt><dd>{html.escape(meaning)}</dd></div>"
        for term, meaning in meanings.items()
    )


def _packed(pairs: Sequence[Pair]) -> list[str | list[str]]:
    """Right words are a string, and an error its label and its two sides. Runs of gaps are one."""
    items: list[str | list[str]] = []
    for label, run in itertools.groupby(pairs, key=lambda pair: pair.label):
        if label == CORRECT:
            items.append(" ".join(reference_words(run)))
        elif label == DELETION:
            items.append([label, " ".join(reference_words(run)), ""])
        elif label == INSERTION:
            items.append([label, "", " ".join(hypothesis_words(run))])
        else:
            items += [[label, " ".join(pair.ref), " ".join(pair.hyp)] for pair in run]
    return items


def _system_data(details: Details, name: str) -> dict[str, object]:
    damages = None
    if details.damages:
        damages = [round(100 * damage, 2) for damage in details.damages[name]]
    return {
        "name": name,
        "outputs": details.outputs.systems[name] if details.outputs else None,
        "alignments": [_packed(utterance.power) for utterance in details.utterances[name]],
        "damages": damages,
    }


def _script_data(details: Details) -> str:
    """The utterances, as JSON for the page's script."""
    data = {
        "keys": details.keys,
        "gold": details.outputs.gold if details.outputs else None,
        "systems": [_system_data(details, name) for name in details.utterances],
    }
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return text.replace("<", "\\u003c")  # so that no word can end the script element


def page_text(analysis: ErrorAnalysis) -> str:
    """page.html, with its {{fields}} filled in."""
    details = details_of(analysis)
    fields = {
        "size": f"{len(details.keys):,} utterances, {analysis.systems[0].words:,} words",
        "sections": "\n".join(_sections(analysis)),
        "terms": _terms(analysis),
        "data": _script_data(details),
    }
    template = resources.files(__package__).joinpath("page.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: fields[match[1]], template)
