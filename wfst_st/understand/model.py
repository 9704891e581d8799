"""A semantic model and its stored form."""

from __future__ import annotations

import json
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wfst_st.arrays import Floats
from wfst_st.formats.folder import Folder, Part, write_folder
from wfst_st.formats.source import PathLike
from wfst_st.understand.discriminative import Discriminative
from wfst_st.understand.network import Network
from wfst_st.understand.symbols import FIRST_WORD, Marker, Symbols
from wfst_st.understand.values import NORMALIZERS

SYSTEM = "grammar"
GENERATIVE_WEIGHTS = {"graph": 1.0, "acoustic": 0.1, "grammar": 1.0, "words": 0.0, "slots": 0.0}
DISCRIMINATIVE_WEIGHTS = {"language": 0.0, "intent": 1.0, "tagger": 1.0}
FEATURES = (*GENERATIVE_WEIGHTS, *DISCRIMINATIVE_WEIGHTS)


@dataclass(frozen=True)
class SemanticModel:
    """A compiled grammar has only a network. A trained model has the rest too."""

    symbols: Symbols
    network: Network
    allowance: float  # added to the domain score, which must reach the threshold
    speech: Network | None = None  # a smaller network with much the same words, for recognisers
    background: Floats | None = None  # log probability of an unknown word, then of each known one
    discriminative: Discriminative | None = None
    markers: list[Marker] = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "markers", list(self.symbols.markers))

    def save(self, path: PathLike, weights: dict[str, float], training: dict[str, Any]) -> None:
        parts: dict[str, Part] = {
            "words": list(self.symbols.labels),
            "markers": [json.dumps(marker) for marker in self.markers],
            **self.network.parts("network"),
            **(self.speech.parts("speech") if self.speech else {}),
            **({} if self.background is None else {"background": self.background}),
            **(self.discriminative.parts() if self.discriminative else {}),
        }
        write_folder(
            path,
            {
                "system": SYSTEM,
                "settings": {"allowance": self.allowance},
                "weights": weights,
                "training": training,
            },
            parts,
        )

    @classmethod
    def from_folder(cls, folder: Folder) -> SemanticModel:
        markers = [Marker(*json.loads(line)) for line in folder.words("markers")]
        model = cls(
            Symbols(folder.words("words"), markers),
            Network.from_folder(folder, "network"),
            float(folder.manifest["settings"]["allowance"]),
            Network.from_folder(folder, "speech") if folder.has("speech.cost") else None,
            folder.array("background", np.float32) if folder.has("background") else None,
            Discriminative.from_folder(folder),
        )
        words = len(model.symbols.labels)
        if (
            model.network.label.max(initial=0) >= FIRST_WORD + words
            or (model.background is not None and len(model.background) != words + 1)
            or any(kind == "rule" and name not in NORMALIZERS for kind, name in markers)
        ):
            raise ValueError("the words or the markers do not fit the network")
        return model
