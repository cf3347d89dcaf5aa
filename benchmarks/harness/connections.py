"""One browser's HTTP connections to a server. A library's client would cost more time than the server that it tests."""

import asyncio
import re
from urllib.parse import urlsplit

PER_HOST = 6
"""A browser opens at most this many connections to one server."""


class Connections:
    """Connections that stay open between requests, as a browser's do."""

    def __init__(self, url: str) -> None:
        self._base = urlsplit(url)
        self._idle: list[tuple[asyncio.StreamReader, asyncio.StreamWriter]] = []
        self._free = asyncio.Semaphore(PER_HOST)

    async def request(self, method: str, target: str, headers: str = "") -> tuple[int, bytes]:
        """Return the status and the content. Each line of `headers` ends in CR LF."""
        base = self._base
        request = f"{method} {base.path}/{target} HTTP/1.1\r\nHost: {base.netloc}\r\n{headers}\r\n".encode()
        async with self._free:
            while self._idle:
                try:
                    return await self._exchange(request, *self._idle.pop())
                except (asyncio.IncompleteReadError, ConnectionError):
                    pass  # The server has closed an idle connection.
            return await self._exchange(
                request, *await asyncio.open_connection(base.hostname, base.port, limit=1 << 20)
            )

    async def _exchange(
        self, request: bytes, reader: asyncio.StreamReader, writer: asyncio.StreamWriter
    ) -> tuple[int, bytes]:
        try:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            (length,) = re.findall(rb"(?i)content-length: (\d+)", head)
            content = await reader.readexactly(int(length))
        except BaseException:
            writer.close()
            raise
        self._idle.append((reader, writer))
        return int(head.split()[1]), content

    def close(self) -> None:
        for _, writer in self._idle:
            writer.close()
