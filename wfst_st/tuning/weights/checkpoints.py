"""Keeps the result of each long step of a run, so that an interrupted one can go on."""

from __future__ import annotations

import io
import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.errors import FatalInputError, log
from wfst_st.base.version import VERSION
from wfst_st.batch.chunk import ChunkResult, Result
from wfst_st.batch.journal import Journal, open_journal

Arrays: TypeAlias = Sequence[NDArray[Any]]


def _encoded(array: NDArray[Any]) -> Result:
    buffer = io.BytesIO()
    np.save(buffer, array, allow_pickle=False)
    return Result("", buffer.getvalue(), None)


def _decoded(result: Result) -> NDArray[Any]:
    array: NDArray[Any] = np.load(io.BytesIO(result.data))
    return array


class Checkpoints:
    """A run is deterministic, so a resumed one asks for the same steps in the same order.

    Each step is one chunk of the journal. Without a journal, nothing is kept.
    """

    def __init__(self, journal: Journal | None = None) -> None:
        self._journal = journal
        self._finished_steps = journal.chunks() if journal else iter(())
        self._looked_at: ChunkResult | None = None

    def _next_finished(self) -> ChunkResult | None:
        self._looked_at = self._looked_at or next(self._finished_steps, None)
        return self._looked_at

    def next_is_array(self) -> bool:
        """Whether an earlier run's next step was an `array_step`."""
        finished = self._next_finished()
        return finished is not None and len(finished.results) == 1

    def step(self, compute: Callable[[], Arrays]) -> Arrays:
        """The next step's result: read back if an earlier run got this far, or else computed."""
        if (finished := self._next_finished()) is not None:
            self._looked_at = None
            return [_decoded(result) for result in finished.results]
        arrays = compute()
        self._keep(arrays)
        return arrays

    def array_step(self, compute: Callable[[], NDArray[Any]]) -> NDArray[Any]:
        """A step whose result is one array."""
        return self.step(lambda: [compute()])[0]

    def _keep(self, arrays: Arrays) -> None:
        if self._journal is None:
            return
        results = [_encoded(array) for array in arrays]
        try:
            self._journal.add(ChunkResult(results, totals=Counter(), digest=0))
        except FatalInputError as error:
            log.warning("%s; going on, but --resume would start from here", error)
            self._journal = None


@contextmanager
def open_checkpoints(
    model: Path, identity: Mapping[str, str], resume: bool
) -> Iterator[Checkpoints]:
    """They are kept in a hidden file beside the model, or in it if need be."""
    model = model.resolve()
    beside = model if os.access(model.parent, os.W_OK) else model / "tuning"
    with open_journal(beside) as journal:
        journal.begin({**identity, "wfst-st version": VERSION}, resume)
        if journal.has_results:
            log.info("resuming: the finished rounds are read back")
        yield Checkpoints(journal)
