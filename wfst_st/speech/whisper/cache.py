"""Finds a Whisper model, fetches it if need be, and keeps its converted form."""

from __future__ import annotations

import fcntl
import hashlib
import logging
import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from wfst_st.base.errors import FatalInputError, InputError, import_extra, log
from wfst_st.io.source import PathLike
from wfst_st.speech.runtime import EXTRA
from wfst_st.speech.whisper.checkpoint import (
    CONFIG,
    FILES,
    WEIGHTS,
    Checkpoint,
    check_files,
    read_json,
)
from wfst_st.store.cache import cache_root
from wfst_st.store.folder import Folder, write_folder

_PUBLISHED = re.compile(r"openai/whisper-[\w.-]+")
_SYSTEM = "whisper"
_CONVERSION = 1  # a cache from another version of `convert` is left alone, and made again


class WhisperName(NamedTuple):
    """What a graph records, to find the very same model again."""

    name: str  # as published, or a folder's absolute path
    revision: str  # the published commit, or a digest of the folder's files


def names_whisper(am: PathLike) -> bool:
    if not os.path.isdir(am):
        return bool(_PUBLISHED.fullmatch(os.fspath(am)))
    with suppress(InputError):
        return read_json(Path(am, CONFIG)).get("model_type") == "whisper"
    return False


def _digest(folder: Path) -> str:
    check_files(folder)
    digest = hashlib.sha1()
    for name in FILES:
        with open(folder / name, "rb") as file:
            digest.update(hashlib.file_digest(file, "sha1").digest())
    return digest.hexdigest()


def _downloaded(name: str, revision: str | None) -> Path:
    """The folder of a published model. The network is used only if no copy is at hand."""
    os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")
    hub = import_extra("huggingface_hub", EXTRA)
    paths = [hub.try_to_load_from_cache(name, file, revision=revision) for file in FILES]
    if all(isinstance(path, str) for path in paths):
        return Path(paths[0]).parent
    log.info("downloading %s from Hugging Face; after that it works offline", name)
    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    try:
        for file in FILES:
            folder = Path(hub.hf_hub_download(name, file, revision=revision)).parent
    except Exception as error:  # the hub's own, its HTTP client's and the system's
        reason = str(error.__cause__ or error).strip().partition("\n")[0]
        at_revision = f" --revision {revision}" if revision else ""
        raise FatalInputError(
            f"there is no copy of {name} here, and it cannot be downloaded ({reason}). Check the "
            "name, and run this once with a network. Or on another machine, run "
            f"`hf download {name} {' '.join(FILES)}{at_revision} --local-dir FOLDER`, bring that "
            "folder here, and give --am FOLDER."
        ) from None
    return folder


def identify(am: PathLike) -> WhisperName:
    if os.path.isdir(am):
        return WhisperName(os.path.abspath(am), _digest(Path(am)))
    return WhisperName(os.fspath(am), _downloaded(os.fspath(am), None).name)


def _original(model: WhisperName) -> Path:
    if _PUBLISHED.fullmatch(model.name):
        return _downloaded(model.name, model.revision)
    if not os.path.isdir(model.name) or _digest(Path(model.name)) != model.revision:
        raise FatalInputError(
            f"the Whisper model that was in {model.name} is gone or has changed. Name the one to "
            "use with --am, or build the graph again."
        )
    return Path(model.name)


def _is_whole(path: Path) -> bool:
    try:
        return Folder(path).manifest.get("system") == _SYSTEM
    except InputError:
        return False


def _convert_into(path: Path, model: WhisperName) -> None:
    from wfst_st.speech.whisper.convert import convert

    original = _original(model)
    log.info("converting %s, this once, into %s", model.name, path)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        convert(Checkpoint(original), Path(scratch))
        files = [*sorted(Path(scratch).iterdir()), *(original / n for n in FILES if n != WEIGHTS)]
        parts = {file.name: file.read_bytes() for file in files}
    write_folder(path, {"system": _SYSTEM, **model._asdict()}, parts)


def converted_folder(model: WhisperName) -> Path:
    """It has all that decoding needs, so the original may be deleted."""
    if not re.fullmatch("[0-9a-f]{40}", model.revision):
        raise FatalInputError(f"{model.revision!r} is not a revision of {model.name}")
    path = cache_root() / f"whisper-v{_CONVERSION}-{model.revision}"
    if _is_whole(path):
        return path
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(path.parent / "lock", "wb") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # the jobs of a recipe all start at once
            if not _is_whole(path):
                _convert_into(path, model)
    except OSError as error:
        raise FatalInputError(
            f"cannot keep the converted model in {path.parent}: {error.strerror or error}. Set "
            "WFST_ST_CACHE to another folder."
        ) from None
    return path
