"""What the loop of refinement needs of a kind of model."""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.batch.run import BatchOptions
from wfst_st.batch.task import Task
from wfst_st.formats.audio.speech_input import SpeechInput
from wfst_st.formats.lattices.reader import LatticeInput
from wfst_st.io.source import PathLike
from wfst_st.tuning.ebw.growth import Growth
from wfst_st.tuning.ebw.objective import Statistics
from wfst_st.tuning.ebw.quality import Quality


@dataclass(frozen=True)
class LabelledInput:
    """A training set or a dev set."""

    inputs: LatticeInput | SpeechInput
    paths: Sequence[PathLike]  # of the references
    references: list[tuple[Any, ...]]  # by utterance, one from each path, as the quality takes them

    @classmethod
    def read(
        cls, inputs: LatticeInput | SpeechInput, paths: Sequence[PathLike], quality: Quality
    ) -> LabelledInput:
        keyed = inputs.reading.keyed if isinstance(inputs, LatticeInput) else None
        reference_sets = []
        for path in paths:
            entries = inputs.matching(functools.partial(quality.read, path, keyed))
            try:
                references = quality.prepared(entries)
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
            if not any(references):
                raise InputError(f"{inputs.name} or its references in {path} are empty")
            reference_sets.append(references)
        return cls(inputs, paths, list(zip(*reference_sets, strict=True)))


@dataclass(frozen=True)
class Setup:
    """What stays the same through all iterations."""

    model: PathLike  # the starting model or graph
    work: Path  # the folder of checkpoints
    quality: Quality
    training: LabelledInput
    dev: LabelledInput | None  # chooses the iteration; without it, the last one is taken
    growth: Growth
    sharpness: float  # multiplies the scores in the posterior over a list
    nbest: int
    seed: int
    batch: BatchOptions


class Refiner(ABC):
    """A checkpoint is a whole model, ready to use."""

    def __init__(self, setup: Setup) -> None:
        self.setup = setup

    @abstractmethod
    def begin(self, checkpoint: Path) -> None:
        """Write the starting model, and whatever else the iterations need."""

    @abstractmethod
    def gatherer(self, checkpoint: Path) -> tuple[Task, Statistics]:
        """The task whose results are `packed`, and empty statistics to add them to."""

    @abstractmethod
    def update(self, checkpoint: Path, statistics: Statistics, new: Path) -> None:
        """Write to `new` what the statistics gathered with `checkpoint` make of it."""

    @abstractmethod
    def judge(self, checkpoint: Path, dev: LabelledInput) -> float:
        """Its score on the dev set, after tuning its weights there if it has any."""

    def finish(self, model: Path) -> None:  # noqa: B027
        """Last changes to a copy of the chosen checkpoint."""
