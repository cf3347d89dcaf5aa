"""A visitor without a browser: it speaks Streamlit's protocol over a real WebSocket."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from streamlit.components.v2.bidi_component.main import _make_trigger_id
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.Slider_pb2 import Slider
from websockets.asyncio.client import ClientConnection, connect

WHEN_BUSY = 0.6
"""As in follower.js."""


@dataclass
class Rerun:
    seconds: float = 0
    """From asking until the whole page has arrived."""
    picture_seconds: float = 0
    picture: dict[str, Any] = field(default_factory=dict)
    """What the stage was sent."""
    upload_megabytes: int = 0
    """What the page's uploader takes."""
    errors: list[str] = field(default_factory=list)


@dataclass
class Visitor:
    socket: ClientConnection
    page: str
    query: str
    sliders: dict[str, Slider] = field(default_factory=dict)
    """Those on the page, by the name of their setting."""
    courier: tuple[str, str] = ("", "")
    """The ids of the component that carries a drag, and of its fragment."""
    outline_ids: list[int] = field(default_factory=list)

    async def move(self, name: str, position: int) -> Rerun:
        """Release a slider on one of its positions, counted from 0."""
        message, slider = BackMsg(), self.sliders[name]
        message.rerun_script.widget_states.widgets.add(id=slider.id).string_array_value.data.append(
            slider.options[position]
        )
        return await self.rerun(message)

    async def drag(self, name: str, first: int, last: int, seconds: float) -> list[Rerun]:
        """Ask for pictures as a browser in a crowd does: one at a time, at each new position. It ends on time."""
        answers, start, asked = [], perf_counter(), first
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while True:
                    position = round(first + (last - first) * min((perf_counter() - start) / seconds, 1))
                    if position != asked:
                        answers.append(await self._ask(name, asked := position))
                    await asyncio.sleep(WHEN_BUSY if answers and answers[-1].picture.get("refused") else 0.01)
        return answers

    async def _ask(self, name: str, position: int) -> Rerun:
        message, (component, fragment) = BackMsg(), self.courier
        label = self.sliders[name].options[position]
        drag = {"id": 1, "slider": f"{self.page}-{name}", "label": label, "outline_ids": self.outline_ids}
        trigger = message.rerun_script.widget_states.widgets.add(id=_make_trigger_id(component, "events"))
        trigger.json_trigger_value = json.dumps([{"event": "drag", "value": drag}])
        message.rerun_script.widget_states.widgets.add(id=component).json_value = "{}"
        message.rerun_script.fragment_id = fragment
        return await self.rerun(message)

    async def rerun(self, message: BackMsg | None = None) -> Rerun:
        message, seen, start = message or BackMsg(), Rerun(), perf_counter()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        await self.socket.send(message.SerializeToString())
        dragging = bool(message.rerun_script.fragment_id)
        last = ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY if dragging else ForwardMsg.FINISHED_SUCCESSFULLY
        while True:
            answer = ForwardMsg.FromString(await self.socket.recv(decode=False))
            element = answer.delta.new_element
            if answer.HasField("script_finished") and answer.script_finished == last:
                seen.seconds = perf_counter() - start
                return seen
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            elif element.HasField("slider"):
                self.sliders[element.slider.id.rpartition("-")[2]] = element.slider
            elif element.HasField("file_uploader"):
                seen.upload_megabytes = element.file_uploader.max_upload_size_mb
            elif element.bidi_component.component_name in ("epiexp_courier", "epiexp_stage"):
                component = element.bidi_component
                if is_courier := component.component_name == "epiexp_courier":
                    self.courier = component.id, answer.delta.fragment_id
                if is_courier == dragging:
                    seen.picture, seen.picture_seconds = json.loads(component.json), perf_counter() - start
                    shown = [pair["network"]["outline_id"] for pair in seen.picture.get("pairs", [])]
                    self.outline_ids = shown or self.outline_ids
            elif element.HasField("exception") or element.alert.format == element.alert.ERROR:
                seen.errors.append(element.exception.message or element.alert.body)


@asynccontextmanager
async def visiting(url: str, page: str, query: str) -> AsyncIterator[Visitor]:
    async with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        yield Visitor(socket, page, query)
