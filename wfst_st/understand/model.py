"""A semantic model and its stored form."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from wfst_st.base.arrays import Floats
from wfst_st.io.source import PathLike
from wfst_st.store.folder import Folder, Part, write_folder
from wfst_st.text.english.values import NORMALIZERS
from wfst_st.understand.discriminative.models import Discriminative
from wfst_st.understand.network.automaton import Network
from wfst_st.understand.network.symbols import FIRST_WORD, Marker, Symbols
from wfst_st.understand.parse.domain import DomainWeights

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
    discriminative: Discriminative | None = None  # None for a plain trained model too
    domain_weights: DomainWeights | None = None  # None stands for the default ones
    skip_words: Sequence[str] = ()  # phrases that may be left out of what was said
    markers: list[Marker] = field(init=False)  # by number

    def __post_init__(self) -> None:
        object.__setattr__(self, "markers", list(self.symbols.markers))

    def save(
        self,
        path: PathLike,
        weights: dict[str, float],
        training: dict[str, Any],
        sources: tuple[dict[str, Any], dict[str, Part]] | None = None,
    ) -> None:
        """`training` records how the model was made; `sources` are more entries and parts."""
        entries, more_parts = sources or ({}, {})
        parts: dict[str, Part] = {
            **more_parts,
            "words": list(self.symbols.labels),
            "markers": [json.dumps(marker) for marker in self.markers],
            **self.network.parts("network"),
        }
        if self.speech is not None:
            parts.update(self.speech.parts("speech"))
        if self.background is not None:
            parts["background"] = self.background
        if self.discriminative is not None:
            parts.update(self.discriminative.parts())
        settings: dict[str, Any] = {"allowance": self.allowance}
        if self.domain_weights is not None:
            settings["domain"] = self.domain_weights._asdict()
        if self.symbols.language:
            settings["language"] = self.symbols.language
        if self.skip_words:
            settings["skip_words"] = list(self.skip_words)
        manifest = {
            "system": SYSTEM,
            "settings": settings,
            "weights": weights,
            "training": training,
            **entries,
        }
        write_folder(path, manifest, parts)

    @classmethod
    def from_folder(cls, folder: Folder) -> SemanticModel:
        """Raises ValueError if the parts do not fit one another."""
        markers = [Marker(*json.loads(line)) for line in folder.words("markers")]
        settings = folder.manifest["settings"]
        domain = settings.get("domain")
        model = cls(
            symbols=Symbols(folder.words("words"), markers, settings.get("language")),
            skip_words=settings.get("skip_words", ()),
            network=Network.from_folder(folder, "network"),
            allowance=float(settings["allowance"]),
            speech=Network.from_folder(folder, "speech") if folder.has("speech.cost") else None,
            background=folder.array("background", np.float32) if folder.has("background") else None,
            discriminative=Discriminative.from_folder(folder),
            domain_weights=domain and DomainWeights(**domain),
        )
        if not _is_consistent(model):
            raise ValueError("the words or the markers do not fit the network")
        return model


def _is_consistent(model: SemanticModel) -> bool:
    vocabulary_size = len(model.symbols.labels)
    if model.network.label.max(initial=0) >= FIRST_WORD + vocabulary_size:
        return False
    if model.background is not None and len(model.background) != vocabulary_size + 1:
        return False
    numbers = (name for kind, name in model.markers if kind == "integer")
    if not all(name.removeprefix("-").isdecimal() for name in numbers):
        return False
    return all(name in NORMALIZERS for kind, name in model.markers if kind == "rule")
