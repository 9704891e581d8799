"""What `analyze_errors` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from wfst_st.analysis.effects.models import Effects
from wfst_st.analysis.power.summary import SystemErrors
from wfst_st.analysis.power.utterance_errors import UtteranceErrors


class Outputs(NamedTuple):
    """Translations or parses as text, one for each utterance."""

    gold: list[str]  # of the references
    systems: dict[str, list[str]]  # of each system's hypotheses


@dataclass(frozen=True)
class Details:
    """What the reports show of single utterances. Dictionaries go by the system's name."""

    keys: list[str]  # numbers from 1, if the reference has no keys
    utterances: dict[str, list[UtteranceErrors]]
    damages: dict[str, list[float]] | None  # as fractions; None if damage was not measured
    outputs: Outputs | None  # likewise


@dataclass(frozen=True)
class ErrorAnalysis:
    """`effects` is there if the damage downstream could be measured."""

    systems: list[SystemErrors]
    effects: Effects | None
    _details: Details


def details_of(analysis: ErrorAnalysis) -> Details:
    """A function and not a member, so that it stays out of the public API."""
    return analysis._details  # noqa: SLF001
