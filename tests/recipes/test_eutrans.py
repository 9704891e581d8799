"""The recipe, on a few of the demo's sentences in the upstream layout."""

import shutil

import pytest
from support import DEMO, recipe

pytestmark = pytest.mark.skipif(not shutil.which("flite"), reason="flite is not installed")


@pytest.fixture
def corpus(write, tmp_path):
    """The test part has seven new sentences, one of them twice, and two that are trained on."""
    for side in ("en", "es"):
        train, test = (
            (DEMO / f"{part}.{side}").read_bytes().splitlines(True) for part in ("train", "test")
        )
        write(f"corpus/training.{side}", b"".join(train[:400]))
        write(f"corpus/test.{side}", b"".join([*test[:7], test[0], *train[:2]]))
    return tmp_path / "corpus"


def test_speech_is_made_recognised_swept_and_translated(corpus, tmp_path):
    work = tmp_path / "my work"
    sizes = "--dev-size", 5, "--test-size", 2, "--densities", 1, "--iterations", 1
    sizes += "--scales", "0.1 0.14"
    done = recipe("eutrans", "--corpus", corpus, "--work", work, "--snr", 30, "--nj", 1, *sizes)
    assert done.returncode == 0, done.stderr
    assert "2 are also in the training text. Without those and repeats, 7 are left" in done.stdout
    sets = [
        (work / "data" / name / "sentences").read_text().splitlines() for name in ("dev", "test")
    ]
    assert sorted(sets[0] + sets[1]) == sorted((DEMO / "test.en").read_text().splitlines()[:7])
    rows = [[cell.strip() for cell in row.split("|")[1:-1]] for row in done.stdout.splitlines()]
    table = {row[0]: row[1:] for row in rows if len(row) in (4, 5)}
    assert sum(len(row) == 7 for row in rows) == 13
    assert float(table["cascade"][0]) < 50 and table["(the transcript)"][0] == "0.00"
    assert all(
        0 <= float(table[name][2]) <= 1 for name in ("truncated: ASR features", "all features")
    )
    assert table["1"][0] == table["cascade"][0]  # the cascade's path is the one that pruning keeps
    refined = "means, for BLEU", "means, for WER", "means and translation, for BLEU"
    assert {"integrated", *refined} <= table.keys()
    assert done.stdout.count("%WER") == 7 and "sent_end" not in done.stdout
    assert (work / "exp/phrase/sweep.png").read_bytes().startswith(b"\x89PNG")


def test_mistakes_are_named(corpus, tmp_path):
    options = "--corpus", corpus, "--work", tmp_path / "work"
    assert "no system neural" in recipe("eutrans", *options, "--system", "neural").stderr
    done = recipe("eutrans", *options)
    assert done.returncode != 0 and "7 are left. That is too few" in done.stderr
