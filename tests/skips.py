"""A pytest plugin: with WFST_ST_REQUIRE_ALL=1, a skipped test or module fails.

A test that lacks something only has to skip in any of pytest's usual ways. `is_excused` has the
few skips that no installation could cure. With no assertions here, PYTEST_DONT_REWRITE lets
conftest.py import this module before pytest does.
"""

import os
import re
import sys
import tomllib
from collections import Counter
from pathlib import Path

import pytest
from packaging.requirements import Requirement

SWITCH = "WFST_ST_REQUIRE_ALL"
NO_CORPORA = "the public corpora are absent; point WFST_ST_DATA at them"


def all_is_required():
    return os.environ.get(SWITCH, "") not in ("", "0")


def not_for_this_platform(root):
    """The libraries that pyproject.toml asks for only on other platforms or Pythons."""
    project = tomllib.loads(Path(root, "pyproject.toml").read_text(encoding="utf-8"))
    lines = [*project["project"]["dependencies"], *project["dependency-groups"]["test"]]
    wanted = [Requirement(line) for line in lines if isinstance(line, str)]
    here = {r.name for r in wanted if not r.marker or r.marker.evaluate()}
    return {name.lower().replace("-", "_") for name in {r.name for r in wanted} - here}


def is_excused(reason, root):
    if library := re.match(r"could not import '(\w+)", reason):  # pytest.importorskip's words
        return library[1] in not_for_this_platform(root)
    return reason == NO_CORPORA or ("Linux" in reason and sys.platform != "linux")


def reason_for(report):
    return report.longrepr[2].removeprefix("Skipped: ")


def judged(report, config):
    if all_is_required() and report.skipped and not hasattr(report, "wasxfail"):
        reason = reason_for(report)
        if not is_excused(reason, config.rootpath):
            report.outcome = "failed"
            report.longrepr = f"{reason} ({SWITCH} forbids skipping)"
    return report


# Both run where the report is made, so pytest-xdist's workers send on the verdict. They are the
# outermost wrappers, so that an expected failure has already been marked as one.
@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return judged((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return judged((yield), collector.config)


def pytest_terminal_summary(terminalreporter):
    reasons = Counter(map(reason_for, terminalreporter.stats.get("skipped", [])))
    if reasons:
        terminalreporter.section("not tested", yellow=True)
        for reason, count in reasons.most_common():
            terminalreporter.line(f"{count:>4} skipped: {reason}")
        if not all_is_required():
            terminalreporter.line(
                f".ci/install-programs installs the programs; {SWITCH}=1 makes skips fail."
            )
