"""Audio that is already in memory."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError
from wfst_st.formats.audio.recording import FULL_SCALE, SILENT_PEAK, Audio, blocks_at_rate

_LEAST_RATE = 4_000
_MOST_RATE = 384_000
MOST_CHANNELS = 8
_LOUDEST_FLOAT = 16.0  # resampling and mixing may pass 1, but not by this much


def checked_rate(rate: object) -> int:
    number = rate.item() if isinstance(rate, np.generic) else rate
    if isinstance(number, int | float) and _LEAST_RATE <= number <= _MOST_RATE and number % 1 == 0:
        return int(number)
    raise InputError(
        f"the rate is a whole number of hertz from {_LEAST_RATE} to {_MOST_RATE}, such as "
        f"16000, not {number!r:.40}"
    )


def _on_unit_scale(samples: NDArray[Any]) -> Doubles:
    if samples.dtype.kind == "i" and samples.dtype.itemsize in (2, 4):
        return samples.astype(np.float64) / -float(np.iinfo(samples.dtype).min)
    if samples.dtype == np.uint8:
        return (samples.astype(np.float64) - 128) / 128
    if samples.dtype.kind != "f":
        raise InputError(f"samples must be floats, int16, int32 or uint8, not {samples.dtype}")
    if not np.isfinite(samples).all():
        raise InputError("the audio has samples that are not numbers")
    if (peak := float(np.abs(samples).max(initial=0))) > _LOUDEST_FLOAT:
        raise InputError(
            f"float samples lie between -1 and 1, but these reach {peak:g}. If they are 16-bit "
            "values, divide by 32768."
        )
    return samples.astype(np.float64)


@dataclass(frozen=True, eq=False)
class Samples(Audio):
    values: Doubles  # one channel, on a 16-bit scale
    rate: int
    speaker: str | None = None

    @classmethod
    def of(cls, samples: NDArray[Any], rate: float) -> Samples:
        """Channels may be the rows or the columns, and are averaged."""
        whole_rate = checked_rate(rate)
        if not samples.size:
            raise InputError("the audio is empty")
        if not (samples.ndim == 1 or (samples.ndim == 2 and min(samples.shape) <= MOST_CHANNELS)):
            raise InputError(
                f"an array of the shape {samples.shape} is not audio. For scores, give no rate."
            )
        values = FULL_SCALE * _on_unit_scale(samples)
        if values.ndim == 2:
            values = values.mean(axis=int(np.argmin(values.shape)))
        return cls(values, whole_rate)

    @staticmethod
    def of_chunk(samples: NDArray[Any]) -> Doubles:
        """The values of a part of a stream. It may be very short, so channels are the columns."""
        if not isinstance(samples, np.ndarray):
            raise InputError('samples are a NumPy array; for bytes, use np.frombuffer(data, "<i2")')
        if not (samples.ndim == 1 or (samples.ndim == 2 and 0 < samples.shape[1] <= MOST_CHANNELS)):
            raise InputError(f"a chunk has a row for each sample, not the shape {samples.shape}")
        values = FULL_SCALE * _on_unit_scale(samples)
        return values.mean(axis=1) if values.ndim == 2 else values

    @property
    def is_silent(self) -> bool:
        return bool(np.abs(self.values).max(initial=0) <= SILENT_PEAK)

    def checksum(self, running: int) -> int:
        return zlib.crc32(self.values.tobytes(), running)

    def blocks(self, rate: int) -> Iterator[Doubles]:
        def read(first: int, count: int) -> Doubles:
            return self.values[first : first + count]

        return blocks_at_rate(read, range(len(self.values)), self.rate, rate)
