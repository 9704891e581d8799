#!/usr/bin/env python3
"""Make a synthetic voice-search task: a catalogue of businesses, and queries for them.

The word lists are model-written. A query's own business has gain 3, and others of its kind on its
street have gain 1.
"""

import argparse
import random
from pathlib import Path
from typing import NamedTuple

NAMES = "bell dell hall hill mill moon noon king wing ring rose ross lake lane pine vine fox box"
KINDS = "bakery barber bookshop cafe diner florist garage grill hotel market pharmacy tailor"
STREETS = "ash bay beach bridge church elm high main maple oak ridge second"
PATTERNS = (
    "{name} {kind} on {street} street",
    "find the {name} {kind}",
    "where is the {name} {kind} on {street} street",
    "call {name} {kind} please",
    "i am looking for {name} on {street} street",
)
OWN_GAIN = 3
SIMILAR_GAIN = 1


class Business(NamedTuple):
    name: str
    kind: str
    street: str


class Query(NamedTuple):
    text: str
    business: int  # its place in the catalogue


def make_catalogue(generator: random.Random) -> list[Business]:
    return [
        Business(name, kind, generator.choice(STREETS.split()))
        for name in NAMES.split()
        for kind in KINDS.split()
    ]


def make_queries(catalogue: list[Business]) -> list[Query]:
    return [
        Query(pattern.format(name=name, kind=kind, street=street), number)
        for number, (name, kind, street) in enumerate(catalogue)
        for pattern in PATTERNS
    ]


def relevant_documents(query: Query, catalogue: list[Business]) -> str:
    """As DOCUMENT:GAIN, with spaces between."""
    wanted = catalogue[query.business]
    entries = []
    for number, business in enumerate(catalogue):
        if business.kind == wanted.kind and business.street == wanted.street:
            gain = OWN_GAIN if number == query.business else SIMILAR_GAIN
            entries.append(f"d{number}:{gain}")
    return " ".join(entries)


def write_lines(path: Path, lines: list[str]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("parts", nargs="+", metavar="NAME=QUERIES")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    folder = arguments.folder
    generator = random.Random(arguments.seed)
    catalogue = make_catalogue(generator)
    queries = make_queries(catalogue)
    documents = [f"d{number} {' '.join(business)}" for number, business in enumerate(catalogue)]
    write_lines(folder / "documents", documents)
    write_lines(folder / "all_queries", [query.text for query in queries])

    # Where businesses share a query's text, it is used once, for the last of them.
    unused = list({query.text: query for query in queries}.values())
    generator.shuffle(unused)
    for part in arguments.parts:
        name, size = part.split("=")
        chosen = unused[: int(size)]
        unused = unused[int(size) :]
        write_lines(folder / f"{name}/sentences", [query.text for query in chosen])
        relevant = [
            f"{number:06} {relevant_documents(query, catalogue)}"
            for number, query in enumerate(chosen, 1)
        ]
        write_lines(folder / f"{name}/relevant", relevant)


if __name__ == "__main__":
    main()
