"""The batch runner behind every per-utterance command."""

from __future__ import annotations

import functools
import itertools
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field

from wfst_st.base.errors import FatalInputError, InputError, log
from wfst_st.base.version import VERSION
from wfst_st.batch.chunk import ChunkResult, chunks, digest_of, run_chunk
from wfst_st.batch.cluster import map_on_cluster
from wfst_st.batch.journal import Journal, open_journal
from wfst_st.batch.ordered import map_in_order
from wfst_st.batch.progress import progress_bar, wants_progress
from wfst_st.batch.task import Task
from wfst_st.formats.input import Input, files_of
from wfst_st.formats.utterance import Utterance
from wfst_st.io.destination import Destination, Write
from wfst_st.io.output import check_outputs

_ERRORS_KEPT = 100
_UTTERANCES_BEFORE_REMARK = 200


@dataclass(frozen=True)
class BatchOptions:
    """`shard` is (I, N): the Ith of N runs of consecutive utterances, counting from 1."""

    jobs: int = 1  # threads
    resume: bool = False  # carry on from the journal that an interrupted run left
    shard: tuple[int, int] | None = None
    scheduler: str | None = None  # a Dask scheduler's address or file, in place of threads

    def __post_init__(self) -> None:
        if self.shard and not 1 <= self.shard[0] <= self.shard[1]:
            raise InputError("a shard I/N counts from 1, as JOB=1:N does, so I must be 1 to N")


ONE_THREAD = BatchOptions()


@dataclass
class BatchReport:
    """`errors` has the first hundred messages; the `wfst_st` logger gets them all."""

    done: int = 0  # utterances that succeeded
    failed: int = 0
    errors: list[str] = field(default_factory=list)
    totals: Counter[str] = field(default_factory=Counter)  # each command names its own


class _Tracker:
    """Counts results as they come, and tells the user."""

    def __init__(self, task: Task, advance: Callable[[int], None], *, is_shard: bool) -> None:
        self.report = BatchReport()
        self._task = task
        self._advance = advance
        self._is_shard = is_shard
        self._has_remarked = False
        # If the first result is a failure, it is not logged until a second result comes. Should
        # it stay the only one, it is raised as the error of the whole run.
        self._held_error: str | None = None

    def add(self, chunk: ChunkResult) -> None:
        report = self.report
        for result in chunk.results:
            if self._held_error:
                log.error("%s", self._held_error)
                self._held_error = None
            if result.error is None:
                report.done += 1
            else:
                self._add_failure(result.error)
        report.totals.update(chunk.totals)
        self._advance(len(chunk.results))
        if report.done >= _UTTERANCES_BEFORE_REMARK:
            self._remark_once()

    def _add_failure(self, error: str) -> None:
        report = self.report
        is_first_result = report.done + report.failed == 0
        report.failed += 1
        if len(report.errors) < _ERRORS_KEPT:
            report.errors.append(error)
        if is_first_result:
            self._held_error = error
        else:
            log.error("%s", error)

    def _remark_once(self) -> None:
        if self._has_remarked:
            return
        remark = self._task.remark(self.report.totals)
        if remark:
            log.warning("%s", remark)
            self._has_remarked = True

    @property
    def nothing_done(self) -> bool:
        """Never true of a shard, since the other shards' results rely on its placeholders."""
        return self.report.failed > 0 and self.report.done == 0 and not self._is_shard

    def finish(self) -> None:
        """Say what is left to say, and raise if every input failed."""
        self._remark_once()
        if self.nothing_done:
            raise InputError(self._held_error or f"all {self.report.failed} inputs failed")
        if self._held_error:
            log.error("%s", self._held_error)


@dataclass
class _Run:
    """A task on its share of the input."""

    task: Task
    options: BatchOptions
    tracker: _Tracker
    utterances: Iterator[Utterance]  # those still to do
    first: int  # the position of the first of those in the whole input

    def write_directly(self, destination: Destination) -> None:
        """Write each result as it comes. Such a run cannot be resumed."""
        with destination.open() as write:
            for chunk in self._results(with_digest=False):
                self.tracker.add(chunk)
                _write(chunk, write)
        self.tracker.finish()

    def write_through(self, journal: Journal, destination: Destination) -> None:
        """Keep the results in the journal, and write the output once they are all there."""
        self._skip_finished(journal)
        for chunk in self._results(with_digest=True):
            journal.add(chunk)
            self.tracker.add(chunk)
        journal.has_results = not self.tracker.nothing_done  # failures alone are not worth keeping
        self.tracker.finish()
        with destination.open() as write:
            for chunk in journal.chunks():
                _write(chunk, write)

    def _skip_finished(self, journal: Journal) -> None:
        """Pass over what an earlier run finished, checking that it is still the same input."""
        finished = 0
        for chunk in journal.chunks():
            skipped = itertools.islice(self.utterances, len(chunk.results))
            if digest_of(skipped) != chunk.digest:
                raise FatalInputError(journal.refusal("input"))
            self.tracker.add(chunk)
            finished += len(chunk.results)
        if finished:
            log.info("resuming after %d utterances", finished)
        self.first += finished

    def _results(self, *, with_digest: bool) -> Iterator[ChunkResult]:
        work = chunks(self.utterances, self.first, with_digest=with_digest)
        if self.options.scheduler:
            return map_on_cluster(self.task, work, self.options.scheduler)
        return map_in_order(functools.partial(run_chunk, self.task), work, self.options.jobs)


def _write(chunk: ChunkResult, write: Write) -> None:
    for name, data, error in chunk.results:
        if data or error is None:  # a failure without a placeholder gets no file
            write(name, data)


def _shard_bounds(shard: tuple[int, int], utterances: int) -> tuple[int, int]:
    """The position of the shard's first utterance, and the one just past its last."""
    number, shards = shard
    return utterances * (number - 1) // shards, utterances * number // shards


def _identity(task: Task, inputs: Input, options: BatchOptions) -> dict[str, str]:
    """What must be unchanged for a run to be resumed. A refusal quotes these names."""
    return {
        **task.identity(),
        "input": inputs.fingerprint(),
        "shard": str(options.shard),
        "wfst-st version": VERSION,
    }


def run_batch(
    task: Task, inputs: Input, destination: Destination, options: BatchOptions
) -> BatchReport:
    """Write one result for each utterance, in order, holding only a few chunks in memory."""
    path = destination.path
    if options.resume and path is None:
        raise InputError("--resume needs -o with a file or folder, to keep its place beside")
    check_outputs([path], [*files_of(inputs), *task.files()])
    task.load()
    results_on_screen = path is None and sys.stdout.isatty()
    shows_progress = wants_progress() and not results_on_screen

    with ExitStack() as stack:
        first = 0
        end = None  # counting means reading the input twice, so it is done only where needed
        if options.shard:
            inputs = stack.enter_context(inputs.repeatable())
            first, end = _shard_bounds(options.shard, inputs.count())
        elif shows_progress and inputs.is_repeatable:
            end = inputs.count()
        total = None if end is None else end - first
        advance = stack.enter_context(progress_bar(total, shows_progress))
        run = _Run(
            task=task,
            options=options,
            tracker=_Tracker(task, advance, is_shard=options.shard is not None),
            utterances=itertools.islice(inputs, first, end),
            first=first,
        )
        if path is None:
            run.write_directly(destination)
        else:
            journal = stack.enter_context(open_journal(path))
            journal.begin(_identity(task, inputs, options), options.resume)
            run.write_through(journal, destination)
        return run.tracker.report
