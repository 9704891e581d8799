#!/usr/bin/env python3
"""Write a pronunciation for each word of a text: PocketSphinx's, or else flite's guess."""

import argparse
import subprocess
from pathlib import Path

import pocketsphinx
from synthesise import without_accents

from wfst_st.io.encodings import read_lines
from wfst_st.lattice.fillers import without_variant
from wfst_st.text.normalize import split_words

_SPHINX_PHONES = {"ax": "AH", "axr": "ER"}  # flite's other phones only need capitals
_PAUSE = "pau"


def guess_phones(word: str) -> list[str]:
    command = ["flite", "-ps", "-t", f" {without_accents(word)}", "-o", "none"]
    phones = subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()
    return [_SPHINX_PHONES.get(phone, phone.upper()) for phone in phones if phone != _PAUSE]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    vocabulary = {
        word for line in read_lines(arguments.text) for word in split_words(line, normalize=True)
    }
    # An entry is a word, which may have a variant's number as in read(2), and then its phones.
    dictionary = (line.split() for line in read_lines(pocketsphinx.Config()["dict"]))
    entries = [entry for entry in dictionary if entry and without_variant(entry[0]) in vocabulary]
    missing = vocabulary - {entry[0] for entry in entries}
    for word in sorted(missing):
        if phones := guess_phones(word):
            entries.append([word, *phones])
    lines = (" ".join(entry) + "\n" for entry in entries)
    arguments.out.write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
