"""The token search, with made-up recognisers, against brute force."""

import itertools
import math
import random
from collections import Counter

import numpy as np
import pytest
from support import all_paths

from wfst_st.pipeline.automata import automaton_of
from wfst_st.pipeline.build_graph import stored_model
from wfst_st.speech.tokens.pace import Pace, Progress
from wfst_st.speech.tokens.scorer import Context, TokenScorer
from wfst_st.speech.tokens.search import TokenLimits, TokenSearch
from wfst_st.speech.tokens.speller import Speller
from wfst_st.speech.tokens.vocabulary import TokenVocabulary
from wfst_st.speech.tokens.word_lattice import ACOUSTIC_UNIT, WordLattice
from wfst_st.store.folder import Folder

NO_GUIDE = 1e-9


class Scripted(TokenScorer):
    """`log_probs` takes the text so far, and gives those of each token and of the end."""

    most_tokens = 40

    def __init__(self, texts, log_probs):
        self.vocabulary = TokenVocabulary(texts, len(texts), ())
        self.log_probs = log_probs
        self.root = Context(-1, None, log_probs(b""))

    def text_of(self, context):
        if context.parent is None:
            return b""
        return self.text_of(context.parent) + self.vocabulary.texts[context.token]

    def score(self, contexts, kept):
        for context in contexts:
            context.log_probs = self.log_probs(self.text_of(context))

    def tokenize(self, text):
        return []


def writing(*pieces):
    """A recogniser that is sure of these tokens, and knows no others."""
    texts = [piece if isinstance(piece, bytes) else piece.encode() for piece in pieces]
    distinct = list(dict.fromkeys(texts))
    following = {b"".join(texts[:n]): distinct.index(text) for n, text in enumerate(texts)}
    following[b"".join(texts)] = len(distinct)

    def log_probs(text):
        row = np.full(len(distinct) + 1, -np.inf, np.float32)
        row[following[text]] = 0
        return row

    return Scripted(distinct, log_probs)


@pytest.fixture
def search(compiled, tmp_path):
    def sentences(rules, scorer, language="en", **limits):
        compiled(f"public <s> = {rules};")
        automaton = automaton_of(stored_model(Folder(tmp_path / "grammar")))
        speller = Speller(automaton, scorer.vocabulary, language)
        wide = {"beam": 1000, "max_active": 1000, "most_letters": 100, "brisk_letters": 0}
        limits = TokenLimits(**{**wide, "guide_scale": NO_GUIDE, **limits})
        words = WordLattice(speller, limits.guide_scale)
        searched = TokenSearch(scorer, speller, limits, is_last=True).run(words.cursors)
        if not searched.endings:
            return {}
        words.add(searched, 0.0, math.inf)
        probabilities = Counter()
        for heard, (_, acoustic), _ in all_paths(words.finish()):
            probabilities[" ".join(heard)] += math.exp(-ACOUSTIC_UNIT * acoustic)
        return dict(probabilities.most_common())

    return sentences


@pytest.mark.parametrize("seed", range(8))
def test_a_sentence_has_the_probability_of_all_its_spellings(search, seed):
    texts = [b" a", b" A", b"a", b" b", b"b", b" ab", b"ba"]

    def log_probs(text):
        chance = random.Random(f"{seed} {text.lower().replace(b' ', b'')}")
        weights = np.array([chance.uniform(0.1, 1) for _ in range(len(texts) + 1)])
        return np.log(weights / weights.sum()).astype(np.float32)

    sentences = ["a", "ab a", "b ba", "ba ab"]
    by_letters = {sentence.replace(" ", "").encode(): sentence for sentence in sentences}
    expected = dict.fromkeys(sentences, 0.0)
    for length in range(1, 5):
        for tokens in itertools.product(range(len(texts)), repeat=length):
            written = [b"".join(texts[token] for token in tokens[:n]) for n in range(length + 1)]
            if sentence := by_letters.get(written[-1].lower().replace(b" ", b"")):
                steps = zip(written, (*tokens, len(texts)), strict=True)
                expected[sentence] += math.exp(sum(log_probs(text)[t] for text, t in steps))
    found = search(" | ".join(sentences), Scripted(texts, log_probs))
    assert found == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("sentence", "language", "pieces"),
    [
        ("turn it off", "en", [" Turn", " it", ",", " OFF", "!"]),
        ("a twelve ounce latte", "en", [" A", " 12", "-", "oz", ".", " latte"]),
        ("to fifty percent", "en", [" to", " 50", "%", "."]),
        ("room 12", "en", [" Room", " twelve"]),
        ("one hundred twenty five", "en", [" 1", "25"]),
        ("i'd like ice cream", "en", [" I", "’", "d", " like", " ice", "-", "cream"]),
        ("wake me at seven thirty", "en", [" Wake", " me", " at", " 7", ":", "30", "."]),
        ("the third", "en", [" The", " 3", "rd"]),
        ("al cien por ciento", "es", [" ¡", "Al", " 100", "%", "!"]),
        ("lámpara", "es", [" L", b"\xc3", b"\xa1", "mpara"]),
        ("lámpara", "es", [" lampara"]),
        ("éteins", "fr", [b" \xc3", b"\x89", "teins"]),
        ("打开 灯", "zh", ["打", b"\xe5\xbc", b"\x80", "灯", "。"]),
    ],
)
def test_written_forms_give_the_grammars_own_words(search, sentence, language, pieces):
    assert list(search(f"{sentence} | other", writing(*pieces), language)) == [sentence]


@pytest.mark.parametrize(
    ("sentence", "pieces"),
    [
        ("fifteen", [" 1", ".", "5"]),
        ("five", [" -", "5"]),
        ("five", [" .", "5"]),
        ("one two", [" 1", "20"]),
        ("turn on", [" turn"]),
    ],
)
def test_another_value_is_never_taken_for_the_grammars(search, sentence, pieces):
    assert search(sentence, writing(*pieces)) == {}


def test_a_wildcard_takes_free_text(search):
    scorer = writing(" Play", " Sgt", ".", " Pep", "per", ",", " now", ".")
    assert list(search("play <GARBAGE> now", scorer)) == ["play sgt pepper now"]


def test_a_short_sentence_does_not_win_for_being_short(search):
    texts = [b" stop", b" open", b" the", b" garage", b" door"]

    def unclear(text):
        return np.full(len(texts) + 1, -2.0, np.float32)

    rules = "stop | open the garage door"
    assert next(iter(search(rules, Scripted(texts, unclear), brisk_letters=4))) == "stop"
    assert next(iter(search(rules, Scripted(texts, unclear), brisk_letters=20))) != "stop"


def test_skipping_speech_and_going_back_cost_but_a_pause_or_a_stray_does_not():
    pace = Pace(np.array([True] * 30 + [False] * 50 + [True] * 10), 0.1)

    def cost(*times):
        progress, total = Progress(), 0.0
        for time in times:
            progress, charge = pace.word_at(progress, time)
            total += charge
        return total + pace.ending_cost(progress)

    steady = (0, 0.8, 1.6, 2.4, 8, 8.5)
    assert cost(*steady) == cost(0, 0.4, 8.9, 0.8, 1.6, 2.4, 8, 8.5) == 0
    assert min(cost(*steady[:3]), cost(*steady[3:]), cost(*steady, *steady)) > 5
