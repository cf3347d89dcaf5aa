"""Simulating for a page: cached, bounded, and with a progress bar when it takes a while."""

from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

import streamlit as st

from epiexp.caching import cached
from epiexp.errors import InputError
from epiexp.models.base import Progress, R, Scenario, simulate, unwatched, within
from epiexp.recipes import Recipe

MOST_SECONDS = 15
"""The estimated work that one view may ask for."""


class TooMuchWorkError(InputError):
    """A job for the command line, which `command` holds."""

    def __init__(self, command: str) -> None:
        super().__init__(
            "This is more work than a shared page takes on. Lower the size, the runs or the steps, "
            "or run it on your own machine:"
        )
        self.command = command


def run(scenario: Scenario[R], runs: int, seed: int) -> R:
    return run_all([scenario], runs, seed)[0]


def run_if_quick(scenario: Scenario[Any], runs: int, seed: int) -> None:
    """Fill the cache without drawing anything, unless the work deserves a progress bar."""
    if scenario._seconds(runs) < 0.5:
        run_quietly(scenario, runs, seed)


def run_quietly(scenario: Scenario[R], runs: int, seed: int) -> R:
    return _simulate(scenario, runs, seed, progress=unwatched)


def refuse_if_long(scenarios: list[Any], runs: int, seed: int) -> None:
    if sum(scenario._seconds(runs) for scenario in scenarios) > MOST_SECONDS:
        raise TooMuchWorkError(Recipe(scenarios[0], {"runs": runs, "seed": seed}).command())


def run_all(scenarios: list[Any], runs: int, seed: int) -> list[Any]:
    """Simulate some scenarios on the same seeds, if all of them together are within the bound."""
    refuse_if_long(scenarios, runs, seed)
    results = []
    with progress_bar("Simulating…") as progress:
        for index, scenario in enumerate(scenarios):
            report = within(progress, range(index, index + 1), len(scenarios))
            results.append(_simulate(scenario, runs, seed, progress=report))
    return results


@cached(megabytes=48, size=lambda result: result._nbytes)
def _simulate(scenario: Scenario[R], runs: int, seed: int, *, progress: Progress) -> R:
    return simulate(scenario, runs, seed, progress=progress)


@contextmanager
def progress_bar(text: str, *, after: float = 0.4) -> Iterator[Progress]:
    """A bar that appears once the work has taken some seconds. Streamlit can stop the work at each update."""
    slot = st.empty()
    due = monotonic() + after

    def report(done: float) -> None:
        nonlocal due
        if monotonic() >= due:
            slot.progress(min(done, 1.0), text)
            due = monotonic() + 0.1

    yield report
    slot.empty()
