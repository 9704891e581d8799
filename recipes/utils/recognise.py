#!/usr/bin/env python3
"""Recognise a folder of WAV or FLAC files with PocketSphinx, a line of text for each.

The model is an ARPA file or a .fsg file. OUT.time gets the CPU
seconds of decoding and the seconds of audio.
"""

import argparse
import time
from pathlib import Path

import pocketsphinx
import soundfile


def make_decoder(model: str, lexicon: str | None) -> pocketsphinx.Decoder:
    settings = {"fsg": model, "bestpath": False} if model.endswith(".fsg") else {"lm": model}
    if lexicon:
        settings["dict"] = lexicon
    return pocketsphinx.Decoder(loglevel="FATAL", **settings)


def audio_files(folder: Path, shard: str) -> list[Path]:
    """`shard` is I/N, for the Ith of N consecutive parts."""
    files = sorted(path for path in folder.iterdir() if path.suffix in (".wav", ".flac"))
    number, parts = map(int, shard.split("/"))
    start = len(files) * (number - 1) // parts
    end = len(files) * number // parts
    return files[start:end]


def recognise(decoder: pocketsphinx.Decoder, samples: bytes) -> str:
    decoder.reinit_feat()  # so that a result does not depend on the files before
    decoder.start_utt()
    decoder.process_raw(samples, full_utt=True)
    decoder.end_utt()
    hypothesis = decoder.hyp()
    return str(hypothesis.hypstr) if hypothesis else ""


def write_lattice(decoder: pocketsphinx.Decoder, path: Path) -> None:
    if lattice := decoder.get_lattice():
        lattice.write_htk(str(path))
    else:  # nothing was heard, but the utterance keeps its place
        path.write_text("VERSION=1.0\nN=0 L=0\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("out", type=Path)
    parser.add_argument("--model", required=True)
    parser.add_argument("--lexicon", help="pronunciations, in place of PocketSphinx's own")
    parser.add_argument("--lattices", type=Path, help="a folder to get an SLF file for each")
    parser.add_argument("--shard", default="1/1", help="I/N: the Ith of N consecutive parts")
    arguments = parser.parse_args()
    if arguments.lattices:
        arguments.lattices.mkdir(parents=True, exist_ok=True)
    decoder = make_decoder(arguments.model, arguments.lexicon)
    files = audio_files(arguments.folder, arguments.shard)

    lines = []
    audio_seconds = 0.0
    began = time.process_time()
    for path in files:
        samples, rate = soundfile.read(path, dtype="int16")
        audio_seconds += len(samples) / rate
        lines.append(recognise(decoder, samples.tobytes()) + "\n")
        if arguments.lattices:
            write_lattice(decoder, arguments.lattices / f"{path.stem}.slf")
    cpu_seconds = time.process_time() - began
    Path(f"{arguments.out}.time").write_text(f"{cpu_seconds} {audio_seconds}\n")
    arguments.out.write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
