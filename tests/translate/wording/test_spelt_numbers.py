from types import SimpleNamespace

import pytest

import wfst_st
from wfst_st.text.number_words import number_forms, ordinal_forms
from wfst_st.translate.wording.spelt_numbers import SpeltNumbers

WORDS = {"en": "two three four first second third tenth", "es": "dos tres cuatro"}


def numbers(source, target):
    sides = [WORDS[source].split(), WORDS[target].split()]
    forms, ordinals = list(map(number_forms, sides)), list(map(ordinal_forms, sides))
    return SpeltNumbers(SimpleNamespace(number_forms=forms, ordinals=ordinals))


@pytest.mark.parametrize(
    ("spanish", "english", "is_kept"),
    [
        ("el diez", "the tenth", True),
        ("el veintitrés", "the twenty third", True),
        ("el tres", "the twenty third", False),
        ("la trescientos veintiuno", "room three two one", True),
        ("la trescientos diez", "room three one oh", True),
        ("la trescientos siete", "room three seven", False),
        ("la tres cero siete", "room 307", True),
        ("la tres uno siete", "room three seven", False),
        ("dos de dos", "two of them", False),
        ("una casa", "a house", True),
    ],
)
def test_a_value_may_be_said_in_another_way(spanish, english, is_kept):
    assert numbers("es", "en").faults(spanish.split(), english).lacks_a_value != is_kept


@pytest.mark.parametrize("said", ["the twenty third", "a thirty second delay", "the second"])
def test_no_part_of_an_ordinal_is_forced(said):
    assert numbers("en", "es").terms(said.split()) == []


def test_a_forced_number_is_not_joined_to_one_that_its_neighbours_bring(write, tmp_path):
    pairs = 20 * ["hasta el\tuntil the twenty"] + ["hasta el\tuntil the"]
    pairs += ["dos\ttwo", "tres\tthree", "cuatro\tfour"]
    wfst_st.train_model(write("pairs.tsv", "\n".join(pairs)), None, tmp_path / "model")
    translator = wfst_st.Translator(tmp_path / "model")
    assert translator.translate("hasta el").text == "until the twenty"
    assert translator.translate("hasta el cuatro").text == "until the four"
