import re
import subprocess

from support import DEMO, cli

import wfst_st


def test_no_test_sentence_is_in_training_or_tuning():
    train, dev, test = (
        set((DEMO / f"{p}.en").read_text().splitlines()) for p in ("train", "dev", "test")
    )
    assert not test & (train | dev)


def test_the_demo_shows_repairs_and_the_scores_of_its_own_files(tmp_path):
    done = cli("demo", tmp_path / "demo")
    assert done.returncode == 0 and done.out.count("  lattice       ") >= 3
    shown = [float(bleu) for bleu in re.findall(r"\d\.\d +(\d+\.\d)$", done.out, re.M)]
    files = [tmp_path / "demo" / f"test.{kind}.es" for kind in ("1best", "lattice")]
    assert shown == [round(wfst_st.score_files(file, DEMO / "test.es").bleu, 1) for file in files]
    from_guess, from_lattice = map(
        int, re.search(r"right: (\d+) .*, (\d+) from", done.out).groups()
    )
    assert from_lattice > from_guess > 0
    assert shown[1] > shown[0] + 3
    assert re.search(r"-> ¿[A-Z].*\?\n", done.out) and "-> refused: " in done.out
    next_command = done.out.splitlines()[-1]
    assert subprocess.getoutput(next_command).startswith("¿Cuándo sale el tren a Londres?\n")


def test_the_demo_overwrites_nothing_of_the_users(write, tmp_path):
    mine = write("train.en", "my corpus\n")
    done = cli("demo", tmp_path)
    assert done.returncode == 2 and mine.read_text() == "my corpus\n"
