"""Audio as it comes from a pipe or a microphone."""

from __future__ import annotations

import os
import queue
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError, import_extra, log
from wfst_st.formats.audio.pcm import PcmFormat, PcmReader

USUAL_RATE = 16_000
_PIPE_BYTES = 1 << 14
_BLOCK_SECONDS = 0.05
_MOST_WAITING = round(60 / _BLOCK_SECONDS)  # blocks
_STALLED_SECONDS = 5


def piped_samples(rate: int | None) -> Iterator[tuple[Doubles, int]]:
    """From standard input, each as soon as it is there, with its rate."""
    if sys.stdin.isatty():
        raise InputError("`-` reads samples from a pipe; leave it out to use the microphone")
    reader = PcmReader(PcmFormat(USUAL_RATE if rate is None else rate))
    while data := os.read(sys.stdin.fileno(), _PIPE_BYTES):
        yield reader.read(data), reader.format.rate


def _sounddevice() -> Any:
    try:
        return import_extra("sounddevice", "microphone")
    except OSError:
        raise InputError(
            "the microphone needs the PortAudio library, such as Debian's libportaudio2; or pipe "
            "samples to `listen GRAPH -`"
        ) from None


def microphone_samples(device: str | None, rate: int | None) -> Iterator[tuple[Doubles, int]]:
    """`device` is a number or a part of a name. Without a `rate`, the device's own is used."""
    sounddevice = _sounddevice()
    blocks: queue.Queue[Doubles] = queue.Queue()

    def take(samples: Any, *_: object) -> None:
        blocks.put(np.array(samples[:, 0], np.float64))

    chosen = int(device) if device and device.isdecimal() else device
    try:
        found = sounddevice.query_devices(chosen, "input")
        rate = rate or round(found["default_samplerate"])
        block = round(_BLOCK_SECONDS * rate)
        with sounddevice.InputStream(rate, block, chosen, channels=1, callback=take):
            log.info("listening to %s; Ctrl-C ends it", found["name"])
            while blocks.qsize() < _MOST_WAITING:
                yield blocks.get(timeout=_STALLED_SECONDS), rate
    except (sounddevice.PortAudioError, ValueError) as error:
        reason = " ".join(str(error).split())
        raise InputError(
            f"no microphone could be opened ({reason}); name one with --device, or pipe samples "
            "to `listen GRAPH -`"
        ) from None
    except queue.Empty:
        raise InputError("the microphone has stopped giving sound") from None
    raise InputError("decoding is a minute behind the microphone; use a smaller acoustic model")
