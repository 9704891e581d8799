"""vosk-server's WebSocket protocol."""

from __future__ import annotations

import json
from collections import deque
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from starlette.websockets import WebSocket, WebSocketDisconnect

from wfst_st.base.errors import InputError
from wfst_st.formats.audio.pcm import PcmFormat
from wfst_st.formats.audio.samples import checked_rate
from wfst_st.pipeline.answers import trusted_text
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.pipeline.stream import change_engine, flush
from wfst_st.serve.connections import Connections
from wfst_st.serve.live import LiveAudio
from wfst_st.serve.options import HYPOTHESES
from wfst_st.serve.replies import as_json, lattice_picture, rivals, transcript_fields
from wfst_st.serve.service import Service

_DONE, _GOING_AWAY, _REFUSED = 1000, 1001, 1008  # closing codes


@dataclass(frozen=True)
class _Config:
    rate: int = 8000  # as Vosk has it
    words: bool = True
    alternatives: int = 0
    lattice: bool = False  # ours: whether a final reply has a picture of it

    def updated(self, given: Any) -> _Config:
        if not isinstance(given, dict):
            raise InputError("the config must be an object")
        if "model" in given:
            raise InputError("a client cannot choose the model; leave `model` out of the config")
        try:
            rate = float(given.get("sample_rate", self.rate))
            alternatives = int(given.get("max_alternatives", self.alternatives))
        except (TypeError, ValueError, OverflowError):
            raise InputError("sample_rate and max_alternatives must be numbers") from None
        return replace(
            self,
            rate=checked_rate(rate),
            words=bool(given.get("words", self.words)),
            alternatives=min(max(alternatives, 0), HYPOTHESES),
            lattice=bool(given.get("lattice", self.lattice)),
        )


def _alternatives(found: Recognition | None, engine: RecognitionEngine, count: int) -> list[Any]:
    """The answer comes first. As in Vosk, a confidence is a negated cost."""
    if found is None or not trusted_text(found):
        return [{"text": "", "confidence": 1.0}]
    scores = {found.text: 0.0}
    for words, cost in rivals(found, engine, count).items():
        scores.setdefault(engine.interpreter.answer_for(" ".join(words)).text, -cost)
    return [{"text": text, "confidence": score} for text, score in scores.items()][:count]


def _final(found: Recognition | None, engine: RecognitionEngine, config: _Config) -> dict[str, Any]:
    reply = transcript_fields(found, engine)
    timed = found.words if found and config.words and reply["text"] else ()
    words = [{"word": word.word, "start": word.start, "end": word.end} for word in timed]
    if config.alternatives:
        del reply["text"]
        reply["alternatives"] = _alternatives(found, engine, config.alternatives)
        if words:
            reply["alternatives"][0]["result"] = words
    elif words:
        reply["result"] = [word | {"conf": reply.get("confidence", 1.0)} for word in words]
    if found and config.lattice:
        reply["lattice"] = lattice_picture(found, engine)
    return reply


class _Session:
    """What each message is answered with. Its methods take time."""

    def __init__(self, service: Service, pause: float | None) -> None:
        self.config = _Config()
        self._service = service
        self._pause = pause
        self.audio: LiveAudio | None = None
        self._ended: deque[Recognition] = deque()  # since each message gets just one reply

    def accept(self, data: bytes) -> dict[str, Any]:
        engine = self._service.models.recognizer()
        if self.audio is None:
            self.audio = LiveAudio(engine, PcmFormat(self.config.rate), self._pause)
        change_engine(self.audio.stream, engine)  # its lists may have been replaced
        self._ended += self.audio.accept(data)
        if self._ended:
            return _final(self._ended.popleft(), engine, self.config)
        return {"partial": self.audio.interim}

    def flush(self) -> list[dict[str, Any]]:
        engine = self._service.models.recognizer()
        ended: list[Recognition | None] = [*self._ended]
        if self.audio:
            ended += flush(self.audio.stream)
        self._ended.clear()
        return [_final(found, engine, self.config) for found in ended or [None]]


def _request(text: str) -> dict[str, Any]:
    try:
        request = json.loads(text)
    except (ValueError, RecursionError):
        request = None
    if not (isinstance(request, dict) and request.keys() & {"config", "eof", "reset"}):
        raise InputError('a text message is {"config": {...}}, {"eof": 1} or {"reset": 1}')
    return request


async def _converse(socket: WebSocket, session: _Session, connections: Connections) -> int:
    """Gives the code to close with."""
    connection = connections.of(socket.scope)
    while True:
        message = await socket.receive()
        if message["type"] == "websocket.disconnect":
            raise WebSocketDisconnect
        if (data := message.get("bytes")) is not None:
            is_brief = session.audio is not None and session.audio.is_brief(data)
            reply = await connection.step(partial(session.accept, data), is_brief=is_brief)
            await socket.send_text(as_json(reply).decode())
            if connections.is_stopping and "partial" not in reply:
                return _GOING_AWAY
            continue
        request = _request(message["text"])
        if "config" in request:
            session.config = session.config.updated(request["config"])
            continue
        for reply in await connection.work(session.flush):
            await socket.send_text(as_json(reply).decode())
        if "eof" in request:
            return _DONE


async def answer_vosk(
    socket: WebSocket, service: Service, connections: Connections, pause: float | None
) -> None:
    try:
        await socket.accept()
        try:
            code = await _converse(socket, _Session(service, pause), connections)
        except InputError as error:
            await socket.send_text(json.dumps({"error": str(error)}))
            code = _REFUSED
        await socket.close(code)
    except (WebSocketDisconnect, ConnectionError):
        pass
