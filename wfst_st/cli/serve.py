import dataclasses
from typing import Any

import click

from wfst_st.base.errors import import_extra
from wfst_st.cli import options

_PORT = click.IntRange(0, 65535)


@click.command()
@click.argument("graph", metavar="GRAPH|MODEL")
@click.option("--host", help="The address to listen on.  [default: 127.0.0.1]")
@click.option("--port", type=_PORT, metavar="N", help="HTTP and WebSocket.  [default: 2700]")
@click.option("--wyoming-port", type=_PORT, metavar="N", help="Serve Home Assistant there too.")
@click.option(
    "--wyoming-language",
    "wyoming_languages",
    metavar="CODE",
    multiple=True,
    help="What Home Assistant is told, if the model cannot tell. Repeatable.",
)
@click.option("--open-wyoming", is_flag=True, help="Let other machines use Wyoming, with no token.")
@click.option(
    "--token",
    envvar="WFST_ST_TOKEN",
    help="What HTTP clients must send. WFST_ST_TOKEN keeps it out of the list of processes.",
)
@click.option(
    "--allow-origin",
    "origins",
    metavar="URL",
    multiple=True,
    callback=lambda _context, _option, urls: tuple(url.rstrip("/").lower() for url in urls),
    help="Another site whose pages may use the server. Repeatable.",
)
@click.option("--max-connections", type=options.COUNT, metavar="N", help="[default: 128]")
@click.option("--max-seconds", type=float, help="Of audio in one request.  [default: 600]")
@click.option("--idle-seconds", type=float, help="Before a client is dropped.  [default: 30]")
@options.pause
@options.recognition
def serve(graph: str, **arguments: Any) -> None:
    """Answer speech and text: a web page, Vosk's and OpenAI's clients, and Home Assistant.

    A model or a grammar file answers only text, unless --am is given.

    \b
      wfst-st serve graph
      wfst-st serve sentences.yaml --am openai/whisper-base --wyoming-port 10300
    """
    for library in ("fastapi", "python_multipart", "uvicorn", "websockets"):
        import_extra(library, "serve")
    from wfst_st.serve.options import ServeOptions
    from wfst_st.serve.run import serve
    from wfst_st.speech.decode.options import DecodeOptions

    of_server = {
        field.name: arguments.pop(field.name) for field in dataclasses.fields(ServeOptions)
    }
    decoding = DecodeOptions(**options.without_unset(arguments))
    serve(graph, decoding, ServeOptions(**options.without_unset(of_server)))
