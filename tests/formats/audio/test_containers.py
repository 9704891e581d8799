"""Audio as phones and browsers save it."""

import os
import socket
import sys

import av
import numpy as np
import pytest
import soundfile
from scipy.signal import correlate, resample_poly
from support import DEMO, cli, refused

from wfst_st import SpeechInput
from wfst_st.formats.audio.recording import Recording
from wfst_st.io.source import Origin

SAID = "where is the station"
SAMPLES, RATE = soundfile.read(DEMO / "station.flac")
LIVE = {"live": "1"}  # as a browser records: no duration, no size and no index
FRAGMENTS = {"movflags": "frag_keyframe+empty_moov", "frag_duration": "300000"}  # as Safari does
KINDS = {
    "phone.m4a": {"codec": "aac", "rate": 44100},
    "stereo.m4a": {"codec": "aac", "layout": "stereo"},
    "lossless.m4a": {"codec": "alac"},
    "safari.mp4": {"codec": "aac", "options": FRAGMENTS},
    "video.mp4": {"codec": "aac", "video": "mpeg4"},
    "old.3gp": {"codec": "aac", "rate": 16000},
    "bare.aac": {"codec": "aac", "format": "adts"},
    "chrome.webm": {"codec": "libopus", "options": LIVE},
    "whole.webm": {"codec": "libopus", "layout": "stereo"},
    "note.opus": {"codec": "libopus"},
    "firefox.ogg": {"codec": "libopus", "layout": "stereo"},
    "flac.oga": {"codec": "flac"},
    "song.mp3": {"codec": "libmp3lame", "layout": "stereo"},
    "streamed.mp3": {"codec": "libmp3lame", "options": {"write_xing": "0"}},
    "windows.wma": {"codec": "wmav2", "rate": 44100},
}


def encode(path, codec, *, rate=48000, layout="mono", video=None, **opening):
    """In stereo, the speech is on the right alone."""
    with av.open(os.fspath(path), "w", **opening) as container:
        picture = video and container.add_stream(video, rate=1, width=16, height=16)
        sound = codec and container.add_stream(codec, rate=rate, layout=layout, bit_rate=64000)
        if picture:
            black = av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8), format="rgb24")
            container.mux(picture.encode(black) + picture.encode())
        if sound:
            speech = resample_poly(SAMPLES, rate, RATE).astype(np.float32)
            channels = np.array([0 * speech, speech] if layout == "stereo" else [speech])
            frame = av.AudioFrame.from_ndarray(channels, format="fltp", layout=layout)
            frame.rate, frame.pts = rate, 0
            container.mux(sound.encode(frame) + sound.encode())
    return path


def samples_of(path, **segment):
    return np.concatenate(list(Recording(Origin.of_path(path), **segment).blocks(RATE))) / 32768


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recordings")
    for name, settings in KINDS.items():
        encode(folder / name, **settings)
    return folder


@pytest.mark.parametrize("name", KINDS)
def test_the_samples_are_those_that_were_encoded(recordings, name):
    read = samples_of(recordings / name)
    assert len(read) == pytest.approx(len(SAMPLES), abs=0.15 * RATE)
    gain = correlate(read, SAMPLES).max() / (SAMPLES @ SAMPLES)
    assert gain == pytest.approx(0.5 if KINDS[name].get("layout") == "stereo" else 1, abs=0.06)


def test_a_folder_of_them_is_decoded(recordings, travel_graphs):
    with av.open(os.fspath(recordings / "chrome.webm")) as container:
        assert container.duration is None
    done = cli("decode", travel_graphs / "arpa", recordings)
    assert done.out.splitlines() == [f"{name.split('.')[0]} {SAID}" for name in sorted(KINDS)]


@pytest.mark.parametrize("name", ["phone.m4a", "chrome.webm"])
def test_a_pipe_is_read(recordings, travel_graphs, name):
    done = cli("decode", travel_graphs / "arpa", "-", stdin=(recordings / name).read_bytes())
    assert done.out == f"stdin {SAID}\n"


def test_amr_is_read(write):
    frame = b"\x3c" + np.random.default_rng(0).bytes(31)  # 20 ms at 12.2 kbit/s
    assert len(samples_of(write("a.amr", b"#!AMR\n" + 50 * frame))) == RATE


def test_content_counts_and_not_the_name(recordings, write):
    content = (recordings / "chrome.webm").read_bytes()
    whole = samples_of(write("recording.wav", content))
    segment = samples_of(write("blob", content), start=0.5, end=1.0)
    assert segment[400:-400] == pytest.approx(whole[RATE // 2 : RATE][400:-400], abs=1e-4)


def test_a_folder_names_what_it_passes_over(recordings, write, tmp_path, caplog):
    for name in ("a.m4a", "a.txt", "text", ".DS_Store", "v1.2/inner.wav"):
        write(name, "")
    assert [utterance.key for utterance in SpeechInput(tmp_path)] == ["a"] and not caplog.text
    write("blob", (recordings / "chrome.webm").read_bytes())
    write("call.gsm", "")
    SpeechInput(tmp_path)
    assert "passing over 2 files" in caplog.text and "'blob'" in caplog.text


@pytest.mark.parametrize("name", ["phone.m4a", "safari.mp4", "video.mp4", "whole.webm"])
def test_a_cut_off_file_fails(recordings, write, name):
    content = (recordings / name).read_bytes()
    for size in (9, 40, len(content) // 2, len(content) * 9 // 10):
        with refused("cut off"):
            samples_of(write(f"{size}-{name}", content[:size]))


def test_a_cut_off_live_recording_gives_what_it_has(recordings, write):
    content = (recordings / "chrome.webm").read_bytes()
    read = samples_of(write("a.webm", content[: len(content) // 2]))
    assert 0.3 < len(read) / len(SAMPLES) < 0.7


def test_a_video_with_no_sound_fails(tmp_path):
    with refused("no sound track"):
        samples_of(encode(tmp_path / "a.mp4", None, video="mpeg4"))


@pytest.mark.parametrize("name", ["phone.m4a", "chrome.webm", "bare.aac", "windows.wma"])
def test_damage_gives_samples_or_an_input_error(recordings, write, name):
    chance = np.random.default_rng(0)
    content = np.fromfile(recordings / name, np.uint8)
    for trial in range(15):
        damaged = content.copy()
        damaged[chance.integers(-600, 600, 8)] = chance.integers(256, size=8)
        try:
            assert np.isfinite(samples_of(write(f"{trial}-{name}", damaged.tobytes()))).all()
        except ValueError as error:
            assert type(error).__name__ == "InputError"


def test_playlists_are_not_followed(recordings, write):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        for place in (f"http://127.0.0.1:{server.getsockname()[1]}/a.aac", "bare.aac"):
            write("bare.aac", (recordings / "bare.aac").read_bytes())
            hls = f"#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n{place}\n#EXT-X-ENDLIST\n"
            for playlist in (hls, f"ffconcat version 1.0\nfile '{place}'\n"):
                for name in ("list.m4a", "list.m3u8"):
                    for disguise in ("", "####ftyp\n"):
                        with refused("not audio|damaged|cut off"):
                            samples_of(write(name, disguise + playlist))
        with pytest.raises(BlockingIOError):
            server.accept()


def test_a_missing_library_names_its_install_command(recordings, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    with refused(r'needs av .*pip install "\.\[speech\]"'):
        samples_of(write("new.m4a", (recordings / "phone.m4a").read_bytes()))
