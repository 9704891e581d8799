import json
import math
import random

import pytest
from support import CORPUS, DEMO, cli, refused

import wfst_st
from wfst_st import Translator


def tuples_of(write, source, target, links, **options):
    files = write("f", source), write("e", target)
    out = files[0].parent
    wfst_st.train_model(
        *files, out / "m", alignments=write("a", links), write_tuples=out / "t", **options
    )
    return (out / "t").read_text(encoding="utf-8").strip()


def test_the_papers_bilingual_sentence(write):
    pair = "vorrei del gelato per favore", "I'd like some ice-cream please"
    found = tuples_of(write, *pair, "0-0 0-1 1-2 2-3 4-4")
    assert found == "vorrei|i'd like del|some gelato|ice cream per|ε favore|please"


@pytest.mark.parametrize(
    ("order", "expected"),
    [("monotone", "una|a casa|ε roja|red house"), ("reordered", "una|a casa|house roja|red")],
)
def test_the_two_target_orders(write, order, expected):
    pair = "una casa roja", "a red house"
    assert tuples_of(write, *pair, "0-0 1-2 2-1", target_order=order) == expected


@pytest.mark.parametrize("links", ["1-0 2-1 3-2", "0-0 1-1"], ids=["tokens", "words"])
def test_alignments_may_count_tokens_or_normalised_words(write, links):
    assert tuples_of(write, "¿ qué tal ?", "how goes ?", links) == "qué|how tal|goes"


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("0-0\n0-0\n", "has 2 lines but .* has 1"),
        ("0-5", "line 1: a link names target word 5.*swapped"),
        ("0:1", "line 1: found '0:1'"),
        ("\n", "nothing to train on"),
    ],
)
def test_bad_alignments_are_refused(write, links, message):
    with refused(message):
        tuples_of(write, "a b", "x y", links)


def test_tuple_features_are_what_the_counts_say(write, tmp_path):
    tuples_of(write, "a\na\na\nb\n", "x\nx\ny\nx\n", "0-0\n" * 4)
    found = {t.text: t.features for t in Translator(tmp_path / "m", beam=math.inf).nbest("a", 5)}
    discount = 3 / (3 + 2 * 2)
    assert found["x"]["tuple_forward"] == pytest.approx(math.log((2 - discount) / 3))
    assert found["y"]["tuple_backward"] == pytest.approx(math.log(1 - discount))
    assert found["x"]["lex_forward"] == pytest.approx(math.log((2 / 3 + 1 / 5) / 2))
    assert found["y"]["lex_backward"] == pytest.approx(math.log((1 + 1 / 3) / 2))
    assert [found[text]["singleton"] for text in "xy"] == [0, 1]


def test_eleven_sentences_are_enough_to_generalise(model):
    translator = Translator(model)
    assert translator.translate("¿Dónde está el gato blanco?").text == "where is the white cat"
    assert translator.translate("un niño").text == "a boy"


def test_training_gives_the_same_bytes_whatever_the_threads(tmp_path):
    for jobs in (1, 2):
        files = DEMO / "train.en", DEMO / "train.es", tmp_path / str(jobs)
        wfst_st.train_model(*files, jobs=jobs, reorder="ibm")
    first, second = ({f.name: f.read_bytes() for f in (tmp_path / n).iterdir()} for n in "12")
    assert first == second


def test_our_own_alignments_read_back_give_the_same_model(tmp_path, corpus, model):
    wfst_st.align_files(*corpus, tmp_path / "links")
    wfst_st.train_model(*corpus, tmp_path / "m", alignments=tmp_path / "links")
    assert (tmp_path / "m/model.json").read_bytes() == (model / "model.json").read_bytes()


def test_columns_and_keyed_files_give_the_same_model(write, tmp_path, model):
    table = write("t.tsv", "".join(f"{en}\t{es}\tCC-BY\r\n" for es, en in CORPUS))
    assert cli("train", table, "--columns", "2,1", "-o", tmp_path / "tsv").returncode == 0
    es, en = ([f"utt{n} {pair[side]}\n" for n, pair in enumerate(CORPUS)] for side in (0, 1))
    wfst_st.train_model(write("f", "".join(es)), write("e", "".join(en[::-1])), tmp_path / "keyed")
    for name in ("tsv", "keyed"):
        assert (tmp_path / name / "model.json").read_bytes() == (model / "model.json").read_bytes()


def test_parallel_files_of_unequal_length(write, tmp_path):
    done = cli("train", write("f", "a\nb\nc\n"), write("e", "x\ny\n"), "-o", tmp_path / "m")
    assert done.returncode == 2
    assert "has 3 lines but" in done.err and "has 2." in done.err
    assert not (tmp_path / "m").exists()


def test_a_given_language_model_decides_whatever_its_case(write, tmp_path):
    for liked, other in (("X", "Y"), ("Y", "X")):
        arpa = f"\\data\\\nngram 1=4\n\\1-grams:\n-9 <s>\n-1 </s>\n-1 {liked}\n-5 {other}\n\\end\\"
        tuples_of(write, "a\na\n", "x\ny\n", "0-0\n0-0\n", lm=write("lm", arpa))
        assert Translator(tmp_path / "m").translate("a").text == liked.lower()


def test_the_plain_system_has_only_tr_and_the_lattices_costs(tmp_path, corpus):
    assert cli("train", *corpus, "-o", tmp_path / "m", "--plain").returncode == 0
    result = json.loads(cli("translate", tmp_path / "m", "-", "--json", stdin="el gato").out)
    assert (result["text"], set(result["features"])) == ("the cat", {"graph", "acoustic", "tr"})


def test_reordering_learns_to_put_the_verb_last(write, tmp_path):
    chance = random.Random(0)

    def pair():
        subject, verb = (f"{kind}{chance.randrange(12)}" for kind in ("subj", "verb"))
        rest = [f"obj{n}" for n in chance.sample(range(30), chance.randint(1, 4))]
        return " ".join([subject, verb, *rest]), " ".join([subject, *rest, verb]).upper()

    source, target = zip(*(pair() for _ in range(330)), strict=True)
    files = write("f", "\n".join(source[30:])), write("e", "\n".join(target[30:]))
    right = {}
    for reorder in ("none", "ibm"):
        wfst_st.train_model(*files, tmp_path / "m", reorder=reorder, normalize=False, keyed=False)
        translate = Translator(tmp_path / "m").translate
        right[reorder] = sum(translate(source[i]).text == target[i] for i in range(30))
    assert right["ibm"] >= 28 > 15 > right["none"]


def test_a_narrower_domain_gets_a_wider_beam(write, tmp_path):
    def beam(words):
        text = write("text", "".join(f"w{n % words} w{(n + 1) % words}\n" for n in range(2000)))
        wfst_st.train_model(text, text, tmp_path / "m")
        return Translator(tmp_path / "m")._engine.settings.beam

    assert beam(2000) == 3 < beam(50) < beam(3) <= 7


def test_witnesses_do_not_depend_on_how_many_are_tried_at_once(tmp_path, monkeypatch):
    wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", tmp_path / "whole")
    monkeypatch.setattr("wfst_st.translate.wording.witnesses._TRIALS_AT_ONCE", 500)
    wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", tmp_path / "batched")
    whole, batched = ((tmp_path / name / "model.json").read_text() for name in ("whole", "batched"))
    assert whole == batched  # it has each file's checksum
