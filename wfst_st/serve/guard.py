"""Who may use the HTTP server, and how much they may send."""

from __future__ import annotations

import hmac
import ipaddress
from urllib.parse import urlsplit

from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from wfst_st.base.errors import shown
from wfst_st.serve.connections import Connections
from wfst_st.serve.options import MESSAGE_BYTES, UPLOAD_BYTES, ServeOptions
from wfst_st.serve.replies import error_response

_UPLOAD_PATHS = ("/v1/audio/", "/v1/speech")


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def _host_name(url: str) -> str:
    try:
        return urlsplit(url).hostname or ""
    except ValueError:
        return ""


def _too_large(most: int) -> str:
    return f"the request is larger than {most >> 20} MiB"


class Guard:
    """ASGI middleware, for WebSockets too."""

    def __init__(self, app: ASGIApp, options: ServeOptions, connections: Connections) -> None:
        self._app = app
        self._options = options
        self._connections = connections

    def _has_token(self, request: HTTPConnection, token: str) -> bool:
        """A browser's WebSocket can send no header, so the address may have it."""
        scheme, _, in_header = request.headers.get("authorization", "").partition(" ")
        given = [request.query_params.get("token", "")]
        if scheme.lower() == "bearer":
            given.append(in_header.strip())
        return any(
            hmac.compare_digest(one.encode(errors="replace"), token.encode()) for one in given
        )

    def _is_own_name(self, host: str) -> bool:
        """Another site's name can be made to lead here, and its pages then have our origin."""
        name = _host_name(f"//{host}")
        allowed = [self._options.host.lower(), *map(_host_name, self._options.origins)]
        return is_loopback(name) or name in allowed

    def _refusal(self, request: HTTPConnection, most_bytes: int) -> Response | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if origin not in (None, f"http://{host}", f"https://{host}", *self._options.origins):
            return error_response(403, f"pages of {shown(origin or '')} need --allow-origin")
        if self._options.token is None:
            if not self._is_own_name(host):
                return error_response(
                    403, f"the name {shown(host)} needs --token or --allow-origin"
                )
        elif not self._has_token(request, self._options.token):
            response = error_response(
                401, "send `Authorization: Bearer TOKEN`, or add ?token=TOKEN"
            )
            response.headers["www-authenticate"] = "Bearer"
            return response
        if int(request.headers.get("content-length", 0)) > most_bytes:
            return error_response(413, _too_large(most_bytes))
        return None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        most_bytes = UPLOAD_BYTES if scope["path"].startswith(_UPLOAD_PATHS) else MESSAGE_BYTES
        if refusal := self._refusal(HTTPConnection(scope), most_bytes):
            if scope["type"] == "websocket":
                await send({"type": "websocket.close"})  # which the client sees as 403
            else:
                await refusal(scope, receive, send)
            return
        self._connections.of(scope).touch()
        received = 0

        async def receive_within_limit() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > most_bytes:
                raise HTTPException(413, _too_large(most_bytes))
            return message

        await self._app(scope, receive_within_limit, send)
