"""Translating lattices and sentences from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from wfst_st.batch.reopening import Reopening
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.translate.engine import TranslateOptions, Translation, TranslationEngine
from wfst_st.translate.search.decision import Feature


class Translator:
    """A loaded model, ready to search. Threads may share one, and it pickles.

    `features` are the user's own, by name. The other options override what the model stores.
    """

    def __init__(
        self,
        model: PathLike,
        *,
        beam: float | None = None,
        reorder: str | None = None,
        window: int | None = None,
        decision: str | None = None,
        scales: Scales = OWN_SCALES,
        weights: Mapping[str, float] | None = None,
        features: Mapping[str, Feature] | None = None,
        glossary: PathLike | None = None,
    ) -> None:
        options = TranslateOptions(
            beam=beam,
            reorder=reorder,
            window=window,
            decision=decision,
            scales=scales,
            weights=weights,
            features=features,
            glossary=glossary,
        )
        self._opened = Reopening(TranslationEngine, model, options)

    @property
    def _engine(self) -> TranslationEngine:
        return self._opened.engine

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each feature in use."""
        return self._engine.weights

    def translate(self, source: Lattice | str) -> Translation:
        return self._engine.translate(source)

    def translate_many(self, sources: Iterable[Lattice | str]) -> list[Translation]:
        """One for each sentence or lattice."""
        lists = self._engine.search_many(sources, 1)
        return [self._engine.translations(nbest)[0] for nbest in lists]

    def nbest(self, source: Lattice | str, count: int) -> list[Translation]:
        """Up to `count` translations with distinct words, best first. There is always one."""
        return self._engine.nbest(source, count)
