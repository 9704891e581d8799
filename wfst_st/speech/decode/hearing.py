"""What a decoder gives, whatever its acoustic model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass

from wfst_st.base.arrays import Doubles
from wfst_st.formats.audio.recording import Audio
from wfst_st.formats.utterance import Signal
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import LatticePath
from wfst_st.speech.decode.evidence import Allowed, Evidence


@dataclass(frozen=True)
class TimedWord:
    """In seconds from the start of the utterance. Times are None if the lexicon is not at hand."""

    word: str
    start: float | None
    end: float | None


@dataclass(frozen=True)
class Hearing(ABC):
    """One decoded utterance. Where a method takes a `path` of the lattice, None is the best."""

    lattice: Lattice  # with graph costs, and acoustic costs that are not scaled
    text: str  # the words of the best path, without silence
    output: str | None  # what the graph writes along that path, if it is a transducer
    is_whole: bool  # false if no path reached a final state
    active_total: int  # hypotheses, summed over the steps of the search

    @abstractmethod
    def seconds(self, path: LatticePath | None) -> float: ...

    @abstractmethod
    def active_states(self, path: LatticePath | None) -> float:
        """On average, in a step of the search."""

    @abstractmethod
    def timed_words(self, path: LatticePath | None) -> tuple[TimedWord, ...]: ...

    @abstractmethod
    def garbage_seconds(self, path: LatticePath | None) -> float:
        """For how long a graph that can pass over any speech does so."""

    @abstractmethod
    def evidence(self, path: LatticePath | None, allowed: Allowed) -> Evidence | None:
        """`allowed` goes by the path's `timed_words`. None if the search was held to no grammar."""


class Decoder(ABC):
    """Several threads may share one."""

    acoustic_scale: float  # of its lattices' acoustic costs, against their graph costs
    rate: int  # of the samples that it works on
    recogniser: str  # the kind of model, as far as that tells how much its evidence weighs

    @abstractmethod
    def hear(self, signal: Signal, speaker: Doubles | None = None) -> Hearing:
        """`speaker` has the speaker's statistics; without them, the utterance's own are used."""

    def heard_channel(self, audio: Audio) -> Audio:
        """As a rule, the mean of all."""
        return audio

    def statistics(self, signal: Signal) -> Doubles | None:
        """What this utterance adds to its speaker's statistics, if those are of any use."""
        return None
