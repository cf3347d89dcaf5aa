"""A real server on loopback."""

import asyncio
import socket
import subprocess
import sys
import time
from collections.abc import Awaitable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

from benchmarks.harness import ROOT

DASHBOARD = (sys.executable, "-m", "epiexp")
BARE_PAGE = (sys.executable, "-m", "streamlit", "run", str(ROOT / "benchmarks" / "bare_page.py"))


class Server(NamedTuple):
    """A running server's address and process."""

    url: str
    pid: int


@contextmanager
def serving(
    command: Sequence[str] = DASHBOARD,
    folder: Path = ROOT,
    address: str | None = "127.0.0.1",
    port: int = 0,
    log: IO[bytes] | None = None,
) -> Iterator[Server]:
    """Start a server, and wait until it listens. No page has been asked for yet.

    With a `log`, it has a process group of its own, as in a terminal.
    """
    port = port or free_port()
    flags = [f"--server.port={port}", "--server.headless=true", "--browser.gatherUsageStats=false"]
    flags += [f"--server.address={address}"] if address else []
    with listening(
        [*command, *flags], port, cwd=folder, stdout=log or subprocess.DEVNULL, stderr=log, start_new_session=bool(log)
    ) as pid:
        yield Server(f"http://127.0.0.1:{port}", pid)


@contextmanager
def listening(command: Sequence[str], port: int, *, gently: bool = False, **options: Any) -> Iterator[int]:
    """Start a command with Popen's options, and yield its process id once it listens on a port.

    Afterwards the process and its children are killed. With `gently` they are asked to end, so that they can clean up.
    """
    with subprocess.Popen(command, **options) as process:
        try:
            deadline = time.monotonic() + 120
            while not _listens(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"the server did not start: {command}")
                time.sleep(0.02)
            yield process.pid
        finally:
            children = psutil.Process(process.pid).children(recursive=True) if process.poll() is None else []
            for each in [*children, process]:
                with suppress(psutil.NoSuchProcess):
                    (each.terminate if gently else each.kill)()


async def resident_peak(server: Server, work: Awaitable[object]) -> float:
    """Await some work, and return the most MB that the server and its workers held. Shared pages count for each."""
    task, main, peak = asyncio.ensure_future(work), psutil.Process(server.pid), 0
    while not task.done():
        with suppress(psutil.NoSuchProcess):  # A worker has just retired.
            processes = [main, *main.children(recursive=True)]
            for _ in range(20):
                peak = max(peak, sum(process.memory_info().rss for process in processes))
                await asyncio.wait([task], timeout=0.03)
    task.result()
    return peak / 1e6


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
