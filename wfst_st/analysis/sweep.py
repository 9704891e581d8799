"""WER and BLEU against the recogniser's language-model scale, after He, Deng and Acero (2011)."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from wfst_st.analysis.penalty import Choices, Recording, Setting, Words, distinct_settings
from wfst_st.base.errors import InputError, counted, log
from wfst_st.batch.ordered import map_in_order
from wfst_st.evaluate.score import as_scored, reference_paths, score_texts
from wfst_st.formats.corpora.transcripts import read_transcripts
from wfst_st.formats.lattices.reader import Inputs, LatticeInput, as_input
from wfst_st.formats.pictures.chart import Curve, check_plot, plot_curves
from wfst_st.formats.utterance import require_words
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice, data_of
from wfst_st.translate.engine import TranslationEngine

_ROUGH_SCALES = [2.0**power for power in range(-6, 13)]
_AROUND_THE_BEST = (0.25, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4)  # factors of the rough scale
_LEAST_SCALE = 1e-6
_MOST_SCALE = 1e6
_HOPELESS_WER = 90  # percent


# The names of the fields of these two are the keys of `sweep --json`.
@dataclass(frozen=True)
class SweepPoint:
    """A path costs `lm_scale * (graph + word_penalty * words) + acoustic`.

    `wer` and the three counts are of the best paths, and `bleu` is of their translations.
    """

    lm_scale: float
    word_penalty: float
    wer: float  # percent
    bleu: float
    substitutions: int
    insertions: int
    deletions: int


@dataclass(frozen=True)
class Sweep:
    """`points` go by rising scale. Each keeps the insertion/deletion ratio of `best_wer`."""

    points: list[SweepPoint]
    best_wer: SweepPoint
    best_bleu: SweepPoint  # `best_wer`, unless another point has a higher BLEU


def is_best_at_an_end(sweep: Sweep) -> bool:
    """Whether a scale beyond those that were tried may give a lower WER."""
    return len(sweep.points) > 1 and sweep.best_wer in (sweep.points[0], sweep.points[-1])


def _check_scales(scales: Sequence[float]) -> None:
    if len(scales) == 0 or not all(_LEAST_SCALE <= scale <= _MOST_SCALE for scale in scales):
        raise InputError(
            f"give one or more scales, each from {_LEAST_SCALE:f} to {_MOST_SCALE:.0f}"
        )


def _has_costs(lattice: Lattice, column: int) -> bool:
    if data_of(lattice).costs[:, column].any():
        return True
    return any(costs[column] for costs in lattice.finals().values())


def _read_lattices(inputs: LatticeInput) -> list[Lattice]:
    lattices = [utterance.lattice for utterance in inputs]
    if not lattices:
        raise InputError(f"{inputs.name} is empty; a sweep needs lattices")
    for lattice in lattices:
        require_words(lattice)
    for column, name in enumerate(("graph", "acoustic")):
        if not any(_has_costs(lattice, column) for lattice in lattices):
            raise InputError(
                f"{inputs.name} has no {name} costs, and a sweep weighs graph against acoustic "
                "costs. Kaldi and HTK lattices keep the two apart; text, PLF and confusion "
                "networks do not. PocketSphinx's lattices need `wfst-st lattice rescore` first."
            )
    return lattices


def _read_texts(path: PathLike, inputs: LatticeInput) -> list[str]:
    """The file's text for each lattice."""
    return inputs.matching(functools.partial(read_transcripts, path, inputs.reading.keyed))


def _middle_of_the_least(counts: Sequence[int]) -> int:
    """The index of the smallest count. Of several, the middle one is furthest from worse ones."""
    least = min(counts)
    tied = [index for index, count in enumerate(counts) if count == least]
    return tied[len(tied) // 2]


def _default_scales(recordings: Sequence[Recording], jobs: int) -> list[float]:
    """Recognisers' costs differ in size by orders of magnitude, so look for the right one first."""

    def errors_at(scale: float) -> int:
        total = 0
        for recording in recordings:
            path = recording.best_path(scale, penalty=0)
            total += sum(recording.errors(path.words))
        return total

    counts = list(map_in_order(errors_at, _ROUGH_SCALES, jobs))
    rough_scale = _ROUGH_SCALES[_middle_of_the_least(counts)]
    return [float(f"{rough_scale * factor:.2g}") for factor in _AROUND_THE_BEST]


def _errors_then_penalty(setting: Setting) -> tuple[int, float]:
    return setting.errors, abs(setting.penalty)


def _holding_the_ratio(settings_by_scale: Sequence[Sequence[Setting]]) -> tuple[list[Setting], int]:
    """A setting for each scale, and the index of the one that has the fewest errors of all.

    The others come as near as they can to its ratio of insertions to deletions.
    """
    best_by_scale = [min(settings, key=_errors_then_penalty) for settings in settings_by_scale]
    best_index = _middle_of_the_least([setting.errors for setting in best_by_scale])
    log_ratio = best_by_scale[best_index].log_ratio

    def distance(setting: Setting) -> tuple[float, tuple[int, float]]:
        return abs(setting.log_ratio - log_ratio), _errors_then_penalty(setting)

    return [min(settings, key=distance) for settings in settings_by_scale], best_index


def _translate(
    translator: TranslationEngine, paths_by_scale: Sequence[Sequence[Words]], jobs: int
) -> list[list[str]]:
    """Most paths are the best at several scales, and are translated once."""

    def translate(words: Words) -> str:
        return translator.best_text(Lattice.from_words(words))

    distinct = list(dict.fromkeys(path for paths in paths_by_scale for path in paths))
    log.info("translating %s", counted(len(distinct), "distinct best path"))
    translations = dict(zip(distinct, map_in_order(translate, distinct, jobs), strict=True))
    return [[translations[path] for path in paths] for paths in paths_by_scale]


def _plot(path: PathLike, sweep: Sweep) -> None:
    points = sweep.points
    wers = [point.wer for point in points]
    bleus = [point.bleu for point in points]
    curves = [
        Curve("WER of the best paths (%)", wers, best=points.index(sweep.best_wer)),
        Curve("BLEU of their translations", bleus, best=points.index(sweep.best_bleu)),
    ]
    scales = [point.lm_scale for point in points]
    plot_curves(path, axis="language-model scale", points=scales, curves=curves, scale="log")


def sweep_lm_scale(
    model: PathLike,
    inputs: Inputs,
    references: PathLike | Sequence[PathLike],
    transcript: PathLike,
    *,
    lm_scales: Sequence[float] | None = None,
    plot: PathLike | None = None,
    normalize: bool = True,
    jobs: int = 1,
) -> Sweep:
    """At each scale, score the best paths against `transcript` and their translations too.

    By default the scales lie around the one that suits the lattices. `plot` is a picture's file.
    """
    if lm_scales is not None:
        _check_scales(lm_scales)
    if plot is not None:
        check_plot(plot)
    translator = TranslationEngine(model)
    with as_input(inputs).repeatable() as source:
        lattices = _read_lattices(source)
        reference_files = reference_paths(references)
        transcripts = _read_texts(transcript, source)
        reference_sets = [_read_texts(path, source) for path in reference_files]
    recordings = [
        Recording(lattice, text, normalize)
        for lattice, text in zip(lattices, transcripts, strict=True)
    ]
    words = sum(len(recording.reference) for recording in recordings)
    if not words:
        raise InputError(f"the transcript {transcript} has no words")
    if not any(any(as_scored(texts, normalize)) for texts in reference_sets):
        raise InputError("the references have no words")

    def choices_at(scale: float) -> list[Choices]:
        return [recording.choices(scale) for recording in recordings]

    if lm_scales is None:
        lm_scales = _default_scales(recordings, jobs)
    scales = sorted({float(scale) for scale in lm_scales})
    choices_by_scale = list(map_in_order(choices_at, scales, jobs))
    settings, best_index = _holding_the_ratio(
        [distinct_settings(recordings, choices) for choices in choices_by_scale]
    )
    least_wer = 100 * settings[best_index].errors / words
    if least_wer >= _HOPELESS_WER:
        raise InputError(
            f"WER is {least_wer:.0f}% at best. Is the transcript {transcript} in the lattices' "
            "language and order? Translations go with --ref."
        )

    paths_by_scale = [
        [of_lattice.at(setting.penalty) for of_lattice in choices]
        for choices, setting in zip(choices_by_scale, settings, strict=True)
    ]
    translations_by_scale = _translate(translator, paths_by_scale, jobs)
    points = [
        SweepPoint(
            lm_scale=scale,
            word_penalty=setting.penalty,
            wer=100 * setting.errors / words,
            bleu=score_texts(translations, reference_sets, normalize=normalize).bleu,
            substitutions=setting.substitutions,
            insertions=setting.insertions,
            deletions=setting.deletions,
        )
        for scale, setting, translations in zip(
            scales, settings, translations_by_scale, strict=True
        )
    ]
    best_wer = points[best_index]
    best_bleu = max([best_wer, *points], key=lambda point: point.bleu)  # the first wins a tie
    sweep = Sweep(points, best_wer, best_bleu)
    if plot is not None:
        _plot(plot, sweep)
    return sweep
