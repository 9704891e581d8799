"""Mel cepstra as Kaldi makes them, from audio that comes in blocks."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from wfst_st.base.arrays import Bools, Doubles, Floats
from wfst_st.base.errors import InputError, import_extra
from wfst_st.io.source import PathLike
from wfst_st.speech.features.kaldi_options import read_options

_STILL_SAMPLES = 80  # that are all equal count as digital silence
_DEFAULT_DITHER = 1.0  # Kaldi's, which need not be the library's
# Where each option of Kaldi's compute-mfcc-feats is in kaldi-native-fbank.
_LIBRARY_FIELDS = {
    "sample-frequency": "frame_opts.samp_freq",
    "frame-shift": "frame_opts.frame_shift_ms",
    "frame-length": "frame_opts.frame_length_ms",
    "dither": "frame_opts.dither",
    "preemphasis-coefficient": "frame_opts.preemph_coeff",
    "remove-dc-offset": "frame_opts.remove_dc_offset",
    "window-type": "frame_opts.window_type",
    "round-to-power-of-two": "frame_opts.round_to_power_of_two",
    "blackman-coeff": "frame_opts.blackman_coeff",
    "snip-edges": "frame_opts.snip_edges",
    "num-mel-bins": "mel_opts.num_bins",
    "low-freq": "mel_opts.low_freq",
    "high-freq": "mel_opts.high_freq",
    "num-ceps": "num_ceps",
    "use-energy": "use_energy",
    "energy-floor": "energy_floor",
    "raw-energy": "raw_energy",
    "cepstral-lifter": "cepstral_lifter",
    "htk-compat": "htk_compat",
}
_WITHOUT_EFFECT = (
    "allow-downsample",
    "allow-upsample",
    "vtln-low",
    "vtln-high",
    "min-duration",
    "output-format",
    "max-feature-vectors",
    "debug-mel",
    "verbose",
    "print-args",
)
_ONLY_AT_DEFAULT = {"vtln-warp": 1.0, "subtract-mean": False}
_WINDOWS = ("hamming", "hanning", "povey", "rectangular", "sine", "blackman")


def _library() -> Any:
    return import_extra("kaldi_native_fbank", "speech")


def _library_field(library_options: Any, name: str) -> tuple[Any, str]:
    """The object that holds this option of Kaldi's, and the name of its attribute."""
    group, _, attribute = _LIBRARY_FIELDS[name].rpartition(".")
    holder = getattr(library_options, group) if group else library_options
    return holder, attribute


def _default_options() -> dict[str, Any]:
    library_options = _library().MfccOptions()
    defaults = {}
    for name in _LIBRARY_FIELDS:
        holder, attribute = _library_field(library_options, name)
        defaults[name] = getattr(holder, attribute)
    defaults["dither"] = _DEFAULT_DITHER
    defaults["channel"] = -1
    return defaults | _ONLY_AT_DEFAULT | dict.fromkeys(_WITHOUT_EFFECT, "")


def _check_options(options: Mapping[str, Any], path: PathLike) -> None:
    nyquist = options["sample-frequency"] / 2
    high_frequency = options["high-freq"]
    if high_frequency <= 0:  # it is an offset
        high_frequency += nyquist
    # Outside these bounds, the library ends the process.
    is_supported = {
        "window-type": options["window-type"] in _WINDOWS,
        "round-to-power-of-two": options["round-to-power-of-two"],
        "num-ceps": 0 < options["num-ceps"] <= options["num-mel-bins"],
        "num-mel-bins": 3 <= options["num-mel-bins"] <= 128,
        "high-freq": 0 <= options["low-freq"] < high_frequency <= nyquist <= 96_000,
        "frame-length": 1 <= options["frame-shift"] <= options["frame-length"] <= 1000,
        "preemphasis-coefficient": 0 <= options["preemphasis-coefficient"] <= 1,
    }
    for name, default in _ONLY_AT_DEFAULT.items():
        is_supported[name] = options[name] == default
    for name in is_supported:
        if not is_supported[name]:
            raise InputError(f"{os.fspath(path)}: --{name}={options[name]} is not supported here")


def kaldi_settings(path: PathLike) -> dict[str, Any]:
    """The part of a FrontEnd's settings that an mfcc.conf gives."""
    options = read_options(path, _default_options())
    _check_options(options, path)
    channel = {"channel": options["channel"]} if options["channel"] >= 0 else {}
    return channel | {
        "kind": "kaldi",
        "rate": round(options["sample-frequency"]),
        "width": options["num-ceps"],
        "options": {name: options[name] for name in _LIBRARY_FIELDS},
    }


def _mfcc_computer(options: Mapping[str, Any]) -> Any:
    """It adds no dither, since the library's own cannot be seeded."""
    library = _library()
    library_options = library.MfccOptions()
    for name, value in {**options, "dither": 0.0}.items():
        holder, attribute = _library_field(library_options, name)
        setattr(holder, attribute, value)
    return library.OnlineMfcc(library_options)


def _is_digital_silence(samples: Doubles) -> Bools:
    padded = np.pad(samples, (0, -len(samples) % _STILL_SAMPLES), "edge")
    is_still = np.ptp(padded.reshape(-1, _STILL_SAMPLES), axis=1) == 0
    return np.repeat(is_still, _STILL_SAMPLES)[: len(samples)]


class KaldiCepstra:
    """From blocks of samples to blocks of frames. `settings` are a FrontEnd's.

    The dither is seeded. With mean normalisation, only digital silence gets any. There it prevents
    the log of 0. Elsewhere it would add noise and an offset that is taken off.
    """

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self._settings = settings
        self._computer = _mfcc_computer(settings["options"])
        self._random = np.random.default_rng(0)
        self._frames_taken = 0

    def _ready_frames(self) -> Floats:
        ready = range(self._frames_taken, self._computer.num_frames_ready)
        frames = np.array([self._computer.get_frame(number) for number in ready])
        self._computer.pop(len(frames))
        self._frames_taken += len(frames)
        return frames.reshape(-1, self._settings["width"]).astype(np.float32)

    def accept(self, block: Doubles) -> Floats:
        dither = self._settings["options"]["dither"] * self._random.standard_normal(len(block))
        if self._settings["norm_means"] and len(block):
            dither[~_is_digital_silence(block)] = 0
        self._computer.accept_waveform(self._settings["rate"], (block + dither).tolist())
        return self._ready_frames()

    def finish(self) -> Floats:
        self._computer.input_finished()
        return self._ready_frames()
