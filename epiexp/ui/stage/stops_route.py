"""Answer a browser's requests for a slider's stops, over plain HTTP. `browser/stops.js` asks.

`?near=INDEX&have=LABEL|LABEL…` waits for stops that the browser lacks, and gives the nearest first.
`?preview=LABEL` gives one picture at once, or 503 if the server is busy, or 422 if it is too much work.
"""

import asyncio
import threading
from collections.abc import Collection
from http import HTTPStatus

from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import Response

from epiexp.core.errors import InputError
from epiexp.pictures.packing import Picture, bundle
from epiexp.ui.hosting import workers
from epiexp.ui.hosting.streamlit_internals import add_route
from epiexp.ui.stage.stops import SliderStops, find_stops

PATH = "media/epiexp-stops"
"""The route lies below /media/, so that any proxy that passes on Streamlit's images passes it on too."""
POLL_SECONDS, BUSY_POLL_SECONDS, MAX_POLLS = 0.3, 1.0, 12
MAX_BYTES = 300_000
"""An answer ends once it is this long, so that on a slow line the nearest stops do not wait for the rest."""
_HEADERS = {"Cache-Control": "no-store", "Content-Encoding": "identity"}  # A bundle is compressed already.
_previewing = threading.Lock()


def serve_stops() -> bool:
    """Add the route for stops to the server, and return whether that worked."""
    return add_route(PATH + "/{token}", _answer)


async def _answer(request: Request) -> Response:
    query = request.query_params
    if not (stops := find_stops(request.path_params["token"])):
        return Response(status_code=HTTPStatus.NOT_FOUND)
    if query.get("preview") in stops.labels:
        return await run_in_threadpool(_preview, stops, query["preview"])
    near = query.get("near", "")
    if "preview" in query or not (near.isdecimal() and len(near) < 6):
        return Response(status_code=HTTPStatus.BAD_REQUEST)
    have = set(query.get("have", "").split("|"))
    by_distance = sorted(range(len(stops.labels)), key=lambda index: abs(index - int(near)))
    missing = [stops.labels[index] for index in by_distance if stops.labels[index] not in have]
    for poll in range(MAX_POLLS):
        ready = _made(stops, missing)
        to_come = [label for label in missing if label not in ready and label not in stops.skipped]
        is_full = sum(len(each.body) for each in ready.values()) >= MAX_BYTES
        if to_come:
            stops.want(to_come)
        # Answering each stop as it is made would cost a class thousands of requests.
        if not to_come or is_full or (ready and poll) or await request.is_disconnected():
            break
        stops.open_requests += 1
        try:
            await asyncio.sleep(BUSY_POLL_SECONDS if workers.pages_are_waiting() else POLL_SECONDS)
        finally:
            stops.open_requests -= 1
    known = {outline for label in have if (picture := stops.picture(label)) for outline in picture.outlines}
    return _respond(bundle(ready, known, last=not to_come))


def _made(stops: SliderStops, labels: Collection[str]) -> dict[str, Picture]:
    made, size = {}, 0
    for label in labels:
        if size < MAX_BYTES and (picture := stops.picture(label)):
            made[label] = picture
            size += len(picture.body)
    return made


def _preview(stops: SliderStops, label: str) -> Response:
    """Answer a request for a preview. The server makes one at a time, and none while a page waits for a job."""
    if picture := stops.picture(label):
        return _respond(bundle({label: picture}))
    if workers.pages_are_waiting() or not _previewing.acquire(blocking=False):
        return Response(status_code=HTTPStatus.SERVICE_UNAVAILABLE)
    try:
        return _respond(bundle({label: stops.preview(label)}))
    except InputError:
        return Response(status_code=HTTPStatus.UNPROCESSABLE_ENTITY)
    finally:
        _previewing.release()


def _respond(content: bytes) -> Response:
    return Response(content, media_type="application/octet-stream", headers=_HEADERS)
