"""How a translation model is searched."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

from wfst_st._core import _native
from wfst_st.base.errors import InputError

JOINT = "joint"
PHRASE = "phrase"
HIERO = "hiero"
SYSTEMS = (JOINT, PHRASE, HIERO)
DECISIONS = ("best", "sum", "mbr")
_REORDERINGS = {JOINT: ("none", "ibm", "local"), PHRASE: ("none", "skip"), HIERO: ("none",)}
_MAX_WINDOW = {JOINT: _native.MAX_WINDOW, PHRASE: 30, HIERO: 30}
_DEFAULT_WINDOW = 6
_DEFAULT_HIERO_WINDOW = 12


@dataclass(frozen=True)
class SearchSettings:
    """Stored with the model, under these names, since its weights are tuned for them."""

    system: str
    beam: float = 3.5  # in units of the model's scale; may be infinite
    reorder: str = "none"  # the name of a reordering constraint
    window: int = _DEFAULT_WINDOW  # how far words may move; for hiero, how many a rule may span
    decision: str = "best"  # the best path, the "sum" over source paths, or minimum Bayes risk
    sharpness: float = 1.0  # of the posterior, when the decision is not "best"

    def __post_init__(self) -> None:
        if self.system not in SYSTEMS:
            raise InputError(f"the system is one of {', '.join(SYSTEMS)}, not {self.system!r}")
        if not self.beam > 0:
            raise InputError(f"the beam must be above 0, not {self.beam}")
        reorderings = _REORDERINGS[self.system]
        if self.reorder not in reorderings:
            if self.system == HIERO:
                raise InputError(
                    "a hiero model takes no --reorder. Its rules reorder by themselves."
                )
            raise InputError(
                f"reorder must be one of {', '.join(reorderings)} in a {self.system} model, not "
                f"{self.reorder!r}."
            )
        widest = _MAX_WINDOW[self.system]
        if self.window not in range(1, widest + 1) or type(self.window) is not int:
            raise InputError(f"the window must be 1 to {widest}, not {self.window}")
        if self.decision not in DECISIONS:
            raise InputError(f"the decision is one of {', '.join(DECISIONS)}: {self.decision!r}")
        if not 0 < self.sharpness < math.inf:
            raise InputError(f"the sharpness must be above 0, not {self.sharpness}")

    @classmethod
    def default(cls, system: str) -> SearchSettings:
        return cls(system, window=_DEFAULT_HIERO_WINDOW if system == HIERO else _DEFAULT_WINDOW)

    @classmethod
    def from_json(cls, system: str, stored: Mapping[str, Any]) -> SearchSettings:
        """Format version 1 has no decision."""
        settings = cls(
            system, beam=float(stored["beam"]), reorder=stored["reorder"], window=stored["window"]
        )
        return settings.overridden(
            decision=stored.get("decision"), sharpness=stored.get("sharpness")
        )

    def overridden(self, **overrides: Any) -> SearchSettings:
        """With these fields replaced. None leaves a field as it is."""
        changes = {name: value for name, value in overrides.items() if value is not None}
        return replace(self, **changes)

    def to_json(self) -> dict[str, Any]:
        """Without the system, which the manifest has elsewhere."""
        stored = asdict(self)
        del stored["system"]
        if not math.isfinite(self.beam):
            stored["beam"] = "inf"  # JSON has no such number
        return stored
