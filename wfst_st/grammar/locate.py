"""Finds the file of a grammar that another refers to. Nothing is ever fetched."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import unquote

from wfst_st.base.errors import InputError, shown
from wfst_st.grammar import library

# Any scheme but file: with a local path, or a host without a scheme.
_REMOTE = re.compile(r"(?!file:(//)?/[^/])[a-zA-Z][\w+.-]+:|//")


def file_by_name(name: str, folder: Path, suffixes: Sequence[str], place: str) -> Path:
    """`a.b` is sought in `folder` as a/b, a.b and b, with each suffix; then in the library."""
    short_name = name.rpartition(".")[2]
    stems = (name.replace(".", "/"), name, short_name)
    candidates = [folder / (stem + suffix) for stem in stems for suffix in suffixes]
    candidates.append(library.path_of(short_name))
    return _first_file(candidates, name, place)


def file_by_uri(uri: str, folder: Path, place: str) -> Path:
    """A relative URI starts from `folder`."""
    if uri == library.ENGLISH_URI:
        return _first_file([library.ENGLISH_PATH], uri, place)
    if uri.startswith(library.URI_SCHEME):
        raise _missing(uri, place, expected=library.ENGLISH_URI)
    if _REMOTE.match(uri):
        raise InputError(
            f"{place}: {shown(uri, 80)} is not a local file, and grammars are never "
            "fetched. Save it beside this one and refer to that."
        )
    path = unquote(re.sub("^file:(//)?", "", uri))
    return _first_file([folder / path], uri, place)


def _first_file(candidates: Sequence[Path], name: str, place: str) -> Path:
    for path in candidates:
        if os.path.isfile(path):
            return path
    raise _missing(name, place, expected=f"the file {candidates[0]}")


def _missing(name: str, place: str, expected: str) -> InputError:
    return InputError(f"{place}: there is no grammar {shown(name)}; expected {expected}")
