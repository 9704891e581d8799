import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from support import CORPUS, ROOT, write_flights

import wfst_st

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("WFST_ST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public corpora are absent; point WFST_ST_DATA at them")
    return folder


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture(scope="session")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpus")
    for side, name in enumerate(("es", "en")):
        (folder / name).write_text("".join(pair[side] + "\n" for pair in CORPUS), encoding="utf-8")
    return folder / "es", folder / "en"


@pytest.fixture(scope="session")
def model(tmp_path_factory, corpus):
    """Spanish to English, shared by all tests: do not change it."""
    path = tmp_path_factory.mktemp("model") / "model"
    wfst_st.train_model(*corpus, path)
    return path


@pytest.fixture
def own_model(tmp_path, model):
    return Path(shutil.copytree(model, tmp_path / "own-model"))


@pytest.fixture
def compiled(write, tmp_path):
    """Compiles rules, which need no header, and gives a parser that refuses nothing it matches."""

    def compile_rules(text, name="main.gram", **options):
        wfst_st.compile_grammar(write(name, text), tmp_path / "grammar", **options)
        return wfst_st.Parser(tmp_path / "grammar")

    return compile_rules


@pytest.fixture(scope="session")
def flights(tmp_path_factory):
    """A folder of labelled sentences, and in it the models `full` and `plain`. Do not change it."""
    folder = tmp_path_factory.mktemp("flights")
    write_flights(folder, 150, seed=0)
    for name in ("full", "plain"):
        wfst_st.train_grammar(folder, folder / name, plain=name == "plain")
    return folder
