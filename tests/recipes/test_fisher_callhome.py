"""The recipe, on a small corpus in the upstream layout that is made of the demo's data."""

import gzip

import pytest
from support import DEMO, recipe


def run(*options):
    return recipe("fisher_callhome", *options)


@pytest.fixture
def corpus(write, tmp_path):
    for folder, ours, theirs in (("oracle", "en", "es"), ("ldc", "es", "en")):
        lines = (DEMO / f"train.{ours}").read_bytes().splitlines(True)
        for n, part in enumerate(("fisher_train", "callhome_train", "callhome_devtest")):
            write(f"my corpus/corpus/{folder}/{part}.{theirs}", b"".join(lines[n::3]))
    for ours, theirs in (("dev", "fisher_dev"), ("test", "fisher_dev2")):
        lattices = gzip.decompress((DEMO / f"{ours}.plf.gz").read_bytes())
        write(f"my corpus/corpus/plf/{theirs}.es", lattices)
        write(f"my corpus/corpus/asr/{theirs}.es", (DEMO / f"{ours}.1best.en").read_bytes())
        write(f"my corpus/corpus/oracle/{theirs}.es", (DEMO / f"{ours}.en").read_bytes())
        for n in range(4):
            write(f"my corpus/corpus/ldc/{theirs}.en.{n}", (DEMO / f"{ours}.es").read_bytes())
    return tmp_path / "my corpus"


def test_stages_stop_carry_on_and_are_skipped(corpus, tmp_path):
    work = tmp_path / "my work"
    options = "--corpus", corpus, "--work", work, "--systems", "full plain_reorder", "--nj", 3
    assert "needs stage 1" in run(*options, "--stage", 2).stderr
    assert run(*options, "--stop-stage", 1).stdout == ""
    assert (work / "data/train/es").read_text().count("\n") == 2000  # with fisher_train
    done = run(*options, "--cmd", "utils/run_local.sh --mem 2G")
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("finished earlier") == 2
    rows = [[cell.strip() for cell in row.split("|")[1:-1]] for row in done.stdout.splitlines()[2:]]
    bleu = {row[2]: float(row[5]) for row in rows if row[:2] == ["full", "off"]}
    assert len(rows) == 8 and bleu["1-best"] < bleu["lattice with scores"] < bleu["oracle path"]
    assert "done 40, failed 0" in (work / "exp/full/lattice/log/translate.3.log").read_text()
    again = run(*options)
    assert again.stdout == done.stdout and again.stderr.count("finished earlier") == 5


def test_mistakes_are_named(corpus, tmp_path):
    assert "unknown option --stag" in run("--stag", 1).stderr
    assert "has no plf" in run("--corpus", tmp_path).stderr
    (corpus / "corpus/ldc/callhome_train.en").write_text("too short\n")
    done = run("--corpus", corpus, "--work", tmp_path / "work")
    assert done.returncode != 0 and "match line for line" in done.stderr
    assert not (tmp_path / "work/exp/done/1").exists()
