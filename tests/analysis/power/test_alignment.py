"""The alignment: the paper's examples, brute force, and inputs that hang other tools."""

import functools
import random

import pytest
from support import edit_distance

from wfst_st._core import _native
from wfst_st.analysis.power.alignment import _aligned, _side
from wfst_st.analysis.power.pairs import errors_in
from wfst_st.analysis.power.utterance_errors import UtteranceErrors
from wfst_st.pronounce.letter_to_sound import LetterToSound
from wfst_st.pronounce.pronouncer import Pronouncer
from wfst_st.text.english.spoken import readings


@pytest.fixture(scope="module")
def english():
    return Pronouncer("en", None)


def analysed(ref, hyp, pronouncer):
    return UtteranceErrors.of(ref, hyp, pronouncer, normalize=True)


def wrong(ref, hyp, pronouncer):
    pairs = analysed(ref, hyp, pronouncer).power
    return "; ".join(f"{p.label} {' '.join(p.ref)}>{' '.join(p.hyp)}" for p in pairs if p.errors)


@pytest.mark.parametrize(
    ("ref", "hyp", "expected"),
    [
        (
            "traditional way of learning human anatomy",
            "traditional way of loaning human and that to me",
            "S learning>loaning; SS anatomy>and that to me",
        ),
        (
            "we developed with a Dr. Brown in Stanford",
            "we developed with doctor brahmin stamp or",
            "D a>; S dr>doctor; SS brown in>brahmin; SS stanford>stamp or",
        ),
        ("all at", "or", "S all>or; D at>"),
        ("butchering", "the maturing", "I >the; S butchering>maturing"),
        ("a 50-year-old", "fifty year old", "D a>; SS 50-year-old>fifty year old"),
        ("one two", "", "D one>; D two>"),
        ("", "one", "I >one"),
        ("", "", ""),
    ],
)
def test_known_alignments(english, ref, hyp, expected):
    assert wrong(ref, hyp, english) == expected


@pytest.mark.parametrize(
    "span",
    [
        "a day>today",
        "ascending>and sending",
        "anesthetize>and decent size",
        "centigrade>cents a great",
        "crude leaf>crudely",
        "cyclones>soy clones",
        "face-to-face>face to face",
        "of anatomic>obama panic",
    ],
)
def test_the_spans_of_table_4(english, span):
    assert wrong(*span.split(">"), english) == f"SS {span}"


def test_the_phones_of_figures_2_and_3(english):
    def shown(ref, hyp):
        sides = [_side(text.split(), [], english, set()) for text in (ref, hyp)]
        left, right = ([*side.tokens, ""] for side in sides)
        return " ".join(f"{left[i]}/{right[j]}" for i, j in _aligned(*sides))

    assert shown("anatomy", "and that to me") == (
        "|/| #/# AH/AH /N /D /| #/# N/DH AE/AE /T /| #/# T/T AH/UW /| #/# M/M IY/IY |/|"
    )
    assert shown("all at", "or") == "|/| #/# AO/AO L/R |/| #/ AE/ T/ |/"


def every_alignment(rows, columns):
    if not rows and not columns:
        yield []
    for down, right in ((1, 1), (1, 0), (0, 1)):
        if rows >= down and columns >= right:
            last = [rows - 1 if down else -1, columns - 1 if right else -1]
            yield from ([*a, last] for a in every_alignment(rows - down, columns - right))


def price(alignment, ref, hyp):
    """The edit cost, and then the gaps that fall inside the other side."""
    cost, inner, seen = 0, 0, [0, 0]
    for i, j in alignment:
        if min(i, j) < 0:
            other = int(j < 0)
            cost, inner = cost + 3, inner + (0 < seen[other] < len((ref, hyp)[other]))
        elif ref[i] != hyp[j]:
            cost += 4 if 0 < ref[i] % 4 == hyp[j] % 4 else 1000
        seen = [seen[0] + (i >= 0), seen[1] + (j >= 0)]
    return cost, inner


def test_the_phone_alignment_is_the_best_of_all():
    chance = random.Random(0)
    for _ in range(150):
        ref, hyp = (chance.choices([0, 4, 9, 13, 18, 22], k=chance.randint(0, 5)) for _ in "rh")
        found = _native.align_phones(ref, hyp).tolist()
        everything = list(every_alignment(len(ref), len(hyp)))
        priced = functools.partial(price, ref=ref, hyp=hyp)
        assert found in everything and priced(found) == min(map(priced, everything))


@pytest.mark.parametrize(
    "letters", ["aeioubdklmnrst", "абвгдеиоу", "日本語中文字", "مرحبا", "0123456789"]
)
@pytest.mark.parametrize("size", [3, 200])
def test_unrelated_strings_keep_every_word_in_order(english, letters, size):
    chance = random.Random(size)
    ref, hyp = (
        ["".join(chance.choices(letters, k=chance.randint(1, 7))) for _ in range(size + extra)]
        for extra in (0, 2)
    )
    found = analysed(" ".join(ref), " ".join(hyp), english)
    assert [w for p in found.power for w in p.ref] == ref
    assert [w for p in found.power for w in p.hyp] == hyp
    assert errors_in(found.power) >= errors_in(found.wer) == edit_distance(ref, hyp)


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("1984", "nineteen eighty four"),
        ("2005", "two thousand and five"),
        ("21st", "twenty first"),
        ("1,200", "twelve hundred"),
        ("3.14", "three point one four"),
        ("7:05", "seven oh five"),
        ("$5", "five dollars"),
        ("12%", "twelve percent"),
        ("1960s", "nineteen sixties"),
        ("007", "oh oh seven"),
        ("mrs", "missus"),
    ],
)
def test_what_is_not_written_as_it_is_said(english, written, said):
    assert said in readings(written)
    assert analysed(f"it is {written}", f"it is {said}", english).normalized == f"it is {written}"
    assert analysed(f"it is {said}", f"it is {written}", english).normalized_errors == 0


@pytest.mark.parametrize(
    ("ref", "hyp", "rewritten"),
    [
        ("The Colour, I think.", "the color i think", "The Colour, I think."),
        ("we do not realize", "we don't realise", "we do not realize"),
        ("I'm at the theater", "i am at the theatre", "I'm at the theater"),
        ("a well-known to-day", "a well known today", "a well-known to-day"),
        ("a nice day", "an ice day", "an ice day"),
        ("for us", "four us", "four us"),
        ("minus five degrees", "-5 degrees", "minus five degrees"),
        ("five degrees", "-5 degrees", "-5 degrees"),
        ("fifteen men", "50 men", "50 men"),
    ],
)
def test_only_ways_of_writing_are_normalised(english, ref, hyp, rewritten):
    assert analysed(ref, hyp, english).normalized == rewritten


def test_acronyms_are_spelt_out(english):
    assert wrong("the QZA said", "the cue zee a said", english) == "SS qza>cue zee a"


def test_letter_to_sound_generalises():
    sounds = {"sh": "SH", "s": "S", "t": "T", "ee": "IY", "a": "AE", "p": "P", "oo": "UW"}
    chance = random.Random(0)
    parts = (
        [chance.choice(group) for group in (("sh", "s", "t", "p"), ("ee", "a", "oo")) * 3]
        for _ in range(600)
    )
    lexicon = {"".join(word): [tuple(map(sounds.get, word))] for word in parts}
    held_out = {word: lexicon.pop(word) for word in list(lexicon)[:30]}
    guesser = LetterToSound.train({word: " ".join(phones) for word, [phones] in lexicon.items()})
    assert {word: [guesser.phones(word)] for word in held_out} == held_out


def test_other_languages(write):
    assert wrong("a ver si viene", "haber si viene", Pronouncer("es", None)) == "SS a ver>haber"
    lexicon = write("lexicon.txt", "xx k_B a1_I t_E\nyy m o\nzz k a t m o\nww p i\n")
    assert wrong("ww xx yy", "zz", Pronouncer("fi", lexicon)) == "D ww>; SS xx yy>zz"
