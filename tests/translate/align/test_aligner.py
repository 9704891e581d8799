import itertools
import random

import numpy as np
import pytest
from support import DEMO

import wfst_st
from wfst_st._core import _native
from wfst_st.formats.corpora.sentences import Sentences
from wfst_st.translate.align.aligner import align_words


def slow_posteriors(emit, null, jumps, null_prob):
    """Sum over every alignment. `emit[t][i]` is word t from state i; None is the null word."""
    length, states = emit.shape
    reach = len(jumps) // 6

    def bucket(source, target):
        kind = 2 if target > states else int(source > 0)
        return kind * (2 * reach + 1) + reach + max(-reach, min(reach, target - source))

    def move(source, target):
        if not len(jumps):
            return 1 / states
        row = [bucket(source, state) for state in range(1, states + 1)]
        return jumps[row[target - 1]] / row.count(row[target - 1]) / jumps[list(set(row))].sum()

    def leave(source):
        exits = [bucket(position, states + 1) for position in range(states + 1)]
        return jumps[exits[source]] / exits.count(exits[source]) if len(jumps) else 1

    mass, total = np.zeros((length, states)), 0
    for alignment in itertools.product([None, *range(states)], repeat=length):
        weight, position = 1, 0
        for t, state in enumerate(alignment):
            if state is None:
                weight *= null_prob * null[t]
            else:
                weight *= (1 - null_prob) * move(position, state + 1) * emit[t, state]
                position = state + 1
        weight *= leave(position)
        total += weight
        for t, state in enumerate(alignment):
            if state is not None:
                mass[t, state] += weight
    return mass / total


@pytest.mark.parametrize("buckets", [0, 5], ids=["IBM 1", "HMM"])
@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (1, 3), (4, 2), (4, 5)])
def test_posteriors_equal_a_sum_over_all_alignments(rows, columns, buckets):
    chance = np.random.default_rng(rows * 7 + columns)
    sides = [(np.arange(n, dtype=np.int32), np.array([0, n])) for n in (rows, columns)]
    core = _native.Aligner(*sides[0], *sides[1])
    model = [
        (
            *(chance.random(n, np.float32) for n in (rows * columns, words)),
            chance.random(3 * buckets),
            0.2,
        )
        for words in (columns, rows)
    ]
    found = core.posteriors(model, 0, 1).reshape(rows, columns, 2)
    forward, backward = (emit.reshape(rows, columns) for emit, *_ in model)
    assert pytest.approx(slow_posteriors(forward.T, *model[0][1:]), abs=1e-5) == found[..., 0].T
    assert found[..., 1] == pytest.approx(slow_posteriors(backward, *model[1][1:]), abs=1e-5)
    agreed = core.expect(model, 0, 1)[0] / _native.COUNT_UNIT
    assert agreed == pytest.approx(found.prod(axis=2).ravel(), abs=1e-5)


def test_grow_diag_final_and():
    votes = [
        [3, 1, 0, 0, 0],  # (0, 1) grows from the agreed link
        [0, 0, 2, 0, 0],  # and this from that, diagonally
        [0, 0, 0, 0, 0],
        [1, 0, 0, 0, 2],  # at the end, only a link between two unused words is added
    ]
    linked = _native.grow_diag_final_and(np.array(votes, np.uint8))
    assert np.argwhere(linked).tolist() == [[0, 0], [0, 1], [1, 2], [3, 4]]


def test_a_known_alignment_is_recovered():
    chance = random.Random(0)
    source, target, expected = [], [], set()
    for sentence in range(400):
        words = chance.sample(range(60), chance.randint(2, 8))
        order = list(range(len(words)))
        swap = chance.randrange(len(words) - 1)
        order[swap : swap + 2] = order[swap + 1], order[swap]
        source.append([chr(0x4E00 + word) for word in words])
        target.append([chr(0x5E00 + words[f]) for f in order])
        expected |= {(sentence, f, e) for e, f in enumerate(order)}
    links = align_words(Sentences.from_words(source), Sentences.from_words(target))
    found = set(map(tuple, links.tolist()))
    assert len(found ^ expected) < 0.01 * len(expected)


def test_the_result_does_not_depend_on_threads(tmp_path):
    for jobs in (1, 3):
        wfst_st.align_files(DEMO / "train.en", DEMO / "train.es", tmp_path / str(jobs), jobs=jobs)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()


def test_empty_and_overlong_pairs_keep_their_lines(write, tmp_path, caplog):
    files = write("f", "uno\n\n" + "x " * 10_000 + "\ndos\n"), write("e", "one\nlost\ny\ntwo\n")
    wfst_st.align_files(*files, tmp_path / "links", jobs=4)
    assert (tmp_path / "links").read_text() == "0-0\n\n\n0-0\n"
    assert "the first at line 3" in caplog.text
