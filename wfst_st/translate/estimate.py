"""From aligned text to a model of any of the three systems."""

from __future__ import annotations

import zlib
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.io.output import write_lines
from wfst_st.io.source import PathLike
from wfst_st.ngram.estimate import estimate_ngrams
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.translate.align.aligned import Aligned
from wfst_st.translate.joint.features import tuple_features
from wfst_st.translate.joint.model import JointModel
from wfst_st.translate.joint.orientation import Orientations, learn_orientations
from wfst_st.translate.joint.tuples import bilingual_corpus
from wfst_st.translate.lexicon import Lexicon
from wfst_st.translate.model import SharedFields, TargetModel, TranslationModel
from wfst_st.translate.rules.estimate import rule_model
from wfst_st.translate.search.settings import JOINT, SearchSettings

_SOURCE_LM_ORDER = 3


def sentence_hashes(sentences: Iterable[Iterable[str]]) -> NDArray[np.uint32]:
    """A model keeps these, so that refinement can tell which sentences it was trained on."""
    return np.array([zlib.crc32(" ".join(words).encode()) for words in sentences], np.uint32)


def _language_model(side: Sentences, order: int) -> LanguageModel:
    not_empty = np.flatnonzero(side.lengths)
    return LanguageModel.estimate(side.select(not_empty), order)


@dataclass(frozen=True)
class Estimator:
    """How a model is to be trained."""

    search: SearchSettings  # stored with the model; it also names the system
    normalize: bool  # whether the text was normalised, as the input must then be
    guess_words: bool  # whether to read an unknown word as a known one spelt like it
    order: int  # of the n-gram model over tuples
    lm_order: int  # of the target language model
    reorder_target: bool  # joint only: target words move to their source words
    plain: bool  # joint only: no guessing of words, and nothing learnt about reordering
    lm: LanguageModel | None = None  # None: estimate it on the text
    source_lm: LanguageModel | None = None  # likewise; a joint model has none

    def estimate(
        self,
        text: tuple[Sentences, Sentences],
        aligned: Aligned,
        write_tuples: PathLike | None = None,
    ) -> TranslationModel:
        """`text` is both sides whole, with the pairs that have no links."""
        source, target = text
        is_joint = self.search.system == JOINT
        lm = self.lm
        if lm is None:
            lm = _language_model(target, self.lm_order)
        source_lm = None
        if not is_joint:
            source_lm = self.source_lm
            if source_lm is None:
                source_lm = _language_model(source, _SOURCE_LM_ORDER)
        lexicon = Lexicon.of(aligned)
        shared = SharedFields(
            source_words=aligned.source_words(),
            target_words=aligned.target.vocabulary,
            lm=TargetModel.of(lm, aligned.target.vocabulary),
            normalize=self.normalize,
            search=self.search,
            guesses_words=self.guess_words and not self.plain,
            source_lm=source_lm,
            sparse=None,
            wording=None,
            lexicon=lexicon,
            trained_on=np.unique(sentence_hashes(target.words())),
        )
        if is_joint:
            return self._joint_model(aligned, lexicon, shared=shared, write_tuples=write_tuples)
        return rule_model(aligned, lexicon, shared=shared, order=self.order)

    def _joint_model(
        self,
        aligned: Aligned,
        lexicon: Lexicon,
        *,
        shared: SharedFields,
        write_tuples: PathLike | None,
    ) -> JointModel:
        corpus = bilingual_corpus(aligned, reorder_target=self.reorder_target)
        if write_tuples is not None:
            write_lines(write_tuples, corpus.lines())
        if self.reorder_target and not self.plain:
            orientations = learn_orientations(corpus)
            reordered_lm = LanguageModel.estimate(corpus.target, self.lm_order)
            source_order_lm = TargetModel.of(reordered_lm, corpus.target.vocabulary)
        else:
            orientations = Orientations.none()
            source_order_lm = None
        features = tuple_features(corpus, lexicon)
        tr = estimate_ngrams(
            corpus.ids, corpus.starts, vocabulary_size=len(corpus.tuples), order=self.order
        )
        return JointModel(
            tuples=corpus.tuples,
            tuple_features=features,
            tr=tr,
            source_order_lm=source_order_lm,
            orientations=orientations,
            **shared,
        )
