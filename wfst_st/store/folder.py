"""The stored form of every model: `model.json`, NumPy arrays and word lists."""

from __future__ import annotations

import io
import json
import mmap
import os
import re
import shutil
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.errors import FatalInputError, log
from wfst_st.io.output import explaining_write_errors, open_output, temporary_beside
from wfst_st.io.source import PathLike

FORMAT = "wfst-st model"
FORMAT_VERSION = 2  # version 1 is a subset of it
_MANIFEST = "model.json"
_OWN_ENTRIES = ("format", "version", "files")  # of the manifest; the others describe the model
_LEARNT_ENTRIES = ("tuning", "calibration", "refinement")
_REPLACED = "replaced"  # a folder within a model's
_INNER = "inner."  # before the names of an embedded model's files
_MAX_MANIFEST_BYTES = 16 << 20
_MAX_ARRAY_HEADER_BYTES = 4096
_ARRAY_ALIGNMENT = 16  # bytes
_Scalar = TypeVar("_Scalar", bound=np.generic)
_Content = mmap.mmap | bytes

Part = NDArray[Any] | list[str] | bytes  # stored as NAME.npy, as NAME.txt, and as NAME


def _manifest_bytes(manifest: Mapping[str, Any]) -> bytes:
    return json.dumps(manifest, indent=2, ensure_ascii=False, allow_nan=False).encode() + b"\n"


def _encode(name: str, part: Part) -> tuple[str, bytes]:
    """The name and the content of the part's file."""
    if isinstance(part, bytes):
        return name, part
    if isinstance(part, list):
        return f"{name}.txt", "".join(word + "\n" for word in part).encode()
    buffer = io.BytesIO()
    np.save(buffer, np.ascontiguousarray(part), allow_pickle=False)
    return f"{name}.npy", buffer.getvalue()


def _listing(data: bytes) -> dict[str, int]:
    return {"bytes": len(data), "crc32": zlib.crc32(data)}


def _files_of_model(path: Path) -> set[str] | None:
    """What an earlier model there consists of; None if the folder is not ours to replace."""
    if not path.exists() or (path.is_dir() and not any(path.iterdir())):
        return set()
    try:
        manifest = json.loads((path / _MANIFEST).read_bytes())
        if manifest["format"] != FORMAT:
            return None
        return {_MANIFEST, *manifest["files"]}
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None


def check_destination(path: PathLike) -> None:
    """Called before long work too, so that a wrong -o costs no time."""
    if _files_of_model(Path(path)) is None:
        raise FatalInputError(
            f"{os.fspath(path)} exists and is not a model, so it was left alone. "
            "Give -o a new or empty folder."
        )
    parent = next(folder for folder in Path(path).resolve().parents if folder.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK):
        raise FatalInputError(f"cannot write {os.fspath(path)}: {parent} is no writable folder")


def write_folder(path: PathLike, description: Mapping[str, Any], parts: Mapping[str, Part]) -> None:
    """Write a model whole or not at all. `description` goes into its manifest."""
    check_destination(path)
    folder = Path(path).resolve()
    new = temporary_beside(folder)
    with explaining_write_errors(path):
        try:
            new.mkdir(parents=True)
            files = {}
            for name, part in parts.items():
                file_name, data = _encode(name, part)
                _write_durably(new / file_name, data)
                files[file_name] = _listing(data)
            manifest = {"format": FORMAT, "version": FORMAT_VERSION, **description, "files": files}
            _write_durably(new / _MANIFEST, _manifest_bytes(manifest))
            _keep_what_was_learnt(path, new, description)
            _swap_in(new, folder)
        finally:
            shutil.rmtree(new, ignore_errors=True)


def _keep_what_was_learnt(path: PathLike, new: Path, description: Mapping[str, Any]) -> None:
    """Tuning takes far longer than training, so a tuned model that is replaced is not just lost."""
    files = _files_of_model(Path(path))
    earlier = json.loads(Path(path, _MANIFEST).read_bytes()) if files else {}
    if not any(name in earlier and name not in description for name in _LEARNT_ENTRIES):
        return
    (new / _REPLACED).mkdir()
    for name in files or ():
        if re.fullmatch(r"\w[\w.]*", name) and Path(path, name).is_file():
            shutil.copyfile(Path(path, name), new / _REPLACED / name)
    log.warning(
        "%s was tuned, and the new one is not, so tune it again. The old one is kept as %s.",
        os.fspath(path),
        os.path.join(path, _REPLACED),
    )


def copy_folder(source: PathLike, path: PathLike) -> None:
    """Copy a model, but nothing else that is in its folder."""
    folder = Folder(source)
    description = {
        name: value for name, value in folder.manifest.items() if name not in _OWN_ENTRIES
    }
    parts = {name: folder.content(name)[:] for name in folder.manifest["files"]}
    write_folder(path, description, parts)


def _write_durably(path: Path, data: bytes) -> None:
    with open(path, "wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())


def _swap_in(new: Path, folder: Path) -> None:
    """Replace an earlier model, keeping whatever else the user put in its folder."""
    if not folder.exists():
        new.rename(folder)
        return
    replaced = _files_of_model(folder) or set()
    old = new.with_suffix(".old")
    try:
        folder.rename(old)
        new.rename(folder)
    finally:
        if not folder.exists():  # the second rename failed, so undo the first
            old.rename(folder)
    for entry in old.iterdir():
        if entry.name not in replaced and not (folder / entry.name).exists():
            entry.rename(folder / entry.name)
    shutil.rmtree(old, ignore_errors=True)


def read_manifest(path: Path) -> dict[str, Any]:
    """What a model folder says of itself. Its other files are not checked."""
    try:
        with open(path / _MANIFEST, "rb") as file:
            manifest = json.loads(file.read(_MAX_MANIFEST_BYTES))
    except OSError as error:
        reason = f"{_MANIFEST}: {error.strerror}" if path.is_dir() else "no such folder"
        raise FatalInputError(
            f"{path} is not a model ({reason}). MODEL comes first, and is the folder "
            "that `wfst-st train -o` made."
        ) from None
    except (ValueError, RecursionError) as error:
        raise FatalInputError(
            f"{path / _MANIFEST} is not valid JSON ({error}). If you edited it, mend that "
            "place; otherwise the model is damaged, so copy it again."
        ) from None
    if not isinstance(manifest, dict) or manifest.get("format") != FORMAT:
        raise FatalInputError(f"{path / _MANIFEST} does not describe a wfst-st model")
    if manifest.get("version") not in range(1, FORMAT_VERSION + 1):
        raise FatalInputError(
            f"{path} has model format version {manifest.get('version')}, and this "
            f"wfst-st reads up to version {FORMAT_VERSION}. Upgrade wfst-st."
        )
    return manifest


class Folder:
    """An opened model folder. Each file is checked against its size and checksum."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self.manifest = read_manifest(self.path)
        files = self.manifest.get("files")
        if not isinstance(files, dict):
            raise self.damaged(f"{_MANIFEST} lists no files")
        self._contents = {name: self._map(name, expected) for name, expected in files.items()}

    def damaged(self, what: object) -> FatalInputError:
        """The error to raise when `what` is wrong with the contents."""
        return FatalInputError(
            f"the model {self.path} is damaged: {what}. Copy it again, or train it again."
        )

    def _map(self, name: str, expected: object) -> _Content:
        if not re.fullmatch(r"\w[\w.]*", name) or not isinstance(expected, dict):
            raise self.damaged(f"{_MANIFEST} lists the file {name!r} wrongly")
        try:
            size = (self.path / name).stat().st_size
            if size != expected.get("bytes"):
                raise self.damaged(f"{name} has {size} bytes instead of {expected.get('bytes')}")
            if size == 0:  # an empty file cannot be mapped
                return b""
            with open(self.path / name, "rb") as file:
                content = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError as error:
            raise self.damaged(f"{name}: {error.strerror}") from None
        if zlib.crc32(content) != expected.get("crc32"):
            raise self.damaged(f"{name} was altered (its checksum is wrong)")
        return content

    def content(self, name: str) -> _Content:
        """The bytes of a file, by its full name."""
        if name not in self._contents:
            raise self.damaged(f"{name} is missing from {_MANIFEST}")
        return self._contents[name]

    def files(self) -> list[str]:
        """The path of each of the model's files."""
        return [str(self.path / name) for name in (_MANIFEST, *self._contents)]

    def embedded(self) -> tuple[dict[str, Any], dict[str, Part]]:
        """The entry and the parts with which another folder holds this whole model."""
        parts: dict[str, Part] = {_INNER + name: data[:] for name, data in self._contents.items()}
        return self.manifest, parts

    def inner(self, entry: str) -> Folder:
        """The model that `embedded` gave, whose manifest was stored as `entry`."""
        return _EmbeddedFolder(self, entry)

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def has(self, name: str) -> bool:
        """Whether there is an array of this name."""
        return f"{name}.npy" in self._contents

    def array(self, name: str, dtype: type[_Scalar], dimensions: int = 1) -> NDArray[_Scalar]:
        """A read-only view of the mapped file, which must have this type and this many axes."""
        content = self.content(f"{name}.npy")
        header = io.BytesIO(content[:_MAX_ARRAY_HEADER_BYTES])
        try:
            np.lib.format.read_magic(header)
            shape, by_column, stored_dtype = np.lib.format.read_array_header_1_0(header)
            offset = header.tell()
            is_aligned = offset % _ARRAY_ALIGNMENT == 0
            if by_column or stored_dtype != dtype or len(shape) != dimensions or not is_aligned:
                raise ValueError(f"it holds {stored_dtype} in the shape {shape}")
            return np.frombuffer(content, dtype, offset=offset).reshape(shape)
        except Exception as error:  # NumPy's header parser lets many kinds through
            raise self.damaged(f"{name}.npy is not the expected array ({error})") from None

    def words(self, name: str) -> list[str]:
        text = self.content(f"{name}.txt")[:].decode(errors="replace")
        return text.split("\n")[:-1]  # the last word has a line end too

    def fingerprint(self) -> str:
        """Changes when anything in the model does, since the manifest has every checksum."""
        manifest = json.dumps(self.manifest, sort_keys=True)
        return f"{zlib.crc32(manifest.encode()):08x}"

    def update(self, changes: Mapping[str, Any], parts: Mapping[str, Part] | None = None) -> None:
        """Rewrite some of `model.json`, unless the arrays that it belongs to were replaced.

        Each of `parts` goes to a new file, which the manifest names under the part's own name.
        So the model is whole at every moment.
        """
        if read_manifest(self.path).get("files") != self.manifest["files"]:
            raise FatalInputError(f"{self.path} was trained again meanwhile, so it is left as is")
        manifest = {**self.manifest, "version": FORMAT_VERSION, **changes}
        files = dict(manifest.pop("files"))
        for name, part in (parts or {}).items():
            earlier_stem = manifest.get(name)
            files.pop(f"{earlier_stem}.npy", None)
            _, data = _encode(name, part)
            stem = f"{name}.{zlib.crc32(data):08x}"
            manifest[name] = stem
            files[f"{stem}.npy"] = _listing(data)
            with open_output(self.path / f"{stem}.npy") as file:
                file.write(data)
        manifest["files"] = files  # the long list stays last
        with open_output(self.path / _MANIFEST) as file:
            file.write(_manifest_bytes(manifest))
        for name in self.manifest["files"].keys() - files.keys():
            (self.path / name).unlink(missing_ok=True)
        self.manifest = manifest


class _EmbeddedFolder(Folder):
    """A model within another's folder, whose files were checked when that was opened."""

    def __init__(self, outer: Folder, entry: str) -> None:
        self.path = outer.path
        self.manifest = outer.manifest[entry]
        self._contents = {name: outer.content(_INNER + name) for name in self.manifest["files"]}
