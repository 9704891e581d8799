"""Wyoming's speech-to-text and intent services, as Home Assistant calls them."""

from __future__ import annotations

import asyncio
import math
from functools import partial
from typing import Any

from wfst_st.base.errors import InputError
from wfst_st.base.version import VERSION
from wfst_st.formats.audio.pcm import PcmFormat
from wfst_st.formats.corpora.parses import Parse, meaning_of_slot
from wfst_st.pipeline.answers import trusted_text
from wfst_st.pipeline.engine import Recognition
from wfst_st.serve.connections import Connection, Connections
from wfst_st.serve.live import LiveAudio
from wfst_st.serve.options import TEXT_LETTERS, ServeOptions
from wfst_st.serve.replies import as_one
from wfst_st.serve.service import Service
from wfst_st.serve.wyoming_events import Event, read_event

_ANSWERS = ("transcript", "intent", "not-recognized")


def _info(service: Service, options: ServeOptions) -> Event:
    about = {"attribution": {"name": "wfst-st", "url": ""}, "installed": True, "version": VERSION}
    languages = list(options.wyoming_languages) or service.models.languages
    model = about | {"name": service.name, "description": service.name, "languages": languages}
    program = about | {"name": "wfst-st", "description": "wfst-st", "models": [model]}
    return Event(
        "info",
        {
            "asr": [program] if service.models.speech else [],
            "intent": [program] if service.models.task == "intent" else [],
        },
    )


class _Session:
    """What each event is answered with. Its methods take time."""

    def __init__(self, service: Service, options: ServeOptions) -> None:
        self._service = service
        self._options = options
        self.audio: LiveAudio | None = None
        self._format: PcmFormat | None = None  # as the first chunk states it
        self._ended: list[Recognition] = []

    def forget_audio(self) -> None:
        self.audio, self._ended = None, []

    def accept(self, chunk: Event) -> None:
        stated: list[Any] = [chunk.data.get(name) for name in ("rate", "width", "channels")]
        format = PcmFormat(*stated)
        if self.audio is None:
            engine, self._format = self._service.models.recognizer(), format
            # The client says where the command ends.
            self.audio = LiveAudio(engine, format, math.inf if engine.has_grammar else None)
        if format != self._format:
            raise InputError("the audio's rate, width or channels changed within a request")
        if self.audio.seconds + format.seconds(chunk.payload) > self._options.max_seconds:
            raise InputError(f"the audio is longer than {self._options.max_seconds:g} seconds")
        self._ended += self.audio.accept(chunk.payload)

    def transcript(self) -> Event:
        found = as_one(self._ended + (self.audio.stream.finish() if self.audio else []))
        self.forget_audio()
        return Event("transcript", {"text": trusted_text(found) if found else ""})

    def intent(self, request: Event) -> Event:
        """It has no `text`, which Home Assistant would run as a template."""
        text = request.data.get("text")
        if not (isinstance(text, str) and len(text) <= TEXT_LETTERS):
            raise InputError(f"`text` must be a string of at most {TEXT_LETTERS} characters")
        parse = self._service.models.answer(text.encode(errors="replace").decode())
        if not isinstance(parse, Parse):
            raise InputError("this server translates, and has no intents")
        if parse.intent is None:
            return Event("not-recognized", {})
        entities = [{"name": slot.name, "value": meaning_of_slot(slot)} for slot in parse.slots]
        return Event("intent", {"name": parse.intent, "entities": entities})


class WyomingServer:
    def __init__(self, service: Service, connections: Connections, options: ServeOptions) -> None:
        self._service = service
        self._connections = connections
        self._options = options

    async def _reply(self, event: Event, session: _Session, connection: Connection) -> Event | None:
        match event.type:
            case "describe":
                return _info(self._service, self._options)
            case "ping":
                return Event("pong", {"text": event.data.get("text")})
            case "audio-start":
                await connection.work(session.forget_audio)
            case "audio-chunk":
                is_brief = session.audio is not None and session.audio.is_brief(event.payload)
                await connection.step(partial(session.accept, event), is_brief=is_brief)
            case "audio-stop":
                return await connection.work(session.transcript)
            case "transcript" | "recognize":
                return await connection.work(session.intent, event)
        return None

    async def _converse(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = self._connections.admit(writer.transport)
        if connection is None:
            raise InputError("the server has too many connections")
        session = _Session(self._service, self._options)
        while event := await read_event(reader):
            if reply := await self._reply(event, session, connection):
                writer.write(reply.encode())
                await writer.drain()
                if self._connections.is_stopping and reply.type in _ANSWERS:
                    return
            await asyncio.sleep(0)  # or a flood of small events would hold the event loop

    async def answer(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            await self._converse(reader, writer)
        except InputError as error:
            writer.write(Event("error", {"text": str(error), "code": "refused"}).encode())
        except OSError:  # the client has gone
            pass
        finally:
            writer.close()
