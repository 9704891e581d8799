"""From parallel text to a joint model."""

from __future__ import annotations

import os
from dataclasses import dataclass

import numpy as np

from wfst_st.align.aligner import align_words
from wfst_st.arrays import Ints
from wfst_st.errors import InputError, counted, log
from wfst_st.formats.corpus import UNKNOWN, ParallelText, Sentences, read_parallel_text
from wfst_st.formats.folder import check_destination
from wfst_st.formats.output import write_lines
from wfst_st.formats.pharaoh import read_alignments
from wfst_st.formats.source import PathLike
from wfst_st.ngram.estimate import estimate_ngrams
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.translate.features import PLAIN_WEIGHTS, starting_weights, tuple_features
from wfst_st.translate.joint import SYSTEM, JointModel, SearchSettings, TargetModel
from wfst_st.translate.orientation import Orientations, learn_orientations
from wfst_st.translate.tuples import bilingual_corpus

TARGET_ORDERS = ("monotone", "reordered")


@dataclass(frozen=True)
class _Aligned:
    source: Sentences
    target: Sentences
    links: Ints

    @classmethod
    def of(cls, text: ParallelText, links: Ints) -> _Aligned:
        """Only the pairs that have a link."""
        kept, sentence = np.unique(links[:, 0], return_inverse=True)
        if not len(kept):
            raise InputError(
                f"{text.name} gives nothing to train on: no pair has aligned words on both sides"
            )
        if len(kept) < len(text.source):
            left_out = counted(len(text.source) - len(kept), "pair")
            log.info("%s with an empty side or no links left out of Tr", left_out)
        links = np.column_stack([sentence, links[:, 1:]]).astype(np.int32)
        return cls(text.source.select(kept), text.target.select(kept), links)


def _target_model(model: LanguageModel, target: Sentences) -> TargetModel:
    return TargetModel(model, model.ids_of(target.vocabulary, any_case=True))


def _warn_if_foreign(lm: TargetModel, target: Sentences, path: PathLike) -> None:
    known = float((lm.ids[target.ids] != UNKNOWN).mean())
    if known < 0.7:
        log.warning(
            "%s knows only %.0f%% of the target side's words. Is it for the target language, "
            "and split into words the same way?",
            os.fspath(path),
            100 * known,
        )


def train_model(
    source: PathLike,
    target: PathLike | None,
    output: PathLike,
    *,
    system: str = SYSTEM,
    alignments: PathLike | None = None,
    lm: PathLike | None = None,
    order: int = 4,
    lm_order: int = 4,
    plain: bool = False,
    target_order: str | None = None,
    reorder: str = "none",
    window: int | None = None,
    normalize: bool = True,
    keyed: bool | None = None,
    columns: tuple[int, int] = (1, 2),
    write_tuples: PathLike | None = None,
    seed: int = 0,
    jobs: int = 1,
) -> None:
    """Train a model and write it to the folder `output`. The arguments are `train`'s options."""
    if system != SYSTEM:
        raise InputError(f"the only system is {SYSTEM!r}, not {system!r}")
    search = SearchSettings().overridden(reorder=reorder, window=window)
    target_order = target_order or ("monotone" if reorder == "none" else "reordered")
    if target_order not in TARGET_ORDERS:
        raise InputError(f"the target order is {' or '.join(TARGET_ORDERS)}, not {target_order!r}")
    check_destination(output)
    text = read_parallel_text(source, target, normalize=normalize, keyed=keyed, columns=columns)
    language_model = None if lm is None else LanguageModel.from_arpa(lm, open_vocabulary=True)
    if alignments is None:
        log.info("aligning %s", counted(len(text.source), "sentence pair"))
        links = align_words(text.source, text.target, seed=seed, jobs=jobs)
    else:
        links = read_alignments(alignments, text)
    aligned = _Aligned.of(text, links)
    reordered = target_order == "reordered"
    corpus = bilingual_corpus(
        aligned.source, aligned.target, aligned.links, reorder_target=reordered
    )
    if language_model is None:
        written = text.target.select(np.flatnonzero(text.target.lengths))
        language_model = LanguageModel.estimate(written, lm_order)
    target_model = _target_model(language_model, aligned.target)
    if lm is not None:
        _warn_if_foreign(target_model, aligned.target, lm)
    source_order_lm, orientations = None, Orientations.none()
    if reordered and not plain:
        orientations = learn_orientations(corpus)
        source_order_lm = _target_model(
            LanguageModel.estimate(corpus.target, lm_order), corpus.target
        )
    model = JointModel(
        corpus.tuples,
        tuple_features(corpus, aligned.source, aligned.target, aligned.links),
        estimate_ngrams(corpus.ids, corpus.starts, len(corpus.tuples), order),
        target_model,
        source_order_lm,
        orientations,
        normalize,
        search,
    )
    if write_tuples is not None:
        write_lines(write_tuples, corpus.lines())
    pairs = len(aligned.source)
    weights = PLAIN_WEIGHTS if plain else starting_weights(aligned.source, aligned.target)
    model.save(
        output,
        weights,
        {"pairs": pairs, "order": order, "target_order": target_order, "seed": seed},
    )
    log.info(
        "wrote %s: %s, %s, %s",
        os.fspath(output),
        counted(pairs, "pair"),
        counted(len(corpus.tuples.source_words) - 1, "source word"),
        counted(len(corpus.tuples), "tuple"),
    )
