"""Finding a model, with no network."""

import json
import os
import subprocess
import sys

import pytest
from support import DEMO, ROOT, cli, refused

import wfst_st
from wfst_st.speech.whisper import cache
from wfst_st.speech.whisper.checkpoint import CONFIG, FILES

pytest.importorskip("huggingface_hub")
STORED = ROOT / "tests/stored/graph-v2-whisper"


def offline(**variables):
    return {**os.environ, "HF_HUB_OFFLINE": "1", **{k: str(v) for k, v in variables.items()}}


@pytest.fixture
def folder(whisper, tmp_path):
    (tmp_path / "mine").mkdir()
    for name in FILES:
        (tmp_path / "mine" / name).symlink_to(cache._downloaded(whisper, None) / name)
    return tmp_path / "mine"


def test_with_no_copy_and_no_network_it_says_what_to_do(tmp_path):
    bare = offline(HF_HUB_CACHE=tmp_path / "hub", WFST_ST_CACHE=tmp_path / "own")
    done = cli("decode", STORED, DEMO / "taxi.flac", env=bare)
    assert done.returncode == 2 and "no copy of openai/whisper-base" in done.err
    assert "--revision e37978b" in done.err and "--am FOLDER" in done.err


def test_a_stored_graph_decodes_offline_from_the_converted_copy_alone(whisper, tmp_path):
    heard = wfst_st.Recognizer(STORED).recognize(DEMO / "taxi.flac")
    assert heard.parse.intent == "taxi"
    done = cli("decode", STORED, DEMO / "taxi.flac", env=offline(HF_HUB_CACHE=tmp_path))
    assert json.loads(done.out)["text"] == heard.text


def test_a_folder_serves_until_it_changes(folder, write, tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_ST_CACHE", str(tmp_path / "own"))
    wfst_st.build_graph(DEMO / "travel.gram", tmp_path / "graph", am=folder)
    heard = wfst_st.Recognizer(tmp_path / "graph").recognize(DEMO / "taxi.flac")
    assert heard.parse.intent == "call_taxi"
    config = (folder / CONFIG).read_text()
    (folder / CONFIG).unlink()
    (folder / CONFIG).write_text(config + "\n")
    monkeypatch.setenv("WFST_ST_CACHE", str(tmp_path / "empty"))
    with refused("is gone or has changed"):
        wfst_st.Recognizer(tmp_path / "graph")


def test_mistakes_are_named(whisper, folder, tmp_path):
    def build(**options):
        wfst_st.build_graph(DEMO / "travel.gram", tmp_path / "graph", **options)

    with refused("no language 'klingon'; it has af am"):
        build(am=whisper, language="klingon")
    with refused("--language is for Whisper"):
        build(language="es")
    with refused("takes no --lexicon"):
        build(am=whisper, lexicon=DEMO / "train.en")
    (folder / "model.safetensors").unlink()
    with refused("has no model.safetensors"):
        build(am=folder)


def test_decoding_needs_no_torch_and_has_telemetry_off_from_the_start(whisper):
    script = f"""
import os, sys
def watch(event, arguments):
    if event == "import" and arguments[0].startswith("onnxruntime"):
        assert os.environ["ORT_DISABLE_TELEMETRY"] == "1"
sys.addaudithook(watch)
import wfst_st
wfst_st.Recognizer({str(STORED)!r}).recognize({str(DEMO / "taxi.flac")!r})
assert "onnxruntime" in sys.modules and not {{"torch", "transformers"}} & sys.modules.keys()
"""
    environment = {k: v for k, v in os.environ.items() if k != "ORT_DISABLE_TELEMETRY"}
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
