"""Pronouncing dictionaries, as CMU Sphinx and Kaldi write them."""

import os
import re
from collections.abc import Callable
from typing import TypeAlias

from wfst_st.base.errors import InputError, shown
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import PathLike
from wfst_st.lattice.fillers import without_variant

Pronunciations: TypeAlias = dict[str, list[tuple[str, ...]]]  # by word, each as its phones

# The factors in lexiconp_silprob.txt may exceed 1. Other whole numbers may be phones.
_PROBABILITY = re.compile(r"\d*\.\d+(e[-+]?\d+)?|\de-\d+|1\.?")
_NUMBER_STARTS = ".0123456789"


def read_lexicon(path: PathLike, phone_named: Callable[[str], str] | None = None) -> Pronunciations:
    """A word and its phones on each line. `word(2)` is `word`, and probabilities are dropped.

    `phone_named` gives the model's name for a phone, or raises InputError.
    """
    lexicon: Pronunciations = {}
    for number, line in enumerate(read_lines(path), 1):
        fields = line.partition(" #")[0].split()
        if not fields or line.startswith((";;", "##")):
            continue
        word, *phones = fields
        # The first character rules out nearly every phone, and is much quicker than the pattern.
        while (
            len(phones) > 1 and phones[0][0] in _NUMBER_STARTS and _PROBABILITY.fullmatch(phones[0])
        ):
            phones.pop(0)
        try:
            if not phones:
                raise InputError(f"found {shown(line)}, expected a word and then its phones")
            pronunciation = tuple(map(phone_named, phones) if phone_named else phones)
        except InputError as error:
            raise InputError(f"{os.fspath(path)}, line {number}: {error}") from None
        if word[-1] == ")":
            word = without_variant(word)
        pronunciations = lexicon.setdefault(word, [])
        if pronunciation not in pronunciations:
            pronunciations.append(pronunciation)
    return lexicon
