"""What is written reads back, recognised from its content, with the same paths and costs."""

import random
import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import all_paths, random_lattice, read

import wfst_st
from wfst_st import Lattice, Scales
from wfst_st.formats.lattices.names import OUTPUT_FORMATS
from wfst_st.formats.lattices.writer import LatticeWriter
from wfst_st.formats.openfst.symbols import read_symbols, symbol_lines

AWKWARD = ["[noise]", "<unk>", "#0", "don't", "a|b", "|||", "'em", '"q"', "\\", "&amp;", "0", "é,1"]
SCALES = Scales(2, 0.5)
ONE_SCORE = ("plf", "fst", "fst-text")


def round_trip(lattice, format, words):
    with tempfile.TemporaryDirectory() as name:
        table, path = Path(name, "words.txt"), Path(name, "lattice")
        table.write_text("\n".join(symbol_lines(dict.fromkeys(words))), encoding="utf-8")
        writer = LatticeWriter(format, SCALES, read_symbols(table), nbest=10_000)
        path.write_bytes(writer.encode(lattice, "key1", 0))
        numbered = format in ("kaldi", "kaldi-text")
        named = {"plf": "plf-log"}.get(format)  # a few small positive logs look like probabilities
        [utterance] = read(path, words=table if numbered else None, format=named)
        return utterance.lattice


def after_a_plain_word(lattice):
    """As real lattices have one: numbers alone would be taken for integer labels."""
    arcs = [(s + 1, t + 1, word, costs) for s, t, word, costs in lattice.arcs()]
    finals = {state + 1: costs for state, costs in lattice.finals().items()}
    return Lattice.from_arcs([(0, 1, "so", (0.5, 0)), *arcs], finals)


def table(lattice, format, scaled):
    rows = sorted((words, 2 * g + 0.5 * a, g, a) for words, (g, a), _ in all_paths(lattice))
    if format in ONE_SCORE:
        return sorted((words, graph if scaled else total) for words, total, graph, _ in rows)
    if format in ("nbest", "json"):  # these keep the best path for each sentence
        return list({row[0]: row[:2] for row in reversed(rows)}.values())
    return rows


@pytest.mark.parametrize("format", [name for name in OUTPUT_FORMATS if name != "cn"])
@given(
    seed=st.integers(0, 10**6),
    own=st.text(st.characters(categories=["Ll", "Nd", "P", "Sm"], max_codepoint=0x17F), min_size=1),
)
def test_paths_and_costs_survive(format, seed, own):
    words = [*AWKWARD, own]
    lattice = after_a_plain_word(random_lattice(random.Random(seed), words))
    back = round_trip(lattice, format, ["so", *words])
    assert table(back, format, scaled=True) == table(lattice, format, scaled=False)


@pytest.mark.parametrize("format", OUTPUT_FORMATS)
def test_awkward_words_survive(format):
    back = round_trip(Lattice.from_words(AWKWARD), format, AWKWARD)
    assert list(wfst_st.best_paths(back)[0].words) == AWKWARD


@pytest.mark.parametrize(
    "format", [name for name in OUTPUT_FORMATS if name not in ("fst-text", "cn")]
)
@pytest.mark.parametrize("lattice", [Lattice.from_words([]), Lattice.from_arcs([], {})], ids=repr)
def test_empty_lattices_survive(format, lattice):
    assert round_trip(lattice, format, ["a"]).num_arcs == 0


@given(seed=st.integers(0, 10**6))
def test_a_confusion_network_survives(seed):
    lattice = after_a_plain_word(random_lattice(random.Random(seed), AWKWARD, 5))
    slots = wfst_st.confusion_network(lattice, SCALES)
    back = round_trip(lattice, "cn", AWKWARD)
    assert [arc.word for arc in back.arcs()] == [word for slot in slots for word, _ in slot]
    expected = [posterior for slot in slots for _, posterior in slot]
    assert wfst_st.arc_posteriors(back).tolist() == pytest.approx(expected, abs=1e-4)


def test_pynini_opens_our_fst(tmp_path):
    pynini = pytest.importorskip("pynini")
    (tmp_path / "x").write_bytes(LatticeWriter("fst").encode(Lattice.from_words(AWKWARD), None, 0))
    fst = pynini.Fst.read(str(tmp_path / "x"))
    assert fst.verify() and fst.string(fst.output_symbols()).split() == AWKWARD
