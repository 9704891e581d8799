"""An n-gram model together with its words."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.base.arrays import Ints, Longs
from wfst_st.formats.corpora.sentences import BEGIN, END, UNKNOWN, Sentences
from wfst_st.formats.models.arpa import LOG_10, NEVER, ArpaSection, arpa_lines, read_arpa
from wfst_st.io.output import check_outputs, write_lines
from wfst_st.io.source import PathLike
from wfst_st.ngram.estimate import estimate_ngrams
from wfst_st.ngram.model import Level, NgramModel

_ABSENT = -100 * LOG_10  # what KenLM gives <unk> where a file has none
_IMPOSSIBLE = NEVER / 2  # a log probability this low stands for zero, however a file rounds it


@dataclass(frozen=True)
class LanguageModel:
    words: Sequence[str]  # by id, beginning with <unk>, <s> and </s>
    ngrams: NgramModel

    @classmethod
    def estimate(cls, sentences: Sentences, order: int) -> LanguageModel:
        words = sentences.vocabulary
        ngrams = estimate_ngrams(
            sentences.ids, sentences.starts, vocabulary_size=len(words), order=order
        )
        return cls(words, ngrams)

    @classmethod
    def from_arpa(cls, path: PathLike, *, open_vocabulary: bool = False) -> LanguageModel:
        """With `open_vocabulary`, a missing or impossible <unk> is as likely as the rarest word."""
        words, sections = read_arpa(path)
        levels = _levels(len(words), sections)
        unigrams = levels[0].log_prob
        unigrams[np.isnan(unigrams)] = _ABSENT
        if open_vocabulary:
            rarest = unigrams[unigrams > _IMPOSSIBLE].min(initial=0)
            for word in (UNKNOWN, END):
                if unigrams[word] <= _IMPOSSIBLE:
                    unigrams[word] = rarest
        unigrams[BEGIN] = max(unigrams[BEGIN], NEVER)
        return cls(words, NgramModel.from_levels(levels))

    def to_arpa(self, path: PathLike | None) -> None:
        """With no path, write to standard output."""
        model = self.ngrams
        parents = model.parents()
        backoff = np.zeros(len(model.word))  # by node; the highest order has none
        backoff[: len(model.backoff)] = model.backoff
        sections = []
        # The words of each n-gram of the order before, and the node of the first of them.
        histories = np.zeros((1, 0), np.int32)
        first_history = 0
        for order in model.orders():
            nodes = slice(order.start, order.stop)
            grams = np.column_stack([histories[parents[nodes] - first_history], model.word[nodes]])
            sections.append(ArpaSection(grams, model.log_prob[nodes].astype(float), backoff[nodes]))
            histories = grams
            first_history = order.start
        write_lines(path, arpa_lines(self.words, sections))

    @functools.cached_property
    def word_ids(self) -> dict[str, int]:
        return {word: word_id for word_id, word in enumerate(self.words)}

    def ids_of(self, words: Sequence[str], *, any_case: bool = False) -> Ints:
        """With `any_case`, a word that is missing takes the id of its likeliest other case."""
        ids = self.word_ids
        if any_case:
            unigrams = self.ngrams.log_prob[1 : len(self.words) + 1]
            rarest_first = np.argsort(unigrams, kind="stable").tolist()
            lowercase_ids = {self.words[word_id].lower(): word_id for word_id in rarest_first}
            ids = lowercase_ids | ids
        return np.array([ids.get(word, UNKNOWN) for word in words], np.int32)

    def log_prob(self, words: Sequence[str]) -> float:
        """The natural log probability of a whole sentence."""
        return sum(self.ngrams.log_probs([*self.ids_of(words).tolist(), END]))


def _levels(vocabulary_size: int, sections: Sequence[ArpaSection]) -> list[Level]:
    """Pruned files lack the prefixes of some n-grams; the trie needs them all."""
    levels = []
    # By section and n-gram: the index, in the latest level, of the words that it begins with.
    prefixes: list[Longs] = [np.zeros(len(section.grams), np.int64) for section in sections]
    for depth, section in enumerate(sections):
        keys = [
            prefix * vocabulary_size + later.grams[:, depth]
            for prefix, later in zip(prefixes[depth:], sections[depth:], strict=True)
        ]
        # Every word has a unigram, even one that the file does not list.
        level_keys = np.arange(vocabulary_size) if depth == 0 else np.unique(np.concatenate(keys))
        prefixes[depth:] = [np.searchsorted(level_keys, section_keys) for section_keys in keys]
        level = Level(
            parent=level_keys // vocabulary_size,
            word=level_keys % vocabulary_size,
            log_prob=np.full(len(level_keys), np.nan),
            backoff=np.zeros(len(level_keys)),
        )
        listed = prefixes[depth]
        level.log_prob[listed] = section.log_prob
        level.backoff[listed] = section.backoff
        levels.append(level)
    return levels


def train_language_model(
    text: PathLike,
    output: PathLike | None = None,
    *,
    order: int = 3,
    normalize: bool = True,
    keyed: bool | None = None,
) -> None:
    """Estimate a model on a file of sentences, and write it in ARPA form."""
    from wfst_st.formats.corpora.parallel import corpus_words
    from wfst_st.formats.corpora.transcripts import read_transcripts

    check_outputs([output], [text])
    lines = (corpus_words(line, normalize) for line in read_transcripts(text, keyed).entries)
    sentences = Sentences.from_words(words for words in lines if words)
    LanguageModel.estimate(sentences, order).to_arpa(output)
