"""Parsing whole files, as a batch task."""

from __future__ import annotations

from collections.abc import Mapping

from wfst_st.batch.run import ONE_THREAD, BatchOptions, BatchReport, run_batch
from wfst_st.batch.task import Item, json_line
from wfst_st.formats.destination import Destination
from wfst_st.formats.parses import Parse
from wfst_st.formats.reader import Inputs, as_input
from wfst_st.formats.source import PathLike
from wfst_st.lattice.paths import OWN_SCALES, Scales
from wfst_st.loglinear import ModelTask
from wfst_st.understand.parser import DEFAULT_THRESHOLD, Parser


def _line(item: Item, parse: Parse, **more: object) -> bytes:
    fields = {"key": item.key, **parse.to_json(), "index": item.position, **more}
    return json_line(fields)


class _Parse(ModelTask[Parser]):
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
) -> BatchReport:
    """Write a line of JSON for every utterance, or with `nbest`, up to that many."""
    options = {
        "beam": beam,
        "threshold": threshold,
        "scales": scales,
        "weights": dict(weights or {}),
    }
    task = _Parse(Parser, model, options, nbest)
    return run_batch(task, as_input(inputs), Destination.of(output), batch)
