"""Where a server listens, whom it answers, and how much it takes."""

from __future__ import annotations

from dataclasses import dataclass, field

from wfst_st.base.errors import InputError

MESSAGE_BYTES = 1 << 20  # of a WebSocket message, a Wyoming event or a JSON body
UPLOAD_BYTES = 25 << 20
TEXT_LETTERS = 2000
HYPOTHESES = 100
UPLOADS_AT_ONCE = 4  # that are being decoded; the others wait


@dataclass(frozen=True)
class ServeOptions:
    host: str = "127.0.0.1"
    port: int = 2700  # 0 is any that is free
    wyoming_port: int | None = None
    wyoming_languages: tuple[str, ...] = ()  # in place of those that the model tells
    open_wyoming: bool = False  # whether Wyoming, which has no token, may leave the loopback
    token: str | None = field(default=None, repr=False)
    origins: tuple[str, ...] = ()  # of other sites whose pages may use the server
    pause: float | None = None  # that ends an utterance; None is the model's usual one
    max_connections: int = 128
    max_seconds: float = 600.0  # of an upload, or of a Wyoming request
    idle_seconds: float = 30.0  # in which a client must complete its next message

    def __post_init__(self) -> None:
        if not (self.max_connections > 0 and self.max_seconds > 0 and self.idle_seconds > 0):
            raise InputError("--max-connections, --max-seconds and --idle-seconds must be above 0")
        if self.token is not None and not (
            self.token.isascii() and self.token.split() == [self.token]
        ):
            raise InputError("a token is one word of ASCII characters")
