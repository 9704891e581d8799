"""The files of a Sphinx acoustic model with phonetically tied mixtures."""

from __future__ import annotations

import math
import os
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wfst_st.base.arrays import Floats, Ints
from wfst_st.base.errors import InputError

POSITIONS = "IBES"  # of a phone in its word: inside, beginning, end, or the single one
WEIGHT_STEP = 1024 * math.log(1.0001)  # of a mixture weight's negated log
_BYTE_ORDER = struct.pack("<I", 0x11223344)
_END_OF_HEADER = b"endhdr\n"

# In a model definition.
_UNIT = np.dtype([("sequence", "<i4"), ("matrix", "<i4"), ("context", "u1", 4)])
_TREE_NODE_BYTES = 8
_MAX_NAME_BYTES = 64


@contextmanager
def _reading(path: Path) -> Iterator[bytes]:
    """Yields the file's content. What goes wrong in parsing it is blamed on the file."""
    try:
        yield path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    except (ValueError, IndexError, struct.error) as error:
        raise InputError(
            f"{os.fspath(path)} is damaged or of an unsupported kind: {error}"
        ) from None


@dataclass(frozen=True)
class Definition:
    """Units are the base phones, and after them the triphones."""

    phones: list[str]  # the names of the base phones
    silence: int  # which of them it is
    senones: Ints  # by unit and state
    matrices: Ints  # the transition matrix of each unit
    contexts: NDArray[np.uint8]  # by unit: position, base, left and right; not for base phones


class _Fields:
    """Reads a file's fields in turn."""

    def __init__(self, data: bytes, at: int) -> None:
        self.data = data
        self.at = at

    def integers(self, count: int) -> tuple[int, ...]:
        values = struct.unpack_from(f"<{count}i", self.data, self.at)
        self.at += 4 * count
        return values

    def integer(self) -> int:
        (value,) = self.integers(1)
        return value

    def array(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        values = np.frombuffer(self.data, dtype, count=count, offset=self.at)
        self.at += count * values.itemsize
        return values

    def names(self, count: int) -> list[bytes]:
        """Each ends with a NUL, and together they are padded to a multiple of four bytes."""
        names = self.data[self.at : self.at + _MAX_NAME_BYTES * count].split(b"\0")[:count]
        size = sum(len(name) + 1 for name in names)
        self.at += size + -size % 4
        return names

    def skip(self, size: int) -> None:
        self.at += size


def read_definition(path: Path) -> Definition:
    """An `mdef` file."""
    with _reading(path) as data:
        if not data.startswith(b"BMDF"):
            raise ValueError("only the binary form, little-endian, is read")
        fields = _Fields(data, at=8)  # past that mark and the version
        fields.skip(fields.integer())  # a description of the format
        num_phones, num_units, num_states, *_, num_tree_nodes, silence = fields.integers(10)
        names = fields.names(num_phones)
        fields.skip(_TREE_NODE_BYTES * num_tree_nodes)  # an index of the triphones
        units = fields.array(_UNIT, num_units)
        senone_sequences = fields.array("<u2", fields.integer()).reshape(-1, num_states)
        senones = senone_sequences[units["sequence"]].astype(np.int32)
        return Definition(
            phones=[name.decode() for name in names],
            silence=silence,
            senones=senones,
            matrices=units["matrix"],
            contexts=units["context"],
        )


def _after_header(data: bytes) -> _Fields:
    """Files of parameters have a header of text, and then a number that shows the byte order."""
    at = data.index(_END_OF_HEADER) + len(_END_OF_HEADER)
    if not data.startswith(_BYTE_ORDER, at):
        raise ValueError("it is not little-endian")
    return _Fields(data, at + len(_BYTE_ORDER))


def read_gaussians(path: Path) -> Floats:
    """Means or variances, by codebook, stream, Gaussian and dimension."""
    with _reading(path) as data:
        fields = _after_header(data)
        codebooks, streams, gaussians = fields.integers(3)
        *_stream_dimensions, count = fields.integers(streams + 1)
        return fields.array("<f4", count).reshape(codebooks, streams, gaussians, -1)


def read_transition_matrices(path: Path) -> Floats:
    """Probabilities, by matrix, source state and target state."""
    with _reading(path) as data:
        fields = _after_header(data)
        *shape, count = fields.integers(4)
        counts = fields.array("<f4", count).reshape(shape)
        return np.asarray(counts / counts.sum(axis=2, keepdims=True))


def read_mixture_weights(path: Path, shape: tuple[int, int, int]) -> NDArray[np.uint8]:
    """By stream, Gaussian and senone, in steps of WEIGHT_STEP."""
    with _reading(path) as data:
        # The weights end the file. Just before them stand the numbers of Gaussians and senones.
        _, gaussians, senones = shape
        size = math.prod(shape)
        start = len(data) - size
        if start < 0 or data[-size - 8 : -size] != struct.pack("<2i", gaussians, senones):
            raise ValueError("it does not hold a byte for each weight")
        return np.frombuffer(data, np.uint8, count=size, offset=start).reshape(shape)
