"""Serve Streamlit's own scripts compressed and from memory.

Streamlit reads them from disk for each visitor, and sends them as they are: 8 MB for every phone on the room's Wi-Fi.
"""

import gzip
import threading
from functools import cache, partial
from pathlib import Path

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response

from epiexp import browser
from epiexp.ui.hosting.streamlit_internals import add_route, static_files

_HEADERS = {"Cache-Control": "public, immutable, max-age=31536000", "Vary": "Accept-Encoding"}
"""A script's name has a digest of its content, so a browser may keep it for ever."""
_TYPE = "application/javascript"
_compressed: dict[str, bytes] = {}
_compressing = threading.Lock()


@cache
def _files() -> dict[str, Path]:
    return {path.name: path for path in static_files("js")}


@cache
def _first_styles() -> list[Path]:
    return [path for path in static_files("css") if path.name.startswith("index.")]


def serve_scripts() -> None:
    if _files():
        add_route("static/js/{name}.js", _answer)
    for path in _first_styles():
        add_route(f"static/css/{path.name}", partial(_styles_with_notice, path))


async def _styles_with_notice(path: Path, _: Request) -> Response:
    """Add a notice to Streamlit's styles, which are all that a browser too old for its scripts can use."""
    return Response(path.read_bytes() + browser.read("too_old.css").encode(), media_type="text/css", headers=_HEADERS)


async def _answer(request: Request) -> Response:
    if (name := f"{request.path_params['name']}.js") not in _files():
        return Response(status_code=404)
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return FileResponse(_files()[name], media_type=_TYPE, headers=_HEADERS)
    content = _compressed.get(name) or await run_in_threadpool(_compress, name)
    return Response(content, media_type=_TYPE, headers=_HEADERS | {"Content-Encoding": "gzip"})


def _compress(name: str) -> bytes:
    with _compressing:
        if name not in _compressed:
            _compressed[name] = gzip.compress(_files()[name].read_bytes(), 5)
        return _compressed[name]
