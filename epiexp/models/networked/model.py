"""The registration of a model on a network."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from epiexp.models.model import Model, NetworkComparison, animation_megabytes
from epiexp.models.networked.comparison import N, by_main_metric
from epiexp.models.networked.result import NetworkResult
from epiexp.models.networked.scenario import NetworkScenario

NR = TypeVar("NR", bound=NetworkResult[NetworkScenario])


def _megabytes(scenario: NetworkScenario, runs: int) -> float:
    """Estimate the memory of a model that simulates one run at a time. Most of it goes to building the network."""
    people, links = scenario.population, scenario.links if scenario.builds_network else 0
    building = 3.6e-5 * links + min(4e-5 * links, 5e-4 * people)
    return 1.5e-4 * people + max(building, 1e-5 * links + animation_megabytes(people, scenario.steps))


@dataclass(frozen=True, kw_only=True)
class NetworkModel(Model[N, NR]):
    """A model on a network. Its page compares kinds of network, lets people be chosen, and shows their risk."""

    megabytes: Callable[[N, int], float] = _megabytes
    links_built: Callable[[N], int] = lambda scenario: scenario.links_built
    network_comparison: NetworkComparison[N, NR] | None = field(default_factory=by_main_metric)
