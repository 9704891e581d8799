import gzip
import math

import pytest
from support import cli, refused

import wfst_st
from wfst_st import Translator
from wfst_st.formats.models.rule_tables import MOSES_SCORES

MOSES = """el ||| the ||| 0.5 0.4 0.3 0.2 2.718 ||| 0-0 ||| 2 3 1 ||| |||
gato ||| cat ||| 1 1 1 1 2.718
gato ||| hat ||| 1 1 1 0 2.718
gato blanco ||| white cat ||| 1 1e-01 1 1 2.718 ||| 0-1 1-0
d&apos;or ||| &#91;gold&#93; ||| 1 1 1 1 2.718
"""
RULES = {
    "cdec": """[X] ||| [X,1] de [X,2] ||| [2] [1] ||| EgivenF=0.1 IsSingleton=1 ||| 0-0
[X] ||| casa ||| house ||| EgivenF=0.2
[X] ||| gato ||| cat ||| EgivenF=0.3
""",
    "joshua": """# a comment
[GOAL] ||| [GOAL,1] [X,2] ||| [GOAL,1] [X,2] ||| -1
[NP] ||| [NN,2] de [NN,1] ||| [NN,1] [NN,2] ||| 0.1 0.5
[NN] ||| casa ||| house ||| 0.2 0.5
[NN] ||| gato ||| cat ||| 0.3 0.5
""",
    "moses": """[X][X] de [X][X] [X] ||| [X][X] [X][X] [X] ||| 1 1 1 1 ||| 0-1 2-0
casa [X] ||| house [X] ||| 1 1 1 1 ||| 0-0
gato [X] ||| cat [X] ||| 1 1 1 1 ||| 0-0
""",
}


@pytest.fixture
def imported(write, corpus, tmp_path):
    wfst_st.train_language_model(corpus[1], tmp_path / "lm")

    def import_table(content, name="table"):
        wfst_st.import_table(write(name, content), tmp_path / "imported", lm=tmp_path / "lm")
        return Translator(tmp_path / "imported")

    return import_table


def test_a_moses_phrase_table(imported):
    translator = imported(gzip.compress(MOSES.encode()), "table.gz")
    features = translator.translate("el").features
    assert [math.exp(features[name]) for name in MOSES_SCORES] == pytest.approx(
        [0.5, 0.4, 0.3, 0.2]
    )
    assert translator.translate("d'or").text == "[gold]"
    assert translator.translate("gato blanco").text == "white cat"
    alone = translator.translate("blanco")
    assert (alone.text, alone.features["unknown"]) == ("blanco", 1)


@pytest.mark.parametrize("name", RULES)
def test_rule_tables(imported, name):
    assert imported(RULES[name]).translate("casa de gato").text == "cat house"


def test_a_cost_starts_with_a_negative_weight_and_a_flag_with_none(imported):
    weights = imported(RULES["cdec"]).weights
    assert weights["EgivenF"] < 0 and weights["IsSingleton"] == 0


@pytest.mark.parametrize("to", ["moses", "cdec", "joshua"])
@pytest.mark.parametrize("system", ["phrase", "hiero"])
def test_an_exported_table_comes_back_the_same(corpus, tmp_path, system, to):
    model, back = tmp_path / "model", tmp_path / "back"
    wfst_st.train_model(*corpus, model, system=system)
    assert cli("export", model, "--to", to, "-o", tmp_path / "table").returncode == 0
    wfst_st.export_model(model, tmp_path / "lm", to="arpa", part="lm")
    assert cli("import", tmp_path / "table", "--lm", tmp_path / "lm", "-o", back).returncode == 0
    kept = {"lm", "target_words", "source_words", "phrases", "glue", *MOSES_SCORES}
    weights = {name: weight * (name in kept) for name, weight in Translator(model).weights.items()}
    lists = []
    for path in (model, back):
        own = {name: weights.get(name, 0) for name in Translator(path).weights}
        translator = Translator(path, beam=math.inf, weights=own)
        lists.append({t.text: t.score for t in translator.nbest("el gato blanco come", 100)})
    assert len(lists[0]) > 1 and lists[1] == pytest.approx(lists[0], abs=1e-3)
    assert Translator(back)._engine.settings.system == system


@pytest.mark.parametrize(
    ("first", "line", "message"),
    [
        (MOSES, "un gato a cat 1 1 1 1", "expected source"),
        (MOSES, "un ||| a ||| 1 1 x 1", "'x' is not a number"),
        (MOSES, "un ||| a ||| 1 1 nan 1", "not a finite number"),
        (MOSES, "un ||| a ||| 1 1", "it has 2 scores, and the first has 4"),
        (MOSES, "un ||| a ||| -1 -1 -1 -1", "probabilities, not logs"),
        (MOSES, " ||| a ||| 1 1 1 1", "source side is empty"),
        (RULES["moses"], "[X][X] y [X] ||| [X][X] and [X] ||| 1 1 1 1 ||| 1-1", "tie each gap"),
        (RULES["cdec"], "[X] ||| [X,1] y ||| [X,2] and ||| A=1", "once on each side"),
        (RULES["cdec"], "[X] ||| [X,1] y [X,2] y [X,3] ||| [1] [2] [3] ||| A=1", "at most 2 gaps"),
        (RULES["cdec"], "[X] ||| y ||| and", r"expected \[X\]"),
        (RULES["joshua"], "[X] ||| y ||| and ||| 0.5", "it has 1 score"),
    ],
)
def test_a_malformed_line_is_reported_with_its_number(imported, tmp_path, first, line, message):
    with refused(f"table, line {first.count(chr(10)) + 1}: .*{message}"):
        imported(first + line + "\n")
    assert not (tmp_path / "imported").exists()


def test_an_empty_table_and_a_wrong_export_are_refused(imported, model, tmp_path):
    with refused("has no rules"):
        imported("\n")
    with refused("a joint model exports Tr"):
        wfst_st.export_model(model, tmp_path / "out", to="moses")
    imported(RULES["cdec"])
    with refused("no probabilities for Moses"):
        wfst_st.export_model(tmp_path / "imported", tmp_path / "out", to="moses")
