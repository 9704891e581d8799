"""The loop of He and Deng (2012): decode, gather statistics, update, keep a checkpoint."""

from __future__ import annotations

import logging
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypedDict

import numpy as np

from wfst_st.base.errors import InputError, log
from wfst_st.batch.run import run_batch
from wfst_st.io.output import hidden_beside
from wfst_st.io.source import PathLike
from wfst_st.store.folder import Folder, copy_folder, write_folder
from wfst_st.tuning.ebw.objective import Accumulator, Statistics
from wfst_st.tuning.ebw.refiner import Refiner

_RECORD_KEY = "refinement"  # in a checkpoint's manifest
_WORK_FOLDER = re.compile(r"(iteration|fold)-\d+(\.shard-\d+-of-\d+)?")  # the names that we write


@dataclass(frozen=True)
class Refinement:
    """Iteration 0 is the starting model. An objective is known once the next one has been made."""

    objectives: tuple[float, ...]  # the mean expected quality on the training set, by iteration
    dev_scores: tuple[float, ...]  # by iteration; empty without a dev set
    chosen: int  # the iteration that was written
    failed: int = 0  # training utterances that could not be used


class _Record(TypedDict):
    """The run so far, as each checkpoint stores it. The rest is as in Refinement."""

    identity: str  # a checksum of the model, input and options
    objectives: list[float]
    dev: list[float]
    failed: int


@contextmanager
def _warnings_only() -> Iterator[None]:
    level = log.level
    log.setLevel(max(log.getEffectiveLevel(), logging.WARNING))
    try:
        yield
    finally:
        log.setLevel(level)


class Loop:
    """One run of refinement. It goes on only from checkpoints with the same `identity`."""

    def __init__(self, refiner: Refiner, identity: str) -> None:
        self._refiner = refiner
        self._setup = refiner.setup
        self._identity = identity
        self._record = _Record(identity=identity, objectives=[], dev=[], failed=0)

    def run(self, iterations: int, output: PathLike) -> Refinement:
        """Make the checkpoints up to number `iterations`, and write the best one to `output`."""
        work = self._setup.work
        unfinished = hidden_beside(work / "iteration", "tmp")
        is_resumed = self._setup.batch.resume and self._read_checkpoints()
        if not is_resumed:
            self._clear_earlier_run()
            self._refiner.begin(unfinished)
            self._commit(unfinished)
        while self._iteration < iterations:
            statistics, failed = self._gather()
            log.info("iteration %d: objective %.4f", self._iteration, statistics.objective)
            self._refiner.update(self._checkpoint(self._iteration), statistics, unfinished)
            self._record["objectives"].append(statistics.objective)
            self._record["failed"] = failed
            self._commit(unfinished)

        # An earlier run may have gone further than this one is asked to.
        objectives = self._record["objectives"][:iterations]
        dev_scores = self._record["dev"][: iterations + 1]
        chosen = iterations
        if dev_scores:
            # A small dev set often ties, and then the latest wins, as the objective has risen.
            latest_first = self._setup.quality.report_sign * np.array(dev_scores[::-1])
            chosen = iterations - int(np.argmax(latest_first))

        copy_folder(self._checkpoint(chosen), unfinished)
        self._refiner.finish(unfinished)
        copy_folder(unfinished, output)
        shutil.rmtree(unfinished)
        log.info("wrote %s, from iteration %d. The checkpoints in %s may go.", output, chosen, work)
        return Refinement(
            objectives=tuple(objectives),
            dev_scores=tuple(dev_scores),
            chosen=chosen,
            failed=self._record["failed"],
        )

    def run_shard(self, shard: tuple[int, int]) -> Refinement:
        """Gather this part's statistics for the next iteration, and leave them for `run`."""
        if not self._read_checkpoints():
            raise InputError(
                "shards need a checkpoint; first run this without --shard, with --iterations 0"
            )
        statistics, failed = self._gather()
        number, shards = shard
        path = f"{self._checkpoint(self._iteration + 1)}.shard-{number}-of-{shards}"
        _write_shard(path, statistics, failed)
        return Refinement(
            objectives=tuple(self._record["objectives"]),
            dev_scores=tuple(self._record["dev"]),
            chosen=self._iteration,
            failed=failed,
        )

    @property
    def _iteration(self) -> int:
        """The number of the latest checkpoint, which is how many updates have been made."""
        return len(self._record["objectives"])

    def _checkpoint(self, iteration: int) -> Path:
        return self._setup.work / f"iteration-{iteration}"

    def _read_checkpoints(self) -> bool:
        """Take over the latest checkpoint's record. False if there is none to go on from."""
        iteration = 0
        while self._checkpoint(iteration).exists():
            record = Folder(self._checkpoint(iteration)).manifest.get(_RECORD_KEY, {})
            if record.get("identity") != self._identity:
                raise InputError(
                    f"the checkpoints in {self._setup.work} are for another model, input or "
                    "options. Put things back, or leave out --resume to start afresh."
                )
            self._record = record
            iteration += 1
        return iteration > 0

    def _clear_earlier_run(self) -> None:
        work = self._setup.work
        if self._checkpoint(1).exists():
            log.warning("starting afresh; --resume would have carried on from %s", work)
        for manifest in work.glob("*/model.json"):
            if _WORK_FOLDER.fullmatch(manifest.parent.name):
                shutil.rmtree(manifest.parent)

    def _commit(self, unfinished: Path) -> None:
        """Score a new model on the dev set, and make it the latest checkpoint."""
        setup = self._setup
        if setup.dev is not None:
            with _warnings_only():
                score = self._refiner.judge(unfinished, setup.dev)
            self._record["dev"].append(score)
            log.info("iteration %d: dev %s %.4g", self._iteration, setup.quality.title, score)
        Folder(unfinished).update({_RECORD_KEY: self._record})
        unfinished.rename(self._checkpoint(self._iteration))

    def _gather(self) -> tuple[Statistics, int]:
        """The latest checkpoint's statistics, and how many utterances failed.

        They come from the shards that were run beforehand, if there are any.
        """
        task, statistics = self._refiner.gatherer(self._checkpoint(self._iteration))
        batch = replace(self._setup.batch, resume=False)
        shards = [] if batch.shard else self._finished_shards()
        if shards:
            for shard in shards:
                _add_shard(statistics, shard)
            return statistics, sum(shard.manifest["failed"] for shard in shards)
        accumulator = Accumulator(statistics=statistics)
        report = run_batch(task, self._setup.training.inputs, accumulator, options=batch)
        return statistics, report.failed

    def _finished_shards(self) -> list[Folder]:
        """All shards of the next iteration, or none."""
        paths = sorted(self._setup.work.glob(f"iteration-{self._iteration + 1}.shard-*"))
        stated_counts = {int(path.name.rpartition("-")[2]) for path in paths}  # the N of I-of-N
        if paths and stated_counts != {len(paths)}:
            names = ", ".join(path.name for path in paths)
            raise InputError(f"{self._setup.work} has only some shards: {names}. Run the others.")
        return [Folder(path) for path in paths]


def _write_shard(path: PathLike, statistics: Statistics, failed: int) -> None:
    manifest = {
        "system": "statistics",
        "quality": statistics.quality,
        "utterances": statistics.utterances,
        "failed": failed,
    }
    rows = np.flatnonzero(statistics.table.any(axis=1))
    write_folder(path, manifest, {"rows": rows, "values": statistics.table[rows]})


def _add_shard(statistics: Statistics, shard: Folder) -> None:
    rows = shard.array("rows", np.int64)
    statistics.table[rows] += shard.array("values", np.float64, 2)
    statistics.quality += shard.manifest["quality"]
    statistics.utterances += shard.manifest["utterances"]
