"""Where bytes come from: a file, standard input or a command, gzipped or not."""

from __future__ import annotations

import itertools
import os
import sys
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeAlias

from wfst_st.base.errors import FatalInputError, InputError, log

PathLike: TypeAlias = str | os.PathLike[str]

BLOCK_BYTES = 1 << 16
MAX_ENTRY_BYTES = 128 << 20  # one line, or one lattice
LINE_OVERHEAD_BYTES = 40  # what a line in a list takes beyond its text, to count towards that
MAX_GZIP_RATIO = 256  # real text and lattices shrink 3 to 15 times
_GZIP_MAGIC = b"\x1f\x8b\x08"
_GZIP_WBITS = 31  # zlib's code for the largest window, with a gzip header
_KILLED_BY_SIGPIPE = 141  # as a shell's exit status


@dataclass(frozen=True)
class Origin:
    """A file, standard input (no `path`), or the output of `command`."""

    name: str  # for messages
    path: str | None = None
    command: str | None = None  # for the shell
    offset: int = 0  # bytes to skip at the start of the file

    @classmethod
    def of_path(cls, path: PathLike) -> Origin:
        """`-` is standard input."""
        name = os.fspath(path)
        if name == "-":
            return cls("standard input")
        return cls(name, path=name)

    @property
    def is_stream(self) -> bool:
        """Whether it can be read only once."""
        return self.path is None or (os.path.exists(self.path) and not os.path.isfile(self.path))

    def blocks(self) -> Generator[bytes, None, None]:
        """The bytes as they are stored, so still gzipped if they were."""
        if self.command is not None:
            yield from _command_output(self.command)
            return
        try:
            if self.path is None:
                yield from _standard_input()
            else:
                yield from _file_content(self.path, self.offset)
        except (OSError, ValueError, OverflowError) as error:
            reason = getattr(error, "strerror", None) or error
            raise InputError(f"cannot read {self.name}: {reason}") from None


def _standard_input() -> Iterator[bytes]:
    stdin = sys.stdin.buffer
    if stdin.isatty():
        log.info("reading what you type; end it with Ctrl-D")
        yield stdin.read()
        return
    while block := stdin.read(BLOCK_BYTES):
        yield block


def _file_content(path: str, offset: int) -> Iterator[bytes]:
    with open(path, "rb") as file:
        if offset:  # a pipe cannot seek, even to 0
            file.seek(offset)
        while block := file.read(BLOCK_BYTES):
            yield block


def shell_command(command: str) -> list[str]:
    """The arguments that run `command` in a shell."""
    import shutil

    # Without pipefail, `gunzip -c missing.gz | head` would look like an empty input.
    bash = shutil.which("bash")
    return [bash, "-o", "pipefail", "-c", command] if bash else ["sh", "-c", command]


def _command_output(command: str) -> Iterator[bytes]:
    import subprocess

    with subprocess.Popen(shell_command(command), stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        try:
            while block := process.stdout.read(BLOCK_BYTES):
                yield block
        except BaseException:
            process.kill()
            raise
    # An earlier stage of a pipeline is killed when a later one, such as head, has read enough.
    was_cut_short = "|" in command and process.returncode == _KILLED_BY_SIGPIPE
    if process.returncode != 0 and not was_cut_short:
        raise FatalInputError(
            f"the command {command!r} failed with status {process.returncode}, so its output "
            "may be incomplete. Run it alone to see why."
        )


def _gunzip(name: str, blocks: Iterator[bytes]) -> Iterator[bytes]:
    inflater = zlib.decompressobj(wbits=_GZIP_WBITS)
    for block in blocks:
        allowance = MAX_GZIP_RATIO * BLOCK_BYTES
        pieces = []
        while block:
            if inflater.eof:  # `cat a.gz b.gz` is one gzip file, and zeros may pad its parts
                block = block.lstrip(b"\0")
                if not block:
                    break
                inflater = zlib.decompressobj(wbits=_GZIP_WBITS)
            try:
                pieces.append(inflater.decompress(block, allowance))
            except zlib.error as error:
                yield from pieces
                raise InputError(f"{name}: the gzip data is damaged ({error})") from None
            allowance -= len(pieces[-1])
            if allowance <= 0:
                raise InputError(
                    f"{name}: the gzip data expands more than {MAX_GZIP_RATIO} times, which real "
                    "data does not. If you trust it, unpack it first."
                )
            block = inflater.unused_data
        yield from (piece for piece in pieces if piece)
    if not inflater.eof:
        raise InputError(f"{name}: the gzip data is cut off; copy or write the file again")


class Source:
    """A stream of bytes with look-ahead.

    A failure to read looks like the end of the stream, so that what came before it can be used.
    It waits in `failure`, and `open_source` raises it on the way out.
    """

    def __init__(self, name: str, blocks: Iterator[bytes]) -> None:
        self.name = name
        self.failure: InputError | None = None
        self.is_windows_1252 = False  # as far as its first lines show
        self._blocks = blocks
        self._ahead: list[bytes] = []  # the last is read first

    def read(self) -> bytes:
        """The next block; empty at the end."""
        if self._ahead:
            return self._ahead.pop()
        try:
            for block in self._blocks:
                if block:
                    return block
        except InputError as error:
            if self.failure is None:
                self.failure = error
        return b""

    def unread(self, data: bytes) -> None:
        """Put `data` back, to be read next."""
        if data:
            self._ahead.append(data)

    def peek(self, size: int = BLOCK_BYTES) -> bytes:
        """Up to `size` bytes, which stay to be read."""
        blocks = []
        length = 0
        while length < size:
            block = self.read()
            if not block:
                break
            blocks.append(block)
            length += len(block)
        self._ahead += reversed(blocks)
        return b"".join(blocks)[:size]

    def take(self, size: int) -> bytes:
        """Up to `size` bytes: fewer only at the end."""
        blocks = []
        while size > 0:
            block = self.read()
            if not block:
                break
            blocks.append(block[:size])
            self.unread(block[size:])
            size -= len(block)
        return b"".join(blocks)

    def take_until(self, marker: bytes, skip: int = 0) -> bytes:
        """Everything before the first `marker` past the first `skip` bytes, or to the end."""
        data = bytearray()
        while block := self.read():
            search_from = max(skip, len(data) - len(marker) + 1)  # a marker may span two blocks
            data += block
            end = data.find(marker, search_from)
            if end >= 0:
                self.unread(bytes(data[end:]))
                return bytes(data[:end])
            self.check_size(len(data))
        return bytes(data)

    def check_size(self, size: int) -> None:
        """Readers call this as they gather an entry, so that no file can use up the memory."""
        if size > MAX_ENTRY_BYTES:
            raise InputError(
                f"{self.name}: one line or lattice is larger than {MAX_ENTRY_BYTES >> 20} MB, "
                "so the rest of the file was not read. Is this the right file?"
            )

    def filter(self, convert: Callable[[Iterator[bytes]], Iterator[bytes]]) -> None:
        """From here on, pass the blocks through `convert`."""
        remaining = itertools.chain(reversed(self._ahead), self._blocks)
        self._ahead = []
        self._blocks = convert(remaining)


@contextmanager
def open_source(origin: Origin) -> Iterator[Source]:
    """The bytes of `origin`, unpacked if they are gzipped."""
    blocks = origin.blocks()
    source = Source(origin.name, blocks)
    try:
        if source.peek(len(_GZIP_MAGIC)) == _GZIP_MAGIC:
            source.filter(lambda packed: _gunzip(origin.name, packed))
        yield source
    except InputError:
        if source.failure is None:  # otherwise that is the cause, and this only its effect
            raise
    finally:
        blocks.close()
    if source.failure is not None:
        raise source.failure
