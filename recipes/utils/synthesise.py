#!/usr/bin/env python3
"""Speak sentences with flite's voices in turn, with noise, into FOLDER/000001.wav and so on."""

import argparse
import subprocess
import unicodedata
import wave
from pathlib import Path

import numpy as np

VOICES = ("slt", "rms", "awb", "kal16")  # all at 16 kHz
INT16 = np.iinfo(np.int16)


def without_accents(text: str) -> str:
    """flite spells out a word that has a letter beyond ASCII."""
    decomposed = unicodedata.normalize("NFD", text)
    return "".join(char for char in decomposed if not unicodedata.combining(char))


def speak(text: str, voice: str, path: Path) -> None:
    command = ["flite", "-voice", voice, "-t", f" {without_accents(text)}", "-o", str(path)]
    subprocess.run(command, check=True)


def add_white_noise(path: Path, snr: float, seed: int) -> None:
    with wave.open(str(path)) as file:
        layout = file.getparams()
        samples = np.frombuffer(file.readframes(layout.nframes), np.int16).astype(float)
    noise_deviation = samples.std() / 10 ** (snr / 20)
    noise = np.random.default_rng(seed).normal(0, noise_deviation, len(samples))
    noisy = (samples + noise).clip(INT16.min, INT16.max).astype(np.int16)
    with wave.open(str(path), "wb") as out:
        out.setparams(layout)
        out.writeframes(noisy.tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sentences", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--snr", type=float, default=30, help="signal to white noise, in dB")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    for number, text in enumerate(arguments.sentences.read_text(encoding="utf-8").splitlines()):
        path = arguments.folder / f"{number + 1:06}.wav"
        speak(text, VOICES[number % len(VOICES)], path)
        add_white_noise(path, arguments.snr, seed=number)


if __name__ == "__main__":
    main()
