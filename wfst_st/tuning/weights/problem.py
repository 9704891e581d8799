"""What tuning needs to know of a model and its tuning set."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from wfst_st.base.arrays import Doubles, Floats, Ints
from wfst_st.base.errors import InputError
from wfst_st.evaluate.metrics import Metric
from wfst_st.formats.lattices.reader import LatticeInput
from wfst_st.formats.utterance import Utterance
from wfst_st.io.source import PathLike
from wfst_st.store.folder import Folder


class TuningSet(NamedTuple):
    inputs: LatticeInput
    utterances: list[Utterance]  # all those of `inputs`
    reference_paths: Sequence[PathLike]


class ScoredList(NamedTuple):
    """One utterance's N-best list, best first and never empty."""

    features: Doubles | Floats  # a row for each entry, a column for each weight
    statistics: Ints  # the metric's counts, a row for each entry
    rules: Ints | None = None  # as in NBest; None for parses
    best_text: str = ""  # the first translation


@dataclass(frozen=True)
class Parameters:
    """What tuning chooses."""

    weights: dict[str, float]  # by feature name
    sparse: Floats | None = None  # a value for each rule, in place of the model's own
    settings: dict[str, Any] = field(default_factory=dict)  # for the manifest; chosen last


# From positions in the tuning set to those utterances' lists.
Decode = Callable[[Sequence[int]], Sequence[ScoredList | InputError]]


class Problem(ABC):
    """A model and its tuning set. `positions` always count that set's utterances, from 0."""

    folder: Folder
    metric: Metric[Any]
    utterances: list[Utterance]
    all_weights: dict[str, float]  # all that the model stores
    tunable_weights: dict[str, float]  # those of the features in use
    references: Sequence[object]  # by utterance

    @abstractmethod
    def decoder(self, parameters: Parameters, nbest: int) -> Decode:
        """Gives the N-best lists of some utterances, with features in the order of the weights."""

    @abstractmethod
    def scale(self, weights: Mapping[str, float]) -> float:
        """What tuning holds fixed, so that beams keep their meaning."""

    @abstractmethod
    def setting_choices(
        self, parameters: Parameters, positions: Sequence[int]
    ) -> list[dict[str, Any]]:
        """What may be stored along with these weights. If there are several, the best is kept."""

    def check_result(self, value: float) -> None:  # noqa: B027
        """Refuse a value of the metric that shows that the tuning set is wrong."""
