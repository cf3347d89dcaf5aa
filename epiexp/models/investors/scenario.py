"""The investor model's parameters, and what follows directly from them."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar, Self

from epiexp.charts.network_layout import max_people_drawn
from epiexp.core.errors import invalid_value
from epiexp.core.parameters import Number, even_stops, match_option
from epiexp.core.scenario import ParameterGroup
from epiexp.models.investors.presets import ESTIMATES
from epiexp.models.networked import scenario as shared
from epiexp.models.networked.chart_options import ILL, NEW_CASES, WHOLE_COURSE
from epiexp.models.networked.scenario import TimedScenario
from epiexp.networks.layouts import SPARSE

RATES = even_stops(0.0, (0.02, 0.002), (0.06, 0.0025), (0.15, 0.005), (0.4, 0.01), (1.0, 0.025))
"""The stops of the rates' sliders. They are finer at the low end, where the paper's rates lie."""


ALWAYS_BUILT = 2_500
"""Up to this many nodes plus links, G(N, p) is built although it need not be, so that it can be drawn."""


class InvestorRates(ParameterGroup):
    """The weekly rates β and γ. As the last base class they come first among the fields, which `--slider` expects."""

    beta: float = Number(
        0.13, 0.0, 1.0, step=0.005, stops=RATES, label="Infection rate", symbol="β", unit="per week",
        tooltip=True,
        help="How many others an interested investor persuades in a week, while everyone is still susceptible.",
    ).field()  # fmt: skip
    gamma: float = Number(
        0.03, 0.0, 1.0, step=0.005, stops=RATES, label="Recovery rate", symbol="γ", unit="per week",
        help="The chance that an interested investor loses interest for good in a given week.",
    ).field()  # fmt: skip


class Investors(TimedScenario, InvestorRates):
    """Investors' interest in a stock: SIR on a network. "Infected" means interested.

    In each step, an interested investor persuades each susceptible contact with probability τ = β/χ, where χ is the
    mean degree, and then loses interest with probability γ.

    Example:
        >>> scenario = epiexp.Investors(beta=0.2, population=300, mean_degree=4)
        >>> scenario, scenario.tau
        (Investors(beta=0.2, population=300, mean_degree=4.0), 0.05)
    """

    name: ClassVar = "investors"
    person: ClassVar = "investor"
    people: ClassVar = "investors"
    engines: ClassVar = {"epiexp": "epiexp", "ndlib": "NDlib"}
    presets: ClassVar = {name: estimate.rates() for name, estimate in ESTIMATES.items()}

    population: int = replace(
        shared.POPULATION, default=8000, unit="investors",
        help="The number of investors. A network that you bring sets it.",
    ).field()  # fmt: skip
    connection_probability: float = replace(
        shared.CONNECTION_PROBABILITY, default=0.1,
        help="The share of all pairs of investors who talk. Each has (N − 1)·p contacts on average.",
    ).field()  # fmt: skip
    immunized: float = replace(
        shared.IMMUNIZED, unit="share of investors", help="Investors who never take an interest, and never pass it on."
    ).field()
    initial_infected: float = replace(
        shared.INITIAL_INFECTED, unit="share of investors",
        help="Those who are interested in week 0. Any positive share is at least one person.",
    ).field()  # fmt: skip
    first_cases: Sequence[Hashable] = replace(
        shared.FIRST_CASES, help="Who is interested in week 0, in place of the random initial cases: by name, or by "
        "number from 0 on a generated network. A range such as 20-199 works too.",
    ).field()  # fmt: skip
    steps: int = Number(
        208, 1, 10_000, stops=(10, 26, 52, 104, 156, 208, 260, 312, 416, 520, 780, 1040, 2080), label="Steps",
        unit="weeks", help="How long a run lasts.",
    ).field()  # fmt: skip
    delay: int = Number(
        0, 0, 9_999, label="Delay", unit="weeks", help="The first cases come after so many steps, and not in step 0."
    ).field()
    step_length: float = replace(
        shared.STEP_LENGTH,
        help="Only for the labels: where a step is not 1 week, read “step” for “week” in the other parameters.",
    ).field()
    step_unit: str = replace(shared.STEP_UNIT, default="week").field()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.delay >= self.steps:
            raise invalid_value("delay", self.delay, f"less than steps, which is {self.steps:,}")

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
        known = match_option(name, ESTIMATES)
        exact = ESTIMATES[known].rates(rounded=False) if known and not rounded else {}
        return super().preset(name, **{**exact, **changes})

    @classmethod
    def outcomes(cls, values: Mapping[str, object]) -> dict[str, str]:
        own = {ILL: "Those who are interested", NEW_CASES: "Newly interested"}
        return own | {"susceptible": "Susceptible", "recovered": "Recovered"} | WHOLE_COURSE

    @property
    def tau(self) -> float:
        """τ = β/χ, the probability of infection per link and step, held at 1."""
        return self.beta / max(self.contacts, self.beta) if self.beta else 0.0

    @property
    def steps_of_spread(self) -> int:
        """The number of steps after the first cases appear."""
        return self.steps - self.delay

    @property
    def infectious_steps(self) -> float:
        """About how many steps a case lasts, which is 1/γ unless the run ends sooner."""
        return min(1 / max(self.gamma, 1e-9), self.steps)

    @property
    def singles_people_out(self) -> bool:
        """Whether the scenario targets people, has groups or fixes the network, so that even G(N, p) must be built."""
        targeted = self.immunization != "random" and self.immunized_count > 0
        return targeted or bool(self.grouping) or self.fixed_network_number is not None

    @property
    def builds_network(self) -> bool:
        return self.network != "random" or self.singles_people_out or self.population + self.links <= ALWAYS_BUILT

    @property
    def draws_unbuilt_sample(self) -> bool:
        """Whether only a sample is drawn, of an unbuilt random graph too large and dense to reconstruct from a run."""
        large = self.population > max_people_drawn(self.contacts, self.steps)
        return large and self.contacts > SPARSE and not self.builds_network

    @property
    def draws_provisional_links(self) -> bool:
        # In a dense sample, nobody would notice that the links had been replaced.
        return not self.builds_network and not self.draws_unbuilt_sample
