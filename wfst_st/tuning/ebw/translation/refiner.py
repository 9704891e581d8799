"""The steps of refinement for a translation model."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from wfst_st.base.errors import InputError, log
from wfst_st.batch.task import Task
from wfst_st.formats.corpora.parallel import corpus_words
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.formats.lattices.reader import LatticeInput
from wfst_st.formats.utterance import Utterance, content_of
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import Scales, best_paths
from wfst_st.translate.engine import TranslateOptions, TranslationEngine
from wfst_st.translate.model import SPARSE, TranslationModel
from wfst_st.tuning.ebw.objective import Statistics
from wfst_st.tuning.ebw.quality import Bleu, Output, WordAccuracy
from wfst_st.tuning.ebw.refiner import LabelledInput, Refiner, Setup
from wfst_st.tuning.ebw.translation.gather import Gather
from wfst_st.tuning.ebw.translation.jackknife import (
    DEFAULT_FOLDS,
    fold_models,
    fold_path,
    is_training_text,
)
from wfst_st.tuning.ebw.translation.parameters import refinable, row_count
from wfst_st.tuning.ebw.translation.update import grown
from wfst_st.tuning.weights.tune import tune_model

_TUNING_ROUNDS = 2  # on the dev set, after each update
_BEST_PATH_SCALES = Scales(acoustic=0.1)


def _best_words(utterance: Utterance, normalize: bool) -> list[str]:
    """Its best path as a source sentence, which is empty if it cannot be read or has no path."""
    content = content_of(utterance)
    if not isinstance(content, Lattice):
        return []
    paths = best_paths(content, 1, _BEST_PATH_SCALES)
    return corpus_words(" ".join(paths[0].words), normalize) if paths else []


def save_model(model: TranslationModel, path: Path, *, like: TranslationEngine) -> None:
    """With the weights, settings and history of `like`."""
    manifest = like.folder.manifest
    weights = dict(like.all_weights)
    if model.sparse is None:
        weights.pop(SPARSE, None)
    tuning = {"tuning": manifest["tuning"]} if "tuning" in manifest else {}
    replace(model, search=like.settings).save(path, weights, manifest["training"], **tuning)


class TranslationRefiner(Refiner):
    """With a dev set, sparse weights are dropped first, and learnt again at the end.

    `folds` is 0 for no jackknife. None means one if the input is the model's training text.
    """

    def __init__(self, setup: Setup, folds: int | None, beam: float | None) -> None:
        super().__init__(setup)
        start = TranslationEngine(setup.model, TranslateOptions(beam=beam))
        if not any(start.weights.get(name) for name in refinable(start.model)):
            raise InputError(f"{setup.model} has no probabilities that can be refined")
        self._start = start

        training = start.folder.manifest["training"]
        if folds is None:
            is_seen = is_training_text(start.model, training, list(self._target_sentences()))
            folds = DEFAULT_FOLDS if is_seen else 0
        can_retrain = "order" in training  # an imported model has no such record
        if folds and not (can_retrain and 2 <= folds <= len(setup.training.references)):
            raise InputError(
                "--jackknife is 0, or from 2 to the number of sentences; an imported model takes 0"
            )
        self._folds = folds

    def _target_sentences(self) -> Iterator[list[str]]:
        """Each utterance's first reference, split as training would."""
        for references in self.setup.training.references:
            yield corpus_words(str(references[0]), self._start.model.normalize)

    def begin(self, checkpoint: Path) -> None:
        if self._folds:
            self._write_fold_models()
        model = self._start.model
        if self.setup.dev is not None:
            model = replace(model, sparse=None)
        save_model(model, checkpoint, like=self._start)

    def _write_fold_models(self) -> None:
        log.info("the input is training text, so each part is translated without itself")
        setup = self.setup
        normalize = self._start.model.normalize
        source = Sentences.from_words(
            _best_words(utterance, normalize) for utterance in setup.training.inputs
        )
        target = Sentences.from_words(self._target_sentences())
        models = fold_models(self._start, source, target, folds=self._folds, jobs=setup.batch.jobs)
        for fold, model in enumerate(models):
            save_model(model, fold_path(setup.work, fold), like=self._start)

    def gatherer(self, checkpoint: Path) -> tuple[Task, Statistics]:
        table = np.zeros((row_count(self._start.model), 2))
        return Gather(self.setup, checkpoint, self._folds), Statistics(table)

    def update(self, checkpoint: Path, statistics: Statistics, new: Path) -> None:
        now = TranslationEngine(checkpoint)
        posterior_weights = {
            name: weight * self.setup.sharpness / now.search.scale
            for name, weight in now.weights.items()
        }
        model = grown(
            now.model,
            self._start.model,
            statistics.table,
            weights=posterior_weights,
            growth=self.setup.growth,
        )
        save_model(model, new, like=now)

    def judge(self, checkpoint: Path, dev: LabelledInput) -> float:
        if self._can_tune:
            return self._tune(checkpoint, dev, sparse=False, iterations=_TUNING_ROUNDS)
        translator = TranslationEngine(checkpoint)
        translations = (translator.translate(utterance.lattice) for utterance in dev.inputs)
        outputs = [Output(translation.source, translation.text) for translation in translations]
        return self.setup.quality.report(outputs, dev.references)

    def finish(self, model: Path) -> None:
        dev = self.setup.dev
        had_sparse_weights = self._start.model.sparse is not None
        if dev is not None and had_sparse_weights and self._can_tune:
            self._tune(model, dev, sparse=True, iterations=1)

    @property
    def _can_tune(self) -> bool:
        """Whether `tune` has a metric for the quality."""
        return isinstance(self.setup.quality, Bleu | WordAccuracy)

    def _tune(self, model: Path, dev: LabelledInput, *, sparse: bool, iterations: int) -> float:
        """Tune the model's weights in place, and give its score on the dev set."""
        assert isinstance(dev.inputs, LatticeInput)
        result = tune_model(
            model,
            dev.inputs,
            dev.paths,
            metric="bleu" if isinstance(self.setup.quality, Bleu) else "wer",
            sparse=sparse,
            iterations=iterations,
            seed=self.setup.seed,
            jobs=self.setup.batch.jobs,
        )
        return result.after
