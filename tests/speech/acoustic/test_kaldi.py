"""A Kaldi GMM, against Kaldi's own features, hypotheses and likelihoods."""

import re
import shutil
import struct
from dataclasses import replace

import kaldi_decoder
import kaldifst
import kaldiio
import numpy as np
import pytest
from support import cli, refused

import wfst_st
from wfst_st import Recognizer, SpeechInput
from wfst_st.formats.kaldi.lang import Lang
from wfst_st.formats.openfst.symbols import read_symbols
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.formats.utterance import content_of
from wfst_st.speech.acoustic.registry import AcousticOptions, open_acoustic_model
from wfst_st.speech.acoustic.scorer import GaussianScorer
from wfst_st.speech.features.kaldi_cepstra import kaldi_settings
from wfst_st.speech.graph.opening import open_compiled_graph
from wfst_st.speech.graph.operations import composed, determinized


@pytest.fixture(scope="module")
def digits(data):
    return data / "kaldi-digits"


@pytest.fixture(scope="module")
def own_graph(digits, tmp_path_factory):
    path = tmp_path_factory.mktemp("digits") / "graph"
    wfst_st.build_graph(
        digits / "data/local/tmp/lm.arpa", path, am=digits / "exp/tri1", lang=digits / "data/lang"
    )
    return path


@pytest.fixture
def copy(digits, tmp_path):
    for name in ("conf", "exp/tri1", "data/lang"):
        shutil.copytree(digits / name, tmp_path / name, copy_function=shutil.copyfile)
        (tmp_path / name).chmod(0o755)
    return tmp_path


def one_recording(digits):
    return digits / "digits_audio/test/jackson/jackson_7_3.wav"


def test_features_match_kaldis_up_to_dither_and_compression(digits):
    front_end = open_acoustic_model(AcousticOptions(digits / "exp/tri1")).scoring.front_end
    front_end.settings["norm_means"] = False  # so that everything is dithered, as Kaldi did
    theirs = dict(kaldiio.load_ark(str(digits / "mfcc/raw_mfcc_test.1.ark")))
    audio = list(SpeechInput(digits / "digits_audio/test/jackson"))[::10]
    errors = np.concatenate([front_end.cepstra(content_of(u)) - theirs[u.key] for u in audio])
    spread = np.concatenate([theirs[u.key] for u in audio]).std(axis=0)
    assert (np.abs(errors.mean(axis=0)) < 0.03 * spread).all()
    assert (errors.std(axis=0) < 0.3 * spread).all()


@pytest.mark.parametrize("is_ours", [False, True])
def test_hypotheses_and_likelihoods_equal_kaldis(digits, own_graph, tmp_path, is_ours):
    log = (digits / "exp/tri1/decode/log/decode.1.log").read_text(errors="replace")
    theirs = {line.strip() for line in log.splitlines() if line.startswith("jackson_")}
    graph = own_graph if is_ours else digits / "exp/tri1/graph"
    for source, least in (("digits_audio/test/jackson", 490), ("mfcc/raw_mfcc_test.1.ark", 500)):
        speech = SpeechInput(digits / source, utt2spk=digits / "data/test/utt2spk")
        wfst_st.decode_file(graph, speech, tmp_path / "hyp", lattices=tmp_path / "lat.ark")
        assert len(theirs & set((tmp_path / "hyp").read_text().splitlines())) >= least
    per_frame = {
        k: (float(x), int(n)) for k, x, n in re.findall(r"utterance (\S+) is (\S+) over (\d+)", log)
    }
    for utterance in wfst_st.LatticeInput(tmp_path / "lat.ark"):
        likelihood, frames = per_frame[utterance.key]
        cost = wfst_st.best_paths(utterance.lattice, 1, wfst_st.Scales(1, 1 / 12))[0].cost
        assert cost == pytest.approx(-likelihood * frames, abs=0.03)


def test_on_random_scores_the_search_equals_kaldis_decoder(digits):
    recognizer = Recognizer(digits / "exp/tri1/graph", beam=1000, acoustic_scale=1)
    graph = recognizer._engine.graph
    fst = kaldifst.StdFst.read(str(digits / "exp/tri1/graph/HCLG.fst"))
    for seed in range(5):
        scores = np.random.default_rng(seed).normal(0, 4, (60, graph.scoring.pdfs)).astype("f4")
        decoder = kaldi_decoder.FasterDecoder(fst, kaldi_decoder.FasterDecoderOptions(beam=1000))
        decoder.decode(
            kaldi_decoder.DecodableCtc(np.ascontiguousarray(scores[:, graph.transitions.pdf[1:]]))
        )
        _, _, labels, weight = kaldifst.get_linear_symbol_sequence(decoder.get_best_path()[1])
        found = recognizer.recognize(scores)
        assert found.text.split() == [graph.words[label] for label in labels]
        assert wfst_st.best_paths(found.lattice)[0].cost == pytest.approx(
            weight.value1 + weight.value2, abs=0.01
        )


def test_splicing_and_a_matrix_that_computes_deltas_give_the_same_costs(digits, copy):
    def costs():
        found = Recognizer(copy / "exp/tri1/graph").recognize(one_recording(digits))
        return wfst_st.best_paths(found.lattice)[0].costs

    expected = costs()
    taps = np.array(
        [
            [0, 0, 0, 0, 100, 0, 0, 0, 0],
            [0, 0, -20, -10, 0, 10, 20, 0, 0],
            [4, 4, 1, -4, -10, -4, 1, 4, 4],
        ]
    )
    matrix = np.kron(np.pad(taps / 100, ((0, 0), (1, 0))), np.eye(13)).astype("f4")
    kaldiio.save_mat(str(copy / "exp/tri1/final.mat"), matrix)
    (copy / "exp/tri1/splice_opts").write_text("--left-context=5 --right-context=4\n")
    assert costs() == pytest.approx(expected)


def test_options_that_change_nothing_are_accepted(tmp_path):
    plain, spelt_out = tmp_path / "plain.conf", tmp_path / "spelt_out.conf"
    plain.write_text("--use-energy=false\n")
    spelt_out.write_text(
        "--use-energy=false\n--vtln-warp=1\n--subtract-mean=false\n--channel=-1\n"
        "--min-duration=0\n--output-format=kaldi\n--verbose=2\n"
    )
    assert kaldi_settings(spelt_out) == kaldi_settings(plain)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("conf/mfcc.conf", "--vtln-warp=0.9", "--vtln-warp=0.9 is not supported"),
        ("conf/mfcc.conf", "--subtract-mean", "--subtract-mean=True is not supported"),
        ("conf/mfcc.conf", "--vtln-map=ark:warps", "--vtln-map is not supported"),
        ("conf/mfcc.conf", "--num-ceps=12", "not pitch, PLP or filter banks"),
        ("conf/mfcc.conf", "--window-type=square", "--window-type=square is not supported"),
        ("conf/mfcc.conf", "--use-energy=maybe", "cannot be 'maybe'"),
        ("exp/tri1/cmvn_opts", "--skip-dims=0", "--skip-dims is not supported"),
        ("exp/tri1/final.mdl", "<TransitionModel>", "Text models are not supported"),
        ("exp/tri1/tree", "\0BContextDependency \4", "tree: it is cut off"),
        ("data/lang/phones.txt", "<eps> 0\nsil 1", "which phones.txt lacks"),
    ],
)
def test_what_is_unsupported_is_refused_by_name(digits, copy, name, content, message):
    (copy / name).write_text(content + "\n")
    with refused(message):
        wfst_st.build_graph(
            digits / "data/local/tmp/lm.arpa",
            copy / "g",
            am=copy / "exp/tri1",
            lang=copy / "data/lang",
        )


def test_a_neural_model_takes_scores(digits, copy):
    recognizer = Recognizer(digits / "exp/tri1/graph")
    signal = content_of(next(iter(SpeechInput(one_recording(digits)))))
    scoring = recognizer._engine.graph.scoring
    scores = np.concatenate(
        list(GaussianScorer(scoring, np.arange(scoring.pdfs)).scores(signal, None))
    )
    model = copy / "exp/tri1/final.mdl"
    model.write_bytes(model.read_bytes().partition(b"<DIMENSION>")[0] + b"<Nnet3> ")
    neural = Recognizer(copy / "exp/tri1/graph", acoustic_scale=1 / 12)
    assert neural.recognize(scores).words == recognizer.recognize(one_recording(digits)).words
    with refused("final.mdl is a nnet3 model"):
        neural.recognize(one_recording(digits))


def test_a_graph_with_the_wrong_acoustic_model_is_refused(digits, own_graph, travel_graphs, copy):
    for graph, am in (
        (own_graph, "en-us"),
        (travel_graphs / "arpa", digits / "exp/tri1"),
        (digits / "exp/tri1/graph", "en-us"),
    ):
        done = cli("decode", graph, one_recording(digits), "--am", am)
        assert done.returncode == 2 and "built for another acoustic model" in done.err
    path = copy / "exp/tri1/graph/HCLG.fst"
    fst = Transducer.from_bytes(path.read_bytes())
    fst.input[fst.input > 1] -= 1
    path.write_bytes(fst.to_bytes())
    with refused("built for another acoustic model"):
        Recognizer(path)


def test_a_joint_model_becomes_a_lang_directory_that_decodes_to_translations(
    digits, write, tmp_path
):
    pairs = write("pairs", "seven\tsiete\nseven\tel siete\nsix\tseis\nsix seven\tseis siete\n")
    model, lang = tmp_path / "model", tmp_path / "lang"
    wfst_st.train_model(pairs, None, model)
    assert (
        cli("export", model, "--to", "kaldi", "--lang", digits / "data/lang", "-o", lang).returncode
        == 0
    )
    words, phones = (
        {w: int(n) for n, w in read_symbols(lang / t).words.items()}
        for t in ("words.txt", "phones.txt")
    )
    assert {"seven|siete", "seven|el_siete", "nine|nine", "<UNK>"} <= words.keys()
    assert list(words)[-3:] == ["#0", "<s>", "</s>"]

    def lines(name):
        return (lang / name).read_text().split()

    # What validate_lang.pl and check_g_properties.pl ask for.
    sets = {name: lines(f"phones/{name}.txt") for name in ("silence", "nonsilence", "disambig")}
    assert sorted(p for names in sets.values() for p in names) == sorted(list(phones)[1:])
    for name, names in sets.items():
        numbers = [str(phones[phone]) for phone in names]
        assert lines(f"phones/{name}.int") == numbers == lines(f"phones/{name}.csl")[0].split(":")
    assert lines("phones/wdisambig_words.int") == [str(words["#0"])]
    assert lines("phones/wdisambig_phones.int") == [str(phones["#0"])]
    assert lines("oov.int") == [str(words[lines("oov.txt")[0]])]
    g, marked, plain = (
        Transducer.from_bytes((lang / f"{n}.fst").read_bytes()) for n in ("G", "L_disambig", "L")
    )
    assert (g.output == np.where(g.input == words["#0"], 0, g.input)).all() and g.input.min() > 0
    assert set(g.input.tolist()) <= set(marked.output.tolist()) and plain.input.max() < phones["#0"]
    for name, side in (("G", "ilabel"), ("L", "olabel"), ("L_disambig", "olabel")):
        fst = kaldifst.StdVectorFst.read(str(lang / f"{name}.fst"))
        arcs = (
            [getattr(a, side) for a in kaldifst.ArcIterator(fst, s)] for s in range(fst.num_states)
        )
        assert all(labels == sorted(labels) for labels in arcs)
    assert determinized(g, 10_000) and determinized(composed(marked, g), 100_000)

    # The directory serves a recogniser, here ours, and its lattices translate.
    tuples = write("tuples", " ".join(word for word in words if "|" in word) + "\n")
    wfst_st.train_language_model(tuples, tmp_path / "lm", order=1, normalize=False)
    wfst_st.build_graph(tmp_path / "lm", tmp_path / "graph", am=digits / "exp/tri1", lang=lang)
    speech = SpeechInput(
        digits / "mfcc/raw_mfcc_test.1.ark",
        utt2spk=digits / "data/test/utt2spk",
        only="jackson_7_3",
    )
    wfst_st.decode_file(tmp_path / "graph", speech, tmp_path / "hyp", lattices=tmp_path / "lat.ark")
    assert "seven|" in (tmp_path / "hyp").read_text()
    done = cli("translate", model, tmp_path / "lat.ark", "--words", tmp_path / "graph/words.txt")
    assert done.out.endswith(" siete\n")
    with refused("is in use"):
        wfst_st.export_model(model, model, to="kaldi", lang=digits / "data/lang")


def test_an_exported_lang_directory_keeps_its_phones_bytes_and_has_no_nonterminals(
    copy, write, tmp_path
):
    source, lang = copy / "data/lang", tmp_path / "lang"
    (source / "phones").chmod(0o755)
    for path in (source / "phones.txt", *source.glob("phones/*.txt")):
        path.write_bytes(path.read_bytes().replace(b"ah_", "a\u0303_".encode()))
    table = (source / "phones.txt").read_bytes()
    offset = len(table.splitlines())
    (source / "phones.txt").write_bytes(table + b"#nonterm_bos %d\n" % offset)
    (source / "phones/nonterm_phones_offset.int").write_text(f"{offset}\n")
    wfst_st.train_model(write("pairs", "seven\tsiete\nseven\tel siete\n"), None, tmp_path / "m")
    wfst_st.export_model(tmp_path / "m", lang, to="kaldi", lang=source)
    written = (lang / "phones.txt").read_bytes()
    assert written.startswith(table) and b"#nonterm" not in written
    assert not list(lang.glob("phones/nonterm*"))


def test_an_unknown_word_that_is_a_phone_model_does_not_stop_the_graph(digits, copy):
    lexicon = copy / "data/lang/phones/align_lexicon.txt"
    lexicon.write_text(re.sub("(?m)^<UNK> .*", "<UNK> <UNK> #1 #2 #3", lexicon.read_text()))
    wfst_st.build_graph(
        digits / "data/local/tmp/lm.arpa", copy / "g", am=copy / "exp/tri1", lang=copy / "data/lang"
    )
    assert Recognizer(copy / "g").recognize(one_recording(digits)).text == "seven"


def test_a_const_fst_reads_as_the_vector_one(digits, tmp_path):
    path = digits / "data/lang/L.fst"
    kaldifst.StdConstFst(kaldifst.StdVectorFst.read(str(path))).write(str(tmp_path / "const.fst"))
    vector, const = (Transducer.from_bytes(p.read_bytes()) for p in (path, tmp_path / "const.fst"))
    assert vector.to_bytes() == const.to_bytes() and len(vector.input) > 50
    with refused("cut off"):
        Transducer.from_bytes(path.read_bytes()[: -struct.calcsize("i")])


def test_a_chain_models_own_graph_with_a_repeated_word_of_one_phone(digits, write, tmp_path):
    def ints(*values):
        return b"".join(b"\4" + struct.pack("<i", value) for value in values)

    def vector(values, kind="<i4"):
        return ints(len(values)) + np.array(values, kind).tobytes()

    lang = Lang(digits / "data/lang")
    phones, half = sorted(lang.phones.values()), b"\4" + struct.pack("<f", 0.5)
    size = len(phones)
    model = [
        b"\0B<TransitionModel> <Topology> " + vector(phones) + vector([-1] + [0] * size),
        ints(-1, 1, 2, 0, 1, 2, 0) + half + ints(1) + half + ints(-1, -1, 0),
        b"</Topology> <Tuples> " + ints(size),
        *(ints(phone, 0, 2 * phone - 2, 2 * phone - 1) for phone in phones),
        b"</Tuples> <LogProbs> FV " + vector([0] + [np.log(0.5)] * 2 * size, "<f4"),
        b"</LogProbs> </TransitionModel> <Nnet3> \n",
    ]
    leaves = (
        b"TE %b( CE %bCE %b) " % (ints(-1, 2), ints(2 * p - 2), ints(2 * p - 1)) for p in phones
    )
    tree = b"ToPdf TE %b( NULL %b) EndContextDependency " % (ints(1, size + 1), b"".join(leaves))
    write("tree", b"\0BContextDependency " + ints(2, 1) + tree)
    write("final.mdl", b"".join(model))
    wfst_st.train_language_model(
        write("text", "a a seven\nseven a a a\n"), tmp_path / "lm", order=2
    )
    options = {"am": tmp_path, "lang": lang.folder, "lexicon": write("lexicon", "a ah\n")}
    wfst_st.build_graph(tmp_path / "lm", tmp_path / "ours", **options)
    ours = open_compiled_graph(tmp_path / "ours")
    write(
        "graph/HCLG.fst",
        replace(ours.network, output=ours.word_of_label[ours.network.output]).to_bytes(),
    )
    write("graph/words.txt", (tmp_path / "ours/words.txt").read_text())
    pdfs = [2 * lang.phones[phone] - n for phone in lang.lexicon["seven"][0] for n in (2, 1)]
    assert (
        Recognizer(tmp_path / "graph").recognize(20 * np.eye(2 * size)[pdfs] - 20).text == "seven"
    )
