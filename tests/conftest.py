import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings
from skips import NO_CORPORA
from support import CORPUS, DEMO, ROOT, write_flights

import wfst_st
from wfst_st.speech.whisper.cache import identify

pytest_plugins = ["skips"]
WHISPER = "openai/whisper-base"

settings.register_profile("quick", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    """The public corpora. If the folder is there, a corpus that it lacks is a failure."""
    folder = Path(os.environ.get("WFST_ST_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip(NO_CORPORA)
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


@pytest.fixture(scope="session")
def travel_graphs(tmp_path_factory):
    """Graphs for en-us from a joint model, an ARPA model and a grammar. Do not change them."""
    folder = tmp_path_factory.mktemp("graphs")
    for side in ("en", "es"):
        lines = (DEMO / f"train.{side}").read_bytes().splitlines(True)
        (folder / side).write_bytes(b"".join(lines[:400]))
    wfst_st.train_model(folder / "en", folder / "es", folder / "joint.model", order=2)
    wfst_st.train_language_model(folder / "en", folder / "arpa.model", order=2)
    wfst_st.compile_grammar(DEMO / "travel.gram", folder / "grammar.model")
    for name in ("joint", "arpa", "grammar"):
        wfst_st.build_graph(folder / f"{name}.model", folder / name)
    return folder


@pytest.fixture(scope="session")
def whisper():
    """The name of a Whisper model that is at hand. The first use downloads it."""
    try:
        identify(WHISPER)
    except wfst_st.InputError as error:
        pytest.skip(f"{WHISPER} is not at hand: {error}")
    return WHISPER


@pytest.fixture
def spoken(tmp_path):
    """Gives the samples of a sentence, at 16 kHz, in a synthetic voice."""
    soundfile = pytest.importorskip("soundfile")
    if not shutil.which("flite"):
        pytest.skip("flite is not installed")

    def speak(text, voice="rms"):
        path = tmp_path / "spoken.wav"
        subprocess.run(["flite", "-voice", voice, "-t", text, "-o", path], check=True)
        return soundfile.read(path)[0]

    return speak
