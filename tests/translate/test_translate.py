import json
import shutil
import subprocess

import pytest
from support import cli, refused

import wfst_st
from wfst_st import Lattice, Scales, Translator

# The graph likes "gato", and the acoustics "niño".
RIVALS = Lattice.from_arcs(
    [(0, 1, "el", ()), (1, 2, "gato", (0, 50)), (1, 2, "niño", (9, 0))], {2: ()}
)


def test_the_model_repairs_the_recognisers_best_guess(model):
    lattice = Lattice.from_arcs(
        [(0, 1, "el", ()), (1, 2, "gasto", ()), (1, 2, "gato", (1,))], {2: ()}
    )
    found = Translator(model).translate(lattice)
    assert (found.source, found.text) == ("el gato", "the cat")


def test_unknown_words_pass_through(model):
    found = Translator(model).translate("el gato Félix come")
    assert (found.text, found.features["unknown"]) == ("the cat félix eats", 1)


def test_a_chain_models_words_translate(model):
    words = "<s> !SIL EL(2) [NOISE] GATO-BLANCO <UNK> ++UM++ <sil> #0 COME . </s>"
    assert Translator(model).translate(words).text == "the white cat eats"


def test_a_noise_token_that_training_showed_is_translated(write, tmp_path):
    files = write("f", "sí [risa]\nsí\n[risa]\n"), write("e", "yes [laugh]\nyes\n[laugh]\n")
    wfst_st.train_model(*files, tmp_path / "m")
    assert Translator(tmp_path / "m").translate("SÍ [RISA]").text == "yes [laugh]"


def test_without_normalising_case_is_kept_and_a_mismatch_is_explained(tmp_path, corpus):
    wfst_st.train_model(*corpus, tmp_path / "m", normalize=False)
    assert Translator(tmp_path / "m").translate("La casa.").text == "The house."
    assert (
        "differ in case" in cli("translate", tmp_path / "m", "-", stdin="EL GATO COME LA CASA").err
    )


def test_the_scales_weigh_the_two_costs(model):
    assert Translator(model, scales=Scales(1, 0)).translate(RIVALS).text == "the cat"
    assert Translator(model, scales=Scales(1, 1)).translate(RIVALS).text == "the boy"
    assert Translator(model, scales=Scales(lm=10)).weights["acoustic"] == 1  # as in Kaldi
    weights = Translator(model).weights
    assert weights["acoustic"] == pytest.approx(0.1 * weights["graph"], rel=0.01)


def test_empty_inputs_keep_their_place(model):
    done = cli("translate", model, "-", stdin="\n((('el',0,1),),(('gato',0,1),),)\n()\n\n")
    assert (done.out, done.returncode) == ("\nthe cat\n\n\n", 0)
    assert (
        cli("translate", model, "-", stdin="el\rgato\n\nuna casa\n").out == "the cat\n\na house\n"
    )
    assert cli("translate", model, "-", stdin="utt1\nutt2 el gato\n").out == "utt1\nutt2 the cat\n"
    done = cli("translate", model, "-")
    assert (done.out, done.returncode) == ("", 0)


def test_json_and_nbest_lines(model):
    done = cli("translate", model, "-", "--json", "--nbest", 3, stdin="utt1 la casa blanca\n")
    lines = [json.loads(line) for line in done.out.splitlines()]
    assert list(lines[0])[:5] == ["key", "text", "source", "score", "features"]
    assert [(line["key"], line["rank"]) for line in lines] == [("utt1", n) for n in (1, 2, 3)][
        : len(lines)
    ]
    assert len(lines) > 1 and lines[0]["score"] > lines[1]["score"]
    moses = cli("translate", model, "-", "--nbest", 3, stdin="la casa blanca\n").out.splitlines()
    assert [row.split(" ||| ")[:2] for row in moses] == [["0", line["text"]] for line in lines]


def test_integer_labels_need_a_table(model, write, tmp_path):
    archive = write("lat", "utt1 \n0 1 1 1,2,\n1 2 2 1,2,\n2\n\n")
    done = cli("translate", model, archive, "-o", tmp_path / "out")
    assert (done.returncode, done.err.count("\n")) == (2, 1)
    assert "integer labels" in done.err and "--words" in done.err
    assert [path.name for path in tmp_path.iterdir()] == ["lat"]
    table = write("words.txt", "<eps> 0\nEL 1\nGATO 2\n")
    assert cli("translate", model, archive, "--words", table).out == "utt1 the cat\n"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("where is the white cat", "swapped"),
        ("utt1 17 23 5 99 104", "--words"),
        ("wo ist die weiße katze", "source language"),
    ],
)
def test_a_foreign_vocabulary_is_named(model, text, cause):
    done = cli("translate", model, "-", stdin=text)
    assert "hardly overlaps" in done.err and cause in done.err
    assert "overlaps" not in cli("translate", model, "-", stdin="el gato come la casa azul").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"beam": 0}, "beam"),
        ({"beam": float("nan")}, "beam"),
        ({"window": 11}, "window"),
        ({"weights": {"lmm": 1}}, "no feature is called 'lmm'"),
        ({"weights": {"lm": float("inf")}}, "usable size"),
    ],
)
def test_bad_options_are_refused(model, options, message):
    with refused(message):
        Translator(model, **options)


def test_the_exported_transducer_translates_in_pynini(model, tmp_path):
    pynini = pytest.importorskip("pynini")
    assert cli("export", model, "--to", "fst", "-o", tmp_path / "Tr.fst").returncode == 0
    tr = pynini.Fst.read(str(tmp_path / "Tr.fst"))
    assert tr.verify()
    source, target = (pynini.SymbolTable.read_text(str(tmp_path / f"Tr.{s}syms")) for s in "io")
    sentence = pynini.accep("la casa blanca <unk>", token_type=source)
    assert pynini.shortestpath(sentence @ tr).string(target) == "the white house <unk>"


@pytest.mark.skipif(not shutil.which("fstprint"), reason="OpenFst's programs are not installed")
def test_fstprint_opens_the_exported_transducer(model, tmp_path):
    wfst_st.export_model(model, tmp_path / "Tr.fst", to="fst")
    assert "\tgato\tcat\t" in subprocess.check_output(["fstprint", tmp_path / "Tr.fst"], text=True)
