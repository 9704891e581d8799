"""Timed text, sclite's markup and Moses's escapes."""

import itertools
import json
import random

import jiwer
import pytest
from support import cli, outcomes, refused

import wfst_st

SRT = (
    "1\n00:00:01,000 --> 00:00:03,000\n<i>la casa</i>\nblanca\n\n2\n"
    "00:00:04,000 --> 00:00:06,500\n{\\an8}el gato come\n"
)
SEGMENTS = [(1, 3, " La casa blanca."), (4, 6.5, " El gato come.")]
FILES = {
    "srt": SRT,
    "vtt": (
        "WEBVTT - a title\n\nNOTE said twice\n\nfirst\n"
        "00:01.000 --> 00:03.000 line:0\n<v Ana>la casa blanca\n\nsecond\n"
        "00:04.000 --> 00:06.500\nel <00:05.000><c>gato</c>&nbsp;come\n\n"
        "NOTE the end\n"
    ),
    "sbv": "0:00:01.000,0:00:03.000\nla casa blanca\n\n0:00:04.000,0:00:06.500\nel gato come\n",
    "stm": (
        ";; a comment\nrec1 A ana 1.00 3.00 <o,f0,female> la casa blanca\n"
        "rec1 A ana 4.00 6.50 el gato come\n"
    ),
    "ctm": "".join(
        f"rec1 A {t:.2f} 0.40 {w} 0.9\n"
        for t, w in zip(
            (1, 1.5, 2, 4, 5, 6), ["la", "casa", "blanca", "el", "gato", "come"], strict=True
        )
    ),
    "console": (
        "Detected language: Spanish\n[00:01.000 --> 00:03.000]  La casa blanca.\n"
        "[00:04.000 --> 00:06.500]  El gato come.\n"
    ),
    "seconds": "[1.00s -> 3.00s] La casa blanca.\n[4.00s -> 6.50s] El gato come.\n",
    "rolling": (
        "WEBVTT\nKind: captions\n\n00:01.000 --> 00:03.000 align:start\n \n"
        "la<00:02.000><c> casa blanca</c>\n\n00:03.000 --> 00:03.010\nla casa blanca\n \n\n"
        "00:03.010 --> 00:06.500\nla casa blanca\nel<00:05.000><c> gato come</c>\n\n"
        "00:06.500 --> 00:06.510\nel gato come\n \n"
    ),
    "json": json.dumps(
        {
            "text": "x",
            "segments": [{"id": 0, "start": a, "end": b, "text": t} for a, b, t in SEGMENTS],
        }
    ),
    "cpp": json.dumps(
        {
            "transcription": [
                {"offsets": {"from": 1000 * a, "to": 1000 * b}, "text": t} for a, b, t in SEGMENTS
            ]
        },
        indent=1,
    ),
    "tsv": "start\tend\ttext\n1000\t3000\tLa casa blanca.\n4000\t6500\tEl gato come.\n",
    "labels": "1.000\t3.000\tla casa blanca\n4.000\t6.500\tel gato come\n",
    "plain": "la casa\nblanca el\ngato come\n",
}


@pytest.mark.parametrize(
    ("one", "other"),
    [p for p in itertools.product(FILES, FILES) if {"srt", "ctm", "stm", "plain"} & {*p}],
)
def test_any_two_forms_of_the_same_words_agree(write, one, other):
    wrong = FILES[one].replace("gato", "pato")
    assert wfst_st.score_files(
        write("hyp", wrong), write("ref", FILES[other])
    ).wer == pytest.approx(100 / 6)


def test_errors_counts_only_the_words(write):
    done = cli("errors", write("hyp.ctm", FILES["ctm"]), "--ref", write("ref.stm", FILES["stm"]))
    assert "%WER 0.00 [ 0 / 6, 0 ins, 0 del, 0 sub ]" in done.out


def test_cutting_costs_no_error_that_the_whole_lacks(write):
    chance = random.Random(0)
    for _ in range(40):
        said, heard = (
            [
                " ".join(chance.choices("abc", k=chance.randint(1, 4)))
                for _ in range(chance.randint(1, 5))
            ]
            for _ in "rh"
        )
        cues = "".join(
            f"{n}\n00:00:{n:02},000 --> 00:00:{n:02},900\n{text}\n\n"
            for n, text in enumerate(heard)
        )
        wer = wfst_st.score_files(write("hyp", cues), write("ref", "\n".join(said))).wer
        assert wer == pytest.approx(100 * jiwer.wer(" ".join(said), " ".join(heard)))


def test_recordings_and_channels_stay_apart(write):
    stm = (
        "b A s 0.0 2.0 three four\na A s 0.0 2.0 one\na B s 0.0 2.0 two\n"
        "a A s 2.0 4.0 IGNORE_TIME_SEGMENT_IN_SCORING\n"
    )
    ctm = (
        "a B 0.1 0.2 two\na A 0.5 0.2 one\na A 2.5 0.2 music\nb A 1.0 0.2 four\nb A 0.1 0.2 three\n"
    )
    assert wfst_st.score_files(write("hyp", ctm), write("ref", stm)).wer == 0
    with refused("1 recording that .* lacks"):
        wfst_st.score_files(write("hyp", ctm + "c A 0.1 0.2 five\n"), write("ref", stm))
    keyed = write("text", "utt2 c d\nutt1 a b\n")
    ctm = "utt1 1 0.1 0.2 a\nutt1 1 3.1 0.2 b\nutt2 1 0.1 0.2 c\n"
    assert wfst_st.score_files(write("hyp", ctm), keyed).wer == 25


@pytest.mark.parametrize("name", sorted(set(FILES) - {"plain"}))
def test_only_the_speech_is_input(write, name):
    said = [words.lower().rstrip(".") for _, words in outcomes(write("input", FILES[name]))]
    assert said == ["la casa blanca", "el gato come"]


def test_translated_subtitles_keep_their_times(model, write, tmp_path):
    expected = (
        "1\n00:00:01,000 --> 00:00:03,000\nthe white house\n\n2\n"
        "00:00:04,000 --> 00:00:06,500\nthe cat eats\n\n"
    )
    assert cli("translate", model, "-", stdin=SRT).out == expected
    for name in ("vtt", "json"):
        wfst_st.translate_file(model, write("input", FILES[name]), tmp_path / "out.srt")
        assert (tmp_path / "out.srt").read_text() == expected
    assert cli("translate", model, write("a.vtt", FILES["vtt"]), "--readable").out.startswith(
        "WEBVTT\n\n00:00:01.000"
    )
    wfst_st.translate_file(model, write("input", SRT), tmp_path / "out.txt")
    assert (tmp_path / "out.txt").read_text() == "the white house\nthe cat eats\n"


def test_a_line_that_is_said_again_is_kept(write):
    cues = "".join(f"{n}\n00:00:0{n},000 --> 00:00:0{n + 1},000\nno\n\n" for n in (1, 2, 3))
    assert [words for _, words in outcomes(write("input", cues))] == ["no"] * 3


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("MicroDVD", "{25}{75}la casa\n{100}{125}el gato\n"),
        ("lines of their own", "0:01\nla casa\n0:04\nel gato\n"),
        ("gettext", '# a comment\nmsgid "la casa"\nmsgstr ""\n'),
    ],
)
def test_what_is_not_read_is_named(write, kind, text):
    with refused(kind):
        wfst_st.score_files(write("hyp", text), write("ref", "la casa\nel gato\n"))


def test_a_broken_line_is_named(write):
    with refused("line 7"):
        wfst_st.score_files(write("hyp", SRT.replace("00:00:06,500", "six")), write("ref", SRT))


MARKED = (
    "we (uh) need paper (s-001)\nthe { grey / dark gray } box (s-002)\n"
    "it is { um / @ } late (s-003)\n"
)


def test_sclites_markup_takes_any_alternative_for_every_system(write):
    one = write("one", "we need paper (s-001)\nthe dark gray box (s-002)\nit is late (s-003)\n")
    other = write(
        "other", "we uh need paper (s-001)\nthe grey box (s-002)\nit is um early (s-003)\n"
    )
    reference = write("ref", MARKED)
    assert wfst_st.score_files(one, reference).wer == 0
    assert wfst_st.score_files(other, reference).wer == pytest.approx(100 / 11)
    systems = wfst_st.analyze_errors([one, other], reference).systems
    assert [system.wer for system in systems] == [0, 10]
    with refused("nested"):
        wfst_st.score_files(one, write("ref", MARKED.replace("{ um", "{ a / { um")))


def test_moses_escapes_are_read_as_their_marks(write, tmp_path):
    spanish = write("es", "no sé\nno puedo\nes tarde\nes pronto\n")
    english = write(
        "en", "i don &apos;t know\ni can &apos;t\nit &apos;s late\nit &apos;s &quot; early &quot;\n"
    )
    wfst_st.train_model(spanish, english, tmp_path / "model")
    found = wfst_st.Translator(tmp_path / "model").translate_many(["no sé", "es pronto"])
    assert [one.text for one in found] == ["i don't know", "it's early"]
    wfst_st.train_model(english, spanish, tmp_path / "back")
    assert wfst_st.Translator(tmp_path / "back").translate("it &apos;s late").text == "es tarde"
    plain = write("plain", "i don't know\ni can't\nit's late\nit's early\n")
    assert (
        wfst_st.score_files(plain, english).wer
        == wfst_st.analyze_errors(plain, english).systems[0].wer
        == 0
    )


def test_an_imported_table_and_its_model_are_unescaped_alike(write, tmp_path):
    table = (
        "es ||| it &apos;s ||| 0.5 0.5 0.5 0.5\nes ||| it is ||| 0.5 0.5 0.5 0.5\n"
        "l&apos; ||| it ||| 1 1 1 1\n"
    )
    arpa = "\\data\\\nngram 1=4\n\\1-grams:\n-0.5 &apos;s\n-1 it\n-2 is\n-5 <unk>\n\\end\\\n"
    wfst_st.import_table(write("table", table), tmp_path / "model", lm=write("lm", arpa))
    found = wfst_st.Translator(tmp_path / "model").translate_many(["es", "l&apos;"])
    assert [one.text for one in found] == ["it 's", "it"]
    wfst_st.export_model(tmp_path / "model", tmp_path / "again", to="moses")
    assert "es ||| it &apos;s |||" in (tmp_path / "again").read_text()
