"""Extraction against the definitions, and the features against sums by hand."""

import itertools
import math
import random
from collections import Counter

import pytest
from support import random_model, refused

import wfst_st
from wfst_st.formats.models.rule_tables import read_rule_table


def table(model):
    wfst_st.export_model(model, model.parent / "table", to="cdec")
    return {(tuple(f), tuple(e)): h for f, e, h in read_rule_table(model.parent / "table")}


def sentences(folder):
    lines = ((folder / name).read_text().splitlines() for name in ("f", "e", "links"))
    for f, e, links in zip(*lines, strict=True):
        yield f.split(), e.split(), [tuple(map(int, link.split("-"))) for link in links.split()]


def boxes(f, e, links):
    for (a, b), (c, d) in itertools.product(
        *(itertools.combinations(range(len(side) + 1), 2) for side in (f, e))
    ):
        inside = [(i, j) for i, j in links if a <= i < b and c <= j < d]
        if inside and all((a <= i < b) == (c <= j < d) for i, j in links):
            sources, targets = zip(*inside, strict=True)
            yield (
                a,
                b,
                c,
                d,
                (min(sources) - a, b - 1 - max(sources)),
                (min(targets) - c, d - 1 - max(targets)),
            )


def phrase_counts(folder):
    counts = Counter()
    for f, e, links in sentences(folder):
        found = [box for box in boxes(f, e, links) if max(box[5]) <= 2]
        counts.update((tuple(f[a:b]), tuple(e[c:d])) for a, b, c, d, *_ in found)
        for i in set(range(len(f))) - {a for a, b, *_ in found if b == a + 1}:
            counts[(f[i],), tuple(e[j] for k, j in sorted(links) if k == i)] += 1
    return counts


@pytest.mark.parametrize("seed", range(15))
def test_phrases_are_the_consistent_pairs_with_their_probabilities(tmp_path, seed):
    rules = table(random_model(random.Random(seed), tmp_path, system="phrase", longest=4))
    counts = phrase_counts(tmp_path)
    assert set(rules) == set(counts)
    seen = Counter(counts.values())
    discount = (seen[1] + 1) / (seen[1] + 1 + 2 * (seen[2] + 1))
    for pair, features in rules.items():
        for side, direction in enumerate(("forward", "backward")):
            rivals = [n for other, n in counts.items() if other[side] == pair[side]]
            freed = discount * len(rivals) * math.exp(features[f"lex_{direction}"])
            expected = (counts[pair] - discount + freed) / sum(rivals)
            assert math.exp(features[f"phrase_{direction}"]) == pytest.approx(expected, rel=1e-4)
        assert (features["source_words"], features["target_words"]) == tuple(map(len, pair))
        assert features["singleton"] == (counts[pair] == 1)


def cut(words, begin, end, holes):
    side = list(words[begin:end])
    for gap, (a, b) in sorted(enumerate(holes), key=lambda hole: hole[1], reverse=True):
        side[a - begin : b - begin] = [gap]
    return tuple(side)


@pytest.mark.parametrize("seed", range(15))
def test_rules_with_gaps_are_chiangs(tmp_path, seed):
    rules = table(random_model(random.Random(seed), tmp_path, system="hiero", longest=5, copies=2))
    expected = set()
    for f, e, links in sentences(tmp_path):
        tight = [box[:4] for box in boxes(f, e, links) if box[4:] == ((0, 0), (0, 0))]
        for a, b, c, d in tight:
            inner = [box for box in tight if a <= box[0] and box[1] <= b]
            apart = [(x, y) for x in inner for y in inner if x[1] < y[0]]
            for holes in [*zip(inner), *apart]:
                if any(a <= i < b and not any(h[0] <= i < h[1] for h in holes) for i, _ in links):
                    sides = (
                        cut(f, a, b, [h[:2] for h in holes]),
                        cut(e, c, d, [h[2:] for h in holes]),
                    )
                    expected.add(sides)
    assert {pair for pair, features in rules.items() if features["gaps"]} == expected


def test_lexical_weights_and_null_counts(write, tmp_path):
    files = write("f", "a b\na\nb\n"), write("e", "x y\nx\ny\n"), tmp_path / "model"
    wfst_st.train_model(*files, system="phrase", alignments=write("l", "0-0\n0-0\n0-0\n"))
    features = table(tmp_path / "model")[("a", "b"), ("x", "y")]
    # b and y are unlinked once in two. Each of five words has 0.1 added to its count of that.
    often, never = 1.1 / 1.5, 0.1 / 1.5
    assert features["lex_forward"] == pytest.approx(math.log((1 + never) / 3 * (0.5 + often) / 3))
    assert (features["null_words"], features["added_words"]) == (1, 1)


def test_hiero_has_the_twelve_features(corpus, tmp_path):
    wfst_st.train_model(*corpus, tmp_path / "model", system="hiero")
    assert set(wfst_st.Translator(tmp_path / "model").translate("el gato").features) >= {
        *("acoustic", "graph", "source_words", "phrase_forward", "lex_forward", "phrase_backward"),
        *("lex_backward", "null_words", "phrases", "target_words", "segmentation", "lm"),
    }


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"system": "neural"}, "joint, phrase, hiero"),
        ({"system": "phrase", "plain": True}, "for the joint system"),
        ({"system": "phrase", "reorder": "ibm"}, "none, skip"),
        ({"system": "hiero", "reorder": "skip"}, "reorder by themselves"),
        ({"reorder": "skip"}, "none, ibm, local"),
        ({"source_lm": "any"}, "for phrase and hiero"),
    ],
)
def test_options_of_another_system_are_refused(corpus, tmp_path, options, message):
    with refused(message):
        wfst_st.train_model(*corpus, tmp_path / "model", **options)
