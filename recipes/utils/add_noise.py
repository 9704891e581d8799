#!/usr/bin/env python3
"""Mix a stretch of noise into each recording of a wav.scp, and write FOLDER/KEY.wav.

The ratio is that of the loudest 2,048 samples of each, as in Picovoice's benchmark, so that silence
around the speech does not count.
"""

import argparse
import zlib
from pathlib import Path

import numpy as np
import soundfile

from wfst_st.base.arrays import Doubles

FRAME = 2048  # samples


def loudest_energy(samples: Doubles) -> float:
    """The energy of the loudest whole frame."""
    whole_frames = len(samples) // FRAME
    frames = samples[: whole_frames * FRAME].reshape(-1, FRAME)
    return float(np.square(frames).sum(axis=1).max())


def with_noise(speech: Doubles, noise: Doubles, snr: float) -> Doubles:
    """The two are equally long. The mix peaks at half of full scale."""
    gain = np.sqrt(loudest_energy(speech) / loudest_energy(noise) / 10 ** (snr / 10))
    mixed = speech + gain * noise
    return np.asarray(mixed / (2 * np.abs(mixed).max()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("script", type=Path)
    parser.add_argument("noise", type=Path)
    parser.add_argument("snr", type=float, help="in dB")
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    noise, _ = soundfile.read(arguments.noise)
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for line in arguments.script.read_text(encoding="utf-8").splitlines():
        key, path = line.split(None, 1)
        speech, rate = soundfile.read(path)
        # The key chooses the stretch, so that it does not depend on the other recordings.
        start = zlib.crc32(key.encode()) % (len(noise) - len(speech))
        mixed = with_noise(speech, noise[start : start + len(speech)], arguments.snr)
        soundfile.write(arguments.folder / f"{key}.wav", mixed, rate)


if __name__ == "__main__":
    main()
