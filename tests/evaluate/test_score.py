import json
import random

import jiwer
import pytest
import sacrebleu
from support import cli, refused

import wfst_st
from wfst_st.evaluate.metrics import BLEU


def texts(chance, count, least=0):
    return [" ".join(chance.choices("abcd", k=chance.randint(least, 9))) for _ in range(count)]


def test_our_bleu_counts_and_formula_equal_sacrebleus():
    for seed in range(200):
        chance = random.Random(seed)
        count = chance.choice([1, 2, 30])
        hypotheses, *references = (texts(chance, count) for _ in range(chance.randint(2, 4)))
        theirs = sacrebleu.corpus_bleu(hypotheses, references, tokenize="none")
        ours = BLEU.by_segment(hypotheses, list(zip(*references, strict=True))).sum(axis=0)
        assert ours.tolist() == [theirs.sys_len, theirs.ref_len, *theirs.counts, *theirs.totals]
        assert BLEU.value(ours) == pytest.approx(theirs.score)


def test_wer_equals_jiwers():
    chance = random.Random(0)
    hypotheses, references = texts(chance, 200), texts(chance, 200, least=1)
    expected = 100 * jiwer.wer(references, hypotheses)
    assert wfst_st.score_texts(hypotheses, [references]).wer == pytest.approx(expected)


def test_per_ignores_order_and_the_closest_reference_counts():
    scores = wfst_st.score_texts(["b a c", "x"], [["a b c d", "y y y"], ["q q q q q", "x z"]])
    assert (scores.wer, scores.per) == pytest.approx((100 * 4 / 6, 100 * 2 / 6))


def test_raw_text_is_normalised_unless_told_not_to():
    pair = ["well i don't know you"], [["Well, I don’t know... YOU!"]]
    assert wfst_st.score_texts(*pair).bleu == pytest.approx(100)
    assert wfst_st.score_texts(*pair, normalize=False).wer == 100


def test_transposed_references_are_refused():
    with refused("each set of references needs as many"):
        wfst_st.score_texts(["a", "b", "c"], [["a", "x"], ["b", "y"], ["c", "z"]])


def test_the_bootstrap_agrees_with_sacrebleus_on_what_is_significant():
    from sacrebleu.significance import PairedTest

    chance = random.Random(0)
    wanted = texts(chance, 300, least=5)

    def system(right):
        return [text if chance.random() < right else texts(chance, 1)[0] for text in wanted]

    good, bad = system(0.7), system(0.4)
    for rival, differs in ((bad, True), ([*bad[:3], *good[3:]], False)):
        ours = wfst_st.score_texts(good, [wanted], compare=rival).compare["bleu"]
        metrics = {"BLEU": sacrebleu.BLEU(tokenize="none", references=[wanted])}
        theirs = PairedTest([("a", good), ("b", rival)], metrics, None, test_type="bs")()[1]
        assert (ours.p_value < 0.01) == (theirs["BLEU"][1].p_value < 0.01) == differs
        assert ours.other == pytest.approx(theirs["BLEU"][1].score)
        assert ours.low <= ours.delta <= ours.high
    assert wfst_st.score_texts(good, [wanted], compare=good).compare["wer"].p_value == 1


def test_keyed_files_match_in_any_order(write):
    hypotheses = write("hyp", "utt2 c d e f\nutt1 a b\nutt3\n")
    done = cli(
        "score", hypotheses, "--ref", write("ref", "utt1 a b\nutt3 x\nutt2 c d e f\n"), "--json"
    )
    scores = json.loads(done.out)
    assert scores["wer"] == scores["per"] == pytest.approx(100 / 7)
    assert scores["signature"].startswith("nrefs:1|case:lc|eff:no|tok:none|smooth:exp|version:")


def test_keyed_output_scores_against_plain_references(write):
    assert wfst_st.score_files(write("h", "u1 a b\nu2 c\n"), write("r", "a b\nc\n")).wer == 0


@pytest.mark.parametrize(
    ("hypotheses", "reference", "message"),
    [
        ("a\nb\nc\n", "a\nb\n", "has 3 lines but .* has 2"),
        ("a\n", "a\nb\n", "has 1 line but .* has 2"),
        (
            "u1 a\nu2 b\n",
            "u1 a\nu2 b\nu3 c\n",
            "has 2 keys and .* has 3: .*lacks 1 key, such as 'u3'",
        ),
        ("u1 a\nu2 b\nu1 c\n", "u1 a\nu2 b\n", "line 3: the key 'u1' occurs twice"),
        ("", "", "nothing to score"),
    ],
)
def test_files_that_do_not_match_are_refused(write, hypotheses, reference, message):
    with refused(message):
        wfst_st.score_files(write("hyp", hypotheses), write("ref", reference))
