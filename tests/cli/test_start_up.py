"""A short job's time is mostly imports, so a command must not load what it does not use."""

import subprocess
import sys

from support import DEMO


def test_translating_lattices_loads_no_other_reader(model, tmp_path):
    arguments = ["translate", str(model), str(DEMO / "test.plf.gz"), "-o", str(tmp_path / "out")]
    script = (
        "import sys; from wfst_st.cli.main import program;"
        f"program({arguments}, standalone_mode=False); print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    loaded = {name.removeprefix("wfst_st.") for name in done.stdout.split()}
    assert "formats.lattices.plf" in loaded
    unused = (
        "formats.tables.table formats.corpora.timed speech understand scipy "
        "formats.lattices.slf formats.lattices.slf_sections formats.lattices.slf_writer"
    )
    assert not loaded & set(unused.split())
