"""Stored models: whole or not at all, checked when opened, and readable for good."""

import json
import random
import zlib

import numpy as np
import pytest
from support import ROOT, refused

import wfst_st
from wfst_st import Translator


def edit_manifest(model, change):
    manifest = json.loads((model / "model.json").read_text())
    change(manifest)
    (model / "model.json").write_text(json.dumps(manifest))


@pytest.mark.parametrize(
    "name", ["v1-monotone", "v1-reordered", "v2-joint", "v2-phrase", "v2-hiero", "v2-lexicon"]
)
def test_stored_models_of_every_version_still_translate(name):
    expected = json.loads((ROOT / "tests/stored/expected.json").read_text())[name[3:]]
    found = Translator(ROOT / "tests/stored" / f"model-{name}").translate(
        "dónde está la casa blanca"
    )
    assert found.text == expected["text"] == "where is the white house"
    assert found.features == pytest.approx(expected["features"])
    assert found.score == pytest.approx(expected["score"])


def test_a_stored_model_can_still_be_refined(corpus, tmp_path):
    stored = ROOT / "tests/stored/model-v2-lexicon"
    found = wfst_st.refine_model(stored, *corpus, tmp_path / "new", iterations=2)
    assert found.objectives[1] > found.objectives[0]


@pytest.mark.parametrize("kind", ["ctc", "sphinx", "kaldi"])
def test_stored_graphs_of_every_version_still_decode(kind):
    """The two GMMs have random Gaussians, and the speech is synthetic."""
    expected = json.loads((ROOT / "tests/stored/expected.json").read_text())[kind]
    speech = 5 * np.eye(4)[[2, 3, 1, 3]] if kind == "ctc" else ROOT / "tests/stored/speech.flac"
    heard = wfst_st.Recognizer(ROOT / f"tests/stored/graph-v2-{kind}").recognize(speech)
    assert (heard.text, heard.parse and heard.parse.intent) == (
        expected["text"],
        expected["intent"],
    )
    assert wfst_st.best_paths(heard.lattice)[0].cost == pytest.approx(expected["cost"], rel=1e-4)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[:-3]), "bytes instead of|not valid JSON"),
        (lambda path: path.write_bytes(path.read_bytes()[:-1] + b"\xa5"), "altered|not valid JSON"),
        (lambda path: path.unlink(), "No such file"),
    ],
    ids=["cut off", "altered", "missing"],
)
def test_damage_to_any_file_is_refused(own_model, damage, message):
    for path in sorted(own_model.iterdir()):
        content = path.read_bytes()
        damage(path)
        with refused(message):
            Translator(own_model)
        path.write_bytes(content)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.update(version=3), "version 3.*Upgrade"),
        (lambda m: m.update(system="other"), "'other' model"),
        (lambda m: m.pop("weights"), "damaged"),
        (lambda m: m["weights"].update(lm="much"), "weight of 'lm'"),
        (lambda m: m["weights"].update(lmm=1), "no feature is called 'lmm'"),
        (lambda m: m["settings"].update(window=10**9), "window"),
        (lambda m: m["files"].update({"../x": {}}), "wrongly"),
        (lambda m: m["files"].pop("tr.word.npy"), "tr.word.npy is missing"),
    ],
)
def test_a_wrong_manifest_is_refused(own_model, change, message):
    edit_manifest(own_model, change)
    with refused(message):
        Translator(own_model)


def test_arrays_altered_along_with_their_checksums_cannot_crash_the_core(tmp_path, corpus):
    model, chance, refusals = tmp_path / "m", random.Random(0), 0
    wfst_st.train_model(*corpus, model, reorder="ibm")
    originals = {path: path.read_bytes() for path in model.iterdir()}
    for _ in range(400):
        path = chance.choice(sorted(model.glob("*.npy")))
        array = np.load(path)
        wild = [np.nan, np.inf, 3e38] if array.dtype == np.float32 else [-1, 2**31 - 1, 10**6]
        array.flat[chance.randrange(array.size)] = np.array(chance.choice([0, 1, 7, *wild])).astype(
            array.dtype
        )
        np.save(path, array)
        entry = {path.name: {"bytes": path.stat().st_size, "crc32": zlib.crc32(path.read_bytes())}}
        edit_manifest(model, lambda manifest, entry=entry: manifest["files"].update(entry))
        try:
            Translator(model).nbest("dónde está la casa blanca zzz", 3)
        except wfst_st.InputError:
            refusals += 1
        for restored in (path, model / "model.json"):
            restored.write_bytes(originals[restored])
    assert 100 < refusals < 400


def test_training_again_replaces_the_model_and_keeps_the_users_files(own_model, corpus):
    (own_model / "notes.txt").write_text("mine")
    wfst_st.train_model(*corpus, own_model, plain=True)
    assert "lm" not in Translator(own_model).weights
    assert (own_model / "notes.txt").read_text() == "mine"
    assert list(own_model.parent.iterdir()) == [own_model]


def test_a_folder_that_is_no_model_is_left_alone(write, corpus, tmp_path):
    write("thesis/chapter1", "years of work")
    with refused("is not a model, so it was left alone"):
        wfst_st.train_model(*corpus, tmp_path / "thesis")
    with refused("is not a model"):
        Translator(tmp_path / "thesis")
