"""The server on the loopback, with the protocols' real clients, at the pace of speech."""

import asyncio
import contextlib
import io
import itertools
import json
import random
import re
import subprocess
import sys
import time
from collections.abc import AsyncIterator, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import openai
import soundfile
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException
from wyoming.asr import Transcribe
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.client import AsyncTcpClient

from benchmarks.live import Clip, order_clips, orders_graph
from benchmarks.running import Bench, Row
from benchmarks.synthetic import RATE
from wfst_st import Recognizer

_HOST = "127.0.0.1"
_CHUNK = RATE // 10
_CLIPS = 20
_TAILS = (0.1, 0.7)  # seconds after the speech: a button let go, and Home Assistant's detector
_CONFIG = json.dumps({"config": {"sample_rate": RATE}})


class _Server(NamedTuple):
    process: int
    port: int
    wyoming_port: int

    def megabytes(self) -> float:
        command = ["ps", "-o", "rss=", "-p", str(self.process)]
        return int(subprocess.check_output(command)) / 1024


class _Answer(NamedTuple):
    content: object
    seconds: float  # from when the audio should have ended, at its own pace


@contextlib.contextmanager
def _serving(graph: Path) -> Iterator[_Server]:
    command = [sys.executable, "-m", "wfst_st", "serve", str(graph), "--port=0", "--wyoming-port=0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        assert process.stderr is not None
        ports = dict(re.findall(r"(\w+)://.*:(\d+)", "".join(itertools.islice(process.stderr, 2))))
        try:
            yield _Server(process.pid, int(ports["http"]), int(ports["tcp"]))
        finally:
            process.terminate()
            print(process.stderr.read(), file=sys.stderr, end="")


async def _chunks(clip: Clip, began: float | None) -> AsyncIterator[bytes]:
    """With no time that it `began`, as fast as they are taken."""
    for first in range(0, len(clip), _CHUNK):
        if began is not None:
            await asyncio.sleep(began + min(first + _CHUNK, len(clip)) / RATE - time.monotonic())
        yield clip[first : first + _CHUNK].tobytes()


async def _by_wyoming(server: _Server, clip: Clip, *, paced: bool = True) -> _Answer:
    began = time.monotonic()
    async with AsyncTcpClient(_HOST, server.wyoming_port) as client:
        await client.write_event(Transcribe().event())
        await client.write_event(AudioStart(RATE, 2, 1).event())
        async for chunk in _chunks(clip, began if paced else None):
            await client.write_event(AudioChunk(RATE, 2, 1, chunk).event())
        await client.write_event(AudioStop().event())
        reply = await client.read_event()
        return _Answer(reply, time.monotonic() - began - len(clip) / RATE)


async def _by_vosk(server: _Server, clip: Clip, *, paced: bool = True) -> _Answer:
    began, replies = time.monotonic(), []
    async with connect(f"ws://{_HOST}:{server.port}") as socket:
        await socket.send(_CONFIG)
        async for chunk in _chunks(clip, began if paced else None):
            await socket.send(chunk)
            replies.append(json.loads(await socket.recv()))
        await socket.send('{"eof" : 1}')
        replies.append(json.loads(await socket.recv()))
        finals = [reply for reply in replies if "partial" not in reply]
        return _Answer(finals, time.monotonic() - began - len(clip) / RATE)


def _by_openai(server: _Server, clip: Clip) -> float:
    file = io.BytesIO()
    soundfile.write(file, clip, RATE, format="WAV")
    client = openai.OpenAI(base_url=f"http://{_HOST}:{server.port}/v1", api_key="none")
    create, began = client.audio.transcriptions.create, time.monotonic()
    create(model="any", file=file.getvalue())
    return time.monotonic() - began


def _trimmed(recognizer: Recognizer, clip: Clip, tail: float) -> Clip:
    stream = recognizer.stream(pause=5)
    [found] = stream.accept(clip, RATE) + stream.finish()
    assert found.start is not None and found.end is not None
    return clip[max(round((found.start - 0.5) * RATE), 0) : round((found.end + tail) * RATE)]


def _whole_seconds(recognizer: Recognizer, clip: Clip) -> float:
    began = time.monotonic()
    recognizer.recognize(clip, RATE)
    return time.monotonic() - began


def _milliseconds(seconds: Sequence[float]) -> int:
    return round(1000 * float(np.percentile(seconds, 95)))


def latency(bench: Bench) -> Iterator[Row]:
    """The 95th percentile, in milliseconds."""
    yield [f"seconds after the speech, {bench.am}", "whole file", "OpenAI", "Wyoming", "Vosk"]
    graph = orders_graph(bench)
    recognizer, orders = Recognizer(graph), list(order_clips(bench).values())[:_CLIPS]

    async def by_both(server: _Server, clips: Sequence[Clip]) -> Sequence[Sequence[_Answer]]:
        """The second client is two seconds behind the first."""

        async def in_turn(client: Any, delay: float) -> list[_Answer]:
            await asyncio.sleep(delay)
            return [await client(server, clip) for clip in clips]

        return await asyncio.gather(in_turn(_by_wyoming, 0), in_turn(_by_vosk, 2))

    with _serving(graph) as server:
        for tail in (None, *_TAILS):
            clips = [_trimmed(recognizer, clip, tail) if tail else clip for clip in orders]
            whole = [_whole_seconds(recognizer, clip) for clip in clips]
            uploaded = [_by_openai(server, clip) for clip in clips]
            live = ([a.seconds for a in answers] for answers in asyncio.run(by_both(server, clips)))
            yield [tail or "as recorded", *map(_milliseconds, (whole, uploaded, *live))]


async def _misbehave(server: _Server, clip: Clip, chance: random.Random) -> None:
    """Stalls, vanishes or sends rubbish, on either port."""
    port = chance.choice([server.port, server.wyoming_port])
    if port == server.port and chance.random() < 0.5:
        async with connect(f"ws://{_HOST}:{port}") as socket:
            openings: list[str | bytes] = [_CONFIG, "{", chance.randbytes(50_001)]
            await socket.send(chance.choice(openings))
            await socket.send(clip[: len(clip) // 2].tobytes())
            await asyncio.sleep(chance.choice([0, 1, 40]))
            socket.transport.abort()
        return
    _, writer = await asyncio.open_connection(_HOST, port)
    halves = [b"", b"POST /v1/text HT", b'{"type": "audio-chunk", "payload_length": 999}\n']
    writer.write(chance.choice([*halves, chance.randbytes(100_000)]))
    await asyncio.sleep(chance.choice([0, 1, 40]))
    writer.transport.abort()


async def _under_load(server: _Server, clips: Sequence[Clip], streams: int, seconds: float) -> Row:
    clients = (_by_wyoming, _by_vosk)
    alone = [[await client(server, clip, paced=False) for clip in clips] for client in clients]
    chance, end = random.Random(0), time.monotonic() + seconds
    delays, differing, sizes = [], [], []

    async def good(number: int) -> None:
        await asyncio.sleep(8 * number / streams)
        for turn in itertools.count(number):
            if time.monotonic() > end:
                return
            answer = await clients[number % 2](server, clips[turn % len(clips)])
            delays.append(answer.seconds)
            differing.append(answer.content != alone[number % 2][turn % len(clips)].content)

    async def bad() -> None:
        with contextlib.suppress(OSError, WebSocketException):
            await _misbehave(server, chance.choice(clips), chance)

    async with asyncio.TaskGroup() as group:
        for number in range(streams):
            group.create_task(good(number))
        troubles = []
        while time.monotonic() < end:
            troubles.append(group.create_task(bad()))
            await asyncio.sleep(1)
            sizes.append(round(server.megabytes()))
        for trouble in troubles:
            trouble.cancel()
    memory = ", ".join(str(max(part)) for part in np.array_split(sizes, 5))
    return [streams, round(seconds), len(delays), sum(differing), _milliseconds(delays), memory]


def _load_rows(bench: Bench, runs: Sequence[tuple[int, float]]) -> Iterator[Row]:
    yield ["streams", "seconds", "answers", "not as when alone", "latency, ms", "MB, by fifths"]
    clips = list(order_clips(bench).values())[:_CLIPS]
    for streams, seconds in runs:
        with _serving(orders_graph(bench)) as server:
            yield asyncio.run(_under_load(server, clips, streams, seconds))


def load(bench: Bench) -> Iterator[Row]:
    """With a bad client every second. The latency is the 95th percentile."""
    return _load_rows(bench, [(20, 600)])


def capacity(bench: Bench) -> Iterator[Row]:
    return _load_rows(bench, [(streams, 30) for streams in (30, 40, 50, 60)])
