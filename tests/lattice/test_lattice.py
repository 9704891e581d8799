import math
import random
from collections import Counter

import pytest
from support import all_paths, edit_distance, path_table, random_lattice, refused

import wfst_st
from wfst_st import Lattice, Scales
from wfst_st.lattice.lattice import respell
from wfst_st.lattice.paths import count_paths
from wfst_st.lattice.prune import density_counts

SCALES = Scales(lm=2, acoustic=0.25)


def cost(costs):
    return 2 * costs[0] + 0.25 * costs[1]


def lattices(count=150):
    return [random_lattice(random.Random(seed), "abc", 7) for seed in range(count)]


def test_states_are_sorted_and_dead_ends_dropped():
    arcs = [(9, 4, "b", (1,)), (7, 9, "a", (2, 3)), (7, 8, "dead", ()), (1, 9, "unreached", ())]
    lattice = Lattice.from_arcs(arcs, {4: (0, 5), 9: ()}, start=7)
    assert list(lattice.arcs()) == [(0, 1, "a", (2, 3)), (1, 2, "b", (1, 0))]
    assert lattice.finals() == {1: (0, 0), 2: (0, 5)}


@pytest.mark.parametrize(
    ("arcs", "finals", "message"),
    [
        ([(0, 1, "a", ()), (1, 2, "b", ()), (2, 1, "c", ())], {2: ()}, "cycle through state [12]"),
        ([(0, 0, "a", ())], {0: ()}, "cycle through state 0"),
        ([(0, 1, "a", ())], {}, "no path reaches a final state"),
        ([(0, 1, "a", (math.nan,))], {1: ()}, "not a number"),
        ([(0, 1, "a", (1, 2, 3))], {1: ()}, "more costs"),
        ([(0, -1, "a", ())], {0: ()}, "state numbers"),
    ],
)
def test_bad_lattices_are_refused(arcs, finals, message):
    with refused(message):
        Lattice.from_arcs(arcs, finals)


def test_best_paths_equal_brute_force():
    for lattice in lattices():
        cheapest = {}
        for words, costs, _ in all_paths(lattice):
            cheapest[words] = min(cheapest.get(words, math.inf), cost(costs))
        found = wfst_st.best_paths(lattice, 8, SCALES)
        assert [path.cost for path in found] == pytest.approx(sorted(cheapest.values())[:8])
        assert all(cheapest[path.words] == pytest.approx(path.cost) for path in found)
        assert len({path.words for path in found}) == len(found)
        assert found[0] == wfst_st.best_paths(lattice, 1, SCALES)[0]
        assert count_paths(lattice) == len(all_paths(lattice))


def test_a_tie_goes_to_the_smaller_graph_cost_as_in_kaldi():
    lattice = Lattice.from_arcs([(0, 1, "a", (2, 1)), (0, 1, "b", (1, 2))], {1: ()})
    assert wfst_st.best_paths(lattice)[0].words == ("b",)


def test_many_tied_paths_do_not_blow_up():
    arcs = [(i, i + 1, word, ()) for i in range(300) for word in "ab"]
    assert len(wfst_st.best_paths(Lattice.from_arcs(arcs, {300: ()}), 20)) == 20


def test_posteriors_equal_brute_force():
    for lattice in lattices():
        mass = Counter()
        for _, costs, arcs in all_paths(lattice):
            mass.update(dict.fromkeys([*arcs, "all"], math.exp(-cost(costs))))
        expected = [mass[arc] / mass["all"] for arc in range(lattice.num_arcs)]
        assert wfst_st.arc_posteriors(lattice, SCALES).tolist() == pytest.approx(expected)


def test_oracle_equals_brute_force():
    chance = random.Random(0)
    for lattice in lattices():
        reference = chance.choices("abcd", k=chance.choice([0, 1, 3, 5, 20]))
        expected = min((edit_distance(w, reference), cost(c)) for w, c, _ in all_paths(lattice))
        path, errors = wfst_st.oracle_path(lattice, reference, SCALES)
        assert (errors, path.cost) == pytest.approx(expected)
        assert edit_distance(path.words, reference) == errors


@pytest.mark.parametrize("beam", [0, 1.5, 4])
def test_pruning_keeps_exactly_the_arcs_within_the_beam(beam):
    for lattice in lattices():
        paths = all_paths(lattice)
        best = min(cost(costs) for _, costs, _ in paths)
        within = [path for path in paths if cost(path[1]) <= best + beam]
        pruned = wfst_st.prune_lattice(lattice, beam=beam, scales=SCALES)
        assert pruned.num_arcs == len({arc for _, _, arcs in within for arc in arcs})
        assert {path[:2] for path in within} <= {path[:2] for path in all_paths(pruned)}


def test_pruning_to_a_density_keeps_the_best_path():
    shrunk = 0
    for lattice in lattices():
        pruned = wfst_st.prune_lattice(lattice, density=1.5, scales=SCALES)
        arcs, words = density_counts(pruned, SCALES)
        assert arcs <= 1.5 * max(words, 1)
        before, after = (wfst_st.best_paths(x, 1, SCALES)[0] for x in (lattice, pruned))
        assert (before.words, before.cost) == (after.words, after.cost)
        shrunk += words < arcs and pruned.num_arcs < lattice.num_arcs
    assert shrunk > 10


def test_a_confusion_network_keeps_every_path_and_every_expected_count():
    scales = Scales(0.2, 0.02)
    for lattice in lattices():
        slots = [dict(slot) for slot in wfst_st.confusion_network(lattice, scales)]
        assert all(sum(slot.values()) == pytest.approx(1, abs=1e-5) for slot in slots)
        for words, _, _ in all_paths(lattice):
            reached = {0}
            for slot in slots:
                taken = {i + 1 for i in reached if i < len(words) and words[i] in slot}
                reached = taken | (reached if "" in slot else set())
            assert len(words) in reached
        posteriors = wfst_st.arc_posteriors(lattice, scales)
        for word in "abc":
            expected = sum(
                p for a, p in zip(lattice.arcs(), posteriors, strict=True) if a.word == word
            )
            assert sum(slot.get(word, 0) for slot in slots) == pytest.approx(expected)


def test_rival_words_share_a_slot():
    arcs = [(0, 1, "the", ()), (1, 3, "cat", ()), (0, 2, "a", (1,)), (2, 3, "cat", ())]
    slots = wfst_st.confusion_network(Lattice.from_arcs(arcs, {3: ()}))
    assert [[word for word, _ in slot] for slot in slots] == [["the", "a"], ["cat"]]


def test_respelling_splits_and_drops_words_but_keeps_costs():
    lattice = Lattice.from_arcs([(0, 1, "a-b", (1, 2)), (1, 2, "-", (3, 4))], {2: ()})
    split = respell(lattice, lambda word: word.replace("-", " ").split())
    assert path_table(split) == [(("a", "b"), 4, 6)]


def test_pynini_sees_the_same_paths_and_gives_them_back():
    pytest.importorskip("pynini")
    for lattice in lattices(40):
        expected = sorted((words, cost(costs), 0) for words, costs, _ in all_paths(lattice))
        fst = wfst_st.to_pynini(lattice, SCALES)
        paths = fst.paths(fst.input_symbols(), fst.output_symbols()).items()
        assert sorted((tuple(text.split()), float(weight)) for _, text, weight in paths) == [
            (words, pytest.approx(total, abs=1e-3)) for words, total, _ in expected
        ]
        back = path_table(wfst_st.from_pynini(fst))
        assert back == [(words, pytest.approx(total, abs=1e-3), 0) for words, total, _ in expected]


def test_the_oracle_of_a_long_poor_lattice():
    arcs = [(i, i + 1, word, ()) for i in range(9000) for word in "ab"]
    assert (
        wfst_st.oracle_path(Lattice.from_arcs(arcs, {9000: ()}), ["a", "b", "x"] * 3000)[1] == 3000
    )
