"""The investor model's parameters, and what follows directly from them."""

from typing import ClassVar, Self

from epiexp.core.errors import refusal
from epiexp.core.parameters import Choice, Number, even_stops, log_stops
from epiexp.core.scenario import Scenario, head_count
from epiexp.core.units import SECONDS
from epiexp.models.investors.presets import ESTIMATES
from epiexp.networks.kinds import GROUPS, KINDS, LABELS, MIXING, REWIRING, NetworkChoice
from epiexp.networks.network import MAX_NODES, Network

RATES = even_stops(0.0, (0.02, 0.002), (0.06, 0.0025), (0.15, 0.005), (0.4, 0.01), (1.0, 0.025))
"""Finer at the low end, where the paper's rates lie."""


def _generated(scenario: "Investors") -> bool:
    return scenario.network in KINDS


class Investors(Scenario):
    """Investors' interest in a stock: SIR on a network. "Infected" means interested.

    In each step, an interested investor wins over each susceptible contact with probability τ = β/χ, where χ is the
    mean degree, and then loses interest with probability γ.

    Example:
        >>> scenario = epiexp.Investors(beta=0.2, population=300, mean_degree=4)
        >>> scenario, scenario.tau
        (Investors(beta=0.2, population=300, mean_degree=4.0), 0.05)
    """

    name: ClassVar = "investors"
    engines: ClassVar = {"epiexp": "epiexp", "ndlib": "NDlib"}
    presets: ClassVar = {name: estimate.rates() for name, estimate in ESTIMATES.items()}

    beta: float = Number(
        0.13, 0.0, 1.0, step=0.005, stops=RATES, label="Infection rate", symbol="β", unit="per week",
        help="How many others an interested investor wins over in a week, while everyone is still susceptible.",
    ).field()  # fmt: skip
    gamma: float = Number(
        0.03, 0.0, 1.0, step=0.005, stops=RATES, label="Recovery rate", symbol="γ", unit="per week",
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
    network: str | Network = NetworkChoice(
        "random", LABELS, label="Kind of network",
        help="Who talks to whom. Every kind gets the same mean number of contacts, so they compare fairly.",
    ).field()  # fmt: skip
    mean_degree: float | None = Number(
        None, 0.0, float(MAX_NODES), label="Mean degree", symbol="χ", unit="contacts each",
        help="Sets the mean number of contacts directly, in place of the connection probability.",
        applies=_generated,
    ).field()  # fmt: skip
    rewiring: float = REWIRING.field()
    groups: int = GROUPS.field()
    mixing: float = MIXING.field()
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
        if isinstance(self.network, Network):
            object.__setattr__(self, "population", self.network.nodes)
        elif self.mean_degree is not None and self.mean_degree > self.population - 1:
            raise refusal("mean_degree", self.mean_degree, f"at most population − 1, which is {self.population - 1:,}")

    @classmethod
    def preset(cls, name: str, *, rounded: bool = True, **changes: object) -> Self:  # type: ignore[override]
        """One of Shiller and Pound's estimates of β and γ.

        Args:
            name: INSRAND, INSRPI, INDRAND or INDRPI.
            rounded: Whether the weekly rates have two decimals, as in Wang and Carroll.
            **changes: Fields that differ from the preset.

        Returns:
            The scenario.

        Example:
            >>> epiexp.Investors.preset("INDRAND", immunized=0.2)
            Investors(beta=0.22, gamma=0.07, immunized=0.2)
        """
        exact = {} if rounded or name not in ESTIMATES else ESTIMATES[name].rates(rounded=False)
        return super().preset(name, **{**exact, **changes})

    @property
    def contacts(self) -> float:
        """χ, the mean degree."""
        if isinstance(self.network, Network):
            return self.network.mean_degree
        if self.mean_degree is None:
            return (self.population - 1) * self.connection_probability
        return self.mean_degree

    @property
    def tau(self) -> float:
        """τ = β/χ, the probability of infection per link and step, held at 1."""
        return self.beta / max(self.contacts, self.beta) if self.beta else 0.0

    @property
    def unit(self) -> str:
        """What a step is called."""
        return self.step_unit if self.step_length == 1 else "step"

    @property
    def density(self) -> float:
        """The share of all pairs that are linked."""
        return min(self.contacts / max(self.population - 1, 1), 1.0)

    @property
    def links(self) -> int:
        """The number of links, or what is expected of a random network."""
        if isinstance(self.network, Network):
            return len(self.network.adjacency.indices) // (2 - self.network.directed)
        return round(self.population * self.contacts / 2)

    @property
    def immunized_count(self) -> int:
        """The immunized, as a head count."""
        return head_count(self.immunized, self.population)

    @property
    def cases_wanted(self) -> int:
        """The initial cases that were asked for, as a head count."""
        return max(head_count(self.initial_infected, self.population), int(self.initial_infected > 0))

    @property
    def case_count(self) -> int:
        """The initial cases, who cannot outnumber those who are not immunized."""
        return min(self.cases_wanted, self.population - self.immunized_count)

    @property
    def start(self) -> tuple[float, float]:
        """The shares that are immunized and infected at step 0."""
        return self.immunized_count / self.population, self.case_count / self.population
