"""Tuning a translation model for BLEU or WER."""

from __future__ import annotations

import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wfst_st.base.arrays import Floats
from wfst_st.base.errors import InputError, log
from wfst_st.evaluate.metrics import BLEU, Metric
from wfst_st.evaluate.score import as_scored
from wfst_st.formats.corpora.transcripts import read_transcripts
from wfst_st.formats.tables.headings import TARGET
from wfst_st.formats.utterance import Utterance, explained
from wfst_st.text.segment import lacks_spaces
from wfst_st.translate.align.mismatch import warn_if_source_language
from wfst_st.translate.engine import TranslationEngine
from wfst_st.translate.search.nbest import END_OF_ENTRY, NBest, Search
from wfst_st.translate.search.vocabulary import PreparedLattice, overlap_warning
from wfst_st.translate.sparse import rule_indicators
from wfst_st.translate.wording.checks import Checker
from wfst_st.tuning.weights.problem import Decode, Parameters, Problem, ScoredList, TuningSet

_HOPELESS_BLEU = 0.5
_ENOUGH_TO_TELL = 100  # utterances; on fewer, such a BLEU may be bad luck
_SHARPNESSES = (0.5, 1.0, 2.0, 4.0)  # tried for a decision rule that sums over paths


class TranslationProblem(Problem):
    references: list[tuple[str, ...]]

    def __init__(
        self, translator: TranslationEngine, metric: Metric[str], tuning_set: TuningSet
    ) -> None:
        self._translator = translator
        self.folder = translator.folder
        self.metric = metric
        self.utterances = tuning_set.utterances
        self.all_weights = translator.all_weights
        self.tunable_weights = translator.weights

        counts: Counter[str] = Counter()
        self._lattices = [self._prepared(utterance, counts) for utterance in self.utterances]
        inputs = tuning_set.inputs
        reference_sets = []
        for path in tuning_set.reference_paths:
            read = functools.partial(read_transcripts, path, inputs.reading.keyed, side=TARGET)
            texts = inputs.matching(read)
            model = translator.model
            warn_if_source_language(path, texts, model.source_words, model.target_words)
            reference_sets.append(
                as_scored(texts, translator.model.normalize, segments=lacks_spaces(texts))
            )
        if not counts["words"] or not any(any(texts) for texts in reference_sets):
            raise InputError(f"{inputs.name} or its references have no words to tune on")
        warning = overlap_warning(counts)
        if warning:
            log.warning("%s", warning)
        self.references = list(zip(*reference_sets, strict=True))

    def _prepared(self, utterance: Utterance, counts: Counter[str]) -> PreparedLattice:
        lattice = utterance.lattice  # outside the `try`: its own errors already say where they are
        try:
            return self._translator.vocabulary.prepare(lattice, counts)
        except InputError as error:
            raise InputError(explained(utterance, error)) from None

    @functools.cached_property
    def indicators(self) -> Any:
        """A sparse matrix of rules by sparse features."""
        return rule_indicators(self._translator.model)

    def stored_sparse(self) -> Floats:
        """Each rule's value of the sparse feature, which is 0 until it has been tuned."""
        stored = self._translator.model.sparse
        return np.zeros(self.indicators.shape[0], np.float32) if stored is None else stored

    def _scored(self, nbest: NBest, position: int, names: Sequence[str]) -> ScoredList:
        """With a column for each of `names`. A feature that the list lacks is 0."""
        if nbest.texts:
            texts = nbest.texts
            rules = nbest.rules
            features = np.zeros((len(texts), len(names)), np.float32)
            for index, name in enumerate(names):
                column = nbest.column(name)
                if column is not None:
                    features[:, index] = nbest.numbers[:, column]
        else:  # no path counts as one empty translation
            texts = [""]
            rules = np.array([END_OF_ENTRY], np.int32)
            features = np.zeros((1, len(names)), np.float32)
        is_plain = not self._lattices[position].spellings  # a number is scored as its digits
        scored = texts if is_plain else as_scored(texts, self._translator.model.normalize)
        statistics = self.metric.statistics(scored, self.references[position])
        return ScoredList(features=features, statistics=statistics, rules=rules, best_text=texts[0])

    def decoder(self, parameters: Parameters, nbest: int) -> Decode:
        """Weights are tuned for the best path. Other decisions apply once there are settings."""
        translator = self._translator
        names = list(parameters.weights)
        model = translator.model
        if parameters.sparse is not None:
            model = replace(model, sparse=parameters.sparse)
        settings = translator.settings.overridden(
            decision=None if parameters.settings else "best",
            sharpness=parameters.settings.get("sharpness"),
        )
        search = Search(model, parameters.weights, settings)
        checker = Checker(search, translator.vocabulary, translator.features)

        def decode(positions: Sequence[int]) -> list[ScoredList | InputError]:
            lattices = [self._lattices[position] for position in positions]
            results = checker.lists(lattices, nbest, explore=nbest > 1)
            return [
                result if isinstance(result, InputError) else self._scored(result, position, names)
                for result, position in zip(results, positions, strict=True)
            ]

        return decode

    def scale(self, weights: Mapping[str, float]) -> float:
        return self._translator.model.scale(weights)

    def setting_choices(
        self, parameters: Parameters, positions: Sequence[int]
    ) -> list[dict[str, Any]]:
        settings = self._translator.settings
        if settings.decision == "best":
            return [settings.to_json()]
        return [settings.overridden(sharpness=sharpness).to_json() for sharpness in _SHARPNESSES]

    def check_result(self, value: float) -> None:
        is_hopeless = self.metric is BLEU and value < _HOPELESS_BLEU
        if is_hopeless and len(self.utterances) >= _ENOUGH_TO_TELL:
            raise InputError(
                f"BLEU stays at {value:.2f}, so the model was left as it is. Are the references "
                "in the target language, and in the order of the input?"
            )
