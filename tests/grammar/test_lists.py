"""Lists of phrases, in a grammar and given at run time; samples; grammars that are too large."""

import json

import pytest
from support import DEMO, ROOT, cli, refused

import wfst_st

CALL = "public <call> = call <name> {who}; <name> = ada | bo;"


def who(parser, sentence):
    return [(slot.value, slot.normalized) for slot in parser.parse(sentence).slots]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("names.txt", "cy young\tK1\ndee\tK2\n"),
        ("names.txt", "cy young,K1\ndee,K2\n"),
        ("names.csv", '\ufeffname;value\r\n"Cy Young";K1\r\ndee;K2\r\n'),
        ("names.json", '[{"in": "cy young", "out": "K1"}]'),
        ("contacts.csv", "First Name,Last Name,Phone\nCy,Young,K1\nDee,,K2\n"),
        ("names.txt", "Cy Young ❤️\tK1\n"),
    ],
)
def test_a_list_replaces_a_rule_after_the_grammar_is_gone(compiled, write, tmp_path, name, text):
    compiled(CALL)
    (tmp_path / "main.gram").unlink()
    parser = wfst_st.Parser(tmp_path / "grammar", lists={"name": write(name, text)})
    assert who(parser, "call cy young") == [("cy young", "K1")]
    assert parser.parse("call ada").intent is None
    assert wfst_st.Parser(tmp_path / "grammar").parse("call ada").intent == "call"


def test_an_empty_list_is_named_as_the_cause(compiled, caplog):
    with refused("can match no sentence"):
        compiled(CALL, lists={"name": []})
    assert "the list name is empty" in caplog.text


def test_a_dictionary_gives_its_values(compiled, tmp_path):
    compiled(CALL)
    parser = wfst_st.Parser(tmp_path / "grammar", lists={"name": {"Dee": "K2"}})
    assert who(parser, "call dee") == [("dee", "K2")]


def test_a_comma_that_may_be_part_of_a_phrase_is_pointed_out(compiled, write, caplog):
    parser = compiled(CALL, lists={"name": write("names.txt", "dee\nyoung, cy\n")})
    assert who(parser, "call young cy") == [("young cy", None)]
    assert "line 2" in caplog.text


def test_a_list_that_the_grammar_does_not_use_is_refused(compiled):
    with refused("no list or rule called nmae"):
        compiled(CALL, lists={"nmae": ["dee"]})


def test_stored_models_take_lists_if_they_have_their_sources():
    stored, lists = ROOT / "tests/stored", {"name": ["dee"]}
    assert who(wfst_st.Parser(stored / "model-v2-sources"), "call ada") == [("ada", None)]
    assert who(wfst_st.Parser(stored / "model-v2-sources", lists=lists), "call dee")
    with refused("takes no --list"):
        wfst_st.Parser(stored / "model-v1-rules", lists=lists)


def test_a_graph_hears_a_list_that_it_was_not_built_with(write, tmp_path):
    pytest.importorskip("pocketsphinx")
    text = "public <call> = could you call a <ride> {ride} at half past six; <ride> = helicopter;"
    wfst_st.build_graph(write("g.gram", text), tmp_path / "graph", am="en-us")
    rides = write("rides.txt", "taxi\nlimousine\n")
    done = cli("decode", tmp_path / "graph", DEMO / "taxi.flac", "--list", f"ride={rides}")
    assert json.loads(done.out)["slots"][0]["value"] == "taxi"


def test_samples_are_the_grammars_sentences_with_their_parses(compiled, tmp_path):
    compiled(CALL)
    lines = cli("grammar", "sample", tmp_path / "grammar", "-n", 30).out.splitlines()
    samples = {(one["text"], one["slots"][0]["value"]) for one in map(json.loads, lines)}
    assert samples == {("call ada", "ada"), ("call bo", "bo")}


def test_cardinals_follow_the_language(compiled):
    parser = compiled("import <english.*>; public <set> = nivel <cardinal> {n};", language="es")
    assert who(parser, "nivel treinta y dos") == [("treinta y dos", 32)]
