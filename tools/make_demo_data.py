#!/usr/bin/env python3
"""Remake the demo's data: travel_phrases.txt, spoken by flite and heard by PocketSphinx.

Needs the `flite` program and `pip install pocketsphinx`. The recogniser keeps its own general
English language model, so it knows nothing of the corpus.
"""

import argparse
import random
import re
import subprocess
import tempfile
import wave
from pathlib import Path

import numpy as np
import pocketsphinx

import wfst_st

HERE = Path(__file__).resolve().parent
SIZES = {"test": 120, "dev": 120, "train": 2000}
VOICES = ("slt", "rms", "awb", "kal16")
NOISE_DB = 30
DENSITY = 25
Pair = tuple[str, str]


def read_lists() -> dict[str, list[Pair]]:
    lists: dict[str, list[Pair]] = {}
    for line in (HERE / "travel_phrases.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            entries = lists[line.strip("[]")] = []
        elif " = " in line and not line.startswith("#"):
            english, spanish = line.split(" = ")
            entries.append((english, spanish))
    return lists


def expand(name: str, lists: dict[str, list[Pair]], chance: random.Random) -> Pair:
    english, spanish = chance.choice(lists[name])
    fillers = {slot: expand(slot, lists, chance) for slot in re.findall(r"\{(\w+)\}", english)}
    return (
        english.format(**{slot: pair[0] for slot, pair in fillers.items()}),
        spanish.format(**{slot: pair[1] for slot, pair in fillers.items()}),
    )


def speak(text: str, voice: str, scratch: Path, noise: np.random.Generator) -> bytes:
    path = scratch / "speech.wav"
    subprocess.run(["flite", "-voice", voice, "-t", text, "-o", path], check=True)
    with wave.open(str(path)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), np.int16).astype(float)
    samples += noise.normal(0, samples.std() / 10 ** (NOISE_DB / 20), len(samples))
    return bytes(samples.clip(-32768, 32767).astype(np.int16).tobytes())


def recognise(sentences: list[str], stem: Path) -> None:
    decoder = pocketsphinx.Decoder(loglevel="ERROR", bestpath=True)
    noise = np.random.default_rng(0)
    guesses = []
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for number, text in enumerate(sentences):
            decoder.start_utt()
            audio = speak(text, VOICES[number % len(VOICES)], scratch, noise)
            decoder.process_raw(audio, full_utt=True)
            decoder.end_utt()
            guesses.append(decoder.hyp().hypstr + "\n")  # this also computes the posteriors
            decoder.get_lattice().write_htk(str(scratch / f"{number}.slf"))
        wfst_st.convert_lattices(scratch, f"{stem}.plf.gz", density=DENSITY)
    Path(f"{stem}.1best.en").write_text("".join(guesses), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=HERE.parent / "wfst_st/demo/data")
    folder = parser.parse_args().output
    lists, chance = read_lists(), random.Random(0)
    distinct: dict[str, str] = {}
    while len(distinct) < sum(SIZES.values()):
        distinct.update([expand("sentence", lists, chance)])
    pairs = list(distinct.items())
    chance.shuffle(pairs)
    for part, size in SIZES.items():
        chosen, pairs = pairs[:size], pairs[size:]
        for side, language in enumerate(("en", "es")):
            text = "".join(pair[side] + "\n" for pair in chosen)
            (folder / f"{part}.{language}").write_text(text, encoding="utf-8")
        if part != "train":
            recognise([english for english, _ in chosen], folder / part)


if __name__ == "__main__":
    main()
