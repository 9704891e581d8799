"""The hidden file in which a run keeps its results until they are all there.

It is a series of frames, each a JSON header and some bytes under one checksum. The first says what
the run is; each later one is a finished chunk. A kill can only tear the last.
"""

from __future__ import annotations

import fcntl
import json
import os
import struct
import zlib
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from wfst_st.base.errors import FatalInputError, log
from wfst_st.batch.chunk import ChunkResult, Result
from wfst_st.io.output import explaining_write_errors, hidden_beside

FORMAT_VERSION = 1
_PREFIX = struct.Struct("<QQI")  # before each frame: bytes of header, bytes of data, checksum


class _Frame(NamedTuple):
    header: Any  # from JSON
    data: bytes


class Journal:
    def __init__(self, output: Path, file: BinaryIO) -> None:
        self._output = output
        self._file = file
        self.has_results = False  # if so, the file outlives a run that fails

    def begin(self, identity: Mapping[str, str], resume: bool) -> None:
        """Carry on from an earlier run of the same work, or else start afresh."""
        header = {"version": FORMAT_VERSION, "identity": dict(identity)}
        frames = self._frames()
        earlier_run = next(frames, None)
        self.has_results = next(frames, None) is not None
        if resume and earlier_run is not None:
            if earlier_run.header != header:
                raise FatalInputError(self.refusal(_what_changed(earlier_run.header, identity)))
            return
        if self.has_results:
            log.warning("starting %s afresh; --resume would have carried on", self._output.name)
        self.has_results = False
        self._file.seek(0)
        self._file.truncate()
        self._append(header, b"")

    def refusal(self, what: str) -> str:
        """The message for a run that cannot be resumed because `what` has changed."""
        return (
            f"cannot resume {self._output.name}: the {what} changed since the interrupted run. "
            "Put things back as they were, or leave out --resume to start afresh."
        )

    def chunks(self) -> Iterator[ChunkResult]:
        """What is finished so far. Once it is all read, `add` carries on from there."""
        frames = self._frames()
        next(frames)  # the run's identity
        for header, data in frames:
            results = []
            offset = 0
            for name, size, error in header["results"]:
                results.append(Result(name, data[offset : offset + size], error))
                offset += size
            yield ChunkResult(results, Counter(header["totals"]), header["digest"])
        self._file.truncate()  # drops a torn frame

    def add(self, chunk: ChunkResult) -> None:
        results = [(result.name, len(result.data), result.error) for result in chunk.results]
        header = {"results": results, "totals": chunk.totals, "digest": chunk.digest}
        self._append(header, b"".join(result.data for result in chunk.results))
        self.has_results = True

    def _append(self, header: Mapping[str, Any], data: bytes) -> None:
        text = json.dumps(header).encode()
        prefix = _PREFIX.pack(len(text), len(data), _checksum(text, data))
        unwritten = prefix + text + data
        with explaining_write_errors(self._output):
            while unwritten:  # an unbuffered file may take only a part
                written = self._file.write(unwritten)
                unwritten = unwritten[written:]

    def _frames(self) -> Iterator[_Frame]:
        """Leaves the file just past the last whole frame."""
        file_size = self._file.seek(0, os.SEEK_END)
        offset = self._file.seek(0)
        while file_size - offset >= _PREFIX.size:
            text_size, data_size, checksum = _PREFIX.unpack(self._file.read(_PREFIX.size))
            end = offset + _PREFIX.size + text_size + data_size
            if text_size == 0 or end > file_size:
                break
            text = self._file.read(text_size)
            data = self._file.read(data_size)
            if _checksum(text, data) != checksum:
                break
            offset = end
            yield _Frame(json.loads(text), data)
        self._file.seek(offset)


def _checksum(text: bytes, data: bytes) -> int:
    return zlib.crc32(data, zlib.crc32(text))


def _what_changed(earlier_header: Mapping[str, Any], identity: Mapping[str, str]) -> str:
    """The parts of the identity that differ, as a refusal words them."""
    earlier = {}
    if earlier_header["version"] == FORMAT_VERSION:
        earlier = earlier_header.get("identity", {})
    changed = [name for name, value in identity.items() if earlier.get(name) != value]
    return " and the ".join(changed) if changed else "command"


def _lock(file: BinaryIO, output: Path) -> None:
    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise FatalInputError(
            f"another run is writing {output}. Each shard needs its own -o."
        ) from None
    except OSError:
        pass  # some network file systems have no locks


@contextmanager
def open_journal(output: Path) -> Iterator[Journal]:
    """The journal goes when the work is done, or if there is nothing in it to resume from."""
    path = hidden_beside(output, "resume")
    with explaining_write_errors(output):
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    with open(descriptor, "r+b", buffering=0) as file:
        _lock(file, output)
        journal = Journal(output, file)
        try:
            yield journal
            journal.has_results = False
        finally:
            if not journal.has_results:
                path.unlink(missing_ok=True)
