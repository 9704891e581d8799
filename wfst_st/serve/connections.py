"""Every client's connection, whatever its protocol: how many there are, and how long they idle."""

from __future__ import annotations

import asyncio
import functools
import time
from collections.abc import Callable, MutableMapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, ParamSpec, TypeVar

from wfst_st.serve.options import ServeOptions

_P = ParamSpec("_P")
_T = TypeVar("_T")
_BRIEF_SECONDS = 0.03
_SWEEP_SECONDS = 0.1
_STALLED_SECONDS = 2.0  # after which a connection makes way for a new one, or for a shutdown
_GRACE_SECONDS = 8.0  # for speech to end in; `docker stop` kills after ten


class _Threads(NamedTuple):
    own: ThreadPoolExecutor  # with one for each connection, so that long work delays no other
    shared: ThreadPoolExecutor  # with only one: many, in tiny steps, would fight over Python's lock


class Connection:
    """It idles unless its messages give the server work, so trickles and rubbish keep none open."""

    def __init__(self, transport: asyncio.WriteTransport | None, threads: _Threads) -> None:
        self._transport = transport
        self._threads = threads
        self._last_cpu_seconds = 0.0
        self._is_working = False
        self._idle_since = time.monotonic()

    @property
    def is_open(self) -> bool:
        """One that is closing stays open for as long as its client reads nothing."""
        transport = self._transport
        if transport is None:
            return False
        return not transport.is_closing() or transport.get_write_buffer_size() > 0

    @property
    def idle_seconds(self) -> float:
        return 0.0 if self._is_working else time.monotonic() - self._idle_since

    def touch(self) -> None:
        self._idle_since = time.monotonic()

    def drop(self) -> None:
        if self._transport:
            self._transport.abort()

    async def work(self, function: Callable[_P, _T], *args: _P.args, **kwargs: _P.kwargs) -> _T:
        """On a thread, so that the event loop goes on. Nothing is begun for a client that left."""
        return await self._run(self._threads.own, functools.partial(function, *args, **kwargs))

    async def step(self, function: Callable[[], _T], *, is_brief: bool) -> _T:
        """The same for a stream's next piece. If the last one was not brief, nor is this."""
        is_brief = is_brief and self._last_cpu_seconds < _BRIEF_SECONDS
        return await self._run(self._threads.shared if is_brief else self._threads.own, function)

    async def _run(self, pool: ThreadPoolExecutor, function: Callable[[], _T]) -> _T:
        def timed() -> _T:
            began = time.thread_time()
            result = function()
            self._last_cpu_seconds = time.thread_time() - began
            return result

        if not self.is_open:
            raise ConnectionAbortedError
        self._is_working = True
        try:
            return await asyncio.wrap_future(pool.submit(timed))
        finally:
            self._is_working = False
            self.touch()


class Connections:
    def __init__(self, options: ServeOptions) -> None:
        self._options = options
        self._threads = _Threads(ThreadPoolExecutor(options.max_connections), ThreadPoolExecutor(1))
        self._open: dict[tuple[object, ...], Connection] = {}  # by both addresses
        self.is_stopping = False

    def _drop_idle(self, seconds: float) -> None:
        for key, connection in list(self._open.items()):
            if connection.idle_seconds > seconds or not connection.is_open:
                connection.drop()
                del self._open[key]

    def admit(self, transport: asyncio.WriteTransport) -> Connection | None:
        """None if there is no room."""
        most = self._options.max_connections
        if len(self._open) >= most:
            self._drop_idle(self._options.idle_seconds)
        if len(self._open) >= most:
            idlest = max(self._open, key=lambda key: self._open[key].idle_seconds)
            if self._open[idlest].idle_seconds < _STALLED_SECONDS:
                return None
            self._open.pop(idlest).drop()
        ends = (transport.get_extra_info(end) or () for end in ("peername", "sockname"))
        connection = Connection(transport, self._threads)
        self._open[tuple(part for end in ends for part in end[:2])] = connection
        return connection

    def of(self, scope: MutableMapping[str, Any]) -> Connection:
        """That of an ASGI request."""
        key = (*(scope["client"] or ()), *(scope["server"] or ()))
        return self._open.get(key) or Connection(None, self._threads)

    async def watch(self, stop: asyncio.Event) -> None:
        while not stop.is_set():
            self._drop_idle(self._options.idle_seconds)
            await asyncio.sleep(_SWEEP_SECONDS)

    async def drain(self) -> None:
        """Until all have gone. After the grace, only work that has begun is awaited."""
        self.is_stopping = True
        deadline = time.monotonic() + _GRACE_SECONDS
        working: set[Connection] | None = None
        while self._open:
            self._drop_idle(_STALLED_SECONDS)
            if time.monotonic() > deadline:
                working = {c for c in working or self._open.values() if c.idle_seconds == 0}
                if not working:
                    break
            await asyncio.sleep(_SWEEP_SECONDS)
        await asyncio.sleep(_SWEEP_SECONDS)  # for the last answer to be written
        self._drop_idle(-1)
