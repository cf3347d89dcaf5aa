"""A proxy on loopback that stands in for bad Wi-Fi: it delays all traffic, and can cut it."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from time import monotonic
from urllib.parse import urlsplit


class Line:
    """The line to one server. Browsers open `url` in its place."""

    def __init__(self, server_url: str, round_trip: float) -> None:
        self.server, self.delay = urlsplit(server_url), round_trip / 2
        self.loop, self.is_up = asyncio.new_event_loop(), True
        self.writers: set[asyncio.StreamWriter] = set()
        threading.Thread(target=self.loop.run_forever, daemon=True).start()
        starting = asyncio.start_server(self._connect, "127.0.0.1", 0)
        self.listener = asyncio.run_coroutine_threadsafe(starting, self.loop).result()
        self.url = f"http://127.0.0.1:{self.listener.sockets[0].getsockname()[1]}"

    def cut(self) -> None:
        """Drop every connection, and refuse new ones until `mend`."""
        self.is_up = False
        for writer in list(self.writers):
            self.loop.call_soon_threadsafe(writer.transport.abort)

    def mend(self) -> None:
        self.is_up = True

    async def _connect(self, from_browser: asyncio.StreamReader, to_browser: asyncio.StreamWriter) -> None:
        with closing(to_browser), suppress(OSError):
            if self.is_up:
                from_server, to_server = await asyncio.open_connection(self.server.hostname, self.server.port)
                self.writers |= {to_browser, to_server}
                await asyncio.gather(self._carry(from_browser, to_server), self._carry(from_server, to_browser))
                self.writers -= {to_browser, to_server}

    async def _carry(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        under_way: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

        async def take_in() -> None:
            with suppress(OSError):
                while data := await reader.read(1 << 16):
                    under_way.put_nowait((monotonic() + self.delay, data))
            under_way.put_nowait((0, b""))

        async def pass_on() -> None:
            with closing(writer):
                while (next_up := await under_way.get())[1] and not writer.is_closing():
                    await asyncio.sleep(next_up[0] - monotonic())
                    writer.write(next_up[1])

        await asyncio.gather(take_in(), pass_on())


@contextmanager
def line_to(server_url: str, round_trip: float = 0) -> Iterator[Line]:
    line = Line(server_url, round_trip)
    try:
        yield line
    finally:
        line.cut()
        line.loop.call_soon_threadsafe(line.listener.close)
