"""Measure the server's memory, and give back what it has freed. Its allocators would keep hundreds of megabytes."""

import ctypes
import gc
import platform
import sys
from contextlib import suppress

import psutil

_GLIBC = ctypes.CDLL(None) if sys.platform == "linux" and platform.libc_ver()[0] == "glibc" else None
_M_ARENA_MAX = -8
_USUAL_THRESHOLD, _RARE_THRESHOLD = gc.get_threshold()[0], 20_000


def resident_megabytes(pid: int | None = None) -> float:
    """Measure the memory of a server, by default this one, and its workers. Libraries that they share count once."""
    server, own, libraries = psutil.Process(pid), 0, 0
    for process in (server, *server.children()):
        with suppress(psutil.Error):  # A worker may have just ended.
            memory = process.memory_info()
            shared = getattr(memory, "shared", 0)  # Only Linux reports it.
            own, libraries = own + memory.rss - shared, max(libraries, shared)
    return (own + libraries) / 1e6


def share_one_heap() -> None:
    """Stop glibc from giving threads heaps of their own, each of which keeps what it has freed."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def collect_rarely(rarely: bool) -> None:
    """Set how often Python looks for garbage. In a class, going through all sessions takes a tenth of its time."""
    gc.set_threshold(_RARE_THRESHOLD if rarely else _USUAL_THRESHOLD)


def give_back() -> None:
    """Collect garbage and return free memory to the system. This pauses all threads, so it is only for heavy jobs."""
    gc.collect()
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if _GLIBC:
        _GLIBC.malloc_trim(0)
