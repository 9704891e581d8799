"""A Kaldi model: its tree and transitions, and if it is a GMM, its Gaussians and features."""

from __future__ import annotations

import zlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wfst_st.base.arrays import Floats, row_starts
from wfst_st.base.errors import InputError, log
from wfst_st.formats.kaldi.lang import Lang
from wfst_st.formats.kaldi.model import PDF_CLASS, Gmm, read_kaldi_model, read_tree
from wfst_st.formats.kaldi.objects import read_matrix
from wfst_st.formats.models.lexicon import Pronunciations
from wfst_st.formats.openfst.symbols import read_symbols
from wfst_st.io.encodings import read_lines
from wfst_st.lattice.fillers import is_noise, is_spoken
from wfst_st.speech.acoustic.gaussians import Mixtures
from wfst_st.speech.acoustic.model import (
    END,
    AcousticModel,
    Hmm,
    PhoneContext,
    Scoring,
    Transition,
)
from wfst_st.speech.features.front_end import FrontEnd, filter_transform, with_zero_offset
from wfst_st.speech.features.kaldi_cepstra import kaldi_settings
from wfst_st.speech.features.kaldi_options import read_options

_FOLDERS_ABOVE = 3  # from a model to the top of its recipe, at most
_FRAME_SECONDS = 0.01  # Kaldi's default
_GMM_ACOUSTIC_SCALE = 1 / 12
_LEAST_MIXTURE_WEIGHT = 1e-30

# As in Kaldi: a phone, a state of its topology, and the pdfs of its exits and of its loop.
_TransitionState = tuple[int, int, int, int]


def find_in_recipe(folder: Path, name: str) -> Path | None:
    """The file `name` in a model's folder or a little above, where a recipe would have it."""
    folder = folder.absolute()
    for place in (folder, *folder.parents[:_FOLDERS_ABOVE]):
        if (place / name).exists():
            return place / name
    return None


def _options_if_any(path: Path, defaults: Mapping[str, Any]) -> dict[str, Any]:
    return read_options(path, defaults) if path.exists() else dict(defaults)


class _Splicing(NamedTuple):
    """How a model's features are made from a window of frames."""

    left: int  # frames before the current one
    frames: int  # in all
    transform: Floats


def _lda_splicing(folder: Path, width: int) -> _Splicing:
    options = _options_if_any(folder / "splice_opts", {"left-context": 4, "right-context": 4})
    frames = options["left-context"] + 1 + options["right-context"]
    transform = read_matrix(folder / "final.mat")
    if transform.shape[1] == frames * width:
        transform = with_zero_offset(transform)
    return _Splicing(options["left-context"], frames, transform)


def _delta_splicing(folder: Path, width: int) -> _Splicing:
    options = _options_if_any(folder / "delta_opts", {"delta-order": 2, "delta-window": 2})
    slope = np.arange(-options["delta-window"], options["delta-window"] + 1.0)
    filters = [np.ones(1)]
    for _ in range(options["delta-order"]):
        filters.append(np.convolve(filters[-1], slope / np.square(slope).sum()))
    frames = len(filters[-1])
    return _Splicing(frames // 2, frames, filter_transform(filters, width))


def _front_end(folder: Path, mfcc_config: Path, dimension: int) -> FrontEnd:
    """`dimension` is that of the model's Gaussians."""
    settings = kaldi_settings(mfcc_config)
    width = settings["width"]
    cmvn = _options_if_any(folder / "cmvn_opts", {"norm-means": True, "norm-vars": False})
    if (folder / "final.mat").exists():
        splicing = _lda_splicing(folder, width)
    else:
        splicing = _delta_splicing(folder, width)
    if splicing.transform.shape != (dimension, splicing.frames * width + 1):
        raise InputError(
            f"{mfcc_config} gives {width} cepstra, which do not fit the model in {folder}. Only "
            "MFCC features are supported, and not pitch, PLP or filter banks."
        )
    settings["norm_means"] = cmvn["norm-means"]
    settings["norm_vars"] = cmvn["norm-vars"]
    settings["left"] = splicing.left
    return FrontEnd(settings, splicing.transform)


def _mixtures(gmms: Sequence[Gmm]) -> Mixtures:
    weights = np.concatenate([gmm.weights for gmm in gmms])
    scaled_means = np.concatenate([gmm.scaled_means for gmm in gmms])
    precisions = np.concatenate([gmm.precisions for gmm in gmms])
    if not (np.isfinite(scaled_means).all() and (precisions > 0).all() and (weights >= 0).all()):
        raise InputError("the model has a Gaussian that is not a valid one")
    return Mixtures(
        means=scaled_means / precisions,
        precisions=precisions,
        log_weights=np.log(np.maximum(weights, _LEAST_MIXTURE_WEIGHT)),
        starts=row_starts([len(gmm.weights) for gmm in gmms]),
    )


def _spoken_phones(table: Path) -> dict[int, str]:
    """A phones.txt, without epsilon and the disambiguation symbols."""
    symbols = read_symbols(table).words
    return {
        int(number): name for number, name in symbols.items() if name[0] != "#" and int(number) != 0
    }


def _noise_phones(lang: Lang) -> tuple[int, ...]:
    """The unknown word's phone is left out: it was trained on speech, and would swallow words."""
    noises: set[tuple[str, ...]] = set()
    for word, pronunciations in lang.lexicon.items():
        if is_noise(word):
            noises.update(pronunciations)
    noises -= set(lang.lexicon.get(lang.unknown_word, ()))
    phones = {lang.phones[pronunciation[0]] for pronunciation in noises if len(pronunciation) == 1}
    return tuple(sorted(phones - {lang.silence}))


class KaldiModel(AcousticModel):
    """Without a lang directory, it can score frames but not compile a graph.

    A `scoring` that is given, as by a graph, stands in for the one in the folder.
    """

    def __init__(
        self,
        folder: Path,
        lang: Path | None,
        mfcc_config: Path | None,
        scoring: Scoring | None = None,
    ) -> None:
        super().__init__()
        self.folder = folder
        self.file = folder / "final.mdl"
        if (folder / "final.alimdl").exists():
            log.warning("fMLLR is not supported, so the speaker-independent final.alimdl is used")
            self.file = folder / "final.alimdl"
        self._model = read_kaldi_model(self.file)
        # The target and the transition id of each exit.
        self._exits: dict[_TransitionState, list[tuple[int, int]]] = {}
        for state in self._model.states:
            self._add_transitions(state)

        if scoring is not None:
            self.scoring = scoring
        elif self._model.gmms:
            self.scoring = self._gmm_scoring(
                mfcc_config or find_in_recipe(folder, "conf/mfcc.conf")
            )
        else:
            self.scoring = self._external_scoring()
            self.self_loop_scale = self.scoring.acoustic_scale  # Kaldi's recipes have them equal
        if lang is not None:
            self._take_lang(Lang(lang))

    def _add_transitions(self, state: _TransitionState) -> None:
        """In Kaldi's order, so that the ids are its transition ids."""
        phone, number, forward_pdf, loop_pdf = state
        topology = self._model.topology[phone]
        targets = topology[number].targets
        first = len(self.transitions)
        loop = first + targets.index(number) if number in targets else 0
        exits = []
        for transition, target in enumerate(targets, first):
            ends_phone = target == len(topology) - 1
            pdf = loop_pdf if transition == loop else forward_pdf
            log_prob = float(self._model.log_probs[transition])
            self.transitions.append(Transition(pdf, phone, loop, ends_phone, log_prob))
            if transition != loop:
                exits.append((END if ends_phone else target, transition))
        self._exits[state] = exits

    def _identity(self) -> str:
        return f"Kaldi {zlib.crc32(ascii(self._model.states).encode()):08x}"

    def _pdf_count(self) -> int:
        return 1 + max(transition.pdf for transition in self.transitions)

    def _external_scoring(self) -> Scoring:
        """For a model that is no GMM, whose scores the user computes."""
        factor_file = self.folder / "frame_subsampling_factor"
        factor = "".join(read_lines(factor_file)).strip() if factor_file.exists() else "1"
        subsampling = int(factor) if factor.isdigit() else 1
        has_loop_pdfs = any(forward != loop for _, _, forward, loop in self._model.states)
        is_chain = factor != "1" or has_loop_pdfs
        reason = f"{self.file.name} is a {self._model.kind} model, and only GMMs are run here"
        return Scoring(
            identity=self._identity(),
            pdfs=self._pdf_count(),
            frame_seconds=_FRAME_SECONDS * subsampling,
            acoustic_scale=1.0 if is_chain else 0.1,
            needs_scores_because=reason,
        )

    def _gmm_scoring(self, mfcc_config: Path | None) -> Scoring:
        gmms = self._model.gmms
        pdfs = self._pdf_count()
        if len(gmms) != pdfs:
            raise InputError(f"{self.file} has {len(gmms)} GMMs for {pdfs} pdfs")
        gaussians = _mixtures(gmms)
        if mfcc_config is None:
            front_end = None
            frame_seconds = _FRAME_SECONDS
            reason = (
                f"no conf/mfcc.conf was found in or above {self.folder}; name it with --mfcc-config"
            )
            log.warning("audio cannot be decoded: %s", reason)
        else:
            front_end = _front_end(self.folder, mfcc_config, dimension=gaussians.means.shape[1])
            frame_seconds = front_end.settings["options"]["frame-shift"] / 1000
            reason = ""
        return Scoring(
            identity=self._identity(),
            pdfs=pdfs,
            frame_seconds=frame_seconds,
            acoustic_scale=_GMM_ACOUSTIC_SCALE,
            front_end=front_end,
            gaussians=gaussians,
            needs_scores_because=reason,
            files=self._files_to_keep(),
        )

    def _files_to_keep(self) -> dict[str, bytes]:
        paths = {
            "final.mdl": self.file,
            "tree": self.folder / "tree",
            "phones.txt": self.folder / "phones.txt",
        }
        return {name: path.read_bytes() for name, path in paths.items() if path.exists()}

    def check_phones(self, table: Path) -> None:
        """Refuses another folder's phones.txt if it is not the model's."""
        phones = _spoken_phones(table)
        model_table = self.folder / "phones.txt"
        matches = set(phones) == set(self._model.topology)
        if matches and model_table.exists():
            matches = _spoken_phones(model_table) == phones
        if not matches:
            raise InputError(f"{table} does not have the phones of the model in {self.folder}")

    def _take_lang(self, lang: Lang) -> None:
        self.check_phones(lang.folder / "phones.txt")
        self._tree = read_tree(self.folder / "tree")
        self._lexicon = lang.lexicon
        self.context = PhoneContext(self._tree.width, self._tree.centre)
        self.phones = lang.phones
        self.base_phones = lang.base_phones
        self.silence = lang.silence
        self.noises = _noise_phones(lang)

    def dictionary(self, words: Sequence[str]) -> Pronunciations:
        return dict(self._lexicon)

    def own_words(self) -> list[str]:
        return [word for word in self._lexicon if is_spoken(word)]

    def hmm(self, window: Sequence[int]) -> Hmm:
        phone = window[self.context.centre]
        event = dict(enumerate(window))  # what the tree's questions are about
        arcs = []
        for number, state in enumerate(self._model.topology[phone][:-1]):
            if state.forward_class < 0:
                raise InputError("a topology with states that take no frame is not supported")
            forward_pdf = self._tree.pdf_of(event | {PDF_CLASS: state.forward_class})
            loop_pdf = self._tree.pdf_of(event | {PDF_CLASS: state.loop_class})
            exits = None
            if forward_pdf is not None and loop_pdf is not None:
                exits = self._exits.get((phone, number, forward_pdf, loop_pdf))
            if exits is None:
                raise InputError(f"the tree in {self.folder} is not the one of {self.file.name}")
            arcs += [(number, target, transition) for target, transition in exits]
        return tuple(arcs)
