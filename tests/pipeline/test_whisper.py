"""Whisper under each kind of model, on synthetic speech."""

import json

import numpy as np
import pytest
from support import DEMO, cli, read, refused

import wfst_st
from wfst_st import Recognizer

RATE = 16000
RULES = """
public <dim> = set the light to (0..100) {level} percent;
public <note> = remind me to <GARBAGE> {what};
public <room> = go to room (12 | 15 | 125) {number};
public <stop> = stop;
"""


def silence(seconds):
    return np.zeros(seconds * RATE)


@pytest.fixture(scope="module")
def commands(whisper, tmp_path_factory):
    grammar = tmp_path_factory.mktemp("whisper") / "home.gram"
    grammar.write_text(RULES)
    return Recognizer(grammar, am=whisper)


@pytest.fixture(scope="module")
def travel(whisper, tmp_path_factory):
    folder = tmp_path_factory.mktemp("travel")
    wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", folder / "model")
    wfst_st.build_graph(folder / "model", folder / "graph", am=whisper)
    return folder


@pytest.mark.parametrize(
    ("said", "intent", "values"),
    [
        ("set the light to seventy five percent", "dim", ["75"]),
        ("remind me to feed the elephants", "note", ["feed the elephants"]),
        ("go to room one hundred twenty five", "room", ["125"]),
        ("stop", "stop", []),
    ],
)
def test_commands(commands, spoken, said, intent, values):
    parse = commands.recognize(spoken(said), RATE).parse
    assert (parse.intent, [slot.value for slot in parse.slots]) == (intent, values)


def test_very_quiet_speech_is_heard(commands, spoken):
    assert commands.recognize(spoken("go to room twelve") / 300, RATE).text == "go to room 12"


def test_silence_noise_and_music_give_nothing(commands, travel):
    time = np.arange(RATE // 2) / RATE
    notes = [
        np.exp(-4 * time) * sum(np.sin(2 * np.pi * pitch * n * time) / n for n in range(1, 6)) / 8
        for pitch in (262, 330, 392, 523, 440, 349, 294, 262)
    ]
    noise = np.random.default_rng(0).normal(0, 0.1, 4 * RATE)
    translator = Recognizer(travel / "graph")
    for sound in (silence(3), noise, np.concatenate(notes)):
        heard = commands.recognize(sound, RATE)
        assert (heard.text, heard.parse.intent, heard.words) == ("", None, ())
        assert translator.recognize(sound, RATE).text == ""


def test_a_command_deep_in_a_long_recording_is_found_and_timed(commands, spoken):
    command = spoken("go to room twelve")
    heard = commands.recognize(np.concatenate([silence(40), command, silence(35)]), RATE)
    assert heard.text == "go to room 12" and not heard.partial
    assert 40 <= heard.words[0].start < heard.words[-1].end <= 40.2 + len(command) / RATE


def test_speech_past_thirty_seconds_is_decoded_whole(travel, spoken):
    sentences = ["where is the station", "i would like a quiet room", "how much is a ticket"] * 4
    samples = np.concatenate([part for s in sentences for part in (spoken(s), silence(2))])
    heard = Recognizer(travel / "graph").recognize(samples, RATE)
    assert heard.seconds > 40 and heard.source == " ".join(sentences)


def test_lattices_feed_translate_and_tune(travel, write, tmp_path):
    lattices = tmp_path / "lat.1.gz"
    done = cli("decode", travel / "graph", DEMO / "station.flac", "--json", "--lattices", lattices)
    result = json.loads(done.out)
    assert "station" in result["source"] and "estación" in result["text"]
    assert [word["word"] for word in result["words"]] == result["source"].split()
    [utterance] = read(lattices)
    assert len({path.words for path in wfst_st.best_paths(utterance.lattice, 3)}) > 1
    assert cli("translate", travel / "model", lattices).out == f"station {result['text']}\n"
    reference = write("ref", f"station {result['text']}\n")
    model = tmp_path / "model"
    wfst_st.train_model(DEMO / "dev.en", DEMO / "dev.es", model)
    assert cli("tune", model, lattices, "--ref", reference, "--iterations", 1).returncode == 0


@pytest.mark.parametrize("system", ["phrase", "hiero"])
def test_the_other_systems_translate_speech(whisper, system, tmp_path):
    wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", tmp_path / "model", system=system)
    heard = Recognizer(tmp_path / "model", am=whisper).recognize(DEMO / "station.flac")
    assert "estación" in heard.text


def test_an_arpa_model_guides_a_transcript(whisper, spoken, tmp_path):
    wfst_st.train_language_model(DEMO / "dev.en", tmp_path / "lm.arpa", order=2)
    said = "the elephant would like a room"
    assert Recognizer(tmp_path / "lm.arpa", am=whisper).recognize(spoken(said), RATE).text == said


def test_a_trained_grammar(whisper, flights, spoken):
    said = (flights / "seq.in").read_text().splitlines()[0]
    expected = wfst_st.Parser(flights / "full").parse(said)
    parse = Recognizer(flights / "full", am=whisper).recognize(spoken(said), RATE).parse
    assert expected.slots and (parse.intent, parse.slots) == (expected.intent, expected.slots)


def test_the_language_is_detected_where_the_model_does_not_tell(whisper, model, data):
    heard = Recognizer(model, am=whisper).recognize(data / "home-commands/es/speech/es02.flac")
    assert heard.source == "abre las puertas de la cocina"


def test_threads_give_the_same_bytes(whisper):
    command = "decode", DEMO / "travel.gram", DEMO / "taxi.flac", DEMO / "station.flac"
    one, two = (cli(*command, "--am", whisper, "--jobs", jobs).out for jobs in (1, 2))
    assert one == two and json.loads(one.splitlines()[0])["intent"] == "call_taxi"


def test_scores_are_no_audio(commands):
    with refused("takes audio, not a matrix"):
        commands.recognize(np.zeros((10, 13)))
