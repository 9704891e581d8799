"""Refuses references that the model could never give, before any decoding."""

from wfst_st.base.errors import InputError, log
from wfst_st.speech.graph.stored import Graph
from wfst_st.text.normalize import split_words
from wfst_st.translate.model import TranslationModel
from wfst_st.tuning.ebw.quality import Bleu, Quality, SlotAccuracy, WordAccuracy
from wfst_st.tuning.ebw.refiner import LabelledInput
from wfst_st.understand.parse.engine import ParseEngine

_LEAST_OVERLAP = 0.3  # the share of the references' words that the model must know
_NAMES_SHOWN = 10


def check_references(
    labelled: LabelledInput, quality: Quality, model: Graph | TranslationModel
) -> None:
    if isinstance(quality, SlotAccuracy) and isinstance(model, Graph):
        _check_labels(labelled, model)
    if type(quality) in (Bleu, WordAccuracy):  # not the subclass whose references are phones
        _check_words(labelled, quality, model)


def _check_labels(labelled: LabelledInput, graph: Graph) -> None:
    """Refuse references that share no intent or slot with the grammar; warn if some are new."""
    assert graph.model is not None
    known = {name for _, name in ParseEngine(graph.model).model.markers}
    used: set[str] = set()
    for references in labelled.references:
        for parse in references:
            used.update(slot.name for slot in parse.slots)
            if parse.intent:
                used.add(parse.intent)
    unknown = used - known
    if not unknown:
        return
    names = " ".join(sorted(unknown)[:_NAMES_SHOWN])
    message = f"the grammar lacks intents or slots of {labelled.paths[0]}: {names}"
    if unknown == used:
        raise InputError(message)
    log.warning("%s", message)


def _check_words(
    labelled: LabelledInput, quality: Quality, model: Graph | TranslationModel
) -> None:
    if isinstance(model, TranslationModel):
        vocabulary = model.target_words
        advice = "Are INPUT and --ref swapped?"
    elif isinstance(quality, Bleu) and model.outputs:
        vocabulary = model.outputs
        advice = "For transcripts, give --quality words."
    else:
        vocabulary = model.words
        advice = "Are they transcripts of this speech?"
    known = set(split_words(" ".join(vocabulary), normalize=True))
    words = [
        word
        for references in labelled.references
        for word in split_words(references[0], normalize=True)
    ]
    overlap = sum(word in known for word in words) / max(len(words), 1)
    if overlap < _LEAST_OVERLAP:
        raise InputError(
            f"the model can give only {overlap:.0%} of the words in {labelled.paths[0]}. {advice}"
        )
