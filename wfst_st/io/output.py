"""Outputs that appear whole or not at all."""

import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Protocol

from wfst_st.base.errors import FatalInputError
from wfst_st.io.source import Origin, PathLike

_GZIP_LEVEL = 6
_MAX_NAME_KEPT = 200  # characters; leaves room for a suffix within the limit on file names


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...
    def flush(self) -> None: ...


def is_stream(path: PathLike | None) -> bool:
    """Standard output, a pipe or a device: written as we go, since it cannot be renamed."""
    if path is None or os.fspath(path) == "-":
        return True
    if os.fspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def check_outputs(outputs: Iterable[PathLike | None], inputs: Iterable[PathLike]) -> None:
    """No file may be written twice, or written and also read."""
    read = {os.path.realpath(path) for path in inputs}
    written = set()
    for output in outputs:
        if not output or is_stream(output):
            continue
        path = os.path.realpath(output)
        if path in read or path in written:
            use = "also read" if path in read else "written twice"
            raise FatalInputError(
                f"{os.fspath(output)} is {use} by this command; give another name"
            )
        written.add(path)


def hidden_beside(path: Path, suffix: str) -> Path:
    """`.NAME.SUFFIX` in the folder of `path`."""
    return path.with_name(f".{path.name[:_MAX_NAME_KEPT]}.{suffix}")


def temporary_beside(path: Path) -> Path:
    """A new name on the same file system, from which a rename to `path` is atomic."""
    return hidden_beside(path, f"{os.urandom(4).hex()}.tmp")


@contextmanager
def explaining_write_errors(path: PathLike) -> Iterator[None]:
    """Turns an OSError into a message about `path`. A closed pipe is left to the caller."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        reason = error.strerror or error
        if error.errno == errno.ENOSPC:
            reason = f"the disk is full ({reason})"
        raise FatalInputError(f"cannot write {os.fspath(path)}: {reason}") from None


@contextmanager
def _replacing(path: Path) -> Iterator[Writable]:
    if path.is_dir():
        raise FatalInputError(f"cannot write {path}: it is a folder; name a file")
    path.parent.mkdir(parents=True, exist_ok=True)
    temporary = temporary_beside(path)
    try:
        with open(temporary, "wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no earlier file whose permissions to keep
            temporary.chmod(path.stat().st_mode)
        temporary.replace(path)
    finally:
        temporary.unlink(missing_ok=True)


def _open_file(path: PathLike) -> AbstractContextManager[Writable]:
    if is_stream(path):
        return open(path, "ab")
    return _replacing(Path(path).resolve())


@contextmanager
def open_output(path: PathLike | None) -> Iterator[Writable]:
    """None and `-` are standard output. A name that ends in .gz is compressed."""
    if path is None or os.fspath(path) == "-":
        with explaining_write_errors("standard output"):
            sys.stdout.flush()
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
        return
    with explaining_write_errors(path), _open_file(path) as file:
        if not os.fspath(path).endswith(".gz"):
            yield file
            return
        import gzip

        # With no name and no time in the header, the same data gives the same bytes.
        with gzip.GzipFile(
            filename="", mode="wb", compresslevel=_GZIP_LEVEL, fileobj=file, mtime=0
        ) as packed:
            yield packed


def write_lines(path: PathLike | None, lines: Iterable[str]) -> None:
    with open_output(path) as file:
        for line in lines:
            file.write(line.encode() + b"\n")


@contextmanager
def spooling() -> Iterator[Callable[[Origin], Origin]]:
    """Yields a function that copies what can be read only once to a temporary file."""
    with ExitStack() as stack:

        def spooled(origin: Origin) -> Origin:
            if not origin.is_stream:
                return origin
            import tempfile

            file = stack.enter_context(tempfile.NamedTemporaryFile(prefix="wfst-st-"))
            with explaining_write_errors(file.name):
                file.writelines(origin.blocks())
                file.flush()
            return Origin(origin.name, path=file.name)

        yield spooled
