"""Wyoming's framing. Its own library would read a message of any size."""

from __future__ import annotations

import asyncio
import json
from typing import Any, NamedTuple

from wfst_st.base.errors import InputError
from wfst_st.serve.options import MESSAGE_BYTES


class Event(NamedTuple):
    type: str
    data: dict[str, Any]
    payload: bytes = b""

    def encode(self) -> bytes:
        """Replies have no payload."""
        data = json.dumps(self.data).encode()
        return json.dumps({"type": self.type, "data_length": len(data)}).encode() + b"\n" + data


def _object(text: bytes) -> dict[str, Any]:
    try:
        value = json.loads(text)
    except (ValueError, RecursionError):
        value = None
    if not isinstance(value, dict):
        raise InputError("an event begins with a line of JSON, and its data is a JSON object")
    return value


def _length(header: dict[str, Any], name: str) -> int:
    length = header.get(name) or 0
    if type(length) is not int or not 0 <= length <= MESSAGE_BYTES:
        raise InputError(f"{name} must be a number from 0 to {MESSAGE_BYTES}")
    return length


async def read_event(reader: asyncio.StreamReader) -> Event | None:
    """None once the client has gone. The reader's own limit holds for the first line."""
    try:
        header = _object(await reader.readuntil(b"\n"))
        kind, data = header.get("type"), header.get("data") or {}
        if not (isinstance(kind, str) and isinstance(data, dict)):
            raise InputError("an event has a `type`, and its `data` is an object")
        data_length, payload_length = (_length(header, f"{n}_length") for n in ("data", "payload"))
        if data_length:
            data |= _object(await reader.readexactly(data_length))
        return Event(kind, data, await reader.readexactly(payload_length))
    except asyncio.IncompleteReadError:
        return None
    except asyncio.LimitOverrunError:
        raise InputError("the event's first line is too long") from None
