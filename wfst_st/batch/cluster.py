"""Runs chunks on the workers of a Dask cluster."""

import json
import threading
import time
from collections import OrderedDict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from wfst_st.base.errors import FatalInputError, import_extra, log
from wfst_st.batch.chunk import Chunk, ChunkResult, run_chunk
from wfst_st.batch.ordered import AHEAD_PER_THREAD, results_in_order
from wfst_st.batch.task import Task

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 2
_TASKS_KEPT = 4

# Each worker process keeps the tasks that it has loaded, by identity, least recently used first.
_loaded_tasks: OrderedDict[str, Task] = OrderedDict()
_loading = threading.Lock()


def _run_on_worker(task: Task, identity: str, chunk: Chunk) -> ChunkResult:
    with _loading:
        if identity not in _loaded_tasks:
            task.load()
            _loaded_tasks[identity] = task
            if len(_loaded_tasks) > _TASKS_KEPT:
                _loaded_tasks.popitem(last=False)
        _loaded_tasks.move_to_end(identity)
        loaded_task = _loaded_tasks[identity]
    return run_chunk(loaded_task, chunk)


def _same(task: Task) -> Task:
    return task


class _Capacity:
    """The cluster's threads, counted again every so often since workers come and go."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._count()

    def _count(self) -> None:
        self.threads: int = sum(self._client.nthreads().values())
        self._counted_at = time.monotonic()

    def chunks_ahead(self) -> int:
        if time.monotonic() > self._counted_at + _RECOUNT_SECONDS:
            self._count()
        return AHEAD_PER_THREAD * max(self.threads, 1)


def _connect(distributed: Any, address: str) -> Any:
    try:
        scheduler = address
        if address.endswith(".json"):  # as `dask scheduler --scheduler-file` writes it
            scheduler = json.loads(Path(address).read_bytes())["address"]
        # Parsed first, because a client that is given a malformed address hangs on exit.
        distributed.comm.get_address_host_port(scheduler)
        return distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise FatalInputError(
            f"no Dask scheduler answers at {address} ({error}). Start one with `dask scheduler`."
        ) from None


def map_on_cluster(task: Task, chunks: Iterable[Chunk], address: str) -> Iterator[ChunkResult]:
    """The chunks' results, in order. The scheduler gives a lost worker's chunks to another."""
    distributed = import_extra("distributed", "cluster")
    from concurrent.futures import CancelledError

    identity = ascii(task.identity())
    with _connect(distributed, address) as client:
        capacity = _Capacity(client)
        if not capacity.threads:
            log.info("waiting for workers to join %s", address)

        # The task may be large, such as a symbol table, so it is sent once. Unlike scattered
        # data, a task's result can be made again when the worker that held it is lost.
        shared_task = client.submit(_same, task, pure=False)

        def submit(chunk: Chunk) -> Any:
            return client.submit(_run_on_worker, shared_task, identity, chunk, pure=False)

        try:
            yield from results_in_order(submit, chunks, capacity.chunks_ahead)
        except (distributed.KilledWorker, CancelledError, OSError) as error:
            raise FatalInputError(
                f"the cluster at {address} could not finish ({error}). See its logs; with -o, "
                "--resume carries on from here."
            ) from None
