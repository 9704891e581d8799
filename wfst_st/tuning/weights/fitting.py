"""One whole tuning on some of the tuning set: dense weights, sparse weights, then settings."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError, log
from wfst_st.batch.ordered import map_in_order
from wfst_st.batch.progress import progress_bar, wants_progress
from wfst_st.formats.utterance import explained
from wfst_st.translate.model import SPARSE
from wfst_st.tuning.weights.checkpoints import Arrays, Checkpoints
from wfst_st.tuning.weights.loop import BEFORE_SPARSE, PATIENT, tune_weights
from wfst_st.tuning.weights.margin import Additions, margin_step
from wfst_st.tuning.weights.pool import Pool
from wfst_st.tuning.weights.problem import Parameters, Problem, ScoredList
from wfst_st.tuning.weights.translation import TranslationProblem
from wfst_st.tuning.weights.tuners import Tuner

_CHUNK_UTTERANCES = 64
_SPARSE_ROUNDS = 2
_WEIGHT_DECIMALS = 6


@dataclass(frozen=True)
class Fit:
    before: float  # the metric with the starting weights
    after: float  # the metric with `parameters`
    parameters: Parameters


@dataclass(frozen=True)
class Fitter:
    """`positions` are always those of some utterances in the problem's tuning set."""

    problem: Problem
    start: dict[str, float]  # the weights to start from; vectors of weights follow its order
    tuner: Tuner
    nbest: int
    iterations: int  # of dense tuning, at most
    learns_sparse: bool
    checkpoints: Checkpoints

    def fit(self, positions: Sequence[int]) -> Fit:
        fit = self._with_dense_weights(positions)
        if self.learns_sparse and self.iterations > 0:
            fit = self._with_sparse_weights(fit, positions)
        return self._with_settings(fit, positions)

    def decode(
        self, parameters: Parameters, positions: Sequence[int], *, nbest: int
    ) -> Iterator[ScoredList]:
        """Each utterance's list, in order. One that cannot be decoded ends the tuning."""
        chunks = (
            positions[first : first + _CHUNK_UTTERANCES]
            for first in range(0, len(positions), _CHUNK_UTTERANCES)
        )
        decode_chunk = self.problem.decoder(parameters, nbest)
        results = itertools.chain.from_iterable(map_in_order(decode_chunk, chunks, self.tuner.jobs))
        with progress_bar(len(positions), wants_progress()) as advance:
            for position, result in zip(positions, results, strict=True):
                if isinstance(result, InputError):
                    raise InputError(explained(self.problem.utterances[position], result))
                advance(1)
                yield result

    def _pool(
        self,
        parameters: Parameters,
        positions: Sequence[int],
        *,
        nbest: int,
        with_rules: bool = False,
    ) -> Pool:
        """The lists of one decode, which is a step that a resumed run reads back."""

        def decoded_arrays() -> Arrays:
            lists = self.decode(parameters, positions, nbest=nbest)
            features, statistics, rules, _ = zip(*lists, strict=True)
            return Pool.of(features, statistics, rules if with_rules else None).arrays()

        return Pool(*self.checkpoints.step(decoded_arrays))

    def _named(self, vector: Doubles) -> dict[str, float]:
        return dict(zip(self.start, vector.tolist(), strict=True))

    def _rescaled(self, vector: Doubles) -> Doubles:
        """Rounded, and at the starting weights' scale unless some weights may not move."""
        is_free = self.tuner.is_free
        factor = 1.0
        if is_free.all():
            factor = self.problem.scale(self.start) / self.problem.scale(self._named(vector))
        return np.where(is_free, np.round(vector * factor, _WEIGHT_DECIMALS), vector)

    def _with_dense_weights(self, positions: Sequence[int]) -> Fit:
        def decode(vector: Doubles) -> Pool:
            return self._pool(Parameters(self._named(vector)), positions, nbest=self.nbest)

        first, best = tune_weights(
            np.array(list(self.start.values())),
            self.tuner,
            decode=decode,
            rescale=self._rescaled,
            iterations=self.iterations,
            checkpoints=self.checkpoints,
            patience=BEFORE_SPARSE if self.learns_sparse else PATIENT,
        )
        return Fit(first.value, best.value, Parameters(self._named(best.weights)))

    def _with_sparse_weights(self, fit: Fit, positions: Sequence[int]) -> Fit:
        """New values are added to any that the model has, whose weight stays as it is."""
        problem = self.problem
        assert isinstance(problem, TranslationProblem)
        metric = self.tuner.metric
        tuned = fit.parameters.weights
        # The sparse feature's weight becomes 1, so its old weight goes into the rules' values.
        weights = {**tuned, SPARSE: 1.0}
        old_values = problem.stored_sparse() * np.float32(tuned.get(SPARSE, 0))
        dense = np.array([0 if name == SPARSE else weight for name, weight in weights.items()])
        indicators = problem.indicators
        scale = problem.scale(tuned)

        def decode(candidate: Parameters, nbest: int) -> Pool:
            lists = self._pool(candidate, positions, nbest=nbest, with_rules=True)
            # Features without a dense weight are zeroed. The sparse one changes from round to
            # round, and would keep an entry from being merged with itself.
            mask = (dense != 0).astype(np.float32)
            return replace(lists, features=lists.features * mask[:, None])

        may_move = dict(zip(self.start, self.tuner.is_free, strict=True))
        is_free = np.array([may_move.get(name, False) for name in weights]) & (dense != 0)
        added = Additions(np.zeros(indicators.shape[1]))
        pool = decode(Parameters(weights, old_values), self.nbest)
        for round_number in range(1, _SPARSE_ROUNDS + 1):
            base_scores = (pool.scores(dense) + pool.rule_sums(old_values)) / np.float32(scale)
            improve = functools.partial(
                margin_step,
                pool,
                metric,
                base_scores=base_scores,
                indicators=indicators,
                is_free=is_free,
                start=added,
            )
            added = Additions(*self.checkpoints.step(improve))
            rule_values = old_values + scale * (indicators @ added.sparse)
            moved = np.round(dense + scale * added.dense, _WEIGHT_DECIMALS).tolist()
            changes = itertools.compress(zip(weights, moved, strict=True), is_free)
            candidate = Parameters(weights | dict(changes), rule_values.astype(np.float32))

            is_last = round_number == _SPARSE_ROUNDS  # then the decode is only to measure
            lists = decode(candidate, 1 if is_last else self.nbest)
            pool = pool.merged(lists)
            value = lists.value(metric)
            log.info("sparse round %d: %s %.2f", round_number, metric.title, value)
            if metric.sign * (value - fit.after) > 0:
                fit = Fit(fit.before, value, candidate)
        return fit

    def _with_settings(self, fit: Fit, positions: Sequence[int]) -> Fit:
        choices = [
            replace(fit.parameters, settings=settings)
            for settings in self.problem.setting_choices(fit.parameters, positions)
        ]
        if len(choices) == 1:
            return replace(fit, parameters=choices[0])
        metric = self.tuner.metric
        values = [self._pool(choice, positions, nbest=1).value(metric) for choice in choices]
        best = int(np.argmax(metric.sign * np.array(values)))
        log.info("with the decision rule: %s %.2f", metric.title, values[best])
        return Fit(fit.before, values[best], choices[best])
