"""`errors`: which recognition errors several systems make, and which of them hurt."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from wfst_st.analysis.effects.damage import damages_of, is_grammar, output_text, outputs_of
from wfst_st.analysis.effects.models import effects_of
from wfst_st.analysis.error_inputs import ErrorInputs, ErrorPaths, read_inputs
from wfst_st.analysis.power.pairs import SUBSTITUTION
from wfst_st.analysis.power.summary import SystemErrors, summarized
from wfst_st.analysis.power.utterance_errors import UtteranceErrors
from wfst_st.analysis.power.word_classes import WordClasses, language_code
from wfst_st.analysis.report.csv_rows import csv_bytes
from wfst_st.analysis.report.page import page_text
from wfst_st.analysis.results import Details, ErrorAnalysis, Outputs
from wfst_st.base.errors import InputError, log
from wfst_st.batch.task import keyed_line
from wfst_st.formats.corpora.parse_files import read_parses
from wfst_st.formats.corpora.parses import Parse
from wfst_st.io.output import check_outputs, open_output, write_lines
from wfst_st.io.source import PathLike
from wfst_st.pronounce.pronouncer import Pronouncer
from wfst_st.text.normalize import DOTLESS_I, lower_case

Paths = PathLike | Sequence[PathLike]
_OutputLists = Sequence[Sequence[str | Parse]]  # each has a translation or a parse by utterance

_BUILT_IN_LANGUAGES = ("en", "es")
# With this many words, a larger share of substitutions suggests the wrong file.
_LEAST_WORDS_TO_WARN = 20
_SUSPICIOUS_SUBSTITUTIONS = 0.9


def _listed(paths: Paths) -> list[PathLike]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def _system_names(paths: Sequence[PathLike]) -> list[str]:
    """The shortest form of the files' names that tells them apart."""
    files = [Path(os.fsencode(path).decode(errors="replace")) for path in paths]
    for names in (
        [file.stem for file in files],
        [file.name for file in files],
        [file.parent.name for file in files],
        [str(file) for file in files],
    ):
        if len(set(names)) == len(names) and all(names):
            return names
    return [f"{file.stem} ({number})" for number, file in enumerate(files, 1)]


def _translation_paths(
    gold_translation: PathLike | None,
    translations: list[PathLike],
    *,
    systems: int,
    has_model: bool,
) -> list[PathLike]:
    """None, or the translation of the reference and then that of each system."""
    if not gold_translation and not translations:
        return []
    if has_model or not gold_translation or len(translations) != systems:
        raise InputError(
            "give --model, or else --gold-translation and one --translation for each HYP"
        )
    return [gold_translation, *translations]


def _normalized_paths(folder: PathLike | None, names: list[str]) -> dict[str, Path]:
    """Where each system's rewritten hypotheses go, if they are wanted."""
    if not folder:
        return {}
    return {name: Path(folder, f"{name.replace(os.sep, '_')}.txt") for name in names}


def _reference_parses(
    paths: list[PathLike], inputs: ErrorInputs, missing: str
) -> list[list[Parse]]:
    reference = inputs.reference_file
    return [
        read_parses(path).in_order_of(
            reference.name, reference.keys, len(inputs.references), spare_allowed=missing == "skip"
        )
        for path in paths
    ]


def _as_texts(outputs: _OutputLists, names: list[str]) -> Outputs:
    gold, *by_system = ([output_text(output) for output in stream] for stream in outputs)
    return Outputs(gold, dict(zip(names, by_system, strict=True)))


def _warn_if_hopeless(system: SystemErrors) -> None:
    if system.words < _LEAST_WORDS_TO_WARN:
        return
    if system.wer_counts[SUBSTITUTION] > _SUSPICIOUS_SUBSTITUTIONS * system.words:
        log.warning(
            "hardly a word of %s is right. Does it hold word ids, another language, or the "
            "utterances in another order?",
            system.name,
        )


def _write_normalized(path: Path, utterances: list[UtteranceErrors], inputs: ErrorInputs) -> None:
    is_keyed = bool(inputs.reference_file.keys)
    with open_output(path) as file:
        for key, utterance in zip(inputs.keys, utterances, strict=True):
            file.write(keyed_line(key if is_keyed else None, utterance.normalized))


def analyze_errors(
    hypotheses: Paths,
    reference: PathLike,
    *,
    language: str = "en",
    lexicon: PathLike | None = None,
    vowels: Collection[str] = (),
    closed_words: PathLike | None = None,
    model: PathLike | None = None,
    translations: Paths = (),
    gold_translation: PathLike | None = None,
    target_references: Paths = (),
    html: PathLike | None = None,
    csv: PathLike | None = None,
    write_normalized: PathLike | None = None,
    missing: str = "error",
    spoken: bool = False,
    normalize: bool = True,
    keyed: bool | None = None,
) -> ErrorAnalysis:
    """Align each system's hypotheses with the reference. The arguments are `errors`'s options."""
    hypothesis_paths = _listed(hypotheses)
    target_paths = _listed(target_references)
    if not hypothesis_paths:
        raise InputError("there is nothing to analyse: give a file of hypotheses")
    translation_paths = _translation_paths(
        gold_translation,
        _listed(translations),
        systems=len(hypothesis_paths),
        has_model=bool(model),
    )
    measures_damage = bool(model or translation_paths)
    if target_paths and not measures_damage:
        raise InputError("--target-ref needs --model or --translation")
    has_grammar = is_grammar(model)
    names = _system_names(hypothesis_paths)
    normalized_paths = _normalized_paths(write_normalized, names)
    read = [reference, *hypothesis_paths, *translation_paths, *target_paths, lexicon, closed_words]
    check_outputs([html, csv, *normalized_paths.values()], [path for path in read if path])

    paths = ErrorPaths(
        reference=reference,
        hypotheses=hypothesis_paths,
        translations=translation_paths,
        target_references=[] if has_grammar else target_paths,  # parses are not lines of text
    )
    inputs = read_inputs(paths, keyed=keyed, missing=missing, spoken=spoken)
    language = language_code(language)
    if language not in _BUILT_IN_LANGUAGES and not (lexicon and closed_words):
        log.warning(
            "only en and es are built in; for %s, give --lexicon and --closed-words", language
        )
    classes = WordClasses(language, closed_words)
    pronouncer = Pronouncer(language, lexicon, vowels)

    def cased(text: str) -> str:
        return lower_case(text, language) if normalize and language in DOTLESS_I else text

    utterances = {
        name: [
            UtteranceErrors.of(cased(ref), cased(hyp), pronouncer, normalize=normalize)
            for ref, hyp in zip(inputs.references, texts, strict=True)
        ]
        for name, texts in zip(names, inputs.hypotheses, strict=True)
    }

    details = Details(inputs.keys, utterances, damages=None, outputs=None)
    effects = None
    if measures_damage:
        outputs: _OutputLists = inputs.translations
        if model:
            outputs = outputs_of(model, [inputs.references, *inputs.hypotheses])
        targets: _OutputLists = inputs.target_references
        if has_grammar:
            targets = _reference_parses(target_paths, inputs, missing)
        by_system = damages_of(outputs[0], outputs[1:], references=targets, normalize=normalize)
        damages = dict(zip(names, by_system, strict=True))
        measure = "slot error" if has_grammar else "TER"
        effects = effects_of(utterances, damages, measure=measure, classes=classes)
        details = replace(details, damages=damages, outputs=_as_texts(outputs, names))

    typed_words = sum(len(text.split()) for text in inputs.references)
    systems = [
        summarized(name, utterances[name], typed_words=typed_words, classes=classes)
        for name in utterances
    ]
    for system in systems:
        _warn_if_hopeless(system)
    analysis = ErrorAnalysis(systems, effects, details)

    if html is not None:
        write_lines(html, [page_text(analysis)])
    if csv is not None:
        with open_output(csv) as file:
            file.write(csv_bytes(details, inputs.references, inputs.hypotheses))
    for name, path in normalized_paths.items():
        _write_normalized(path, utterances[name], inputs)
    return analysis
