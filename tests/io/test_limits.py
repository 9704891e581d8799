"""Hostile input under a memory cap, and a disk that fills up."""

import gzip
import io
import resource
import struct
import subprocess
import sys

import pytest
from support import DEMO, cli

import wfst_st

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="relies on Linux's limits")


def limited(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def header(states):
    magic = b"k \xd6\xfd\xb2\x7e\x06\0\0\0vector\x10\0\0\0compactlattice44"
    return magic + struct.pack("<iiQqqq", 2, 0, 3, 0, states, 0)


HOSTILE = {
    "a billion states": (lambda: header(10**9), "claims 1,000,000,000 states"),
    "a billion arcs": (lambda: header(1) + bytes(12) + struct.pack("<q", 10**9), "cut off"),
    "a billion ids": (lambda: header(1) + bytes(8) + struct.pack("<i", 10**9), "cut off"),
    "a billion slots": (lambda: b"k \0B\x04" + struct.pack("<i", 10**9), "cut off"),
    "a billion links": (lambda: b"VERSION=1.0\nN=999999999 L=999999999\n", "cut off"),
    "a bomb of one line": (lambda: gzip.compress(b"a" * (1 << 24)) * 600, "expands"),
    "a bomb of empty lines": (lambda: gzip.compress(b"\n" * (1 << 24)) * 600, "expands"),
}


@pytest.mark.parametrize(("content", "cause"), HOSTILE.values(), ids=HOSTILE)
def test_a_quick_refusal_under_a_memory_cap(write, model, content, cause):
    cap = limited(resource.RLIMIT_AS, 700 << 20)
    done = cli("translate", model, write("x", content()), preexec_fn=cap)
    assert done.returncode == 2 and cause in done.err


def test_an_endless_line_is_refused(model):
    cap = limited(resource.RLIMIT_AS, 700 << 20)
    done = cli("translate", model, "ark:yes | tr -d '\\n' |", preexec_fn=cap)
    assert done.returncode == 2 and "larger than" in done.err


def test_huge_state_numbers_cost_no_memory(write):
    archive = write("x", "k \n0 2000000000 a\n2000000000\n\n")
    done = cli("lattice", "best-path", archive, preexec_fn=limited(resource.RLIMIT_AS, 700 << 20))
    assert done.out == "k a\n"


def test_a_full_disk_leaves_the_old_model_and_the_old_output(own_model, tmp_path, write):
    full = limited(resource.RLIMIT_FSIZE, 3000)
    before = {path: path.read_bytes() for path in own_model.iterdir()}
    done = cli("train", DEMO / "train.en", DEMO / "train.es", "-o", own_model, preexec_fn=full)
    assert done.returncode == 2 and "cannot write" in done.err
    assert {path: path.read_bytes() for path in own_model.iterdir()} == before
    output = write("out", "earlier\n")
    done = cli("translate", own_model, DEMO / "train.es", "-o", output, preexec_fn=full)
    assert done.returncode == 2 and "cannot write" in done.err
    assert output.read_text() == "earlier\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "own-model"]


def test_a_full_device_is_reported(model):
    done = cli("translate", model, "-", "-o", "/dev/full", stdin="el gato\n")
    assert done.returncode == 2 and "No space left" in done.err


def test_one_huge_token_is_read(write):
    """Found by fuzzing: telling keys from words took time quadratic in a token's length."""
    token = "9" * 2_000_000
    assert cli("lattice", "best-path", write("x", f"{token} a\n")).out == f"{token} a\n"


def test_the_oracle_of_a_long_lattice_takes_little_memory():
    """Its whole table would have 36 million cells, of 24 bytes."""
    program = """
import random, resource, wfst_st
from rapidfuzz.distance import Levenshtein
said, heard = (random.Random(seed).choices("abcdefgh", k=6000) for seed in (0, 1))
wfst_st.oracle_path(wfst_st.Lattice.from_words(heard[:9]), said[:9])
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
arcs = [(n, n + 1, word, ()) for n, one in enumerate(heard) for word in (one, "x")]
path, errors = wfst_st.oracle_path(wfst_st.Lattice.from_arcs(arcs, {6000: ()}), said)
assert errors == Levenshtein.distance(said, heard) == Levenshtein.distance(said, list(path.words))
assert resource.getrusage(resource.RUSAGE_SELF).ru_maxrss < 2 * before
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has /dev/full")
def test_graph_says_that_the_disk_is_full(tmp_path, monkeypatch):
    from wfst_st.speech.graph import operations

    monkeypatch.setattr(
        operations.tempfile, "NamedTemporaryFile", lambda **_: io.FileIO("/dev/full", "wb")
    )
    with pytest.raises(wfst_st.InputError, match="the disk is full"):
        wfst_st.build_graph(DEMO / "travel.gram", tmp_path / "graph")
    with pytest.raises(wfst_st.InputError, match="the disk is full"):
        operations._from_kaldifst(operations._kaldifst().StdVectorFst())
