"""Plain or keyed text, read as lattices with one path."""

import functools
from collections.abc import Iterator

from wfst_st.errors import InputError
from wfst_st.formats.source import BLOCK_BYTES, Source
from wfst_st.formats.symbols import is_label
from wfst_st.formats.text import TERMINAL_NOISE, Decoder, raw_lines
from wfst_st.formats.transcripts import looks_keyed
from wfst_st.formats.utterance import Reading, Utterance, name_labels
from wfst_st.lattice.lattice import Lattice


def head_lines(source: Source) -> list[str]:
    """The first lines, roughly decoded, for telling one format or dialect from another."""
    head = source.peek()
    lines = TERMINAL_NOISE.sub(b"", head).decode(errors="replace").replace("\ufeff", "").split("\n")
    if len(lines) > 1 and (len(head) == BLOCK_BYTES or not lines[-1].strip("\x1a")):
        lines.pop()
    return lines


def read_text(source: Source, reading: Reading) -> Iterator[Utterance]:
    lines = head_lines(source)
    keyed = looks_keyed(lines, source.name) if reading.keyed is None else reading.keyed
    numbered = reading.symbols is not None and all(
        is_label(word) for line in lines for word in line.split()[keyed:]
    )
    decode = Decoder(source)

    def lattice(words: list[str]) -> Lattice:
        path = Lattice.from_words(words)
        return name_labels(path, reading.symbols) if numbered else path

    for number, raw in enumerate(raw_lines(source), 1):
        place = f"{source.name}, line {number}"
        try:
            words = decode(raw).split()
        except InputError as error:
            yield Utterance(decode.key(raw.split()[0]) if keyed else None, place, error)
            continue
        if not keyed:
            yield Utterance(None, place, functools.partial(lattice, words))
        elif words:
            yield Utterance(words[0], place, functools.partial(lattice, words[1:]))
