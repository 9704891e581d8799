"""The kinds of acoustic model that `--am` can name, and the scorers that run them."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from wfst_st.base.errors import InputError
from wfst_st.io.source import PathLike
from wfst_st.speech.acoustic.ctc import CtcModel
from wfst_st.speech.acoustic.kaldi import KaldiModel
from wfst_st.speech.acoustic.model import AcousticModel, Scoring
from wfst_st.speech.acoustic.onnx_ctc import OnnxScorer, with_network
from wfst_st.speech.acoustic.scorer import FrameScorer, GaussianScorer, MatrixScorer
from wfst_st.speech.acoustic.sphinx import SphinxModel, bundled_folder
from wfst_st.speech.whisper.cache import WhisperName, identify, names_whisper
from wfst_st.store.opening import open_model, reading_model


@dataclass(frozen=True)
class AcousticOptions:
    """`--am`, and the options that go with it."""

    am: PathLike = "en-us"  # a name, a folder or a file
    lang: PathLike | None = None  # the lang directory of a Kaldi model
    tokens: PathLike | None = None  # the tokens of a CTC model
    mfcc_config: PathLike | None = None  # for a Kaldi model, if not its recipe's conf/mfcc.conf
    blank: str | None = None  # of a CTC model: a token, or "first" or "last"

    @property
    def name(self) -> str:
        return os.fspath(self.am)

    @property
    def is_onnx(self) -> bool:
        return self.name.lower().endswith(".onnx")

    @property
    def is_ctc(self) -> bool:
        return self.name == "ctc" or self.is_onnx

    def has_file(self, name: str) -> bool:
        return Path(self.am, name).exists()


class Kind(NamedTuple):
    claims: Callable[[AcousticOptions], bool]  # whether `am` names a model of this kind
    open: Callable[[AcousticOptions], AcousticModel | WhisperName]


def _optional_path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)


def _refuse_kaldi_options(options: AcousticOptions) -> None:
    if options.lang is not None or options.mfcc_config is not None:
        raise InputError("--lang and --mfcc-config are for a Kaldi model")


def _open_from_graph(options: AcousticOptions) -> AcousticModel | WhisperName:
    path = Path(options.am)
    graph = open_model(path, "graph")
    with reading_model(graph):
        if whisper := graph.manifest.get("whisper"):
            return WhisperName(whisper["name"], whisper["revision"])
        scoring = Scoring.from_folder(graph)
    if scoring.network is not None:
        raise InputError(
            f"{path} is for a CTC model: give --am {scoring.network.path} and --tokens"
        )
    if scoring.gaussians is None:
        raise InputError(f"{path} holds no acoustic model: {scoring.needs_scores_because}")
    if not scoring.files:
        return SphinxModel(bundled_folder() / "en-us", scoring)
    with tempfile.TemporaryDirectory() as folder:
        for name, data in scoring.files.items():
            Path(folder, name).write_bytes(data)
        if "final.mdl" in scoring.files:
            return KaldiModel(Path(folder), _optional_path(options.lang), None, scoring)
        return SphinxModel(Path(folder), scoring)


def _open_kaldi(options: AcousticOptions) -> AcousticModel:
    lang, config = _optional_path(options.lang), _optional_path(options.mfcc_config)
    return KaldiModel(Path(options.am), lang, config)


def _open_ctc(options: AcousticOptions) -> AcousticModel:
    _refuse_kaldi_options(options)
    assert options.tokens is not None
    model = CtcModel(options.tokens, options.blank)
    if options.is_onnx:
        model.scoring = with_network(model.scoring, Path(options.am))
    return model


def _open_whisper(options: AcousticOptions) -> WhisperName:
    if options.lang is not None:
        raise InputError("--lang is a Kaldi model's lang directory; Whisper takes --language")
    _refuse_kaldi_options(options)
    return identify(options.am)


def _open_sphinx(options: AcousticOptions) -> AcousticModel:
    _refuse_kaldi_options(options)
    return SphinxModel(Path(options.am) if options.has_file("mdef") else bundled_folder() / "en-us")


# In both tables, the first that fits is taken.
KINDS = (
    Kind(lambda options: options.has_file("model.json"), _open_from_graph),
    Kind(lambda options: options.has_file("final.mdl"), _open_kaldi),
    Kind(lambda options: options.is_ctc, _open_ctc),
    Kind(lambda options: names_whisper(options.am), _open_whisper),
    Kind(lambda options: options.name == "en-us" or options.has_file("mdef"), _open_sphinx),
)
SCORERS: tuple[type[FrameScorer], ...] = (MatrixScorer, GaussianScorer, OnnxScorer)


def open_acoustic_model(options: AcousticOptions) -> AcousticModel | WhisperName:
    """Whisper scores tokens and not frames, so no graph is compiled for it: its name is enough."""
    if (options.tokens is not None) != options.is_ctc:
        am = options.name if options.is_onnx else "ctc"
        raise InputError(f"--am {am} and --tokens FILE, the model's list of tokens, go together")
    if options.blank is not None and not options.is_ctc:
        raise InputError("--blank is for a CTC model")
    for kind in KINDS:
        if kind.claims(options):
            return kind.open(options)
    raise InputError(
        f"{options.name} is no acoustic model. --am is en-us, openai/whisper-tiny, -base or "
        "-small, a Whisper folder with config.json, a CTC model as an .onnx file, ctc, a Kaldi "
        "folder with final.mdl and tree, a Sphinx folder with mdef, or a graph."
    )
