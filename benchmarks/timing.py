"""Clocks and meters."""

import statistics
import tracemalloc
from collections.abc import Callable
from time import perf_counter, process_time

import numpy as np


def seconds(work: Callable[[], object], repeats: int = 1) -> float:
    """The median time of some work."""
    times = []
    for _ in range(repeats):
        start = perf_counter()
        work()
        times.append(perf_counter() - start)
    return statistics.median(times)


def cpu_seconds(work: Callable[[], object]) -> float:
    """The processor time of some work, which other programs on the machine affect less."""
    start = process_time()
    work()
    return process_time() - start


def peak_megabytes(work: Callable[[], object]) -> float:
    """The most memory that some work holds at once, NumPy's arrays included."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def spread(seconds: list[float]) -> str:
    if not seconds:
        return "none"
    median, high, worst = np.percentile(seconds, [50, 95, 100])
    return f"{len(seconds)}, median {median:.2f} s, 95th percentile {high:.2f} s, worst {worst:.2f} s"
