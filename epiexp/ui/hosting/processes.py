"""The worker processes: two for quick jobs and one for long jobs, each started when it is first needed."""

import _thread
import os
import signal
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Executor, wait
from contextlib import suppress
from functools import partial
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from types import FrameType
from typing import TypeVar

from epiexp.core.caching import keep_freed_memory
from epiexp.core.errors import InputError
from epiexp.core.progress import Progress, no_progress
from epiexp.ui.hosting.memory import share_one_heap

T = TypeVar("T")

QUICK_WORKERS = 2
"""More workers would serve a larger class, but each takes over 100 MB, and a small host has 690 MB."""
IDLE_SECONDS = 300
"""A worker exits after this long without a job, which gives its memory back."""
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    # Without these two, glibc would keep all the memory that is freed after building a large network.
    "MALLOC_MMAP_THRESHOLD_": str(2 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(16 << 20),
}

_lock = threading.Lock()
_pools: dict[bool, Executor] = {}
"""The two worker pools: True has the one for long jobs, and False the one for quick jobs."""

keep_freed_memory()
share_one_heap()


def run(job: Callable[[Progress], T], progress: Progress) -> T:
    """Run a tiny job in a quick worker. It sends no progress, because the worker would idle while it fetched a pipe."""
    return _wait_for(partial(job, no_progress), lambda: progress(0.0), long=False)


def run_reporting(job: Callable[[Progress], T], progress: Progress, *, long: bool) -> T:
    """Run a job in a worker, and pass on its progress. An exception from `progress` interrupts the job."""
    (ours, theirs), done = Pipe(duplex=False), 0.0

    def pass_on() -> None:
        nonlocal done
        while ours.poll():
            done = ours.recv()
        progress(done)

    with ours, theirs:
        return _wait_for(partial(_report_to, theirs, job), pass_on, long)


def call_in_quick_workers(function: Callable[[], object]) -> None:
    """Send the quick workers one call each, if they are running. A worker that is busy leaves its call to the other."""
    if pool := _pools.get(False):
        with suppress(RuntimeError):  # The pool has just ended or broken.
            wait([pool.submit(function) for _ in range(QUICK_WORKERS)], timeout=2)


def has_long_worker() -> bool:
    return True in _pools


def stop_long_worker() -> None:
    with _lock:
        pool = _pools.pop(True, None)
    if pool:
        pool.shutdown(wait=False, kill_workers=True)  # type: ignore[call-arg]


def stop_quick_workers() -> None:
    """Shut down the quick workers, once they have finished their current jobs."""
    with _lock:
        pool = _pools.pop(False, None)
    if pool:
        pool.shutdown()


def _wait_for(job: Callable[[], T], meanwhile: Callable[[], object], long: bool, tries: int = 2) -> T:
    """Submit a job and wait for it. It gets a second try, since any worker's death, even when idle, breaks the pool."""
    from loky import BrokenProcessPool
    from loky.process_executor import ShutdownExecutorError

    pool = _pool(long)
    try:
        task, finished = pool.submit(job), threading.Event()
        task.add_done_callback(lambda _: finished.set())
        try:
            while not finished.wait(0.1):
                meanwhile()
        finally:
            if not long:  # Cancelling would crash loky if the pool is killed. A closed pipe ends a long job.
                task.cancel()
        return task.result()
    except ShutdownExecutorError as error:
        if (
            not long and _pools.get(long) is not pool
        ):  # The pool was shut down just as this job came, so a new pool takes it.
            return _wait_for(job, meanwhile, long, tries)
        raise InputError("A class has begun on this server, and needs the memory. Try a smaller job.") from error
    except BrokenProcessPool as error:
        with _lock:
            if _pools.get(long) is pool:
                del _pools[long]
        if tries > 1:
            return _wait_for(job, meanwhile, long, tries - 1)
        raise InputError("The server lost this job, most likely for lack of memory. Try a smaller one.") from error


def _pool(long: bool) -> Executor:
    # The standard pool would run the page's script again in each new process.
    from loky import ProcessPoolExecutor

    def settle_in(server_pid: int) -> None:
        """Set up a worker. This function is local, so that it is sent by value and runs before epiexp's slow import."""
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, whose exit ends the job.
        if hasattr(os, "nice"):  # Windows lacks it.
            os.nice(19 if long else 5)  # The server, which draws the pages, gets the processor first.
        from epiexp.core.orphans import end_with_parent

        end_with_parent(server_pid)

    with _lock:
        if long not in _pools:
            _pools[long] = ProcessPoolExecutor(
                1 if long else QUICK_WORKERS,
                timeout=IDLE_SECONDS,
                initializer=settle_in,
                initargs=(os.getpid(),),
                env=_ENVIRONMENT,
            )
        return _pools[long]


def _report_to(pipe: Connection, job: Callable[[Progress], T]) -> T:
    """Run a job, and send its progress down a pipe. A closed pipe interrupts the job, even one that never reports."""
    done, is_abandoned, finished = 0.0, False, threading.Event()

    def note(share: float) -> None:
        nonlocal done
        done = share

    def keep_sending() -> None:
        nonlocal is_abandoned
        while not finished.wait(0.1):
            try:
                pipe.send(done)
            except OSError:
                is_abandoned = True
                _thread.interrupt_main()

    def interrupt(_: int, frame: FrameType | None) -> None:
        # A library whose import is interrupted stays broken for all later jobs.
        is_importing = any("importlib" in each.f_code.co_filename for each, _ in traceback.walk_stack(frame))
        if is_abandoned and not is_importing and not finished.is_set():
            finished.set()
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    sender = threading.Thread(target=keep_sending, name="progress", daemon=True)
    with pipe:
        pipe.send(done)  # This fails for a job whose visitor left while it was queued.
        sender.start()
        try:
            return job(note)
        finally:
            finished.set()
            sender.join()
