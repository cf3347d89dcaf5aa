"""Simulate for a page: within the server's bounds, in whichever process suits, and once for all visitors."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from epiexp.analysis.recipes import Recipe
from epiexp.core.caching import cached
from epiexp.core.errors import InputError
from epiexp.core.progress import Progress, partial_progress
from epiexp.core.scenario import Scenario
from epiexp.models import costs
from epiexp.models.catalogue import simulate
from epiexp.models.result import Result
from epiexp.pictures.making import Simulator
from epiexp.pictures.spec import PictureSpec
from epiexp.ui.hosting.workers import run_job

T = TypeVar("T")

MAX_SECONDS, MAX_MEGABYTES = 15, 150
"""The estimated time and memory that one request may ask for. The server and its workers hold the rest of 690 MB."""


class TooMuchWorkError(InputError):
    """Raised for a job too long for a shared page. `command` runs it on the visitor's own machine."""

    def __init__(self, *recipes: Recipe, advice: str = "Lower the size, the runs or the steps") -> None:
        super().__init__(f"This is more work than a shared page takes on. {advice}, or run it on your own machine:")
        self.command = "\n".join(recipe.command() for recipe in recipes)


@dataclass
class Budget:
    """Holds many pieces of work together within a page's limits."""

    spent: float = 0

    def affords(self, cost: costs.Cost) -> bool:
        if fits := affordable(self.spent + cost.seconds, cost.megabytes):
            self.spent += cost.seconds
        return fits


def affordable(seconds: float, megabytes: float = 0) -> bool:
    return seconds <= MAX_SECONDS and megabytes <= MAX_MEGABYTES


def fits_on_a_page(spec: PictureSpec[Scenario]) -> bool:
    return affordable(*spec.cost()) and not any(map(costs.too_large, spec.scenarios()))


def refuse_if_long(*recipes: Recipe, besides: float = 0) -> None:
    """Raise TooMuchWorkError if these recipes, plus `besides` seconds of other work, take too much time or memory."""
    cost = costs.in_turn([(each.scenario, each.runs) for each in recipes])  # A stage bounds the work of its own pin.
    if not affordable(cost.seconds + besides, cost.megabytes):
        raise TooMuchWorkError(*recipes)


class ServerSimulator(Simulator):
    """A `Simulator` that works wherever `workers` places a job, and caches results for all visitors."""

    def simulate(self, scenario: Scenario, runs: int, seed: int) -> Result[Scenario]:
        return _cached_simulation(scenario, runs, seed, progress=self.progress)

    def do(self, job: Callable[[Progress], T], cost: costs.Cost) -> T:
        return run_job(job, self.progress, seconds=cost.seconds, megabytes=cost.megabytes)

    def simulate_all(self, scenarios: Sequence[Scenario], runs: int, seed: int) -> list[Result[Scenario]]:
        """Simulate some scenarios on the same seeds, and report their progress as that of one job."""
        reports = (partial_progress(self.progress, range(at, at + 1), len(scenarios)) for at in range(len(scenarios)))
        return [
            ServerSimulator(report).simulate(each, runs, seed) for each, report in zip(scenarios, reports, strict=True)
        ]


@cached(megabytes=12, size=lambda result: result.nbytes)
def _cached_simulation(scenario: Scenario, runs: int, seed: int, *, progress: Progress) -> Result[Scenario]:
    def job(report: Progress) -> Result[Scenario]:
        result = simulate(scenario, runs, seed, progress=report)
        result.summary()  # The result caches its summary, so that the server need not build the network again.
        return result

    refuse_if_long(Recipe(scenario, runs, seed))
    return run_job(job, progress, seconds=costs.seconds(scenario, runs), megabytes=costs.megabytes(scenario, runs))
