"""The statistics against finite differences, and what the growth transforms promise."""

import itertools
import math
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from support import random_lattice, random_model

from wfst_st import Translator
from wfst_st._core import _native
from wfst_st.speech.acoustic.gaussians import Mixtures, TiedMixtures
from wfst_st.translate.search.nbest import Search
from wfst_st.tuning.ebw.acoustic import chain_statistics, gaussian_statistics
from wfst_st.tuning.ebw.growth import Growth
from wfst_st.tuning.ebw.objective import expectation
from wfst_st.tuning.ebw.translation import parameters
from wfst_st.tuning.ebw.translation.update import grown

SYSTEMS = ["joint", "phrase", "hiero"]


class Task:
    """Whole N-best lists of a random model, with a random quality for each translation."""

    def __init__(self, seed, system, folder):
        chance = random.Random(seed)
        path = random_model(chance, folder, system=system, longest=4, copies=2, guess_words=False)
        self.translator = Translator(path, beam=math.inf)
        self.model = self.translator._engine.model
        self.weights = {name: chance.uniform(0.1, 0.5) for name in self.translator.weights}
        self.weights["lex_backward"] *= -1
        lattices = (random_lattice(chance, list("abc"), 4) for _ in range(7))
        self.inputs = [
            self.translator._engine.vocabulary.prepare(each, Counter()) for each in lattices
        ]

    def gather(self, model):
        total, table = 0, np.zeros((parameters.row_count(model), 2))
        search = Search(model, self.weights, self.translator._engine.settings)
        for found in search.run(self.inputs, 100_000, by_source=True):
            qualities = np.array([random.Random(text).random() for text in found.texts])
            quality, derivatives = expectation(found.numbers[:, 0], qualities)
            rows, values = parameters.list_statistics(model, found.rules, derivatives)
            table[rows] += values
            total += quality
        return total, table

    def slope(self, changed):
        return (self.gather(changed(0.004))[0] - self.gather(changed(-0.004))[0]) / 0.008


def is_near(expected):
    return pytest.approx(expected, rel=0.05, abs=2e-4)


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("seed", range(3))
def test_rule_and_lexicon_statistics_are_the_gradient(tmp_path, system, seed):
    task = Task(seed, system, tmp_path)
    model, (_, table) = task.model, task.gather(task.model)
    rules, sides = parameters.rule_count(model), model.sides()
    name = parameters.refinable(model)[0]
    assert np.abs(table[:rules, 0]).max() > 0.01
    for rule in np.argsort(-np.abs(table[:rules, 0]))[:3]:
        unit = np.arange(rules) == rule
        slope = task.slope(
            lambda d, u=unit: model.with_columns({name: model.columns()[name] + d * u})
        )
        assert task.weights[name] * table[rule, 0] == is_near(slope)

    for direction, name in enumerate(("lex_forward", "lex_backward")):
        rule, pair, share = model.lexicon.shares(*sides, direction)
        statistic = np.bincount(pair, share * table[rule, 0])
        unit = np.arange(len(model.lexicon.pairs)) == np.abs(statistic).argmax()

        def changed(step, direction=direction, name=name, unit=unit):
            lexicon = replace(
                model.lexicon, probabilities=model.lexicon.probabilities * np.exp(step * unit)
            )
            change = (lexicon.weights(*sides) - model.lexicon.weights(*sides))[direction]
            return model.with_columns({name: model.columns()[name] + change})

        assert task.weights[name] * statistic[np.abs(statistic).argmax()] == is_near(
            task.slope(changed)
        )


@pytest.mark.parametrize("seed", range(4))
def test_tuple_statistics_are_the_gradient(tmp_path, seed):
    task = Task(seed, "joint", tmp_path)
    tr = task.model.tr
    statistic = task.gather(task.model)[1][parameters.rule_count(task.model) :, 0]
    for row in np.argsort(-np.abs(statistic))[:6]:

        def changed(step, row=row):
            values = np.append(tr.log_prob, tr.backoff)
            values[row] += step
            log_prob, backoff = np.split(values, [len(tr.word)])
            return replace(task.model, tr=replace(tr, log_prob=log_prob, backoff=backoff))

        assert task.weights["tr"] * statistic[row] == is_near(task.slope(changed))


def masses(model):
    """Of each distribution."""
    sums = Counter()
    for name, (items, starts) in zip(parameters.refinable(model), model.sides(), strict=False):
        for rule, log_prob in list(enumerate(model.columns()[name]))[3 if name[0] == "t" else 1 :]:
            sums[name, *items[starts[rule] : starts[rule + 1]]] += math.exp(log_prob)
    for direction in (0, 1):
        for word, chance in zip(
            model.lexicon.given(direction), model.lexicon.probabilities[direction], strict=True
        ):
            sums[direction, word] += chance
    return sums


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("seed", range(4))
def test_with_a_large_constant_the_objective_never_falls(tmp_path, system, seed):
    task = Task(seed, system, tmp_path)
    model, objectives = task.model, []
    for _ in range(5):
        objective, table = task.gather(model)
        objectives.append(objective)
        model = grown(model, task.model, table, weights=task.weights, growth=Growth(5, 2, 0))
    assert objectives == sorted(objectives) and objectives[-1] > objectives[0] + 1e-4


@pytest.mark.parametrize("system", SYSTEMS)
def test_distributions_stay_normalised_under_the_largest_steps(tmp_path, system):
    task = Task(1, system, tmp_path)
    model, before = task.model, masses(task.model)
    for _ in range(4):
        table = 1000 * task.gather(model)[1]
        model = grown(model, task.model, table, weights=task.weights, growth=Growth(1e-3, 1, 0))
    after = masses(model)
    assert after != pytest.approx(before, abs=0.01)
    for group, mass in before.items():
        assert 0 < after[group] <= max(mass, 1) + 1e-5
        assert mass < 1 or after[group] == pytest.approx(mass, abs=1e-5)
    if system == "joint":
        words = [word for word in range(model.tr.vocabulary_size) if word != 1]
        for history in itertools.product(words[2:6], repeat=2):
            chances = (math.exp(model.tr.log_probs([*history, word])[-1]) for word in words)
            assert sum(chances) == pytest.approx(1, abs=1e-4)


def test_the_updates_are_equations_9_11_and_12_and_are_drawn_to_the_start():
    now, group, none = np.array([0.5, 0.5]), np.zeros(2, np.int64), np.zeros(2)
    statistic, against = np.array([0.3, -0.1]), np.array([0, 0.5])
    assert Growth(1, 2, 0).probabilities(now, now, group, statistic, against) == pytest.approx(
        [1.3 / 2.2, 0.9 / 2.2]
    )
    assert Growth(1, 2, 1).probabilities(
        now, np.array([0.7, 0.3]), group, none, none
    ) == pytest.approx([0.6, 0.4])
    mean = Growth(1, 2, 0).means(
        np.array([[4.0]]), np.zeros((1, 1)), np.array([[3.0]]), np.array([0.5]), np.array([1.0])
    )
    assert mean[0, 0] == pytest.approx((3 + 3 * 4) / 3.5)


@pytest.mark.parametrize("seed", range(5))
def test_forward_backward_equals_listing_the_alignments(seed):
    scores = np.random.default_rng(seed).normal(size=(7, 3)).astype("f4")
    columns, total, expected = np.array([2, 0, 2], "i4"), 0, np.zeros((7, 3))
    for cuts in itertools.combinations(range(1, 7), 2):
        path = np.repeat(columns, np.diff([0, *cuts, 7]))
        total += (chance := math.exp(scores[range(7), path].sum()))
        expected[range(7), path] += chance
    sums = np.zeros((7, 3))
    found = _native.forward_backward(scores, columns, np.array([0, 2, 4], "i4"), 7, 2.0, sums)
    assert found == pytest.approx(math.log(total)) and sums == pytest.approx(
        2 * expected / total, abs=1e-5
    )


def random_gaussians(random, is_tied):
    shape = (2, 3, 4, 2) if is_tied else (7, 6)
    means, precisions = (
        random.normal(size=shape).astype("f4"),
        random.uniform(0.5, 2, shape).astype("f4"),
    )
    if is_tied:
        weights = random.integers(0, 30, (3, 4, 3)).astype("u1")
        return TiedMixtures(means, precisions, weights, np.array([0, 1, 1], "i4"))
    return Mixtures(
        means, precisions, np.log(random.uniform(0.1, 1, 7), dtype="f4"), np.array([0, 2, 6, 7])
    )


@pytest.mark.parametrize("is_tied", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_mean_statistics_are_the_gradient_and_raise_the_objective(is_tied, seed):
    random = np.random.default_rng(seed)
    gaussians, pdfs = random_gaussians(random, is_tied), np.arange(3)
    features, scale = random.normal(size=(12, 6)).astype("f4"), 0.1
    chains = [
        (random.integers(3, size=3).astype("i4"), np.array([0, 4, 8], "i4")) for _ in range(5)
    ]
    priors, qualities = random.normal(size=(2, 5))

    def gather(means):
        model = replace(gaussians, means=means.reshape(gaussians.means.shape).astype("f4"))
        quality, occupancies = chain_statistics(
            model.scorer(pdfs)(features), chains, priors, qualities, scale
        )
        rows, values = gaussian_statistics(model, features, pdfs, occupancies)
        table = np.zeros((len(means), values.shape[1]))
        table[rows] = values
        return quality, table

    means = gaussians.means.reshape(-1, gaussians.means.shape[-1]).astype(float)
    table = gather(means)[1]
    gradient = (
        scale * gaussians.precisions.reshape(means.shape) * (table[:, 2:] - table[:, :1] * means)
    )
    direction = gradient / np.abs(gradient).max()
    for step in (direction, direction * random.uniform(size=means.shape)):
        slope = (gather(means + 0.01 * step)[0] - gather(means - 0.01 * step)[0]) / 0.02
        assert (gradient * step).sum() == pytest.approx(slope, rel=0.02)
    objectives = []
    for _ in range(5):
        objective, table = gather(means)
        objectives.append(objective)
        means = Growth(10, 2, 0).means(means, means, table[:, 2:], table[:, 0], table[:, 1])
    assert objectives == sorted(set(objectives))
