"""The phrase search prunes harder only where that was found to cost nothing."""

import math

import pytest
from support import DEMO, read

import wfst_st
from wfst_st.translate.rules import model as rule_model


@pytest.fixture(scope="module")
def travel(tmp_path_factory):
    path = tmp_path_factory.mktemp("travel") / "model"
    wfst_st.train_model(DEMO / "train.en", DEMO / "train.es", path, system="phrase")
    return path


def test_a_narrow_domain_keeps_the_bleu_of_the_fuller_search(travel, tmp_path):
    """A hurried search would get under 70 here."""
    wfst_st.translate_file(travel, DEMO / "test.plf.gz", tmp_path / "hyp")
    assert wfst_st.score_files(tmp_path / "hyp", DEMO / "test.es").bleu > 72


def test_hurrying_changes_lattices_alone_and_nothing_at_an_infinite_beam(travel, monkeypatch):
    lattices = [wfst_st.prune_lattice(u.lattice, density=4) for u in read(DEMO / "test.plf.gz")]
    sentences = (DEMO / "test.1best.en").read_text().splitlines()

    def scores(inputs, **options):
        return [one.score for one in wfst_st.Translator(travel, **options).translate_many(inputs)]

    def all_scores():
        return scores(sentences), scores(lattices[:10], beam=math.inf), scores(lattices)

    careful = all_scores()
    monkeypatch.setattr(rule_model, "_WORDS_TO_HURRY", 0)
    hurried = all_scores()
    assert hurried[:2] == careful[:2] and sum(hurried[2]) < sum(careful[2])
