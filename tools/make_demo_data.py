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
from typing import NamedTuple

import numpy as np
import pocketsphinx

import wfst_st
from wfst_st.text.normalize import split_words

HERE = Path(__file__).resolve().parent
SIZES = {"test": 120, "dev": 120, "train": 2000}  # sentences
VOICES = ("slt", "rms", "awb", "kal16")
SNR_DB = 30  # of speech to white noise
DENSITY = 25  # arcs for each word of the best path
INT16 = np.iinfo(np.int16)


class Pair(NamedTuple):
    english: str
    spanish: str


def read_lists() -> dict[str, list[Pair]]:
    """A line `[name]` starts a list, and its entries are `english = spanish`."""
    lists: dict[str, list[Pair]] = {}
    for line in (HERE / "travel_phrases.txt").read_text(encoding="utf-8").splitlines():
        if line.startswith("["):
            name = line.strip("[]")
            lists[name] = []
        elif " = " in line and not line.startswith("#"):
            english, spanish = line.split(" = ")
            lists[name].append(Pair(english, spanish))
    return lists


def expand(name: str, lists: dict[str, list[Pair]], generator: random.Random) -> Pair:
    """A random entry of a list, with each {slot} filled from the list of that name."""
    english, spanish = generator.choice(lists[name])
    fillers = {slot: expand(slot, lists, generator) for slot in re.findall(r"\{(\w+)\}", english)}
    return Pair(
        english.format(**{slot: filler.english for slot, filler in fillers.items()}),
        spanish.format(**{slot: filler.spanish for slot, filler in fillers.items()}),
    )


def sentence_pairs(count: int) -> list[Pair]:
    """No English sentence comes twice, so none is in two parts."""
    lists = read_lists()
    generator = random.Random(0)
    translations: dict[str, str] = {}
    while len(translations) < count:
        english, spanish = expand("sentence", lists, generator)
        translations[english] = spanish
    pairs = [Pair(english, spanish) for english, spanish in translations.items()]
    generator.shuffle(pairs)
    return pairs


def capitalised(sentence: str) -> str:
    return re.sub(r"\w", lambda letter: letter[0].upper(), sentence, count=1)


def as_scored(sentence: str) -> str:
    return " ".join(split_words(sentence, normalize=True))


def write_lines(path: Path, lines: list[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


def speak(text: str, voice: str, *, scratch: Path, noise: np.random.Generator) -> bytes:
    """16-bit samples, with noise."""
    path = scratch / "speech.wav"
    subprocess.run(["flite", "-voice", voice, "-t", text, "-o", path], check=True)
    with wave.open(str(path)) as file:
        samples = np.frombuffer(file.readframes(file.getnframes()), np.int16).astype(float)
    noise_deviation = samples.std() / 10 ** (SNR_DB / 20)
    samples += noise.normal(0, noise_deviation, len(samples))
    return bytes(samples.clip(INT16.min, INT16.max).astype(np.int16).tobytes())


def recognise(sentences: list[str], stem: Path) -> None:
    """Write the lattices to STEM.plf.gz, and the best guesses to STEM.1best.en."""
    decoder = pocketsphinx.Decoder(loglevel="ERROR", bestpath=True)
    noise = np.random.default_rng(0)
    guesses = []
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for number, text in enumerate(sentences):
            audio = speak(text, VOICES[number % len(VOICES)], scratch=scratch, noise=noise)
            decoder.start_utt()
            decoder.process_raw(audio, full_utt=True)
            decoder.end_utt()
            guesses.append(decoder.hyp().hypstr)  # this also computes the posteriors
            decoder.get_lattice().write_htk(str(scratch / f"{number}.slf"))
        wfst_st.convert_lattices(scratch, f"{stem}.plf.gz", density=DENSITY)
    write_lines(Path(f"{stem}.1best.en"), guesses)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=HERE.parent / "wfst_st/demo/data")
    folder = parser.parse_args().output
    unused = sentence_pairs(sum(SIZES.values()))
    for part, size in SIZES.items():
        pairs = unused[:size]
        unused = unused[size:]
        english = [pair.english for pair in pairs]
        write_lines(folder / f"{part}.en", english)
        form = capitalised if part == "train" else as_scored
        write_lines(folder / f"{part}.es", [form(pair.spanish) for pair in pairs])
        if part != "train":
            recognise(english, folder / part)


if __name__ == "__main__":
    main()
