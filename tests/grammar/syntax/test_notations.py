"""Rhasspy's, Rhino's and Vosk's notations, what JSGF borrows, and those not read."""

import pytest
from support import refused

RHASSPY = """\
[Fan]
way = (start:on | stop:off)
<way>{state} [the] $room{room} fan [at (0..100,10){speed}]
"""
RHINO = """\
context:
  expressions:
    Fan:
      - "[start, run] (the) $room:room fan (@speed)"
  slots:
    room: [attic, hall]
  macros:
    speed: ["at $pv.TwoDigitInteger:speed"]
"""


def slots(parse):
    return {slot.name: (slot.value, slot.normalized) for slot in parse.slots}


@pytest.mark.parametrize("name", ["sentences.ini", "sentences.txt"])
def test_rhasspy(compiled, write, name):
    write("slots/room", "attic\n(front hall):hall\n")
    parser = compiled(RHASSPY, name)
    assert slots(parser.parse("stop front hall fan at forty")) == {
        "state": ("stop", "off"),
        "room": ("front hall", "hall"),
        "speed": ("forty", 40),
    }
    assert parser.parse("stop the attic fan at 45").intent is None


def test_a_slot_program_is_never_run(compiled, write, tmp_path):
    write("slot_programs/room", f"#!/bin/sh\ntouch {tmp_path}/ran\necho attic\n").chmod(0o755)
    with refused("line 3.*never run.*--list room=FILE"):
        compiled(RHASSPY, "sentences.ini")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("name", ["fan.yml", "fan"])
def test_rhino(compiled, name):
    parser = compiled(RHINO, name)
    assert slots(parser.parse("run hall fan at twelve")) == {
        "room": ("hall", None),
        "speed": ("twelve", "12"),
    }
    assert parser.parse("the hall fan").intent is None


def test_vosks_phrases(compiled):
    parser = compiled('["start the fan", "stop", "[unk]"]', "phrases.json")
    assert [parser.parse(text).intent for text in ("stop", "unk")] == ["phrases", None]


def test_jsgf_takes_rhasspys_substitutions_and_slots(compiled, write):
    write("rooms.txt", "attic\n")
    parser = compiled("public <move> = (raise:up | lower:down) {way} the $rooms {room} blind;")
    assert slots(parser.parse("raise the attic blind")) == {
        "way": ("raise", "up"),
        "room": ("attic", None),
    }


@pytest.mark.parametrize("header", ["#JSGF V1.0 en;", "#JSGF V1.0 ISO8859-5 ru;"])
def test_a_jsgf_header_need_not_name_the_encoding_rightly(compiled, header):
    parser = compiled(f"{header}\ngrammar g;\npublic <open> = открой окно;")
    assert parser.parse("открой окно").intent == "open"


def test_case_follows_the_language(compiled):
    parser = compiled(
        "#JSGF V1.0 UTF-8 tr;\ngrammar g;\npublic <off> = (Işıkları | İnterneti) kapat;"
    )
    for sentence in ("ışıkları kapat", "interneti kapat", "IŞIKLARI KAPAT"):
        assert parser.parse(sentence).intent == "off"


@pytest.mark.parametrize(
    ("name", "text", "what"),
    [
        ("nlu.yml", "nlu:\n- intent: greet\n", "Rasa"),
        ("skill.json", '{"interactionModel": {}}', "Alexa"),
        ("g.txt", "<go> ::= up | down\n", "BNF"),
        ("g.txt", "FSG_BEGIN g\n", "Sphinx"),
        ("on.intent", "(turn | switch) on {device}\n", "Mycroft"),
        ("wake.kws", "hello there /1e-20/\n", "keywords"),
        ("edit.talon", "save it: key(ctrl-s)\n", "Talon"),
        ("settings.yaml", "colour: red\n", "YAML or JSON of another kind"),
    ],
)
def test_another_notation_is_refused_by_name(compiled, name, text, what):
    with refused(f"seems to be.*{what}"):
        compiled(text, name)
