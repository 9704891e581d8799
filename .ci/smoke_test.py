"""Tries an installed wheel, with no extras: its program, its compiled core and its data."""

import re
import subprocess
import sysconfig
import tempfile
from importlib import resources
from pathlib import Path

import wfst_st

installed = Path(sysconfig.get_path("platlib")).resolve()
assert Path(wfst_st.__file__).resolve().is_relative_to(installed), f"not a wheel: {wfst_st}"
assert any(f.name.endswith(".gram") for f in (resources.files(wfst_st) / "grammars").iterdir())

program = Path(sysconfig.get_path("scripts"), "wfst-st")
with tempfile.TemporaryDirectory() as folder:
    report = subprocess.check_output([program, "--quiet", "demo", folder], text=True)
    command = [program, "--quiet", "translate", Path(folder, "model-lattice"), "-"]
    translation = subprocess.check_output(command, input="where is the station\n", text=True)
print(report, translation, sep="\n")

bleu = dict(re.findall(r"^  (best guess|lattice) +[\d.]+ +([\d.]+)$", report, re.M))
assert float(bleu["lattice"]) > float(bleu["best guess"]) > 60, bleu
assert "book_room(kind=cheap, nights=9)" in report
assert translation == "dónde está la estación\n"
