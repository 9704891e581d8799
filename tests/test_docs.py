"""The docs' examples run, their links lead somewhere, and the README shows real output."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT

import wfst_st

PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return folder, wfst_st.run_demo(folder)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh") or blocks(p, "python")], ids=lambda p: p.name
)
def test_the_examples_run(page, demo, tmp_path):
    folder = shutil.copytree(demo[0], tmp_path / "demo")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for language, runner in (("sh", ["bash", "-eo", "pipefail"]), ("python", [sys.executable])):
        command = [*runner, "-c", "\n".join(blocks(page, language))]
        done = subprocess.run(
            command, cwd=folder, env={**os.environ, "PATH": path}, capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode()


def test_the_readme_shows_what_the_demo_prints(demo):
    def without_figures(text):  # the last digit may differ with the processor's logarithms
        return re.sub(r"[\d.]+", "#", text).splitlines()

    [shown] = blocks(ROOT / "README.md", "text")
    assert set(without_figures(shown)) <= set(without_figures(demo[1]))


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *PAGES]:
        for target in re.findall(r"\]\(([\w./-]+\.md)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page, target)
