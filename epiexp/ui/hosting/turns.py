"""Let pages be drawn one at a time, in the order in which they were asked for.

Python runs one thread at a time anyway. Hundreds that fight for it spend a third of the time on the fight, all finish
last, and starve the thread that takes votes and sends pages.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

MAX_TURN_SECONDS = 0.1
"""The next page waits no longer than this for the one before it, so that a slow page holds nobody up."""


@dataclass
class _Turn:
    begun: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)


_lock = threading.Lock()
_last: _Turn | None = None
_own: ContextVar[_Turn | None] = ContextVar("turn", default=None)


@contextmanager
def taking_a_turn() -> Iterator[None]:
    global _last
    turn = _Turn()
    with _lock:
        before, _last = _last, turn
    if before:
        before.begun.wait()
        before.ended.wait(MAX_TURN_SECONDS)
    turn.begun.set()
    _own.set(turn)
    try:
        yield
    finally:
        turn.ended.set()


def end_turn() -> None:
    """Let the next page begin, because this thread's page, if it has one, is about to wait for a job."""
    if turn := _own.get():
        turn.ended.set()
