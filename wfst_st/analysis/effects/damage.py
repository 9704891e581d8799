"""How much each utterance's errors cost downstream: the rise in TER, or in slot error."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

from wfst_st.base.errors import InputError, log
from wfst_st.evaluate.score import as_scored
from wfst_st.evaluate.slots import SLOT_ERROR
from wfst_st.formats.corpora.parses import Parse
from wfst_st.io.source import PathLike
from wfst_st.store.folder import Folder
from wfst_st.translate.engine import TranslationEngine
from wfst_st.understand.model import SYSTEM as GRAMMAR
from wfst_st.understand.parse.parser import Parser

_MOST_TER_WORDS = 1000
# With this many utterances, a mean error above this fraction suggests the wrong references.
_LEAST_UTTERANCES_TO_WARN = 20
_SUSPICIOUS_ERROR = 0.95

# An output's error rate against its references, as a fraction. All are texts, or all are parses.
_ErrorRate = Callable[[Any, tuple[Any, ...]], float]


def is_grammar(model: PathLike | None) -> bool:
    return model is not None and Folder(model).manifest.get("system") == GRAMMAR


def _translate_or_parse(model: PathLike) -> Callable[[str], str | Parse]:
    if is_grammar(model):
        return Parser(model).parse
    translator = TranslationEngine(model)
    return translator.best_text


def outputs_of(model: PathLike, text_lists: Sequence[Sequence[str]]) -> list[list[str | Parse]]:
    """The model's translation or parse of each text in each list."""
    output_of = functools.cache(_translate_or_parse(model))  # the lists have many texts in common
    return [[output_of(text) for text in texts] for texts in text_lists]


def output_text(output: str | Parse) -> str:
    """A translation as it is, and a parse as `intent(slot=value, ...)`."""
    if isinstance(output, str):
        return output
    slots = ", ".join(f"{slot.name}={slot.value}" for slot in output.slots)
    return f"{output.intent}({slots})" if output.intent else "no parse"


def _slot_error(parse: Parse, references: Sequence[Parse]) -> float:
    """The intent counts as one more slot, so that an utterance with no slots has a rate too."""
    errors, slots = SLOT_ERROR.statistics([parse], references)[0].tolist()
    if parse.intent != references[0].intent:
        errors += 1
    return float(errors / (slots + 1))


def _translation_error(normalize: bool) -> _ErrorRate:
    from sacrebleu.metrics.ter import TER

    scorer = TER(case_sensitive=True)

    @functools.cache
    def ter(translation: str, references: tuple[str, ...]) -> float:
        hypothesis, *scored_references = as_scored([translation, *references], normalize)
        if hypothesis in scored_references:
            return 0.0
        if len(hypothesis.split()) > _MOST_TER_WORDS:
            raise InputError(
                f"TER is too slow for over {_MOST_TER_WORDS:,} words; split the transcript"
            )
        return float(scorer.sentence_score(hypothesis, scored_references).score / 100)

    return ter


def _error_rate_for(output: str | Parse, normalize: bool) -> _ErrorRate:
    if isinstance(output, Parse):
        return _slot_error
    return _translation_error(normalize)


def damages_of(
    gold: Sequence[str | Parse],
    systems: Sequence[Sequence[str | Parse]],
    *,
    references: Sequence[Sequence[str | Parse]],
    normalize: bool,
) -> list[list[float]]:
    """By system and utterance: how much worse its output is than `gold`, as a fraction.

    `gold` is the output for the transcripts. With no `references`, it is the reference too.
    """
    references_by_utterance = list(zip(*(references or [gold]), strict=True))
    error_rate = _error_rate_for(gold[0], normalize)

    gold_errors = list(map(error_rate, gold, references_by_utterance))
    count = len(gold_errors)
    if count >= _LEAST_UTTERANCES_TO_WARN and sum(gold_errors) > _SUSPICIOUS_ERROR * count:
        log.warning(
            "even the transcripts' outputs hardly match --target-ref. Is it the right file?"
        )
    damages = []
    for outputs in systems:
        errors = map(error_rate, outputs, references_by_utterance)
        damages.append([error - base for error, base in zip(errors, gold_errors, strict=True)])
    return damages
