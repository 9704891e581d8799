import numpy as np
import pytest
from scipy.special import expit

from wfst_st.pipeline.calibration import Calibration
from wfst_st.tuning.confidence.fit import Example, fitted, threshold_for


def examples_of(undoubted, weights, count):
    chance = np.random.default_rng(0)
    doubts = chance.exponential(size=(count, 2))
    is_right = chance.random(count) < expit(undoubted - doubts @ weights)
    return [
        Example({"a": a, "b": b}, right) for (a, b), right in zip(doubts, is_right, strict=True)
    ]


def test_the_fit_finds_the_model_that_made_the_examples():
    found = fitted(examples_of(3, [2, 0.5], 5000), Calibration(1, {"a": 1, "b": 1}), pull=1)
    assert [found.undoubted, *found.weights.values()] == pytest.approx([3, 2, 0.5], abs=0.15)


def test_no_doubt_comes_to_speak_for_an_answer():
    found = fitted(examples_of(0, [1, -1], 500), Calibration(1, {"a": 1, "b": 1}), pull=0.01)
    assert found.weights["b"] == 0


def test_a_few_right_answers_do_not_undo_the_start():
    examples = [Example({"a": 0.001}, True)] * 10
    assert fitted(examples, Calibration(4, {"a": 20}), pull=1).weights["a"] > 19


def test_new_scores_pass_a_threshold_at_the_stated_rate():
    chance = np.random.default_rng(0)
    thresholds = [threshold_for(0.05, chance.random(99).tolist()) for _ in range(300)]
    assert 0.03 < 1 - np.mean(thresholds) <= 0.05
