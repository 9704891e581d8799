"""What tuning needs to know of a model and its tuning set."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from wfst_st.arrays import Doubles, Ints
from wfst_st.errors import InputError
from wfst_st.evaluate.metrics import Metric
from wfst_st.formats.folder import Folder
from wfst_st.formats.utterance import Utterance

Rows = tuple[Doubles, Ints]  # one list's features, and its counts for the metric
Decode = Callable[[slice], Sequence[Rows | InputError]]


class Problem(ABC):
    folder: Folder
    metric: Metric[Any]
    utterances: list[Utterance]
    weights: dict[str, float]  # all that the model stores
    tunable: dict[str, float]

    @abstractmethod
    def decoder(self, weights: Mapping[str, float], nbest: int) -> Decode:
        """Gives the N-best lists of some utterances, with features in the order of `weights`."""

    @abstractmethod
    def scale(self, weights: Mapping[str, float]) -> float:
        """What tuning holds fixed, so that beams keep their meaning."""

    @abstractmethod
    def settings(self, weights: Mapping[str, float]) -> dict[str, Any]:
        """What is stored along with these weights."""

    def check(self, value: float) -> None:  # noqa: B027
        """Refuse a result that shows that the tuning set is wrong."""
