import gzip
import json
import os
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from support import cli, outcomes, read

import wfst_st
from wfst_st.lattice.lattice import data_of

ARCHIVE = (
    'u1 \n0 1 THE(2) 0,1,1_2\n1 2 CAT 1,1,3\n1 2 HAT 3,1,4\n1 2 <b>&"\\ 9,9,5\n'
    "2 3 !SIL\n3 0,0,6\n\n"
    "../u2 \n0 1 A\n1\n\n"
)


@pytest.fixture
def archive(write):
    return write("lat", ARCHIVE)


def test_best_path_keeps_the_words_as_they_stand(archive):
    assert cli("lattice", "best-path", archive).out == "u1 THE(2) CAT !SIL\n../u2 A\n"
    first = json.loads(cli("lattice", "best-path", archive, "--json", "--key", "u1").out)
    assert (first["cost"], first["costs"]) == (3, {"graph": 1, "acoustic": 2})
    assert "no utterance 'u9'" in cli("lattice", "best-path", archive, "--key", "u9").err


def test_info(archive, write):
    done = cli("lattice", "info", archive)
    assert done.out.startswith("u1 states=4 arcs=5 words=2 density=2.0 paths=3\n")
    assert "6 states, 6 arcs, density 1.67" in done.err
    huge = write("huge", "(" + "(('a',0,1),('b',0,1),)," * 20_000 + ")")
    assert cli("lattice", "info", huge).out.endswith(" paths=3.98e+6020\n")


def test_oracle(archive, write):
    done = cli("lattice", "oracle", archive, "--ref", write("text", "../u2 a dog\nu1 The hat.\n"))
    assert done.out == "u1 the hat\n../u2 a\n"
    assert "lattice error rate 25.00% [ 1 / 4 ]; the best paths' WER is 50.00%" in done.err


def test_the_oracle_beats_the_best_path_on_kaldis_lattices(data, tmp_path):
    folder = data / "kaldi-digits"
    lattices = wfst_st.LatticeInput(
        folder / "exp/tri1/decode", words=folder / "data/lang/words.txt"
    )
    scales, text = wfst_st.Scales(lm=10), folder / "data/test/text"
    totals = wfst_st.write_oracle_paths(lattices, text, tmp_path / "out", scales=scales).totals
    kaldis = (folder / "exp/tri1/decode/wer_10").read_text()
    assert f"[ {totals['best_path_errors']} / {totals['words']}," in kaldis
    assert 0 < totals["errors"] < totals["best_path_errors"]


def test_pruning_keeps_transition_ids(archive):
    done = cli("lattice", "prune", archive, "--beam", 1, "--key", "u1")
    rows = "0\t1\tTHE(2)\t0,1,1_2\n1\t2\tCAT\t1,1,3\n2\t3\t!SIL\t0,0,\n3\t0,0,6\n"
    assert done.out == f"u1 \n{rows}\n" and "kept 3 of 5 arcs" in done.err
    assert cli("lattice", "prune", archive).returncode == 2


def test_words_get_a_new_table_on_the_way_into_kaldi(archive, tmp_path):
    assert (
        cli("lattice", "convert", "-", "-o", tmp_path / "lat.1.gz", stdin=ARCHIVE).returncode == 0
    )
    assert gzip.decompress((tmp_path / "lat.1.gz").read_bytes()).startswith(b"u1 \xd6")
    assert outcomes(tmp_path / "lat.1.gz", words=tmp_path / "lat.1.gz.words.txt") == outcomes(
        archive
    )
    assert "--write-words" in cli("lattice", "convert", archive, "--to", "kaldi").err


def test_writing_into_a_command(archive, tmp_path):
    wfst_st.convert_lattices(archive, f"ark:| gzip > {tmp_path}/out", to="kaldi-words")
    assert outcomes(tmp_path / "out") == outcomes(archive)
    done = cli("lattice", "convert", archive, "--to", "plf", "-o", "ark:| exit 4")
    assert done.returncode == 2 and "status 4" in done.err


@pytest.mark.parametrize("format", ["fst", "slf", "fst-text"])
def test_a_folder_gets_a_file_each_and_keys_stay_inside_it(archive, tmp_path, format):
    wfst_st.convert_lattices(archive, f"{tmp_path}/out/", to=format)
    assert sorted(os.listdir(tmp_path)) == ["lat", "out"]
    assert sorted(outcomes(tmp_path / "out")) == sorted(outcomes(archive))


def test_one_file_cannot_hold_two_fsts(archive):
    done = cli("lattice", "convert", archive, "--to", "fst")
    assert (done.returncode, done.out) == (2, "") and "-o FOLDER/" in done.err


def test_nbest_lists_and_confusion_networks(archive):
    lines = cli("lattice", "convert", archive, "--to", "nbest", "--nbest", 2).out.splitlines()
    assert lines[1] == "u1 ||| THE(2) HAT !SIL ||| graph= -3 acoustic= -2 ||| -5"
    network = cli("lattice", "convert", archive, "--to", "cn").out
    assert network.startswith("THE(2) 1.00000\nCAT 0.880797 HAT 0.119203\n!SIL 1.00000\n\n")


def test_slf_keeps_its_times_and_scales(data, tmp_path):
    [original] = read(data / "lattices/slf-htk/AMI-3E0501_u3005_128188_128447.lat.gz")
    wfst_st.convert_lattices(original.place.split(",")[0], tmp_path / "out.slf")
    before, after = original.lattice, read(tmp_path / "out.slf")[0].lattice
    assert data_of(after).times.tolist() == data_of(before).times.tolist()
    assert wfst_st.best_paths(after)[0].cost == pytest.approx(wfst_st.best_paths(before)[0].cost)


def test_the_svg_marks_the_best_path_and_words_stay_text(archive, tmp_path):
    assert cli("lattice", "draw", archive, "--key", "u1", "-o", tmp_path / "u1.svg").returncode == 0
    groups = ElementTree.parse(tmp_path / "u1.svg").findall("{*}g")
    words = {group.find("{*}text").text: group.get("class") for group in groups}
    assert words == {
        "THE(2)": "best",
        "CAT": "best",
        "!SIL": "best",
        "HAT": "other",
        '<b>&"\\': "other",
    }


def test_dot_marks_the_best_path(archive):
    dot = cli("lattice", "draw", archive).out
    assert [row.split('"')[1] for row in dot.splitlines() if "penwidth" in row] == [
        "THE(2)/1",
        "CAT/2",
        "!SIL",
        "A",
    ]
    if not shutil.which("dot"):
        pytest.skip("Graphviz is not installed")
    drawn = subprocess.run(["dot", "-Tsvg"], input=dot, text=True, capture_output=True, check=True)
    assert "&lt;b&gt;&amp;&quot;\\/18" in drawn.stdout


def test_an_utterance_picked_by_number_keeps_its_name_and_its_reference(write):
    done = cli(
        "lattice", "oracle", write("in", "a\nb\nc\n"), "--ref", write("r", "x\nb\nz\n"), "--key", 2
    )
    assert done.out == "utt000002 b\n" and "[ 0 / 1 ]" in done.err


def test_a_clash_of_keys_leaves_no_folder(archive, tmp_path):
    done = cli("lattice", "convert", archive, archive, "--to", "slf", "-o", f"{tmp_path}/out/")
    assert done.returncode == 2 and not (tmp_path / "out").exists()


def test_markers_can_be_left_out_and_scoring_warns_of_them(write):
    words = ["!SENT_START", "read(2)", "[noise]", "it", "<sil>"]
    path = write("in.plf", "(" + "".join(f"(('{word}',-1,1),)," for word in words) + ")\n")
    assert cli("lattice", "best-path", path, "--spoken").out == "read it\n"
    marked = write("hyp", cli("lattice", "best-path", path).out)
    assert "such as !SENT_START" in cli("score", marked, "--ref", write("ref", "read it\n")).err
