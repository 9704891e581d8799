"""The user's choice of a table's columns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.io.source import PathLike


@dataclass(frozen=True)
class Columns(os.PathLike[str]):
    """A table's path, with the columns to take from it: by name, or by number from 1."""

    path: PathLike
    names: Sequence[str | int]

    def __fspath__(self) -> str:
        return os.fspath(self.path)

    def __str__(self) -> str:
        return os.fspath(self.path)


def named_columns(path: PathLike) -> Sequence[str | int]:
    if not isinstance(path, Columns):
        return ()
    return [path.names] if isinstance(path.names, str | int) else path.names
