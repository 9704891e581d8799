"""Writes HTK's Standard Lattice Format."""

from __future__ import annotations

import re

from wfst_st.formats.lattices.plf import with_one_end
from wfst_st.formats.lattices.slf_sections import (
    NULL,
)
from wfst_st.lattice.lattice import (
    Lattice,
    data_of,
)
from wfst_st.lattice.paths import Scales


def escaped(value: str) -> str:
    """With a backslash before each space and backslash, and before a leading quote or #."""
    return re.sub(r"""^['"#]|\\| """, r"\\\g<0>", value)


def _node_lines(lattice: Lattice, num_nodes: int) -> list[str]:
    times = data_of(lattice).times
    if times is None or len(times) == 0:
        return [f"I={node}" for node in range(num_nodes)]
    seconds = times.tolist()
    seconds.append(max(seconds))  # for the end node, if one was added
    return [f"I={node} t={seconds[node]:.6g}" for node in range(num_nodes)]


def format_slf(lattice: Lattice, key: str, scales: Scales) -> str:
    """Words on links. The lattice must have only the two standard costs."""
    arcs, end = with_one_end(lattice)
    lm_scale, acoustic_scale = scales.of(lattice)
    num_nodes = end + 1 if lattice.num_states else 0
    lines = [
        "VERSION=1.0",
        f"UTTERANCE={escaped(key)}",
        f"lmscale={lm_scale:.10g} acscale={acoustic_scale:.10g}",
        f"N={num_nodes} L={len(arcs)}",
        *_node_lines(lattice, num_nodes),
    ]
    for link, (source, target, word, (graph, acoustic)) in enumerate(arcs):
        lines.append(
            f"J={link} S={source} E={target} W={escaped(word or NULL)} "
            f"a={-acoustic + 0.0:.10g} l={-graph + 0.0:.10g}"  # adding zero turns -0 into 0
        )
    return "\n".join(lines) + "\n"
