"""Confidence and refusal from lattices and N-best lists."""

import json
import math
import random

import pytest
from support import DEMO, all_paths, cli

import wfst_st
from wfst_st import Lattice, LatticeInput, Parser

RULES = """
public <stop> = stop [please];
public <play> = play (jazz | rock) {genre} [in the (hall | den) {room}];
"""


@pytest.fixture
def player(write, tmp_path):
    wfst_st.compile_grammar(write("player.gram", RULES), tmp_path / "player")
    return Parser(tmp_path / "player")


@pytest.fixture
def listed(write):
    def lattice_of(entry):
        [utterance] = LatticeInput(write("list.json", json.dumps(entry)))
        return utterance.lattice

    return lattice_of


def alternatives(*pairs):
    return {"alternatives": [{"transcript": text, "confidence": share} for text, share in pairs]}


@pytest.mark.parametrize(
    ("entry", "confidence"),
    [
        (alternatives(("what a top", 0.99), ("stop", 0.01)), 0.01),
        (alternatives(("stop", 0.5), ("stop please", 0.3), ("shop", 0.2)), 0.8),
        (alternatives(("stop", 0.3)), 0.3),
        (alternatives(("stop", 0.92), ("shop", None), ("top", None)), 0.92),
        (alternatives(("shop", 0.6), ("stop", None), ("top", None)), 0.2),
        ({"results": [alternatives(("stop", 0.92), ("shop", None))]}, 0.92),
        ({"results": [alternatives(("stop", 0.9)), alternatives(("please", 0.5))]}, 0.45),
    ],
)
def test_what_the_grammar_does_not_match_counts_against_it(player, listed, entry, confidence):
    parse = player.parse(listed(entry))
    assert (parse.intent, parse.confidence) == ("stop", pytest.approx(confidence))


def test_a_sentence_is_not_found_by_skipping_likelier_words(player, listed):
    parse = player.parse(listed(alternatives(("do not stop", 0.7), ("stop", 0.3))))
    assert (parse.intent, parse.text, parse.reason) == (None, "do not stop", "extra words")
    assert player.parse("um stop").intent == "stop"
    assert player.parse("never stop").reason == "no sentence matches"


def test_each_slot_has_its_own_confidence(player, listed):
    entry = alternatives(("play jazz in the den", 0.6), ("play jazz in the hall", 0.3))
    parse = player.parse(listed(entry))
    found = [parse.confidence, *(slot.confidence for slot in parse.slots)]
    assert found == pytest.approx([0.6, 0.9, 0.6])


def test_each_phrase_of_a_list_is_a_meaning(write, tmp_path, listed):
    wfst_st.compile_grammar(write("list.txt", "light on\nlight off\n"), tmp_path / "list")
    lattice = listed(alternatives(("light on", 0.6), ("light off", 0.4)))
    assert Parser(tmp_path / "list").parse(lattice).confidence == pytest.approx(0.6)


@pytest.mark.parametrize("seed", range(20))
def test_confidence_is_the_sum_over_all_paths(player, seed):
    chance = random.Random(seed)
    columns = [("play", "pay", "stop"), ("jazz", "rock", "", "please"), ("", "", "now")]
    arcs = [
        (state, state + 1, word, (chance.uniform(0, 3),))
        for state, words in enumerate(columns)
        for word in words
    ]
    lattice = Lattice.from_arcs(arcs, {len(columns): (0,)})

    def meaning(parse):
        return parse.intent, [slot.value for slot in parse.slots]

    best = player._engine.reweighted(player.weights).parse(lattice)
    masses = [(words, math.exp(-costs[0])) for words, costs, _ in all_paths(lattice)]
    ours = [
        mass for words, mass in masses if meaning(player.parse(" ".join(words))) == meaning(best)
    ]
    assert best.confidence == pytest.approx(sum(ours) / sum(mass for _, mass in masses))


def test_tuning_a_model_aims_for_a_rate_of_false_accepts(write, tmp_path):
    wfst_st.compile_grammar(DEMO / "travel.gram", tmp_path / "rules")
    lines = (DEMO / "dev.en").read_text().splitlines()
    lines = [line for line in lines if Parser(tmp_path / "rules").parse(line).intent]
    ours = write("ours", "\n".join(lines))
    labels = write("labels.jsonl", cli("parse", tmp_path / "rules", ours).out)
    wfst_st.train_grammar(labels, tmp_path / "model")
    others = [f"{line} he said" for line in lines]

    def share_accepted():
        parser = Parser(tmp_path / "model")
        return sum(bool(parser.parse(text).intent) for text in others) / len(others)

    assert share_accepted() > 0.3
    options = {"unrelated": write("others", "\n".join(others)), "false_accepts": 0.1}
    wfst_st.tune_model(tmp_path / "model", ours, labels, iterations=0, **options)
    assert 0 < share_accepted() <= 0.1
