"""Long recordings made of the demo's two, and a real server on the loopback."""

import contextlib
import json
import re
import subprocess
import urllib.error
import urllib.request

import numpy as np
import soundfile
from support import DEMO, PROGRAM

TAXI_SAID, STATION_SAID = "could you call a taxi at half past six", "where is the station"
TAXI_FILE, STATION_FILE = DEMO / "taxi.flac", DEMO / "station.flac"
TAXI, RATE = soundfile.read(TAXI_FILE, dtype="int16")
STATION, _ = soundfile.read(STATION_FILE, dtype="int16")


def pause(seconds):
    return np.zeros(round(seconds * RATE), np.int16)


def joined(*clips):
    return np.concatenate([part for clip in clips for part in (clip, pause(1.5))])


def pieces(data, size):
    return [data[first : first + size] for first in range(0, len(data), size)]


class Server:
    def __init__(self, process):
        self.process, self.log = process, ""
        while "serving" not in self.log:
            line = process.stderr.readline()
            assert line, self.log
            self.log += line
        ports = dict(re.findall(r"(tcp|http)://127.0.0.1:(\d+)", self.log))
        self.port, self.wyoming_port = int(ports["http"]), int(ports["tcp"])
        self.url, self.socket_url = (f"{kind}://127.0.0.1:{self.port}" for kind in ("http", "ws"))

    def ask(self, path, body=None, method=None, **headers):
        """The status, and the reply's JSON."""
        if not isinstance(body, bytes | None):
            body = json.dumps(body).encode()
            headers.setdefault("Content-Type", "application/json")
        request = urllib.request.Request(self.url + path, body, headers, method=method)
        try:
            response = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request)
        except urllib.error.HTTPError as error:
            response = error
        with response:
            return response.status, json.load(response)


@contextlib.contextmanager
def serving(*arguments, **options):
    """Whatever its clients do, it must log no traceback, and end cleanly."""
    command = [*PROGRAM, "serve", *map(str, arguments), "--port=0", "--wyoming-port=0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, **options) as process:
        try:
            server = Server(process)
            yield server
            process.terminate()
            server.log += process.communicate(timeout=30)[1]
        finally:
            process.kill()
    assert process.returncode == 0 and "Traceback" not in server.log, server.log
