"""A visitor without a browser: it speaks Streamlit's protocol over a real WebSocket."""

import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect


@dataclass
class Rerun:
    seconds: float = 0
    """From asking until the whole page has arrived."""
    traces: Any = None
    """Of the page's first chart."""
    errors: list[str] = field(default_factory=list)


@dataclass
class Visitor:
    socket: ClientConnection
    page: str
    query: str
    sliders: dict[str, Any] = field(default_factory=dict)
    """Those on the page, by the name of their setting."""

    async def move(self, name: str, position: int) -> Rerun:
        """Release a slider on one of its positions, counted from 0."""
        message, slider = BackMsg(), self.sliders[name]
        widget = message.rerun_script.widget_states.widgets.add(id=slider.id)
        if slider.options:
            widget.string_array_value.data.append(slider.options[position])
        else:
            widget.double_array_value.data.append(slider.min + position * slider.step)
        return await self.rerun(message)

    async def rerun(self, message: BackMsg | None = None) -> Rerun:
        message, seen, start = message or BackMsg(), Rerun(), perf_counter()
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        await self.socket.send(message.SerializeToString())
        while not (answer := ForwardMsg.FromString(await self.socket.recv(decode=False))).HasField("script_finished"):
            element = answer.delta.new_element
            if answer.HasField("page_info_changed"):
                self.query = answer.page_info_changed.query_string
            elif element.HasField("slider"):
                self.sliders[element.slider.id.rpartition("-")[2]] = element.slider
            elif element.HasField("plotly_chart"):
                seen.traces = seen.traces or json.loads(element.plotly_chart.spec)["data"]
            elif element.HasField("exception") or element.alert.format == element.alert.ERROR:
                seen.errors.append(element.exception.message or element.alert.body)
        seen.seconds = perf_counter() - start
        return seen


@asynccontextmanager
async def visiting(url: str, page: str, query: str) -> AsyncIterator[Visitor]:
    async with connect(f"{url.replace('http', 'ws')}/_stcore/stream", max_size=None, proxy=None) as socket:
        yield Visitor(socket, page, query)
