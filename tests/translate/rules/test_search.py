"""The phrase and chart searches against brute force."""

import functools
import itertools
import math
import random
from collections import Counter, defaultdict

import pytest
from support import SlowArpa, all_paths, dot, random_lattice, random_model

import wfst_st
from wfst_st import Lattice, Translator
from wfst_st.lattice.lattice import data_of

WORDS = ["a", "b", "c", "a", "b", "w", "new"]


class SlowModel:
    """Lists derivations. A derivation is a sequence of trees, each (rule, source, children)."""

    def __init__(self, path):
        self.model = model = Translator(path)._engine.model
        wfst_st.export_model(path, path.parent / "lm", to="arpa", part="lm")
        self.lm = SlowArpa(path.parent / "lm")
        symbols, starts = model.table.source_sides()
        self.rules = defaultdict(list)
        for rule in range(1, len(model.table)):
            side = tuple(model.source_words[w] for w in symbols[starts[rule] : starts[rule + 1]])
            self.rules[side].append(rule)
        self.trees = functools.cache(self._trees)

    def _trees(self, words):
        found = [(rule, words, ()) for rule in self.rules.get(words, ())]
        if len(words) == 1 and not found:
            return [(0, words, ())]
        spans = list(itertools.combinations(range(len(words) + 1), 2))
        for holes in [*zip(spans), *itertools.combinations(spans, 2)]:
            if holes == ((0, len(words)),) or (len(holes) == 2 and holes[0][1] > holes[1][0]):
                continue
            side = list(words)
            for begin, end in reversed(holes):
                side[begin:end] = [""]
            for rule in self.rules.get(tuple(side), ()):
                fillings = itertools.product(*(self.trees(words[a:b]) for a, b in holes))
                found += [(rule, words, children) for children in fillings]
        return found

    def sequences(self, words):
        if not words:
            yield ()
        for cut in range(1, len(words) + 1):
            for tree, rest in itertools.product(
                self.trees(words[:cut]), self.sequences(words[cut:])
            ):
                yield tree, *rest

    def _tokens(self, trees, items, starts, spell):
        for tree in trees:
            for token in items[starts[tree[0]] : starts[tree[0] + 1]].tolist():
                if token < 0:
                    yield from self._tokens([tree[2][~token]], items, starts, spell)
                else:
                    yield spell(tree, token)

    def describe(self, in_source_order, in_target_order):
        model, table = self.model, self.model.table
        words = list(
            self._tokens(
                in_target_order,
                table.outputs,
                table.output_starts,
                lambda tree, word: model.target_words[word] if tree[0] else tree[1][0],
            )
        )
        tuples = self._tokens(in_source_order, model.tr.tokens, model.tr.starts, lambda _, t: t)
        class_of = dict(zip(model.target_words, model.class_lm.ids.tolist(), strict=True))
        classes = [class_of.get(word, 0) for word in words]
        features = Counter(
            lm=self.lm.sentence(words),
            tr=sum(model.tr.ngrams.log_probs([*tuples, 2])),
            class_lm=sum(model.class_lm.model.ngrams.log_probs([*classes, 2])),
        )
        pending = list(in_source_order)
        while pending:
            rule, _, children = pending.pop()
            features.update({name: float(values[rule]) for name, values in table.columns.items()})
            pending += children
        return " ".join(words), features

    def skip_orders(self, trees, window):
        """Each target order, as trees with their roles: in order, ahead, or skipped."""
        if not trees:
            yield []
            return
        yield from ([(trees[0], 0), *rest] for rest in self.skip_orders(trees[1:], window))
        for end in range(2, len(trees) + 1):
            if sum(len(tree[1]) for tree in trees[1:end]) <= window:
                block = [*((tree, 1) for tree in trees[1:end]), (trees[0], 2)]
                yield from (block + rest for rest in self.skip_orders(trees[end:], window))

    def derivations(self, lattice, window):
        for words, (graph, acoustic), _ in all_paths(lattice):
            for trees in self.sequences(words):
                for order in self.skip_orders(trees, window):
                    text, features = self.describe(trees, [tree for tree, _ in order])
                    features.update(graph=-graph, acoustic=-acoustic, glue=len(trees))
                    for (rule, spanned, _), role in order if window else ():
                        features["skip_model"] += float(self.model.roles[rule, role])
                        features["skips"] += role == 2
                        features["skip_distance"] += len(spanned) * (role > 0)
                    yield " ".join(words), text, features


def random_case(seed, folder, system, reorder="none"):
    chance = random.Random(seed)
    options = {"system": system, "reorder": reorder, "window": 9, "guess_words": False}
    if system == "hiero":
        options |= {"longest": 4, "copies": 2}
    window = options["window"] = chance.randint(1, 3) if reorder == "skip" else 9
    path = random_model(chance, folder, **options)
    weights = {name: chance.uniform(-0.5, 1.5) for name in Translator(path).weights}
    slow = SlowModel(path)
    while True:
        lattice = random_lattice(chance, WORDS, 5)
        if data_of(lattice).costs[:, 0].any():
            found = slow.derivations(lattice, window * (reorder == "skip"))
            scored = [(f, e, dot(h, defaultdict(int, weights))) for f, e, h in found]
            yield path, weights, lattice, scored


@pytest.mark.parametrize(
    ("system", "reorder"), [("phrase", "none"), ("phrase", "skip"), ("hiero", "none")]
)
@pytest.mark.parametrize("seed", range(25))
def test_with_the_beam_off_the_search_equals_brute_force(tmp_path, seed, system, reorder):
    cases = random_case(seed, tmp_path, system, reorder)
    for path, weights, lattice, scored in itertools.islice(cases, 3):
        translator = Translator(path, beam=math.inf, weights=weights)
        best = {}
        for _, text, score in scored:
            best[text] = max(best.get(text, -math.inf), score)
        found = translator.nbest(lattice, 15)
        scores = sorted(t.score for t in found)  # a check may have put another first
        assert scores == pytest.approx(sorted(best.values())[-15:], abs=1e-3)
        assert len({t.text for t in found}) == len(found)
        assert found[0] == translator.translate(lattice)
        paths = {(" ".join(w), -costs[0], -costs[1]) for w, costs, _ in all_paths(lattice)}
        for t in found:
            assert t.score == pytest.approx(best[t.text], abs=1e-3)
            assert t.score == pytest.approx(dot(t.features, translator.weights))
            assert (t.source, t.features["graph"], t.features["acoustic"]) in paths


def test_the_random_grammars_do_have_gaps(tmp_path):
    gaps = Counter()
    for seed in range(25):
        path = random_model(random.Random(seed), tmp_path, system="hiero", longest=4, copies=2)
        gaps.update(set(Translator(path)._engine.model.table.columns["gaps"].tolist()))
    assert gaps[1] >= 10 and gaps[2] >= 3


@pytest.mark.parametrize("system", ["phrase", "hiero"])
@pytest.mark.parametrize("seed", range(10))
def test_the_sum_over_source_paths_equals_brute_force(tmp_path, seed, system, monkeypatch):
    monkeypatch.setattr("wfst_st.translate.search.decision._LIST_SIZE", 100_000)
    path, weights, lattice, scored = next(random_case(seed, tmp_path, system))
    translator = Translator(path, beam=math.inf, weights=weights, decision="sum")
    pairs, summed = {}, Counter()
    for source, text, score in scored:
        pairs[source, text] = max(pairs.get((source, text), -math.inf), score)
    for (_, text), score in pairs.items():
        summed[text] += math.exp(score / translator._engine.search.scale)
    found = [summed[t.text] for t in translator.nbest(lattice, 8)]
    assert found == pytest.approx(sorted(summed.values())[::-1][:8], rel=1e-3, abs=0)


@pytest.fixture(scope="module", params=["phrase", "hiero"])
def trained(request, tmp_path_factory, corpus):
    path = tmp_path_factory.mktemp(request.param) / "model"
    reorder = "skip" if request.param == "phrase" else "none"
    wfst_st.train_model(*corpus, path, system=request.param, reorder=reorder)
    return path


def test_the_narrowest_beam_and_huge_costs_still_give_a_translation(trained):
    for scale in (1, 1e11):
        translator = Translator(trained, beam=1e-9, scales=wfst_st.Scales(scale, scale / 3))
        for seed in range(50):
            lattice = random_lattice(random.Random(seed), ["el", "gato", "casa", "zzz"], 9)
            found = translator.translate(lattice)
            assert found.source in {" ".join(words) for words, _, _ in all_paths(lattice)}
            assert found.features["lm"] < 0


def test_a_line_of_ten_thousand_words(trained):
    found = Translator(trained).nbest(Lattice.from_words(["el", "gato"] * 5000), 3)
    assert found[0].text.split().count("cat") == 5000


def test_empty_input_and_unknown_words(trained):
    translator = Translator(trained)
    assert (
        translator.translate("").text == translator.translate(Lattice.from_arcs([], {})).text == ""
    )
    found = translator.translate("el gato xyzzy")
    assert (found.text, found.features["unknown"]) == ("the cat xyzzy", 1)


def test_a_lattice_with_no_graph_costs_gets_the_source_model(trained, corpus, tmp_path):
    arcs = [(0, 1, "el", (0, 1)), (0, 1, "la", (0, 1)), (1, 2, "gato", (0, 1))]
    found = Translator(trained).translate(Lattice.from_arcs(arcs, {2: ()}))
    wfst_st.train_language_model(corpus[0], tmp_path / "lm")
    assert found.source == "el gato"
    assert found.features["source_lm"] == pytest.approx(
        SlowArpa(tmp_path / "lm").sentence(["el", "gato"]), abs=1e-3
    )
    scored = Lattice.from_arcs([*arcs, (0, 1, "un", (1, 1))], {2: ()})
    assert Translator(trained).translate(scored).features["source_lm"] == 0


def test_a_recognisers_nbest_list_is_an_input(trained, write, tmp_path):
    lines = "0 ||| el gato blanca ||| s= -1 ||| -1\n0 ||| el gato blanco ||| s= -1.1 ||| -1.1\n"
    wfst_st.translate_file(trained, write("list", lines), tmp_path / "out", as_json=True)
    assert '"source": "el gato blanco"' in (tmp_path / "out").read_text()
