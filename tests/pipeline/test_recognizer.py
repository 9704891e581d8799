"""Samples from memory, and models that are given in place of a graph."""

import json
import zlib

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly
from support import DEMO, cli, refused

import wfst_st
from wfst_st import Recognizer
from wfst_st.speech.graph.opening import is_graph

STATION, TAXI = DEMO / "station.flac", DEMO / "taxi.flac"
SAID = "where is the station"
SAMPLES, RATE = soundfile.read(STATION)


@pytest.fixture(scope="module")
def recognizer(travel_graphs):
    return Recognizer(travel_graphs / "arpa")


def cost(heard):
    return wfst_st.best_paths(heard.lattice)[0].cost


@pytest.mark.parametrize("kind", ["float64", "float32", "int16", "int32"])
def test_samples_give_what_their_file_gives(recognizer, kind):
    samples, _ = soundfile.read(STATION, dtype=kind)
    heard, from_file = recognizer.recognize(samples, RATE), recognizer.recognize(STATION)
    assert (heard.text, heard.words, cost(heard)) == (SAID, from_file.words, cost(from_file))


def test_any_rate_and_layout_of_samples(recognizer):
    faster = resample_poly(SAMPLES, 44100, RATE)
    stereo = np.column_stack([0 * faster, faster])
    for samples in (faster, faster[None], stereo, stereo.T, (faster * 32767).astype(">i2")):
        assert recognizer.recognize(samples, rate=44100.0).text == SAID


@pytest.mark.parametrize(
    ("speech", "rate", "message"),
    [
        (SAMPLES, None, "need their rate"),
        (np.column_stack([SAMPLES, SAMPLES]), None, "need their rate"),
        (b"RIFF", None, "not bytes"),
        (STATION, RATE, "a file has its own"),
        (SAMPLES, 16, "whole number of hertz"),
        (SAMPLES, "16000", "whole number of hertz"),
        (SAMPLES, 16000.5, "whole number of hertz"),
        (SAMPLES * 32768, RATE, "divide by 32768"),
        (np.arange(RATE), RATE, "not int64"),
        (np.full(RATE, np.nan), RATE, "not numbers"),
        (np.zeros(0), RATE, "empty"),
        (np.zeros(RATE), RATE, "silent"),
        (np.ones((100, 40)), RATE, "For scores, give no rate"),
    ],
)
def test_wrong_samples_are_refused(recognizer, speech, rate, message):
    with refused(message):
        recognizer.recognize(speech, rate)


@pytest.mark.parametrize(
    ("model", "graph", "audio"),
    [
        ("joint.model", "joint", STATION),
        ("arpa.model", "arpa", STATION),
        ("grammar.model", "grammar", TAXI),
        (DEMO / "travel.gram", "grammar", TAXI),
    ],
)
def test_a_model_gives_what_its_graph_gives(travel_graphs, model, graph, audio):
    direct = Recognizer(travel_graphs / model, am="en-us").recognize(audio)
    stored = Recognizer(travel_graphs / graph).recognize(audio)
    assert stored.text
    assert (direct.text, direct.parse, direct.words) == (stored.text, stored.parse, stored.words)


def test_translate_reads_the_lattices_of_a_model(travel_graphs, tmp_path):
    model = travel_graphs / "joint.model"
    for lattices in (tmp_path / "lat.1.gz", tmp_path / "lat.slf"):
        wfst_st.decode_file(model, STATION, tmp_path / "heard", am="en-us", lattices=lattices)
        wfst_st.translate_file(model, lattices, tmp_path / "translated")
        for name in ("heard", "translated"):
            assert (tmp_path / name).read_text("utf-8") == "station dónde está la estación\n"


def test_the_command_takes_a_grammar_file():
    done = cli("decode", DEMO / "travel.gram", TAXI, "--am", "en-us")
    assert json.loads(done.out)["slots"][0]["normalized"] == "06:30"


def test_what_is_no_graph_says_what_to_do(tmp_path):
    with refused("A model or a grammar file does too, with --am"):
        Recognizer(DEMO / "travel.gram")
    with refused(r"\(it is audio\). That comes first"):
        Recognizer(TAXI, am="en-us")
    with refused("no such file or folder"):
        Recognizer(tmp_path / "absent.gram", am="en-us")
    with refused("--language is for Whisper"):
        Recognizer(DEMO / "travel.gram", am="en-us", language="es")


def test_results_never_replace_the_grammar(write):
    grammar = write("a.gram", "public <a> = where is the station;")
    with refused("a.gram"):
        wfst_st.decode_file(grammar, STATION, grammar, am="en-us")
    assert grammar.read_text().startswith("public")


def test_telling_a_graph_from_a_model_checksums_nothing(travel_graphs, monkeypatch):
    monkeypatch.delattr(zlib, "crc32")
    assert is_graph(travel_graphs / "joint") and not is_graph(travel_graphs / "joint.model")
