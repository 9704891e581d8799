"""The public classes in other processes, and with whatever Python has for lists."""

import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from support import DEMO, refused

import wfst_st


def test_models_work_in_a_pool_in_another_folder(
    model, travel_graphs, tmp_path, write, monkeypatch
):
    write("terms.csv", "gato,tomcat\n")
    monkeypatch.chdir(tmp_path)
    translator = wfst_st.Translator(model, glossary="terms.csv")
    parser = wfst_st.Parser(travel_graphs / "grammar.model", lists={"city": iter(["oslo"])})
    recognizer = wfst_st.Recognizer(DEMO / "travel.gram", am="en-us")
    monkeypatch.chdir(DEMO)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert [t.text for t in pool.map(translator.translate, ["el gato", "la casa"])] == [
            "the tomcat",
            "the house",
        ]
        assert pool.submit(parser.parse, "i need a ticket to oslo").result().intent == "buy_ticket"
        assert pool.submit(recognizer.recognize, "taxi.flac").result().parse.intent == "call_taxi"


def test_a_model_that_changed_meanwhile_is_refused(own_model, corpus):
    pickled = pickle.dumps(wfst_st.Translator(own_model))
    wfst_st.train_model(*corpus, own_model, order=2)
    with refused("has changed since it was pickled"):
        pickle.loads(pickled)


def test_a_list_is_one_sentences_words(model):
    translator = wfst_st.Translator(model)
    assert translator.translate(["el", "gato"]).text == "the cat"
    with refused("use translate_many"):
        translator.translate(["el gato", "la casa"])
    with refused("put a single one in a list"):
        translator.translate_many("el gato")
    sentences = ["el gato", "", "la casa"] * 50
    assert translator.translate_many(iter(sentences)) == list(map(translator.translate, sentences))


@pytest.mark.parametrize("kind", [iter, np.array, tuple])
def test_scores_take_any_iterable(kind):
    scores = wfst_st.score_texts(
        kind(["a b", "c"]), iter([kind(["a b", "d"])]), compare=kind(["a", "d"])
    )
    assert scores.wer == pytest.approx(100 / 3)
    with refused("item 1 is nan"):
        wfst_st.score_texts(["a", float("nan")], [["a", "b"]])
