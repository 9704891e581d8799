"""CTC models that are run on audio."""

import json
import os
import shutil
import sys

import numpy as np
import pytest
import soundfile
from support import ROOT, cli, refused
from tones import HOP, RATE, TOKENS, tones, write_model

import wfst_st
from wfst_st import Recognizer
from wfst_st.pipeline.jobs.decode import _Decode
from wfst_st.speech.decode.options import DecodeOptions


@pytest.fixture
def grammar(write):
    return write("g.gram", "public <say> = (bat | tab | boat | boot | at | 2)+;")


@pytest.fixture
def tokens(write):
    return write("vocab.json", json.dumps({token: n for n, token in enumerate(TOKENS)}))


@pytest.fixture
def am(tmp_path):
    return write_model(tmp_path / "am.onnx")


@pytest.mark.parametrize(
    "export",
    [
        {},
        {"layout": (2, 0, 1)},
        {"layout": (0, 1, 2)},
        {"also_takes": ["batch"]},
        {"also_takes": ["batch", "samples"]},
    ],
    ids=["plain", "frames first", "tokens first", "with a length", "with a mask"],
)
def test_each_usual_export_is_heard(grammar, tokens, tmp_path, export):
    am = write_model(tmp_path / "am.onnx", **export)
    recognizer = Recognizer(grammar, am=am, tokens=tokens)
    heard = recognizer.recognize(tones("boot tab"), RATE)
    assert (heard.text, heard.parse.intent, heard.seconds) == ("boot tab", "say", 1.28)
    assert heard.words[1].start == pytest.approx(0.8, abs=0.1)
    square = tones("bat", frames=1), np.zeros(HOP)  # as many frames as tokens
    assert recognizer.recognize(np.concatenate(square), RATE).text == "bat"


def test_digits_are_spelt_as_they_are_said(write, am, tokens, caplog):
    grammar = write("n.gram", "public <say> = boat 2 | bat 22 | at;")
    recognizer = Recognizer(grammar, am=am, tokens=tokens)
    assert recognizer.recognize(tones("boat two"), RATE).text == "boat 2"
    assert recognizer.recognize(tones("bat two two"), RATE).text == "bat 22"
    assert "cannot be heard" not in caplog.text


def test_a_graph_holds_the_model_with_its_external_weights(grammar, tokens, tmp_path):
    (tmp_path / "export").mkdir()
    saving = {"save_as_external_data": True, "location": "weights", "size_threshold": 100}
    am = write_model(tmp_path / "export/am.onnx", **saving)
    assert cli("graph", grammar, "--am", am, "--tokens", tokens, "-o", tmp_path / "g").out == ""
    shutil.rmtree(tmp_path / "export")
    soundfile.write(tmp_path / "a.wav", tones("tab boat"), RATE)
    np.save(tmp_path / "b.npy", 9 * np.eye(len(TOKENS))[[2, 5]])
    done = cli("decode", tmp_path / "g", tmp_path / "a.wav", tmp_path / "b.npy")
    assert [json.loads(line)["text"] for line in done.out.splitlines()] == ["tab boat", "at"]


def test_the_stored_graph_still_decodes():
    heard = Recognizer(ROOT / "tests/stored/graph-v2-onnx").recognize(tones("tab boat"), RATE)
    assert (heard.text, heard.parse.intent) == ("tab boat", "say")


def test_a_stored_calibration_is_still_used():
    stored = ROOT / "tests/stored/graph-v2-calibrated"  # log odds of 1 for all, and 0.5 needed
    parse = Recognizer(stored).recognize(tones("tab boat"), RATE).parse
    assert (parse.confidence, parse.domain) == pytest.approx((0.731, 0.5), abs=0.001)


def test_long_audio_is_run_in_pieces_that_lose_no_frame(grammar, am, tokens):
    said = " ".join(["boat", "tab", "boot"] * 21)
    heard = Recognizer(grammar, am=am, tokens=tokens).recognize(tones(said), RATE)
    assert heard.text == said
    assert heard.seconds == pytest.approx(len(tones(said)) / RATE) and heard.seconds > 44


def test_settings_beside_the_model_are_followed(grammar, am, tokens, write):
    quiet = tones("bat") / 20
    assert Recognizer(grammar, am=am, tokens=tokens).recognize(quiet, RATE).parse.intent
    write("preprocessor_config.json", '{"do_normalize": false, "sampling_rate": 8000}')
    recognizer = Recognizer(grammar, am=am, tokens=tokens)
    heard = recognizer.recognize(tones("bat"), 8000)
    assert (heard.text, heard.seconds) == ("bat", 0.96)
    assert recognizer.recognize(quiet, 8000).parse.intent is None
    for broken in ('{"sampling_rate": null}', "[1]", "{"):
        write("preprocessor_config.json", broken)
        with refused("preprocessor_config.json"):
            Recognizer(grammar, am=am, tokens=tokens)


def test_silence_fails_and_a_click_does_not(grammar, am, tokens):
    recognizer = Recognizer(grammar, am=am, tokens=tokens)
    with refused("silent"):
        recognizer.recognize(np.zeros(RATE), RATE)
    assert recognizer.recognize(np.array([0.5, -0.5]), RATE).parse.intent is None


def test_a_run_does_not_resume_with_another_model(grammar, am, tokens):
    def identity():
        options = DecodeOptions(am=am, tokens=tokens)
        return _Decode(grammar, options, as_json=False, lattices=None).identity()

    before = identity()
    assert identity() == before
    os.utime(am, (1, 1))
    assert identity() != before


def test_mistakes_are_named(grammar, am, tokens, write, tmp_path):
    fixed = write_model(tmp_path / "fixed.onnx", length=16000)
    fewer = write("fewer.txt", "\n".join(TOKENS[:-2]))
    for model, its_tokens, message in [
        (am, None, "and --tokens FILE, .* go together"),
        (am, fewer, "scores 7 tokens, but --tokens lists 5"),
        (am, write("comma.json", '{"<pad>": 0,\n"A": 1,}'), "not valid JSON .*line 2"),
        (fixed, tokens, "samples of any length.*dynamic axis"),
        (write("text.onnx", "version https://git-lfs"), tokens, "not an ONNX model"),
        (write("empty.onnx", ""), tokens, "not an ONNX model"),
        (tmp_path / "absent.onnx", tokens, "no such file"),
    ]:
        with refused(message):
            wfst_st.build_graph(grammar, tmp_path / "graph", am=model, tokens=its_tokens)
    stored = ROOT / "tests/stored/graph-v2-onnx"
    with refused("--tokens goes with --am"):
        Recognizer(stored, tokens=tokens)
    with refused("give --am .*am.model.onnx and --tokens"):
        Recognizer(grammar, am=stored)


def test_a_missing_runtime_names_its_install_command(grammar, am, tokens, monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with refused(r'pip install "\.\[whisper\]"'):
        Recognizer(grammar, am=am, tokens=tokens)
