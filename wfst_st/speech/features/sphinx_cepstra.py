"""Mel cepstra as Sphinx makes them, from audio that comes in blocks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from wfst_st._core import _native
from wfst_st.base.arrays import Doubles, Floats

_WINDOW_SECONDS = 0.025625
_FRAMES_PER_SECOND = 100
_PREEMPHASIS = 0.97
_LOG_FLOOR = 1e-4
_MEL_BREAK_HZ = 700
_GAIN_SMOOTHING = 4  # bands on either side


def _mel_filters(settings: Mapping[str, Any], fft_size: int) -> Doubles:
    """By bin and band: triangles of unit area, with their corners on the spectrum's bins."""
    bin_hz = settings["rate"] / fft_size
    # The mel scale's constant factor cancels, and is left out.
    lowest_mel = np.log10(1 + settings["lowerf"] / _MEL_BREAK_HZ)
    highest_mel = np.log10(1 + settings["upperf"] / _MEL_BREAK_HZ)
    corner_mels = np.linspace(lowest_mel, highest_mel, settings["nfilt"] + 2)
    corner_hz = _MEL_BREAK_HZ * (10**corner_mels - 1)
    corners = np.floor(corner_hz / bin_hz + 0.5)

    bins = np.arange(fft_size // 2 + 1)
    triangles = []
    for left, centre, right in zip(corners, corners[1:], corners[2:], strict=False):
        height = 2 / bin_hz / (right - left)
        triangles.append(np.interp(bins, (left, centre, right), (0, height, 0)))
    return np.column_stack(triangles)


def _cosine_transform(bands: int, width: int, lifter: int) -> Doubles:
    """By band and cepstrum: the orthonormal DCT, liftered unless `lifter` is 0."""
    order = np.arange(width)
    cosines = np.cos(np.pi * np.outer(np.arange(bands) + 0.5, order) / bands)
    transform: Doubles = cosines * np.sqrt(np.where(order == 0, 1, 2) / bands)
    if lifter:
        transform *= 1 + lifter / 2 * np.sin(np.pi * order / lifter)
    return transform


def _gain_smoother(bands: int) -> Doubles:
    """The matrix that gives each band the mean of the gains near it."""
    band = np.arange(bands)
    is_near = np.abs(band - band[:, None]) <= _GAIN_SMOOTHING
    return np.asarray(is_near / is_near.sum(axis=0))


class SphinxCepstra:
    """From blocks of samples to blocks of frames. `settings` are a FrontEnd's."""

    def __init__(self, settings: Mapping[str, Any]) -> None:
        rate = settings["rate"]
        self._bands = settings["nfilt"]
        self._length = round(_WINDOW_SECONDS * rate)
        self._shift = (rate + _FRAMES_PER_SECOND // 2) // _FRAMES_PER_SECOND
        self._fft_size = 1 << (self._length - 1).bit_length()
        self._window = np.hamming(self._length)
        self._filters = _mel_filters(settings, self._fft_size)
        self._transform = _cosine_transform(self._bands, settings["width"], settings["lifter"])
        self._smoother = _gain_smoother(self._bands)
        self._denoiser = _native.Denoiser(self._bands) if settings["remove_noise"] else None
        self._pending: Doubles = np.zeros(0)  # pre-emphasised
        self._last_sample = 0.0

    def _cepstra(self, frames: Doubles) -> Floats:
        power_spectra = np.abs(np.fft.rfft(frames * self._window, self._fft_size)) ** 2
        energies = power_spectra @ self._filters
        if self._denoiser:
            energies *= self._denoiser.gains(energies).reshape(-1, self._bands) @ self._smoother
        return np.asarray(np.log(energies + _LOG_FLOOR) @ self._transform, np.float32)

    def _no_frames(self) -> Floats:
        return np.zeros((0, self._transform.shape[1]), np.float32)

    def accept(self, block: Doubles) -> Floats:
        samples = np.append(self._last_sample, block)
        self._last_sample = samples[-1]
        self._pending = np.append(self._pending, block - _PREEMPHASIS * samples[:-1])
        if len(self._pending) < self._length:
            return self._no_frames()
        frames = sliding_window_view(self._pending, self._length)[:: self._shift]
        self._pending = self._pending[len(frames) * self._shift :]
        return self._cepstra(frames)

    def finish(self) -> Floats:
        """What is left makes one more frame, filled with zeros."""
        if not len(self._pending):
            return self._no_frames()
        frame = np.pad(self._pending, (0, self._length - len(self._pending)))
        return self._cepstra(frame[np.newaxis])
