"""The compiled network and its search against brute force, with a CTC model."""

import itertools
import json
import math
import random

import numpy as np
import pytest
from support import SlowArpa, all_paths, refused

import wfst_st
from wfst_st import Recognizer
from wfst_st.speech.acoustic.ctc_tokens import read_tokens

TOKENS = ["<blk>", "|", "a", "b", "c"]
WORDS = ["a", "ab", "bb", "cab"]


def scores_for(text, tokens=TOKENS):
    """A frame for each character; _ is the blank."""
    columns = [0 if letter == "_" else tokens.index(letter) for letter in text]
    return np.log(np.where(np.eye(len(tokens))[columns], 0.99, 0.01 / (len(tokens) - 1)))


@pytest.fixture
def ctc_graph(write, tmp_path):
    def build(model, tokens=TOKENS, **options):
        if isinstance(model, str):
            wfst_st.train_language_model(
                write("text", model), tmp_path / "lm", order=options.pop("order", 1)
            )
            model = tmp_path / "lm"
        listed = write("tokens", "\n".join(tokens) + "\n")
        wfst_st.build_graph(model, tmp_path / "graph", am="ctc", tokens=listed, **options)
        return tmp_path / "graph"

    return build


def best_alignment(words, scores):
    """Each state is the columns that it takes, and whether a path may pass it by."""
    states = [([0, 1], True)]
    for number, word in enumerate(words):
        if number > 0:
            states += [([1], False), ([0, 1], True)]
        for before, letter in zip(" " + word, word, strict=False):
            states += [([0], before != letter), ([TOKENS.index(letter)], False)]
        states.append(([0, 1], True))
    best = {-1: 0.0}
    for frame in [*scores, None]:
        onward = {}
        for state, score in best.items():
            for to in range(max(state, 0), len(states) + (frame is None)):
                if frame is not None or to == len(states):
                    gain = 0 if frame is None else frame[states[to][0]].max()
                    onward[to] = max(onward.get(to, -math.inf), score + gain)
                if state < to < len(states) and not states[to][1]:
                    break
        best = onward
    return best.get(len(states), -math.inf)


def has_the_runner_up(ctc_graph, tmp_path, seed):
    """And the best path, and costs, must equal brute force."""
    chance = random.Random(seed)
    graph = ctc_graph(" ".join(WORDS + chance.choices(WORDS, k=6)) + "\n")
    lm = SlowArpa(tmp_path / "lm")
    scores = np.log(np.random.default_rng(seed).dirichlet([0.3] * 5, size=5) + 1e-9)
    sentences = (
        s for n in range(6) for s in itertools.product(WORDS, repeat=n) if len("".join(s)) < 6
    )
    exact = {s: -lm.sentence(s) - best_alignment(s, scores) for s in sentences}
    found = Recognizer(graph, beam=math.inf, lattice_beam=4).recognize(scores)
    assert exact[tuple(found.text.split())] == pytest.approx(min(exact.values()), abs=1e-4)
    paths = wfst_st.best_paths(found.lattice, 2)
    for words, (graph_cost, acoustic_cost), _ in all_paths(found.lattice):
        assert graph_cost == pytest.approx(-lm.sentence(words), abs=0.02)
        assert graph_cost + acoustic_cost >= exact[words] - 0.02
    return [p.cost for p in paths] == pytest.approx(sorted(exact.values())[: len(paths)], abs=0.02)


def test_the_best_path_and_the_lattice_equal_brute_force(ctc_graph, tmp_path):
    """A path that meets a better one with the same words is dropped with its own alternatives."""
    assert sum(has_the_runner_up(ctc_graph, tmp_path, seed) for seed in range(12)) >= 11


def test_word_times_repeats_and_any_form_of_scores(ctc_graph):
    recognizer = Recognizer(ctc_graph("cab bb a\n"))
    scores = scores_for("__cca_b||b_b_|aa_")
    for given in (scores, np.exp(scores), scores + 7):
        found = recognizer.recognize(given)
        assert found.text == "cab bb a" and not found.partial
    assert [w.end for w in found.words][:2] == pytest.approx([0.14, 0.24])
    assert found.words[0].start <= 0.04 and found.words[2].start == pytest.approx(0.28)


def test_a_long_input_survives_the_collection_of_its_history(ctc_graph):
    recognizer = Recognizer(ctc_graph("cab bb a ab\n"))
    found = recognizer.recognize(np.tile(scores_for("cab|ab|_"), (20_000, 1)))
    assert found.text == " ".join(["cab ab"] * 20_000)
    assert wfst_st.best_paths(found.lattice)[0].words == tuple(found.text.split())
    assert found.words[-1].end == pytest.approx(0.02 * (160_000 - 2))


def test_a_translating_network_passes_extra_words_through_and_lists_the_unsayable(
    ctc_graph, write, tmp_path, caplog
):
    pairs = write("pairs", "a\tx\nab\ty z\nzed\tw\n")
    wfst_st.train_model(
        pairs, None, tmp_path / "model", plain=True, alignments=write("l", "0-0\n" * 3)
    )
    graph = ctc_graph(tmp_path / "model", extra_words=write("extra", "cab\n"))
    found = Recognizer(graph).recognize(scores_for("ab|cab|a"))
    assert (found.source, found.text) == ("ab cab a", "y z cab x")
    assert "no pronunciation for 1 word" in caplog.text
    assert (graph / "missing.txt").read_text() == "zed\n"


def test_a_result_that_reaches_no_final_state_says_so(ctc_graph, write, tmp_path, caplog):
    wfst_st.compile_grammar(
        write("g.gram", "public <go> = cab cab (ab | bb) {end};"), tmp_path / "m"
    )
    graph = ctc_graph(tmp_path / "m")
    np.save(tmp_path / "cut.npy", scores_for("cab|c"))
    np.save(tmp_path / "whole.npy", scores_for("cab|cab|ab"))
    report = wfst_st.decode_file(
        graph, [tmp_path / "cut.npy", tmp_path / "whole.npy"], tmp_path / "out"
    )
    cut, whole = map(json.loads, (tmp_path / "out").read_text().splitlines())
    assert (cut["partial"], cut["intent"], cut["text"][:3]) == (True, None, "cab")
    assert (whole["partial"], whole["slots"][0]["value"]) == (False, "ab")
    assert report.totals["partial"] == 1 and "cut: no final state" in caplog.text


def test_word_pieces_spell_words(ctc_graph):
    tokens = ["<pad>", "▁", "▁CA", "B", "A", "▁A"]
    scores = np.log(np.eye(6)[[2, 3, 0, 1, 3, 4, 5]] + 1e-4)
    assert Recognizer(ctc_graph("cab ba a\n", tokens)).recognize(scores).text == "cab ba a"


@pytest.mark.parametrize(
    "content",
    ["<blk>\n \n1\na\n", "a 3\n<blk> 0\n  1\n1 2\n", '{"a": 3, "<blk>": 0, " ": 1, "1": 2}'],
)
def test_token_lists(write, content):
    assert read_tokens(write("tokens", content)) == ["<blk>", " ", "1", "a"]


def test_mistakes_are_named(ctc_graph):
    with refused("--blank is first, last or a token"):
        ctc_graph("a\n", ["a", "b"], blank="c")
    with refused("none of the model's words"):
        ctc_graph("xyz\n")
    recognizer = Recognizer(ctc_graph("a\n"))
    with refused("has 9 columns, but .* has 5 scores. Is it transposed"):
        recognizer.recognize(np.zeros((5, 9)))
    with refused("not numbers"):
        recognizer.recognize(np.full((3, 5), np.nan))
    with refused("takes scores, not audio"):
        recognizer.recognize("speech.wav")


def test_a_large_model_is_pruned_and_a_huge_network_refused(ctc_graph, monkeypatch, caplog):
    chance = random.Random(0)
    text = "".join(" ".join(chance.choices(WORDS, k=9)) + "\n" for _ in range(50))
    caplog.set_level("INFO")
    sizes = []
    for limit in (10_000, 30):
        recognizer = Recognizer(ctc_graph(text, order=4, max_ngrams=limit))
        sizes.append(len(recognizer._engine.graph.network.input))
        assert recognizer.recognize(scores_for("cab|a|ab")).text == "cab a ab"
    assert sizes[1] < sizes[0] / 3 and "for --max-ngrams" in caplog.text
    monkeypatch.setattr("wfst_st.speech.graph.compile.MAX_STATES", 50)
    with refused("over 50 states"):
        ctc_graph(text, order=4)


def test_rules_refuse_what_a_ctc_model_did_not_hear(ctc_graph, write, tmp_path):
    wfst_st.compile_grammar(write("g.gram", "public <go> = cab ab cab;"), tmp_path / "rules")
    recognizer = Recognizer(ctc_graph(tmp_path / "rules"))
    right, near, far = (
        recognizer.recognize(scores_for(text)).parse
        for text in ("cab|ab|cab", "cab|ac|cab", "bbc|ca|bca")
    )
    assert right.intent == near.intent == "go" and far.intent is None
    assert right.domain > near.domain > 0 > far.domain and right.confidence > near.confidence
