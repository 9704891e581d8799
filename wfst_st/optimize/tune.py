"""Tuning any model's weights for its end measure."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.arrays import Doubles
from wfst_st.batch.ordered import map_in_order
from wfst_st.errors import InputError, counted, log
from wfst_st.evaluate.score import reference_paths
from wfst_st.formats.folder import Folder
from wfst_st.formats.reader import Inputs, as_input
from wfst_st.formats.source import PathLike
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.loglinear import check_nbest, cost_weights
from wfst_st.optimize.loop import Round, tune_weights
from wfst_st.optimize.parsing import ParsingProblem
from wfst_st.optimize.pool import Pool
from wfst_st.optimize.problem import Problem
from wfst_st.optimize.translation import TranslationProblem
from wfst_st.translate.translator import Translator
from wfst_st.understand.model import SYSTEM as GRAMMAR
from wfst_st.understand.parser import Parser

METHODS = ("mert",)
_CHUNK = 64
_FEW_SENTENCES = 100


@dataclass(frozen=True)
class TuningResult:
    """BLEU or slot error on the tuning set, with the weights found there and those left there."""

    before: float
    after: float
    weights: dict[str, float]


def _tune(
    problem: Problem, start: dict[str, float], nbest: int, iterations: int, seed: int, jobs: int
) -> tuple[Round, Round]:
    def named(vector: Doubles) -> dict[str, float]:
        return dict(zip(start, vector.tolist(), strict=True))

    def decode(vector: Doubles) -> Pool:
        parts = (
            slice(first, first + _CHUNK) for first in range(0, len(problem.utterances), _CHUNK)
        )
        chunks = map_in_order(problem.decoder(named(vector), nbest), parts, jobs)
        lists = []
        for utterance, rows in zip(
            problem.utterances, (r for chunk in chunks for r in chunk), strict=True
        ):
            if isinstance(rows, InputError):
                raise InputError(utterance._explain(rows))
            lists.append(rows)
        return Pool.of(*zip(*lists, strict=True))

    def rescale(vector: Doubles) -> Doubles:
        return np.round(vector * problem.scale(start) / problem.scale(named(vector)), 6)

    weights = np.array(list(start.values()))
    return tune_weights(
        decode, rescale, weights, problem.metric, iterations=iterations, seed=seed, jobs=jobs
    )


def tune_model(
    model: PathLike,
    inputs: Inputs,
    references: PathLike | Sequence[PathLike],
    *,
    method: str = "mert",
    iterations: int = 8,
    nbest: int | None = None,
    beam: float | None = None,
    reorder: str | None = None,
    window: int | None = None,
    scales: Scales = OWN_SCALES,
    weights: Mapping[str, float] | None = None,
    seed: int = 0,
    jobs: int = 1,
) -> TuningResult:
    """Rewrite the model's weights with the best that a real decode of `inputs` confirmed.

    A translation model stores `beam`, `reorder` and `window` with them. `scales` and `weights` set
    the start.
    """
    if method not in METHODS:
        raise InputError(f"the tuning method is one of {', '.join(METHODS)}, not {method!r}")
    if iterations < 0 or seed < 0:
        raise InputError("the number of iterations and the seed must not be negative")
    is_grammar = Folder(model).manifest.get("system") == GRAMMAR
    check_nbest(nbest := (30 if is_grammar else 100) if nbest is None else nbest)
    if is_grammar and (reorder or window):
        raise InputError("--reorder and --window are for translation models")
    if not os.access(model, os.W_OK):
        raise InputError(f"{os.fspath(model)} is read-only; tune a copy of it")
    # Anything wrong with the tuning set is refused here, before any decoding.
    with as_input(inputs).repeatable() as lattices:
        if not (utterances := list(lattices)):
            raise InputError(f"{lattices.name} is empty; tuning needs sentences with references")
        tuning_set = lattices, utterances, reference_paths(references)
        problem: Problem
        if is_grammar:
            problem = ParsingProblem(
                Parser(model, beam=beam, scales=scales, weights=weights), *tuning_set
            )
        else:
            translator = Translator(
                model, beam=beam, reorder=reorder, window=window, scales=scales, weights=weights
            )
            problem = TranslationProblem(translator, *tuning_set)
    if len(utterances) < _FEW_SENTENCES:
        log.warning(
            "weights tuned on only %s may not carry over", counted(len(utterances), "sentence")
        )
    start = dict(problem.tunable)
    for lattice in (utterance.lattice for utterance in utterances):
        start |= zip(lattice.cost_names, cost_weights(problem.tunable, lattice), strict=True)

    first, best = _tune(problem, start, nbest, iterations, seed, jobs)
    problem.check(best.value)
    tuned = problem.weights | dict(zip(start, best.weights.tolist(), strict=True))
    record = {"method": method, "segments": len(utterances), "seed": seed}
    record |= {problem.metric.name: best.value, "features": list(tuned)}
    settings = problem.folder.manifest["settings"] | problem.settings(tuned)
    problem.folder.update({"settings": settings, "weights": tuned, "tuning": record})
    log.info(
        "%s on the tuning set went from %.2f to %.2f", problem.metric.title, first.value, best.value
    )
    return TuningResult(first.value, best.value, tuned)
