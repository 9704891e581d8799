"""A parallel map that keeps order and reads only a little ahead."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Protocol, TypeVar

from wfst_st.base.errors import InputError

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_Result_co = TypeVar("_Result_co", covariant=True)

AHEAD_PER_THREAD = 4  # items under way, so that one slow item leaves no thread idle


class Pending(Protocol[_Result_co]):
    """A future, of a thread pool or of a cluster."""

    def result(self) -> _Result_co: ...
    def cancel(self) -> object: ...


def results_in_order(
    submit: Callable[[_Item], Pending[_Result]], items: Iterable[_Item], ahead: Callable[[], int]
) -> Iterator[_Result]:
    """Keep `ahead()` items under way. If reading them fails, those before are still finished."""
    pending: deque[Pending[_Result]] = deque()
    try:
        read_error = None
        remaining = iter(items)
        while True:
            try:
                item = next(remaining)
            except StopIteration:
                break
            except InputError as error:
                read_error = error
                break
            pending.append(submit(item))
            while len(pending) >= ahead():
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
        if read_error is not None:
            raise read_error
    finally:
        for abandoned in pending:
            abandoned.cancel()


def map_in_order(
    function: Callable[[_Item], _Result], items: Iterable[_Item], jobs: int
) -> Iterator[_Result]:
    """`map` on `jobs` threads. The core releases the interpreter's lock while it works."""
    if jobs < 1:
        raise InputError(f"--jobs must be 1 or more, not {jobs}")
    if jobs == 1:
        yield from map(function, items)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(jobs) as pool:
        yield from results_in_order(
            submit=lambda item: pool.submit(function, item),
            items=items,
            ahead=lambda: AHEAD_PER_THREAD * jobs,
        )
