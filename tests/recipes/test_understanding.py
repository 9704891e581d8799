"""The ATIS and SNIPS recipes, on a small corpus in their layout."""

import shutil

import pytest
from support import recipe, write_flights


@pytest.fixture
def corpus(tmp_path):
    for seed, (part, count) in enumerate((("train", 80), ("dev", 20), ("test", 20))):
        write_flights(tmp_path / "corpus" / part, count, seed)
    return tmp_path / "corpus"


def cells(output, first):
    return [
        row.strip("| ").split(" | ")[1:]
        for row in output.splitlines()
        if row.startswith(f"| {first} |")
    ]


def test_atis(corpus, tmp_path):
    has_speech = shutil.which("flite") is not None
    options = "--sizes", 30, "--utterances", 4, "--snr", 40, "--stop-stage", 6 if has_speech else 2
    options += "--dev-utterances", 3, "--scales", "0.001 0.1"
    done = recipe("atis", "--corpus", corpus, "--work", tmp_path / "work", *options)
    assert done.returncode == 0, done.stderr
    assert cells(done.stdout, "full") == [["100.00", "0.00", "100.00", "100.00"]]
    assert len(cells(done.stdout, 30)[0]) == 4 and "Baum-Welch" in done.stdout
    if not has_speech:
        pytest.skip("flite is not installed")
    rows = {row[0]: row[1:] for row in cells(done.stdout, 30)[1:]}
    assert [rows[name][0] for name in ("trigram", "grammar")] == ["0.1", "0.1"]  # the better scale
    assert all(float(rows[name][-5]) < 40 for name in ("trigram", "grammar", "both, interpolated"))


def test_snips(corpus, tmp_path):
    shutil.copy(corpus / "dev/seq.in", corpus / "dev/asr.txt")
    done = recipe("snips", "--corpus", corpus, "--work", tmp_path / "work")
    assert done.returncode == 0, done.stderr
    assert [row[:2] for row in cells(done.stdout, "full")] == [
        ["text", "100.00"],
        ["1-best", "100.00"],
    ]
