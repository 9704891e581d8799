"""From audio to the features that a GMM scores."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles, Floats
from wfst_st.base.errors import InputError
from wfst_st.formats.audio.recording import Audio
from wfst_st.speech.features.kaldi_cepstra import KaldiCepstra
from wfst_st.speech.features.sphinx_cepstra import SphinxCepstra

BLOCK_FRAMES = 128  # that are scored at once
_NEAR_FRAMES = 10
_QUIET_PERCENTILE = 10
_LOUD_PERCENTILE = 97
_LEAST_VARIANCE = 1e-20


def _around_speech(cepstra: Floats) -> Floats:
    """The loud frames and those near them.

    Sphinx models are trained on speech with little silence. PocketSphinx takes the mean of all
    frames, and then long silences shift every feature.
    """
    energy = cepstra[:, 0]  # negative for digital silence
    quiet, loud = np.percentile(np.maximum(energy, 0), [_QUIET_PERCENTILE, _LOUD_PERCENTILE])
    threshold = min((quiet + loud) / 2, energy.max())
    is_loud = energy >= threshold
    loud_neighbours = np.convolve(is_loud, np.ones(2 * _NEAR_FRAMES + 1))
    is_near_loud = loud_neighbours[_NEAR_FRAMES:-_NEAR_FRAMES] > 0
    return np.asarray(cepstra[is_loud | (is_near_loud & (energy >= 0))])


def filter_transform(filters: list[Doubles], width: int) -> Floats:
    """The transform that applies each of these filters along time, to each of `width` cepstra."""
    longest = max(map(len, filters))
    centred = np.array([np.pad(taps, (longest - len(taps)) // 2) for taps in filters])
    return with_zero_offset(np.kron(centred, np.eye(width))).astype(np.float32)


def with_zero_offset(linear: NDArray[Any]) -> NDArray[Any]:
    """A linear transform in the affine form that a FrontEnd takes."""
    return np.asarray(np.pad(linear, ((0, 0), (0, 1))))


@dataclass(frozen=True)
class FrontEnd:
    """Cepstra are normalised, spliced and transformed. Deltas are one such transform.

    `settings` is stored in a graph as it is. Beside what only one kind of cepstra needs, it has:
        kind        "sphinx" or "kaldi"
        rate        samples per second
        width       cepstra per frame
        norm_means  whether the mean is subtracted
        norm_vars   whether the variance is made 1
        left        how many frames are spliced before each
    """

    settings: dict[str, Any]
    transform: Floats  # by feature and spliced cepstrum; the last column is an offset

    @property
    def width(self) -> int:
        return int(self.settings["width"])

    @property
    def expects_speakers(self) -> bool:
        """Kaldi trains on features that are normalised by speaker, and Sphinx by utterance."""
        return bool(self.settings["kind"] != "sphinx" and self.settings["norm_means"])

    def extractor(self) -> SphinxCepstra | KaldiCepstra:
        """For one utterance."""
        return (SphinxCepstra if self.settings["kind"] == "sphinx" else KaldiCepstra)(self.settings)

    def heard_channel(self, recording: Audio) -> Audio:
        if self.settings["kind"] == "sphinx":
            return recording
        return recording.as_kaldi_reads(self.settings.get("channel"))

    def cepstra(self, recording: Audio) -> Floats:
        """A row for each frame."""
        extractor = self.extractor()
        samples = self.heard_channel(recording).audible_blocks(self.settings["rate"])
        blocks = [*map(extractor.accept, samples), extractor.finish()]
        if all(len(block) == 0 for block in blocks):
            raise InputError("the audio is shorter than one frame")
        return np.concatenate(blocks)

    def statistics(self, cepstra: Floats) -> Doubles:
        """Rows of the count, sum and sum of squares, which add up over a speaker's recordings."""
        if self.settings["kind"] == "sphinx":
            cepstra = _around_speech(cepstra)
        counts = np.full(cepstra.shape[1], len(cepstra), np.float64)
        sums = cepstra.sum(axis=0, dtype=np.float64)
        sums_of_squares = (cepstra**2).sum(axis=0, dtype=np.float64)
        return np.array([counts, sums, sums_of_squares])

    def features(self, cepstra: Floats, statistics: Doubles, wanted: range) -> Iterator[Floats]:
        """Of the `wanted` frames, in blocks. At the edges, the first or the last is repeated."""
        shift, scale = self._normalization(statistics)
        linear = self.transform[:, :-1]
        offset = self.transform[:, -1]
        spliced_frames = self.transform.shape[1] // self.width
        context = np.arange(spliced_frames) - self.settings["left"]
        for first in wanted[::BLOCK_FRAMES]:
            frames = np.arange(first, min(first + BLOCK_FRAMES, wanted.stop))
            neighbours = np.clip(frames[:, None] + context, 0, len(cepstra) - 1)
            normalized = (cepstra[neighbours] - shift) / scale
            spliced = normalized.reshape(len(frames), -1)
            yield (spliced @ linear.T + offset).astype(np.float32)

    def _normalization(self, statistics: Doubles) -> tuple[Doubles, Doubles]:
        """What to subtract from each cepstrum, and what to divide it by then."""
        counts, sums, sums_of_squares = statistics
        mean = sums / counts
        shift = mean if self.settings["norm_means"] else np.zeros_like(mean)
        if not self.settings["norm_vars"]:
            return shift, np.ones_like(mean)
        variance = sums_of_squares / counts - mean**2
        return shift, np.sqrt(np.maximum(variance, _LEAST_VARIANCE))
