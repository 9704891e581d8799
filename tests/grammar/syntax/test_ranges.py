"""JSGF's N..M."""

import pytest
from support import ROOT, refused

import wfst_st


def number(parser, text):
    parse = parser.parse(text)
    return parse.slots[0].normalized if parse.intent else None


def test_a_range_gives_its_number(compiled):
    parser = compiled("public <set> = to -2..120 {n} [percent];")
    for said, value in {
        "zero": 0, "0": 0, "minus two": -2, "-2": -2, "–2": -2, "twenty-one": 21, "42 percent": 42,
        "a hundred and five": 105, "one hundred twenty": 120,
        "121": None, "minus three": None, "one hundred thirty": None,
    }.items():  # fmt: skip
        found = number(parser, f"to {said}")
        assert (found, type(found)) == (value, type(value)), said


def test_thousands_may_have_their_comma(compiled):
    parser = compiled("public <set> = 990..1200 {n};")
    assert [number(parser, said) for said in ("1,100", "1100", "eleven hundred")] == [1100] * 3


def test_a_year_is_said_in_pairs(compiled):
    parser = compiled("public <set> = 1990..2030 {n};")
    assert number(parser, "nineteen ninety nine") == 1999
    assert (
        number(parser, "twenty twenty four") == number(parser, "two thousand twenty four") == 2024
    )


def test_a_range_within_a_slot_takes_its_words_place(compiled):
    parser = compiled("public <go> = (room <n>) {place}; <n> = 1..20;")
    assert number(parser, "room twelve") == "room 12"


def test_the_stored_model_still_parses():
    parser = wfst_st.Parser(ROOT / "tests/stored/model-v2-range")
    assert number(parser, "room two") == number(parser, "room 2") == 2


@pytest.mark.parametrize(
    "wrong",
    ["1..", "..9", "1 .. 9", "1.. 9", "1...9", "1…9", "1..9..2", "1..9,2", "0.5..2", "1..ten",
     "01..12", "1,000..2,000", "1.." + "9" * 5000],
    ids=lambda text: text[:12],
)  # fmt: skip
def test_a_malformed_range_is_refused(compiled, wrong):
    with refused(r"line 2.*such as 1\.\.20"):
        compiled(f"public <set> =\n to {wrong} {{n}};")


def test_a_falling_or_huge_range_is_refused(compiled):
    with refused(r"falls; write 1\.\.9"):
        compiled("public <set> = 9..1;")
    with refused("over 10,000 apart.*<cardinal>"):
        compiled("public <set> = 0..999999999999;")


def test_an_ellipsis_and_quoted_dots_stay_words(compiled):
    assert compiled('public <a> = well... 5... so.. "1..9";').parse("well 5 so 1..9").intent == "a"


@pytest.mark.parametrize("to", ["fsg", "slf", "srgs", "fst"])
def test_a_recognisers_grammar_has_the_words_alone(compiled, tmp_path, to):
    compiled("public <set> = 777..778 {n};")
    wfst_st.export_model(tmp_path / "grammar", tmp_path / "out", to=to)
    exported = (tmp_path / "out").read_bytes()
    assert b"seventy" in exported and (b"778" in exported) == (to in ("srgs", "fst"))
