"""Audio as phones and browsers save it, which FFmpeg's libraries read and libsndfile does not."""

from __future__ import annotations

import functools
import itertools
import os
import re
import struct
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError, import_extra

# FFmpeg is always told the format. Left to guess, it would take playlists, and open what they name.
_SIGNATURES = {
    "mp4": rb"....(ftyp|moov|mdat|wide)",  # m4a, mov and 3gp too
    "matroska": rb"\x1a\x45\xdf\xa3",  # webm too
    "aac": rb"\xff[\xf0\xf1\xf8\xf9]",
    "amr": rb"#!AMR",
    "asf": rb"\x30\x26\xb2\x75",  # wma
    # libsndfile reads most files of these formats.
    "mp3": rb"\xff[\xe2\xe3\xf2\xf3\xfa\xfb]",
    "ogg": rb"OggS",
    "caf": rb"caff",
}
_HEAD_BYTES = 48  # enough for an MP3's first frame to say that it holds the length
_ID3_HEADER_BYTES = 10
_NO_PROTOCOLS = {"protocol_whitelist": "none"}  # it may read only the file that it is handed
_RIFF_HEADER_BYTES = 12
RIFF_CHUNK = struct.Struct("<4sI")  # its name and size
_MP4_BOX = struct.Struct(">I4s")  # its size and name
_MATROSKA_ID_BYTES = 4  # of the two outermost elements


def _head(file: IO[bytes]) -> bytes:
    """The file's first bytes, after any ID3 tag."""
    file.seek(0)
    head = file.read(_HEAD_BYTES)
    if head.startswith(b"ID3"):
        size = 0
        for byte in head[6:_ID3_HEADER_BYTES]:
            size = size << 7 | byte
        file.seek(_ID3_HEADER_BYTES + size)
        head = file.read(_HEAD_BYTES)
    file.seek(0)
    return head


def container_format(file: IO[bytes]) -> str | None:
    """FFmpeg's name for the file's format, if it is one of those above."""
    head = _head(file)
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    return None


def wave_data_sizes(file: IO[bytes]) -> tuple[int, int] | None:
    """The bytes of samples that a WAV file's header states, and those that follow it."""
    file.seek(0)
    if file.read(_RIFF_HEADER_BYTES)[:4] != b"RIFF":
        return None
    while len(header := file.read(RIFF_CHUNK.size)) == RIFF_CHUNK.size:
        name, size = RIFF_CHUNK.unpack(header)
        if name == b"data":
            first = file.tell()
            return size, file.seek(0, os.SEEK_END) - first
        file.seek(size + size % 2, os.SEEK_CUR)  # chunks are padded to an even size
    return None


def has_unstated_length(file: IO[bytes]) -> bool:
    """Some programs that write WAV to a pipe put 0 for it, and libsndfile believes them."""
    stated, present = wave_data_sizes(file) or (0, 0)
    file.seek(-present, os.SEEK_END)
    return stated == 0 and present > 0 and file.read(4) not in (b"LIST", b"id3 ")


def ffmpeg_format(file: IO[bytes]) -> str | None:
    """None if the file is left to libsndfile."""
    if has_unstated_length(file):
        return "wav"
    format = container_format(file)
    if format == "mp3":  # libsndfile guesses the length of one that does not state it
        return None if re.search(b"Xing|Info", _head(file)) else format
    if format not in ("ogg", "caf"):  # of which it lacks some codecs
        return format
    soundfile = import_extra("soundfile", "speech")
    try:
        soundfile.SoundFile(file).close()
    except soundfile.LibsndfileError:
        return format
    finally:
        file.seek(0)
    return None


def _mp4_size(file: IO[bytes]) -> int:
    """Where the last box of sound or of its index ends."""
    present = file.seek(0, os.SEEK_END)
    position = end = file.seek(0)
    while len(header := file.read(_MP4_BOX.size)) == _MP4_BOX.size:
        size, name = _MP4_BOX.unpack(header)
        if size == 1:  # a longer size follows
            size = int.from_bytes(file.read(8), "big")
        if size < _MP4_BOX.size:  # it runs to the end of the file
            break
        position += size
        if name in (b"mdat", b"moov", b"moof"):
            end = position
        if position >= present:
            break
        file.seek(position)
    return end


def _matroska_size(file: IO[bytes]) -> int:
    """Where the segment after the header ends; 0 if that is left open, as browsers do."""
    end = 0
    for _ in ("header", "segment"):
        file.seek(end + _MATROSKA_ID_BYTES)
        first = file.read(1)
        if first in (b"", b"\0"):
            return 0
        further_bytes = 8 - first[0].bit_length()
        all_ones = (1 << 7 * (further_bytes + 1)) - 1
        size = int.from_bytes(first + file.read(further_bytes), "big") & all_ones
        if size == all_ones:
            return 0
        end = min(file.tell() + size, 1 << 40)
    return end


def _check_is_whole(file: IO[bytes], format: str) -> None:
    """FFmpeg reads a cut-off file without complaint."""
    stated_size = {"mp4": _mp4_size, "matroska": _matroska_size}.get(format)
    size = stated_size(file) if stated_size else 0
    if (present := file.seek(0, os.SEEK_END)) < size:
        raise InputError(f"the audio is cut off: it has {present:,} of its {size:,} bytes")
    file.seek(0)


def _first_sound_track(container: Any) -> Iterator[tuple[Doubles, int]]:
    if not container.streams.audio:
        raise InputError("it has no sound track")
    stream = container.streams.audio[0]
    if not (stream.codec_context and stream.rate):
        raise InputError("its sound track is empty, or in a codec that cannot be read")
    rate = stream.rate
    by_channel = import_extra("av", "speech").AudioResampler("fltp", stream.layout, rate)
    for frame in container.decode(stream):
        for converted in by_channel.resample(frame):
            yield converted.to_ndarray().T, rate


def sound_track(file: IO[bytes], format: str) -> Iterator[tuple[Doubles, int]]:
    """Blocks of samples from -1 to 1, with a column for each channel, each with the same rate."""
    av = import_extra("av", "speech")
    _check_is_whole(file, format)
    try:
        with av.open(
            file, "r", format=format, container_options=_NO_PROTOCOLS, metadata_errors="ignore"
        ) as container:
            yield from _first_sound_track(container)
    except InputError:
        raise
    except (av.FFmpegError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"the audio is cut off or damaged ({reason})") from None


@functools.lru_cache(4)
def _decoded(path: str, format: str, size: int, modified: int) -> IO[bytes]:
    """`size` and `modified` are only parts of the cache's key."""
    soundfile = import_extra("soundfile", "speech")
    with ExitStack() as on_failure, open(path, "rb") as file:
        target = on_failure.enter_context(tempfile.NamedTemporaryFile(prefix="wfst-st-"))
        blocks = sound_track(file, format)
        if (first := next(blocks, None)) is None:
            raise InputError("the audio is empty")
        with soundfile.SoundFile(
            target.name, "w", first[1], first[0].shape[1], "FLOAT", format="W64"
        ) as wave:
            for block, _ in itertools.chain([first], blocks):
                wave.write(block)
        on_failure.pop_all()
    return target


def as_wave(path: str, format: str) -> IO[bytes]:
    """A temporary file that libsndfile can seek in. The next segments of a recording share it."""
    status = os.stat(path)
    return _decoded(path, format, status.st_size, status.st_mtime_ns)
