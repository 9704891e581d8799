"""Finds the files that an INPUT stands for, be it a file, a folder, a glob or a specifier."""

import glob
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from wfst_st.base.errors import FatalInputError, InputError, log, shown
from wfst_st.formats.lattices.detect import detect_format
from wfst_st.formats.tables.columns import named_columns
from wfst_st.io.encodings import settle_text
from wfst_st.io.output import is_stream
from wfst_st.io.source import Origin, PathLike, open_source
from wfst_st.io.specifier import origin_of, parse_specifier

_LATTICE_SUFFIX = re.compile(
    r"\.(slf|lat|htk|fst|fst\.txt|plf|ark|cn|sau|nbest|jsonl?)(\.gz)?$", re.I
)
_JOB_ARCHIVE = re.compile(r"[/\\]lat\.(\d+)(\.gz)?$")  # from one of Kaldi's decoding jobs
_MAX_JOB_DIGITS = 5
_SORTED_DIGITS = 20  # numbers in names are padded to this width, to sort them as text


@dataclass(frozen=True)
class InputPart:
    """One stream of an INPUT."""

    origin: Origin
    options: tuple[str, ...] = ()  # of its Kaldi specifier; empty for a plain path
    stem: str | None = None  # the key that its file name gives; None if it is no plain file
    in_folder: bool = False  # the user named its folder, and not the file itself
    columns: Sequence[str | int] = ()  # to take, if it is a table


def parts_of(argument: PathLike) -> list[InputPart]:
    """The streams of one INPUT, in the order in which they are read."""
    columns = named_columns(argument)
    return [replace(part, columns=columns) for part in _streams(argument)]


def _streams(argument: PathLike) -> list[InputPart]:
    specifier = parse_specifier(argument)
    options = specifier.options
    origin = origin_of(specifier)
    path = origin.path
    if path is None or origin.offset:
        return [InputPart(origin, options)]
    if os.path.isdir(path):
        return [_file_part(file, options, in_folder=True) for file in _folder_files(path)]
    files = [path] if os.path.exists(path) else in_natural_order(glob.glob(path))
    if not files:
        message = f"cannot read {path}: no such file or folder."
        if path.endswith("|"):
            message += f" To run it as a command, write {shown('ark:' + path, 200)}."
        raise FatalInputError(message)
    return [_file_part(file, options, in_folder=False) for file in files]


def file_key(path: str) -> str:
    """The key of the one utterance in a file: its name, without suffix, %-escapes or spaces."""
    from urllib.parse import unquote

    name = os.path.basename(path)
    stem = _LATTICE_SUFFIX.sub("", name)
    if stem == name:
        stem, _ = os.path.splitext(name.removesuffix(".gz"))
    valid_text = os.fsencode(stem or name).decode(errors="replace")
    return "_".join(unquote(valid_text).split())


def in_natural_order(paths: Sequence[str]) -> list[str]:
    """lat.2.gz comes before lat.10.gz."""

    def padded(path: str) -> str:
        return re.sub(r"\d+", lambda number: number[0].zfill(_SORTED_DIGITS), path)

    return sorted(paths, key=lambda path: (padded(path), path))


def _file_part(path: str, options: tuple[str, ...], *, in_folder: bool) -> InputPart:
    stem = None if is_stream(path) else file_key(path)
    return InputPart(Origin(path, path=path), options, stem=stem, in_folder=in_folder)


def _folder_files(folder: str) -> list[str]:
    """Kaldi's lat.N.gz if there are any, and otherwise all that holds lattices."""
    paths = [os.path.join(folder, name) for name in os.listdir(folder) if not name.startswith(".")]
    if archives := _job_archives(folder, paths):
        return archives
    files = [path for path in paths if _is_lattice_file(path)]
    if not files:
        raise FatalInputError(f"the folder {folder} holds no lat.*.gz and no other lattice files")
    return in_natural_order(files)


def _is_lattice_file(path: str) -> bool:
    if os.path.isdir(path) or is_stream(path):
        return False
    if _LATTICE_SUFFIX.search(path):
        return True
    try:
        with open_source(Origin(path, path=path)) as source:
            settle_text(source)
            return detect_format(source) not in ("text", "scp")
    except InputError:
        return False


def _job_archives(folder: str, paths: list[str]) -> list[str]:
    """The archives that Kaldi's `num_jobs` promises are read, and fail, even if they are absent."""
    by_job = {}
    for path in paths:
        if archive := _JOB_ARCHIVE.search(path):
            by_job[int(archive[1])] = path
    if not by_job:
        return []
    num_jobs = _read_num_jobs(folder)
    if num_jobs is None:
        _warn_of_first_gap(folder, by_job)
    else:
        for job in range(1, num_jobs + 1):
            by_job.setdefault(job, os.path.join(folder, f"lat.{job}.gz"))
    return [by_job[job] for job in sorted(by_job)]


def _read_num_jobs(folder: str) -> int | None:
    try:
        with open(os.path.join(folder, "num_jobs"), "rb") as file:
            return int(file.read(_MAX_JOB_DIGITS))
    except (OSError, ValueError):
        return None


def _warn_of_first_gap(folder: str, jobs: Collection[int]) -> None:
    for job in range(1, max(jobs)):
        if job not in jobs:
            log.warning("%s has no lat.%d.gz; did that decoding job fail?", folder, job)
            return
