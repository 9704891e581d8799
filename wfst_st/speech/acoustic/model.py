"""The one interface to acoustic models: what decoding needs of one, and what compiling needs."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.arrays import Bools, Floats, Ints
from wfst_st.base.errors import InputError, shown
from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.formats.models.sphinx import POSITIONS
from wfst_st.speech.acoustic.gaussians import Gaussians, load_gaussians
from wfst_st.speech.features.front_end import FrontEnd
from wfst_st.speech.runtime import as_one_file
from wfst_st.store.folder import Folder, Part

END = -1  # as the target of an HMM's arc
_NETWORK_FILE = "am.model.onnx"
_STRESS_MARKS = "012"
_PHONES_SHOWN = 80

HmmArc = tuple[int, int, int]  # source state, target state and transition id
PhoneArc = tuple[int, int, int]  # the same, with a phone
Hmm = tuple[HmmArc, ...]  # it starts in state 0


def chain(phones: Sequence[int]) -> list[PhoneArc]:
    targets = [*range(1, len(phones)), END]
    return list(zip(range(len(phones)), targets, phones, strict=True))


class AudioNetwork(NamedTuple):
    """An ONNX model that scores samples."""

    path: Path
    rate: int  # in hertz
    normalizes: bool  # whether it wants a mean of 0 and a variance of 1
    is_transposed: bool = False  # whether it gives a row for each token


@dataclass(frozen=True)
class Scoring:
    """How frames are scored. With no Gaussians and no network, the scores come from the user."""

    identity: str  # the same for all models that a graph can be used with
    pdfs: int  # how many scores a frame has
    frame_seconds: float  # from one frame to the next
    acoustic_scale: float  # the default weight of the scores against the network's costs
    front_end: FrontEnd | None = None  # None if audio cannot be decoded
    gaussians: Gaussians | None = None  # None if features cannot be decoded either
    needs_scores_because: str = ""  # why audio cannot be decoded, for messages
    normalizes_scores: bool = False  # whether they may come as logits or probabilities
    # A GMM's own files, which let a graph stand in for it when another one is built.
    files: dict[str, bytes] = field(default_factory=dict)
    network: AudioNetwork | None = None
    tokens: Sequence[str] = ()  # of a CTC model, by pdf; an older graph has none

    def stored(self) -> tuple[dict[str, Any], dict[str, Part]]:
        """The "acoustic" entry of a graph's manifest, and the parts that go with it."""
        entry: dict[str, Any] = {
            "identity": self.identity,
            "pdfs": self.pdfs,
            "frame_seconds": self.frame_seconds,
            "acoustic_scale": self.acoustic_scale,
            "needs_scores_because": self.needs_scores_because,
            "normalizes_scores": self.normalizes_scores,
            "files": list(self.files),
        }
        if self.tokens:
            entry["tokens"] = list(self.tokens)
        parts = self.gaussians.parts() if self.gaussians else {}
        for name, content in self.files.items():
            parts[f"am.{name}"] = content
        if self.front_end:
            entry["front_end"] = self.front_end.settings
            parts["transform"] = self.front_end.transform
        if self.network:
            entry["network"] = self.network._asdict()
            del entry["network"]["path"]
            parts[_NETWORK_FILE] = as_one_file(self.network.path)
        return entry, parts

    @classmethod
    def from_folder(cls, folder: Folder) -> Scoring:
        """The entry's keys are the names of the fields."""
        entry = dict(folder.manifest["acoustic"])
        entry["files"] = {name: folder.content(f"am.{name}")[:] for name in entry["files"]}
        if "front_end" in entry:
            transform = folder.array("transform", np.float32, 2)
            entry["front_end"] = FrontEnd(entry["front_end"], transform)
        if "network" in entry:
            folder.content(_NETWORK_FILE)  # it must be among the files that were checked
            entry["network"] = AudioNetwork(folder.path / _NETWORK_FILE, **entry["network"])
        return cls(**entry, gaussians=load_gaussians(folder))


class Transition(NamedTuple):
    """An input label of the network. As in Kaldi, a state's self-loops come after its exit."""

    pdf: int  # that scores the frame
    phone: int
    loop: int  # the id of the self-loop that may follow, or 0. A self-loop names itself.
    ends_phone: bool
    log_prob: float


@dataclass(frozen=True)
class Transitions:
    """The fields of Transition, by id, under the names that they are stored by. Id 0 is epsilon."""

    pdf: Ints
    phone: Ints
    loop: Ints
    ends_phone: Bools
    log_prob: Floats

    @classmethod
    def of(cls, rows: Sequence[Transition]) -> Transitions:
        pdf, phone, loop, ends_phone, log_prob = zip(*rows, strict=True)
        return cls(
            pdf=np.array(pdf, np.int32),
            phone=np.array(phone, np.int32),
            loop=np.array(loop, np.int32),
            ends_phone=np.array(ends_phone, np.bool_),
            log_prob=np.array(log_prob, np.float32),
        )

    def parts(self) -> dict[str, Part]:
        return {f"transitions.{name}": values for name, values in vars(self).items()}

    @classmethod
    def from_folder(cls, folder: Folder) -> Transitions:
        return cls(
            pdf=folder.array("transitions.pdf", np.int32),
            phone=folder.array("transitions.phone", np.int32),
            loop=folder.array("transitions.loop", np.int32),
            ends_phone=folder.array("transitions.ends_phone", np.bool_),
            log_prob=folder.array("transitions.log_prob", np.float32),
        )


class Exit(NamedTuple):
    """A transition out of an HMM's state."""

    ends_phone: bool
    probability: float


class PhoneContext(NamedTuple):
    """The window of phones that an HMM depends on."""

    width: int
    centre: int  # the place in it of the HMM's own phone


class AcousticModel(ABC):
    """Gives the pronunciations of words, and the HMM of a phone in its context."""

    scoring: Scoring
    context: PhoneContext
    phones: dict[str, int]  # numbered from 1
    base_phones: frozenset[str]  # those that a user's lexicon is written in
    silence: int
    noises: tuple[int, ...] = ()  # phones that may come within a pause
    garbage: int | None = None  # a phone that stands for any speech
    delimiter: int | None = None  # a phone that must come between two words
    self_loop_scale = 0.1  # as in Kaldi
    silence_cost = float(np.log(2))  # of a pause between two words
    no_silence_cost = float(np.log(2))
    noise_cost = 12.0

    def __init__(self) -> None:
        epsilon = Transition(pdf=0, phone=0, loop=0, ends_phone=False, log_prob=0.0)
        self.transitions = [epsilon]  # by id

    @abstractmethod
    def hmm(self, window: Sequence[int]) -> Hmm:
        """For this window of phones, without its self-loops. It may add to `transitions`."""

    @abstractmethod
    def dictionary(self, words: Sequence[str]) -> Pronunciations:
        """In the model's own phones. It must have those of these words that it can say."""

    @property
    def has_english_dictionary(self) -> bool:
        """Whether its words are PocketSphinx's, from which others can be guessed."""
        return False

    def variants(self, phones: Sequence[int]) -> list[PhoneArc]:
        """All that counts as this pronunciation, from state 0 to END."""
        return chain(phones)

    def sounds(self, phones: Sequence[int]) -> Sequence[int]:
        """What all of a pronunciation's `variants` have in common."""
        return phones

    def own_words(self) -> list[str]:
        """The words of a lexicon that was made for the task."""
        return []

    def base_phone(self, name: str) -> str:
        """The model's name for a user's phone, whose stress mark and letter case may differ."""
        for bare in (name, name.rstrip(_STRESS_MARKS)):
            for form in (bare, bare.upper(), bare.lower()):
                if form in self.base_phones:
                    return form
        known = " ".join(sorted(self.base_phones)[:_PHONES_SHOWN])
        raise InputError(f"the acoustic model has no phone {shown(name)}; it has {known}")

    def in_word(self, phones: Sequence[str]) -> tuple[str, ...]:
        """A word's base phones become the model's own: marked by position, if it has such."""
        inside, begin, end, single = list(POSITIONS)
        if len(phones) == 1:
            positions = [single]
        else:
            middle = [inside] * (len(phones) - 2)
            positions = [begin, *middle, end]
        pronunciation = []
        for phone, position in zip(phones, positions, strict=True):
            marked = f"{phone}_{position}"
            pronunciation.append(marked if marked in self.phones else phone)
        return tuple(pronunciation)

    def _add_state(
        self, *, pdf: int, phone: int, loop_probability: float, exits: Sequence[Exit]
    ) -> list[int]:
        """Adds the self-loop and the exits of an HMM's state. Gives the ids of the exits."""
        loop = len(self.transitions)
        self_loop = (False, loop_probability)
        for ends_phone, probability in (self_loop, *exits):
            log_prob = float(np.log(probability))
            self.transitions.append(Transition(pdf, phone, loop, ends_phone, log_prob))
        return list(range(loop + 1, len(self.transitions)))
