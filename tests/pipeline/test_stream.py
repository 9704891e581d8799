"""Streams, long recordings and pipes."""

import io
import json
import subprocess
import sys
import tracemalloc
import types

import numpy as np
import pytest
import soundfile
from live import RATE, STATION, STATION_SAID, TAXI, TAXI_SAID, joined, pause, pieces
from scipy.signal import resample_poly
from support import DEMO, PROGRAM, cli, refused

from wfst_st import Recognizer
from wfst_st.formats.audio import live
from wfst_st.formats.audio.resample import Resampler
from wfst_st.pipeline.answers import json_fields
from wfst_st.speech.features import endpoints

LONG = joined(TAXI, STATION, TAXI)


@pytest.fixture(scope="module")
def orders(travel_graphs):
    return Recognizer(travel_graphs / "grammar")


@pytest.fixture
def long_file(tmp_path):
    soundfile.write(tmp_path / "long.wav", LONG, RATE)
    return tmp_path / "long.wav"


def streamed(recognizer, samples, size=1600, rate=RATE, asks=False, **options):
    stream, results = recognizer.stream(**options), []
    for chunk in pieces(samples, size):
        results += stream.accept(chunk, rate)
        if asks:
            stream.interim()
    return results + stream.finish()


def intents(results):
    return [found.parse.intent for found in results]


@pytest.mark.parametrize("rate", [8000, 11025, 44100, 48000])
def test_resampling_in_pieces_equals_scipy_on_the_whole(rate):
    samples = np.random.default_rng(0).normal(size=rate + 77)
    found = np.concatenate(list(Resampler(rate, RATE, 0.03).resampled(pieces(samples, 313))))
    assert len(found) == len(samples) * RATE // rate
    assert np.allclose(found, resample_poly(samples, RATE, rate)[: len(found)])


def test_each_utterance_is_answered_with_its_times(orders):
    first, other, last = streamed(orders, LONG)
    assert intents([first, other, last]) == ["call_taxi", None, "call_taxi"] and other.parse.reason
    offset = len(joined(TAXI, STATION)) / RATE
    alone = orders.recognize(TAXI, RATE).words
    assert [w.start for w in last.words] == pytest.approx(
        [w.start + offset for w in alone], abs=0.1
    )
    assert (last.start, last.end) == pytest.approx(
        (last.words[0].start, last.words[-1].end), abs=0.3
    )


@pytest.mark.parametrize("rate", [RATE, 44100])
def test_the_chunk_size_changes_nothing(orders, rate):
    samples = resample_poly(LONG / 32768, rate, RATE)
    whole, *others = (
        [json_fields(found) for found in streamed(orders, samples, size, rate)]
        for size in (len(samples), 4001, 37)
    )
    assert len(whole) == 3 and others == [whole, whole]


def test_the_rate_may_change(orders):
    stream = orders.stream()
    results = stream.accept(joined(TAXI), RATE) + stream.accept(np.zeros(0), 8000)
    results += stream.accept(resample_poly(TAXI / 32768, 3, 1), 48000) + stream.finish()
    assert intents(results) == ["call_taxi"] * 2
    assert results[1].start - results[0].start == pytest.approx(len(joined(TAXI)) / RATE, abs=0.1)


def test_words_come_before_the_utterance_ends(orders):
    stream, said = orders.stream(), []
    for chunk in pieces(TAXI, 1600):
        assert stream.accept(chunk, RATE) == []
        said.append(stream.interim())
    assert said[0] == "" and len({words for words in said if words.startswith("could you")}) > 1
    assert [found.text for found in stream.accept(pause(2), RATE)] == [TAXI_SAID]
    assert (stream.interim(), stream.finish()) == ("", [])


def test_whisper_decodes_in_a_pause_and_that_changes_no_answer(whisper):
    recognizer = Recognizer(DEMO / "travel.gram", am=whisper)
    stream = recognizer.stream()
    assert stream.accept(np.append(TAXI, pause(0.5)), RATE) == []
    assert (stream.interim(quick=True), stream.interim()) == ("", TAXI_SAID)
    early, late = (streamed(recognizer, joined(TAXI, STATION), asks=a) for a in (True, False))
    assert intents(early) == ["call_taxi", None]
    assert list(map(json_fields, early)) == list(map(json_fields, late))


def test_a_pause_within_a_command_does_not_end_it(orders):
    middle = round(RATE * orders.recognize(TAXI, RATE).words[5].start)
    samples = np.concatenate([TAXI[:middle], pause(0.8), TAXI[middle:]])
    assert intents(streamed(orders, samples)) == ["call_taxi"]
    assert intents(streamed(orders, samples, pause=0.4)) == [None, None]


def test_a_command_that_was_cut_from_long_speech_is_refused(orders, monkeypatch):
    monkeypatch.setattr(endpoints, "_LONG", 20)
    results = streamed(orders, np.concatenate([STATION, pause(0.4), TAXI]))
    assert (results[-1].text, results[-1].parse.reason) == (TAXI_SAID, "extra words")


def test_noise_says_nothing_and_memory_stays_flat(orders):
    stream, noise = orders.stream(), np.random.default_rng(0).normal(0, 0.01, 20 * RATE)
    sizes = []
    tracemalloc.start()
    for _ in range(3):
        assert stream.accept(noise, RATE) == []
        assert intents(stream.accept(joined(TAXI), RATE)) == ["call_taxi"]
        sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[-1] - sizes[0] < noise.nbytes / 4


def test_a_kaldi_model_learns_the_speaker_as_it_goes(data):
    corpus = data / "kaldi-digits"
    said = dict(map(str.split, (corpus / "data/test/text").read_text().splitlines()))
    keys = np.random.default_rng(0).permutation(sorted(said))[:60]
    clips = [soundfile.read(corpus / f"digits_audio/test/jackson/{key}.wav")[0] for key in keys]
    recognizer = Recognizer(corpus / "exp/tri1/graph")
    stream = recognizer.stream()
    live_words = [[f.text for f in stream.accept(joined(clip), RATE)] for clip in clips]
    alone = [[recognizer.recognize(clip, RATE).text] for clip in clips]
    right = [
        sum(w == [said[k]] for w, k in zip(run, keys, strict=True)) for run in (live_words, alone)
    ]
    assert right[0] > right[1] > 20


def test_mistakes_are_named(orders):
    stream = orders.stream()
    with refused("frombuffer"):
        stream.accept(b"\0\0", RATE)
    with refused("whole number of hertz"):
        stream.accept(TAXI, 16)
    with refused("0.3 seconds or more"):
        orders.stream(pause=0)
    stream.finish()
    with refused("is finished"):
        stream.accept(TAXI, RATE)


def test_split_and_listen_agree_and_plain_decode_warns(travel_graphs, long_file):
    graph = travel_graphs / "grammar"
    split = cli("decode", graph, long_file, "--split")
    assert [json.loads(line)["intent"] for line in split.out.splitlines()] == [
        "call_taxi",
        None,
        "call_taxi",
    ]
    heard = cli("listen", graph, "-", "--json", stdin=LONG.tobytes())
    assert heard.out == split.out.replace('"long"', '"stdin"') and "… could you" in heard.err
    assert "3 stretches; --split" in cli("decode", graph, long_file).err
    assert "--split" not in cli("decode", graph, DEMO / "taxi.flac", DEMO / "station.flac").err


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24", "FLOAT"])
def test_a_piped_wav_file_has_its_own_format(travel_graphs, subtype):
    samples, wave = resample_poly(TAXI / 32768, 3, 1), io.BytesIO()
    soundfile.write(wave, np.column_stack([samples] * 2), 48000, subtype, format="WAVEX")
    done = cli("listen", travel_graphs / "grammar", "-", "-q", stdin=wave.getvalue())
    assert done.out.startswith("call_taxi(time=06:30)  0.") and done.err == ""


def test_listen_answers_while_the_pipe_is_open(travel_graphs):
    command = [*PROGRAM, "-q", "listen", travel_graphs / "arpa", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(joined(STATION).tobytes())
        process.stdin.flush()
        assert process.stdout.readline().decode() == STATION_SAID + "\n"
    assert process.returncode == 0


def test_translations_become_subtitles(travel_graphs, tmp_path):
    av = pytest.importorskip("av")
    soundfile.write(tmp_path / "talk.wav", joined(pause(60), STATION, STATION), RATE)
    for name in ("talk.srt", "talk.vtt"):
        cli(
            "decode",
            travel_graphs / "joint",
            "talk.wav",
            "--split",
            "-o",
            name,
            cwd=tmp_path,
        )
        with av.open(tmp_path / name) as file:
            cues = [(float(p.pts * p.time_base), bytes(p).decode()) for p in file.demux() if p.size]
        assert [text for _, text in cues] == ["dónde está la estación"] * 2
        assert cues[0][0] == pytest.approx(61.7, abs=0.3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("decode GRAPH taxi.flac station.flac --split --subtitles srt", "for one recording"),
        ("decode GRAPH taxi.flac --subtitles srt", "go with --split"),
        ("listen GRAPH - --rate 16", "whole number of hertz"),
        ("listen GRAPH -", "this is FLAC audio"),
        ("listen GRAPH --device no-such-thing", "microphone"),
    ],
)
def test_mistakes_are_one_line(travel_graphs, arguments, cause):
    words = [travel_graphs / "grammar" if a == "GRAPH" else a for a in arguments.split()]
    done = cli(*words, cwd=DEMO, stdin=(DEMO / "taxi.flac").read_bytes())
    assert (done.returncode, done.out, done.err.count("\n")) == (2, "", 1) and cause in done.err


def test_the_microphones_blocks_come_at_its_own_rate(monkeypatch):
    class InputStream:
        def __init__(self, rate, block, device, channels, callback):
            callback(np.full((block, channels), 0.5, np.float32), block, None, None)

        def __enter__(self): ...
        def __exit__(self, *error): ...

    device = {"name": "mock", "default_samplerate": 48000.0}
    mock = types.SimpleNamespace(
        InputStream=InputStream, PortAudioError=OSError, query_devices=lambda *_: device
    )
    monkeypatch.setitem(sys.modules, "sounddevice", mock)
    monkeypatch.setattr(live, "_STALLED_SECONDS", 0.01)
    blocks = live.microphone_samples(None, None)
    samples, rate = next(blocks)
    assert (samples.tolist(), rate) == ([0.5] * 2400, 48000)
    with refused("stopped giving sound"):
        next(blocks)
