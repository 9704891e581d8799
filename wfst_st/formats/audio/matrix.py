"""Matrices of scores or features, in memory, in NumPy's files or in Kaldi's."""

from __future__ import annotations

import zlib
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import InputError
from wfst_st.formats.kaldi.objects import read_matrix
from wfst_st.formats.utterance import Signal
from wfst_st.io.source import Origin

_OVERSHOOT_FRAMES = 3  # by which a range may pass the last row, as in Kaldi


def _read_npy(path: str) -> Floats:
    try:
        values = np.load(path, mmap_mode="r", allow_pickle=False)
        if not isinstance(values, np.ndarray):
            raise ValueError("it is an .npz of several; save each as .npy")
        if values.ndim == 3 and len(values) == 1:  # a batch of one
            values = values[0]
        if values.ndim != 2 or values.dtype.kind != "f":
            raise ValueError(f"it holds {values.dtype} in the shape {values.shape}")
    except (OSError, ValueError, EOFError, AttributeError) as error:
        raise InputError(f"it is not a whole matrix of frames by scores: {error}") from None
    return np.asarray(values)


@dataclass(frozen=True, eq=False)
class Matrix(Signal):
    """A row for each frame."""

    content: Floats | Origin  # the values, or where to read them
    speaker: str | None = None  # whose features are normalised together; None if unknown
    rows: range | None = None  # to take from a file; None for all
    columns: range | None = None  # likewise

    def checksum(self, running: int) -> int:
        """A matrix that cannot be read adds nothing; that is reported when it is decoded."""
        try:
            return zlib.crc32(np.ascontiguousarray(self.values()).data, running)
        except (InputError, TypeError):
            return running

    def values(self) -> Floats:
        """A file is read anew each time."""
        if not isinstance(self.content, Origin):
            return self.content
        path = self.content.path
        if path and path.endswith(".npy"):
            return self._part_of(_read_npy(path))
        return self._part_of(read_matrix(self.content))

    def _part_of(self, whole: Floats) -> Floats:
        if self.rows is None and self.columns is None:
            return whole
        height, width = whole.shape
        rows = range(height) if self.rows is None else self.rows
        columns = range(width) if self.columns is None else self.columns
        part = whole[rows.start : rows.stop, columns.start : columns.stop]
        if not part.size or rows.stop > height + _OVERSHOOT_FRAMES or columns.stop > width:
            raise InputError(f"the range does not fit a matrix of {height} by {width}")
        return part
