"""Where a batch's results go: a stream, a file, a folder of files, or a Kaldi specifier."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from wfst_st.base.errors import FatalInputError, shown
from wfst_st.io.output import Writable, explaining_write_errors, is_stream, open_output
from wfst_st.io.source import PathLike, shell_command
from wfst_st.io.specifier import parse_specifier

Write = Callable[[str, bytes], object]  # takes an utterance's name and its result

_LENGTH_BYTES = 8  # in front of a pair of results, to say where the first ends


@contextmanager
def _into_command(command: str) -> Iterator[Writable]:
    import subprocess

    with (
        suppress(BrokenPipeError),
        subprocess.Popen(shell_command(command), stdin=subprocess.PIPE) as process,
    ):
        assert process.stdin is not None
        yield process.stdin
    if process.wait():
        raise FatalInputError(f"the command {command!r} failed with status {process.returncode}")


def _is_command(name: str, options: tuple[str, ...]) -> bool:
    """Only a Kaldi specifier can name a command, as in `ark:| gzip > lat.gz`."""
    return bool(options) and name[0] == "|"


def _open(name: str, options: tuple[str, ...]) -> AbstractContextManager[Writable]:
    if _is_command(name, options):
        return _into_command(name[1:])
    return open_output(name)


def _file_name(key: str) -> str:
    """Keys are the user's text, and must not become paths or hidden files."""
    from urllib.parse import quote

    pieces = []
    for position, character in enumerate(key):
        if character == ".":
            pieces.append("%2E" if position == 0 else ".")
        elif character.isalnum() or character in "-_":
            pieces.append(character)
        else:
            pieces.append(quote(character, safe=""))
    return "".join(pieces)


@dataclass(frozen=True)
class Destination:
    """What -o names. Make one with `of`."""

    name: str  # a path, `-` for standard output, or `| command`
    options: tuple[str, ...] = ()  # of the Kaldi specifier; empty for a plain path
    script: str | None = None  # with `ark,scp:`, the index to write beside the archive
    suffix: str | None = None  # of each file, if this is a folder

    @classmethod
    def of(cls, output: PathLike | None, suffix: str | None = None) -> Destination:
        """With a `suffix`, an existing folder or a name that ends in / gets a file for each."""
        specifier = parse_specifier("-" if output is None else output)
        name = specifier.name
        options = specifier.options
        if "scp" in options:
            archive, comma, script = name.partition(",")
            if "ark" not in options or not comma or is_stream(archive) or archive.endswith(".gz"):
                raise FatalInputError("write a script as ark,scp:FILE.ark,FILE.scp, uncompressed")
            return cls(archive, options, script=script)
        is_folder = not options and (name.endswith(("/", os.sep)) or os.path.isdir(name))
        if not name or (is_folder and suffix is None):
            raise FatalInputError(f"cannot write {name!r}: -o must name a file here")
        return cls(name, options, suffix=suffix if is_folder else None)

    @property
    def path(self) -> Path | None:
        """None for a stream, which is written as the work goes."""
        if is_stream(self.name) or _is_command(self.name, self.options):
            return None
        return Path(self.name).resolve()

    @contextmanager
    def open(self) -> Iterator[Write]:
        """Yields the function that writes one result. Files appear only if the block succeeds."""
        if self.suffix is not None:
            with self._staging() as folder:
                yield self._file_writer(folder)
        elif self.script is not None:
            with _open(self.script, self.options) as script, open_output(self.name) as archive:
                yield self._indexing_writer(archive, script)
        else:
            with _open(self.name, self.options) as file:
                yield lambda _, data: file.write(data)

    @contextmanager
    def _staging(self) -> Iterator[Path]:
        """The files are moved in only once they are all written."""
        import tempfile

        final = Path(self.name).resolve()
        with (
            explaining_write_errors(final),
            tempfile.TemporaryDirectory(suffix=".tmp", prefix=".", dir=final.parent) as name,
        ):
            staging = Path(name)
            yield staging
            final.mkdir(exist_ok=True)
            for file in staging.iterdir():
                file.replace(final / file.name)

    def _file_writer(self, folder: Path) -> Write:
        written = set()

        def write(name: str, data: bytes) -> None:
            if name in written:
                raise FatalInputError(
                    f"two inputs have the key {shown(name)}; a folder needs one each"
                )
            written.add(name)
            (folder / f"{_file_name(name)}{self.suffix}").write_bytes(data)

        return write

    def _indexing_writer(self, archive: Writable, script: Writable) -> Write:
        offset = 0

        def write(name: str, data: bytes) -> None:
            nonlocal offset
            # An entry is its key, a space and the object, and the script points at the object.
            object_offset = offset + len(name.encode()) + 1
            script.write(os.fsencode(f"{name} {self.name}:{object_offset}\n"))
            archive.write(data)
            offset += len(data)

        return write


@dataclass(frozen=True)
class PairedDestination(Destination):
    """Each result is made by `paired`, and its second part goes to `second`."""

    second: Destination = Destination("-")

    @staticmethod
    def paired(first: bytes, second: bytes) -> bytes:
        """Two results as one, so that they pass through a batch together."""
        return len(first).to_bytes(_LENGTH_BYTES) + first + second

    @contextmanager
    def open(self) -> Iterator[Write]:
        with super().open() as write_first, self.second.open() as write_second:

            def write(name: str, data: bytes) -> None:
                first_end = _LENGTH_BYTES + int.from_bytes(data[:_LENGTH_BYTES])
                write_first(name, data[_LENGTH_BYTES:first_end])
                write_second(name, data[first_end:])

            yield write
