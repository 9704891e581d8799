"""Audio, Kaldi's lists and matrices, as input to decode."""

import json
import tracemalloc

import kaldiio
import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly
from support import DEMO, cli, refused

import wfst_st
from wfst_st import SpeechInput
from wfst_st.formats.audio.recording import Recording
from wfst_st.formats.models.lexicon import read_lexicon
from wfst_st.formats.utterance import content_of
from wfst_st.io.source import Origin

SAID = "where is the station"
SAMPLES, RATE = soundfile.read(DEMO / "station.flac")


@pytest.fixture
def decode(travel_graphs):
    return lambda *arguments, **options: cli(
        "decode", travel_graphs / "arpa", *arguments, **options
    )


def test_any_rate_and_channel_count(decode, tmp_path):
    for name, rate, channels, kind in (
        ("a.wav", 44100, 2, "PCM_24"),
        ("b.flac", 48000, 6, "PCM_16"),
        ("c.WAV", 22050, 1, "FLOAT"),
    ):
        samples = np.tile(resample_poly(SAMPLES, rate, RATE)[:, None], channels)
        soundfile.write(tmp_path / name, samples, rate, kind, format=name[2:].upper())
    assert decode(tmp_path).out == "".join(f"{key} {SAID}\n" for key in "abc")
    assert decode("-", stdin=(tmp_path / "a.wav").read_bytes()).out == f"stdin {SAID}\n"


def test_resampling_in_blocks_equals_resampling_at_once(tmp_path):
    samples = np.random.default_rng(0).normal(0, 0.1, 25 * 11025)
    soundfile.write(tmp_path / "a.wav", samples, 11025, "DOUBLE")
    ours = np.concatenate(list(Recording(Origin.of_path(tmp_path / "a.wav")).blocks(16000)))
    assert ours == pytest.approx(32768 * resample_poly(samples, 16000, 11025), abs=1e-6)


def test_bad_files_fail_alone_and_by_name(decode, write, tmp_path):
    soundfile.write(tmp_path / "good.wav", SAMPLES, RATE)
    soundfile.write(tmp_path / "silent.wav", np.zeros(RATE), RATE)
    soundfile.write(tmp_path / "none.wav", np.zeros(0), RATE)
    write("empty.wav", b"")
    write("text.wav", "these are words\n" * 20)
    write("cut.wav", (tmp_path / "good.wav").read_bytes()[:9000])
    write("short.flac", (DEMO / "station.flac").read_bytes()[:9000])
    causes = {
        "silent.wav": "is silent",
        "none.wav": "is empty",
        "empty.wav": "is empty",
        "text.wav": "not audio",
        "cut.wav": "cut off",
        "short.flac": "cut off",
        "absent.wav": "No such file",
    }
    done = decode(*causes, "good.wav", cwd=tmp_path)
    assert done.returncode == 1
    assert done.out.splitlines() == [*(name.split(".")[0] for name in causes), f"good {SAID}"]
    for (name, cause), line in zip(causes.items(), done.err.splitlines(), strict=False):
        assert name in line and cause in line


@pytest.fixture
def data_directory(write, tmp_path):
    soundfile.write(
        tmp_path / "long call.wav", np.concatenate([SAMPLES, np.zeros(RATE), SAMPLES]), RATE
    )
    second = len(SAMPLES) / RATE + 1
    write("data/wav.scp", f"call {tmp_path}/long call.wav\n")
    write(
        "data/segments",
        f"one call 0 {second - 0.9}\ntwo call {second} -1\nlate call 60 61\nlost other 0 1\n",
    )
    write("data/utt2spk", "one slt\ntwo slt\n")
    return tmp_path / "data"


def test_a_data_directory_with_segments_and_speakers(decode, data_directory, tmp_path):
    done = decode(data_directory / "wav.scp")
    assert done.out == f"one {SAID}\ntwo {SAID}\nlate\nlost\n"
    assert "past the recording's end" in done.err and "'other' is not in wav.scp" in done.err
    whole = decode(data_directory, "--json", "--jobs", 2).out
    shards = (decode(data_directory, "--json", "--shard", f"{n}/3").out for n in (1, 2, 3))
    assert "".join(shards) == whole
    assert (
        json.loads(decode(data_directory, "--key", "two", "--json").out)["words"][0]["start"] < 0.3
    )


def test_commands_run_only_when_allowed(decode, write):
    script = write("wav.scp", f"a cat '{DEMO}/station.flac' |\nb false |\n")
    assert "--allow-commands" in decode(script).err
    done = decode(script, "--allow-commands")
    assert (done.returncode, done.out) == (1, f"a {SAID}\nb\n")


def test_memory_does_not_grow_with_the_audio(travel_graphs, tmp_path):
    recognizer, peaks = wfst_st.Recognizer(travel_graphs / "arpa", max_active=300), []
    for copies in (20, 60):
        soundfile.write(tmp_path / "long.flac", np.tile(SAMPLES, copies), RATE)
        tracemalloc.start()
        assert recognizer.recognize(tmp_path / "long.flac").text.count("station") == copies
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.2 * peaks[0]


@pytest.mark.parametrize(
    "options", [{}, {"text": True}, *({"compression_method": n} for n in (2, 3, 5))]
)
def test_matrix_archives_read_as_kaldiio_reads_them(tmp_path, options):
    random = np.random.default_rng(0)
    matrices = {"a": random.normal(size=(20, 3)).astype("f4"), "b": random.normal(size=(9, 4))}
    archive, script = str(tmp_path / "x.ark"), str(tmp_path / "x.scp")
    kaldiio.save_ark(archive, matrices, script, **options)
    theirs = dict(kaldiio.load_ark(archive))
    for given in (archive, f"ark:cat '{archive}'|", script):
        ours = {u.key: content_of(u).values() for u in SpeechInput(given)}
        assert list(ours) == ["a", "b"]
        for key, values in ours.items():
            assert values == pytest.approx(theirs[key], abs=1e-4)


@pytest.mark.parametrize(
    ("part", "expected"),
    [
        ("[2:4]", np.s_[2:5]),
        ("[2:2,1:2]", np.s_[2:3, 1:3]),
        ("[:,0:0]", np.s_[:, :1]),
        ("[7:11,:]", np.s_[7:]),
        *((part, None) for part in ("[7:12]", "[9:10]", "[4:2]", "[0:1,0:4]")),
    ],
)
def test_a_scripts_ranges_include_their_ends(write, tmp_path, part, expected):
    whole = np.arange(36, dtype="f4").reshape(9, 4)
    kaldiio.save_ark(str(tmp_path / "x.ark"), {"a": whole})
    [utterance] = SpeechInput(write("x.scp", f"a-1 {tmp_path}/x.ark:2{part}\n"))
    if expected is None:
        with refused("does not fit a matrix of 9 by 4"):
            content_of(utterance).values()
    else:
        assert content_of(utterance).values().tolist() == whole[expected].tolist()


def test_lists_of_matrices_are_not_taken_for_audio(write, tmp_path):
    whole = np.ones((9, 4), "f4")
    kaldiio.save_ark(str(tmp_path / "x.ark"), {"a": whole}, str(tmp_path / "wav2vec2.scp"))
    kaldiio.save_mat(str(tmp_path / "a.feats"), whole)
    write("feats.scp", f"a {tmp_path}/a.feats\nb cat '{tmp_path}/a.feats' |\n")
    write("segments", "a call 0 1\nb call 1 2\n")
    speech = SpeechInput([tmp_path / "wav2vec2.scp", tmp_path / "feats.scp"], allow_commands=True)
    assert [content_of(u).values().shape for u in speech] == [(9, 4)] * 3


def test_a_cut_off_archive_keeps_what_came_before(tmp_path):
    kaldiio.save_ark(str(tmp_path / "x.ark"), {key: np.ones((9, 4), "f4") for key in "ab"})
    (tmp_path / "x.ark").write_bytes((tmp_path / "x.ark").read_bytes()[:-5])
    first, second = SpeechInput(tmp_path / "x.ark")
    assert content_of(first).values().shape == (9, 4) and "cut off" in str(content_of(second))


def test_a_malformed_list_is_refused_with_its_line(write):
    with refused("wav.scp, line 2: the key 'a' is there twice"):
        SpeechInput(write("wav.scp", "a x.wav\na y.wav\n"))
    with refused("line 1: found 'x.wav', expected a key and a file"):
        SpeechInput(write("wav.scp", "x.wav\n"))


def test_lexicons_lose_their_comments_and_probabilities(write):
    lines = [
        "## Sphinx has two kinds of comment",
        ";;",
        "a 5e-05 AH",
        "a 1 0.31 2.45 0.87 EY",
        "deux 1.0 d 2",
        "eux 2 z",
    ]
    assert read_lexicon(write("lexicon", "\n".join(lines))) == {
        "a": [("AH",), ("EY",)],
        "deux": [("d", "2")],
        "eux": [("2", "z")],
    }


def test_recordings_in_one_archive(travel_graphs, write, tmp_path):
    archive, script = b"", ""
    for name in ("taxi", "station"):
        soundfile.write(tmp_path / "one.wav", *soundfile.read(DEMO / f"{name}.flac"))
        archive += f"{name} ".encode()
        script += f"{name} {tmp_path / 'wav.ark'}:{len(archive)}\n"
        archive += (tmp_path / "one.wav").read_bytes()
    write("wav.ark", archive)
    alone = cli("decode", travel_graphs / "arpa", DEMO / "taxi.flac", DEMO / "station.flac").out
    assert cli("decode", travel_graphs / "arpa", write("wav.scp", script)).out == alone != ""


def test_speech_that_a_grammar_passes_over_is_reported(travel_graphs, tmp_path):
    (order, rate), (other, _) = (soundfile.read(DEMO / f"{n}.flac") for n in ("taxi", "station"))
    soundfile.write(tmp_path / "both.wav", np.concatenate([order, other]), rate)
    recognize = wfst_st.Recognizer(travel_graphs / "grammar").recognize
    assert (
        recognize(DEMO / "taxi.flac").skipped < 0.2 < 0.6 < recognize(tmp_path / "both.wav").skipped
    )


def test_raw_audio_fails_alone_and_a_repeated_key_is_named(travel_graphs, write):
    done = cli("decode", travel_graphs / "arpa", write("taxi.raw", bytes(999)), DEMO / "taxi.flac")
    assert done.returncode == 1 and "no header" in done.err and "call a taxi" in done.out
    assert "several files have the key taxi" in done.err
    assert "GRAPH comes first" in cli("decode", DEMO / "taxi.flac", travel_graphs / "arpa").err
