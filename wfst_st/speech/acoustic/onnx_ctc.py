"""A CTC model that was exported to ONNX and takes samples, such as wav2vec 2.0."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from wfst_st.base.arrays import Floats, Ints
from wfst_st.base.errors import FatalInputError, InputError
from wfst_st.formats.audio.matrix import Matrix
from wfst_st.formats.audio.recording import FULL_SCALE, Audio
from wfst_st.formats.utterance import Signal
from wfst_st.io.encodings import read_lines
from wfst_st.speech.acoustic.ctc_tokens import Alphabet
from wfst_st.speech.acoustic.model import AudioNetwork, Scoring
from wfst_st.speech.acoustic.scorer import MatrixScorer
from wfst_st.speech.runtime import open_session

_RATE = 16000
_RATES = range(4_000, 96_001)
_PIECE_SECONDS = 20  # longer audio is run in pieces, since attention grows with the square
_CONTEXT_SECONDS = 2  # on each side of a piece
_SHORTEST_SECONDS = 0.1  # less is padded, to fill the network's first convolutions
_INTEGERS = {"tensor(int64)": np.int64, "tensor(int32)": np.int32, "tensor(bool)": np.bool_}


class _Runner:
    def __init__(self, network: AudioNetwork) -> None:
        self._network = network
        self._session = open_session(network.path)
        if not self._session.get_inputs():
            raise FatalInputError(f"{network.path} must take samples, but it has no inputs")
        self._audio, *self._others = self._session.get_inputs()
        shape = self._audio.shape
        has_feature_axis = any(isinstance(size, int) and size > 1 for size in shape)
        is_known = all(other.type in _INTEGERS for other in self._others)
        if self._audio.type != "tensor(float)" or has_feature_axis or not is_known:
            inputs = ", ".join(f"{i.name} {i.shape}" for i in self._session.get_inputs())
            raise FatalInputError(
                f"{network.path} must take float samples of any length, and at most their mask or "
                f"length besides, but it takes {inputs}. Export it with a dynamic axis; or, if it "
                "takes features, save its scores and use --am ctc."
            )

    def _inputs(self, samples: Floats) -> dict[str, Any]:
        inputs: dict[str, Any] = {
            self._audio.name: np.array(samples, ndmin=len(self._audio.shape) or 2)
        }
        for other in self._others:
            is_mask = len(other.shape) == 2
            values = np.ones((1, len(samples))) if is_mask else np.array([len(samples)])
            inputs[other.name] = values.astype(_INTEGERS[other.type])
        return inputs

    def scores(self, samples: Floats) -> Floats:
        """A row for each frame."""
        if self._network.normalizes:
            samples = (samples - samples.mean()) / np.sqrt(samples.var() + np.float32(1e-7))
        lacking = round(_SHORTEST_SECONDS * self._network.rate) - len(samples)
        try:
            [scores, *_] = self._session.run(
                None, self._inputs(np.pad(samples, (0, max(lacking, 0))))
            )
        except Exception as error:  # onnxruntime's errors have no common base
            raise InputError(f"{self._network.path} failed: {error}") from None
        scores = np.asarray(scores)
        if scores.ndim == 3 and 1 in scores.shape[:2]:  # the batch is first, or second
            scores = scores.reshape(-1, scores.shape[2])
        if scores.ndim != 2 or scores.dtype.kind != "f":
            raise FatalInputError(
                f"the first output of {self._network.path} must be each frame's scores, but it is "
                f"{scores.dtype} in the shape {scores.shape}"
            )
        return np.asarray(scores.T if self._network.is_transposed else scores, np.float32)


def _described_network(path: Path) -> AudioNetwork:
    """An export from transformers may have its settings beside it."""
    config = path.with_name("preprocessor_config.json")
    if not config.exists():
        return AudioNetwork(path, _RATE, normalizes=True)
    try:
        settings = json.loads("\n".join(read_lines(config)))
        rate, normalizes = settings.get("sampling_rate", _RATE), settings.get("do_normalize", True)
    except (ValueError, AttributeError) as error:
        raise InputError(f"{config} is not a JSON object ({error})") from None
    if type(rate) is not int or rate not in _RATES or not isinstance(normalizes, bool):
        raise InputError(f"in {config}, sampling_rate is in hertz, and do_normalize true or false")
    return AudioNetwork(path, rate, normalizes)


def with_network(scoring: Scoring, path: Path) -> Scoring:
    """The scoring of a CTC model whose scores come from this file.

    It is tried on one and on two seconds, which shows its axes and its frame rate.
    """
    if not path.is_file():
        raise InputError(f"cannot read {path}: no such file")
    network = _described_network(path)
    runner = _Runner(network)
    shorter, longer = (runner.scores(np.zeros(s * network.rate, np.float32)).shape for s in (1, 2))
    if shorter[0] == longer[0]:
        network = network._replace(is_transposed=True)
        shorter, longer = shorter[::-1], longer[::-1]
    frames_per_second = longer[0] - shorter[0]
    if frames_per_second <= 0:
        raise InputError(f"{path} gives no more frames for longer audio; is it a CTC model?")
    if not Alphabet(scoring.tokens).takes(longer[1]):
        raise InputError(
            f"{path} scores {longer[1]} tokens, but --tokens lists {scoring.pdfs}. It must have "
            "all of this model's, with the blank and any in added_tokens.json."
        )
    return replace(
        scoring,
        network=network,
        frame_seconds=1 / frames_per_second,
        needs_scores_because="it is for a CTC model",
    )


class OnnxScorer(MatrixScorer):
    def __init__(self, scoring: Scoring, pdfs: Ints) -> None:
        super().__init__(scoring, pdfs)
        assert scoring.network is not None
        self._rate = scoring.network.rate
        self._runner = _Runner(scoring.network)

    @classmethod
    def serves(cls, scoring: Scoring) -> bool:
        return scoring.network is not None

    def takes(self, signal: Signal) -> bool:
        return isinstance(signal, Audio)

    def _pieces(self, audio: Audio) -> Iterator[Floats]:
        hop = self.scoring.frame_seconds * self._rate
        piece, context = _PIECE_SECONDS * self._rate, _CONTEXT_SECONDS * self._rate
        samples, before = np.zeros(0, np.float32), 0
        for block in audio.audible_blocks(self._rate):
            samples = np.append(samples, (block / FULL_SCALE).astype(np.float32))
            while len(samples) >= before + piece + context:
                scores = self._runner.scores(samples[: before + piece + context])
                yield scores[round(before / hop) : round((before + piece) / hop)]
                samples, before = samples[before + piece - context :], context
        yield self._runner.scores(samples)[round(before / hop) :]

    def prepared(self, signal: Signal) -> Signal:
        assert isinstance(signal, Audio)
        return Matrix(np.concatenate(list(self._pieces(signal))))
