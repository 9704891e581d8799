"""From parallel text to a translation model."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wfst_st.base.arrays import Ints
from wfst_st.base.errors import InputError, counted, log
from wfst_st.formats.corpora.parallel import ParallelText, read_parallel_text
from wfst_st.formats.corpora.pharaoh import read_alignments
from wfst_st.io.output import check_outputs
from wfst_st.io.source import PathLike
from wfst_st.ngram.language_model import LanguageModel
from wfst_st.store.folder import check_destination
from wfst_st.text.number_words import number_forms, ordinal_forms
from wfst_st.translate.align.aligned import Aligned
from wfst_st.translate.align.aligner import align_words
from wfst_st.translate.align.mismatch import warn_of_mismatch
from wfst_st.translate.domain import joint_beam, weights_for_domain
from wfst_st.translate.estimate import Estimator
from wfst_st.translate.joint.features import DEFAULT_WEIGHTS, PLAIN_WEIGHTS
from wfst_st.translate.lexicon import Lexicon
from wfst_st.translate.model import TranslationModel
from wfst_st.translate.rules.weights import RULE_WEIGHTS
from wfst_st.translate.search.settings import JOINT, SearchSettings
from wfst_st.translate.wording.classes import ClassedText
from wfst_st.translate.wording.guesses import learn_guesses
from wfst_st.translate.wording.stored import Wording
from wfst_st.translate.wording.style import Style
from wfst_st.translate.wording.witnesses import learn_witnesses

TARGET_ORDERS = ("monotone", "reordered")


def _read_language_model(path: PathLike | None) -> LanguageModel | None:
    return None if path is None else LanguageModel.from_arpa(path, open_vocabulary=True)


def _links(text: ParallelText, *, seed: int, jobs: int) -> Ints:
    log.info("aligning %s", counted(len(text.lines[0]), "sentence pair"))
    return align_words(text.source, text.target, seed=seed, jobs=jobs)


def _wording(classed: ClassedText, aligned: Aligned, lexicon: Lexicon) -> Wording:
    source, target = classed.text.source, classed.text.target
    _, lines = classed.text.lines
    style = Style.learnt(source.words(), lines, segments=classed.is_segmented[1])
    return Wording(
        is_segmented=classed.is_segmented,
        number_forms=(number_forms(source.vocabulary), number_forms(target.vocabulary)),
        ordinals=(ordinal_forms(source.vocabulary), ordinal_forms(target.vocabulary)),
        witnesses=learn_witnesses(aligned),
        guesses=learn_guesses(aligned, lexicon),
        style=lambda: style,
    )


def _starting_weights(model: TranslationModel, aligned: Aligned) -> dict[str, float]:
    defaults = DEFAULT_WEIGHTS if model.search.system == JOINT else RULE_WEIGHTS
    features = model.feature_names()
    weights = {name: weight for name, weight in defaults.items() if name in features}
    return weights_for_domain(weights, aligned.source, aligned.target)


def _log_written(model: TranslationModel, output: PathLike, pairs: int) -> None:
    source_words = len(model.source_words) - 1  # the first stands for unknown words
    rules = len(model.columns()["unknown"])
    log.info(
        "wrote %s: %s, %s, %s",
        os.fspath(output),
        counted(pairs, "pair"),
        counted(source_words, "source word"),
        counted(rules, "tuple" if model.search.system == JOINT else "rule"),
    )


def train_model(
    source: PathLike,
    target: PathLike | None,
    output: PathLike,
    *,
    system: str = JOINT,
    alignments: PathLike | None = None,
    lm: PathLike | None = None,
    source_lm: PathLike | None = None,
    guess_words: bool = True,
    order: int = 4,
    lm_order: int = 4,
    plain: bool = False,
    target_order: str | None = None,
    reorder: str = "none",
    window: int | None = None,
    normalize: bool = True,
    keyed: bool | None = None,
    columns: Sequence[str | int] | None = None,
    write_tuples: PathLike | None = None,
    seed: int = 0,
    jobs: int = 1,
) -> None:
    """Train a model and write it to the folder `output`. The arguments are `train`'s options."""
    search = SearchSettings.default(system).overridden(reorder=reorder, window=window)
    if system != JOINT and (plain or target_order or write_tuples):
        raise InputError("--plain, --target-order and --write-tuples are for the joint system")
    if system == JOINT and source_lm is not None:
        raise InputError("--source-lm is for phrase and hiero; Tr is the joint system's own")
    if not target_order:
        target_order = "monotone" if reorder == "none" else "reordered"
    if target_order not in TARGET_ORDERS:
        raise InputError(f"the target order is {' or '.join(TARGET_ORDERS)}, not {target_order!r}")
    check_destination(output)
    check_outputs([write_tuples], filter(None, (source, target, alignments, lm, source_lm)))

    text = read_parallel_text(
        source,
        target,
        normalize=normalize,
        keyed=keyed,
        columns=columns,
        keeps_tokens=alignments is not None,
    )
    given_lm = _read_language_model(lm)
    given_source_lm = _read_language_model(source_lm)
    links = None if alignments is None else read_alignments(alignments, text)
    classed = ClassedText.of(text) if normalize and not plain else None
    if classed:
        text = classed.text
        links = _links(text, seed=seed, jobs=jobs) if links is None else classed.moved(links)
        links = classed.settled(links, is_monotone=system == JOINT and target_order == "monotone")
    elif links is None:
        links = _links(text, seed=seed, jobs=jobs)
    warn_of_mismatch(text, links)
    aligned = Aligned.of(text.name, source=text.source, target=text.target, links=links)
    if system == JOINT:
        search = search.overridden(beam=joint_beam(aligned.source))
    estimator = Estimator(
        search=search,
        normalize=normalize,
        guess_words=guess_words,
        order=order,
        lm_order=lm_order,
        reorder_target=target_order == "reordered",
        plain=plain,
        lm=given_lm,
        source_lm=given_source_lm,
    )
    model = estimator.estimate((text.source, text.target), aligned, write_tuples)
    if classed and model.lexicon:
        model = replace(model, wording=_wording(classed, aligned, model.lexicon))
    if lm is not None:
        model.lm.warn_if_foreign(aligned.target.ids, lm)

    weights = PLAIN_WEIGHTS if plain else _starting_weights(model, aligned)
    pairs = int((np.unique(links[:, 0]) < len(text.lines[0])).sum())  # of those that were given
    training = {
        "pairs": pairs,
        "order": order,
        "target_order": target_order,
        "seed": seed,
        "given_lm": lm is not None,
    }
    model.save(output, weights, training)
    _log_written(model, output, pairs=pairs)
