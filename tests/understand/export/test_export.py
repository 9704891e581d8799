"""Each export against a real consumer, where one installs."""

import itertools
import math
import shutil
import subprocess
import sys
import wave

import pytest
from support import ROOT, cli, meaning, path_table, read, refused

import wfst_st
from wfst_st import Parser

# Shared prefixes, the same words under two slots, and an ambiguous loop with unequal weights.
DIGITS = """public <call> = one two <d> {a} | one two <d> {b} nine;
public <dial> = one two three (/1/ <d>+ {a} | /2/ (/9/ four | /1/ five)+ {b}) ([zero])* | eleven;
<d> = three | four | five;"""


def exported(tmp_path, to, model=None, **options):
    wfst_st.export_model(model or tmp_path / "grammar", tmp_path / f"out.{to}", to=to, **options)
    return str(tmp_path / f"out.{to}")


def test_pynini_parses_with_the_transducer(flights, tmp_path):
    pynini = pytest.importorskip("pynini")
    fst = pynini.Fst.read(exported(tmp_path, "fst", flights / "plain"))
    assert fst.verify()
    best = pynini.shortestpath(
        pynini.accep("play <unk> <unk> for me", token_type=fst.input_symbols()) @ fst
    )
    assert (
        best.string(fst.output_symbols())
        == "<intent:song> play <title> <unk> <unk> </title> for me"
    )
    [(_, _, cost)] = best.paths(fst.input_symbols(), fst.output_symbols()).items()
    ours = Parser(flights / "plain").parse("play la la for me").features["grammar"]
    assert float(cost) == pytest.approx(-ours, abs=1e-3)


def check_g(path, lang):
    """Kaldi's own demands, and then its own determinisation with the lexicon."""
    pynini = pytest.importorskip("pynini")
    words = pynini.SymbolTable.read_text(str(lang / "words.txt"))
    g = pynini.Fst.read(path)
    wanted = pynini.I_DETERMINISTIC | pynini.I_LABEL_SORTED | pynini.NO_I_EPSILONS
    assert g.verify() and g.properties(wanted, True) == wanted
    arcs = [arc for state in g.states() for arc in g.arcs(state)]
    assert all(arc.olabel == (0 if arc.ilabel == words.find("#0") else arc.ilabel) for arc in arcs)
    assert not {words.find("<s>"), words.find("</s>")} & {arc.ilabel for arc in arcs}
    pytest.importorskip("kaldifst")
    script = (  # in a process of its own, since it carries another copy of OpenFst
        "import sys, kaldifst as k; l, g = map(k.StdVectorFst.read, sys.argv[1:]);"
        "k.arcsort(l, 'olabel'); lg = k.compose(l, g); k.determinize_star(lg, use_log=True);"
        "k.minimize_encoded(lg); print(lg.num_states)"
    )
    command = [sys.executable, "-c", script, lang / "L_disambig.fst", path]
    assert int(subprocess.check_output(command, timeout=120)) > 1
    return g.project("output"), words


def test_kaldis_g_is_determinisable_and_keeps_every_cost(compiled, data, tmp_path, caplog):
    parser, lang = compiled(DIGITS), data / "kaldi-digits/data/lang"
    g, words = check_g(exported(tmp_path, "kaldi", lang=lang), lang)
    assert "lacks 1 word, which no path will have: eleven" in caplog.text
    import pynini

    for rest in (
        s for n in range(4) for s in itertools.product(["three", "four", "nine", "zero"], repeat=n)
    ):
        text = " ".join(["one", "two", *rest])
        paths, parse = pynini.accep(text, token_type=words) @ g, parser.parse(text)
        assert bool(paths.num_states()) == bool(parse.intent)
        if parse.intent:
            cost = float(pynini.shortestdistance(paths, reverse=True)[paths.start()])
            assert cost == pytest.approx(-parse.features["grammar"], abs=1e-3)


def test_a_smoothed_model_makes_a_determinisable_g_too(data, write, tmp_path):
    rows = itertools.product(("one", "two"), ("three", "four five"), ("six", "three"))
    labelled = "".join(
        f'<{t} text="{t} {a} nine {b}"><x text="{a}"/><y text="{b}"/></{t}>' for t, a, b in rows
    )
    wfst_st.train_grammar(write("d.xml", labelled), tmp_path / "m", plain=True, english=False)
    lang = data / "kaldi-digits/data/lang"
    g, words = check_g(exported(tmp_path, "kaldi", tmp_path / "m", lang=lang), lang)
    import pynini

    assert (pynini.accep("nine nine six one one", token_type=words) @ g).num_states()


def test_garbage_survives_srgs_and_is_pointed_out_elsewhere(compiled, tmp_path, caplog):
    compiled("public <play> = play <GARBAGE> {song};")
    wfst_st.compile_grammar(exported(tmp_path, "srgs"), tmp_path / "again")
    assert Parser(tmp_path / "again").parse("play hey jude").slots[0].value == "hey jude"
    exported(tmp_path, "fsg")
    assert "<GARBAGE> takes only" in caplog.text


def test_srgs_has_a_root_and_no_id_twice(compiled, write, tmp_path):
    compiled("public <turn-on> = on; public <turn_on> = up;")
    path = exported(tmp_path, "srgs")
    wfst_st.compile_grammar(path, tmp_path / "again")
    parser = Parser(tmp_path / "again")
    assert [parser.parse(text).intent for text in ("on", "up")] == ["turn_on", "turn_on_"]
    outer = write(
        "outer.grxml",
        '<grammar xmlns="http://www.w3.org/2001/06/grammar" version="1.0" xml:lang="en" root="r">'
        '<rule id="r">go <ruleref uri="out.srgs"/></rule></grammar>',
    )
    wfst_st.compile_grammar(outer, tmp_path / "outer")
    assert Parser(tmp_path / "outer").parse("go up").intent == "r"


def test_kaldi_needs_its_lang_directory(compiled, tmp_path, write):
    compiled(DIGITS)
    assert (
        "--lang" in cli("export", tmp_path / "grammar", "--to", "kaldi", "-o", tmp_path / "G").err
    )
    with refused("no sentence of the model can be said"):
        exported(tmp_path, "kaldi", lang=write("lang/words.txt", "<eps> 0\nuno 1\n#0 2\n").parent)


def test_slf_has_the_same_sentences_and_costs(compiled, tmp_path):
    parser = compiled("public <a> = (/3/ it's | /1/ on) {x} [now]; public <b> = stop;")
    [utterance] = read(exported(tmp_path, "slf"))
    table = path_table(utterance.lattice)
    assert len(table) == 5 and sum(math.exp(-cost) for _, cost, _ in table) == pytest.approx(
        1, abs=1e-3
    )
    for words, cost, _ in table:
        assert parser.parse(" ".join(words)).features["grammar"] == pytest.approx(-cost, abs=1e-3)


@pytest.mark.parametrize("kind", ["rules", "trained"])
def test_srgs_compiles_back_to_the_same_parses(compiled, flights, tmp_path, kind):
    if kind == "rules":
        compiled(
            "public <a> = go ((to <p> {p})+ {route} | x&y {odd}) [now];"
            "<p> = up | down; public <b> = <p>;"
        )
        model, texts = tmp_path / "grammar", ["go to up to down now", "go x&y", "up", "go to"]
    else:
        model, texts = (
            flights / "plain",
            ["show me please flights from oslo to boston", "play a taxi for me"],
        )
    wfst_st.compile_grammar(exported(tmp_path, "srgs", model), tmp_path / "again")
    before, after = Parser(model, threshold=-math.inf), Parser(tmp_path / "again")
    for text in texts:
        assert meaning(after.parse(text)) == meaning(before.parse(text))


@pytest.mark.parametrize("kind", ["rules", "trained"])
def test_pocketsphinx_takes_the_fsg(compiled, flights, tmp_path, kind):
    pocketsphinx = pytest.importorskip("pocketsphinx")
    compiled("public <a> = show me flights (from | to) (boston | denver | qqqzz)+ [to dallas];")
    model = flights / "plain" if kind == "trained" else None
    fsg = exported(tmp_path, "fsg", model, lexicon=pocketsphinx.Config()["dict"])
    decoder, text = (
        pocketsphinx.Decoder(fsg=fsg, loglevel="FATAL"),
        "show me flights from denver to dallas",
    )
    assert decoder.get_fsg().accept(text)
    assert decoder.get_fsg().accept("dallas dallas me") == (kind == "trained")
    if not shutil.which("flite"):
        pytest.skip("flite is not installed")
    (tmp_path / "text").write_text(text)
    speak = [sys.executable, ROOT / "recipes/utils/synthesise.py", tmp_path / "text", tmp_path]
    subprocess.run(speak, check=True)
    with wave.open(str(tmp_path / "000001.wav")) as file:
        decoder.start_utt()
        decoder.process_raw(file.readframes(file.getnframes()), full_utt=True)
        decoder.end_utt()
    assert decoder.hyp().hypstr == text
