import math
import random
from collections import Counter

import pytest
from support import SlowArpa, refused

from wfst_st.formats.corpora.sentences import BEGIN, Sentences
from wfst_st.ngram.language_model import LanguageModel


def zipf_sentences(seed, count, size=40):
    chance = random.Random(seed)
    words, weights = [f"w{i}" for i in range(size)], [1 / (i + 1) for i in range(size)]
    return [chance.choices(words, weights, k=chance.randint(0, 7)) for _ in range(count)]


def estimate(sentences, order):
    return LanguageModel.estimate(Sentences.from_words(sentences), order)


@pytest.mark.parametrize("order", [1, 2, 4, 12])
@pytest.mark.parametrize(
    "sentences",
    [[["a"]], [["a", "<unk>"]] * 9, zipf_sentences(0, 10), zipf_sentences(1, 150)],
    ids=["one word", "no singletons", "ten", "many"],
)
def test_every_history_sums_to_one(sentences, order):
    lm = estimate(sentences, order)
    seen = [[BEGIN, *lm.ids_of(words).tolist()] for words in [*sentences, *zipf_sentences(9, 5)]]
    histories = {tuple(s[i:j]) for s in seen for j in range(len(s) + 1) for i in range(j + 1)}
    for history in histories:
        total = sum(
            math.exp(lm.ngrams.log_probs([*history, word], from_start=False)[-1])
            for word in range(len(lm.words))
        )
        assert total == pytest.approx(1, abs=1e-5), history


def test_probabilities_follow_chen_and_goodman():
    sentences = zipf_sentences(3, 600, size=400)
    padded = [["<s>", *words, "</s>"] for words in sentences]
    counts = {3: Counter(tuple(s[i : i + 3]) for s in padded for i in range(len(s) - 2))}
    counts[2] = Counter(gram[1:] for gram in counts[3]) + Counter(tuple(s[:2]) for s in padded)
    counts[1] = Counter(gram[1:] for gram in counts[2])

    def probability(gram):
        if not gram:
            return 1 / (len(counts[1]) + 1)
        table = counts[len(gram)]
        n = Counter(table.values())
        y = n[1] / (n[1] + 2 * n[2])
        discount = [0] + [k - (k + 1) * y * n[k + 1] / n[k] for k in (1, 2, 3)]
        siblings = [count for other, count in table.items() if other[:-1] == gram[:-1]]
        if not siblings:
            return probability(gram[1:])
        freed = sum(discount[min(count, 3)] for count in siblings)
        own = table[gram] - discount[min(table[gram], 3)]
        return (own + freed * probability(gram[1:])) / sum(siblings)

    lm = estimate(sentences, 3)
    for words in [*sentences[:10], *(s[::-1] for s in sentences[:10])]:
        s = ["<s>", *words, "</s>"]
        grams = [tuple(s[max(0, i - 2) : i + 1]) for i in range(1, len(s))]
        assert lm.log_prob(words) == pytest.approx(sum(math.log(probability(g)) for g in grams))


@pytest.mark.parametrize(("count", "order"), [(10, 2), (10, 4), (500, 3), (500, 5)])
def test_kenlm_scores_our_arpa_as_we_do(tmp_path, count, order):
    kenlm = pytest.importorskip("kenlm")
    lm = estimate(zipf_sentences(0, count), order)
    lm.to_arpa(tmp_path / "lm.arpa.gz")
    lm.to_arpa(tmp_path / "lm.arpa")
    theirs = kenlm.Model(str(tmp_path / "lm.arpa"))
    reread = LanguageModel.from_arpa(tmp_path / "lm.arpa.gz")
    for words in zipf_sentences(0, 10) + zipf_sentences(1, 100, size=50):
        expected = theirs.score(" ".join(words)) * math.log(10)
        assert lm.log_prob(words) == pytest.approx(expected, abs=1e-4)
        assert reread.log_prob(words) == pytest.approx(expected, abs=1e-4)


def probes(lm):
    chance = random.Random(0)
    return [chance.choices([*lm.words[3:], "unseen"], k=chance.randint(0, 6)) for _ in range(300)]


@pytest.mark.parametrize("name", ["kenlm-test.arpa", "kenlm-test_nounk.arpa"])
def test_we_score_other_tools_files_as_kenlm_does(data, name):
    theirs = pytest.importorskip("kenlm").Model(str(data / "arpa" / name))
    lm = LanguageModel.from_arpa(data / "arpa" / name)
    grams = [[w for w in gram if "s>" not in w] for gram in SlowArpa(data / "arpa" / name).grams]
    for words in probes(lm) + grams:
        expected = theirs.score(" ".join(words)) * math.log(10)
        assert lm.log_prob(words) == pytest.approx(expected, rel=1e-5)


def test_every_public_arpa_file_loads_and_backs_off_by_the_definition(data):
    for path in [*(data / "arpa").iterdir(), data / "lattices/kaldi-weather/lm.arpa"]:
        lm, slow = LanguageModel.from_arpa(path), SlowArpa(path)
        grams = [[w for w in gram if "s>" not in w] for gram in list(slow.grams)[-300:]]
        for words in probes(lm) + grams:
            words = [word for word in words if (word,) in slow.grams and word != "<UNK>"]
            assert lm.log_prob(words) == pytest.approx(slow.sentence(words), rel=1e-5), path


ARPA = "\\data\\\nngram 1=3\n\n\\1-grams:\n-1 <s>\n-1 </s>\n-2 a\n\n\\end\\\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (ARPA[:-6], "cut off"),
        (ARPA.replace("1=3", "1=1000000000"), "declares 1000000000 1-grams but has 3"),
        (ARPA.replace("-2", "nan"), "line 7: .*log probability"),
        (ARPA.replace("-2 a", "-2 a b c"), "line 7"),
        ("hello\n", "not an ARPA"),
    ],
)
def test_bad_arpa_files_are_refused(write, text, message):
    with refused(message):
        LanguageModel.from_arpa(write("lm", text))


def test_a_closed_vocabulary_can_be_opened(write):
    lm = LanguageModel.from_arpa(write("lm", ARPA), open_vocabulary=True)
    assert lm.log_prob(["unseen"]) == lm.log_prob(["a"])
