"""Plain or keyed text, read as lattices with one path."""

import functools
from collections.abc import Iterator

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.transcripts import looks_keyed
from wfst_st.formats.lattices.head import head_lines
from wfst_st.formats.openfst.symbols import is_label
from wfst_st.formats.utterance import Reading, Utterance, name_labels
from wfst_st.io.encodings import Decoder, raw_lines
from wfst_st.io.source import Source
from wfst_st.lattice.lattice import Lattice


def read_text(source: Source, reading: Reading) -> Iterator[Utterance]:
    """With a symbol table, text that is all integers is read as labels."""
    lines = head_lines(source)
    keyed = looks_keyed(lines, source.name) if reading.keyed is None else reading.keyed
    first_word = 1 if keyed else 0
    numbered = reading.symbols is not None and all(
        is_label(word) for line in lines for word in line.split()[first_word:]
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
            key = decode.key(raw.split()[0]) if keyed else None
            yield Utterance(key, place, error)
            continue
        if not keyed:
            yield Utterance(None, place, functools.partial(lattice, words))
        elif words:
            yield Utterance(words[0], place, functools.partial(lattice, words[1:]))
