"""A word graph as the G.fst of a Kaldi lang directory."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np

from wfst_st.base.errors import InputError
from wfst_st.formats.openfst.binary import FstArrays, fst_bytes
from wfst_st.formats.openfst.symbols import read_symbols
from wfst_st.io.output import open_output
from wfst_st.io.source import PathLike
from wfst_st.understand.network.word_graph import WordState, deterministic

_BACKOFF = "#0"


def read_word_ids(table: Path) -> dict[str, int]:
    """From a lang directory's words.txt."""
    word_ids = {word: int(label) for label, word in read_symbols(table).words.items()}
    if _BACKOFF not in word_ids:
        raise InputError(f"{table} has no {_BACKOFF}; is it from Kaldi's prepare_lang.sh?")
    return word_ids


def write_kaldi_grammar(output: PathLike, graph: list[WordState], word_ids: dict[str, int]) -> None:
    """If `output` is a folder, it gets a G.fst."""
    path = Path(output, "G.fst") if os.path.isdir(output) else output
    with open_output(path) as file:
        file.write(fst_bytes(_grammar_fst(deterministic(graph), word_ids), "standard"))


def _grammar_fst(graph: list[WordState], word_ids: dict[str, int]) -> FstArrays:
    rows = []
    for number, state in enumerate(graph):
        arcs = [
            (number, word_ids[word], word_ids[word], target, cost)
            for word, target, cost in state.arcs
        ]
        if state.backoff is not None:
            arcs.append((number, word_ids[_BACKOFF], 0, state.backoff.target, state.backoff.cost))
        rows += sorted(arcs)
    table = np.array(rows, np.float64)
    sources, inputs, outputs, targets = table[:, :4].astype(np.int64).T
    return FstArrays(
        source=sources,
        target=targets,
        input=inputs,
        output=outputs,
        costs=table[:, 4:],
        finals=np.array([[state.final] for state in graph]),
    )
