"""Home Assistant's notation. hassil itself is the reference."""

import json
import textwrap

import hassil
import pytest
import yaml
from support import cli, refused

import wfst_st

HOME = """\
language: en
skip_words: [please, "could you"]
expansion_rules:
  turn: (turn|switch)
lists:
  name:
    values:
      - {in: "desk lamp[s]", out: lamp1, context: {domain: light}}
      - {in: blind, out: cover1, context: {domain: cover}}
  level: {range: {from: 0, to: 100, step: 5}}
  heat: {range: {from: 15, to: 25, fractions: halves}}
  item: {wildcard: true}
intents:
  TurnOn:
    data:
      - sentences: ["<turn> ('on';[the] {name})"]
        excludes_context: {domain: cover}
      - sentences: ["light[s|ing] here"]
        slots: {domain: light}
        requires_context: {area: {slot: true}}
  Open:
    data:
      - sentences: ["open [the] {name} [to {level:position}[%| percent]]"]
        requires_context: {domain: cover}
  Heat:
    data:
      - sentences: ["heat to {heat}"]
  Add:
    data:
      - sentences: ["add {item} to the list"]
  Play:
    data:
      - sentences: ["play {item}"]
        required_keywords: [radio, album]
""".replace("'on'", "on")
SAID = """\
turn on the desk lamp|switch desk lamps on|Could you turn the desk lamp on, please?
turn on the blind|open the blind|open the desk lamp|open blind to 45%|open blind to 44%
open the blind to twenty five percent|heat to 20.5|heat to 26|lighting here|light here
lightsing here|play radio one|play dead
add oat milk to the list|turn please on the desk lamp|sing a song"""


def values(parse):
    slots = {s.name: s.value if s.normalized is None else s.normalized for s in parse.slots}
    return parse.intent, slots


@pytest.mark.parametrize("context", [None, {"area": "Attic"}])
def test_results_are_those_of_hassil(compiled, context):
    parser = compiled(HOME, "home.yaml")
    intents = hassil.Intents.from_dict(yaml.safe_load(HOME))
    for sentence in SAID.replace("\n", "|").split("|"):
        expected = [
            (found.intent.name, {name: one.value for name, one in found.entities.items()})
            for found in hassil.recognize_all(sentence, intents, intent_context=context)
        ]
        assert values(parser.parse(sentence, context=context)) in (expected or [(None, {})])


def test_home_assistants_english_grammar_agrees_with_hassil(data, tmp_path):
    source = data / "home-intents/en.json"
    wfst_st.compile_grammar(source, tmp_path / "model")
    parser = wfst_st.Parser(tmp_path / "model")
    intents = hassil.Intents.from_dict(json.loads(source.read_bytes()))
    for sentence in source.with_suffix(".txt").read_text(encoding="utf-8").splitlines()[::8]:
        expected = [found.intent.name for found in hassil.recognize_all(sentence, intents)]
        assert parser.parse(sentence).intent in (expected or [None]), sentence


def test_files_are_merged_and_the_command_takes_a_context(write, tmp_path):
    more = {"lists": {"name": {"values": ["fan"]}}}
    files = write("home.yaml", HOME), write("more.json", json.dumps(more))
    assert not cli("grammar", "compile", *files, "-o", tmp_path / "m").returncode
    said = b"turn on the fan\nlights here\n"
    out = cli("parse", tmp_path / "m", "-", "--context", "area=Attic", stdin=said).out
    fan, here = map(json.loads, out.splitlines())
    assert fan["slots"][0]["value"] == "fan"
    assert {s["name"]: s["normalized"] for s in here["slots"]} == {
        "domain": "light",
        "area": "Attic",
    }


def one_sentence(sentence, rest=""):
    text = f"intents:\n  Go:\n    data:\n      - sentences:\n          - {sentence!r}\n"
    return text + textwrap.dedent(rest)


def test_ranges_are_spoken_in_the_grammars_language(compiled):
    parser = compiled(one_sentence("stufe {1..30:n}", "language: de"), "g.yaml")
    assert values(parser.parse("Stufe einundzwanzig")) == ("Go", {"n": 21})


@pytest.mark.parametrize(
    ("sentence", "message"),
    [
        ("go (up", "line 5.*expected"),
        ("go {where}", "line 5.*--list where=FILE"),
        ("go <there>", "line 5.*<there> is not defined"),
        ("go {1..:n}", "line 5.*expected a range"),
        (f"({';'.join('abcdefghijklmnopqrstuvwxyz')})", "line 5"),
    ],
)
def test_a_mistake_is_placed(compiled, sentence, message):
    with refused(message):
        compiled(one_sentence(sentence), "g.yaml")


def test_aliases_that_explode_are_refused(compiled):
    levels = "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
    with refused("aliases"):
        compiled(one_sentence("go", f"a0: &a0 [x]\n{levels}"), "g.yaml")


def test_a_yaml_tag_makes_no_object(compiled, tmp_path):
    made = tmp_path / "made"
    parser = compiled(one_sentence("go", f"x: !!python/object/apply:os.mkdir [{made}]"), "g.yaml")
    assert parser.parse("go").intent == "Go" and not made.exists()


def test_negative_halves(compiled):
    lists = "lists: {n: {range: {from: -6, to: 0, fractions: halves}}}\n"
    parser = compiled(lists + "sentences: ['to {n}']", "set.yaml")
    for said, value in {"minus five": -5, "minus five point five": -5.5}.items():
        assert parser.parse(f"to {said}").slots[0].normalized == value


def test_context_in_text_meets_a_number_or_a_truth_value(compiled, tmp_path, caplog):
    block = "{sentences: [go], excludes_context: {locked: true, floor: [2]}, require_context: {}}"
    compiled(f"intents: {{Go: {{data: [{block}]}}}}", "go.yaml")
    assert "is it requires_context?" in caplog.text
    for context, intent in {"locked=true": None, "floor=2": None, "floor=3": "Go"}.items():
        parsed = cli("parse", tmp_path / "grammar", "-", "--context", context, stdin="go\n")
        assert json.loads(parsed.out)["intent"] == intent
