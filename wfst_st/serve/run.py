"""Opens the ports, serves until a signal comes, and then finishes what is in flight."""

from __future__ import annotations

import asyncio
import contextlib
import signal
import socket
from collections.abc import Iterator

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from wfst_st.base.errors import InputError, log
from wfst_st.io.source import PathLike
from wfst_st.pipeline.stream import Stream
from wfst_st.serve.app import make_app
from wfst_st.serve.connections import Connections
from wfst_st.serve.guard import is_loopback
from wfst_st.serve.options import MESSAGE_BYTES, ServeOptions
from wfst_st.serve.service import Service
from wfst_st.serve.wyoming import WyomingServer
from wfst_st.speech.decode.options import DecodeOptions

_BUSY = (
    b"HTTP/1.1 503 Service Unavailable\r\nretry-after: 1\r\nconnection: close\r\n"
    b"content-type: application/json\r\n\r\n"
    b'{"error": {"message": "the server has too many connections", "type": "server_error"}}'
)
_LINGER_SECONDS = 0.2


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """Left to itself, uvicorn cuts WebSockets off at once."""
        yield


def _counted_protocol(connections: Connections) -> type[asyncio.Protocol]:
    """uvicorn would wait for ever for a client that sends half a request."""

    class Counted(H11Protocol):
        def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
            if connections.admit(transport):
                super().connection_made(transport)
                return
            # The request is read and ignored, since closing on unread bytes would lose the reply.
            transport.set_protocol(asyncio.Protocol())
            transport.write(_BUSY)
            transport.write_eof()
            asyncio.get_running_loop().call_later(_LINGER_SECONDS, transport.abort)

    return Counted


@contextlib.contextmanager
def _bound(options: ServeOptions, port: int) -> Iterator[socket.socket]:
    """It does not listen yet, so clients are turned away while the model loads."""
    with contextlib.ExitStack() as stack:
        try:
            found = socket.getaddrinfo(options.host, port, type=socket.SOCK_STREAM)
            family, kind, protocol, _, address = min(found, key=lambda one: one[0])  # IPv4 first
            _check_exposure(str(address[0]), options)
            bound = stack.enter_context(socket.socket(family, kind, protocol))
            bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            bound.bind(address)
        except (OSError, UnicodeError) as error:
            reason = getattr(error, "strerror", error)
            raise InputError(f"cannot listen on {options.host}, port {port}: {reason}") from None
        yield bound


def _check_exposure(address: str, options: ServeOptions) -> None:
    if is_loopback(address):
        return
    if options.token is None:
        raise InputError(
            f"other machines can reach {options.host}, so it needs --token, or WFST_ST_TOKEN"
        )
    if options.wyoming_port is not None and not options.open_wyoming:
        raise InputError(
            f"Wyoming has no token, so whoever can reach {options.host} could use it. If you "
            "trust that network, add --open-wyoming."
        )


def _address(bound: socket.socket) -> str:
    host, port = bound.getsockname()[:2]
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


async def _serve(
    service: Service, options: ServeOptions, http: socket.socket, wyoming: socket.socket | None
) -> None:
    connections, stop = Connections(options), asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    config = uvicorn.Config(
        make_app(service, connections, options),
        http=_counted_protocol(connections),
        ws="websockets-sansio",
        ws_max_size=MESSAGE_BYTES,
        ws_ping_interval=None,  # a client that is busy sending would miss its turn to answer
        ws_per_message_deflate=False,
        lifespan="off",
        log_config=None,
        log_level="error",
        access_log=False,  # an address may hold the token
        proxy_headers=False,
        server_header=False,
    )
    server, listeners = _Server(config), []
    serving = asyncio.create_task(server.serve([http]))
    while not (server.started or serving.done()):
        await asyncio.sleep(0.01)
    if wyoming:
        answer = WyomingServer(service, connections, options).answer
        listeners.append(await asyncio.start_server(answer, sock=wyoming))
        log.info("Wyoming is at tcp://%s", _address(wyoming))
    log.info("serving %s at http://%s/", service.name, _address(http))
    await connections.watch(stop)
    for listener in (*listeners, *server.servers):
        listener.close()
    log.info("finishing what is in flight")
    await connections.drain()
    server.should_exit = True
    await serving


def serve(path: PathLike, decoding: DecodeOptions, options: ServeOptions) -> None:
    if options.port and options.port == options.wyoming_port:
        raise InputError("--port and --wyoming-port must differ")
    with contextlib.ExitStack() as stack:
        http, wyoming = stack.enter_context(_bound(options, options.port)), None
        if options.wyoming_port is not None:
            wyoming = stack.enter_context(_bound(options, options.wyoming_port))
        service = Service(path, decoding)
        if service.models.speech:  # so that a graph which takes no audio is refused now
            Stream(service.models.speech, options.pause)
        asyncio.run(_serve(service, options, http, wyoming))
