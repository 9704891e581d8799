"""Recordings, read in blocks at the rate that a model wants."""

from __future__ import annotations

import functools
import os
import re
import tempfile
import zlib
from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import IO, Any

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError, import_extra, log
from wfst_st.formats.audio.containers import RIFF_CHUNK, as_wave, ffmpeg_format, wave_data_sizes
from wfst_st.formats.audio.resample import Resampler
from wfst_st.formats.utterance import Signal
from wfst_st.io.source import Origin

_BLOCK_SECONDS = 10
FULL_SCALE = 32768  # models expect 16-bit samples
SILENT_PEAK = 2.0  # dither, and no more
_OVERSHOOT_SECONDS = 0.5  # by which a segment may pass the end, as in Kaldi
_LEAST_OPEN_SIZE = 0x7FFF0000  # what a program that writes to a pipe puts for a WAV's length
_SAME_CHANNELS = 0.1  # of the peak, by which they may differ


@functools.lru_cache(4)
def _spooled(origin: Origin) -> IO[bytes]:
    """A stream is copied to a file, which the next segments of it share."""
    file = tempfile.NamedTemporaryFile(prefix="wfst-st-")  # noqa: SIM115
    size = None
    for block in origin.blocks():
        is_first_block = file.tell() == 0
        if origin.offset and is_first_block and block[:4] == b"RIFF":
            # It is one of an archive's many, and only its header tells where it ends.
            size = RIFF_CHUNK.size + int.from_bytes(block[4:8], "little")
        file.write(block)
        if size is not None and file.tell() >= size:
            break
    file.flush()
    return file


def check_is_whole(file: IO[bytes]) -> None:
    """libsndfile reads a cut-off WAV file without complaint."""
    if not file.read(1):
        raise InputError("the file is empty")
    size, present = wave_data_sizes(file) or (0, 0)
    if present < size < _LEAST_OPEN_SIZE:
        raise InputError(f"the audio is cut off: it has {present:,} of its {size:,} bytes")


def damaged(libsndfile_error: Any) -> InputError:
    reason = re.sub(r"^Error *:? *|\.$", "", libsndfile_error.error_string)
    return InputError(f"it is not audio, or it is cut off or damaged ({reason})")


class _ChannelReader:
    """Reads one channel, or their mean. With `warns`, it says once if that loses another."""

    def __init__(self, file: Any, channel: int | None, name: str, *, warns: bool) -> None:
        if channel is not None and channel >= file.channels:
            raise InputError(
                f"there is no channel {channel}: the audio has {file.channels}, from 0"
            )
        self._file, self._channel, self._name, self._warns = file, channel, name, warns

    def _chosen(self, by_channel: Doubles) -> Doubles:
        if self._channel is None:
            return np.asarray(by_channel.mean(axis=1))
        if (
            self._warns
            and np.ptp(by_channel, axis=1).max() > _SAME_CHANNELS * np.abs(by_channel).max()
        ):
            self._warns = False
            _warn_of_channels(self._name)
        return by_channel[:, self._channel]

    def __call__(self, first: int, count: int) -> Doubles:
        self._file.seek(first)
        by_channel = self._file.read(count, always_2d=True)
        if len(by_channel) < count:
            raise InputError("the audio is cut off")
        samples = FULL_SCALE * self._chosen(by_channel)
        if not np.isfinite(samples).all():
            raise InputError("the audio has samples that are not numbers")
        return samples


@functools.lru_cache(1024)  # a recording may be read several times
def _warn_of_channels(name: str) -> None:
    log.warning(
        "%s has channels that differ, and as in Kaldi only the first is heard. Choose with "
        "--channel=N in mfcc.conf, or in a fifth column of `segments`.",
        name,
    )


def blocks_at_rate(
    read: Callable[[int, int], Doubles], span: range, file_rate: int, rate: int
) -> Iterator[Doubles]:
    """This span of the samples that `read` gives, by their first and their count."""
    size = _BLOCK_SECONDS * file_rate
    blocks = (read(first, min(size, span.stop - first)) for first in span[::size])
    return Resampler(file_rate, rate, _BLOCK_SECONDS).resampled(blocks)


class Audio(Signal):
    """Speech as samples."""

    @abstractmethod
    def blocks(self, rate: int) -> Iterator[Doubles]:
        """Samples on a 16-bit scale, with the channels averaged.

        What is wrong with a file may show only at its end.
        """

    def as_kaldi_reads(self, channel: int | None) -> Audio:
        """Only this channel, or else the first, unless one is chosen already."""
        return self

    def audible_blocks(self, rate: int) -> Iterator[Doubles]:
        """For models that normalise the level, and would find words in digital silence."""
        peak = 0.0
        for block in self.blocks(rate):
            peak = max(peak, float(np.abs(block).max(initial=0)))
            yield block
        if peak <= SILENT_PEAK:
            raise InputError("the audio is silent")


@dataclass(frozen=True)
class Recording(Audio):
    """An audio file or stream, or a segment of one. Its repr goes into its checksum."""

    origin: Origin
    start: float = 0.0  # in seconds
    end: float | None = None  # None for the end of the file
    speaker: str | None = None  # whose recordings are normalised together; None if unknown
    channel: int | None = field(default=None, repr=False)  # None is the mean of all
    is_guess: bool = field(default=False, repr=False)  # whether nobody asked for that channel

    def as_kaldi_reads(self, channel: int | None) -> Audio:
        if self.channel is not None:
            return self
        return replace(self, channel=channel or 0, is_guess=channel is None)

    def checksum(self, running: int) -> int:
        """The file's size and time stand in for its content."""
        path = self.origin.path
        version = None
        if path and os.path.isfile(path):
            status = os.stat(path)
            version = (status.st_size, status.st_mtime)
        if self.channel is not None:
            running = zlib.crc32(str(self.channel).encode(), running)
        return zlib.crc32(ascii((self, version)).encode(), running)

    def blocks(self, rate: int) -> Iterator[Doubles]:
        soundfile = import_extra("soundfile", "speech")
        try:
            if self.origin.is_stream or self.origin.offset:
                spool = _spooled(self.origin)  # the file lasts as long as it is referred to
                path = spool.name
            else:
                path = self.origin.path or ""
            with open(path, "rb") as raw:
                check_is_whole(raw)
                format = ffmpeg_format(raw)
            if path.lower().endswith(".raw"):
                raise InputError("raw audio has no header to give its rate; convert it to WAV")
            if format:
                wave = as_wave(path, format)  # it lasts as long as it is referred to
                path = wave.name
            with soundfile.SoundFile(os.fsencode(path)) as file:
                span = self._span(file.samplerate, file.frames)
                read = _ChannelReader(file, self.channel, self.origin.name, warns=self.is_guess)
                yield from blocks_at_rate(read, span, file.samplerate, rate)
        except OSError as error:
            raise InputError(f"cannot read {self.origin.name}: {error.strerror}") from None
        except soundfile.LibsndfileError as error:
            raise damaged(error) from None
        except InputError as error:
            # No longer fatal, if it was: a command that fails spoils only its own recording.
            raise InputError(str(error)) from None

    def _span(self, file_rate: int, length: int) -> range:
        """The segment's samples, in a file of `length` samples."""
        first = round(self.start * file_rate)
        stop = length if self.end is None else round(self.end * file_rate)
        if length == 0:
            raise InputError("the audio is empty")
        if first >= length or stop > length + _OVERSHOOT_SECONDS * file_rate:
            seconds = length / file_rate
            raise InputError(f"the segment lies past the recording's end at {seconds:.2f} s")
        return range(first, min(stop, length))
