"""The investor model's parameters, and what follows directly from them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar, Self

from epiexp.errors import refusal
from epiexp.models.base import Progress, Scenario, head_count
from epiexp.models.investors import runs as playing
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.investors.result import InvestorsResult
from epiexp.networks.network import MAX_NODES, REWIRING, NetworkChoice
from epiexp.parameters import Choice, Number, log_stops
from epiexp.units import SECONDS

PAGE_LINKS = 3_500_000
NETWORKS = {
    "random": "Random",
    "small-world": "Small world",
    "scale-free": "Scale-free",
    "groups": "Groups",
    "lattice": "Lattice",
}


def _generated(scenario: Investors) -> bool:
    return isinstance(scenario.network, str) and scenario.network in NETWORKS


@dataclass(frozen=True, kw_only=True)
class Investors(Scenario[InvestorsResult]):
    """Investors' interest in a stock: SIR on a network. "Infected" means interested."""

    name: ClassVar = "investors"
    engines: ClassVar = {"epiexp": "epiexp", "ndlib": "NDlib"}
    presets: ClassVar = {name: estimate.rates() for name, estimate in ESTIMATES.items()}
    _figures: ClassVar = {
        "final_size": ("Final size", True),
        "final_recovered": ("Recovered at the end", True),
        "peak_infected": ("Peak", True),
        "peak_step": ("Step of the peak", False),
        "r0": ("R₀", False),
        "limiting_size": ("Limit, random mixing", True),
        "network_limiting_size": ("Limit, random links", True),
        "herd_immunity_threshold": ("Herd-immunity threshold", True),
        "mean_degree": ("Mean degree", False),
        "tau": ("τ", False),
    }

    beta: float = Number(
        0.13, 0.0, 1.0, step=0.005, label="Infection rate", symbol="β", unit="per week",
        help="How many others an interested investor wins over in a week, while everyone is still susceptible.",
    ).field()  # fmt: skip
    gamma: float = Number(
        0.03, 0.0, 1.0, step=0.005, label="Recovery rate", symbol="γ", unit="per week",
        help="The chance that an interested investor loses interest for good in a given week.",
    ).field()  # fmt: skip
    population: int = Number(
        8000, 1, MAX_NODES, stops=log_stops(10, 100_000), label="Population", symbol="N", unit="investors",
        help="The number of investors. A network that you bring sets it.", applies=_generated,
    ).field()  # fmt: skip
    connection_probability: float = Number(
        0.1, 0.0, 1.0, stops=(0.0, *log_stops(0.00001, 1.0)), label="Connection probability", symbol="p",
        help="The share of all pairs of investors who talk. Each has (N − 1)·p contacts on average.",
        applies=lambda scenario: _generated(scenario) and scenario.mean_degree is None,
    ).field()  # fmt: skip
    immunized: float = Number(
        0.0, 0.0, 1.0, step=0.01, percent=True, label="Immunized", unit="share of investors",
        help="Investors who never take an interest, and never pass it on.",
    ).field()  # fmt: skip
    immunization: str = Choice(
        "random", {"random": "At random", "best-connected": "Best-connected first"}, label="Who is immunized",
        help="Immunize at random, or start with those who have the most contacts.",
        applies=lambda scenario: scenario.immunized > 0,
    ).field()  # fmt: skip
    initial_infected: float = Number(
        0.01, 0.0, 1.0, stops=(0.0, *log_stops(0.00001, 1.0)), percent=True, label="Initial cases",
        unit="share of investors", help="Those who are interested in week 0. Any positive share is at least "
        "one person.",
    ).field()  # fmt: skip
    network: Any = NetworkChoice(
        "random", NETWORKS, label="Kind of network",
        help="Who talks to whom. Every kind gets the same mean number of contacts, so they compare fairly.",
    ).field()  # fmt: skip
    mean_degree: float | None = Number(
        None, 0.0, float(MAX_NODES), label="Mean degree", symbol="χ", unit="contacts each",
        help="Sets the mean number of contacts directly, in place of the connection probability.",
        applies=_generated,
    ).field()  # fmt: skip
    rewiring: float = REWIRING.field()
    groups: int = Number(
        4, 2, 50, step=1, label="Groups", help="In a network of groups, how many equal groups there are.",
        applies=lambda scenario: scenario.network == "groups",
    ).field()  # fmt: skip
    mixing: float = Number(
        0.05, 0.0, 1.0, step=0.01, percent=True, label="Mixing", unit="share of links",
        help="In a network of groups, the links that join two different groups.",
        applies=lambda scenario: scenario.network == "groups",
    ).field()  # fmt: skip
    steps: int = Number(
        208, 1, 10_000, stops=(10, 26, 52, 104, 156, 208, 260, 312, 416, 520, 780, 1040, 2080), label="Steps",
        unit="weeks", help="How long a run lasts.",
    ).field()  # fmt: skip
    step_length: float = Number(
        1.0, 1e-9, 1e9, label="Length of a step",
        help="Only for the labels: where a step is not 1 week, read “step” for “week” in the other parameters.",
    ).field()  # fmt: skip
    step_unit: str = Choice(
        "week", {unit: unit for unit in (*SECONDS, "period")}, label="Unit of that length", help="Only for the labels."
    ).field()

    def __post_init__(self) -> None:
        super().__post_init__()
        if not _generated(self):
            object.__setattr__(self, "population", self.network.nodes)
        elif self.mean_degree is not None and self.mean_degree > self.population - 1:
            raise refusal("mean_degree", self.mean_degree, f"at most population − 1, which is {self.population - 1:,}")

    @classmethod
    def preset(cls, name: str, *, rounded: bool = True, **changes: Any) -> Self:
        """One of Shiller and Pound's estimates: INSRAND, INSRPI, INDRAND or INDRPI."""
        exact = {} if rounded or name not in ESTIMATES else ESTIMATES[name].rates(rounded=False)
        return super().preset(name, **exact | changes)

    @property
    def contacts(self) -> float:
        """χ, the mean degree."""
        if not _generated(self):
            return self.network.mean_degree
        if self.mean_degree is None:
            return (self.population - 1) * self.connection_probability
        return self.mean_degree

    @property
    def tau(self) -> float:
        """τ = β/χ, the probability of infection per link and step, held at 1."""
        return self.beta / max(self.contacts, self.beta) if self.beta else 0.0

    @property
    def _unit(self) -> str:
        """What a step is called."""
        return self.step_unit if self.step_length == 1 else "step"

    @property
    def _density(self) -> float:
        return min(self.contacts / max(self.population - 1, 1), 1.0)

    @property
    def _links(self) -> int:
        return (
            round(self.population * self.contacts / 2)
            if _generated(self)
            else len(self.network.adjacency.indices) // (2 - self.network.directed)
        )

    @property
    def _immunized_count(self) -> int:
        return head_count(self.immunized, self.population)

    @property
    def _cases_wanted(self) -> int:
        return max(head_count(self.initial_infected, self.population), int(self.initial_infected > 0))

    @property
    def _case_count(self) -> int:
        return min(self._cases_wanted, self.population - self._immunized_count)

    @property
    def _rows_per_run(self) -> int:
        return self.steps + 1

    @property
    def _too_large_for_a_page(self) -> bool:
        return self._links > PAGE_LINKS and _generated(self) and playing.builds_network(self)

    def _seconds(self, runs: int) -> float:
        return playing.seconds(self, runs)

    def _simulate(self, runs: int, seed: int, engine: str, progress: Progress) -> InvestorsResult:
        play = playing.counts_in_ndlib if engine == "ndlib" else playing.counts
        return InvestorsResult(self, runs, seed, engine, play(self, runs, seed, progress))
