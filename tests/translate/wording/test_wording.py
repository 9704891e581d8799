import json
import random
import sys
import zipfile

import pytest
from support import DEMO, ROOT, cli, refused

import wfst_st
from wfst_st import Lattice, Translator
from wfst_st.text import segment

WORDS = [
    "the",
    "box",
    "is",
    "not",
    "red",
    "i",
    "need",
    "costs",
    "comes",
    "at",
    "of",
    "ana",
    "has",
    "where",
    "yes",
    "zebra",
]


def random_number(chance):
    digits = str(chance.randint(0, 10 ** chance.randint(1, 6)))
    forms = [
        "{}",
        "-{}",
        "+{}",
        ".{}",
        "{}.25",
        "{},250",
        "1/{}",
        "7:{}",
        "{}%",
        "${}",
        "{}€",
        "{}C",
    ]
    forms += [
        "{}°F",
        "#{}",
        "B-{}",
        "555-{}",
        "+34 91 {}",
        "{} €",
        "1 {}/4",
        "https://a.org/X?y={}",
    ]
    return chance.choice([*forms, "me{}@shop.com", "(555) {}"]).format(digits)


@pytest.mark.parametrize("seed", range(5))
def test_every_number_comes_out_once_and_as_it_was_written(shop, seed):
    chance, translator = random.Random(seed), Translator(shop)
    for _ in range(40):
        numbers = [random_number(chance) for _ in range(chance.randint(0, 3))]
        parts = [f"{' '.join(chance.sample(WORDS, 2))} {number}" for number in numbers]
        found = translator.translate(f"{', '.join(parts)} {chance.choice(['box', '', '.'])} red")
        for text in (found.text, found.readable):
            assert all(number in text for number in numbers), (numbers, text)
            assert sorted(filter(str.isdigit, text)) == sorted(
                filter(str.isdigit, "".join(numbers))
            )


@pytest.mark.parametrize(
    ("said", "text", "readable"),
    [
        ("The box costs $7.45.", "la caja cuesta $7.45", "La caja cuesta $7.45."),
        ("Ana has .5 of -3.", "ana tiene .5 de -3", "Ana tiene .5 de -3."),
        ("yes ana has the box", "sí ana tiene la caja", "Sí, Ana tiene la caja."),
        ("where is the new box", "dónde está la caja nueva", "¿Dónde está la caja nueva?"),
        ("The box is red?", "la caja es roja", "¿La caja es roja?"),
        ("Yes, Mesaa has the box.", "sí mesaa tiene la caja", "Sí, Mesaa tiene la caja."),
        (
            "Ana has the box? The house is new.",
            "ana tiene la caja la casa es nueva",
            "¿Ana tiene la caja? La casa es nueva.",
        ),
        (
            "- Ana has the box? - The house is new.",
            "ana tiene la caja la casa es nueva",
            "¿Ana tiene la caja? La casa es nueva.",
        ),
        ("The&#160;box costs 7 @.@ 45", "la caja cuesta 7.45", "La caja cuesta 7.45."),
        ("", "", ""),
    ],
)
def test_plain_and_readable_text(shop, said, text, readable):
    found = Translator(shop).translate(said)
    assert (found.text, found.readable) == (text, readable)


def test_a_number_in_a_lattice_is_that_of_the_chosen_path(shop):
    arcs = [(0, 1, "i", ()), (1, 2, "need", ()), (2, 3, "15", (3,)), (2, 3, "50", (1,))]
    lattice = Lattice.from_arcs([*arcs, (3, 4, "houses", ())], {4: ()})
    assert [one.text for one in Translator(shop).nbest(lattice, 1)] == ["necesito 50 casas"]


@pytest.mark.parametrize("scores", ["0", "-1,-2,-0.5"])
def test_a_lattice_is_searched_again_whatever_its_scores(shop, write, scores):
    """One with none gets those of the model's source LM, and one with many keeps them."""
    columns = [["i", "the"], ["need"], ["twenty"], ["five"], ["houses"]]
    arcs = ("".join(f"('{word}',{scores},1)," for word in column) for column in columns)
    plf = write("in.plf", "(" + "".join(f"({column})," for column in arcs) + ")\n")
    assert "veinticinco" in cli("translate", shop, plf).out


@pytest.mark.parametrize(
    ("said", "value"),
    [
        ("twenty five", "veinticinco"),
        ("two hundred and four", "204"),
        ("two billion", "2000000000"),
        ("five one oh two", "cinco uno cero dos"),
    ],
)
def test_a_spelt_number_keeps_its_value(shop, said, value):
    assert Translator(shop).translate(f"i need {said} houses").text == f"necesito {value} casas"


@pytest.mark.parametrize("weight", [-1, 2])
def test_a_negation_is_neither_lost_nor_added_whatever_the_length_weight(shop, weight):
    translator = Translator(shop, weights={"target_words": weight})
    assert "no" in translator.translate("ana is not white").text.split()
    assert "no" not in translator.translate("ana is white").text.split()


def test_json_lists_guessed_and_copied_words_and_ranks_bad_translations_low(shop):
    lines = cli("translate", shop, "-", "--json", stdin="the box is red\nthe bóx is Tables's Zed\n")
    good, bad = map(json.loads, lines.out.splitlines())
    assert (good["guessed"], good["copied"], good["readable"]) == ({}, [], "La caja es roja.")
    assert (bad["guessed"], bad["copied"]) == ({"bóx": "box"}, ["tables's", "zed"])
    assert 0 < bad["confidence"] < good["confidence"] < 1


def as_workbook(path, rows):
    import openpyxl

    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append([None, *row])
    workbook.save(path)


def as_open_document(path, rows):
    cells = ("".join(f"<t:table-cell><x:p>{cell}</x:p></t:table-cell>" for cell in r) for r in rows)
    space = "urn:oasis:names:tc:opendocument:xmlns"
    body = "".join(f"<t:table-row>{row}</t:table-row>" for row in cells)
    with zipfile.ZipFile(path, "w") as archive:
        content = (
            f'<t:table xmlns:t="{space}:table:1.0" xmlns:x="{space}:text:1.0">{body}</t:table>'
        )
        archive.writestr("content.xml", content)


def as_text(separator, encoding):
    def save(path, rows):
        lines = (separator.join(f'"{cell}"' for cell in row) + "\r\n" for row in rows)
        path.write_bytes("".join(lines).encode(encoding))

    return save


@pytest.mark.parametrize(
    "save",
    [
        as_workbook,
        as_open_document,
        as_text(",", "utf-8-sig"),
        as_text(";", "cp1252"),
        as_text("\t", "utf-16"),
    ],
)
def test_a_glossary_forces_its_terms(shop, tmp_path, save):
    rows = [
        ("English", "Spanish"),
        ("red box", "cajón Roji-Box, S.A."),
        ("box", "estuche"),
        ("Zed", "iZed"),
    ]
    save(tmp_path / "terms", rows)
    translator = Translator(shop, glossary=tmp_path / "terms")
    found = translator.translate("Where is the red box?")
    assert found.text == "dónde está la cajón roji box s a"
    assert found.readable == "¿Dónde está la cajón Roji-Box, S.A.?"
    assert (
        translator.translate("zed has the box").readable.replace(",", "")
        == "iZed tiene la estuche."
    )
    assert all("estuche" in one.text for one in translator.nbest("the box is new", 5))
    assert translator.translate("english").text == "english"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("box,caja\nhouse\n", "row 2: found 'house' but expected a term and its translation"),
        ("box,caja\nBox,estuche\n", "row 2: 'Box' is already 'caja'"),
        ("\n", "has no terms"),
        ('box,"caja\nhouse,casa\n', "Is a quote left open"),
        ("PK\x03\x04xl/", "no workbook that can be read"),
    ],
)
def test_a_wrong_glossary_is_refused(write, content, message):
    with refused(message):
        Translator(ROOT / "tests/stored/model-v2-joint", glossary=write("terms.csv", content))


def test_an_older_model_keeps_numbers_and_says_that_it_cannot_be_readable():
    older = ROOT / "tests/stored/model-v2-joint"
    found = Translator(older).translate("la casa blanca -5.5%")
    assert found.text.endswith("house -5.5%") and found.readable is None
    assert "Train it again" in cli("translate", older, "-", "--readable", stdin="la casa").err


def test_a_stored_model_with_wording_still_translates():
    stored = ROOT / "tests/stored/model-v2-wording"
    assert Translator(stored).translate("Is it 7:45?").readable == "¿Son las 7:45?"


def test_given_alignments_count_the_words_as_released(pairs, tmp_path):
    wfst_st.align_files(pairs, None, tmp_path / "links")
    wfst_st.train_model(pairs, None, tmp_path / "model", alignments=tmp_path / "links")
    found = Translator(tmp_path / "model").translate("The box comes at 17:05.")
    assert found.text == "la caja llega a las 17:05"


def test_speech_is_translated_readably_with_a_glossary(write, tmp_path):
    pytest.importorskip("pocketsphinx")
    wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", tmp_path / "model")
    options = ("--am", "en-us", "--glossary", write("terms", "station\tEstación Sur\n"))
    heard = json.loads(
        cli("decode", tmp_path / "model", DEMO / "station.flac", *options, "--json").out
    )
    assert heard["text"].endswith("estación sur") and "Estación Sur" in heard["readable"]


UNSPACED = {
    "I am a student.": "私は学生です。",
    "I am a teacher.": "私は先生です。",
    "He is a student.": "彼は学生です。",
    "She is a teacher.": "彼女は先生です。",
    "He is a doctor.": "彼は医者です。",
}


def test_a_script_without_spaces_is_segmented(write, tmp_path):
    pytest.importorskip("icu4py")
    text = write("pairs", "".join(f"{left}\t{right}\n" for left, right in UNSPACED.items()) * 3)
    wfst_st.train_model(text, None, tmp_path / "into")
    wfst_st.train_model(text, None, tmp_path / "from", columns=(2, 1))
    found = Translator(tmp_path / "into").translate("He is a teacher.")
    assert (found.text, found.readable) == ("彼 は 先生 です", "彼は先生です。")
    assert Translator(tmp_path / "from").translate("彼は先生です。").text == "he is a teacher"
    assert wfst_st.score_texts([found.text], [["彼は学生です。"]]).wer == 25


def test_without_the_extra_such_text_is_not_scored(monkeypatch):
    monkeypatch.setitem(sys.modules, "icu4py.breakers", None)
    segment.segmented.cache_clear()
    with refused(r"\[segment\]"):
        wfst_st.score_texts(["ฉันอยากไปสถานีรถไฟ"], [["ฉันอยากไปสนามบิน"]])
    assert wfst_st.score_texts(["彼 は 先生 です"], [["彼 は 学生 です"]]).wer == 25


@pytest.mark.parametrize("apostrophe", ["´", "`", "&#39;", "&rsquo;"])
def test_an_apostrophe_however_it_is_typed(write, tmp_path, apostrophe):
    wfst_st.train_model(write("p.tsv", "don&#39;t\tno\ngo\tve\n"), None, tmp_path / "model")
    assert Translator(tmp_path / "model").translate(f"Don{apostrophe}t!").text == "no"
