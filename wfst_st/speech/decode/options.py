"""The options of decoding."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.io.source import PathLike

BEAM = 13.0
MAX_ACTIVE = 7000
LATTICE_BEAM = 6.0


@dataclass(frozen=True)
class DecodeOptions:
    am: PathLike | None = None  # in place of the acoustic model that the graph was built with
    mfcc_config: PathLike | None = None  # for a Kaldi model
    rescore: bool = True  # whether the whole model chooses from the lattice
    beam: float = BEAM  # in nats, after acoustic scaling
    max_active: int = MAX_ACTIVE  # states in a frame; for Whisper, see `TokenDecoder`
    lattice_beam: float = LATTICE_BEAM  # 0 keeps the best path alone
    acoustic_scale: float | None = None  # None is the usual one for the acoustic model
    frame_shift: float | None = None  # in seconds, for word times; None is the model's
    language: str | None = None  # for Whisper, in place of the graph's
    tokens: PathLike | None = None  # of the CTC model that `am` names
    threshold: float | None = None  # the least domain score that gets a parse; None is 0
    spot: bool = False  # whether any speech may come before and after a grammar's sentence
    readable: bool = False  # whether a translation gets capitals and punctuation
    glossary: PathLike | None = None  # of terms that a translation must use
    lists: Mapping[str, Any] | None = None  # in place of a grammar's own, by name
    context: Mapping[str, Any] | None = None  # that a grammar's conditions ask about

    def __post_init__(self) -> None:
        if not (self.beam > 0 and self.max_active > 0 and 0 <= self.lattice_beam < math.inf):
            raise InputError(
                "--beam and --max-active must be above 0, and --lattice-beam 0 or more"
            )
        if self.threshold is not None and math.isnan(self.threshold):
            raise InputError("the threshold must be a number")
        for value in (self.acoustic_scale, self.frame_shift):
            if value is not None and not 0 < value < 1e6:
                raise InputError("the acoustic scale and the frame shift must be above 0")
