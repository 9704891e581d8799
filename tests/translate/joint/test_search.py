"""The search against brute force and against pynini."""

import itertools
import math
import random

import pytest
from support import SlowArpa, all_paths, dot, random_lattice, random_model

import wfst_st
from wfst_st import Lattice, Translator
from wfst_st.translate.joint.features import DEFAULT_WEIGHTS, TUPLE_FEATURES


def exported(model, part):
    wfst_st.export_model(model, model.parent / part, to="arpa", part=part)
    return SlowArpa(model.parent / part)


def derivations(model, lattice):
    """The output and features of every choice of a tuple for every word of every path."""
    joint = Translator(model)._engine.model
    tr, lm = exported(model, "tr"), exported(model, "lm")
    table = list(zip(joint.tuples.pairs(), joint.tuple_features.tolist(), strict=True))

    def options(word):
        known = [(f"{word}|{'_'.join(out)}", out, row) for (f, out), row in table if f == word]
        return known or [("<unk>", [word], table[0][1])]

    for words, (graph, acoustic), _ in all_paths(lattice):
        for choice in itertools.product(*map(options, words)):
            names = [name for name, _, _ in choice]
            output = [word for _, out, _ in choice for word in out]
            features = {n: sum(row[k] for *_, row in choice) for k, n in enumerate(TUPLE_FEATURES)}
            misses = sum(pair not in tr.grams for pair in itertools.pairwise(["<s>", *names]))
            features |= {"tr": tr.sentence(names), "lm": lm.sentence(output), "tr_misses": misses}
            yield " ".join(output), features | {"graph": -graph, "acoustic": -acoustic}


@pytest.mark.parametrize("seed", range(40))
def test_with_the_beam_off_the_search_equals_brute_force(tmp_path, seed):
    chance = random.Random(seed)
    model = random_model(chance, tmp_path)
    weights = {name: chance.uniform(-0.5, 1.5) for name in DEFAULT_WEIGHTS}
    translator = Translator(model, beam=math.inf, weights=weights)
    for _ in range(3):
        lattice = random_lattice(chance, ["a", "b", "c", "w", "new", "other"], 5)
        best = {}
        for text, features in derivations(model, lattice):
            best[text] = max(best.get(text, -math.inf), dot(features, weights))
        found = translator.nbest(lattice, 12)
        assert [t.score for t in found] == pytest.approx(sorted(best.values())[::-1][:12], abs=1e-3)
        assert len({t.text for t in found}) == len(found)
        assert found[0] == translator.translate(lattice)
        paths = {(" ".join(w), -costs[0], -costs[1]) for w, costs, _ in all_paths(lattice)}
        for t in found:
            assert t.score == pytest.approx(best[t.text], abs=1e-3)
            assert t.score == pytest.approx(dot(t.features, translator.weights))
            assert (t.source, t.features["graph"], t.features["acoustic"]) in paths


def test_tr_alone_agrees_with_pynini_unless_its_path_backs_off_where_it_should_not(tmp_path):
    pynini = pytest.importorskip("pynini")
    agreed = 0
    for seed in range(60):
        chance = random.Random(seed)
        model = random_model(chance, tmp_path, plain=True, target_order="reordered")
        wfst_st.export_model(model, tmp_path / "Tr.fst", to="fst")
        tr = pynini.Fst.read(str(tmp_path / "Tr.fst"))
        known = sorted(set((tmp_path / "f").read_text().split()))
        lattice, scales = random_lattice(chance, known), wfst_st.Scales(1, 0.1)
        acceptor = wfst_st.to_pynini(lattice, scales, symbols=tr.input_symbols().copy())
        composed = pynini.compose(acceptor, tr)
        theirs = wfst_st.best_paths(wfst_st.from_pynini(pynini.shortestpath(composed)))[0]
        ours = Translator(model, beam=math.inf, scales=scales).nbest(lattice, 500)
        # Epsilon back-off only adds paths: it has each of ours, and may have cheaper ones too.
        assert theirs.cost <= -ours[0].score + 1e-3
        exact = {t.text: -t.score for t in ours}
        if exact[" ".join(theirs.words)] == pytest.approx(theirs.cost, abs=1e-3):
            assert -ours[0].score == pytest.approx(theirs.cost, abs=1e-3)
            agreed += 1
        else:
            assert Translator(model)._engine.model.tr.backoff.any()
    assert agreed >= 45


def allowed(order, kind, window):
    unused = sorted(order)
    for position in order:
        reach = unused.index(position) if kind == "ibm" else position - unused[0]
        if reach >= window:
            return False
        unused.remove(position)
    return True


@pytest.mark.parametrize("kind", ["ibm", "local"])
@pytest.mark.parametrize("seed", range(12))
def test_permutation_equals_brute_force(tmp_path, kind, seed):
    chance = random.Random(seed)
    model = random_model(chance, tmp_path, plain=True)
    lm, window = exported(model, "lm"), chance.randint(1, 4)
    source = " ".join(chance.choices(["a", "b", "w", "x", "new"], k=4))
    first = Translator(model, beam=math.inf).translate(source)
    words = first.text.split()
    weights = {"reorder_lm": 0.8, "reorder_jumps": -0.2, "reorder_distance": -0.1}
    best = {}
    for order in itertools.permutations(range(len(words))):
        if allowed(order, kind, window):
            jumps = [abs(b - a - 1) for a, b in itertools.pairwise([-1, *order, len(words)])]
            output = [words[i] for i in order]
            score = 0.8 * lm.sentence(output) - 0.2 * sum(map(bool, jumps)) - 0.1 * sum(jumps)
            best[" ".join(output)] = max(best.get(" ".join(output), -math.inf), first.score + score)
    translator = Translator(model, beam=math.inf, reorder=kind, window=window, weights=weights)
    found = {t.text: t.score for t in translator.nbest(source, 10_000)}
    assert found == pytest.approx(best, abs=1e-3)


@pytest.mark.parametrize("seed", range(15))
def test_with_learnt_orientations_the_best_is_the_top_of_the_whole_list(tmp_path, seed):
    chance = random.Random(seed)
    translator = Translator(random_model(chance, tmp_path, reorder="ibm", window=3), beam=math.inf)
    everything = translator.nbest("a b new", 100_000)
    assert translator.translate("a b new").score == pytest.approx(everything[0].score)
    assert [t.score for t in translator.nbest("a b new", 5)] == pytest.approx(
        [t.score for t in everything[:5]]
    )
    for t in everything:
        assert t.score == pytest.approx(dot(t.features, translator.weights))


def test_the_narrowest_beam_and_huge_costs_still_give_a_translation(model):
    for seed in range(50):
        lattice = random_lattice(random.Random(seed), ["el", "gato", "casa", "zzz"], 9)
        for scale in (1, 1e11):
            translator = Translator(model, beam=1e-9, scales=wfst_st.Scales(scale, scale / 3))
            paths = {" ".join(words) for words, _, _ in all_paths(lattice)}
            found = translator.translate(lattice)
            assert found.source in paths
            assert found.features["tr"] < 0


@pytest.mark.parametrize("reorder", ["none", "ibm"])
def test_a_line_of_ten_thousand_words(model, reorder):
    lattice = Lattice.from_words(["el", "gato"] * 5000)
    text = Translator(model, reorder=reorder).translate(lattice).text
    assert text.split().count("cat") == 5000
