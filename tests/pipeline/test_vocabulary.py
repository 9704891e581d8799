"""Every word can be heard with en-us. The speech is synthetic."""

import logging
import shutil
import subprocess

import pytest

import wfst_st
from wfst_st import Recognizer

SENTENCES = ["play music on Sonos", "go to room 12", "play music on Zigbee", "go to room 20"]


@pytest.fixture
def hear(tmp_path):
    if not shutil.which("flite"):
        pytest.skip("flite is not installed")

    def speak_and_recognize(recognizer, text):
        path = tmp_path / "speech.wav"
        subprocess.run(["flite", "-voice", "slt", "-t", text, "-o", path], check=True)
        return recognizer.recognize(path)

    return speak_and_recognize


def test_rules_and_phrase_lists(hear, write, tmp_path, caplog):
    caplog.set_level(logging.INFO)
    write("place.txt", "Sonos\tspeaker.1\nZigbee\nroom 12\tR12\nroom 20\nthe 3rd floor\n")
    rules = "import <place.*>; public <go> = go to <place> {place}; public <tv> = play Roku 4K;"
    wfst_st.build_graph(write("g.gram", rules), tmp_path / "graph")
    recognizer = Recognizer(tmp_path / "graph")
    for said, value, normalized in [
        ("sonos", "sonos", "speaker.1"),
        ("room twelve", "room 12", "R12"),
        ("the third floor", "the 3rd floor", None),
    ]:
        [slot] = hear(recognizer, f"go to {said}").parse.slots
        assert (slot.value, slot.normalized) == (value, normalized)
    assert hear(recognizer, "play roku four kay").text == "play roku 4k"
    assert "guessed how to say" in caplog.text and "sonos zigbee" in caplog.text
    assert "WARNING" not in caplog.text
    assert "sonos S " in (tmp_path / "graph/guessed.txt").read_text()
    wfst_st.build_graph(tmp_path / "g.gram", tmp_path / "b", lexicon=tmp_path / "graph/guessed.txt")
    assert not (tmp_path / "b/guessed.txt").exists()


def test_a_graphs_lexicon_serves_lists_given_later(hear, write, tmp_path):
    grammar = write("g.gram", "public <call> = call <name> {who}; <name> = xq | mary;")
    lexicon = write("lexicon", "xq P IY T ER\nzzv S UW Z AH N\n")
    wfst_st.build_graph(grammar, tmp_path / "graph", lexicon=lexicon)
    recognizer = Recognizer(tmp_path / "graph", lists={"name": ["xq", "zzv", "john"]})
    assert hear(recognizer, "call peter").text == "call xq"
    assert hear(recognizer, "call susan").text == "call zzv"


def test_a_range_is_heard_once_and_gives_its_number(hear, write, caplog):
    rules = "public <heat> = set it to -5..120 {n} degrees; public <room> = go to room 12;"
    recognizer = Recognizer(write("g.gram", rules), am="en-us")
    for said, number in [("minus three", -3), ("twelve", 12), ("one hundred and five", 105)]:
        parse = hear(recognizer, f"set it to {said} degrees").parse
        assert (parse.slots[0].value, parse.slots[0].normalized) == (said, number)
        assert parse.confidence > 0.8
    assert hear(recognizer, "go to room twelve").text == "go to room 12"
    assert "WARNING" not in caplog.text


@pytest.mark.parametrize("kind", ["arpa", "joint", "trained"])
def test_learnt_models(hear, write, tmp_path, kind):
    text, model = write("text", "\n".join(SENTENCES * 5)), tmp_path / "model"
    if kind == "arpa":
        wfst_st.train_language_model(text, model, order=2)
    elif kind == "joint":
        wfst_st.train_model(text, text, model, order=2)
    else:
        rows = [f'<do text="{s}"><what text="{s.split()[-1]}"/></do>\n' for s in SENTENCES]
        wfst_st.train_grammar(write("a.xml", "".join(rows * 5)), model)
    recognizer = Recognizer(model, am="en-us")
    assert hear(recognizer, "play music on sonos").source.lower() == "play music on sonos"
    heard = hear(recognizer, "go to room twelve")
    if kind == "trained":  # it has learnt that the slot is a number
        assert heard.parse.slots[0].value in ("12", "twelve")
    else:
        assert heard.source == "go to room 12"


def test_other_scripts_and_languages_are_warned_of(write, tmp_path, caplog):
    rules = "public <a> = go to 東京 | enciende apaga bombilla cocinita dormitorio ventilador;"
    wfst_st.build_graph(write("g.gram", rules), tmp_path / "graph")
    assert (tmp_path / "graph/missing.txt").read_text("utf-8") == "東京\n"
    assert "cannot be heard" in caplog.text and "another language" in caplog.text
