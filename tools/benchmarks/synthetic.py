"""Synthetic speech, and the noise and rooms that it is heard in."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import fftconvolve, lfilter, resample_poly

from wfst_st.base.arrays import Doubles

RATE = 16000
_LEVEL_SAMPLES = 2048  # a level is that of the loudest stretch of this length


def spoken(text: str, voice: str) -> Doubles:
    """In one of flite's voices."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "spoken.wav")
        subprocess.run(["flite", "-voice", voice, "-t", text, "-o", path], check=True)
        return np.asarray(soundfile.read(path)[0])


def _level(samples: Doubles) -> float:
    stretches = samples[: len(samples) // _LEVEL_SAMPLES * _LEVEL_SAMPLES]
    return float(np.sqrt(np.square(stretches).reshape(-1, _LEVEL_SAMPLES).mean(axis=1).max()))


def as_another_speaker(samples: Doubles, chance: np.random.Generator) -> Doubles:
    """A little higher and faster, or lower and slower, and in a room."""
    samples = resample_poly(samples, 20, int(chance.integers(18, 24)))
    time = np.arange(RATE // 3) / RATE
    echoes = chance.normal(size=len(time)) * np.exp(-time / chance.uniform(0.01, 0.06))
    response = echoes * chance.uniform(0, 0.7) / np.linalg.norm(echoes)
    response[0] = 1
    return np.asarray(fftconvolve(samples, response))


def _noise(length: int, chance: np.random.Generator) -> Doubles:
    """A hiss or a rumble, with knocks and clinks."""
    noise = lfilter([1], [1, -chance.uniform(0.3, 0.99)], chance.normal(size=length))
    noise /= noise.std()
    time = np.arange(RATE // 3) / RATE
    for _ in range(chance.poisson(chance.uniform(0, 3) * length / RATE)):
        pitches = chance.uniform(150, 5000, size=(4, 1))
        strike = np.sin(2 * np.pi * pitches * time).sum(axis=0) + chance.normal(size=len(time))
        strike *= chance.uniform(1, 6) * np.exp(-time / chance.uniform(0.01, 0.1))
        start = chance.integers(length - len(time))
        noise[start : start + len(time)] += strike
    return np.asarray(noise)


def in_noise(samples: Doubles, snr: float, chance: np.random.Generator) -> Doubles:
    """The noise goes on for a while before and after."""
    samples = np.pad(samples, chance.integers(RATE // 10, RATE * 3 // 2, size=2))
    noise = _noise(len(samples), chance)
    mixed = samples + noise * _level(samples) / _level(noise) / 10 ** (snr / 20)
    return np.asarray(mixed / (2 * np.abs(mixed).max()))
