"""Under WFST_ST_REQUIRE_ALL, no test can drop out unnoticed."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
import skips
from support import ROOT

PROJECT = """
[project]
dependencies = ["absent-here", "absent-by-design; sys_platform == 'plan9'"]
[dependency-groups]
test = []
[tool.pytest.ini_options]
addopts = "-ra"
"""
TESTS = """
import pytest, skips

@pytest.fixture(scope="session")
def model(): pytest.skip("no model")

@pytest.mark.skipif(True, reason="no program")
def test_mark(): pass
def test_body(): pytest.skip()
def test_fixture(model): pass
def test_cached_fixture(model): pass
def test_library(): pytest.importorskip("absent_here")
@pytest.mark.parametrize("path", [])
def test_no_cases(path): pass

def test_corpora(): pytest.skip(skips.NO_CORPORA)
def test_foreign_library(): pytest.importorskip("absent_by_design")
@pytest.mark.xfail
def test_expected_failure(): assert False
def test_plain(): pass
"""
CURABLE = {"mark", "body", "fixture", "cached_fixture", "library", "no_cases", "module"}
EXCUSED = {"corpora", "foreign_library", "expected_failure"}


@pytest.fixture
def run(write, tmp_path):
    """Runs pytest on the tests above. Gives the process, and what failed and what was skipped."""
    write("pyproject.toml", PROJECT)
    write("test_some.py", TESTS)
    write("test_module.py", "import pytest\npytest.importorskip('absent_here')")

    def run_pytest(switch, *options):
        env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
        env |= {skips.SWITCH: switch, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
        env["PYTHONPATH"] = str(ROOT / "tests")
        command = [sys.executable, "-m", "pytest", "-p", "skips", "--junitxml=out.xml", *options]
        done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        cases = list(ElementTree.parse(tmp_path / "out.xml").iter("testcase"))

        def named(*tags):
            names = (case.get("name") for case in cases if any(c.tag in tags for c in case))
            return {name.removeprefix("test_").split("[")[0] for name in names}

        return done, named("failure", "error"), named("skipped")

    return run_pytest


@pytest.mark.parametrize(
    "options", [["--continue-on-collection-errors"], ["-p", "xdist", "-n", "2"]], ids=["1", "xdist"]
)
def test_skips_fail_when_all_is_required(run, options):
    done, failed, skipped = run("1", *options)
    assert (done.returncode, failed, skipped) == (1, CURABLE, EXCUSED), done.stdout
    assert "no program (WFST_ST_REQUIRE_ALL forbids skipping)" in done.stdout


def test_a_skipped_module_alone_fails_the_run(run):
    done, failed, _ = run("1", "-p", "xdist", "-n", "1", "-k", "plain")
    assert done.returncode != 0 and failed == {"module"}, done.stdout


def test_otherwise_skips_pass_and_are_explained(run):
    done, failed, skipped = run("0")
    assert (done.returncode, failed, skipped) == (0, set(), CURABLE | EXCUSED), done.stdout
    assert "2 skipped: no model" in done.stdout


@pytest.mark.parametrize(("platform", "excused"), [("linux", False), ("darwin", True)])
def test_only_other_platforms_may_skip_for_want_of_linux(monkeypatch, platform, excused):
    monkeypatch.setattr(sys, "platform", platform)
    assert skips.is_excused("relies on Linux's limits", ROOT) == excused
    assert not skips.is_excused("flite is not installed", ROOT)


def test_this_suite_uses_the_plugin(pytestconfig):
    assert pytestconfig.pluginmanager.is_registered(skips)
    assert not skips.is_excused("could not import 'distributed'", pytestconfig.rootpath)
