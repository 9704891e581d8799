"""An utterance as the parser holds it, and what the recogniser alone makes of it."""

from __future__ import annotations

from typing import NamedTuple

from wfst_st.lattice.lattice import Lattice
from wfst_st.understand.parse.paths import ScoredPath, heard_path, is_one_path


class Speech(NamedTuple):
    lattice: Lattice  # in the model's words; this one is searched
    verbatim: Lattice  # the same with its hesitations
    scales: dict[str, float]  # by the name of the cost

    def heard_words(self) -> list[str]:
        return heard_path(self.verbatim, list(self.scales.values())).words

    def posterior_scales(self) -> list[float]:
        """Only their ratios are tuned, so the graph cost is taken as a log probability."""
        unit = abs(self.scales["graph"]) or 1
        return [scale / unit for scale in self.scales.values()]

    def fit(self, path: ScoredPath) -> float:
        """How much worse the recogniser finds this path than its own best: 0 or less."""
        if is_one_path(self.lattice):
            return 0.0
        heard = heard_path(self.lattice, list(self.scales.values()))
        scales = zip(self.scales, self.posterior_scales(), strict=True)
        return sum(scale * (path.features[name] - heard.features[name]) for name, scale in scales)
