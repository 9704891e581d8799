"""A word graph as an HTK word network."""

from collections.abc import Iterator

from wfst_st.formats.lattices.slf_writer import escaped
from wfst_st.understand.network.word_graph import WordState, transitions


def slf_lines(graph: list[WordState]) -> Iterator[str]:
    """HTK wants one word on all the links into a node, so words get nodes of their own."""
    end = len(graph)
    start = end + 1
    first_word_node = start + 1
    word_nodes: dict[tuple[str, int], int] = {}  # by the word and the state that it leads to
    links = [(start, 0, 0.0)]
    for source, target, cost, word in transitions(graph):
        if word:
            node = word_nodes.setdefault((word, target), first_word_node + len(word_nodes))
            links.append((source, node, cost))
        else:
            links.append((source, target, cost))
    links += [(node, target, 0.0) for (_, target), node in word_nodes.items()]

    yield "VERSION=1.0"
    yield f"start={start} end={end}"
    yield f"N={first_word_node + len(word_nodes)} L={len(links)}"
    for node in range(first_word_node):
        yield f"I={node} W=!NULL"
    for (word, _), node in word_nodes.items():
        yield f"I={node} W={escaped(word)}"
    for number, (source, target, cost) in enumerate(links):
        log_probability = -cost + 0.0  # never -0.0
        yield f"J={number} S={source} E={target} l={log_probability:.6g}"
