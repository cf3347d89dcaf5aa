"""Give the memory that a process has freed back to the system. Its allocators would keep hundreds of megabytes."""

import ctypes
import gc
import platform
import sys

_GLIBC = ctypes.CDLL(None) if sys.platform == "linux" and platform.libc_ver()[0] == "glibc" else None
_M_ARENA_MAX = -8


def share_one_heap() -> None:
    """Stop glibc from giving threads heaps of their own, each of which keeps what it has freed."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def give_back() -> None:
    """Collect the garbage, and return what is free. That pauses all threads, so it is only for heavy jobs."""
    gc.collect()
    if arrow := sys.modules.get("pyarrow"):
        arrow.default_memory_pool().release_unused()
    if _GLIBC:
        _GLIBC.malloc_trim(0)
