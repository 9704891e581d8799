"""Tuning a translation model for BLEU."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wfst_st.errors import InputError, log
from wfst_st.evaluate.metrics import BLEU
from wfst_st.evaluate.score import as_scored
from wfst_st.formats.reader import LatticeInput
from wfst_st.formats.source import PathLike
from wfst_st.formats.transcripts import read_transcripts
from wfst_st.formats.utterance import Utterance
from wfst_st.optimize.problem import Decode, Problem, Rows
from wfst_st.translate.features import model_scale
from wfst_st.translate.search import NBest, Search
from wfst_st.translate.translator import Translator
from wfst_st.translate.vocabulary import overlap_warning

_HOPELESS_BLEU, _ENOUGH_TO_TELL = 0.5, 100


def _rows(found: NBest, references: Sequence[str], names: Sequence[str]) -> Rows:
    features = np.zeros((max(len(found.texts), 1), len(names)))
    if found.texts:
        columns = {i: column for i, name in enumerate(names) if (column := found.column(name))}
        features[:, list(columns)] = found.numbers[:, list(columns.values())]
    return features, BLEU.statistics(found.texts or [""], references)


class TranslationProblem(Problem):
    metric = BLEU

    def __init__(
        self,
        translator: Translator,
        inputs: LatticeInput,
        utterances: list[Utterance],
        references: Sequence[PathLike],
    ) -> None:
        self._translator, self.folder, self.utterances = translator, translator._folder, utterances
        self.weights, self.tunable = translator._all_weights, translator.weights
        counts: Counter[str] = Counter()
        self._prepared = []
        for utterance in utterances:
            lattice = utterance.lattice
            try:
                self._prepared.append(translator._vocabulary.prepare(lattice, counts))
            except InputError as error:
                raise InputError(utterance._explain(error)) from None
        readers = (functools.partial(read_transcripts, p, inputs.reading.keyed) for p in references)
        streams = [
            as_scored(inputs.matching(read), translator._model.normalize) for read in readers
        ]
        if not counts["words"] or not any(any(stream) for stream in streams):
            raise InputError(f"{inputs.name} or its references have no words to tune on")
        if warning := overlap_warning(counts):
            log.warning("%s", warning)
        self._references = list(zip(*streams, strict=True))

    def decoder(self, weights: Mapping[str, float], nbest: int) -> Decode:
        search = Search(self._translator._model, weights, self._translator._settings)

        def decode(part: slice) -> list[Rows | InputError]:
            lists = search.run(self._prepared[part], nbest, explore=True)
            return [
                found if isinstance(found, InputError) else _rows(found, wanted, list(weights))
                for found, wanted in zip(lists, self._references[part], strict=True)
            ]

        return decode

    def scale(self, weights: Mapping[str, float]) -> float:
        return model_scale(weights)

    def settings(self, weights: Mapping[str, float]) -> dict[str, Any]:
        return self._translator._settings.to_json()

    def check(self, value: float) -> None:
        if value < _HOPELESS_BLEU and len(self.utterances) >= _ENOUGH_TO_TELL:
            raise InputError(
                f"BLEU stays at {value:.2f}, so the model was left as it is. Are the references "
                "in the target language, and in the order of the input?"
            )
