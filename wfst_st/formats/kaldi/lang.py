"""What decoding needs of a Kaldi lang directory."""

import math
import re
from pathlib import Path

from wfst_st.base.errors import InputError, shown
from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.formats.openfst.symbols import EPSILON_SYMBOL, read_symbols
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.io.encodings import read_lines
from wfst_st.lattice.fillers import is_noise, is_silence

_PHONES = "phones.txt"
_LEXICON = "phones/align_lexicon.txt"
_SILENCE = "phones/optional_silence.txt"
_UNKNOWN_WORD = "oov.txt"
_WORD_POSITION = re.compile("_[BEIS]$")


def _is_disambiguation(symbol: str) -> bool:
    return symbol.startswith("#")


def read_aligned_lexicon(path: Path) -> Pronunciations:
    """Its lines have the word twice, and then the phones."""
    lexicon: Pronunciations = {}
    for line in read_lines(path):
        fields = line.split()
        phones = tuple(fields[2:])
        # With prepare_lang.sh --unk-fst, the unknown word has only disambiguation symbols.
        if not all(map(_is_disambiguation, phones)):
            lexicon.setdefault(fields[0], []).append(phones)
    return lexicon


def _read_one_word(path: Path) -> str:
    return "".join(read_lines(path)).strip()


class Lang:
    """A folder that Kaldi's prepare_lang.sh made."""

    folder: Path
    symbols: dict[str, int]  # all of phones.txt
    phones: dict[str, int]  # the same, without epsilon and the disambiguation symbols
    base_phones: frozenset[str]  # their names, without the marks of position in a word
    lexicon: Pronunciations
    unknown_word: str
    silence: int  # the phone that may stand between words

    def __init__(self, folder: Path) -> None:
        for name in (_PHONES, _LEXICON, _SILENCE, _UNKNOWN_WORD):
            if not (folder / name).exists():
                raise InputError(f"{folder} has no {name}; is it from Kaldi's prepare_lang.sh?")
        self.folder = folder
        table = read_symbols(folder / _PHONES)
        self.symbols = {name: int(label) for label, name in table.words.items()}
        self.phones = {
            name: label
            for name, label in self.symbols.items()
            if label != 0 and not _is_disambiguation(name)
        }
        self.base_phones = frozenset(_WORD_POSITION.sub("", name) for name in self.phones)
        self.lexicon = read_aligned_lexicon(folder / _LEXICON)
        self.lexicon.pop(EPSILON_SYMBOL, None)
        silence = _read_one_word(folder / _SILENCE)
        self.unknown_word = _read_one_word(folder / _UNKNOWN_WORD)
        self._check_phones_are_listed(silence)
        self.silence = self.phones[silence]

    def is_noise(self, word: str) -> bool:
        """Such as [laughter], but neither silence nor the unknown word."""
        return is_noise(word) and not is_silence(word) and word != self.unknown_word

    def has_optional_silence(self) -> bool:
        """With `--sil-prob 0`, words loop on the lexicon's start, and nothing comes before them."""
        path = self.folder / "L.fst"
        try:
            lexicon = Transducer.from_bytes(path.read_bytes())
        except (OSError, ValueError):
            return True
        source, _, _, outputs, _ = lexicon.columns()
        return bool(
            lexicon.finals[lexicon.start] == math.inf
            or (outputs[source == lexicon.start] == 0).any()
        )

    def _check_phones_are_listed(self, silence: str) -> None:
        used = {silence}
        for pronunciations in self.lexicon.values():
            used.update(*pronunciations)
        if unlisted := used - self.phones.keys():
            raise InputError(
                f"{self.folder} uses the phone {shown(min(unlisted))}, which phones.txt lacks"
            )
