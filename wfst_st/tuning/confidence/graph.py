"""Fits a graph's calibration to a user's own clips."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from wfst_st.base.errors import InputError, counted, log
from wfst_st.batch.ordered import map_in_order
from wfst_st.evaluate.refusal import calibration_error, is_right, outcomes
from wfst_st.evaluate.slots import read_scored
from wfst_st.formats.audio.speech_input import SpeechInput, every_utterance, has_speakers
from wfst_st.formats.corpora.labelled import Labelled
from wfst_st.formats.corpora.parse_files import holds_parses
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.corpora.transcripts import read_transcripts
from wfst_st.formats.utterance import Signal, Utterance, content_of, explained
from wfst_st.io.source import PathLike
from wfst_st.pipeline.calibration import ENTRY, SHIPPED, Calibration
from wfst_st.pipeline.engine import RecognitionEngine
from wfst_st.pipeline.jobs.speech_task import speaker_statistics
from wfst_st.pipeline.referee import Referee
from wfst_st.speech.decode.evidence import Evidence
from wfst_st.speech.decode.options import DecodeOptions
from wfst_st.store.folder import Folder
from wfst_st.text.normalize import fold_words
from wfst_st.tuning.confidence.fit import Example, check_false_accepts, fitted, threshold_for
from wfst_st.understand.parse.confidence import is_phrase_list

_PULL = 1.0  # toward the shipped calibration, so that a few clips cannot undo it
_UNRELATED = Parse("", None)


class Clip(NamedTuple):
    parse: Parse  # before any refusal
    evidence: Evidence | None
    reference: Parse


class Calibrated(NamedTuple):
    error_before: float  # the expected calibration error, in percent
    error_after: float
    calibration: Calibration


class Listener:
    """Decodes labelled clips with a graph that has a rule grammar."""

    def __init__(self, graph: PathLike, options: DecodeOptions, jobs: int) -> None:
        self.engine = RecognitionEngine(graph, options)
        if self.engine.referee is None or self.engine.referee.is_trained:
            raise InputError(
                f"{graph} has no rule grammar, so tune its model: decode with --lattices, tune "
                "the model on those, and build the graph again"
            )
        self.referee: Referee = self.engine.referee
        self._jobs = jobs

    def references(self, speech: SpeechInput, path: PathLike) -> list[Parse]:
        """Parses; or transcripts, of which those outside the grammar are to be refused."""
        if holds_parses(path):
            return speech.matching(lambda _keys: read_scored(path))

        def read(keys: list[str | None]) -> Labelled[str]:
            return read_transcripts(path, None, keys)

        return [self.referee.parser.parse(text) for text in speech.matching(read)]

    def clips(self, speech: SpeechInput, references: Sequence[Parse] | None) -> Iterator[Clip]:
        """With no references, all are unrelated."""
        speakers = {}
        if has_speakers(speech):
            speakers = speaker_statistics(self.engine, every_utterance(speech), self._jobs)

        def heard(numbered: tuple[int, Utterance]) -> Clip:
            number, utterance = numbered
            try:
                if not isinstance(signal := content_of(utterance), Signal):
                    raise InputError(str(signal))
                hearing = self.engine.decoder.hear(signal, speakers.get(signal.speaker or ""))
                examined = self.engine.examine(hearing)
            except InputError as error:
                raise InputError(explained(utterance, error)) from None
            assert examined.answer.parse is not None
            reference = _UNRELATED if references is None else references[number]
            return self._clip(examined.answer.parse, examined.evidence, reference)

        return map_in_order(heard, enumerate(speech), self._jobs)

    def _clip(self, parse: Parse, evidence: Evidence | None, reference: Parse) -> Clip:
        """In a list of phrases, another phrase is another meaning."""
        is_listed = reference.intent and is_phrase_list(self.referee.parser.model.markers)
        if is_listed and reference.text and fold_words(reference.text) != fold_words(parse.text):
            reference = replace(reference, intent=reference.text)
        return Clip(parse, evidence, reference)

    def example(self, clip: Clip) -> Example | None:
        """None if there is no answer to doubt."""
        if clip.parse.intent is None or clip.evidence is None:
            return None
        doubts = self.referee.doubts(clip.parse.confidence, clip.evidence)
        return Example(doubts, is_right(clip.parse, clip.reference))


def _logged_error(referee: Referee, clips: Sequence[Clip], when: str) -> float:
    parses = [referee.judged(clip.parse, clip.evidence) for clip in clips]
    references = [clip.reference for clip in clips]
    error = calibration_error(parses, references) or 0.0
    said = (
        f"{share:.1f}% {name.replace('_', ' ')}"
        for name, share in outcomes(parses, references)._asdict().items()
        if share is not None
    )
    log.info("%s, on these clips: %s, calibration error %.1f%%", when, ", ".join(said), error)
    return error


def _least_log_odds(
    listener: Listener, clips: Sequence[Clip], calibration: Calibration, rate: float
) -> float:
    """Never below 0, where an answer is more likely wrong than right."""
    unrelated = [listener.example(clip) for clip in clips if clip.reference.intent is None]
    scores = [calibration.log_odds(one.doubts) if one else -math.inf for one in unrelated]
    return round(max(threshold_for(rate, scores), 0.0), 3)


def calibrate_graph(
    graph: PathLike,
    speech: SpeechInput,
    labels: PathLike,
    *,
    unrelated: SpeechInput | None,
    false_accepts: float | None,
    jobs: int,
) -> Calibrated:
    listener = Listener(graph, DecodeOptions(), jobs)
    with speech.repeatable() as labelled:
        references = listener.references(labelled, labels)
        intents = {name for kind, name in listener.referee.parser.model.markers if kind == "intent"}
        if intents.isdisjoint(reference.intent for reference in references):
            raise InputError(
                f"no label in {labels} is a sentence or an intent of the grammar: "
                f"{', '.join(sorted(intents))}"
            )
        check_false_accepts(false_accepts, references, has_unrelated=unrelated is not None)
        clips = list(listener.clips(labelled, references))
    if unrelated is not None:
        with unrelated.repeatable() as others:
            clips += listener.clips(others, None)
    examples = list(filter(None, map(listener.example, clips)))
    if not any(example.is_right for example in examples):
        raise InputError(f"none of the {counted(len(clips), 'clip')} was heard as its label says")

    recogniser = listener.engine.decoder.recogniser
    calibration = fitted(examples, SHIPPED[recogniser], _PULL)
    if false_accepts is not None:
        least = _least_log_odds(listener, clips, calibration, false_accepts)
        calibration = replace(calibration, least=least)
    before = _logged_error(listener.referee, clips, "before")
    after = _logged_error(replace(listener.referee, calibration=calibration), clips, "after")
    Folder(graph).update({ENTRY: calibration.stored(recogniser)})
    return Calibrated(before, after, calibration)
