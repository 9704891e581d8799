"""Translating lattices and sentences from Python."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wfst_st.errors import InputError
from wfst_st.formats.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.loglinear import Searcher, model_weights, open_model, reading_model
from wfst_st.translate.features import DEFAULT_WEIGHTS
from wfst_st.translate.joint import SYSTEM, JointModel
from wfst_st.translate.search import NBest, Search
from wfst_st.translate.vocabulary import PreparedLattice, Vocabulary


@dataclass(frozen=True)
class Translation:
    """`source` is the chosen path. `score` is the features times the weights; higher is better."""

    text: str
    source: str
    score: float
    features: dict[str, float]


class Translator(Searcher[NBest]):
    """A loaded model, ready to search. Several threads may share one.

    `beam`, `reorder`, `window`, `scales` and `weights` override what is stored with the model.
    """

    def __init__(
        self,
        model: PathLike,
        *,
        beam: float | None = None,
        reorder: str | None = None,
        window: int | None = None,
        scales: Scales = OWN_SCALES,
        weights: Mapping[str, float] | None = None,
    ) -> None:
        self._folder = open_model(model, SYSTEM)
        self._all_weights = model_weights(self._folder, DEFAULT_WEIGHTS, scales, weights)
        with reading_model(self._folder):
            self._model = joint = JointModel.from_folder(self._folder)
        self._settings = joint.search.overridden(beam=beam, reorder=reorder, window=window)
        with reading_model(self._folder):
            self._search = Search(joint, self._all_weights, self._settings)
        words = joint.tuples.source_words, joint.tuples.target_words
        self._vocabulary = Vocabulary(*words, joint.normalize)

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each feature in use."""
        return dict(self._search.weights)

    def translate(self, source: Lattice | str) -> Translation:
        return self.nbest(source, 1)[0]

    def nbest(self, source: Lattice | str, count: int) -> list[Translation]:
        """Up to `count` translations with distinct words, best first. There is always one."""
        return self._translations(self._search_one(source, count))

    def _search_all(
        self, lattices: Sequence[Lattice], count: int, totals: Counter[str]
    ) -> list[NBest | InputError]:
        prepared: list[PreparedLattice | InputError] = []
        for lattice in lattices:
            try:
                prepared.append(self._vocabulary.prepare(lattice, totals))
            except InputError as error:
                prepared.append(error)
        found = iter(
            self._search.run([p for p in prepared if isinstance(p, PreparedLattice)], count)
        )
        return [p if isinstance(p, InputError) else next(found) for p in prepared]

    def _translations(self, found: NBest) -> list[Translation]:
        names = dict.fromkeys([*self._search.weights, *found.cost_names])
        if not found.texts:
            return [Translation("", "", 0.0, dict.fromkeys(names, 0.0))]
        columns = {name: found.column(name) for name in names}
        return [
            Translation(text, source, row[0], {n: row[c] if c else 0.0 for n, c in columns.items()})
            for text, source, row in zip(
                found.texts, found.sources, found.numbers.tolist(), strict=True
            )
        ]
