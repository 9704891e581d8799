"""An audio file that is only in memory, and must stay there."""

from __future__ import annotations

import io
import itertools
from collections.abc import Iterator
from typing import IO

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError, import_extra
from wfst_st.formats.audio.containers import ffmpeg_format, sound_track
from wfst_st.formats.audio.recording import check_is_whole, damaged
from wfst_st.formats.audio.resample import Resampler
from wfst_st.formats.audio.samples import Samples, checked_rate

_BLOCK_VALUES = 1 << 18
_BLOCK_SECONDS = 10


class TooLongError(InputError):
    """The audio is longer than its reader was told to take."""


def _blocks(file: IO[bytes]) -> Iterator[tuple[Doubles, int]]:
    """From -1 to 1, each with the rate."""
    check_is_whole(file)
    if format := ffmpeg_format(file):
        yield from ((block.mean(axis=1), rate) for block, rate in sound_track(file, format))
        return
    soundfile = import_extra("soundfile", "speech")
    try:
        with soundfile.SoundFile(file) as sound:
            while len(block := sound.read(_BLOCK_VALUES // sound.channels, always_2d=True)):
                yield block.mean(axis=1), sound.samplerate
    except soundfile.LibsndfileError as error:
        raise damaged(error) from None


def samples_in(data: bytes, rate: int, most_seconds: float) -> Samples:
    """At `rate`. A small file can unpack to hours, so reading stops at `most_seconds`."""
    blocks = _blocks(io.BytesIO(data))
    first = next(blocks, None)
    if first is None:
        raise InputError("the audio is empty")
    file_rate = checked_rate(first[1])
    resampler, count = Resampler(file_rate, rate, _BLOCK_SECONDS), 0
    resampled = [np.zeros(0)]
    for block, _ in itertools.chain([first], blocks):
        count += len(block)
        if count > most_seconds * file_rate:
            raise TooLongError(f"the audio is longer than {most_seconds:g} seconds")
        resampled += resampler.accept(Samples.of_chunk(block))
    return Samples(np.concatenate(resampled + resampler.finish()), rate)
