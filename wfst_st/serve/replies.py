"""The parts of replies that several protocols share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import pydantic_core
from starlette.responses import Response

from wfst_st.base.errors import InputError
from wfst_st.formats.corpora.parses import Parse
from wfst_st.formats.pictures.lattice import format_svg
from wfst_st.lattice.lattice import Lattice
from wfst_st.lattice.paths import Scales
from wfst_st.lattice.sentences import likeliest_sentences, merged
from wfst_st.pipeline.answers import json_fields, trusted_text
from wfst_st.pipeline.engine import Recognition, RecognitionEngine
from wfst_st.pipeline.stream import refused_as_part
from wfst_st.understand.parse.engine import NOTHING_SAID

_DRAWN_SENTENCES = 8


def as_json(value: object) -> bytes:
    return pydantic_core.to_json(value, inf_nan_mode="null")


def json_response(value: object, status: int = 200) -> Response:
    return Response(as_json(value), status, media_type="application/json")


def error_response(status: int, message: str) -> Response:
    """In OpenAI's form, on every route."""
    kind = "authentication_error" if status == 401 else "invalid_request_error"
    text = message.encode(errors="replace").decode()
    return json_response(
        {"error": {"message": text, "type": kind, "param": None, "code": None}}, status
    )


def transcript_fields(found: Recognition | None, engine: RecognitionEngine) -> dict[str, Any]:
    """`decode`'s JSON for clients that go by `text`. A refusal's words are in `heard` instead."""
    if found is None:
        parse = Parse("", None, reason=NOTHING_SAID)
        return parse.to_json() if engine.has_grammar else {"text": ""}
    fields = json_fields(found)
    del fields["words"], fields["partial"]  # these protocols mean something else by them
    if found.parse and found.parse.intent is None:
        fields["heard"] = found.text
    return fields | {"text": trusted_text(found)}


def as_one(utterances: Sequence[Recognition]) -> Recognition | None:
    """For a protocol that has one answer to a request. Several are no single command."""
    if len(utterances) <= 1:
        return next(iter(utterances), None)
    joined = Recognition(
        text=" ".join(found.text for found in utterances),
        source=" ".join(found.source for found in utterances),
        words=tuple(word for found in utterances for word in found.words),
        parse=None,
        partial=any(found.partial for found in utterances),
        lattice=Lattice.from_words([]),
        seconds=sum(found.seconds for found in utterances),
        active_states=0.0,
        start=utterances[0].start,
        end=utterances[-1].end,
    )
    return refused_as_part(joined) if utterances[0].parse else joined


def rivals(
    found: Recognition, engine: RecognitionEngine, count: int
) -> dict[tuple[str, ...], float]:
    """The lattice's likeliest sentences, with their costs."""
    return likeliest_sentences(found.lattice, count, Scales(1, engine.decoder.acoustic_scale))


def lattice_picture(found: Recognition, engine: RecognitionEngine) -> str | None:
    """SVG. A decoder's own lattice repeats each sentence with many timings, and is unreadable."""
    sentences = rivals(found, engine, _DRAWN_SENTENCES)
    try:
        return format_svg(merged(sentences), "", Scales()) if any(sentences) else None
    except InputError:  # too large to draw
        return None
