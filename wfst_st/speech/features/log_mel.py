"""Whisper's features."""

from __future__ import annotations

import functools

import numpy as np

from wfst_st.base.arrays import Doubles, Floats

RATE = 16000
HOP = 160  # samples between frames
_WINDOW = 400
_DYNAMIC_RANGE = 8.0  # powers of ten below the loudest value
# Slaney's mel scale is linear up to here, and logarithmic above.
_KNEE_HERTZ, _KNEE_MEL = 1000.0, 15.0
_LOG_STEP = np.log(6.4) / 27


@functools.cache
def _filters(bins: int) -> Doubles:
    """Triangles of equal area, a row for each bin."""
    mels = np.linspace(0, _KNEE_MEL + np.log(RATE / 2 / _KNEE_HERTZ) / _LOG_STEP, bins + 2)
    above_knee = _KNEE_HERTZ * np.exp(_LOG_STEP * (mels - _KNEE_MEL))
    edges = np.where(mels < _KNEE_MEL, mels * _KNEE_HERTZ / _KNEE_MEL, above_knee)[:, None]
    low, centre, high = edges[:-2], edges[1:-1], edges[2:]
    hertz = np.fft.rfftfreq(_WINDOW, 1 / RATE)
    triangles = np.minimum((hertz - low) / (centre - low), (high - hertz) / (high - centre))
    return np.asarray(np.maximum(triangles, 0) * 2 / (high - low))


def log_mel(samples: Floats, bins: int, frames: int) -> Floats:
    """A row for each bin. `samples` lie in [-1, 1], and silence is added to fill the `frames`."""
    heard = min(frames, len(samples) // HOP + 3)  # the others see only silence
    filled = np.pad(samples, (0, frames * HOP - len(samples)))
    padded = np.pad(filled, _WINDOW // 2, mode="reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::HOP][:heard]
    spectrum = np.fft.rfft(windows * np.hanning(_WINDOW + 1)[:-1])
    power = np.zeros((bins, frames))
    power[:, :heard] = _filters(bins) @ np.square(np.abs(spectrum)).T
    levels = np.log10(np.maximum(power, 1e-10))
    levels = np.maximum(levels, levels.max() - _DYNAMIC_RANGE)
    return np.asarray((levels + 4) / 4, np.float32)
