"""Speech that goes on and on, answered an utterance at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from wfst_st.base.arrays import Doubles
from wfst_st.base.errors import InputError
from wfst_st.formats.audio.recording import FULL_SCALE, Audio
from wfst_st.formats.audio.resample import Resampler
from wfst_st.formats.audio.samples import Samples, checked_rate
from wfst_st.formats.corpora.parses import Parse
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.speech.decode.hearing import TimedWord
from wfst_st.speech.decode.online import listener_for
from wfst_st.speech.features.activity import CHUNK_SECONDS
from wfst_st.speech.features.endpoints import Endpoint, Endpointer, Piece
from wfst_st.understand.parse.engine import EXTRA_WORDS, NOTHING_SAID

# In seconds. People stop to think within a command, and half of one may mean something else.
COMMAND_PAUSE, SENTENCE_PAUSE = 1.1, 0.6
_LEAST_PAUSE = 0.3


def pause_for(engine: RecognitionEngine, pause: float | None) -> float:
    if pause is None:
        return COMMAND_PAUSE if engine.has_grammar else SENTENCE_PAUSE
    if not pause >= _LEAST_PAUSE:
        raise InputError(f"the pause that ends an utterance must be {_LEAST_PAUSE} seconds or more")
    return pause


def _later(word: TimedWord, seconds: float) -> TimedWord:
    if word.start is None or word.end is None:
        return word
    return TimedWord(word.word, round(word.start + seconds, 3), round(word.end + seconds, 3))


def refused_as_part(found: Recognition) -> Recognition:
    """For what seems a command, but is only a part of what was said."""
    return replace(found, words=(), parse=Parse(found.text, None, reason=EXTRA_WORDS))


def _says_nothing(found: Recognition) -> bool:
    if found.parse:
        return found.parse.reason == NOTHING_SAID
    return not found.source


class Stream:
    """Takes audio as it comes, and answers each utterance. `Recognizer.stream` makes one.

    Results do not depend on the size of the chunks. One thread at a time may use it.
    """

    def __init__(self, engine: RecognitionEngine, pause: float | None = None) -> None:
        self._engine = self._next_engine = engine
        self._endpointer = Endpointer(engine.decoder.rate, pause_for(engine, pause))
        self._rate = engine.decoder.rate  # of the last samples
        self._resampler = Resampler(self._rate, self._rate, CHUNK_SECONDS)
        self._is_finished = False
        self._speaker: Doubles | None = None
        self._listener = listener_for(engine.decoder, None)
        self._offset: float | None = None  # where the listener's audio begins; None if it has none
        self._early: Recognition | None = None  # of all that the listener has, made in a pause
        self._interim = ""

    def accept(self, samples: NDArray[Any], rate: int) -> list[Recognition]:
        """The utterances that end within these samples, which are as `recognize` takes them."""
        if self._is_finished:
            raise InputError("the stream is finished; make another")
        blocks = []
        if checked_rate(rate) != self._rate:
            blocks = self._resampler.finish()
            self._rate = int(rate)
            self._resampler = Resampler(self._rate, self._engine.decoder.rate, CHUNK_SECONDS)
        blocks += self._resampler.accept(Samples.of_chunk(samples))
        return self._results_of_blocks(blocks)

    def interim(self, *, quick: bool = False) -> str:
        """The words so far of an utterance that has not ended. Nothing has checked them.

        Whisper and CTC models are asked only in a pause, and with `quick` not even then. If the
        pause lasts, their answer is then ready.
        """
        if self._offset is None:
            return ""
        words = self._listener.words()
        if words is not None:
            return words
        if self._early is None and self._endpointer.is_pausing and not quick:
            self._early = self._engine.recognition_of(self._listener.hearing())
            self._interim = self._early.source
        return self._interim

    def finish(self) -> list[Recognition]:
        """At the end of the audio: the utterances that are left."""
        if self._is_finished:
            return []
        self._is_finished = True
        return self._flush()

    def _flush(self) -> list[Recognition]:
        results = self._results_of_blocks(self._resampler.finish())
        return results + list(self._results(self._endpointer.finish()))

    def _results_of_blocks(self, blocks: Iterable[Doubles]) -> list[Recognition]:
        events = (event for block in blocks for event in self._endpointer.accept(block))
        return list(self._results(events))

    def _results(self, events: Iterable[Piece | Endpoint]) -> Iterator[Recognition]:
        for event in events:
            if isinstance(event, Piece):
                if self._offset is None:
                    self._offset, self._engine = event.start, self._next_engine
                    self._listener = listener_for(self._engine.decoder, self._speaker)
                self._listener.add(event)
                self._early = None
            elif not _says_nothing(found := self._ended(event)):
                yield found

    def _ended(self, endpoint: Endpoint) -> Recognition:
        found = self._early or self._engine.recognition_of(self._listener.hearing())
        words = tuple(_later(word, self._offset or 0.0) for word in found.words)
        self._speaker = self._listener.speaker()
        self._offset, self._early, self._interim = None, None, ""
        found = replace(found, words=words, start=endpoint.start, end=endpoint.end)
        if endpoint.is_cut and found.parse and found.parse.intent and not self._engine.options.spot:
            return refused_as_part(found)
        return found


# These are functions and not members, so that they stay out of the public API.
def change_engine(stream: Stream, engine: RecognitionEngine) -> None:
    """From the next utterance on. It must have the same acoustic model."""
    stream._next_engine = engine  # noqa: SLF001


def flush(stream: Stream) -> list[Recognition]:
    """Ends the present utterance now. The stream goes on, and so does its time."""
    return stream._flush()  # noqa: SLF001


def utterances_in(
    engine: RecognitionEngine, audio: Audio, pause: float | None = None
) -> Iterator[Recognition]:
    """A file is a stream that arrives at once."""
    stream, rate = Stream(engine, pause), engine.decoder.rate
    for block in engine.decoder.heard_channel(audio).blocks(rate):
        yield from stream.accept(block / FULL_SCALE, rate)
    yield from stream.finish()
