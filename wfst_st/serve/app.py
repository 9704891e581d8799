"""The ASGI application: every HTTP route and the WebSocket, behind the guard."""

from fastapi import FastAPI, Request, Response, WebSocket
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp

from wfst_st.base.errors import InputError
from wfst_st.base.version import VERSION
from wfst_st.formats.audio.in_memory import TooLongError
from wfst_st.serve.connections import Connections
from wfst_st.serve.guard import Guard
from wfst_st.serve.openai import openai_routes
from wfst_st.serve.options import ServeOptions
from wfst_st.serve.pages import api_page, main_page
from wfst_st.serve.replies import error_response
from wfst_st.serve.routes import json_routes
from wfst_st.serve.service import Service
from wfst_st.serve.uploads import Uploads
from wfst_st.serve.vosk import answer_vosk

_ABOUT = (
    "/openapi.json has this as OpenAPI. A WebSocket on any path speaks vosk-server's protocol. "
    'An error is {"error": {"message": "..."}}.'
)
_CLIENTS_FAULTS = (
    InputError,
    HTTPException,
    RequestValidationError,
    ClientDisconnect,
    ConnectionError,
)


async def _explained(_request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return error_response(error.status_code, error.detail)
    if isinstance(error, RequestValidationError):
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        return error_response(
            422, f"{place:.80}: {first['msg']}. Send JSON, as /docs describes it."
        )
    return error_response(413 if isinstance(error, TooLongError) else 400, str(error))


def make_app(service: Service, connections: Connections, options: ServeOptions) -> ASGIApp:
    app = FastAPI(
        title="wfst-st", description=_ABOUT, version=VERSION, docs_url=None, redoc_url=None
    )
    uploads = Uploads(options)
    app.include_router(json_routes(service, connections, uploads))
    app.include_router(openai_routes(service, connections, uploads))
    for kind in _CLIENTS_FAULTS:
        app.add_exception_handler(kind, _explained)

    @app.get("/", include_in_schema=False)
    async def page() -> Response:
        return main_page()

    @app.get("/docs", include_in_schema=False)
    async def docs() -> Response:
        return api_page(app.openapi())

    @app.websocket("/{_path:path}")
    async def vosk(socket: WebSocket) -> None:
        await answer_vosk(socket, service, connections, options.pause)

    guarded = Guard(app, options, connections)
    if not options.origins:
        return guarded
    return CORSMiddleware(guarded, options.origins, allow_methods=["*"], allow_headers=["*"])
