"""Pronunciations for words that the dictionary lacks."""

import pytest

from wfst_st.pronounce.guesses import Guesser
from wfst_st.speech.acoustic.sphinx import english_dictionary


@pytest.fixture(scope="module")
def guesser():
    return Guesser(english_dictionary())


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("12", "twelve"),
        ("101", "one oh one"),
        ("1984", "nineteen eighty four"),
        ("-3", "minus three"),
        ("21st", "twenty first"),
        ("2.5", "two and a half"),
        ("7:30", "seven thirty"),
        ("$5", "five dollars"),
        ("50%", "fifty percent"),
        ("5-10", "five to ten"),
        ("1..20", "one to twenty"),
        ("R2D2", "r. two d. two"),
        ("xkcd", "x. k. c. d."),
        ("EcoBee", "eco bee"),
        ("living_room", "living room"),
        ("Bjørn", "bjorn"),
    ],
)
def test_the_usual_reading_is_among_the_guesses(guesser, written, said):
    dictionary = english_dictionary()
    assert tuple(dictionary[word][0] for word in said.split()) in guesser.phrases(written)


def test_letter_to_sound_says_a_name(guesser):
    assert (("Z", "IH", "G", "B", "IY"),) in guesser.phrases("Zigbee")


@pytest.mark.parametrize("word", ["東京", "свет", "'", "--", "٣", "a" * 100, ""])
def test_what_is_no_english_has_no_guess(guesser, word):
    assert guesser.phrases(word) == []


@pytest.mark.parametrize("word", ["9" * 60, "0th", "6s", "1:2:3", "$", "a1" * 30, "''x", "1,2"])
def test_odd_words_get_a_few_guesses(guesser, word):
    assert 1 <= len(guesser.phrases(word)) <= 6
