"""Parsing lattices and sentences from Python."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from wfst_st.batch.reopening import Reopening
from wfst_st.formats.corpora.parses import Parse
from wfst_st.grammar.lists import GivenList, portable_lists
from wfst_st.io.source import PathLike
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.understand.parse.engine import DEFAULT_THRESHOLD, ParseEngine, ParseOptions


class Parser:
    """A loaded grammar or trained model, ready to search. Threads may share one, and it pickles.

    An utterance gets no parse if its domain score is below `threshold`; -inf accepts all that the
    network can match. `beam`, `scales` and `weights` override what is stored with the model.
    Each of `lists`, a file or its phrases, replaces the grammar's own. `context` is for hassil's
    conditions, unless a call gives another.
    """

    def __init__(
        self,
        model: PathLike,
        *,
        beam: float | None = None,
        threshold: float = DEFAULT_THRESHOLD,
        scales: Scales = OWN_SCALES,
        weights: Mapping[str, float] | None = None,
        lists: Mapping[str, GivenList] | None = None,
        context: Mapping[str, Any] | None = None,
    ) -> None:
        options = ParseOptions(
            beam=beam,
            threshold=threshold,
            scales=scales,
            weights=weights,
            lists=portable_lists(lists),
            context=context,
        )
        self._opened = Reopening(ParseEngine, model, options)

    @property
    def _engine(self) -> ParseEngine:
        return self._opened.engine

    @property
    def weights(self) -> dict[str, float]:
        return dict(self._engine.weights)

    def parse(self, source: Lattice | str, *, context: Mapping[str, Any] | None = None) -> Parse:
        return self._engine.in_context(context).parse(source)

    def parse_many(
        self, sources: Iterable[Lattice | str], *, context: Mapping[str, Any] | None = None
    ) -> list[Parse]:
        """One for each sentence or lattice."""
        return [parses[0] for parses in self._engine.in_context(context).search_many(sources, 1)]

    def nbest(
        self, source: Lattice | str, count: int, *, context: Mapping[str, Any] | None = None
    ) -> list[Parse]:
        """Up to `count` parses that differ in words, intent or slots, best first. Never none."""
        return self._engine.in_context(context).nbest(source, count)
