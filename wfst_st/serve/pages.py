"""The web page, and the page that shows the OpenAPI description. Neither loads anything else."""

from __future__ import annotations

import base64
import hashlib
import html
import json
from collections.abc import Iterator, Mapping
from importlib import resources
from typing import Any

from starlette.responses import HTMLResponse


def _file(name: str) -> str:
    return resources.files("wfst_st.serve").joinpath("page", name).read_text(encoding="utf-8")


def _allowed(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _page(body: str, script: str = "") -> HTMLResponse:
    style = _file("style.css")
    policy = (
        f"default-src 'none'; style-src {_allowed(style)}; script-src {_allowed(script)} blob:; "
        "img-src data:; connect-src 'self'; form-action 'none'; frame-ancestors 'none'"
    )
    return HTMLResponse(
        '<!doctype html><html lang="en"><meta charset="utf-8"><title>wfst-st</title>'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><style>{style}</style>{body}<script>{script}</script>',
        headers={"content-security-policy": policy, "referrer-policy": "no-referrer"},
    )


def main_page() -> HTMLResponse:
    return _page(_file("body.html"), _file("microphone.js") + _file("answer.js") + _file("main.js"))


def _schema_block(title: str, schema: Any) -> str:
    text = html.escape(json.dumps(schema, indent=2))
    return f"<details><summary>{html.escape(title)}</summary><pre>{text}</pre></details>"


def _route_blocks(description: Mapping[str, Any]) -> Iterator[str]:
    for path, methods in description["paths"].items():
        for method, route in methods.items():
            yield f"<article><h2><code>{method.upper()} {html.escape(path)}</code></h2>"
            yield f"<p>{html.escape(route['description'])}</p>"
            for parameter in route.get("parameters", ()):
                yield _schema_block(
                    f"{parameter['name']}, in the {parameter['in']}", parameter["schema"]
                )
            for kind, content in route.get("requestBody", {}).get("content", {}).items():
                yield _schema_block(f"Body: {kind}", content["schema"])
            yield "</article>"


def api_page(description: Mapping[str, Any]) -> HTMLResponse:
    """FastAPI's own would fetch Swagger UI from another site."""
    schemas = description["components"]["schemas"]
    about = html.escape(description["info"]["description"])
    return _page(
        f"<main><header><h1>wfst-st API</h1></header><p>{about}</p>"
        + "".join(_route_blocks(description))
        + "<article><h2>Schemas</h2>"
        + "".join(_schema_block(name, schema) for name, schema in schemas.items())
        + "</article></main>"
    )
