"""Where another tool's own reading of its files is the right one."""

import io
import math
import shutil

import numpy as np
import pytest
import soundfile
from support import DEMO, cli, outcomes

import wfst_st
from wfst_st.formats.openfst.transducer import Transducer
from wfst_st.ngram.language_model import LanguageModel


@pytest.mark.parametrize(
    "rows",
    [
        "0 1 1 -0.1\n0 1 2 -2.3\n1 2 3 -0.2\n2 3 -1 0\n3\n",
        "0 1 7 1 -0.1\n0 1 8 2 -2.3\n1 2 9 3 -0.2\n2 3 -1 -1 0\n3\n",
        "0 1 7 [ 1 3 ] 2\n0 1 8 [ 2 ] 1\n1 2 9 [ ] -1e-2\n2 3 -1 [ -1 ] 0\n3\n",
    ],
)
def test_k2s_higher_score_is_better(write, rows):
    words = write("words.txt", "<eps> 0\nopen 1\nclose 2\nit 3\n")
    assert outcomes(write("fsa.txt", rows), words=words) == [("fsa", "open it")]


@pytest.mark.parametrize(
    ("slf", "best"),
    [
        ("ngscale=10\nN=2 L=2\nJ=0 S=0 E=1 W=yes a=-5 n=-3\nJ=1 S=0 E=1 W=no a=-6 n=-1\n", "no"),
        (
            (
                "N=4 L=4\nI=1 W=yes a=-50\nI=2 W=no a=-5\nJ=0 S=0 E=1 l=-1\n"
                "J=1 S=0 E=2 l=-2\nJ=2 S=1 E=3\nJ=3 S=2 E=3\n"
            ),
            "no",
        ),
        (
            (
                "base=10 wdpenalty=-1\nN=3 L=3\nJ=0 S=0 E=1 W=a a=-1\nJ=1 S=1 E=2 W=b a=-1\n"
                "J=2 S=0 E=2 W=c a=-2.7\n"
            ),
            "c",
        ),
    ],
)
def test_slf_scores(write, slf, best):
    assert outcomes(write("a.slf", "VERSION=1.0\n" + slf)) == [("a", best)]


def test_arpa_words_with_odd_spaces_load_as_in_kenlm(write):
    kenlm = pytest.importorskip("kenlm")
    words = ["a\u00a0b", "\u200b"]
    unigrams = "".join(
        f"-{n}\t{w}\t-0.5\n" for n, w in enumerate(["<unk>", "<s>", "</s>", *words], 1)
    )
    path = write(
        "lm.arpa",
        (
            f"\\data\\\nngram 1=5\nngram 2=1\n\n\\1-grams:\n{unigrams}\n\\2-grams:\n"
            "-1\t<s> \u200b\n\n\\end\\\n"
        ),
    )
    expected = kenlm.Model(str(path)).score(" ".join(words)) * math.log(10)
    assert LanguageModel.from_arpa(path).log_prob(words) == pytest.approx(expected)


def test_a_wav_file_that_states_no_length_is_read_to_its_end(travel_graphs):
    file = io.BytesIO()
    soundfile.write(file, *soundfile.read(DEMO / "station.flac"), format="WAV")
    wave = file.getvalue()
    piped = wave[:4] + bytes(4) + wave[8:40] + bytes(4) + wave[44:]
    assert (
        cli("decode", travel_graphs / "arpa", "-", stdin=piped).out
        == "stdin where is the station\n"
    )


def test_a_kaldi_model_hears_one_channel(data, write, tmp_path):
    corpus = data / "kaldi-digits"
    graph, clips = corpus / "exp/tri1/graph", corpus / "digits_audio/test/jackson"
    left, right = (
        np.resize(soundfile.read(sorted(clips.glob(f"*{n}_*"))[0])[0], 7000) for n in (1, 9)
    )
    for name, samples in (
        ("left", left),
        ("right", right),
        ("both", np.column_stack([left, right])),
    ):
        soundfile.write(tmp_path / f"{name}.wav", samples, 16000)
    alone = [
        wfst_st.Recognizer(graph).recognize(tmp_path / f"{name}.wav").text
        for name in ("left", "right")
    ]
    assert alone[0] != alone[1]
    done = cli("decode", graph, tmp_path / "both.wav")
    assert done.out == f"both {alone[0]}\n" and "channels that differ" in done.err
    assert "Give --utt2spk" in done.err
    config = write("mfcc.conf", "--use-energy=false\n--channel=1\n")
    done = cli("decode", graph, tmp_path / "both.wav", "--mfcc-config", config)
    assert done.out == f"both {alone[1]}\n" and "channels" not in done.err
    write("data/segments", "a r 0 -1 1\nb r 0 -1 0\nc r 0 -1 2\n")
    done = cli("decode", graph, write("data/wav.scp", f"r {tmp_path}/both.wav\n"))
    assert done.out == f"a {alone[1]}\nb {alone[0]}\nc\n" and "no channel 2" in done.err


def test_an_export_keeps_noises_and_adds_no_silence(data, write, tmp_path):
    lang = shutil.copytree(
        data / "kaldi-digits/data/lang", tmp_path / "lang", copy_function=shutil.copyfile
    )
    with open(lang / "phones/align_lexicon.txt", "a") as lexicon:
        lexicon.write("[noise] [noise] spn_S\n[laughter] [laughter] spn_S\n")
    wfst_st.train_model(
        write("pairs", "one [noise] two\tuno [noise] dos\n" * 5), None, tmp_path / "model"
    )

    def silences():
        wfst_st.export_model(tmp_path / "model", tmp_path / "out", to="kaldi", lang=lang)
        silence = int((lang / "phones/optional_silence.int").read_text())
        return (Transducer.from_bytes((tmp_path / "out/L.fst").read_bytes()).input == silence).sum()

    assert silences() > 0
    words = (tmp_path / "out/words.txt").read_text()
    assert "[noise]|" in words and "[laughter]|" in words
    (lang / "L.fst").write_bytes(Transducer.of_rows([(0, 0, 7, 1, 0.0)], [0.0]).to_bytes())
    assert silences() == 0
