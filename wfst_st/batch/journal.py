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
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from wfst_st.batch.task import ChunkResult, Result
from wfst_st.errors import FatalInputError, log
from wfst_st.formats.output import explaining_write_errors, hidden_beside

FORMAT_VERSION = 1
_FRAME = struct.Struct("<QQI")  # bytes of header, bytes of data, checksum


class Journal:
    def __init__(self, output: Path, file: BinaryIO) -> None:
        self._output, self._file = output, file
        self.has_results = False

    def begin(self, identity: Mapping[str, str], resume: bool) -> None:
        """Carry on from an earlier run of the same work, or else start afresh."""
        header = {"version": FORMAT_VERSION, "identity": dict(identity)}
        frames = self._frames()
        earlier = next(frames, (None,))[0]
        self.has_results = next(frames, None) is not None
        if resume and earlier and earlier != header:
            before = earlier.get("identity", {}) if earlier["version"] == FORMAT_VERSION else {}
            changed = [name for name, value in identity.items() if before.get(name) != value]
            raise FatalInputError(self.refusal(" and the ".join(changed) or "command"))
        if resume and earlier:
            return
        if self.has_results:
            log.warning("starting %s afresh; --resume would have carried on", self._output.name)
        self.has_results = False
        self._file.seek(0)
        self._file.truncate()
        self._append(header, b"")

    def refusal(self, what: str) -> str:
        return (
            f"cannot resume {self._output.name}: the {what} changed since the interrupted run. "
            "Put things back as they were, or leave out --resume to start afresh."
        )

    def chunks(self) -> Iterator[ChunkResult]:
        """What is finished so far. Once it is all read, `add` carries on from there."""
        frames = self._frames()
        next(frames)
        for header, data in frames:
            results, at = [], 0
            for name, size, error in header["results"]:
                results.append(Result(name, data[at : at + size], error))
                at += size
            yield ChunkResult(results, Counter(header["totals"]), header["digest"])
        self._file.truncate()

    def add(self, chunk: ChunkResult) -> None:
        results = [(result.name, len(result.data), result.error) for result in chunk.results]
        header = {"results": results, "totals": chunk.totals, "digest": chunk.digest}
        self._append(header, b"".join(result.data for result in chunk.results))
        self.has_results = True

    def _append(self, header: Mapping[str, Any], data: bytes) -> None:
        text = json.dumps(header).encode()
        frame = _FRAME.pack(len(text), len(data), zlib.crc32(data, zlib.crc32(text))) + text + data
        with explaining_write_errors(self._output):
            while frame:
                frame = frame[self._file.write(frame) :]

    def _frames(self) -> Iterator[tuple[Any, bytes]]:
        """Leaves the file just past the last whole frame."""
        size, at = self._file.seek(0, os.SEEK_END), self._file.seek(0)
        while size - at >= _FRAME.size:
            text_size, data_size, expected = _FRAME.unpack(self._file.read(_FRAME.size))
            end = at + _FRAME.size + text_size + data_size
            if not text_size or end > size:
                break
            text, data = self._file.read(text_size), self._file.read(data_size)
            if zlib.crc32(data, zlib.crc32(text)) != expected:
                break
            at = end
            yield json.loads(text), data
        self._file.seek(at)


@contextmanager
def open_journal(output: Path) -> Iterator[Journal]:
    """The journal goes when the work is done, or if there is nothing in it to resume from."""
    path = hidden_beside(output, "resume")
    with explaining_write_errors(output):
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    with open(descriptor, "r+b", buffering=0) as file:
        with suppress(OSError):  # some network file systems have no locks
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise FatalInputError(
                    f"another run is writing {output}. Each shard needs its own -o."
                ) from None
        journal = Journal(output, file)
        try:
            yield journal
            journal.has_results = False
        finally:
            if not journal.has_results:
                path.unlink(missing_ok=True)
