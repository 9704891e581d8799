"""Changing the rate of samples as they arrive."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from wfst_st.base.arrays import Doubles

_MARGINS_PER_SECOND = 50  # the filter's tails are shorter than one such margin
_ZERO_CROSSINGS = 10  # on each side of the filter


@functools.lru_cache(4)
def _low_pass(factor: int) -> Doubles:
    """SciPy's own filter, which it would design again for every block."""
    from scipy.signal import firwin

    taps = 2 * _ZERO_CROSSINGS * factor + 1
    return np.asarray(firwin(taps, 1 / factor, window=("kaiser", 5.0)))


class Resampler:
    """Gives the same blocks however the samples are cut up, and leaves no seams between them."""

    def __init__(self, rate: int, new_rate: int, block_seconds: float) -> None:
        common = math.gcd(rate, new_rate)
        self._up, self._down = new_rate // common, rate // common
        self._block = self._whole(block_seconds * rate)
        self._margin = 0 if rate == new_rate else self._whole(rate / _MARGINS_PER_SECOND)
        self._samples: Doubles = np.zeros(0)
        self._before = 0  # how many of those are only the next block's margin

    def _whole(self, samples: float) -> int:
        """Rounded up to what becomes a whole number of samples."""
        return self._down * math.ceil(samples / self._down)

    def _next_block(self) -> Doubles:
        before = self._before
        count = min(self._block, len(self._samples) - before)
        around = self._samples[: before + count + self._margin]
        self._before = min(self._margin, before + count)
        self._samples = self._samples[before + count - self._before :]
        if self._up == self._down:
            return around
        from scipy.signal import resample_poly

        up, down = self._up, self._down
        resampled: Doubles = resample_poly(around, up, down, window=_low_pass(max(up, down)))
        return resampled[before * up // down :][: count * up // down]

    def accept(self, samples: Doubles) -> list[Doubles]:
        """The blocks that these samples complete."""
        self._samples = np.append(self._samples, samples)
        blocks = []
        while len(self._samples) >= self._before + self._block + self._margin:
            blocks.append(self._next_block())
        return blocks

    def finish(self) -> list[Doubles]:
        blocks = []
        while len(self._samples) > self._before:
            blocks.append(self._next_block())
        return blocks

    def resampled(self, blocks: Iterable[Doubles]) -> Iterator[Doubles]:
        for block in blocks:
            yield from self.accept(block)
        yield from self.finish()
