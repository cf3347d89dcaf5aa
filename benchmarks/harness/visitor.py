"""A visitor without a browser: it speaks Streamlit's protocol over a real WebSocket, and uses HTTP for the rest."""

import asyncio
import base64
import io
import json
import zlib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from dataclasses import dataclass, field
from http import HTTPStatus
from time import perf_counter
from typing import NamedTuple, cast
from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.harness.connections import Connections
from epiexp.ui.classroom.votes_route import ClassReport

WAIT_WHEN_BUSY = 0.6
"""As in follower.js."""


@dataclass
class Bundle:
    """What `epiexp.pictures.packing.bundle` joined, with each part still compressed."""

    outlines: dict[int, bytes]
    bodies: dict[str, bytes]
    last: bool

    @classmethod
    def read(cls, content: bytes) -> "Bundle":
        stream = io.BytesIO(content)
        contents = json.loads(stream.readline())
        outlines, bodies = (
            {name: stream.read(size) for name, size in contents[kind]} for kind in ("outlines", "pictures")
        )
        return cls(outlines, bodies, contents["last"])


def curves_of(body: bytes) -> str:
    """The JSON of a picture's first chart."""
    return str(json.loads(zlib.decompress(body))["pairs"][0]["curves"])


@dataclass
class Rerun:
    """A page as it arrived."""

    seconds: float = 0
    """From asking until the whole page has arrived."""
    picture: bytes = b""
    """The compressed body of the stage's picture."""
    upload_megabytes: int = 0
    """What the page's uploader takes."""
    errors: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    """The page's Markdown."""
    downloads: dict[str, str] = field(default_factory=dict)
    """The ids of the files that are made when a button is pressed, by its label."""
    nbytes: int = 0


class Ballot(NamedTuple):
    """A class's ballot on a page, and the request that asks after it."""

    component_id: str
    path: str
    query: dict[str, str]
    choices: list[str]
    round: int


@dataclass
class Visitor:
    """One session. Sliders are named by their setting, and their positions count from 0."""

    socket: ClientConnection
    http: Connections
    page: str
    query: str
    sliders: dict[str, Slider] = field(default_factory=dict)
    paths: dict[str, str] = field(default_factory=dict)
    """Where each slider's stops are."""
    fetch_at_once: str = ""
    """A browser fetches all sliders' stops whenever this changes to another text."""
    stops: dict[str, bytes] = field(default_factory=dict)
    """Those that have arrived, of the one slider that it fetches, by label."""
    position: int = 0
    cached_messages: dict[str, ForwardMsg] = field(default_factory=dict)
    """The large messages of the last page, by hash. The server need not send them again."""
    buttons: dict[str, str] = field(default_factory=dict)
    """Their ids, by label."""
    ballot: Ballot | None = None
    session_id: str = ""
    tabs_id: str = ""

    async def open_tab(self, label: str) -> Rerun:
        message = BackMsg()
        message.rerun_script.widget_states.widgets.add(id=self.tabs_id, string_value=label)
        return await self.rerun(message)

    async def download(self, file_id: str) -> Rerun:
        """Press a download button, and fetch its file."""
        message, start = BackMsg(), perf_counter()
        message.backend_operation_request.session_id = self.session_id
        message.backend_operation_request.deferred_file.file_id = file_id
        await self.socket.send(message.SerializeToString())
        answer = ForwardMsg()
        while not answer.HasField("backend_operation_response"):
            answer = ForwardMsg.FromString(await self.socket.recv(decode=False))
        if error := answer.backend_operation_response.error_msg:
            return Rerun(errors=[error])
        _, content = await self.request("GET", answer.backend_operation_response.deferred_file.url.lstrip("/"), {})
        return Rerun(perf_counter() - start, nbytes=len(content))

    async def press(self, label: str) -> Rerun:
        message = BackMsg()
        message.rerun_script.widget_states.widgets.add(id=self.buttons[label], trigger_value=True)
        return await self.rerun(message)

    async def follow_teacher(self) -> Rerun:
        assert self.ballot
        message, events = BackMsg(), json.dumps([{"event": "follow", "value": True}])
        trigger = f"$$STREAMLIT_INTERNAL_KEY_{self.ballot.component_id}__events"
        message.rerun_script.widget_states.widgets.add(id=trigger, json_trigger_value=events)
        return await self.rerun(message)

    async def ask_class(self, choice: int | None = None) -> ClassReport:
        """Ask how the class stands, as `ballot.js` does, and vote if a choice is given."""
        assert self.ballot
        query = self.ballot.query | ({} if choice is None else {"choice": str(choice), "round": str(self.ballot.round)})
        return cast(ClassReport, json.loads((await self.request("POST", self.ballot.path, query))[1]))

    async def move(self, name: str, position: int) -> Rerun:
        """Let go of a slider at a position."""
        message, slider, self.position = BackMsg(), self.sliders[name], position
        state = message.rerun_script.widget_states.widgets.add(id=slider.id)
        state.string_array_value.data.append(slider.options[position])
        return await self.rerun(message)

    async def fetch_stops(self, name: str) -> None:
        """Fetch all of a slider's stops, as a browser does once the slider is reached."""
        path, have = self.paths[name], list[str]()
        while self.paths.get(name) == path:
            status, content = await self.get(name, near=str(self.position), have="|".join(have))
            if status == HTTPStatus.NOT_FOUND:  # The next page is on its way.
                return
            self.stops |= (bundle := Bundle.read(content)).bodies
            have += bundle.bodies
            if bundle.last:
                return

    async def drag(self, name: str, last: int, seconds: float) -> int:
        """Move evenly to a position, and count the pictures that a browser would have: stops, or else previews."""
        first, start, shown = self.position, perf_counter(), set()
        while (elapsed := perf_counter() - start) < seconds:
            self.position = round(first + (last - first) * elapsed / seconds)
            label, wait = self.sliders[name].options[self.position], 1 / 60
            if label in self.stops or label in shown or (await self.get(name, preview=label))[0] == HTTPStatus.OK:
                shown.add(label)
            else:
                wait = min(WAIT_WHEN_BUSY, seconds - elapsed)
            await asyncio.sleep(wait)
        return len(shown)

    async def get(self, name: str, **query: str) -> tuple[int, bytes]:
        """Ask for a slider's stops, and return the status and the content."""
        return await self.request("GET", self.paths[name], query)

    async def request(self, method: str, path: str, query: dict[str, str]) -> tuple[int, bytes]:
        return await self.http.request(method, f"{path}?{urlencode(query)}")

    async def rerun(self, message: BackMsg | None = None) -> Rerun:
        message, seen, start = message or BackMsg(), Rerun(), perf_counter()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        message.rerun_script.cached_message_hashes.extend(self.cached_messages)
        cached, self.cached_messages = self.cached_messages, {}
        await self.socket.send(message.SerializeToString())
        while True:
            answer = ForwardMsg.FromString(sent := await self.socket.recv(decode=False))
            seen.nbytes += len(sent)
            if (answer := cached.get(answer.ref_hash, answer)).metadata.cacheable:
                self.cached_messages[answer.hash] = answer
            element = answer.delta.new_element
            self.session_id = answer.new_session.initialize.session_id or self.session_id
            self.tabs_id = answer.delta.add_block.tab_container.id or self.tabs_id
            if answer.HasField("script_finished") and answer.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                seen.seconds = perf_counter() - start
                return seen
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            elif element.HasField("slider"):
                self.sliders[_setting(element.slider.id)] = element.slider
            elif element.HasField("button"):
                self.buttons[element.button.label] = element.button.id
            elif element.download_button.deferred_file_id and not element.download_button.disabled:
                seen.downloads[element.download_button.label] = element.download_button.deferred_file_id
            elif element.bidi_component.component_name == "epiexp_ballot":
                data = json.loads(element.bidi_component.json)
                given = data["here"] | {"voter": data["voter"]}
                query = {name: str(given[name]) for name in ("lesson", "step", "voter") if given[name] is not None}
                self.ballot = Ballot(
                    element.bidi_component.id, data["path"], query, data["choices"], data["report"].get("round", 0)
                )
            elif element.HasField("file_uploader"):
                seen.upload_megabytes = element.file_uploader.max_upload_size_mb
            elif element.HasField("markdown"):
                seen.texts.append(element.markdown.body)
            elif element.bidi_component.component_name == "epiexp_page_data":
                data = json.loads(element.bidi_component.json)
                seen.picture = Bundle.read(base64.b64decode(data["bundle"])).bodies[""]
                self.paths = {_setting(key): slider["path"] for key, slider in data["sliders"].items()}
                self.fetch_at_once = data["fetch_at_once"]
            elif element.HasField("exception") or element.alert.format == element.alert.ERROR:
                seen.errors.append(element.exception.message or element.alert.body)
            elif element.HasField("alert"):
                seen.notes.append(element.alert.body)


def _setting(key: str) -> str:
    return key.rpartition("-")[2]


@asynccontextmanager
async def visiting(url: str, page: str, query: str) -> AsyncIterator[Visitor]:
    async with connect(
        f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None, ping_interval=None
    ) as socket:
        with closing(Connections(url)) as http:
            yield Visitor(socket, http, page, query)
