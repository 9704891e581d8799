import random
from decimal import Decimal

import pytest

from wfst_st.text.number_words import NumberWords, number_forms
from wfst_st.text.numbers import split_keeping_numbers
from wfst_st.text.spoken_forms import spelt_forms, spoken_forms

LARGE = (2_000_000, 2_000_000_000, 5_300_000_000)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Take .5 mg, or ,5.", "take .5 mg or ,5"),
        ("It costs $30. Or US$5, or €-5.", "it costs $30 or US$5 or €-5"),
        ("-5, and (−3.5°C)", "-5 and −3.5°C"),
        ("At 7:45, seat 14C; 1,250 or 15%", "at 7:45 seat 14C 1,250 or 15%"),
        ("A 5-year-old B-52, wait...5", "a 5 year old B-52 wait 5"),
        ("See https://a.com/X?y=1, me@x.org.", "see https://a.com/X?y=1 me@x.org"),
        ("<unk2> 2020年", "<unk2> 2020 年"),
        ("気温は-5度、３．５％", "気温は -5 度 ３．５％"),
        ("3 × 4", "3 × 4"),
    ],
)
def test_numbers_stay_whole(text, words):
    assert split_keeping_numbers(text, normalize=True) == words.split()


@pytest.mark.parametrize("language", ["en", "es", "fr", "de", "pt", "ru"])
def test_what_cldr_spells_is_read_back(language):
    digits = [spelt_forms(number, language)[0] for number in range(10)]
    words, chance = NumberWords(number_forms(digits)), random.Random(0)
    for number in [*range(2, 130), *(chance.randrange(2000, 999_999) for _ in range(60)), *LARGE]:
        said = spelt_forms(number, language)[0].replace("\xad", "").replace(",", "").split()
        assert [found.value for found in words.find(["x", *said, "x"])] == [number], said


def test_digits_that_are_said_one_by_one_stay_apart():
    words = NumberWords(number_forms(["two", "three", "four"]))
    assert [
        found.value for found in words.find(["room", "two", "two", "one", "and", "twenty"])
    ] == [2, 2, 1, 20]


@pytest.mark.parametrize(
    ("number", "language", "form"),
    [
        (Decimal("-4.5"), "en", "minus four point five"),
        (Decimal("-0.5"), "de", "minus null komma fünf"),
        (22, "nb", "tjueto"),
        (105, "de", "hundertfünf"),
    ],
)
def test_spelt_forms(number, language, form):
    assert form in [one.replace("\xad", "") for one in spelt_forms(number, language)]


def test_a_decimal_comma_is_said_as_a_point_in_english():
    assert spoken_forms("40,5", "en")[0] == "forty point five"
