#!/usr/bin/env python3
"""Deal sentence pairs into sets, with no source sentence trained on or used twice.

Each NAME=SIZE gets FOLDER/NAME/text (the source) and FOLDER/NAME/ref, normalised, and keyed as
synthesise.py names its files.
"""

import argparse
import random
import sys
from pathlib import Path

from wfst_st.io.encodings import read_lines
from wfst_st.text.normalize import split_words


def read_sentences(path: Path) -> list[str]:
    return [" ".join(split_words(line, normalize=True)) for line in read_lines(path)]


def write_keyed(path: Path, sentences: list[str]) -> None:
    lines = (f"{number:06} {sentence}\n" for number, sentence in enumerate(sentences, 1))
    path.write_text("".join(lines), encoding="utf-8")


def parse_sizes(sets: list[str]) -> dict[str, int]:
    sizes = {}
    for entry in sets:
        name, size = entry.split("=")
        sizes[name] = int(size)
    return sizes


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("source", "target", "folder"):
        parser.add_argument(name, type=Path)
    parser.add_argument("sets", nargs="+", metavar="NAME=SIZE")
    parser.add_argument("--trained-on", type=Path, required=True, help="the source side")
    arguments = parser.parse_args()
    sources = read_sentences(arguments.source)
    targets = read_sentences(arguments.target)
    if len(sources) != len(targets):
        sys.exit(f"{arguments.source} and {arguments.target} must match line for line")

    trained_on = set(read_sentences(arguments.trained_on))
    translations = dict(zip(sources, targets, strict=True))  # a repeated source keeps its last
    unused = [source for source in translations if source not in trained_on]
    overlap = sum(source in trained_on for source in sources)
    summary = (
        f"Of {len(sources)} held-out sentences, {overlap} are also in the training text. "
        f"Without those and repeats, {len(unused)} are left."
    )
    sizes = parse_sizes(arguments.sets)
    if sum(sizes.values()) > len(unused):
        sys.exit(f"{summary} That is too few for {' and '.join(arguments.sets)}.")

    random.Random(0).shuffle(unused)
    for name, size in sizes.items():
        chosen = unused[:size]
        unused = unused[size:]
        folder = arguments.folder / name
        folder.mkdir(parents=True, exist_ok=True)
        write_keyed(folder / "text", chosen)
        write_keyed(folder / "ref", [translations[source] for source in chosen])
    (arguments.folder / "overlap").write_text(summary + "\n")


if __name__ == "__main__":
    main()
