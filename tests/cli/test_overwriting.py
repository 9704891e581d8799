"""No output replaces an input, or another output."""

import pytest
from support import cli, refused

import wfst_st


@pytest.mark.parametrize(
    "command",
    [
        "errors a --ref b -o b",
        "errors a --ref b --lexicon c -o c",
        "errors a --ref b --closed-words c -o c",
        "errors a --ref b --model model -o model/model.json",
        "score a --ref b -o a",
        "ngram a -o a",
        "align a b -o b",
        "export model --to fst -o model/model.json",
        "train a b -o new --write-tuples b",
        "tune model a --ref b --folds 2 --held-out a",
        "parse model a --list name=c -o c",
        "decode model a --utt2spk c --lattices c",
        "lattice convert a --write-words a -o new",
    ],
)
def test_an_input_is_kept(command, write, own_model, tmp_path):
    own_model.rename(tmp_path / "model")
    inputs = [write(name, "la casa\n") for name in "abc"] + [tmp_path / "model/model.json"]
    before = [path.read_bytes() for path in inputs]
    assert "is also read by this command" in cli(*command.split(), cwd=tmp_path).err
    assert [path.read_bytes() for path in inputs] == before


def test_two_outputs_need_two_names(write, tmp_path):
    text, out = write("text", "a b\n"), tmp_path / "out"
    assert "written twice" in cli("errors", text, "--ref", text, "--csv", out, "--html", out).err


def test_a_value_is_not_taken_for_the_file_of_that_name(write, tmp_path):
    text, earlier = write("text", "a b\n"), write("plf", "an earlier output\n")
    assert cli("lattice", "convert", text, "--to", "plf", "-o", "plf", cwd=tmp_path).returncode == 0
    assert earlier.read_text().startswith("(((")


def test_functions_keep_their_inputs_too(write, own_model, tmp_path):
    source, target = write("source", "la casa\n"), write("target", "the house\n")
    with refused("also read"):
        wfst_st.train_model(source, target, tmp_path / "new", write_tuples=target)
    with refused("also read"):
        wfst_st.tune_model(own_model, source, target, folds=2, held_out=target)
