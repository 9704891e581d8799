"""Samples as bare bytes, in pieces of any size, as pipes and sockets bring them."""

from __future__ import annotations

import struct
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError
from wfst_st.formats.audio.containers import RIFF_CHUNK
from wfst_st.formats.audio.samples import MOST_CHANNELS, checked_rate

_RIFF_HEADER_BYTES = 12
_FORMAT = struct.Struct("<HHIIHH")  # tag, channels, rate, bytes a second, bytes a frame, bits
_INTEGERS, _FLOATS, _EXTENSIBLE = 1, 3, 0xFFFE
_REAL_TAG = slice(24, 26)  # in an extensible format
_MOST_HEADER_BYTES = 1 << 16
_ENCODED = {b"fLaC": "FLAC", b"OggS": "Ogg", b"\x1a\x45\xdf\xa3": "WebM", b"ftyp": "MP4"}


@dataclass(frozen=True)
class PcmFormat:
    rate: int
    width: int = 2  # bytes in a sample, the least first. One byte has no sign.
    channels: int = 1
    is_float: bool = False

    def __post_init__(self) -> None:
        checked_rate(self.rate)
        if type(self.width) is not int or self.width not in (
            (4,) if self.is_float else range(1, 5)
        ):
            raise InputError("a sample has 1 to 4 bytes, and 4 if it is a float")
        if type(self.channels) is not int or not 1 <= self.channels <= MOST_CHANNELS:
            raise InputError(f"audio has 1 to {MOST_CHANNELS} channels")

    def seconds(self, frames: bytes) -> float:
        return len(frames) / (self.width * self.channels * self.rate)

    def samples(self, frames: bytes) -> Doubles:
        """From -1 to 1, with the channels averaged."""
        if self.is_float:
            values = np.frombuffer(frames, "<f4").astype(np.float64)
        elif self.width == 1:
            values = np.frombuffer(frames, np.uint8) / 128 - 1
        else:
            widened = np.zeros((len(frames) // self.width, 4), np.uint8)
            widened[:, -self.width :] = np.frombuffer(frames, np.uint8).reshape(-1, self.width)
            values = widened.view("<i4") / 2**31
        return np.asarray(values.reshape(-1, self.channels).mean(axis=1))


def _wave_format(chunk: bytes) -> PcmFormat:
    if len(chunk) < _FORMAT.size:
        raise InputError("the WAV header is damaged")
    tag, channels, rate, _, _, bits = _FORMAT.unpack_from(chunk)
    if tag == _EXTENSIBLE:
        tag = int.from_bytes(chunk[_REAL_TAG], "little")
    if tag not in (_INTEGERS, _FLOATS):
        raise InputError("the WAV audio is compressed; a stream takes plain samples")
    return PcmFormat(rate, (bits + 7) // 8, channels, is_float=tag == _FLOATS)


class PcmReader:
    """Many programs send a WAV file as it is. Its header then overrules `format`."""

    def __init__(self, format: PcmFormat) -> None:
        self.format = format
        self._waiting = b""
        self._is_in_samples = False

    def _passes_header(self) -> bool:
        """False while too little has come to tell where the samples begin."""
        head = self._waiting
        if len(head) < _RIFF_HEADER_BYTES:
            return False
        name = "MP3" if head[:3] == b"ID3" else _ENCODED.get(head[:4]) or _ENCODED.get(head[4:8])
        if name:
            raise InputError(f"this is {name} audio; a stream takes 16-bit samples, or a WAV file")
        if (head[:4], head[8:12]) != (b"RIFF", b"WAVE"):
            return True
        position = _RIFF_HEADER_BYTES
        while position + RIFF_CHUNK.size <= len(head):
            kind, size = RIFF_CHUNK.unpack_from(head, position)
            position += RIFF_CHUNK.size
            if kind == b"data":
                self._waiting = head[position:]
                return True
            if position + size > _MOST_HEADER_BYTES:
                raise InputError("the WAV header is damaged, or too long")
            if kind == b"fmt " and position + size <= len(head):
                self.format = _wave_format(head[position : position + size])
            position += size + size % 2
        return False

    def read(self, data: bytes) -> Doubles:
        """The samples that these bytes complete, at the rate that `format` then has."""
        self._waiting += data
        self._is_in_samples = self._is_in_samples or self._passes_header()
        frame_bytes = self.format.width * self.format.channels
        end = len(self._waiting) // frame_bytes * frame_bytes if self._is_in_samples else 0
        frames, self._waiting = self._waiting[:end], self._waiting[end:]
        return self.format.samples(frames)
