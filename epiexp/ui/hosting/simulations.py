"""Simulating for a page: cached, bounded, and with a progress bar when it takes a while."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar, cast

from epiexp.analysis.recipes import Recipe
from epiexp.core.caching import cached
from epiexp.core.errors import InputError
from epiexp.core.progress import Progress, no_progress, partial_progress
from epiexp.core.scenario import Scenario
from epiexp.models import costs
from epiexp.models.catalogue import simulate
from epiexp.models.model import Model, R, S
from epiexp.models.result import Result
from epiexp.ui.hosting.workers import jobs_ahead, run_job

T = TypeVar("T")

MAX_SECONDS, MAX_MEGABYTES = 15, 150
"""The estimated time and memory that one request may ask for. The server and its workers hold the rest of 690 MB."""


class TooMuchWorkError(InputError):
    """Raised for a job too long for a shared page. `command` runs it on the visitor's own machine."""

    def __init__(self, *recipes: Recipe, advice: str = "Lower the size, the runs or the steps") -> None:
        super().__init__(f"This is more work than a shared page takes on. {advice}, or run it on your own machine:")
        self.command = "\n".join(recipe.command() for recipe in recipes)


def affordable(seconds: float, megabytes: float = 0) -> bool:
    return seconds <= MAX_SECONDS and megabytes <= MAX_MEGABYTES


def refuse_if_long(*recipes: Recipe, besides: float = 0) -> None:
    """Refuse to simulate these in turn, with further work of so many seconds, if that is past either bound."""
    work = [(each, recipe.runs) for recipe in recipes for each in (recipe.scenario, recipe.pinned) if each]
    seconds = besides + sum(costs.seconds(*each) for each in work)
    kept = [costs.result_megabytes(*each) / costs.COPIES for each in work]  # Earlier results wait for the last.
    if not affordable(seconds, sum(kept) - max(kept) + max(costs.megabytes(*each) for each in work)):
        raise TooMuchWorkError(*recipes)


def simulate_all(model: Model[S, R], scenarios: Sequence[S], runs: int, seed: int) -> list[R]:
    """Simulate some scenarios on the same seeds, if all of them together are within the bound."""
    refuse_if_long(*(Recipe(scenario, runs, seed) for scenario in scenarios))
    with progress_bar("Simulating…") as progress:
        return [
            cast(
                R,
                cached_simulation(
                    each, runs, seed, progress=partial_progress(progress, range(at, at + 1), len(scenarios))
                ),
            )
            for at, each in enumerate(scenarios)
        ]


def run_simulation(scenario: Scenario, runs: int, seed: int, *, progress: Progress = no_progress) -> Result[Scenario]:
    def job(report: Progress) -> Result[Scenario]:
        result = simulate(scenario, runs, seed, progress=report)
        result.summary()  # kept with the result, so that the server need not build the network again for it
        return result

    return run_job(job, progress, seconds=costs.seconds(scenario, runs), megabytes=costs.megabytes(scenario, runs))


cached_simulation = cached(megabytes=12, size=lambda result: result.nbytes)(run_simulation)


def run_replay(replay: Callable[..., T], result: Result[Scenario], *details: int) -> T:
    """Call a function that simulates one of a result's runs again. In a worker, it stops once its page has moved on."""

    def stop_if_unwanted(_: float) -> None:
        from epiexp.ui.hosting.streamlit_internals import stop_if_superseded  # Workers have no memory to spare for it.

        stop_if_superseded()

    seconds, megabytes = costs.replay(result.scenario)
    return run_job(lambda _: replay(result, *details), stop_if_unwanted, seconds=seconds, megabytes=megabytes)


@contextmanager
def progress_bar(text: str, *, after: float = 0.4) -> Iterator[Progress]:
    """A bar that appears once the work has taken some seconds. Streamlit can stop the work at each update."""
    import streamlit as st  # workers import this module, and have no memory to spare

    slot = st.empty()
    due, shown = monotonic() + after, -1.0

    def report(done: float) -> None:
        nonlocal due, shown
        # With no news, updates are rare: a queue of visitors must not slow the server further.
        if monotonic() >= due + 0.5 * (done == shown):
            slot.progress(min(done, 1.0), text if done else _waiting(jobs_ahead()))
            due, shown = monotonic() + 0.1, done

    yield report
    slot.empty()


def _waiting(ahead: int) -> str:
    return f"The server is busy. You are number {ahead + 1} in the queue…" if ahead else "Waiting to start…"
