"""Tables as people and other tools write them, through the commands that read them."""

import csv
import datetime
import io
import json
import zipfile

import openpyxl
import pandas
import pytest
from support import cli, outcomes, refused

import wfst_st
from wfst_st import Columns
from wfst_st.formats.corpora.parallel import read_parallel_text
from wfst_st.formats.corpora.parse_files import read_parses
from wfst_st.formats.corpora.transcripts import read_transcripts
from wfst_st.grammar.lists import read_list
from wfst_st.translate.wording.glossary import Glossary

PAIRS = [
    ("the red door", "la puerta roja"),
    ("yes, the red house", "sí, la casa roja"),
    ('"open" the small door', '"abre" la puerta pequeña'),
]
SOURCES, TARGETS = map(list, zip(*PAIRS, strict=True))
LAYOUTS = {
    "languages": [("en", "es"), *PAIRS],
    "bare": PAIRS,
    "titled": [
        ("Phrases for the front desk",),
        (),
        ("English", "Spanish"),
        PAIRS[0],
        (),
        *PAIRS[1:],
    ],
    "manifest": [("id", "audio", "n_frames", "tgt_text", "src_text", "speaker")]
    + [(f"utt{n}", f"a/{n}.wav", 200 + n, es, en, "ann lee") for n, (en, es) in enumerate(PAIRS)],
    "covost": [("path", "sentence", "translation", "client_id")]
    + [(f"clip_{n}.mp3", en, es, "c1") for n, (en, es) in enumerate(PAIRS)],
    "tatoeba": [(100 + n, en, 900 + n, es) for n, (en, es) in enumerate(PAIRS)],
    "pandas": [("", "Quelle", "Ziel")] + [(n, *pair) for n, pair in enumerate(PAIRS)],
    "origin": [("source", "text", "translation")] + [("The Red Book", *pair) for pair in PAIRS],
    "margin": [("", "source", "target")] + [("", *pair) for pair in PAIRS],
}


def saved(rows, form):
    if form == "xlsx":
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(file)
        return file.getvalue()
    text = io.StringIO()
    csv.writer(text, delimiter=form).writerows(rows)
    return text.getvalue().encode("utf-8-sig")


def sides(path, **options):
    return read_parallel_text(path, None, **options).lines


@pytest.mark.parametrize("form", ["\t", ",", ";", "|", "xlsx"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_pairs_are_found_in_any_layout(write, layout, form):
    assert sides(write("pairs", saved(LAYOUTS[layout], form))) == (SOURCES, TARGETS)


def test_json_lines_and_tmx(write):
    flat = "".join(json.dumps({"id": n, "en": a, "es": b}) + "\n" for n, (a, b) in enumerate(PAIRS))
    nested = json.dumps([{"translation": {"en": a, "es": b}} for a, b in PAIRS], indent=1)
    units = "".join(
        f'<tu><tuv xml:lang="ES"><seg>{b}</seg></tuv>'
        f'<tuv xml:lang="en-US"><seg><bpt i="1">&lt;b&gt;</bpt><hi>{a}</hi></seg></tuv></tu>\n'
        for a, b in PAIRS
    )
    tmx = (
        '<?xml version="1.0"?>\n<!DOCTYPE tmx SYSTEM "tmx14.dtd">\n'
        f'<tmx><header srclang="en-US"/><body>{units}</body></tmx>'
    )
    for text in (flat, nested, tmx):
        assert sides(write("pairs", text)) == (SOURCES, TARGETS)
        assert sides(write("pairs", text), columns=("es", "en")) == (TARGETS, SOURCES)


@pytest.mark.parametrize("orient", ["columns", "index", "records", "split", "table"])
def test_json_as_pandas_writes_it(write, orient):
    text = pandas.DataFrame(PAIRS, columns=["en", "es"]).to_json(orient=orient)
    assert sides(write("pairs.json", text)) == (SOURCES, TARGETS)


def test_a_language_of_two_regions_is_one_column(write):
    units = "".join(
        f'<tu><tuv xml:lang="en-{region}"><seg>{a}</seg></tuv>'
        f'<tuv xml:lang="es"><seg>{b}</seg></tuv></tu>'
        for region, (a, b) in zip(["US", "GB", "US"], PAIRS, strict=True)
    )
    tmx = f'<tmx><header srclang="en-US"/><body>{units}</body></tmx>'
    assert sides(write("pairs.tmx", tmx)) == (SOURCES, TARGETS)


@pytest.mark.parametrize(
    ("value", "number_format", "shown"),
    [
        (0.15, "0%", "15%"),
        (30, '"$"#,##0.00', "$30.00"),
        (-1250.5, r"#,##0.00\ [$€-407]", "-1,250.50 €"),
        (7, "000", "007"),
        (2.5, "0.0#", "2.5"),
        (0.1, "General", "0.1"),
        (0.5, "# ?/?", "0.5"),
        (datetime.time(7, 45), "h:mm", "7:45"),
        (datetime.datetime(2024, 3, 12), "yyyy-mm-dd", "2024-03-12"),
    ],
)
def test_a_cell_is_read_as_it_is_shown(tmp_path, value, number_format, shown):
    book = openpyxl.Workbook()
    book.active.append(["text"])
    book.active.cell(2, 1, value).number_format = number_format
    book.save(tmp_path / "cells.xlsx")
    assert read_transcripts(tmp_path / "cells.xlsx").entries == [shown]


def test_sheets_that_are_not_read_are_named(tmp_path, caplog):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for title in ("Hotel", "Airport"):
        sheet = book.create_sheet(title)
        for pair in PAIRS:
            sheet.append(pair)
    book.save(tmp_path / "pairs.xlsx")
    assert sides(tmp_path / "pairs.xlsx") == (SOURCES, TARGETS)
    assert "only the sheet 'Hotel' is read, and not 'Airport'" in caplog.text


@pytest.mark.parametrize("header", ["ID,English,Spanish", ",English,Spanish"])
def test_a_glossary_passes_over_row_numbers(write, header):
    table = write("terms.csv", f"{header}\n0,station,terminal\n1,doctor,facultativo\n")
    [term] = Glossary(table, str.split, normalize=True).terms_in(["the", "station"])
    assert term.text == "terminal"


def test_a_glossary_the_wrong_way_round(model, write, caplog):
    wfst_st.Translator(model, glossary=write("right.csv", "casa,house\ngato,cat\n"))
    assert not caplog.text
    wfst_st.Translator(model, glossary=write("wrong.csv", "house,casa\ncat,gato\n"))
    assert "seem to be swapped" in caplog.text


@pytest.mark.parametrize(
    "marked", ["[New York](city)", '[New York]{"entity": "city"}', "[city : New York]"]
)
def test_slots_that_are_marked_in_the_sentence(write, marked):
    table = saved([("text", "intent"), (f"fly to {marked} today", "fly")], ",")
    [parse] = read_parses(write("labels.csv", table)).entries
    assert parse.text == "fly to New York today"
    assert [(slot.name, slot.start, slot.end) for slot in parse.slots] == [("city", 2, 4)]


def test_quotes_in_a_plain_corpus_are_text(write):
    text = '"Go," he said.\t"Ve", dijo.\n"It is open\tEstá abierta\nshut it"\tciérrala\n'
    assert sides(write("pairs.tsv", text))[0] == ['"Go," he said.', '"It is open', 'shut it"']


def test_columns_are_named_and_a_doubt_is_refused(write, tmp_path):
    table = write("three.csv", "en,es,de\nthe door,la puerta,die Tür\nthe house,la casa,das Haus\n")
    done = cli("train", table, "-o", tmp_path / "m")
    assert done.returncode == 2 and "--columns" in done.err and "'de', with 'die Tür'" in done.err
    done = cli("train", table, "--columns", "DE,1", "-o", tmp_path / "m")
    assert "taking 'de' as the source, 'en' as the target" in done.err and "2 pairs" in done.err
    assert cli("translate", tmp_path / "m", table, "--columns", "de").out == "the door\nthe house\n"
    assert "WER 0.00" in " ".join(
        cli("score", table, "--ref", table, "--columns", "es").out.split()
    )
    assert wfst_st.score_files(Columns(table, ["en"]), Columns(table, "es")).wer == 100
    with refused("no column 'fr'"):
        sides(table, columns=("en", "fr"))


def test_a_comma_that_is_not_quoted_is_an_error(write):
    with refused("line 3 has 3 columns"):
        sides(write("pairs.csv", "en,es\nthe door,la puerta\nyes, the house,sí\na cat,un gato\n"))


VOICE = (
    "client_id\tpath\tsentence\tup_votes\nc1\tclip_1.mp3\tthe red door\t2\n"
    "c2\tclip_2.mp3\tthe {} house\t3\n"
)


@pytest.mark.parametrize(
    "hypotheses",
    [
        VOICE.format("tall"),
        "clip_2.mp3 the tall house\nclip_1.mp3 the red door\n",
        "clip_2 the tall house\nclip_1 the red door\n",
        "file;text\nclip_2.mp3;the tall house\nclip_1.mp3;the red door\n",
        "clip_2.mp3,the tall house\nclip_1.mp3,the red door\n",
        '{"audio_filepath": "a/clip_2.mp3", "text": "the tall house", "duration": 1.5}\n'
        '{"audio_filepath": "a/clip_1.mp3", "text": "the red door", "duration": 2}\n',
    ],
)
def test_only_the_sentences_are_scored_by_key(write, hypotheses):
    files = write("hyp", hypotheses), write("ref.tsv", VOICE.format("small"))
    assert wfst_st.score_files(*files).wer == pytest.approx(100 / 6)
    assert wfst_st.analyze_errors(*files).systems[0].wer == pytest.approx(100 / 6)


def test_a_table_is_input_too(write):
    for form in (",", "xlsx"):
        found = outcomes(write("input", saved(LAYOUTS["covost"], form)))
        assert found == [(f"clip_{n}.mp3", text) for n, text in enumerate(SOURCES)]
    assert outcomes(write("one.csv", 'text\n"yes, please"\n')) == [(None, "yes, please")]


@pytest.mark.parametrize(
    "text",
    [
        "yes, please\nno, thanks\nwell, maybe\n",
        "- who is it\n- me\n",
        "john: hello\nmary: hi there\n",
        "<s> the cat </s>\n<unk> a dog\n",
        "[noise] yes\n{laugh} no\n",
        "1,000 people came\n2,500 left early\n",
        "10:30 is fine\n11:15 is too late\n",
        "text\nme later\n",
        "to, from\nhere, there\n",
        "it is 1.5 or 2.5\n",
    ],
)
def test_sentences_stay_sentences(write, text):
    assert read_transcripts(write("said.txt", text), keyed=False).entries == text.splitlines()
    assert [
        words for _, words in outcomes(write("said.txt", text), keyed=False)
    ] == text.splitlines()


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ('["the red door", "the small house"]', "JSON"),
        ("[{'text': 'the red door'}]", "Python"),
        ('<?xml version="1.0"?>\n<doc><seg>the door</seg></doc>', "XML"),
        ('<refset setid="a">\n<seg id="1">the door</seg>\n</refset>', "XML"),
        ("<doc>\n<seg>the door</seg>\n</doc>", "XML"),
        ("sentences:\n  - the red door\n  - the small house\n", "YAML"),
        ("- id: a\n  text: the red door\n", "YAML"),
        ("0.00 1.25 the\n1.25 1.80 door\n", "columns of times"),
        ("[00:12.00] the door\n[00:14.50] the house\n", "columns of times"),
        ("u1 rec1 0.50 2.25\nu2 rec1 2.25 4.00\n", "columns of times"),
        ('File type = "ooTextFile"\nObject class = "TextGrid"\n', "TextGrid"),
    ],
)
def test_what_no_reader_claims_is_refused_by_name(write, text, kind):
    with refused(f"seems to be .*{kind}"):
        read_transcripts(write("file", text))
    [(_, outcome)] = outcomes(write("file", text))
    assert outcome.startswith("ERROR") and kind in outcome


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    with (
        zipfile.ZipFile(
            tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/sheet.xml", "w") as member,
    ):
        for _ in range(257):
            member.write(bytes(1 << 20))
    with refused("over 256 MB"):
        sides(tmp_path / "big.xlsx")


ORDERS = [("A large tea, please.", "large", "tea"), ("one small cocoa", "small", "cocoa")] * 3


@pytest.mark.parametrize(
    "text",
    [
        "".join(
            json.dumps({"text": t, "intent": "order", "slots": {"size": s, "drink": d}}) + "\n"
            for t, s, d in ORDERS
        ),
        json.dumps(
            [
                {
                    "text": t,
                    "intent": "order",
                    "entities": [
                        {
                            "entity": name,
                            "start": t.index(value),
                            "end": t.index(value) + len(value),
                        }
                        for name, value in (("size", s), ("drink", d))
                    ],
                }
                for t, s, d in ORDERS
            ]
        ),
        saved(
            [("Text", "Intent", "size", "drink"), *((t, "order", s, d) for t, s, d in ORDERS)],
            "xlsx",
        ),
        saved(
            [
                ("intent", "utterance", "slots"),
                *(("order", t, f"size={s}; drink={d}") for t, s, d in ORDERS),
            ],
            ",",
        ),
    ],
    ids=["values", "characters", "columns", "listed"],
)
def test_labels_without_positions_train_and_score(write, tmp_path, text):
    wfst_st.train_grammar(write("labels", text), tmp_path / "model")
    parse = wfst_st.Parser(tmp_path / "model").parse("a small tea please")
    assert [(s.name, s.value) for s in parse.slots] == [("size", "small"), ("drink", "tea")]
    wfst_st.parse_file(
        tmp_path / "model", write("said", "".join(t + "\n" for t, *_ in ORDERS)), tmp_path / "out"
    )
    assert wfst_st.score_parses(tmp_path / "out", tmp_path / "labels").exact == 100


def test_labels_are_checked_with_their_lines(write, tmp_path):
    rows = "text,intent,slots\n" + "a large tea,order,size=large\n" * 3
    done = cli(
        "grammar", "train", write("a.csv", rows + "a tea,order,size=small\n"), "-o", tmp_path / "m"
    )
    assert done.returncode == 2 and "line 5: 'small' is not in 'a tea'" in done.err
    done = cli(
        "grammar",
        "train",
        write("a.csv", rows + "\nsmall tea,order,szie=small\n"),
        "-o",
        tmp_path / "m",
    )
    assert done.returncode == 0 and "line 6: is the slot 'szie' meant to be 'size'?" in done.err


def test_lists_and_glossaries_go_by_their_headings(write):
    entries = read_list(write("rooms.csv", "```csv\nfloor,out,in\n1,K1,kitchen\n```\n"))
    assert [entry[:3] for entry in entries] == [("kitchen", "K1", {"floor": "1"})]
    with refused("line 2: 'in' has no phrase"):
        read_list(write("rooms.csv", "in,out\n,K1\n"))
    glossary = Glossary(write("terms.csv", "target,source\ncaja,box\n"), str.split, normalize=True)
    assert [term.text for term in glossary.terms_in(["a", "box"])] == ["caja"]


def test_a_line_of_separators_is_read_at_once(write):
    """A pattern for columns of times used to backtrack on it for ever."""
    line = "a" + "|" * 900 + "b"
    assert read_transcripts(write("said", f"{line}\nc\nd\n")).entries[0] == line
