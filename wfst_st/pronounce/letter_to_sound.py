"""Pronouncing words that a dictionary lacks, with a joint transducer from letters to phones."""

from __future__ import annotations

import zlib
from collections import Counter

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.store.folder import Folder
from wfst_st.translate.align.aligned import Aligned
from wfst_st.translate.align.aligner import align_words
from wfst_st.translate.engine import load_model
from wfst_st.translate.estimate import Estimator
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.search.nbest import Search
from wfst_st.translate.search.settings import JOINT, SearchSettings
from wfst_st.translate.search.vocabulary import Vocabulary

FirstPronunciations = dict[str, str]  # by word: the phones of its first, with spaces between
TRAINING_WORDS = 30_000  # about a second's training
_ORDER = 5
_BEAM = 6.0
_WEIGHTS = {"tr": 1.0}


def _training_words(lexicon: FirstPronunciations, size: int) -> list[str]:
    """A sample from all over the alphabet, and the same one in every run."""
    usable = (word for word in lexicon if word.replace("'", "").isalpha())
    return sorted(usable, key=lambda word: zlib.crc32(word.encode()))[:size]


class LetterToSound:
    """A translation model in which a word is a sentence of letters."""

    def __init__(self, model: TranslationModel) -> None:
        self._search = Search(model, _WEIGHTS, model.search)
        self._vocabulary = Vocabulary(model, ())

    @classmethod
    def load(cls, path: PathLike) -> LetterToSound:
        return cls(load_model(Folder(path)))

    def save(self, path: PathLike) -> None:
        self._search.model.save(path, _WEIGHTS, training={})

    @classmethod
    def train(cls, lexicon: FirstPronunciations, size: int = TRAINING_WORDS) -> LetterToSound:
        """On up to `size` of the lexicon's words."""
        words = _training_words(lexicon, size)
        if not words:
            raise InputError("the lexicon has no words made of letters")
        letters = Sentences.from_words(words)
        phones = Sentences.from_words(lexicon[word].split() for word in words)
        estimator = Estimator(
            search=SearchSettings(JOINT, beam=_BEAM),
            normalize=False,
            guess_words=False,
            order=_ORDER,
            lm_order=1,
            reorder_target=False,
            plain=True,
        )
        links = align_words(letters, phones)
        aligned = Aligned.of("the lexicon", letters, phones, links=links, quiet=True)
        return cls(estimator.estimate((letters, phones), aligned))

    def alternatives(self, word: str, count: int) -> list[tuple[str, ...]]:
        """The likeliest first. A letter that the dictionary never has stands for itself."""
        prepared = self._vocabulary.prepare(Lattice.from_words(list(word)), Counter())
        [result] = self._search.run([prepared], count)
        if isinstance(result, InputError):
            return [tuple(word)]
        return [tuple(text.split()) for text in result.texts]

    def phones(self, word: str) -> tuple[str, ...]:
        return self.alternatives(word, 1)[0]
