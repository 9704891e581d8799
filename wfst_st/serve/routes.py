"""Our own JSON routes: text, N-best lists, recordings and a grammar's lists."""

from dataclasses import asdict
from typing import Annotated, Any

from fastapi import APIRouter, Body, Request, Response
from pydantic import BaseModel, Field

from wfst_st.base.version import VERSION
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.lattices.nbest_json import lattice_of_alternatives
from wfst_st.lattice.lattice import Lattice
from wfst_st.pipeline.answers import json_fields
from wfst_st.serve.connections import Connections
from wfst_st.serve.options import HYPOTHESES, TEXT_LETTERS
from wfst_st.serve.replies import json_response, lattice_picture
from wfst_st.serve.service import Service
from wfst_st.serve.uploads import Uploads

_Text = Annotated[str, Field(max_length=TEXT_LETTERS)]
_Context = Annotated[
    dict[str, str | float | bool | None] | None, Field(description="For hassil's conditions.")
]
_AUDIO = {"audio/*": {"schema": {"type": "string", "format": "binary"}}}


class Sentence(BaseModel):
    text: _Text
    context: _Context = None


class Hypothesis(BaseModel):
    text: _Text
    score: float | None = Field(None, description="A log probability.")
    confidence: float | None = Field(None, description="Or else a probability, or Vosk's score.")


class NBest(BaseModel):
    alternatives: list[Hypothesis] = Field(min_length=1, max_length=HYPOTHESES)
    context: _Context = None


def json_routes(service: Service, connections: Connections, uploads: Uploads) -> APIRouter:
    router = APIRouter(tags=["wfst-st"])

    def answer(said: Lattice | str, context: _Context) -> Response:
        found = service.models.answer(said, context)
        return json_response(found.to_json() if isinstance(found, Parse) else asdict(found))

    def answer_nbest(nbest: NBest) -> Response:
        alternatives = [one.model_dump() for one in nbest.alternatives]
        return answer(lattice_of_alternatives(alternatives), nbest.context)

    def answer_speech(file: bytes, *, draws: bool) -> Response:
        models, utterances = service.models, []
        for found in uploads.hear(models, file, split=True).utterances:
            fields = json_fields(found)
            if draws:
                fields["lattice"] = lattice_picture(found, models.recognizer())
            utterances.append(fields)
        return json_response({"utterances": utterances})

    @router.get("/health")
    async def health() -> Response:
        """`status` is "ok". `task` is "intent", "translation" or "transcription"."""
        models = service.models
        takes = {"speech": models.speech is not None, "text": models.text is not None}
        about = {"model": service.name, "task": models.task, "version": VERSION}
        return json_response({"status": "ok", **about, **takes})

    @router.post("/v1/text")
    async def text(request: Request, sentence: Sentence) -> Response:
        """The JSON that `parse` or `translate --json` gives for a sentence."""
        return await connections.of(request.scope).work(answer, sentence.text, sentence.context)

    @router.post("/v1/nbest")
    async def nbest(request: Request, nbest: NBest) -> Response:
        """The same for another recogniser's N-best list."""
        return await connections.of(request.scope).work(answer_nbest, nbest)

    @router.post("/v1/speech", openapi_extra={"requestBody": {"required": True, "content": _AUDIO}})
    async def speech(request: Request, lattice: bool = False) -> Response:
        """The body is an audio file. `utterances` has what `decode --split` gives for it.

        With `lattice`, each also has a picture of its likeliest sentences, in SVG.
        """
        file = await request.body()
        return await connections.of(request.scope).work(answer_speech, file, draws=lattice)

    @router.put("/v1/lists/{name}")
    async def replace_list(
        request: Request, name: str, entries: Annotated[list[str | dict[str, Any]], Body()]
    ) -> Response:
        """Replaces one of the grammar's lists, for every client, until the server stops.

        An entry is a phrase, or an object with hassil's `in`, `out` and `context`.
        """
        await connections.of(request.scope).work(service.replace_list, name, entries)
        return json_response({"name": name, "entries": len(entries)})

    return router
