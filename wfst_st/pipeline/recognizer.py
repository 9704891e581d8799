"""Decoding speech from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_st.base.errors import InputError
from wfst_st.batch.reopening import Reopening
from wfst_st.formats.audio.matrix import Matrix
from wfst_st.formats.audio.samples import Samples
from wfst_st.formats.audio.speech_input import signal_at
from wfst_st.grammar.lists import GivenList, portable_lists
from wfst_st.io.source import Origin, PathLike
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.pipeline.stream import Stream
from wfst_st.speech.decode.options import BEAM, LATTICE_BEAM, MAX_ACTIVE, DecodeOptions


class Recognizer:
    """A loaded graph, ready to decode. Threads may share one, and it pickles.

    The arguments are `decode`'s options. With `am`, `graph` may be a model or a grammar file.
    """

    def __init__(
        self,
        graph: PathLike,
        *,
        am: PathLike | None = None,
        mfcc_config: PathLike | None = None,
        beam: float = BEAM,
        max_active: int = MAX_ACTIVE,
        lattice_beam: float = LATTICE_BEAM,
        acoustic_scale: float | None = None,
        frame_shift: float | None = None,
        rescore: bool = True,
        language: str | None = None,
        tokens: PathLike | None = None,
        threshold: float | None = None,
        spot: bool = False,
        readable: bool = False,
        glossary: PathLike | None = None,
        lists: Mapping[str, GivenList] | None = None,
        context: Mapping[str, Any] | None = None,
    ) -> None:
        options = DecodeOptions(
            am=am,
            mfcc_config=mfcc_config,
            rescore=rescore,
            beam=beam,
            max_active=max_active,
            lattice_beam=lattice_beam,
            acoustic_scale=acoustic_scale,
            frame_shift=frame_shift,
            language=language,
            tokens=tokens,
            threshold=threshold,
            spot=spot,
            readable=readable,
            glossary=glossary,
            lists=portable_lists(lists),
            context=context,
        )
        self._opened = Reopening(RecognitionEngine, graph, options)

    @property
    def _engine(self) -> RecognitionEngine:
        return self._opened.engine

    def stream(self, *, pause: float | None = None) -> Stream:
        """For live audio. `pause` seconds with no speech end an utterance.

        By default that is 1.1 with a grammar, and otherwise 0.6.
        """
        return Stream(self._engine, pause)

    def recognize(self, speech: PathLike | NDArray[Any], rate: int | None = None) -> Recognition:
        """`speech` is an audio file; samples, with their `rate`; or a row of scores for each frame.

        Samples are floats from -1 to 1, or integers of 16 or 32 bits. Channels are averaged.
        """
        if not isinstance(speech, np.ndarray):
            if not isinstance(speech, str | os.PathLike):
                raise InputError(
                    f"speech is a file's name or a NumPy array, not {type(speech).__name__}. For "
                    "raw 16-bit samples, give numpy.frombuffer(data, 'int16') and their rate."
                )
            if rate is not None:
                raise InputError(
                    "a rate goes only with a NumPy array of samples; a file has its own"
                )
            return self._engine.recognize(signal_at(Origin.of_path(speech)))
        if rate is not None:
            return self._engine.recognize(Samples.of(speech, rate))
        if speech.ndim == 1:
            raise InputError("samples need their rate, as in recognize(samples, 16000)")
        return self._engine.recognize(Matrix(np.asarray(speech, np.float32)))
