"""Models that each lack one part of the training text, to translate that part with.

A model translates its own training sentences almost perfectly, through phrases and n-grams that
it saw only there, and so would learn nothing from them.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from wfst_st.base.errors import log
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.translate.align.aligned import Aligned
from wfst_st.translate.align.aligner import align_words
from wfst_st.translate.engine import TranslationEngine
from wfst_st.translate.estimate import Estimator, sentence_hashes
from wfst_st.translate.model import TranslationModel

DEFAULT_FOLDS = 5
_TELLING_WORDS = 4  # shorter sentences recur by chance
_LEAST_SHARE_SEEN = 0.5  # of the telling sentences, for a text to count as the training text
_LEAST_SHARE_USED = 0.9  # of a text's pairs, since training leaves some out


def fold_of(position: int, size: int, folds: int) -> int:
    """Folds are runs of sentences, so that a whole conversation is left out together."""
    return position * folds // size


def fold_path(work: Path, fold: int) -> Path:
    """Where the model without this fold is kept."""
    return work / f"fold-{fold + 1}"


def is_training_text(
    model: TranslationModel, training: Mapping[str, Any], targets: Sequence[list[str]]
) -> bool:
    """Whether the model, whose manifest has the record `training`, learnt from these sentences."""
    if model.trained_on is None:  # format version 1 knows only how many pairs there were
        pairs = training.get("pairs", 0)
        return bool(_LEAST_SHARE_USED * len(targets) <= pairs <= len(targets))
    telling = [words for words in targets if len(words) >= _TELLING_WORDS]
    is_seen = np.isin(sentence_hashes(telling or targets), model.trained_on)
    return bool(is_seen.mean() > _LEAST_SHARE_SEEN)


def _estimator_like(original: TranslationEngine) -> Estimator:
    """One with the options that this model was trained with."""
    model = original.model
    training = original.folder.manifest["training"]
    return Estimator(
        search=model.search,
        normalize=model.normalize,
        guess_words=model.guesses_words,
        order=training.get("order", 4),
        lm_order=len(list(model.lm.model.ngrams.orders())),
        reorder_target=training.get("target_order") == "reordered",
        plain="lm" not in original.weights,
        lm=model.lm.model if training.get("given_lm") else None,
        source_lm=model.source_lm,
    )


def fold_models(
    original: TranslationEngine, source: Sentences, target: Sentences, *, folds: int, jobs: int
) -> Iterator[TranslationModel]:
    """For each fold, a model trained as `original` was, on the rest. The text is aligned once."""
    estimator = _estimator_like(original)
    seed = original.folder.manifest["training"].get("seed", 0)
    links = align_words(source, target, seed=seed, jobs=jobs)
    sentence_of_link = links[:, 0]
    fold_of_sentence = np.arange(len(source)) * folds // len(source)  # as `fold_of` gives
    for held_out in range(folds):
        log.info("training the model without fold %d of %d", held_out + 1, folds)
        kept = np.flatnonzero(fold_of_sentence != held_out)
        kept_source = source.select(kept)
        kept_target = target.select(kept)
        kept_links = links[fold_of_sentence[sentence_of_link] != held_out]
        kept_links[:, 0] = np.searchsorted(kept, kept_links[:, 0])  # renumbers the sentences
        aligned = Aligned.of(
            "a fold of the input", kept_source, kept_target, kept_links, quiet=True
        )
        yield estimator.estimate((kept_source, kept_target), aligned)
