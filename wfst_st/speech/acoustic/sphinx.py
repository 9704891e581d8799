"""PocketSphinx's en-us model, or another Sphinx model of its kind."""

from __future__ import annotations

import functools
import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.errors import InputError, import_extra
from wfst_st.formats.models.lexicon import Pronunciations, read_lexicon
from wfst_st.formats.models.sphinx import (
    POSITIONS,
    read_definition,
    read_gaussians,
    read_mixture_weights,
    read_transition_matrices,
)
from wfst_st.io.encodings import read_lines
from wfst_st.speech.acoustic.gaussians import TiedMixtures
from wfst_st.speech.acoustic.model import (
    END,
    AcousticModel,
    Exit,
    Hmm,
    HmmArc,
    PhoneContext,
    Scoring,
)
from wfst_st.speech.features.front_end import FrontEnd, filter_transform

_LEAST_VARIANCE = 1e-4
_GARBAGE = "+ANY+"
_NOISE_PREFIX = "+"
_CEPSTRA = 13
# A filter along time for each stream: the cepstra, their deltas and their double deltas.
_STREAM_FILTERS = ([1], [-1, 0, 0, 0, 1], [1, 0, -1, 0, -1, 0, 1])
_STREAMS = len(_STREAM_FILTERS)

# The options of feat.params. These must be there, with these values.
_REQUIRED_OPTIONS = {"transform": "dct", "feat": "1s_c_d_dd", "svspec": "0-12/13-25/26-38"}
# These must have these values, or be left out, as SphinxTrain does with -model.
_FIXED_OPTIONS = {
    "agc": "none",
    "varnorm": "no",
    "model": "ptm",
    "alpha": "0.97",
    "wlen": "0.025625",
    "frate": "100",
    "ncep": "13",
    "ceplen": "13",
    "dither": "no",
    "doublebw": "no",
    "remove_dc": "no",
    "round_filters": "yes",
    "unit_area": "yes",
}
# These may have any value.
_FREE_OPTIONS = (
    "samprate",
    "lowerf",
    "upperf",
    "nfilt",
    "lifter",
    "remove_noise",
    "cmn",
    "cmninit",
)
_MAX_FILTERS = 128
_RATES = range(4000, 192_001)
_SYNONYMS = {"true": "yes", "false": "no"}


def bundled_folder(extra: str = "speech") -> Path:
    """PocketSphinx's English models. If it is not installed, the error names this extra."""
    package = import_extra("pocketsphinx", extra)
    return Path(package.__file__ or "").parent / "model/en-us"


@functools.lru_cache(1)
def english_dictionary() -> Pronunciations:
    """PocketSphinx's. Callers share it, and must not change it."""
    return read_lexicon(bundled_folder() / "cmudict-en-us.dict")


def _read_feature_options(path: Path) -> dict[str, str]:
    words = [_SYNONYMS.get(word, word) for word in " ".join(read_lines(path)).split()]
    names = [word.lstrip("-") for word in words[::2]]
    return dict(zip(names, words[1::2], strict=False))


def _check_feature_options(options: Mapping[str, str], path: Path) -> None:
    supported = _REQUIRED_OPTIONS | _FIXED_OPTIONS
    stated = dict.fromkeys(_REQUIRED_OPTIONS, "(its default)")
    stated.update(options)
    for name, value in stated.items():
        if name not in _FREE_OPTIONS and supported.get(name) != value:
            raise InputError(f"{path}: -{name} {value} is not supported")


def _check_filters(settings: Mapping[str, Any], path: Path) -> None:
    if not 0 <= settings["lowerf"] < settings["upperf"] <= settings["rate"] / 2 + 1:
        raise InputError(f"{path}: expected 0 <= -lowerf < -upperf <= half of -samprate")
    if not _CEPSTRA <= settings["nfilt"] <= _MAX_FILTERS or settings["rate"] not in _RATES:
        raise InputError(
            f"{path}: expected -nfilt from {_CEPSTRA} to {_MAX_FILTERS}, and -samprate from "
            f"{_RATES[0]} to {_RATES[-1]}"
        )


def _front_end(path: Path) -> FrontEnd:
    options = _read_feature_options(path)
    _check_feature_options(options, path)
    try:
        rate = int(float(options.get("samprate", 16000)))
        settings = {
            "lowerf": float(options.get("lowerf", 133.33334)),
            "upperf": float(options.get("upperf", 6855.4976)),
            "nfilt": int(float(options.get("nfilt", 40))),
            "lifter": int(float(options.get("lifter", 0))),
            "kind": "sphinx",
            "rate": rate,
            "width": _CEPSTRA,
            "left": len(_STREAM_FILTERS[-1]) // 2,
            "remove_noise": options.get("remove_noise") == "yes",
            "norm_means": options.get("cmn") != "none",
            "norm_vars": False,
        }
    except (ValueError, OverflowError) as error:
        raise InputError(f"{path}: {error}") from None
    _check_filters(settings, path)
    filters = [np.array(taps, float) for taps in _STREAM_FILTERS]
    return FrontEnd(settings, filter_transform(filters, _CEPSTRA))


class _Phone(NamedTuple):
    """What a phone of ours is to Sphinx."""

    base: int
    position: int  # in its word, as an index of POSITIONS


class SphinxModel(AcousticModel):
    """A unit is what Sphinx has an HMM for: a base phone or a triphone. A senone is a pdf.

    A `scoring` that is given, as by a graph, stands in for the one in the folder.
    """

    context = PhoneContext(width=3, centre=1)

    def __init__(self, folder: Path, scoring: Scoring | None = None) -> None:
        super().__init__()
        self.folder = folder
        self._definition = read_definition(folder / "mdef")
        self._matrices = read_transition_matrices(folder / "transition_matrices")
        self._number_phones()
        # The transition ids of a state's exits, by phone, state, senone and transition matrix.
        self._exits: dict[tuple[int, int, int, int], list[int]] = {}
        self.scoring = scoring or self._scoring()

        dictionary = min(folder.glob("*.dict"), default=None)
        self._own_dictionary = read_lexicon(dictionary) if dictionary else None
        if not scoring and folder != bundled_folder() / "en-us":
            for name in ("mdef", "transition_matrices"):
                self.scoring.files[name] = (folder / name).read_bytes()
            if dictionary:
                self.scoring.files["words.dict"] = dictionary.read_bytes()

    def _number_phones(self) -> None:
        """Silence and noises are one phone each. Other base phones have one for each position."""
        names = self._definition.phones
        silence = self._definition.silence
        self._is_filler = [
            base == silence or name[0] == _NOISE_PREFIX for base, name in enumerate(names)
        ]
        self.phones = {}
        self._phone_by_number = [_Phone(silence, 0)]  # 0 is what lies beyond the utterance
        for base, name in enumerate(names):
            if self._is_filler[base]:
                self._add_phone(name, _Phone(base, 0))
            else:
                for position, mark in enumerate(POSITIONS):
                    self._add_phone(f"{name}_{mark}", _Phone(base, position))
        self._add_phone(_GARBAGE, _Phone(silence, 0))  # to its neighbours, it is silence

        self.base_phones = frozenset(names)
        self.silence = self.phones[names[silence]]
        self.noises = tuple(self.phones[name] for name in names if name[0] == _NOISE_PREFIX)
        self.garbage = self.phones[_GARBAGE]

    def _add_phone(self, name: str, phone: _Phone) -> None:
        self.phones[name] = len(self._phone_by_number)
        self._phone_by_number.append(phone)

    def _gaussians(self) -> TiedMixtures:
        definition = self._definition
        bases = len(definition.phones)
        means = read_gaussians(self.folder / "means")
        variances = read_gaussians(self.folder / "variances")
        if means.shape != variances.shape or means.shape[:2] != (bases, _STREAMS):
            raise InputError(f"{self.folder} is not a model with a codebook for each phone")

        # A senone's codebook is that of its unit's base phone.
        base_of_unit = definition.contexts[:, 1].astype(np.int32)
        base_of_unit[:bases] = np.arange(bases)
        codebooks = np.zeros(definition.senones.max() + 1, np.int32)
        codebooks[definition.senones] = base_of_unit[:, None]

        weights_shape = (_STREAMS, means.shape[2], len(codebooks))
        return TiedMixtures(
            means=means,
            precisions=np.reciprocal(np.maximum(variances, np.float32(_LEAST_VARIANCE))),
            weights=read_mixture_weights(self.folder / "sendump", weights_shape),
            codebooks=codebooks,
        )

    def _scoring(self) -> Scoring:
        gaussians = self._gaussians()
        return Scoring(
            identity=f"Sphinx {zlib.crc32(self._definition.senones.tobytes()):08x}",
            pdfs=len(gaussians.codebooks),
            frame_seconds=0.01,
            acoustic_scale=0.1,
            front_end=_front_end(self.folder / "feat.params"),
            gaussians=gaussians,
        )

    @property
    def has_english_dictionary(self) -> bool:
        return not self._own_dictionary

    def dictionary(self, words: Sequence[str]) -> Pronunciations:
        lexicon = self._own_dictionary or english_dictionary()
        wanted = {form for word in words for form in (word, word.lower(), word.upper())}
        dictionary: Pronunciations = {}
        for word in sorted(wanted & lexicon.keys()):
            # As in PocketSphinx, a pronunciation with a phone that the model lacks is passed over.
            usable = [phones for phones in lexicon[word] if self.base_phones.issuperset(phones)]
            if usable:
                dictionary[word] = [self.in_word(phones) for phones in usable]
        return dictionary

    @functools.cached_property
    def _triphones(self) -> dict[tuple[int, ...], int]:
        """Units by position, base phone, left phone and right phone."""
        bases = len(self._definition.phones)
        contexts = self._definition.contexts[bases:].tolist()
        return {tuple(context): unit for unit, context in enumerate(contexts, bases)}

    def _as_context(self, phone: int) -> int:
        """The base phone that a neighbour counts as."""
        base = self._phone_by_number[phone].base
        return self._definition.silence if self._is_filler[base] else base

    def unit(self, window: Sequence[int]) -> int:
        """The unit for a phone between two others.

        As in PocketSphinx, a triphone that is missing gives way to one at another position, then
        to one with silence outside the word, and last to the base phone.
        """
        left_phone, phone, right_phone = window
        base, position = self._phone_by_number[phone]
        left = self._as_context(left_phone)
        right = self._as_context(right_phone)
        starts_word = POSITIONS[position] in "BS"
        ends_word = POSITIONS[position] in "ES"
        left_in_word = self._definition.silence if starts_word else left
        right_in_word = self._definition.silence if ends_word else right
        for before, after in ((left, right), (left_in_word, right_in_word)):
            for any_position in (position, *range(len(POSITIONS))):
                unit = self._triphones.get((any_position, base, before, after))
                if unit is not None:
                    return unit
        return base

    def _arcs(self, unit: int, phone: int, offset: int = 0) -> list[HmmArc]:
        """A unit's HMM. `offset` is added to the numbers of the states after the first."""
        senones = self._definition.senones[unit].tolist()
        matrix = int(self._definition.matrices[unit])
        final = len(senones)
        arcs = []
        rows = zip(senones, self._matrices[matrix], strict=True)
        for state, (senone, probabilities) in enumerate(rows):
            later_states = range(state + 1, len(probabilities))
            targets = [target for target in later_states if probabilities[target] > 0]
            key = (phone, state, senone, matrix)
            if key not in self._exits:
                self._exits[key] = self._add_state(
                    pdf=senone,
                    phone=phone,
                    loop_probability=probabilities[state],
                    exits=[Exit(target == final, probabilities[target]) for target in targets],
                )
            source = 0 if state == 0 else state + offset
            for target, transition in zip(targets, self._exits[key], strict=True):
                arcs.append((source, END if target == final else target + offset, transition))
        return arcs

    def hmm(self, window: Sequence[int]) -> Hmm:
        phone = window[self.context.centre]
        if phone != self.garbage:
            return tuple(self._arcs(self.unit(window), phone))
        # Garbage is every spoken base phone, side by side.
        states_per_unit = self._definition.senones.shape[1]
        arcs = []
        for base, is_filler in enumerate(self._is_filler):
            if not is_filler:
                arcs += self._arcs(base, phone, offset=states_per_unit * base)
        return tuple(arcs)
