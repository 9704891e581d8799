"""Refining a graph's Gaussian means and its translation model together, for one objective.

A hypothesis is a path of the lattice with one of its translations. The table of statistics has the
Gaussians' rows, and then the translation model's. The network keeps its costs: the model that is
refined is the one that chooses from the network's lattice.
"""

from __future__ import annotations

import math
import tempfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wfst_st.base.arrays import sums_by
from wfst_st.base.errors import InputError
from wfst_st.batch.task import Task
from wfst_st.lattice.lattice import Lattice
from wfst_st.pipeline.interpreter import Translating
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.graph.opening import open_compiled_graph
from wfst_st.speech.graph.stored import Graph
from wfst_st.store.folder import Folder
from wfst_st.translate.engine import TranslationEngine
from wfst_st.translate.search.nbest import NBest
from wfst_st.tuning.ebw.acoustic import (
    AcousticRefiner,
    GatherMeans,
    Heard,
    gaussians_of,
    likelihoods,
    weighed_occupancies,
)
from wfst_st.tuning.ebw.objective import Statistics, expectation, packed
from wfst_st.tuning.ebw.quality import Output
from wfst_st.tuning.ebw.refiner import Setup
from wfst_st.tuning.ebw.translation.parameters import list_statistics, row_count
from wfst_st.tuning.ebw.translation.refiner import save_model
from wfst_st.tuning.ebw.translation.update import grown

_TRANSLATIONS = 10  # of each path


def _gaussian_count(graph: Graph) -> int:
    return math.prod(gaussians_of(graph).means.shape[:-1])


def _translator_in(graph: Graph) -> TranslationEngine:
    if graph.model is None or not graph.outputs:
        raise InputError("--translation is for a graph that has a translation model")
    translator = TranslationEngine(graph.model)
    if "lm" not in translator.weights or not translator.weights.get("graph", 0) > 0:
        raise InputError(
            "--translation needs a model that chooses from the graph's lattice: train it without "
            "--plain, and give the feature `graph` a weight above 0"
        )
    return translator


class _GatherBoth(GatherMeans):
    @property
    def _translator(self) -> TranslationEngine:
        assert isinstance(self.engine.interpreter, Translating)
        return self.engine.interpreter.translator

    def _lists(self, sentences: Sequence[str]) -> list[NBest]:
        prepare = self._translator.vocabulary.prepare
        inputs = [prepare(Lattice.from_words(sentence), Counter()) for sentence in sentences]
        lists = []
        for result in self._translator.search.run(inputs, _TRANSLATIONS):
            if isinstance(result, InputError):
                raise result
            lists.append(result)
        return lists

    def _statistics(self, heard: Heard, references: Sequence[Any]) -> bytes:
        translator = self._translator
        lists = self._lists(heard.sentences)
        path_of_entry = np.repeat(np.arange(len(lists)), [len(nbest.texts) for nbest in lists])
        if not len(path_of_entry):
            return b""
        outputs = [
            Output(*entry) for one in lists for entry in zip(one.sources, one.texts, strict=True)
        ]

        # The score that decoding gives the hypothesis, in units of the graph's cost.
        acoustic = self.decoder.acoustic_scale * likelihoods(heard.scores, heard.chains)
        scores = np.concatenate([nbest.scores for nbest in lists]) / translator.weights["graph"]
        scores += (acoustic - heard.graph_costs)[path_of_entry]
        qualities = self._quality.each(outputs, references)
        quality, derivatives = expectation(self._sharpness * scores, qualities)

        by_path = sums_by(path_of_entry, derivatives, len(lists))
        occupancies = weighed_occupancies(heard.scores, heard.chains, by_path)
        gaussians, by_gaussian = self._by_gaussian(heard, occupancies)
        rules = np.concatenate([nbest.rules for nbest in lists])
        rows, by_row = list_statistics(translator.model, rules, derivatives)
        by_row = np.pad(by_row, ((0, 0), (0, by_gaussian.shape[1] - by_row.shape[1])))
        return packed(
            quality,
            np.append(gaussians, rows + _gaussian_count(self.decoder.graph)).astype(np.int64),
            np.vstack([by_gaussian, by_row]),
        )


class SpeechTranslationRefiner(AcousticRefiner):
    gather = _GatherBoth

    def __init__(self, setup: Setup, start: Graph, options: DecodeOptions) -> None:
        super().__init__(setup, start, options)
        self._start_model = _translator_in(start).model

    def gatherer(self, checkpoint: Path) -> tuple[Task, Statistics]:
        task, of_means = super().gatherer(checkpoint)
        rows, width = of_means.table.shape
        return task, Statistics(np.zeros((rows + row_count(self._start_model), width)))

    def update(self, checkpoint: Path, statistics: Statistics, new: Path) -> None:
        graph = open_compiled_graph(checkpoint)
        of_means, of_model = np.split(statistics.table, [_gaussian_count(graph)])
        now = _translator_in(graph)
        # As for the means, the posterior's scale is left out, so that --tau means the same to both.
        weights = {name: weight / now.search.scale for name, weight in now.weights.items()}
        model = grown(
            now.model, self._start_model, of_model[:, :2], weights=weights, growth=self.setup.growth
        )
        with tempfile.TemporaryDirectory() as temporary:
            path = Path(temporary, "model")
            save_model(model, path, like=now)
            replace(self.with_grown_means(graph, of_means), model=Folder(path)).save(new)
