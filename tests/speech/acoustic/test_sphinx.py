"""The en-us model against PocketSphinx's own dumps, and decoding with it."""

import json
import shutil

import numpy as np
import pocketsphinx
import pytest
import soundfile
from support import DEMO, cli, refused

import wfst_st
from wfst_st import Recognizer
from wfst_st.formats.audio.recording import Recording
from wfst_st.formats.models.sphinx import WEIGHT_STEP
from wfst_st.io.source import Origin
from wfst_st.speech.acoustic.registry import AcousticOptions, open_acoustic_model
from wfst_st.speech.acoustic.sphinx import bundled_folder

TAXI, STATION = DEMO / "taxi.flac", DEMO / "station.flac"
SAID = "could you call a taxi at half past six"


def hear(decoder):
    decoder.start_utt()
    decoder.process_raw(soundfile.read(TAXI, dtype="int16")[0].tobytes(), full_utt=True)
    decoder.end_utt()


def test_cepstra_and_senone_scores_equal_pocketsphinxs(tmp_path):
    dumps = {"mfclogdir": str(tmp_path), "senlogdir": str(tmp_path), "compallsen": True}
    decoder = pocketsphinx.Decoder(loglevel="FATAL", lm=None, topn=32, **dumps)
    decoder.set_align_text(SAID)
    hear(decoder)
    del decoder
    scoring = open_acoustic_model(AcousticOptions("en-us")).scoring
    cepstra = scoring.front_end.cepstra(Recording(Origin.of_path(TAXI)))
    theirs = np.fromfile(next(tmp_path.glob("*.mfc")), ">f4")[1:].reshape(-1, 13)
    assert cepstra == pytest.approx(theirs, abs=1e-3)

    dump = next(tmp_path.glob("*.sen")).read_bytes().partition(b"endhdr\n")[2][4:]
    theirs = -WEIGHT_STEP * np.frombuffer(dump, "<i2").reshape(len(cepstra), -1)[:, 1:]
    heard = cepstra[cepstra[:, 0] >= 0]  # its mean is over all of these
    statistics = np.array([(heard**n).sum(0) for n in range(3)])
    features = scoring.front_end.features(cepstra, statistics, range(len(cepstra)))
    ours = np.concatenate(list(map(scoring.gaussians.scorer(np.arange(scoring.pdfs)), features)))
    ours -= ours.max(axis=1, keepdims=True)
    # It floors what is far from the best, and rounds to steps of 0.1.
    assert np.abs(ours - theirs)[ours > -8].mean() < 0.25
    assert (ours.argmax(axis=1) == theirs.argmax(axis=1)).mean() > 0.85


@pytest.fixture
def own_model(tmp_path):
    return shutil.copytree(bundled_folder() / "en-us", tmp_path / "am")


def test_another_models_settings_give_pocketsphinxs_cepstra(own_model, tmp_path):
    (own_model / "feat.params").write_text(
        "-samprate 22050\n-lowerf 200\n-upperf 7000\n-nfilt 30\n-transform dct\n-lifter 22\n"
        "-feat 1s_c_d_dd\n-svspec 0-12/13-25/26-38\n-agc none\n-cmn batch\n-varnorm false\n"
        "-alpha 0.97\n-ncep 13\n-dither no\n-unit_area yes\n-remove_noise true\n"
    )
    decoder = pocketsphinx.Decoder(
        hmm=str(own_model), samprate=22050, loglevel="FATAL", lm=None, mfclogdir=str(tmp_path)
    )
    decoder.set_align_text(SAID)
    hear(decoder)
    del decoder
    soundfile.write(tmp_path / "fast.wav", soundfile.read(TAXI, dtype="int16")[0], 22050)
    front_end = open_acoustic_model(AcousticOptions(own_model)).scoring.front_end
    theirs = np.fromfile(next(tmp_path.glob("*.mfc")), ">f4")[1:].reshape(-1, 13)
    ours = front_end.cepstra(Recording(Origin.of_path(tmp_path / "fast.wav")))
    assert ours == pytest.approx(theirs, abs=1e-3)


@pytest.mark.parametrize("option", ["-nfilt 0", "-upperf 9000", "-lowerf 7000", "-samprate inf"])
def test_impossible_filters_are_refused(own_model, option):
    settings = own_model / "feat.params"
    settings.write_text(f"{settings.read_text()}\n{option}\n")
    with pytest.raises(wfst_st.InputError, match=r"feat\.params"):
        _ = open_acoustic_model(AcousticOptions(own_model)).scoring


def test_a_models_dictionary_may_be_in_capitals_and_have_foreign_phones(own_model, write, tmp_path):
    write("am/own.dict", "WHERE W EH R\nIS IH Z\nTHE DH AX\nTHE(2) DH AH\nbank B QQ NG K\n")
    wfst_st.compile_grammar(write("g.gram", "public <a> = where is the [bank];"), tmp_path / "m")
    wfst_st.build_graph(tmp_path / "m", tmp_path / "graph", am=own_model)
    assert (tmp_path / "graph/missing.txt").read_text().split() == ["bank"]


def test_triphones_equal_pocketsphinxs():
    model = open_acoustic_model(AcousticOptions("en-us"))
    # The last word has triphones that the model lacks.
    decoder = pocketsphinx.Decoder(
        loglevel="FATAL", lm=None, beam=0, pbeam=0, wbeam=0, bestpath=False
    )
    decoder.add_word("zhoy", "ZH OY NG ZH UH")
    decoder.set_align_text(SAID + " zhoy")
    hear(decoder)
    decoder.set_alignment()
    hear(decoder)
    phones, senones = [], []
    for word in decoder.get_alignment():
        names = []
        for phone in word:
            names.append(phone.name)
            senones.append([int(state.name) for state in phone])
        phones += [model.phones[name] for name in model.in_word(names)]
    windows = zip([0, *phones], phones, [*phones[1:], 0], strict=False)
    assert len(senones) > 28
    assert [model._definition.senones[model.unit(w)].tolist() for w in windows] == senones


def test_each_kind_of_graph_gives_its_answer(travel_graphs):
    assert cli("decode", travel_graphs / "arpa", STATION).out == "station where is the station\n"
    for flag in ("--rescore", "--no-rescore"):
        done = cli("decode", travel_graphs / "joint", STATION, "--json", flag)
        found = json.loads(done.out)
        assert (found["source"], found["text"]) == (
            "where is the station",
            "dónde está la estación",
        )
        assert "real-time factor" in done.err and "active states" in done.err
    times = [time for word in found["words"] for time in (word["start"], word["end"])]
    assert (
        times == sorted(times)
        and 0.1 < times[0] < 0.3
        and times[-1] <= soundfile.info(STATION).duration
    )
    found = json.loads(cli("decode", travel_graphs / "grammar", TAXI).out)
    assert (found["key"], found["text"], found["intent"]) == ("taxi", SAID, "call_taxi")
    assert found["slots"][0]["normalized"] == "06:30" and found["confidence"] > 0.5


def test_speech_around_an_order_can_be_passed_over_and_other_speech_is_no_parse(
    travel_graphs, tmp_path
):
    recognizer = Recognizer(travel_graphs / "grammar", spot=True)
    taxi, rate = soundfile.read(TAXI)
    soundfile.write(
        tmp_path / "stray.wav", np.concatenate([taxi[::-1], np.zeros(3 * rate), taxi]), rate
    )
    found = recognizer.recognize(tmp_path / "stray.wav")
    assert found.text == SAID and found.words[0].start > len(taxi) / rate + 3
    soundfile.write(tmp_path / "backwards.wav", taxi[::-1], rate)
    assert recognizer.recognize(tmp_path / "backwards.wav").parse.intent is None


@pytest.mark.parametrize(("name", "command"), [("joint", "translate"), ("grammar", "parse")])
def test_lattices_are_kaldi_archives_that_the_full_model_rescores(
    travel_graphs, tmp_path, name, command
):
    graph, lattices = travel_graphs / name, tmp_path / "lat.1.gz"
    assert cli("decode", graph, TAXI, STATION, "--lattices", lattices).returncode == 0
    done = cli(command, travel_graphs / f"{name}.model", lattices, "--words", graph / "words.txt")
    assert ("station dónde está la estación" if name == "joint" else '"call_taxi"') in done.out
    lattice = next(iter(wfst_st.LatticeInput(lattices))).lattice
    costs = wfst_st.best_paths(lattice)[0].costs
    assert 0 < costs["graph"] < costs["acoustic"] / 50


def test_a_users_pronunciations_replace_guesses(write, tmp_path):
    wfst_st.compile_grammar(
        write("g.gram", "public <ask> = where is the (stn | bank);"), tmp_path / "m"
    )
    wfst_st.build_graph(tmp_path / "m", tmp_path / "graph")
    assert (tmp_path / "graph/guessed.txt").read_text() == "stn EH S T IY EH N\n"
    wfst_st.build_graph(
        tmp_path / "m", tmp_path / "graph", lexicon=write("lex", "STN 1.0 s t ey1 sh ah0 n\n")
    )
    assert Recognizer(tmp_path / "graph").recognize(STATION).text == "where is the stn"
    with refused("lex, line 2: the acoustic model has no phone 'QQ'"):
        wfst_st.build_graph(
            tmp_path / "m", tmp_path / "graph", lexicon=write("lex", "a AH\nb QQ\n")
        )


def test_a_trained_grammar_is_a_language_model_too(write, tmp_path):
    labelled = (
        '<ask text="where is the station"><place text="station"/></ask>\n<bye text="thank you"/>\n'
    )
    wfst_st.train_grammar(write("data.xml", labelled * 3), tmp_path / "m")
    wfst_st.build_graph(tmp_path / "m", tmp_path / "graph")
    parse = Recognizer(tmp_path / "graph").recognize(STATION).parse
    assert (parse.intent, parse.slots[0].value) == ("ask", "station")


def test_the_wrong_folder_is_named(travel_graphs, corpus, tmp_path):
    assert "is not a graph" in cli("decode", travel_graphs / "joint.model", TAXI).err
    assert "use `wfst-st decode`" in cli("translate", travel_graphs / "joint", "-").err
    assert (
        "is no acoustic model"
        in cli("graph", travel_graphs / "arpa.model", "--am", "x", "-o", tmp_path / "g").err
    )
    wfst_st.train_model(*corpus, tmp_path / "phrase", system="phrase")
    with refused("phrase model, which is no transducer"):
        wfst_st.build_graph(tmp_path / "phrase", tmp_path / "g")
    copy = shutil.copytree(travel_graphs / "joint.model", tmp_path / "copy")
    with refused("would replace its model"):
        wfst_st.build_graph(copy, copy)
