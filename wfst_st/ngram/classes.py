"""Word classes, and an n-gram model over them."""

import numpy as np

from wfst_st._core import _native
from wfst_st.base.arrays import Ints, pack_pairs, unpack_pairs
from wfst_st.formats.corpora.sentences import RESERVED_WORDS, Sentences
from wfst_st.ngram.estimate import estimate_ngrams, with_sentence_markers
from wfst_st.ngram.language_model import LanguageModel

_RESERVED = len(RESERVED_WORDS)
_CLASSES = 150
_ORDER = 5
_SWEEPS = 8  # of the exchange algorithm, over all words


def _bigrams(sentences: Sentences) -> Ints:
    """Rows of two words and how often the second follows the first."""
    tokens = with_sentence_markers(sentences.ids, sentences.starts)
    pairs, counts = np.unique(pack_pairs(tokens, np.roll(tokens, -1)), return_counts=True)
    first, second = unpack_pairs(pairs)
    return np.column_stack([first, second, counts]).astype(np.int32)


def word_classes(sentences: Sentences, count: int) -> Ints:
    """The class of each word, numbered after the reserved words, which keep their own."""
    vocabulary_size = len(sentences.vocabulary)
    frequency = np.bincount(sentences.ids, minlength=vocabulary_size)[_RESERVED:]
    commonest_first = (np.argsort(-frequency, kind="stable") + _RESERVED).astype(np.int32)
    # To begin with, the words are dealt out to the classes in turn.
    classes = np.arange(vocabulary_size, dtype=np.int32)
    classes[commonest_first] = _RESERVED + np.arange(len(commonest_first)) % count
    bigrams = _bigrams(sentences)
    return _native.exchange_classes(bigrams, classes, commonest_first, _RESERVED, _SWEEPS)


def class_model(sentences: Sentences) -> tuple[LanguageModel, Ints]:
    """A model of the sequence of classes, and the class of each word."""
    classes = word_classes(sentences, _CLASSES)
    class_count = classes.max() + 1 - _RESERVED
    names = [*RESERVED_WORDS, *(f"class{number}" for number in range(1, class_count + 1))]
    ngrams = estimate_ngrams(
        classes[sentences.ids], sentences.starts, vocabulary_size=len(names), order=_ORDER
    )
    return LanguageModel(names, ngrams), classes
