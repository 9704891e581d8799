"""OpenAI's routes for transcription and translation."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import FormData, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.subtitles import SUBTITLE_FORMATS
from wfst_st.pipeline.answers import subtitles, trusted_text
from wfst_st.pipeline.engine import Recognition
from wfst_st.serve.connections import Connections
from wfst_st.serve.options import UPLOAD_BYTES
from wfst_st.serve.replies import as_json, as_one, json_response, transcript_fields
from wfst_st.serve.service import Models, Service
from wfst_st.serve.uploads import Heard, Uploads

_FORMATS = ("json", "verbose_json", "text", *SUBTITLE_FORMATS)
_FIELDS = {
    "file": {"type": "string", "format": "binary", "description": "The audio."},
    "model": {"type": "string", "description": "Anything: the server has one model."},
    "response_format": {"type": "string", "enum": list(_FORMATS), "default": "json"},
    "stream": {"type": "boolean", "description": "Answer in server-sent events."},
}
_SCHEMA = {"type": "object", "required": ["file"], "properties": _FIELDS}
_FORM = {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": _SCHEMA}}}}


class _FormInMemory(MultiPartParser):
    spool_max_size = UPLOAD_BYTES + 1  # so no audio reaches the disk


async def _form_and_file(request: Request) -> tuple[FormData, bytes]:
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        raise InputError("send multipart/form-data, with the audio as `file`")
    try:
        form = await _FormInMemory(request.headers, request.stream(), max_files=1).parse()
    except (MultiPartException, ValueError) as error:
        raise InputError(f"the form cannot be read: {getattr(error, 'message', error)}") from None
    try:
        file = form.get("file")
        if not isinstance(file, UploadFile):
            raise InputError("the form has no `file` of audio")
        return form, await file.read()
    finally:
        await form.close()


def _untranslated(found: Recognition) -> Recognition:
    return replace(found, text=found.source, translation=None)


def _details(heard: Heard, models: Models) -> dict[str, Any]:
    """What `verbose_json` adds. Whisper's own measures are left out, since they are not ours."""
    spoken = [found for found in heard.utterances if trusted_text(found)]
    return {
        "duration": heard.seconds,
        "language": models.languages[0] if len(models.languages) == 1 else None,
        "words": [vars(word) for found in spoken for word in found.words],
        "segments": [
            {"id": number, **transcript_fields(found, models.recognizer())}
            for number, found in enumerate(spoken)
        ],
    }


def _events(text: str) -> Response:
    events = (
        {"type": "transcript.text.delta", "delta": text},
        {"type": "transcript.text.done", "text": text},
    )
    body = b"".join(b"data: " + as_json(event) + b"\n\n" for event in events)
    return Response(body, media_type="text/event-stream")


def openai_routes(service: Service, connections: Connections, uploads: Uploads) -> APIRouter:
    router = APIRouter(prefix="/v1", tags=["OpenAI"])

    async def respond(request: Request, *, translates: bool) -> Response:
        form, file = await _form_and_file(request)
        format, models = str(form.get("response_format") or "json"), service.models
        if format not in _FORMATS:
            raise InputError(f"response_format is one of {', '.join(_FORMATS)}")
        if translates and models.task != "translation":
            raise InputError("this server has no translation model; use /v1/audio/transcriptions")
        split = format in SUBTITLE_FORMATS or (format == "verbose_json" and models.task != "intent")
        heard = await connections.of(request.scope).work(uploads.hear, models, file, split=split)
        if not translates:
            heard = heard._replace(utterances=[*map(_untranslated, heard.utterances)])
        if format in SUBTITLE_FORMATS:
            return Response(subtitles(heard.utterances, format), media_type="text/plain")
        fields = transcript_fields(as_one(heard.utterances), models.recognizer())
        if str(form.get("stream")).lower() == "true":
            return _events(fields["text"])
        if format == "text":
            return Response(fields["text"] + "\n", media_type="text/plain")
        return json_response(
            fields | _details(heard, models) if format == "verbose_json" else fields
        )

    @router.post("/audio/transcriptions", openapi_extra=_FORM)
    async def transcribe(request: Request) -> Response:
        """The words that were said. With a grammar, also `intent`, `slots` and `confidence`."""
        return await respond(request, translates=False)

    @router.post("/audio/translations", openapi_extra=_FORM)
    async def translate(request: Request) -> Response:
        """The translation, in the model's target language."""
        return await respond(request, translates=True)

    @router.get("/models")
    async def models() -> Response:
        """The one model."""
        model = {"id": service.name, "object": "model", "created": 0, "owned_by": "wfst-st"}
        return json_response({"object": "list", "data": [model]})

    return router
