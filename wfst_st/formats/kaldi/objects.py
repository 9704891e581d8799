"""Kaldi's binary objects: tokens, numbers, vectors and matrices; and matrices as text."""

from __future__ import annotations

import math
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Floats, Ints
from wfst_st.base.errors import InputError, shown
from wfst_st.io.source import Origin, PathLike, Source, open_source

BINARY_MARK = b"\0B"
_MAX_TOKEN = 64  # bytes
_MAX_UINT8 = 255
_MAX_UINT16 = 65535
_QUANTILE_CODES = (0, 64, 192, 255)  # the bytes that stand for a compressed column's quantiles


class KaldiReader:
    """Takes objects off the front of a source. Its errors do not name the file."""

    def __init__(self, source: Source) -> None:
        self._source = source

    def take(self, size: int) -> bytes:
        data = self._source.take(size)
        if size < 0 or len(data) < size:
            raise InputError("it is cut off or damaged")
        return data

    def array(self, layout: str, *shape: int) -> NDArray[Any]:
        """`layout` is a NumPy type, such as "<f4"."""
        if min(shape) < 0:
            raise InputError("it is damaged: a size is negative")
        size = math.prod(shape) * np.dtype(layout).itemsize
        return np.frombuffer(self.take(size), layout).reshape(shape)

    def peek_token(self) -> str:
        return self._source.peek(_MAX_TOKEN).partition(b" ")[0].decode("latin-1")

    def token(self, *expected: str) -> str:
        """Take a token and its space. It must be one of `expected`, if any are given."""
        token = self.peek_token()
        if expected and token not in expected:
            found = f"found {shown(token, 20)}" if token else "it ends"
            raise InputError(f"{found} where {' or '.join(expected)} should be")
        self.take(len(token) + 1)
        return token

    def _sized(self, layout: str) -> Any:
        """A number of four bytes. Kaldi puts its size first, negated if it is unsigned."""
        size, value = struct.unpack("<b" + layout, self.take(5))
        if abs(size) != 4:
            raise InputError("it is damaged, or has numbers of double precision")
        return value

    def integer(self) -> int:
        return int(self._sized("i"))

    def real(self) -> float:
        return float(self._sized("f"))

    def integers(self) -> Ints:
        return self.array("<i4", self.integer())

    def vector(self) -> Floats:
        layout = "<f4" if self.token("FV", "DV") == "FV" else "<f8"
        return self.array(layout, self.integer()).astype(np.float32)

    def matrix(self) -> Floats:
        """From the start of an object: binary with its mark, or text."""
        if self._source.peek(len(BINARY_MARK)) != BINARY_MARK:
            return self._text_matrix()
        self.take(len(BINARY_MARK))
        return self.binary_matrix()

    def binary_matrix(self) -> Floats:
        """Of floats (FM), of doubles (DM), or compressed."""
        kind = self.token("FM", "DM", "CM", "CM2", "CM3")
        if kind not in ("FM", "DM"):
            return self._compressed_matrix(kind)
        rows = self.integer()
        columns = self.integer()
        values = self.array("<f4" if kind == "FM" else "<f8", rows, columns)
        return values.astype(np.float32, copy=False)

    def _compressed_matrix(self, kind: str) -> Floats:
        """Integers stand for even steps from the matrix's lowest value to its highest."""
        low, span, rows, columns = struct.unpack("<ffii", self.take(16))
        if kind == "CM2":
            codes = self.array("<u2", rows, columns)
            return np.asarray(low + span / _MAX_UINT16 * codes, np.float32)
        if kind == "CM3":
            codes = self.array("u1", rows, columns)
            return np.asarray(low + span / _MAX_UINT8 * codes, np.float32)
        # Each column has four quantiles, and each byte lies between two of them.
        quantiles = low + span / _MAX_UINT16 * self.array("<u2", columns, len(_QUANTILE_CODES))
        codes = self.array("u1", columns, rows)
        values = np.zeros((rows, columns), np.float32)
        for column in range(columns):
            values[:, column] = np.interp(codes[column], _QUANTILE_CODES, quantiles[column])
        return values

    def _text_matrix(self) -> Floats:
        head = self._source.peek(_MAX_TOKEN).lstrip()
        if not head.startswith(b"["):
            raise InputError(f"found {shown(head[:12].decode('latin-1'))}, and not a matrix")
        _, _, text = self._source.take_until(b"]").partition(b"[")
        self.take(1)  # the closing bracket
        lines = [line for line in text.splitlines() if line.strip()]
        if not lines:
            return np.zeros((0, 0), np.float32)
        try:
            rows = [np.array(line.split(), np.float32) for line in lines]
            return np.array(rows, np.float32)
        except ValueError:
            raise InputError("the matrix has rows of unequal length, or a bad number") from None


def read_matrix(path: PathLike | Origin) -> Floats:
    """A file that holds one matrix and no key, or the matrix at an offset in an archive."""
    origin = path if isinstance(path, Origin) else Origin.of_path(path)
    with open_source(origin) as source:
        try:
            return KaldiReader(source).matrix()
        except InputError as error:
            raise InputError(f"{origin.name}: {error}") from None
