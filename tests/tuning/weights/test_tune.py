import json
import shutil

import numpy as np
import pytest
from support import DEMO, cli, refused

import wfst_st
from wfst_st.evaluate.metrics import WER
from wfst_st.tuning.weights.checkpoints import Checkpoints
from wfst_st.tuning.weights.loop import tune_weights
from wfst_st.tuning.weights.mert import line_search
from wfst_st.tuning.weights.pool import Pool
from wfst_st.tuning.weights.tuners import Tuner

DEV = DEMO / "dev.plf.gz", DEMO / "dev.es"


def random_pool(seed, segments=15):
    chance = np.random.default_rng(seed)
    sizes = chance.integers(1, 30, segments)
    features = [np.column_stack([chance.normal(size=n), chance.integers(-3, 4, n)]) for n in sizes]
    errors = [np.column_stack([chance.integers(0, 9, n), np.full(n, 9)]) for n in sizes]
    return Pool.of(features, [rows.astype(np.int32) for rows in errors])


@pytest.mark.parametrize("seed", range(20))
def test_the_line_search_equals_trying_every_step(seed):
    pool = random_pool(seed)
    scores, slopes = pool.features

    def quality(step):
        total = scores + step * slopes.astype(float)
        lists = zip(pool.starts[:-1], pool.starts[1:], strict=True)
        return -WER.value(sum(pool.statistics[a + total[a:b].argmax()] for a, b in lists))

    step, found = line_search(pool, WER, scores=scores, slopes=slopes, reach=2.0)
    assert found == pytest.approx(quality(step))
    assert found >= max(quality(step) for step in np.linspace(-2, 2, 400)) - 1e-9


def test_merging_keeps_each_entry_once_in_its_segment():
    first, second = random_pool(0), random_pool(1)
    assert np.array_equal(first.merged(first).features, first.features)
    both = first.merged(second).merged(first)
    assert np.array_equal(both.starts, first.starts + second.starts)


def test_weights_that_decode_worse_are_not_kept():
    start, calls = np.array([1.0, 0.0]), []

    def decode(weights):
        """The lists promise a gain, and every real decode with new weights is a loss."""
        calls.append(weights)
        errors = [[5, 9], [0, 9]] if len(calls) == 1 else [[9, 9], [0, 9]]
        return Pool.of([np.array([[0, 0], [-1, 1.0]])], [np.array(errors, np.int32)])

    tuner = Tuner("mert", WER, np.ones(2, bool), seed=0, jobs=1)
    first, best = tune_weights(
        start, tuner, decode=decode, rescale=lambda w: w, iterations=5, checkpoints=Checkpoints()
    )
    assert len(calls) > 1 and best is first


@pytest.fixture(scope="module")
def untuned(tmp_path_factory):
    path = tmp_path_factory.mktemp("travel") / "model"
    wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", path)
    return path


def bleu(model, tmp_path, part="dev", **options):
    wfst_st.translate_file(model, DEMO / f"{part}.plf.gz", tmp_path / "hyp", **options)
    return wfst_st.score_files(tmp_path / "hyp", DEMO / f"{part}.es").bleu


@pytest.mark.parametrize("reorder", ["none", "local"])
def test_tuning_gains_and_reports_what_translate_and_score_give(untuned, tmp_path, reorder):
    model = shutil.copytree(untuned, tmp_path / "model")
    result = wfst_st.tune_model(model, *DEV, reorder=reorder, window=2, iterations=4)
    assert result.before == pytest.approx(bleu(untuned, tmp_path, reorder=reorder, window=2))
    assert result.after == pytest.approx(bleu(model, tmp_path))
    assert result.after > result.before + 1
    assert bleu(model, tmp_path, "test") > bleu(
        untuned, tmp_path, "test", reorder=reorder, window=2
    )
    assert wfst_st.tune_model(model, *DEV, seed=5, iterations=2).after >= result.after


def test_the_seed_decides_the_weights_and_threads_do_not(untuned, tmp_path):
    def tuned(seed, jobs):
        model = shutil.copytree(untuned, tmp_path / f"{seed}-{jobs}")
        options = "--seed", seed, "--jobs", jobs, "--iterations", 2
        assert cli("tune", model, DEV[0], "--ref", DEV[1], *options).returncode == 0
        return json.loads((model / "model.json").read_text())["weights"]

    assert tuned(1, 1) == tuned(1, 2) != tuned(2, 1)


def test_tuning_learns_which_lattice_cost_to_trust(own_model, write):
    """The graph cost always prefers the wrong word, and the acoustic cost the right one."""
    entries, references = [], []
    for n in range(8):
        right, wrong, english = ("gato", "niño", "cat") if n % 2 else ("niño", "gato", "boy")
        rows = f"0 1 dónde\n1 2 está\n2 3 el\n3 4 {right} 2,0,\n3 4 {wrong} 0,9,\n4\n"
        entries.append(f"k{n} \n{rows}\n")
        references.insert(0, f"k{n} Where is the {english}?\n")
    result = wfst_st.tune_model(
        own_model, write("l", "".join(entries)), write("r", "".join(references))
    )
    assert result.before < 80 and result.after == pytest.approx(100)
    translator = wfst_st.Translator(own_model, scales=wfst_st.Scales(lm=3))
    assert translator.weights["acoustic"] == result.weights["acoustic"]


@pytest.mark.parametrize(
    ("lattices", "references", "message"),
    [
        ("", "", "is empty"),
        ("\n\n", "a\nb\n", "no words"),
        ("el gato\n", "a\nb\n", "has 1 line but .* has 2"),
        ("((('el',0,1),),)\n((('el',0", "a\nb\n", "line 2: the lattice is cut off"),
    ],
)
def test_a_bad_tuning_set_leaves_the_model_alone(own_model, write, lattices, references, message):
    before = (own_model / "model.json").read_bytes()
    with refused(message):
        wfst_st.tune_model(own_model, write("in", lattices), write("ref", references))
    assert (own_model / "model.json").read_bytes() == before


def test_references_in_the_wrong_language_are_refused(untuned):
    with refused("Are the references in the target language"):
        wfst_st.tune_model(untuned, DEMO / "dev.1best.en", DEMO / "test.en", iterations=0)
