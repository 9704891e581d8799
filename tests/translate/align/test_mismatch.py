"""What is said of parallel text and models that are probably wrong."""

import re

import pytest
from support import DEMO

import wfst_st

ENGLISH, SPANISH = (
    (DEMO / f"train.{side}").read_text(encoding="utf-8").splitlines()[:300] for side in ("en", "es")
)


@pytest.fixture
def warnings_of(write, tmp_path, caplog):
    def train(source, target):
        wfst_st.train_model(
            write("a", "\n".join(source)), write("b", "\n".join(target)), tmp_path / "m"
        )
        return caplog.text

    return train


def test_text_that_is_in_step_gets_no_warning(warnings_of):
    assert warnings_of(ENGLISH, SPANISH) == ""


@pytest.mark.parametrize(("lost", "regained"), [(10, 300), (150, 200)])
def test_a_lost_line_is_found(warnings_of, lost, regained):
    slipped = [*SPANISH[:lost], *SPANISH[lost + 1 : regained], "hola", *SPANISH[regained:]]
    found = re.search(
        r"about line (\d+) to line (\d+).* 1 line too early", warnings_of(ENGLISH, slipped)
    )
    assert [int(line) for line in found.groups()] == pytest.approx([lost + 1, regained], abs=6)


def test_sides_that_are_far_out_of_step_or_the_same(warnings_of):
    assert "no translations of each other" in warnings_of(ENGLISH, sorted(SPANISH))
    assert "are the same text" in warnings_of(ENGLISH, ENGLISH)


def test_swapped_pairs_are_found(warnings_of):
    said = warnings_of(ENGLISH[:280] + SPANISH[280:], SPANISH[:280] + ENGLISH[280:])
    assert re.search(r"swapped in (1\d|20) pairs, such as at line 28\d", said)


def test_references_in_the_source_language(own_model, corpus, caplog):
    wfst_st.tune_model(own_model, corpus[0], corpus[0], iterations=1)
    assert "seems to be in the model's source language" in caplog.text


def test_a_tuned_model_that_is_trained_over_is_kept(own_model, corpus, caplog):
    wfst_st.tune_model(own_model, *corpus, iterations=1)
    tuned = (own_model / "model.json").read_bytes()
    wfst_st.train_model(*corpus, own_model)
    assert "was tuned, and the new one is not" in caplog.text
    assert (own_model / "replaced/model.json").read_bytes() == tuned
    assert wfst_st.Translator(own_model / "replaced").translate("el gato").text == "the cat"
