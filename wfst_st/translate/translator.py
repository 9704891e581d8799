"""Translating lattices and sentences from Python."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from wfst_st.errors import InputError, shown
from wfst_st.formats.folder import Folder
from wfst_st.formats.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.translate.features import DEFAULT_WEIGHTS
from wfst_st.translate.joint import JointModel, checked_weights
from wfst_st.translate.search import NBest, Search
from wfst_st.translate.vocabulary import PreparedLattice, Vocabulary

MAX_NBEST = 100_000


@dataclass(frozen=True)
class Translation:
    """`source` is the chosen path. `score` is the features times the weights; higher is better."""

    text: str
    source: str
    score: float
    features: dict[str, float]


def _cost_weights(scales: Scales, tuned: bool) -> dict[str, float]:
    """Given one scale, the other is a tuned model's own, or else 1 as in Kaldi."""
    given = {"graph": scales.lm, "acoustic": scales.acoustic}
    weights = {name: scale for name, scale in given.items() if scale is not None}
    return dict.fromkeys(given, 1.0) | weights if weights and not tuned else weights


def check_nbest(count: int) -> None:
    if not 1 <= count <= MAX_NBEST:
        raise InputError(f"an N-best list has 1 to {MAX_NBEST} entries, not {count}")


class Translator:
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
        self._folder = Folder(model)
        self._model = joint = JointModel.from_folder(self._folder)
        self._settings = joint.search.overridden(beam=beam, reorder=reorder, window=window)
        for name in weights or ():
            if name not in joint.weights and name not in DEFAULT_WEIGHTS:
                raise InputError(
                    f"{os.fspath(model)} has no feature {shown(name)}: {', '.join(joint.weights)}"
                )
        changes = {**_cost_weights(scales, joint.tuned), **(weights or {})}
        self._all_weights = joint.weights | checked_weights(changes)
        try:
            self._search = Search(joint, self._all_weights, self._settings)
        except ValueError as error:
            raise self._folder.damaged(error) from None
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
        check_nbest(count)
        lattice = source if isinstance(source, Lattice) else Lattice.from_words(source)
        [found] = self._search_all([lattice], count, Counter())
        if isinstance(found, InputError):
            raise found
        return self._translations(found)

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
