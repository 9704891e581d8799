"""Tuners, metrics, folds, sparse weights, the user's features, and resuming."""

import json
import shutil
import signal
import subprocess

import numpy as np
import pytest
from support import DEMO, PROGRAM, cli, dot, refused

import wfst_st
from wfst_st import Lattice, Translator
from wfst_st.tuning.weights import fitting
from wfst_st.tuning.weights.loop import Patience
from wfst_st.tuning.weights.translation import TranslationProblem

DEV = DEMO / "dev.plf.gz", DEMO / "dev.es"


@pytest.fixture(scope="module")
def travel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("travel")
    for system in ("joint", "phrase", "hiero"):
        wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", folder / system, system=system)
    return folder


@pytest.fixture
def copy(travel, tmp_path):
    return lambda system="joint", name="model": shutil.copytree(travel / system, tmp_path / name)


def scores(model, part="dev", **options):
    wfst_st.translate_file(model, DEMO / f"{part}.plf.gz", model.parent / "hyp", **options)
    return wfst_st.score_files(model.parent / "hyp", DEMO / f"{part}.es")


@pytest.mark.parametrize(
    ("system", "method", "metric"),
    [
        ("phrase", "mert", "wer"),
        ("phrase", "powell", "bleu"),
        ("hiero", "simplex", "bleu"),
        ("joint", "powell", "wer"),
        ("joint", "simplex", "wer"),
    ],
)
def test_each_tuner_gains_and_reports_what_score_gives(copy, system, method, metric):
    model = copy(system)
    result = wfst_st.tune_model(model, *DEV, method=method, metric=metric, iterations=3, nbest=20)
    assert result.after == pytest.approx(getattr(scores(model), metric))
    assert (result.after - result.before) * (1 if metric == "bleu" else -1) > 0.3


def test_only_asr_moves_the_recognisers_weights_alone(copy):
    model = copy("phrase")
    before = Translator(model).weights
    done = cli("tune", model, DEV[0], "--ref", DEV[1], "--only", "asr", "--lm-scale", 0.05)
    assert done.returncode == 0
    after = Translator(model).weights
    assert after["graph"] > 0.05
    assert {n for n in before if after[n] != before[n]} <= {"graph", "acoustic", "source_words"}


def test_each_fold_is_translated_with_weights_from_the_others(copy, write, tmp_path):
    lattices = tmp_path / "dev.plf"
    wfst_st.convert_lattices(DEV[0], lattices, to="plf")
    halves = [
        [
            write(f"{p.name}.{n}", "".join(p.read_text().splitlines(True)[n : n + 60]))
            for n in (0, 60)
        ]
        for p in (lattices, DEV[1])
    ]
    expected = ""
    for half in (0, 1):
        model = copy(name=f"half{half}")
        wfst_st.tune_model(model, halves[0][1 - half], halves[1][1 - half], iterations=2)
        wfst_st.translate_file(model, halves[0][half], tmp_path / "hyp")
        expected += (tmp_path / "hyp").read_text()
    held = tmp_path / "held"
    result = wfst_st.tune_model(copy(), lattices, DEV[1], iterations=2, folds=2, held_out=held)
    assert held.read_text() == expected
    assert result.held_out == pytest.approx(wfst_st.score_files(held, DEV[1]).bleu)
    assert (
        result.weights
        == wfst_st.tune_model(copy(name="all"), lattices, DEV[1], iterations=2).weights
    )


@pytest.mark.parametrize("system", ["joint", "phrase"])
def test_sparse_weights_learn_a_choice_of_words_that_no_dense_weight_can(write, tmp_path, system):
    """Training has two words for each thing, equally often, and the tuning set prefers one."""
    pairs = [(f"s{n}", f"{kind}{n}") for n in range(8) for kind in "ab"]
    text = write("text", "".join(f"{f}\t{e}\n" for f, e in pairs))
    model = tmp_path / "model"
    wfst_st.train_model(text, None, model, system=system, alignments=write("l", "0-0\n" * 16))
    rows = np.random.default_rng(0).integers(8, size=(40, 5)).tolist()
    source = write("f", "".join(" ".join(f"s{n}" for n in row) + "\n" for row in rows))
    wanted = write("e", "".join(" ".join(f"{'ab'[n % 2]}{n}" for n in row) + "\n" for row in rows))
    assert wfst_st.tune_model(model, source, wanted, sparse=False).after < 60
    for _ in range(2):
        assert wfst_st.tune_model(model, source, wanted, sparse=True).after == pytest.approx(100)
    translator = Translator(model)
    found = translator.translate("s1 s2 s3 s4")
    assert found.text == "b1 a2 b3 a4" and found.features["sparse"] > 0
    assert found.score == pytest.approx(dot(found.features, translator.weights))
    assert len(list(model.glob("sparse*"))) == 1


def test_a_decision_rule_is_stored_with_the_weights(copy):
    model = copy()
    result = wfst_st.tune_model(model, *DEV, decision="mbr", iterations=1)
    assert json.loads((model / "model.json").read_text())["settings"]["decision"] == "mbr"
    assert result.after == pytest.approx(scores(model).bleu)


def test_the_users_feature_gets_its_weight(copy, caplog):
    """The feature knows every reference, as a perfect rescoring model would."""
    known = {" ".join(line.split()) for line in DEV[1].read_text().splitlines()}
    features = {"oracle": lambda sources, texts: [text in known for text in texts]}
    model = copy()
    result = wfst_st.tune_model(model, *DEV, features=features, iterations=3)
    assert result.weights["oracle"] > 0 and result.after > scores(model).bleu + 0.5
    assert scores(model, features=features).bleu == pytest.approx(result.after)
    assert "oracle" not in Translator(model).translate(Lattice.from_words("hello")).features
    assert "was tuned with your feature 'oracle'" in caplog.text


def test_a_resumed_run_ends_as_an_unbroken_one_and_decodes_only_the_rest(copy, monkeypatch):
    options = {"iterations": 3, "sparse": True, "nbest": 20}
    decoder, calls = TranslationProblem.decoder, []

    def counting(*arguments, stop_at=None):
        calls.append(1)
        if len(calls) == stop_at:
            raise KeyboardInterrupt
        return decoder(*arguments)

    monkeypatch.setattr(TranslationProblem, "decoder", counting)
    whole, model = copy(name="whole"), copy()
    wfst_st.tune_model(whole, *DEV, **options)
    decodes, before = len(calls), (model / "model.json").read_bytes()
    calls.clear()
    monkeypatch.setattr(TranslationProblem, "decoder", lambda *a: counting(*a, stop_at=4))
    with pytest.raises(KeyboardInterrupt):
        wfst_st.tune_model(model, *DEV, **options)
    assert (model / "model.json").read_bytes() == before
    with refused("the options changed"):
        wfst_st.tune_model(model, *DEV, resume=True, seed=1, **options)
    wfst_st.tune_model(model, *DEV, resume=True, **options)
    assert len(calls) == decodes + 1
    assert (model / "model.json").read_bytes() == (whole / "model.json").read_bytes()
    assert not list(model.parent.glob(".*"))


def test_a_killed_run_leaves_the_model_usable(copy):
    model = copy("hiero")
    before = scores(model)
    command = [*PROGRAM, "tune", model, DEV[0], "--ref", DEV[1]]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert "round 0" in process.stderr.readline()
        process.send_signal(signal.SIGKILL)
    assert scores(model) == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "mira"}, "mert, powell, simplex"),
        ({"metric": "ter"}, "bleu, wer"),
        ({"only": "mt"}, "one of asr"),
        ({"folds": 1}, "from 2 to the 120"),
        ({"held_out": "x"}, "give --folds"),
        ({"only": "asr", "sparse": True}, "drop --sparse"),
        ({"decision": "vote"}, "best, sum, mbr"),
    ],
)
def test_wrong_options_are_refused(copy, options, message):
    with refused(message):
        wfst_st.tune_model(copy(), *DEV, **options)


def test_a_more_patient_release_s_checkpoints_are_followed(copy, monkeypatch):
    """762c3c7 made more dense rounds before the sparse ones, and its steps come in that order."""
    options = {"iterations": 6, "sparse": True, "nbest": 20}
    whole, model = copy(name="whole"), copy()

    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(fitting, "BEFORE_SPARSE", Patience(rounds=9, least_gain=0))
        wfst_st.tune_model(whole, *DEV, **options)
        patch.setattr(fitting, "margin_step", interrupt)
        with pytest.raises(KeyboardInterrupt):
            wfst_st.tune_model(model, *DEV, **options)
    monkeypatch.setattr(fitting, "BEFORE_SPARSE", Patience(rounds=1, least_gain=100))
    wfst_st.tune_model(model, *DEV, resume=True, **options)
    assert (model / "model.json").read_bytes() == (whole / "model.json").read_bytes()
