"""Parsing whole files, as a batch task."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from wfst_st.batch.model_task import SearchTask
from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.batch.task import Item, json_line
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.lattices.reader import Inputs, as_input
from wfst_st.grammar.lists import GivenList, portable_lists
from wfst_st.io.destination import Destination
from wfst_st.io.source import PathLike
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.understand.parse.engine import DEFAULT_THRESHOLD, ParseEngine, ParseOptions


def _line(item: Item, parse: Parse, **more: object) -> bytes:
    fields = {"key": item.key, **parse.to_json(), "index": item.position, **more}
    return json_line(fields)


class _Parse(SearchTask[ParseEngine]):
    def __init__(self, model: PathLike, options: ParseOptions, nbest: int | None) -> None:
        self._options = options
        super().__init__(model, nbest)

    def open(self, path: PathLike) -> ParseEngine:
        return ParseEngine(path, self._options)

    def identity(self) -> dict[str, str]:
        """Lists are in the model's fingerprint. A context counts only if it is given."""
        options = dict(vars(self._options))
        del options["lists"]
        if not options["context"]:
            del options["context"]
        return self.journal_identity("understand.parser.Parser", options=options)

    def result(self, item: Item, found: list[Parse]) -> bytes:
        return b"".join(_line(item, parse, rank=rank) for rank, parse in enumerate(found, 1))

    def placeholder(self, item: Item, error: str) -> bytes:
        return _line(item, Parse("", None), rank=1, error=error)


def parse_file(
    model: PathLike,
    inputs: Inputs,
    output: PathLike | None = None,
    *,
    nbest: int | None = None,
    beam: float | None = None,
    threshold: float = DEFAULT_THRESHOLD,
    scales: Scales = OWN_SCALES,
    weights: Mapping[str, float] | None = None,
    batch: BatchOptions = ONE_THREAD,
    lists: Mapping[str, GivenList] | None = None,
    context: Mapping[str, Any] | None = None,
) -> BatchReport:
    """Write a line of JSON for every utterance, or with `nbest`, up to that many."""
    options = ParseOptions(
        beam=beam,
        threshold=threshold,
        scales=scales,
        weights=dict(weights or {}),
        lists=portable_lists(lists),
        context=context,
    )
    task = _Parse(model, options, nbest)
    return run_batch(task, as_input(inputs), Destination.of(output), batch)
