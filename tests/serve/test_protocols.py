"""Each protocol, through its real client."""

import asyncio
import io
import json

import numpy as np
import openai
import pytest
import soundfile
from live import (
    RATE,
    STATION,
    STATION_FILE,
    STATION_SAID,
    TAXI,
    TAXI_FILE,
    TAXI_SAID,
    joined,
    pause,
    pieces,
    serving,
)
from support import cli
from websockets.exceptions import ConnectionClosedError
from websockets.sync.client import connect
from wyoming.asr import Transcribe, Transcript
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient
from wyoming.info import Describe, Info
from wyoming.intent import Entity, Intent, NotRecognized, Recognize

SPANISH = "dónde está la estación"


def wyoming(server, *events):
    async def exchange():
        async with AsyncTcpClient("127.0.0.1", server.wyoming_port) as client:
            for event in events:
                await client.write_event(event.event())
            return await client.read_event()

    return asyncio.run(exchange())


def transcript(server, samples):
    chunks = [AudioChunk(RATE, 2, 1, chunk) for chunk in pieces(samples.tobytes(), 320)]
    events = Transcribe(language="en"), AudioStart(RATE, 2, 1), *chunks, AudioStop()
    return Transcript.from_event(wyoming(server, *events)).text


def vosk(server, data, size=8000, **config):
    """As its sample client does, which waits for a reply to every message."""
    with connect(server.socket_url) as socket:
        if config:
            socket.send(json.dumps({"config": config}))
        replies = []
        for message in [*pieces(data, size), '{"eof" : 1}']:
            socket.send(message)
            replies.append(json.loads(socket.recv()))
        return replies + list(map(json.loads, socket))


def audio_api(server):
    return openai.OpenAI(base_url=f"{server.url}/v1", api_key="unused", max_retries=0).audio


def wave(samples):
    file = io.BytesIO()
    soundfile.write(file, samples, RATE, format="WAV")
    return file.getvalue()


def test_wyoming_describes_what_the_model_can_do(orders, translator):
    info = Info.from_event(wyoming(orders, Describe()))
    for program in (info.asr[0], info.intent[0]):
        assert program.installed and program.models[0].languages == ["en"]
    assert Info.from_event(wyoming(translator, Describe())).intent == []


def test_wyoming_gives_a_command_or_nothing(orders, translator):
    assert transcript(orders, TAXI) == TAXI_SAID
    for samples in (STATION, joined(STATION, TAXI), pause(1), pause(0)):
        assert transcript(orders, samples) == ""
    assert transcript(translator, joined(STATION, STATION)) == f"{SPANISH} {SPANISH}"


def test_wyoming_intents_have_values_and_no_template(orders):
    asked = Transcript("Could you call a taxi at half past six?", context={"conversation_id": "1"})
    for request in (asked, Recognize(TAXI_SAID)):
        assert Intent.from_event(wyoming(orders, request)) == Intent(
            "call_taxi", [Entity("time", "06:30")]
        )
    assert NotRecognized.from_event(wyoming(orders, Transcript("{{ 1 }}"))) == NotRecognized()


def test_vosk_has_partial_and_final_results(orders):
    replies = vosk(orders, joined(TAXI, STATION).tobytes(), sample_rate=16000.0)
    assert any(reply.get("partial", "").startswith("could you") for reply in replies)
    taxi, station, last = (reply for reply in replies if "partial" not in reply)
    assert (taxi["text"], taxi["intent"], taxi["slots"][0]["normalized"]) == (
        TAXI_SAID,
        "call_taxi",
        "06:30",
    )
    assert [word["word"] for word in taxi["result"]] == TAXI_SAID.split()
    assert set(taxi["result"][0]) == {"word", "start", "end", "conf"}
    for reply in (station, last):
        assert (reply["text"], reply["intent"]) == ("", None) and reply["reason"]


def test_vosk_takes_a_whole_wav_file_in_one_message(translator):
    replies = vosk(translator, wave(joined(STATION, STATION)), size=1 << 20)
    assert [(reply["text"], reply["source"]) for reply in replies] == [(SPANISH, STATION_SAID)] * 2


def test_vosk_alternatives_and_no_words(orders):
    last = vosk(orders, TAXI.tobytes(), 4001, sample_rate=RATE, max_alternatives=3, words=0)[-1]
    assert "text" not in last and last["alternatives"][0] == {"text": TAXI_SAID, "confidence": 0}


def test_vosk_goes_on_after_a_reset(orders):
    with connect(orders.socket_url + "/any/path") as socket:
        socket.send('{"config": {"sample_rate": 16000}}')
        starts = []
        for _ in range(2):
            socket.send(TAXI.tobytes())
            socket.recv()
            socket.send('{"reset" : 1}')
            starts.append(json.loads(socket.recv())["start"])
    assert starts[1] - starts[0] == pytest.approx(len(TAXI) / RATE, abs=0.1)


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        ('{"config": {"model": "elsewhere"}}', "cannot choose the model"),
        ('{"config": {"sample_rate": 1e999}}', "hertz"),
        ('{"config": []}', "an object"),
        ("[" * 100_000, "a text message is"),
    ],
    ids=lambda text: text[:30],
)
def test_vosk_refusals(orders, message, cause):
    with connect(orders.socket_url) as socket:
        socket.send(message)
        assert cause in json.loads(socket.recv())["error"]
        with pytest.raises(ConnectionClosedError, match="1008"):
            socket.recv()


def test_openai_transcriptions_carry_what_decode_gives(orders, travel_graphs):
    decoded = json.loads(cli("decode", travel_graphs / "grammar", TAXI_FILE).out)
    create = audio_api(orders).transcriptions.create
    reply = create(model="whisper-1", file=TAXI_FILE.read_bytes())
    for name in ("text", "intent", "slots", "confidence"):
        assert getattr(reply, name) == decoded[name]
    assert create(model="", file=TAXI_FILE, response_format="text") == TAXI_SAID + "\n"
    verbose = create(model="", file=TAXI_FILE, response_format="verbose_json")
    assert verbose.words[0].word == "could" and verbose.duration == len(TAXI) / RATE
    assert list(create(model="", file=TAXI_FILE, stream=True))[-1].text == TAXI_SAID
    for file in (STATION_FILE, wave(pause(1))):
        reply = create(model="", file=file)
        assert (reply.text, reply.intent) == ("", None)
    with pytest.raises(openai.BadRequestError, match="not audio"):
        create(model="", file=b"words, and no sound")


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_openai_translations(translator, orders):
    api, twice = audio_api(translator), wave(joined(STATION, STATION))
    assert api.transcriptions.create(model="", file=STATION_FILE).text == STATION_SAID
    assert api.translations.create(model="", file=STATION_FILE).text == SPANISH
    assert api.translations.create(model="", file=twice, response_format="srt").count(SPANISH) == 2
    verbose = api.translations.create(model="", file=twice, response_format="verbose_json")
    assert [segment.text for segment in verbose.segments] == [SPANISH] * 2
    with pytest.raises(openai.BadRequestError, match="no translation model"):
        audio_api(orders).translations.create(model="", file=STATION_FILE)


def test_a_browsers_recording_is_read(orders):
    av, file = pytest.importorskip("av"), io.BytesIO()
    with av.open(file, "w", format="webm") as container:
        track = container.add_stream("libopus", rate=RATE, layout="mono")
        frame = av.AudioFrame.from_ndarray(TAXI[np.newaxis], format="s16", layout="mono")
        frame.rate = RATE
        container.mux([*track.encode(frame), *track.encode(None)])
    [found] = orders.ask("/v1/speech?lattice=true", file.getvalue())[1]["utterances"]
    assert found["intent"] == "call_taxi" and ">taxi<" in found["lattice"]


def test_text_and_nbest_lists(orders, translator):
    assert orders.ask("/v1/text", {"text": TAXI_SAID})[1]["intent"] == "call_taxi"
    assert orders.ask("/v1/text", {"text": f"never {TAXI_SAID}"})[1]["intent"] is None
    assert translator.ask("/v1/text", {"text": STATION_SAID})[1]["text"] == SPANISH
    heard = [
        {"text": TAXI_SAID.replace("call", "coal"), "score": -1},
        {"text": TAXI_SAID, "score": -1.1},
    ]
    status, reply = orders.ask("/v1/nbest", {"alternatives": heard})
    assert (status, reply["intent"]) == (200, "call_taxi") and reply["confidence"] < 0.9
    status, reply = orders.ask("/v1/text", {"words": "x"})
    assert status == 422 and "body.text" in reply["error"]["message"]
    assert {"/health", "/v1/nbest"} < orders.ask("/openapi.json")[1]["paths"].keys()


def test_a_list_is_replaced_for_text_and_for_open_streams(travel_graphs, spoken):
    sentence = "i need a ticket to chicago"
    speech = (32767 * joined(spoken(sentence))).astype("<i2").tobytes()
    with serving(travel_graphs / "grammar") as server, connect(server.socket_url) as socket:
        socket.send('{"config": {"sample_rate": 16000}}')
        socket.send(speech)
        assert "chicago" not in json.loads(socket.recv())["text"]
        assert server.ask("/v1/lists/city", "travel.gram", "PUT")[0] == 422  # never a file's name
        assert server.ask("/v1/lists/town", ["oslo"], "PUT")[0] == 400
        assert server.ask("/v1/lists/city", [{"in": "chicago", "out": "ORD"}], "PUT")[0] == 200
        assert server.ask("/v1/text", {"text": sentence})[1]["slots"][0]["normalized"] == "ORD"
        socket.send(speech)
        assert json.loads(socket.recv())["text"] == sentence
    assert "chicago" not in server.log


def test_a_model_alone_answers_text(model):
    with serving(model) as server:
        assert server.ask("/v1/text", {"text": "el gato"})[1]["text"] == "the cat"
        status, reply = server.ask("/v1/speech", TAXI_FILE.read_bytes())
        assert status == 400 and "--am" in reply["error"]["message"]
