"""Decision rules, the user's features, and guesses at unknown words."""

import math
import random

import numpy as np
import pytest
from support import dot, refused

import wfst_st
from wfst_st import Lattice, Translator
from wfst_st._core import _native


@pytest.mark.parametrize("seed", range(10))
def test_expected_counts_are_the_mean_over_references(seed):
    chance = random.Random(seed)
    texts = [" ".join(chance.choices("ab", k=chance.randint(0, 7))) for _ in range(6)]
    shares = np.random.default_rng(seed).dirichlet(np.ones(6))
    mean = sum(p * _native.bleu_statistics(texts, [t]) for p, t in zip(shares, texts, strict=True))
    assert _native.expected_statistics(texts, shares) == pytest.approx(mean)


@pytest.fixture(scope="module", params=["joint", "phrase", "hiero"])
def one_to_one(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("words")
    (folder / "text").write_text("a\tx\nb\ty\nc\ty\nd\tz\n")
    (folder / "links").write_text("0-0\n" * 4)
    wfst_st.train_model(
        folder / "text", None, folder / "model", alignments=folder / "links", system=request.param
    )
    weights = dict.fromkeys(Translator(folder / "model").weights, 0.0) | {"graph": 1.0}
    return lambda **options: Translator(folder / "model", weights=weights, **options)


def test_two_likely_source_paths_outweigh_the_best_one(one_to_one):
    chances = {"a": 0.4, "b": 0.31, "c": 0.29}
    lattice = Lattice.from_arcs([(0, 1, w, (-math.log(p),)) for w, p in chances.items()], {1: ()})
    assert one_to_one().translate(lattice).text == "x"
    found = one_to_one(decision="sum").nbest(lattice, 5)
    assert [(t.source, t.text) for t in found] == [("b", "y"), ("a", "x")]


def test_minimum_bayes_risk_takes_what_the_others_agree_with(one_to_one):
    chances = {"a a a a": 0.36, "b b b b": 0.33, "b b b d": 0.31}
    arcs = [
        (4 * n + i if i else 0, 4 * n + i + 1 if i < 3 else 99, word, (-math.log(p) * (i == 0),))
        for n, (path, p) in enumerate(chances.items())
        for i, word in enumerate(path.split())
    ]
    lattice = Lattice.from_arcs(arcs, {99: ()})
    assert one_to_one().translate(lattice).text == "x x x x"
    assert one_to_one(decision="mbr").translate(lattice).text == "y y y y"


def has_boy(sources, texts):
    return [float("boy" in text) for text in texts]


def test_a_feature_of_the_users_reranks_and_adds_up(model):
    lattice = Lattice.from_arcs([(0, 1, "gato", (0,)), (0, 1, "niño", (0.5,))], {1: ()})
    assert Translator(model, features={"boy": has_boy}).translate(lattice).text == "cat"
    translator = Translator(model, features={"boy": has_boy}, weights={"boy": 20})
    found = translator.nbest(lattice, 5)
    assert found[0].text == "boy" and found[0].features["boy"] == 1
    assert [t.score for t in found] == pytest.approx(
        [dot(t.features, translator.weights) for t in found]
    )


@pytest.mark.parametrize("values", [[], [math.nan], ["x"], 3.0, [[1.0]]])
def test_a_feature_must_give_a_number_for_each_entry(model, values):
    with refused("the feature 'mine' must give"):
        Translator(model, features={"mine": lambda *_: values}).translate("gato")


def test_a_feature_needs_a_name_of_its_own(model):
    with refused("'lm' cannot name a feature"):
        Translator(model, features={"lm": has_boy})


@pytest.mark.parametrize("system", ["joint", "phrase"])
def test_unknown_words_are_guessed_only_as_held_out_words_bear_out(write, tmp_path, system):
    pairs = [("niño", "boy"), ("blanco", "white"), ("cuadro", "document"), ("mata", "martina")] * 2
    for stem in ("abcde", "fghij", "klmno", "pqrst", "uvwxy", "zyxwv"):
        pairs += [(stem + "o", stem[::-1])] * 2 + [(stem + "as", stem[::-1])]  # a plural
        pairs += [("cuadro", f"x{stem[:4]}ent")] * 2 + [
            (f"x{stem[:4]}ento", f"x{stem[:4]}ent")
        ]  # a cognate
        pairs += [("cuadro", f"y{stem}")] * 2 + [(f"y{stem}a", "boy")]  # a false friend
    text = write("t", "".join(f"{source}\t{target}\n" for source, target in pairs))
    words = "nino blancas documento Documento blancos martin xyzzy blanc0"
    options = {"system": system, "alignments": write("links", "0-0\n" * len(pairs))}
    wfst_st.train_model(text, None, tmp_path / "model", **options)
    translator = Translator(tmp_path / "model")
    found = [translator.translate(f"niño {word}").text.split()[-1] for word in words.split()]
    assert " ".join(found) == "boy white document documento blancos martin xyzzy blanc0"
    wfst_st.train_model(text, None, tmp_path / "model", guess_words=False, **options)
    assert Translator(tmp_path / "model").translate(words).text == words.lower()
