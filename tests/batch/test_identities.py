"""What journals and checkpoints record of a run, as release 0.1.0 wrote it.

A run resumes only if this text is the same. Much of it is the repr of a class, so renaming that
class or one of its fields would strand every interrupted run.
"""

import json
import shutil

import pytest
from support import ROOT

import wfst_st
from wfst_st.batch.journal import Journal

STORED = ROOT / "tests" / "stored"
LATTICE = "((('el',0,1),),(('gato',-0.5,1),('niño',-1,1),),)\n"
ARPA = "\\data\\\nngram 1=4\n\n\\1-grams:\n-1 <unk>\n-99 <s>\n-1 </s>\n-0.5 el\n\n\\end\\\n"

SCALES = "Scales(lm=None, acoustic=None)"
TRANSLATOR = "'_kind': <class 'wfst_st.translate.translator.Translator'>"
PLF_WRITER = f"LatticeWriter(format='plf', scales={SCALES}, symbols=None, nbest=10)"
JOINT_MODEL = "10e0189b"
WHOLE_INPUT = {"input": "023aa443", "shard": "None"}


class Begun(BaseException):
    """Stops a run as soon as its identity is known."""


@pytest.fixture(autouse=True)
def files(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(STORED / "model-v2-joint", "joint")
    write("in", LATTICE)
    write("ref", "the cat\n")
    write("lm", ARPA)


@pytest.fixture
def identity(monkeypatch):
    """Calls a command, and gives what its journal would record besides the version."""

    def begin(journal, identity, resume):
        raise Begun(dict(identity))

    def recorded(command, *arguments, **options):
        with pytest.raises(Begun) as begun:
            command(*arguments, **options)
        [fields] = begun.value.args
        assert fields.pop("wfst-st version") == wfst_st.__version__
        return fields

    monkeypatch.setattr(Journal, "begin", begin)
    return recorded


def test_translate(identity):
    assert identity(wfst_st.translate_file, "joint", "in", "out") == {
        "model": JOINT_MODEL,
        "options": f"{{'count': 1, {TRANSLATOR}, '_options': {{'beam': None, 'reorder': None, "
        f"'window': None, 'scales': {SCALES}, 'weights': {{}}}}, '_as_json': False}}",
        **WHOLE_INPUT,
    }


def test_translate_with_options(identity):
    options = {"nbest": 3, "as_json": True, "beam": 4, "decision": "mbr"}
    recorded = identity(
        wfst_st.translate_file,
        "joint",
        "in",
        "out",
        weights={"lm": 1},
        features={"z": len},
        **options,
    )
    assert recorded["options"] == (
        f"{{'count': 3, {TRANSLATOR}, '_options': {{'beam': 4, 'reorder': None, 'window': None, "
        f"'scales': {SCALES}, 'weights': {{'lm': 1}}, 'decision': 'mbr', 'features': ['z']}}, "
        "'_as_json': True}"
    )


def test_parse(identity):
    assert identity(wfst_st.parse_file, STORED / "model-v1-rules", "in", "out", threshold=-1) == {
        "model": "4e6ea3fe",
        "options": "{'count': 1, '_kind': <class 'wfst_st.understand.parser.Parser'>, '_options': "
        f"{{'beam': None, 'threshold': -1, 'scales': {SCALES}, 'weights': {{}}}}}}",
        **WHOLE_INPUT,
    }


@pytest.mark.parametrize(
    ("command", "options", "task"),
    [
        ("write_best_paths", {}, "_BestPath"),
        ("write_best_paths", {"spoken": True}, "_SpokenPath"),
        ("write_lattice_info", {}, "_Info"),
    ],
)
def test_lattice_reports(identity, command, options, task):
    assert identity(getattr(wfst_st, command), "in", "out", **options) == {
        "options": f"('{task}', {SCALES}, False)",
        **WHOLE_INPUT,
    }


def test_lattice_oracle(identity):
    assert identity(wfst_st.write_oracle_paths, "in", "ref", "out") == {
        "options": f"('_Oracle', {SCALES}, False)",
        "references": "bd944e7a",
        **WHOLE_INPUT,
    }


def test_lattice_prune(identity):
    assert identity(wfst_st.convert_lattices, "in", "out.plf", beam=3) == {
        "options": f"Rewrite(writer={PLF_WRITER}, beam=3, density=None)",
        **WHOLE_INPUT,
    }


def test_lattice_convert_with_a_symbol_table(identity):
    symbols = r"SymbolTable(name='words', words={'1': 'el', '2': 'gato', '3': 'ni\xf1o'})"
    writer = f"LatticeWriter(format='kaldi', scales={SCALES}, symbols={symbols}, nbest=10)"
    assert identity(wfst_st.convert_lattices, "in", "out.ark", write_words="words") == {
        "options": f"Rewrite(writer={writer}, beam=None, density=None)",
        **WHOLE_INPUT,
    }


def test_lattice_draw(identity):
    picture = f"_Picture(format='svg', scales={SCALES})"
    assert identity(wfst_st.draw_lattices, "in", "out/") == {
        "options": f"Rewrite(writer={picture}, beam=None, density=None)",
        **WHOLE_INPUT,
    }


def test_lattice_rescore(identity):
    assert identity(wfst_st.rescore_lattices, "in", "lm", "out.plf") == {
        "model": "8a3288cd",
        "options": f"(Rewrite(writer={PLF_WRITER}, beam=None, density=None), 0.0)",
        **WHOLE_INPUT,
    }


def test_tune(identity):
    start = (
        "{'graph': 1.3, 'acoustic': 0.13, 'tr': 0.45, 'tr_misses': 0.0, 'lm': 0.35, "
        "'tuple_forward': 0.02, 'tuple_backward': 0.22, 'lex_forward': 0.25, 'lex_backward': 0.2, "
        "'source_words': 0.838, 'target_words': 0.304, 'empty': 0.0, 'singleton': -0.2, "
        "'unknown': -3.5, 'sparse': 1.0}"
    )
    assert identity(wfst_st.tune_model, "joint", "in", "ref") == {
        "model": JOINT_MODEL,
        "input": "2629081571",
        "references": "2006955577",
        "options": "[{'method': 'mert', 'only': None, 'segments': 1, 'seed': 0}, "
        f"{{'beam': None, 'scales': {SCALES}, 'weights': None, 'reorder': None, 'window': None, "
        f"'decision': None}}, {start}, None, False, None, 8, 100]",
    }


def test_refine(tmp_path):
    wfst_st.refine_model("joint", "in", "ref", "out", iterations=0, jackknife=0, beam=5, tau=2)
    manifest = json.loads((tmp_path / "out" / "model.json").read_text())
    assert manifest["refinement"]["identity"] == "af748cf1"
