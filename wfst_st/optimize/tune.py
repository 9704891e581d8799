"""Tuning a translation model's weights for BLEU."""

from __future__ import annotations

import functools
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from wfst_st.arrays import Doubles, Ints
from wfst_st.batch.ordered import map_in_order
from wfst_st.errors import InputError, counted, log
from wfst_st.evaluate.metrics import BLEU
from wfst_st.evaluate.score import as_scored, reference_paths
from wfst_st.formats.reader import Inputs, LatticeInput, as_input
from wfst_st.formats.source import PathLike
from wfst_st.formats.transcripts import read_transcripts
from wfst_st.formats.utterance import Utterance
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.optimize.loop import tune_weights
from wfst_st.optimize.pool import Pool
from wfst_st.translate.features import model_scale
from wfst_st.translate.search import NBest, Search
from wfst_st.translate.translator import Translator, check_nbest
from wfst_st.translate.vocabulary import PreparedLattice, overlap_warning

METHODS = ("mert",)
_CHUNK = 64
_HOPELESS_BLEU = 0.5
_FEW_SENTENCES = 100


@dataclass(frozen=True)
class TuningResult:
    """BLEU on the tuning set, with the weights that were found and those that were left."""

    before: float
    after: float
    weights: dict[str, float]


@dataclass(frozen=True)
class _Segment:
    utterance: Utterance
    prepared: PreparedLattice
    references: tuple[str, ...]


def _segments(
    translator: Translator, inputs: LatticeInput, references: Sequence[PathLike]
) -> list[_Segment]:
    """Anything wrong with the tuning set is refused here, before any decoding."""
    utterances = list(inputs)
    if not utterances:
        raise InputError(f"{inputs.name} is empty; tuning needs sentences with references")
    counts: Counter[str] = Counter()
    prepared = []
    for utterance in utterances:
        lattice = utterance.lattice
        try:
            prepared.append(translator._vocabulary.prepare(lattice, counts))
        except InputError as error:
            raise InputError(utterance._explain(error)) from None
    readers = (functools.partial(read_transcripts, p, inputs.reading.keyed) for p in references)
    streams = [as_scored(inputs.matching(read), translator._model.normalize) for read in readers]
    if not counts["words"] or not any(any(stream) for stream in streams):
        raise InputError(f"{inputs.name} or its references have no words to tune on")
    if warning := overlap_warning(counts):
        log.warning("%s", warning)
    if len(utterances) < _FEW_SENTENCES:
        log.warning(
            "weights tuned on only %s may not carry over", counted(len(utterances), "sentence")
        )
    return list(map(_Segment, utterances, prepared, zip(*streams, strict=True)))


def _rows(
    found: NBest | InputError, segment: _Segment, names: Sequence[str]
) -> tuple[Doubles, Ints]:
    if isinstance(found, InputError):
        raise InputError(segment.utterance._explain(found))
    features = np.zeros((max(len(found.texts), 1), len(names)))
    if found.texts:
        columns = {i: column for i, name in enumerate(names) if (column := found.column(name))}
        features[:, list(columns)] = found.numbers[:, list(columns.values())]
    return features, BLEU.statistics(found.texts or [""], segment.references)


def tune_model(
    model: PathLike,
    inputs: Inputs,
    references: PathLike | Sequence[PathLike],
    *,
    method: str = "mert",
    iterations: int = 8,
    nbest: int = 100,
    beam: float | None = None,
    reorder: str | None = None,
    window: int | None = None,
    scales: Scales = OWN_SCALES,
    weights: Mapping[str, float] | None = None,
    seed: int = 0,
    jobs: int = 1,
) -> TuningResult:
    """Rewrite the model's weights with the best that a real decode of `inputs` confirmed.

    `beam`, `reorder` and `window` are stored with them. `scales` and `weights` set the start.
    """
    if method not in METHODS:
        raise InputError(f"the tuning method is one of {', '.join(METHODS)}, not {method!r}")
    if iterations < 0 or seed < 0:
        raise InputError("the number of iterations and the seed must not be negative")
    check_nbest(nbest)
    translator = Translator(
        model, beam=beam, reorder=reorder, window=window, scales=scales, weights=weights
    )
    if not os.access(model, os.W_OK):
        raise InputError(f"{os.fspath(model)} is read-only; tune a copy of it")
    with as_input(inputs).repeatable() as lattices:
        segments = _segments(translator, lattices, reference_paths(references))
    start = translator.weights
    for segment in segments:
        lattice = segment.prepared.lattice
        start |= zip(lattice.cost_names, translator._search.cost_weights(lattice), strict=True)
    names = list(start)

    def named(vector: Doubles) -> dict[str, float]:
        return dict(zip(names, vector.tolist(), strict=True))

    def decode(vector: Doubles) -> Pool:
        search = Search(translator._model, named(vector), translator._settings)

        def decode_chunk(first: int) -> list[tuple[Doubles, Ints]]:
            chunk = segments[first : first + _CHUNK]
            lists = search.run([segment.prepared for segment in chunk], nbest, explore=True)
            return [_rows(found, s, names) for found, s in zip(lists, chunk, strict=True)]

        chunks = map_in_order(decode_chunk, range(0, len(segments), _CHUNK), jobs)
        features, statistics = zip(*(rows for chunk in chunks for rows in chunk), strict=True)
        return Pool.of(features, statistics)

    def rescale(vector: Doubles) -> Doubles:
        return np.round(vector * model_scale(start) / model_scale(named(vector)), 6)

    first, best = tune_weights(
        decode,
        rescale,
        np.array(list(start.values())),
        BLEU,
        iterations=iterations,
        seed=seed,
        jobs=jobs,
    )
    if best.value < _HOPELESS_BLEU and len(segments) >= _FEW_SENTENCES:
        raise InputError(
            f"BLEU stays at {best.value:.2f}, so the model was left as it is. Are the references "
            "in the target language, and in the order of the input?"
        )
    tuned = translator._all_weights | named(best.weights)
    folder = translator._folder
    record = {"method": method, "segments": len(segments), "seed": seed, "bleu": best.value}
    settings = folder.manifest["settings"] | translator._settings.to_json()
    folder.update(
        {"settings": settings, "weights": tuned, "tuning": record | {"features": list(tuned)}}
    )
    log.info("BLEU on the tuning set went from %.2f to %.2f", first.value, best.value)
    return TuningResult(first.value, best.value, tuned)
