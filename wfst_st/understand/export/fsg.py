"""A word graph as a PocketSphinx finite-state grammar."""

import math
from collections.abc import Iterator

from wfst_st.understand.network.word_graph import WordState, transitions

_MAX_COST = 80


def fsg_lines(graph: list[WordState]) -> Iterator[str]:
    yield "FSG_BEGIN grammar"
    yield f"NUM_STATES {len(graph) + 1}"
    yield "START_STATE 0"
    yield f"FINAL_STATE {len(graph)}"
    for source, target, cost, word in transitions(graph):
        # PocketSphinx reads a float, and refuses 0 and anything above 1.
        probability = math.exp(-min(max(cost, 0), _MAX_COST))
        yield f"TRANSITION {source} {target} {probability:.6e} {word}".rstrip()
    yield "FSG_END"
