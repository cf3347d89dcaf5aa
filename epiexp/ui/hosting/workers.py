"""Decide where a page's work is done, so that visitors do not wait for each other.

Python runs one thread at a time, and each visitor is a thread. So long jobs go to a process of low priority,
and with several visitors, quick jobs go to processes of their own. A lone visitor's page needs neither.
Jobs that take much memory go to a worker too, one at a time, because the server would not give the memory back.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, nullcontext
from functools import partial
from time import monotonic, sleep
from typing import TypeVar

import cachetools

from epiexp.core.progress import Progress, no_progress
from epiexp.models.networked.run_networks import forget_networks
from epiexp.ui.hosting import memory, open_files, processes, turns

T = TypeVar("T")

TINY_SECONDS, QUICK_SECONDS = 0.35, 1.5
LARGE_MEGABYTES = 40
"""A job above this is large, and only one fits in memory. With several visitors, the long worker must end for it."""
TIGHT_MEGABYTES = 570
"""If a heavy job would take the server past this, it gets one worker and the others end. That leaves 120 MB of a small
host's 690 for starting that worker, and for the job's result."""
SEVERAL, CLASS = 3, 10
"""The server uses workers from this many visitors in 5 s, and is busy from that many in 30 s."""
QUIET_SECONDS = 0.1
"""Work that nobody waits for begins once pages have had no job for this long."""

_lock = threading.Lock()
_recent: cachetools.TTLCache[Hashable, None] = cachetools.TTLCache(SEVERAL, ttl=5)
_lately: cachetools.TTLCache[Hashable, None] = cachetools.TTLCache(CLASS, ttl=30)
_larger_jobs = threading.Semaphore(processes.QUICK_WORKERS)
"""This keeps jobs that are not tiny out of the workers' queue, so that a tiny one is always next."""
_queue: list[int] = []
"""The threads that have a long or large job, in order. Only the first may run its job."""
_rest_until = 0.0
_page_jobs: set[object] = set()
_last_page_job = 0.0


class PreemptedError(Exception):
    """Raised to interrupt precomputation when a page needs the worker."""


def count_visitor(visitor: Hashable) -> None:
    """Count a visitor, and make room for their connections. A host's health check has no browser, and is not one."""
    from epiexp.ui.hosting.streamlit_internals import browser_check  # Workers have no memory for Streamlit.

    open_files.raise_limit()  # Under `streamlit run`, nothing of ours runs before the first page.
    if not browser_check()():
        return
    with _lock:
        _recent[visitor] = _lately[visitor] = None
    memory.collect_rarely(class_in_session())
    if class_in_session():
        processes.stop_long_worker()


def class_in_session() -> bool:
    """Whether there are enough visitors for a class, which leaves a small host no memory for a further process."""
    with _lock:
        return len(_lately) == CLASS


def has_several_visitors() -> bool:
    with _lock:
        return len(_recent) == SEVERAL


def pages_are_waiting() -> bool:
    return bool(_page_jobs)


def jobs_ahead() -> int:
    """Count the long and large jobs that stand before this thread's in their queue."""
    with _lock:
        return _queue.index(threading.get_ident()) if threading.get_ident() in _queue else 0


def run_job(
    job: Callable[[Progress], T], progress: Progress = no_progress, *, seconds: float, megabytes: float = 0
) -> T:
    """Run a page's job here or in a worker, depending on its estimated time and memory.

    An exception from `progress` stops it, wherever it runs.
    """
    turns.end_turn()
    long, large = seconds > QUICK_SECONDS, megabytes > LARGE_MEGABYTES
    if not (long or large):
        with _as_page_job():
            return _in_quick_worker(job, progress, seconds) if has_several_visitors() else job(progress)
    with _in_turn(progress, then_rest=long):
        if is_short := memory.resident_megabytes() + megabytes > TIGHT_MEGABYTES:
            _make_room()
        no_room_for_a_worker = is_short and not processes.has_long_worker()
        if class_in_session() or (has_several_visitors() and (large or no_room_for_a_worker)):
            processes.stop_long_worker()  # It is idle, since this job has the turn, and its memory is needed.
            with _as_page_job():
                return _in_quick_worker(partial(_keeping_nothing, job) if is_short else job, progress, seconds)
        if has_several_visitors() or not is_short:
            return processes.run_reporting(job, progress, long=True)
        with _as_page_job():  # Otherwise a slider's stops would start the quick workers again.
            processes.stop_quick_workers()
            return processes.run_reporting(job, progress, long=True)


def run_ahead(job: Callable[[Progress], T], progress: Progress, *, seconds: float, for_many: bool = False) -> T:
    """Do a job that no page waits for, once the workers are idle.

    One such job at a time leaves a worker free for a page. When a second page needs one, it raises PreemptedError.
    A job `for_many` visitors takes the first gap between pages' jobs, since it will spare their pages the work.
    """

    def give_way(done: float) -> None:
        if len(_page_jobs) >= processes.QUICK_WORKERS:
            raise PreemptedError
        progress(done)

    while _page_jobs or (not for_many and monotonic() < _last_page_job + QUIET_SECONDS):
        progress(0.0)
        sleep(0.01)
    return _in_quick_worker(job, give_way, seconds)


def _in_quick_worker(job: Callable[[Progress], T], progress: Progress, seconds: float) -> T:
    is_tiny = seconds <= TINY_SECONDS
    with nullcontext() if is_tiny else _larger_jobs:
        return processes.run(job, progress) if is_tiny else processes.run_reporting(job, progress, long=False)


@cachetools.cached(cachetools.TTLCache(1, ttl=1), lock=threading.Lock())
def _make_room() -> None:
    """Shrink the server and any workers that stay, at most once a second: a sweep has many jobs, and pages pause."""
    _free_memory()
    if class_in_session() or has_several_visitors():
        processes.call_in_quick_workers(_free_memory)


def _free_memory() -> None:
    forget_networks()
    memory.give_back()


def _keeping_nothing(job: Callable[[Progress], T], progress: Progress) -> T:
    """Run a job and free its networks, since the next heavy job may go to the other quick worker and need the room."""
    forget_networks()
    try:
        return job(progress)
    finally:
        _free_memory()


@contextmanager
def _as_page_job() -> Iterator[None]:
    global _last_page_job
    _page_jobs.add(job := object())
    try:
        yield
    finally:
        _page_jobs.discard(job)
        _last_page_job = monotonic()


@contextmanager
def _in_turn(progress: Progress, then_rest: bool) -> Iterator[None]:
    """Wait for a turn in the queue. In a class a rest follows a long job, or a sweep would hog one of two workers."""
    global _rest_until
    with _lock:
        _queue.append(threading.get_ident())
    try:
        while jobs_ahead() or monotonic() < _rest_until:
            progress(0.0)
            sleep(0.05)
        start = monotonic()
        yield
        if then_rest and class_in_session():
            _rest_until = monotonic() + min(3 * (monotonic() - start), 5)
    finally:
        with _lock:
            _queue.remove(threading.get_ident())
