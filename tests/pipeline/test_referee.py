"""Refusal and confidence from audio, on synthetic speech."""

import json
import shutil

import numpy as np
import pytest
from support import ROOT, cli, refused

import wfst_st
from wfst_st import Recognizer

RATE = 16000
HOME = """
public <lock> = (lock | unlock) {action} the (front | back) {door} door;
public <switch> = turn (on | off) {state} the (fan | oven | Sonos) {device};
public <stop> = stop;
public <note> = remind me to <GARBAGE> {what};
"""


@pytest.fixture(scope="module")
def grammar(tmp_path_factory):
    pytest.importorskip("pocketsphinx")
    path = tmp_path_factory.mktemp("referee") / "home.gram"
    path.write_text(HOME)
    return path


@pytest.fixture(scope="module")
def graph(grammar):
    wfst_st.build_graph(grammar, grammar.with_name("graph"))
    return grammar.with_name("graph")


@pytest.fixture(scope="module", params=["en-us", "whisper"])
def home(request, grammar, graph):
    if request.param == "en-us":
        return Recognizer(graph)
    return Recognizer(grammar, am=request.getfixturevalue("whisper"))


@pytest.mark.parametrize(
    "said",
    [
        "do not unlock the front door",
        "never turn on the oven",
        "did you lock the back door",
        "we waited at the bus stop for an hour",
        "turn on the oven tomorrow",
        "unlock not the front door",
    ],
)
def test_speech_that_only_contains_a_command_is_refused(home, spoken, said):
    found = home.recognize(spoken(said), RATE)
    assert (found.parse.intent, found.parse.slots, found.words) == (None, (), ())
    assert found.parse.reason in ("extra words", "other speech")


@pytest.mark.parametrize("said", ["turn on the Sonos", "um, turn on the Sonos"])
def test_a_command_is_taken_with_silence_and_hesitation_around_it(home, spoken, said):
    found = home.recognize(np.pad(spoken(said), RATE), RATE)
    parse = found.parse
    assert [slot.value for slot in parse.slots] == ["on", "sonos"] and parse.reason is None
    assert [timed.word for timed in found.words] == ["turn", "on", "the", "sonos"]
    assert all(0.6 < parse.confidence <= slot.confidence < 1 for slot in parse.slots)


def test_a_wildcard_allows_any_speech(home, spoken):
    found = home.recognize(spoken("remind me to call my mother tomorrow"), RATE)
    assert found.parse.intent == "note"


def test_whisper_says_what_it_heard_instead(whisper, grammar, spoken):
    found = Recognizer(grammar, am=whisper).recognize(spoken("never turn on the oven"), RATE)
    assert found.text == found.parse.text == "never turn on the oven"
    with refused("<GARBAGE>"):
        Recognizer(grammar, am=whisper, spot=True)


@pytest.mark.parametrize(
    "said", ["lock the front door", "turn off the lights", "volume minus five percent"]
)
def test_whisper_refuses_a_sentence_that_is_one_word_off(whisper, write, spoken, said):
    phrases = write("near.txt", "unlock the front door\nturn on the lights\nvolume 5 percent\n")
    assert Recognizer(phrases, am=whisper).recognize(spoken(said, "slt"), RATE).parse.intent is None


def test_the_threshold_and_spotting(graph, spoken):
    negated, command = spoken("do not unlock the front door"), spoken("unlock the front door")
    forced = Recognizer(graph, threshold=-np.inf).recognize(negated, RATE)
    assert forced.parse.intent == "lock" and forced.parse.confidence < 0.3 and forced.skipped > 0.2
    assert Recognizer(graph, spot=True).recognize(negated, RATE).parse.intent == "lock"
    domain = Recognizer(graph).recognize(command, RATE).parse.domain
    assert Recognizer(graph, threshold=domain - 0.01).recognize(command, RATE).parse.intent
    assert not Recognizer(graph, threshold=domain + 0.01).recognize(command, RATE).parse.intent


def test_a_threshold_needs_a_grammar():
    with refused("for a graph that has a grammar"):
        Recognizer(ROOT / "tests/stored/graph-v2-kaldi", threshold=1)


@pytest.fixture
def clips(spoken, tmp_path):
    import soundfile

    said = {
        "ours": ["lock the back door", "stop", "turn off the fan", "turn on the oven", "shop"],
        "others": ["stock", "top", "stopped", "lock the black drawer"],
    }
    for name, sentences in said.items():
        (tmp_path / name).mkdir()
        for number, sentence in enumerate(sentences):
            soundfile.write(tmp_path / name / f"u{number}.wav", spoken(sentence), RATE)
    lines = (f"u{number} {sentence}\n" for number, sentence in enumerate(said["ours"]))
    (tmp_path / "text").write_text("".join(lines))
    return tmp_path


def test_tuning_a_graph_aims_for_a_rate_of_false_accepts(graph, clips):
    def intents(folder):
        lines = cli("decode", tuned, clips / folder).out.splitlines()
        return [json.loads(line)["intent"] for line in lines]

    tuned = shutil.copytree(graph, clips / "graph")
    assert any(intents("others"))
    tuning = ("tune", tuned, clips / "ours", "--ref", clips / "text")
    result = cli(*tuning, "--unrelated", clips / "others", "--false-accepts", "0.1")
    assert "5 unrelated utterances cannot show a rate of 0.1; that takes 9" in result.err
    assert not any(intents("others")) and "switch" in intents("ours")
    assert "between 0 and 1" in cli(*tuning, "--false-accepts", "5").err
    assert "takes one --ref" in cli(*tuning, "--folds", "2").err


@pytest.mark.parametrize(
    ("entry", "message"), [({"version": 2}, "Upgrade wfst-st"), ({"version": 1}, "is damaged")]
)
def test_a_calibration_that_cannot_be_read(graph, tmp_path, entry, message):
    copy = shutil.copytree(graph, tmp_path / "graph")
    manifest = json.loads((copy / "model.json").read_text())
    (copy / "model.json").write_text(json.dumps(manifest | {"calibration": entry}))
    with refused(message):
        Recognizer(copy)
