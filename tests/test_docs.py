"""The docs' examples run, their links lead somewhere, and the README shows real output."""

import gzip
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, read

import wfst_st

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def add_a_kaldi_layout(folder):
    """The files of their own that the Kaldi guide expects users to have."""
    for name, copy in {"train.en": "train.src", "train.es": "train.tgt"}.items():
        shutil.copy(folder / name, folder / copy)
    lattices = {
        part: [wfst_st.prune_lattice(u.lattice, density=3) for u in read(folder / f"{part}.plf.gz")]
        for part in ("dev", "test")
    }
    words = {arc.word for own in lattices.values() for lattice in own for arc in lattice.arcs()}
    ids = {word: number for number, word in enumerate(sorted(words | {""}))}
    files = {"exp/graph/words.txt": [f"{word or '<eps>'} {number}" for word, number in ids.items()]}
    for part, own in lattices.items():
        for side, name in (("es", f"{part}.ref"), ("en", f"data/{part}/text")):
            lines = (folder / f"{part}.{side}").read_text(encoding="utf-8").splitlines()
            files[name] = [f"utt{n:03} {line}" for n, line in enumerate(lines)]
        files[f"exp/decode_{part}/lat.1.gz"] = rows = []
        for n, lattice in enumerate(own):
            rows.append(f"utt{n:03} ")
            rows += [f"{a} {b} {ids[word]} {costs[0]},0," for a, b, word, costs in lattice.arcs()]
            rows += [*map(str, lattice.finals()), ""]
    for name, lines in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        text = "".join(line + "\n" for line in lines).encode()
        (folder / name).write_bytes(gzip.compress(text) if name.endswith(".gz") else text)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    printed = wfst_st.run_demo(folder)
    add_a_kaldi_layout(folder)
    return folder, printed


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh") or blocks(p, "python")], ids=lambda p: p.name
)
def test_the_examples_run(page, demo, tmp_path, request):
    if "openai/whisper" in "".join(blocks(page, "sh") + blocks(page, "python")):
        request.getfixturevalue("whisper")
    folder = shutil.copytree(demo[0], tmp_path / "demo")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, runner in (("sh", ["bash", "-eo", "pipefail"]), ("python", [sys.executable])):
        command = [*runner, "-c", "\n".join(b for b in blocks(page, language) if b[:5] != "make ")]
        done = subprocess.run(
            command, cwd=folder, env={**os.environ, "PATH": path}, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()


def test_the_readme_shows_what_the_demo_prints(demo):
    """Each paragraph, whole and in order. A logarithm's last bit does vary with the processor,
    but the figures come from counts of words, which only a changed translation can move."""
    [shown] = blocks(ROOT / "README.md", "text")
    paragraphs = shown.rstrip("\n").split("\n\n")
    assert [p for p in demo[1].split("\n\n") if p in paragraphs] == paragraphs, demo[1]


def test_the_guide_to_errors_shows_what_its_example_prints(demo, tmp_path):
    page = ROOT / "docs/errors.md"
    folder = shutil.copytree(demo[0], tmp_path / "demo")
    command = blocks(page, "sh")[0].replace("wfst-st", f"{sys.executable} -m wfst_st")
    printed = subprocess.check_output(command, shell=True, cwd=folder, text=True)
    assert set(blocks(page, "text")[0].rstrip().split("\n\n")) <= set(printed.split("\n\n"))


def test_links_lead_somewhere():
    for page in PAGES:
        for name, anchor in re.findall(
            r"\]\(([\w./-]*\.md|)(#[\w-]+|)\)", page.read_text(encoding="utf-8")
        ):
            titles = re.findall(
                r"^#+ (.*)", (page.parent / (name or page)).read_text(encoding="utf-8"), re.M
            )
            anchors = [
                "#" + re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles
            ]
            assert anchor in ["", *anchors], (page, name, anchor)
