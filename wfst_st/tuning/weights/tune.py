"""Tuning any model's weights for its end measure."""

from __future__ import annotations

import os
import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from wfst_st.base.arrays import Bools
from wfst_st.base.errors import InputError, counted, log
from wfst_st.batch.chunk import digest_of
from wfst_st.batch.model_task import check_nbest
from wfst_st.batch.task import keyed_line
from wfst_st.evaluate.metrics import BLEU, WER
from wfst_st.evaluate.score import reference_paths
from wfst_st.formats.audio.speech_input import SpeechInput
from wfst_st.formats.lattices.reader import Inputs, LatticeInput, as_input
from wfst_st.io.output import check_outputs, open_output
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.speech.graph.opening import is_graph
from wfst_st.store.folder import Folder
from wfst_st.store.weights import cost_weights
from wfst_st.translate.engine import TranslateOptions, TranslationEngine
from wfst_st.translate.model import SPARSE
from wfst_st.translate.search.decision import Feature
from wfst_st.tuning.weights.checkpoints import Checkpoints, open_checkpoints
from wfst_st.tuning.weights.fitting import Fit, Fitter
from wfst_st.tuning.weights.parsing import ParsingProblem
from wfst_st.tuning.weights.problem import Problem, TuningSet
from wfst_st.tuning.weights.translation import TranslationProblem
from wfst_st.tuning.weights.tuners import METHODS, Tuner
from wfst_st.understand.model import SYSTEM as GRAMMAR
from wfst_st.understand.parse.engine import ParseEngine, ParseOptions

_METRICS = {"bleu": BLEU, "wer": WER}
_RECOGNISER_FEATURES = ("source_lm", "source_words")  # besides the lattices' own costs
_FEW_SENTENCES = 100
_ENOUGH_FOR_SPARSE = 500  # sentences
_NBEST_PARSES = 30
_NBEST_TRANSLATIONS = 100


@dataclass(frozen=True)
class TuningResult:
    """The measure on the tuning set, with the weights found there and those left there.

    With folds, `held_out` is the measure when each fold is decoded with weights from the others.
    """

    before: float
    after: float
    weights: dict[str, float]  # all that the model now stores
    held_out: float | None = None


@dataclass(frozen=True)
class _Options:
    """How to tune, as opposed to how to search."""

    method: str
    metric: str | None  # None is BLEU, or what suits a grammar's references
    only: str | None  # "asr" frees the recogniser's weights alone
    sparse: bool | None  # None leaves it to the model and the size of the tuning set
    folds: int | None
    held_out: PathLike | None  # where to write the translations of the held-out folds
    iterations: int
    nbest: int | None  # None is the default for the kind of model
    seed: int
    jobs: int
    unrelated: Inputs | SpeechInput | None  # that a grammar is to refuse
    false_accepts: float | None  # the share of that which may get through


def _check_choice(what: str, choice: str | None, known: Sequence[str]) -> None:
    if choice is not None and choice not in known:
        raise InputError(f"{what} is one of {', '.join(known)}, not {choice!r}")


def _check_options(options: _Options) -> None:
    _check_choice("the tuning method", options.method, list(METHODS))
    _check_choice("the metric", options.metric, list(_METRICS))
    _check_choice("--only", options.only, ["asr"])
    if options.iterations < 0 or options.seed < 0:
        raise InputError("the number of iterations and the seed must not be negative")
    if options.held_out is not None and options.folds is None:
        raise InputError("--held-out writes the translations of cross-validation; give --folds")
    if options.only and options.sparse:
        raise InputError("--only asr leaves the translation's features alone; drop --sparse")


def _check_suit_grammar(options: _Options, search: TranslateOptions) -> None:
    for_translation = (
        search.reorder,
        search.window,
        search.decision,
        search.features,
        options.metric,
        options.sparse,
        options.held_out,
    )
    if any(for_translation):
        raise InputError(
            "--reorder, --window, --decision, --metric, --sparse, --held-out and features of your "
            "own are for translation models"
        )


def _as_lattices(inputs: Inputs | SpeechInput) -> LatticeInput:
    if isinstance(inputs, SpeechInput):
        raise InputError("a model is tuned on lattices or text; speech is for a graph")
    return as_input(inputs)


def _unrelated_lattices(options: _Options) -> list[Lattice]:
    if options.unrelated is None:
        return []
    if options.false_accepts is None:
        raise InputError("say how much of --unrelated may get through, as in --false-accepts 0.05")
    return [utterance.lattice for utterance in _as_lattices(options.unrelated)]


def _as_speech(inputs: Inputs | SpeechInput) -> SpeechInput:
    if isinstance(inputs, LatticeInput):
        raise InputError("a graph is tuned on speech; lattices are for its model")
    return inputs if isinstance(inputs, SpeechInput) else SpeechInput(inputs)


def _tune_graph(
    graph: PathLike,
    inputs: Inputs | SpeechInput,
    references: Sequence[PathLike],
    options: _Options,
    search: TranslateOptions,
) -> TuningResult:
    from wfst_st.tuning.confidence.graph import calibrate_graph

    for_weights = (options.only, options.folds, options.nbest, options.metric, options.sparse)
    for_search = (search.beam, search.reorder, search.window, search.decision, search.weights)
    if any(for_weights) or any(for_search) or search.scales != OWN_SCALES or len(references) > 1:
        raise InputError(
            "a graph's tuning takes one --ref, --unrelated, --false-accepts and --jobs"
        )
    before, after, calibration = calibrate_graph(
        graph,
        _as_speech(inputs),
        references[0],
        unrelated=None if options.unrelated is None else _as_speech(options.unrelated),
        false_accepts=options.false_accepts,
        jobs=options.jobs,
    )
    return TuningResult(before, after, dict(calibration.weights))


def _read_problem(
    model: PathLike,
    inputs: Inputs | SpeechInput,
    references: PathLike | Sequence[PathLike],
    *,
    options: _Options,
    search: TranslateOptions,
) -> Problem:
    """Anything wrong with the model or the tuning set is refused here, before any decoding."""
    is_grammar = Folder(model).manifest.get("system") == GRAMMAR
    if options.nbest is not None:
        check_nbest(options.nbest)
    if is_grammar:
        _check_suit_grammar(options, search)
    elif options.unrelated is not None or options.false_accepts is not None:
        raise InputError("--unrelated and --false-accepts are for grammars")
    with _as_lattices(inputs).repeatable() as lattices:
        utterances = list(lattices)
        if not utterances:
            raise InputError(f"{lattices.name} is empty; tuning needs sentences with references")
        tuning_set = TuningSet(lattices, utterances, reference_paths(references))
        if is_grammar:
            parsing = ParseOptions(beam=search.beam, scales=search.scales, weights=search.weights)
            return ParsingProblem(
                ParseEngine(model, parsing),
                tuning_set,
                unrelated=_unrelated_lattices(options),
                false_accepts=options.false_accepts,
            )
        metric = _METRICS[options.metric or "bleu"]
        return TranslationProblem(TranslationEngine(model, search), metric, tuning_set)


def _check_size(problem: Problem, folds: int | None) -> None:
    """Refuse folds that the tuning set cannot give, and warn of results that would mislead."""
    size = len(problem.utterances)
    if folds is None:
        if size < _FEW_SENTENCES:
            log.warning(
                "weights tuned on only %s may not carry over; --folds measures how well they do",
                counted(size, "sentence"),
            )
    elif not 2 <= folds <= size:
        raise InputError(f"--folds must be from 2 to the {size} utterances, not {folds}")
    elif "tuning" in problem.folder.manifest:
        log.warning("the model is tuned already; if that was on this set, the folds flatter it")


def _lattice_cost_weights(problem: Problem) -> dict[str, float]:
    """A starting weight for each cost that the lattices have."""
    weights: dict[str, float] = {}
    for utterance in problem.utterances:
        lattice = utterance.lattice
        values = cost_weights(problem.tunable_weights, lattice)
        weights.update(zip(lattice.cost_names, values, strict=True))
    return weights


def _free_weights(start: Mapping[str, float], costs: Collection[str], only: str | None) -> Bools:
    if only is None:
        return np.ones(len(start), bool)
    return np.array([name in costs or name in _RECOGNISER_FEATURES for name in start])


def _learns_sparse(problem: Problem, start: Mapping[str, float], options: _Options) -> bool:
    if options.sparse is not None:
        return options.sparse
    is_plain = "lm" not in start
    if options.only or is_plain or isinstance(problem, ParsingProblem):
        return False
    return len(problem.utterances) >= _ENOUGH_FOR_SPARSE


def _fitter(problem: Problem, options: _Options) -> Fitter:
    """One that keeps no checkpoints yet, since their identity depends on what is settled here."""
    costs = _lattice_cost_weights(problem)
    start = problem.tunable_weights | costs
    nbest = options.nbest
    if nbest is None:
        nbest = _NBEST_PARSES if isinstance(problem, ParsingProblem) else _NBEST_TRANSLATIONS
    tuner = Tuner(
        method=options.method,
        metric=problem.metric,
        is_free=_free_weights(start, costs, options.only),
        seed=options.seed,
        jobs=options.jobs,
    )
    return Fitter(
        problem=problem,
        start=start,
        tuner=tuner,
        nbest=nbest,
        iterations=options.iterations,
        learns_sparse=_learns_sparse(problem, start, options),
        checkpoints=Checkpoints(),
    )


def _record(problem: Problem, options: _Options) -> dict[str, Any]:
    """What the manifest says of the tuning, as far as that is known beforehand."""
    return {
        "method": options.method,
        "only": options.only,
        "segments": len(problem.utterances),
        "seed": options.seed,
    }


def _identity(fitter: Fitter, options: _Options, search: TranslateOptions) -> dict[str, str]:
    """Stored checkpoints have this very text, and a run resumes only if it is the same."""
    problem = fitter.problem
    searched: dict[str, object] = {
        "beam": search.beam,
        "scales": search.scales,
        "weights": search.weights,
    }
    if isinstance(problem, TranslationProblem):
        searched["reorder"] = search.reorder
        searched["window"] = search.window
        searched["decision"] = search.decision
    recorded = [
        _record(problem, options),
        searched,
        fitter.start,
        options.metric,
        fitter.learns_sparse,
        options.folds,
        options.iterations,
        fitter.nbest,
    ]
    return {
        "model": problem.folder.fingerprint(),
        "input": str(digest_of(problem.utterances)),
        "references": str(zlib.crc32(ascii(problem.references).encode())),
        "options": ascii(recorded),
    }


def _cross_validate(fitter: Fitter, folds: int, output: PathLike | None) -> float:
    """Folds are runs of consecutive utterances, so that a speaker seldom falls on both sides."""
    problem = fitter.problem
    size = len(problem.utterances)
    statistics = []
    lines = []
    for fold in range(folds):
        log.info("fold %d of %d", fold + 1, folds)
        held_out = range(size * fold // folds, size * (fold + 1) // folds)
        fit = fitter.fit([position for position in range(size) if position not in held_out])
        lists = fitter.decode(fit.parameters, held_out, nbest=1)
        for position, scored in zip(held_out, lists, strict=True):
            statistics.append(scored.statistics[0])
            lines.append(keyed_line(problem.utterances[position].key, scored.best_text))
    if output is not None:
        with open_output(output) as file:
            file.write(b"".join(lines))
    value = problem.metric.overall(np.array(statistics))
    log.info("%s on the held-out folds is %.2f", problem.metric.title, value)
    return value


def _store(problem: Problem, fit: Fit, record: Mapping[str, Any]) -> dict[str, float]:
    """Rewrite the model with what was fitted, and give all its weights."""
    parameters = fit.parameters
    weights = problem.all_weights | parameters.weights
    entries = {
        "settings": problem.folder.manifest["settings"] | parameters.settings,
        "weights": weights,
        "tuning": {**record, problem.metric.name: fit.after, "features": list(weights)},
    }
    parts = {} if parameters.sparse is None else {SPARSE: parameters.sparse}
    problem.folder.update(entries, parts)
    return weights


def tune_model(
    model: PathLike,
    inputs: Inputs | SpeechInput,
    references: PathLike | Sequence[PathLike],
    *,
    method: str = "mert",
    metric: str | None = None,
    only: str | None = None,
    sparse: bool | None = None,
    folds: int | None = None,
    held_out: PathLike | None = None,
    iterations: int = 8,
    nbest: int | None = None,
    beam: float | None = None,
    reorder: str | None = None,
    window: int | None = None,
    decision: str | None = None,
    scales: Scales = OWN_SCALES,
    weights: Mapping[str, float] | None = None,
    features: Mapping[str, Feature] | None = None,
    resume: bool = False,
    seed: int = 0,
    jobs: int = 1,
    unrelated: Inputs | SpeechInput | None = None,
    false_accepts: float | None = None,
) -> TuningResult:
    """Rewrite the model's weights with the best that a real decode of `inputs` confirmed.

    A translation model stores `beam`, `reorder`, `window` and `decision` with them. `scales` and
    `weights` set the start. `features` are as for Translator.

    A graph with a rule grammar takes speech, and its confidence is refitted; the measure is then
    the calibration error. A grammar will let the share `false_accepts` of `unrelated` through.
    """
    options = _Options(
        method=method,
        metric=metric,
        only=only,
        sparse=sparse,
        folds=folds,
        held_out=held_out,
        iterations=iterations,
        nbest=nbest,
        seed=seed,
        jobs=jobs,
        unrelated=unrelated,
        false_accepts=false_accepts,
    )
    search = TranslateOptions(
        beam=beam,
        reorder=reorder,
        window=window,
        decision=decision,
        scales=scales,
        weights=weights,
        features=features,
    )
    _check_options(options)
    references = reference_paths(references)
    check_outputs([held_out], references)
    if os.path.exists(model) and not os.access(model, os.W_OK):
        raise InputError(f"{os.fspath(model)} is read-only; tune a copy of it")
    if is_graph(model):
        return _tune_graph(model, inputs, references, options, search)
    problem = _read_problem(model, inputs, references, options=options, search=search)
    _check_size(problem, folds)

    fitter = _fitter(problem, options)
    with open_checkpoints(Path(model), _identity(fitter, options, search), resume) as checkpoints:
        fitter = replace(fitter, checkpoints=checkpoints)
        held_out_value = _cross_validate(fitter, folds, held_out) if folds else None
        fit = fitter.fit(range(len(problem.utterances)))
    problem.check_result(fit.after)

    record = {**_record(problem, options), "user_features": list(features or ())}
    tuned = _store(problem, fit, record)
    title = problem.metric.title
    log.info("%s on the tuning set went from %.2f to %.2f", title, fit.before, fit.after)
    return TuningResult(before=fit.before, after=fit.after, weights=tuned, held_out=held_out_value)
