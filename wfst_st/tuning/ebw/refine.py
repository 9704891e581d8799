"""`refine`, for a translation model or for the acoustic model in a graph."""

from __future__ import annotations

import os
import zlib
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.batch.chunk import digest_of
from wfst_st.batch.model_task import check_nbest
from wfst_st.batch.run import ONE_THREAD, BatchOptions
from wfst_st.evaluate.score import reference_paths
from wfst_st.formats.audio.speech_input import SpeechInput
from wfst_st.formats.lattices.reader import Inputs, LatticeInput
from wfst_st.formats.pictures.chart import Curve, check_plot, plot_curves
from wfst_st.io.source import PathLike
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.speech.graph.opening import is_graph, open_compiled_graph
from wfst_st.speech.graph.stored import Graph
from wfst_st.store.folder import check_destination
from wfst_st.translate.engine import TranslationEngine
from wfst_st.translate.model import TranslationModel
from wfst_st.tuning.ebw.acoustic import AcousticRefiner
from wfst_st.tuning.ebw.both import SpeechTranslationRefiner
from wfst_st.tuning.ebw.growth import Growth
from wfst_st.tuning.ebw.loop import Loop, Refinement
from wfst_st.tuning.ebw.quality import Quality, QualityFunction, quality_named
from wfst_st.tuning.ebw.references import check_references
from wfst_st.tuning.ebw.refiner import LabelledInput, Refiner, Setup
from wfst_st.tuning.ebw.translation.refiner import TranslationRefiner
from wfst_st.understand.model import SYSTEM as GRAMMAR

_MAX_SHARPNESS = 1e6


def _without_none(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


@dataclass(frozen=True)
class _Hyperparameters:
    """As in Growth and Setup. The fields' names and order are part of the checkpoints' identity."""

    tau: float
    rho: float
    pull: float
    sharpness: float
    nbest: int

    def __post_init__(self) -> None:
        check_nbest(self.nbest)
        if not 0 < self.sharpness < _MAX_SHARPNESS:
            raise InputError("--sharpness must be above 0")

    def overridden(self, **values: Any) -> _Hyperparameters:
        """With those of `values` that are not None."""
        return replace(self, **_without_none(values))


_FOR_TRANSLATION = _Hyperparameters(tau=3.0, rho=2.0, pull=1.0, sharpness=1.0, nbest=30)
_FOR_MEANS = _Hyperparameters(tau=3.0, rho=2.0, pull=0.5, sharpness=0.3, nbest=30)


def _work_folder(model: PathLike, output: PathLike) -> Path:
    """Where the checkpoints go. Neither that folder nor the output may hold the input model."""
    source = Path(model).resolve()
    destination = Path(output).resolve()
    work = Path(f"{destination}.iterations")
    if source.is_relative_to(destination) or source.is_relative_to(work):
        raise InputError("refine never changes its input model; give -o another name")
    return work


def _graph_quality(
    graph: Graph, name: str | QualityFunction | None, documents: PathLike | None
) -> Quality:
    """By default, the measure of whatever the graph's final output is."""
    has_grammar = graph.model is not None and graph.model.manifest["system"] == GRAMMAR
    if has_grammar:
        default = "slots"
    elif graph.outputs:
        default = "bleu"
    else:
        default = "words"
    return quality_named(
        name or default,
        documents,
        normalize=True,
        pronunciations=graph.pronunciations,
        has_grammar=has_grammar,
    )


def _opened(source: Any, model: PathLike, *, is_speech: bool) -> LatticeInput | SpeechInput:
    """`source` as the kind of input that the model takes."""
    kind = SpeechInput if is_speech else LatticeInput
    if not isinstance(source, LatticeInput | SpeechInput):
        return kind(source)
    if not isinstance(source, kind):
        raise InputError(f"{os.fspath(model)} takes a {kind.__name__}")
    return source


def _plot(path: PathLike, result: Refinement, quality: Quality) -> None:
    curves = [Curve("objective, on the training set", result.objectives)]
    if result.dev_scores:
        curves.append(Curve(f"dev {quality.title}", result.dev_scores, result.chosen))
    iterations = range(len(result.objectives) + 1)
    plot_curves(path, "iteration", iterations, curves)


def refine_model(
    model: PathLike,
    inputs: Inputs | SpeechInput,
    references: PathLike | Sequence[PathLike],
    output: PathLike,
    *,
    dev: Inputs | SpeechInput | None = None,
    dev_references: PathLike | Sequence[PathLike] = (),
    quality: str | QualityFunction | None = None,
    documents: PathLike | None = None,
    iterations: int = 4,
    tau: float | None = None,
    rho: float | None = None,
    pull: float | None = None,
    sharpness: float | None = None,
    nbest: int | None = None,
    jackknife: int | None = None,
    beam: float | None = None,
    max_active: int | None = None,
    am: PathLike | None = None,
    plot: PathLike | None = None,
    seed: int = 0,
    batch: BatchOptions = ONE_THREAD,
    translation: bool = False,
) -> Refinement:
    """Raise the expected quality of the output, and write the new model or graph to `output`.

    The arguments are `refine`'s options. Checkpoints go to the folder `output`.iterations.
    """
    work = _work_folder(model, output)
    if (dev is not None) != bool(dev_references):
        raise InputError("--dev and --dev-ref go together")
    if iterations < 0 or seed < 0:
        raise InputError("--iterations and --seed are 0 or more")
    check_destination(output)
    if plot is not None:
        check_plot(plot)
    if not quality:
        quality = "ndcg" if documents else None

    graph = open_compiled_graph(model, am) if is_graph(model) else None
    for_other_kind = [jackknife] if graph else [am, max_active, translation]
    if any(for_other_kind):
        raise InputError(
            "--jackknife is for translation models, and --am and --max-active for graphs, as is "
            "--translation"
        )
    start: Graph | TranslationModel
    if graph:
        start = graph
        fingerprint = f"{graph.fingerprint} {am}"
        if translation:
            fingerprint += " with its translation model"
        measure = _graph_quality(graph, quality, documents)
        defaults = _FOR_MEANS
    else:
        translator = TranslationEngine(model)
        start = translator.model
        fingerprint = translator.folder.fingerprint()
        measure = quality_named(quality or "bleu", documents, normalize=start.normalize)
        defaults = _FOR_TRANSLATION
    chosen = defaults.overridden(tau=tau, rho=rho, pull=pull, sharpness=sharpness, nbest=nbest)
    growth = Growth(chosen.tau, chosen.rho, chosen.pull)

    with ExitStack() as stack:

        def read_set(source: Any, paths: PathLike | Sequence[PathLike]) -> LabelledInput:
            opened = _opened(source, model, is_speech=graph is not None)
            repeatable: Any = stack.enter_context(opened.repeatable())
            return LabelledInput.read(repeatable, reference_paths(paths), measure)

        training_set = read_set(inputs, references)
        dev_set = None if dev is None else read_set(dev, dev_references)
        sets = [training_set] if dev_set is None else [training_set, dev_set]
        for labelled in sets:
            check_references(labelled, measure, start)
        setup = Setup(
            model=model,
            work=work,
            quality=measure,
            training=training_set,
            dev=dev_set,
            growth=growth,
            sharpness=chosen.sharpness,
            nbest=chosen.nbest,
            seed=seed,
            batch=batch,
        )
        limits = _without_none({"beam": beam, "max_active": max_active})
        refiner: Refiner
        if graph:
            kind = SpeechTranslationRefiner if translation else AcousticRefiner
            refiner = kind(setup, graph, DecodeOptions(**limits))
        else:
            refiner = TranslationRefiner(setup, jackknife, beam)
        # Stored checkpoints have a checksum of this very text, and resume only if it is the same.
        data = [(digest_of(labelled.inputs), labelled.references) for labelled in sets]
        identity = fingerprint, data, measure.title, asdict(chosen), limits, jackknife, seed
        loop = Loop(refiner, f"{zlib.crc32(ascii(identity).encode()):08x}")
        if batch.shard:
            return loop.run_shard(batch.shard)
        result = loop.run(iterations, output)
    if plot is not None:
        _plot(plot, result, measure)
    return result
