"""Who is answered, the limits, bad clients, and stopping."""

import contextlib
import http.client
import io
import json
import os
import socket
import time

import pytest
import soundfile
from live import RATE, TAXI, TAXI_FILE, TAXI_SAID, pause, pieces, serving
from support import refused
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from wfst_st.serve.options import MESSAGE_BYTES, UPLOAD_BYTES, ServeOptions
from wfst_st.serve.run import _bound, _check_exposure


def raw(port, data=b""):
    client = socket.create_connection(("127.0.0.1", port), timeout=10)
    client.sendall(data)
    return client


def until_closed(client):
    received = b""
    with client, contextlib.suppress(ConnectionResetError):
        while more := client.recv(4096):
            received += more
    return received


def test_another_address_needs_a_token_and_wyoming_a_flag():
    _check_exposure("::1", ServeOptions(wyoming_port=1))
    with refused("needs --token"):
        _check_exposure("0.0.0.0", ServeOptions())
    with refused("--open-wyoming"):
        _check_exposure("0.0.0.0", ServeOptions(token="t", wyoming_port=1))
    _check_exposure("0.0.0.0", ServeOptions(token="t", wyoming_port=1, open_wyoming=True))


def test_a_port_in_use_is_named(orders):
    with (
        refused(f"port {orders.port}: Address already in use"),
        _bound(ServeOptions(), orders.port),
    ):
        pass


def test_another_sites_page_is_refused(orders):
    assert orders.ask("/health", Origin=orders.url)[0] == 200
    assert orders.ask("/health", Host=f"localhost:{orders.port}")[0] == 200
    for origin in ("http://other.test", "null", "http://127.0.0.1:1"):
        assert orders.ask("/v1/text", {"text": "x"}, Origin=origin)[0] == 403
        with pytest.raises(InvalidStatus, match="403"):
            connect(orders.socket_url, origin=origin)
    assert orders.ask("/health", Host="other.test", Origin="http://other.test")[0] == 403


def test_a_token_guards_every_route(model):
    environment = {**os.environ, "WFST_ST_TOKEN": "s3cret"}
    with serving(model, "--allow-origin", "http://app.test/", env=environment) as server:
        for path in ("/", "/health", "/openapi.json", "/health?token=%C3%A9"):
            assert server.ask(path, Authorization="Bearer wrong")[0] == 401
        assert server.ask("/health", Authorization="Bearer s3cret")[0] == 200
        assert server.ask("/health?token=s3cret", Origin="http://app.test")[0] == 200
        with pytest.raises(InvalidStatus):
            connect(server.socket_url)
        with connect(server.socket_url + "?token=s3cret") as client:
            assert client.ping().wait(10)
    assert "s3cret" not in server.log


def test_sizes_are_refused_before_they_are_read(orders):
    for path, most in (("/v1/text", MESSAGE_BYTES), ("/v1/audio/transcriptions", UPLOAD_BYTES)):
        assert orders.ask(path, b"", **{"Content-Length": str(most + 1)})[0] == 413
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", orders.port)) as client:
        client.request("POST", "/v1/text", iter([b" " * (MESSAGE_BYTES + 1)]))  # of no stated size
        assert client.getresponse().status == 413
    with connect(orders.socket_url) as client, pytest.raises(ConnectionClosed):
        client.send(bytes(MESSAGE_BYTES + 1))
        client.recv()
    hour = io.BytesIO()
    soundfile.write(hour, pause(3600 / 4), RATE // 4, format="FLAC")
    assert orders.ask("/v1/speech", hour.getvalue())[0] == 413


@pytest.mark.parametrize(
    "rubbish",
    [
        b"POST / HTTP/1.1\r\n",
        b"[]\n",
        b'{"type": "audio-chunk", "payload_length": 99999999999}\n',
        b'{"type": "audio-chunk", "data": {"rate": [], "width": 2, "channels": 1}}\n',
        b'{"type": "audio-chunk", "data": {"rate": 16000, "width": 0, "channels": 1}}\n',
        b'{"type": "recognize", "data_length": 2}\n{}',
        b"x" * 66_000,
    ],
    ids=lambda data: data[-40:],
)
def test_wyoming_answers_rubbish_with_an_error(orders, rubbish):
    assert b'"type": "error"' in until_closed(raw(orders.wyoming_port, rubbish))


def test_clients_that_stall_are_dropped(model):
    with serving(model, "--idle-seconds", 0.5) as server:
        upload = b"POST /v1/text HTTP/1.1\r\nhost: localhost\r\ncontent-length: 9\r\n\r\n{"
        stalled = [raw(server.port, data) for data in (b"", b"GET / HT", upload)]
        stalled.append(raw(server.wyoming_port, b'{"type": "audio-chunk", "payload_length": 9}\n'))
        with connect(server.socket_url) as client, pytest.raises(ConnectionClosed):
            client.recv(timeout=10)
        assert list(map(until_closed, stalled)) == [b""] * 4


def test_a_full_server_refuses_and_then_drops_a_stalled_client(model):
    with serving(model, "--max-connections", 1) as server, raw(server.port) as first:
        assert server.ask("/health")[0] == 503
        assert b"too many" in until_closed(raw(server.wyoming_port))
        time.sleep(2.1)
        assert server.ask("/health")[0] == 200 and until_closed(first) == b""


def test_no_audio_reaches_the_disk(travel_graphs, tmp_path):
    file = io.BytesIO()
    soundfile.write(file, pause(40), RATE, format="WAV")  # more than Starlette keeps in memory
    form = (
        b'--b\r\ncontent-disposition: form-data; name="file"; filename="f"\r\n\r\n%b\r\n--b--\r\n'
    )
    kind = {"Content-Type": "multipart/form-data; boundary=b"}
    with serving(travel_graphs / "grammar", env={**os.environ, "TMPDIR": str(tmp_path)}) as server:
        before = tmp_path.stat().st_mtime_ns
        for audio in (file.getvalue(), TAXI_FILE.read_bytes()):
            assert server.ask("/v1/audio/transcriptions", form % audio, **kind)[0] == 200
        assert tmp_path.stat().st_mtime_ns == before


def test_sigterm_lets_an_utterance_end(travel_graphs):
    with serving(travel_graphs / "grammar") as server, connect(server.socket_url) as client:
        client.send('{"config": {"sample_rate": 16000}}')
        for number, chunk in enumerate(pieces(TAXI.tobytes(), 16000)):
            if number == 2:
                server.process.terminate()
                assert "in flight" in server.process.stderr.readline()
                with pytest.raises(ConnectionRefusedError):
                    raw(server.port)
            client.send(chunk)
            client.recv()
        client.send('{"eof": 1}')
        assert json.loads(client.recv())["text"] == TAXI_SAID
        assert server.process.wait(10) == 0
