"""Simulating for a page: cached, bounded, and with a progress bar when it takes a while."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import Any, TypeVar

import streamlit as st

from epiexp.caching import cached
from epiexp.errors import InputError
from epiexp.models.base import Progress, R, Result, Scenario, simulate, unwatched, within
from epiexp.recipes import Recipe
from epiexp.ui.workers import perform

T = TypeVar("T")

MOST_SECONDS = 15
"""The estimated work that one request may ask for."""
DRAWING_SECONDS = 0.3


class TooMuchWorkError(InputError):
    """A job for the command line, which `command` holds."""

    def __init__(self, *recipes: Recipe, advice: str = "Lower the size, the runs or the steps") -> None:
        super().__init__(f"This is more work than a shared page takes on. {advice}, or run it on your own machine:")
        self.command = "\n".join(recipe.command() for recipe in recipes)


def refuse_if_long(*recipes: Recipe, besides: float = 0) -> None:
    if besides + sum(recipe.seconds for recipe in recipes) > MOST_SECONDS:
        raise TooMuchWorkError(*recipes)


def run_all(scenarios: Sequence[Any], runs: int, seed: int) -> list[Any]:
    """Simulate some scenarios on the same seeds, if all of them together are within the bound."""
    refuse_if_long(*(Recipe(scenario, {"runs": runs, "seed": seed}) for scenario in scenarios))
    with progress_bar("Simulating…") as progress:
        return [
            run_quietly(scenario, runs, seed, progress=within(progress, range(index, index + 1), len(scenarios)))
            for index, scenario in enumerate(scenarios)
        ]


@cached(megabytes=32, size=lambda result: result._nbytes)
def run_quietly(scenario: Scenario[R], runs: int, seed: int, *, progress: Progress = unwatched) -> R:
    def job(report: Progress) -> R:
        result = simulate(scenario, runs, seed, progress=report)
        result.summary()  # kept with the result, so that the server need not build the network again for it
        return result

    return perform(job, progress, seconds=scenario._seconds(runs))


def replaying(replay: Callable[..., T], result: Result, *details: Any) -> T:
    """Call a function that plays one of a result's runs again."""
    return perform(lambda _: replay(result, *details), seconds=DRAWING_SECONDS + result.scenario._seconds(1))


@contextmanager
def progress_bar(text: str, *, after: float = 0.4) -> Iterator[Progress]:
    """A bar that appears once the work has taken some seconds. Streamlit can stop the work at each update."""
    slot = st.empty()
    due = monotonic() + after

    def report(done: float) -> None:
        nonlocal due
        if monotonic() >= due:
            slot.progress(min(done, 1.0), text if done else "Waiting to start…")
            due = monotonic() + 0.1

    yield report
    slot.empty()
