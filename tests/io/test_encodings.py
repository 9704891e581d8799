"""Text as people save it."""

import gzip
import unicodedata

import pytest
from support import cli, outcomes, refused

import wfst_st
from wfst_st.io.encodings import read_lines
from wfst_st.io.source import BLOCK_BYTES
from wfst_st.text.normalize import split_words

SAVED_AS = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "latin-1": lambda text: text.encode("latin-1"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "odd spaces": lambda text: text.replace(" ", "\u00a0 ").replace("\n", " \n").encode(),
    "stray nul": lambda text: text.replace("\n", "\0\n", 1).encode(),
    "colours": lambda text: text.replace("niño", "\x1b[1mniño\x1b[0m").encode(),
    "gzip": lambda text: gzip.compress(text.encode("utf-16")),
}
LATTICES = {
    "text": "el niño\nestá aquí\n",
    "keyed": "utt1 el niño\nutt2 está\n",
    "plf": "((('niño', 0, 1),),)\n((('está', -1, 1),),)\n",
    "kaldi": "año1 \n0 1 niño 1,2,\n1\n\nb2 \n0 1 está\n1\n\n",
    "slf": "VERSION=1.0\nN=2 L=1\nJ=0 S=0 E=1 W=niño\n",
    "cn": "niño 0.9 a 0.1\n\nestá 1.0\n",
    "nbest": "0 ||| el niño ||| f= 1 ||| -1\n1 ||| está ||| f= 1 ||| -1\n",
    "json": '{"key": "a", "text": "el niño"}\n{"key": "b", "text": "está"}\n',
    "fst": "0 1 niño niño 0.5\n1\n",
}
each_way = pytest.mark.parametrize("save", SAVED_AS.values(), ids=SAVED_AS)


@each_way
@pytest.mark.parametrize("text", LATTICES.values(), ids=LATTICES)
def test_lattices(write, text, save):
    clean = outcomes(write("x", text))
    assert clean[0][1] in ("niño", "el niño")
    assert outcomes(write("x", save(text))) == clean


@each_way
def test_corpora_references_and_symbol_tables(write, tmp_path, corpus, model, save):
    source, target = (write(path.name, save(path.read_text(encoding="utf-8"))) for path in corpus)
    wfst_st.train_model(source, target, tmp_path / "m")
    assert (tmp_path / "m/model.json").read_bytes() == (model / "model.json").read_bytes()
    assert wfst_st.score_files(corpus[0], source, normalize=False).wer == 0
    table = write("words", save("<eps> 0\nniño 1\n"))
    assert outcomes(write("a", "k \n0 1 1\n1\n\n"), words=table) == [("k", "niño")]


@each_way
def test_grammars_lists_and_labelled_data(write, compiled, tmp_path, save):
    write("who.txt", save("el niño\nella\n").replace(b"\t", b" "))
    jsgf = "#JSGF V1.0;\nimport <who.*>; // list\npublic <r> = está <who> {who};\n"
    srgs = """<?xml version="1.0" encoding="UTF-8"?>
<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="es" root="r">
<rule id="r">está <ruleref uri="who.txt"/><tag>who</tag></rule></grammar>\n"""
    for name, text in (("g.gram", jsgf), ("g.xml", srgs)):
        assert compiled(save(text), name).parse("está el niño").slots[0].value == "el niño"
    for name, text in (
        ("seq.in", "está aquí\nsí\n"),
        ("seq.out", "O B-x\nO\n"),
        ("label", "a\nb\n"),
    ):
        write(f"saved/{name}", save(text))
        write(f"clean/{name}", text)
    assert wfst_st.score_parses(tmp_path / "saved", tmp_path / "clean").slot_f1 == 100


def test_only_a_newline_ends_a_line(write):
    assert len(list(read_lines(write("x", "a\rb\x0bc\x0cd\u2028e\x85f\r\ng\n")))) == 2


@pytest.mark.parametrize("text", ["привет мир\n", "今日 は 上 です\n"])
def test_other_scripts_in_utf16_with_no_mark(write, text):
    assert list(read_lines(write("x", text.encode("utf-16-le")))) == [text.strip()]


def test_a_tab_inside_a_sentence_is_pointed_out(write, tmp_path, caplog):
    wfst_st.train_model(write("t", "a\tx\t\nb\ty\nc\td\t\tz\n"), None, tmp_path / "m")
    assert "line 3 has 4 columns" in caplog.text


def test_windows_1252_has_its_own_punctuation(write):
    assert list(read_lines(write("x", "“don’t” – 5€".encode("cp1252")))) == ["“don’t” – 5€"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_characters_may_straddle_blocks(write, encoding):
    lines = ["ñ😀" * 7 + str(n) for n in range(BLOCK_BYTES // 10)]
    assert list(read_lines(write("x", "\n".join(lines).encode(encoding)))) == lines


@pytest.mark.parametrize(
    "line",
    ["привет мир".encode("cp1251"), "こんにちは".encode("shift_jis"), "niño".encode() + b"\xff"],
)
def test_an_encoding_that_cannot_be_told_is_named_with_its_line(write, line):
    with refused("line 2: .*neither UTF-8 nor Windows-1252.*iconv"):
        list(read_lines(write("x", b"fine\n" + line)))
    assert [words[:5] for _, words in outcomes(write("x", b"a\n" + line + b"\nb"))] == [
        "a",
        "ERROR",
        "b",
    ]


def test_a_column_missing_from_a_table_is_named(write, tmp_path):
    done = cli("train", write("t", "a\tx\nb y\n"), "-o", tmp_path / "m")
    assert done.returncode == 2 and "line 2: found 1 column" in done.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("¿Qué TAL, 'amigo'? Don’t... rock'n'roll", "qué tal amigo don't rock'n'roll"),
        (
            "<UNK> [noise], [vocalized-noise] <3 [...] twenty-one",
            "<unk> [noise] [vocalized-noise] 3 twenty one",
        ),
        ("हिन्दी, ภาษาไทย مُحَمَّد", "हिन्दी ภาษาไทย مُحَمَّد"),
        ("می\u200cخواهم", "می\u200cخواهم"),
        ("私 は 、 猫 。", "私 は 猫"),
    ],
)
def test_normalising(text, words):
    assert split_words(text, True) == words.split(" ")
    assert split_words(words, True) == words.split(" ")


def test_windows_1252_that_could_pass_for_something_else(write):
    lines = ["el niño", "está aquí", "SÍ” dijo", "“Qué…”", "bien¿y tú?", "está…¿no?", "año", "así"]
    assert list(read_lines(write("x", "\n".join(lines).encode("cp1252")))) == lines


def test_real_text_survives_windows_1252(data, write):
    for name in ("ldc/callhome_train.en", "ldc/fisher_dev.en.2", "asr/fisher_dev.es"):
        text = "\n".join(read_lines(data / "fisher-callhome/corpus" / name))
        saved = text.encode("cp1252", errors="ignore")
        assert "\n".join(read_lines(write("x", saved + b"\n"))) == saved.decode("cp1252")


def test_a_table_may_start_with_keys(write, tmp_path):
    wfst_st.train_model(write("t", "utt1\tuno\tone\nutt2\tdos\ttwo\n"), None, tmp_path / "m")
    assert wfst_st.Translator(tmp_path / "m").translate("dos").text == "two"
