"""The numbers that follow from the runs of an investor scenario, and the theory that they are compared with."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from epiexp.core.arrays import Array, Flags, Floats, Integers
from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError
from epiexp.core.progress import Progress
from epiexp.core.streams import stream
from epiexp.models.investors import runs, theory
from epiexp.models.investors.engine import Outbreak
from epiexp.models.investors.scenario import Investors
from epiexp.models.result import Metric, Result, typical

FEW_CASES = 0.01
"""Up to this share of initial cases, almost everyone starts susceptible, as the source's formula assumes."""


@dataclass(frozen=True, eq=False, repr=False)
class InvestorsOutcome(Result[Investors]):
    metrics: ClassVar = {
        "final_size": Metric("Final size", share=True),
        "final_recovered": Metric("Recovered at the end", share=True),
        "peak_infected": Metric("Peak", share=True),
        "peak_step": Metric("Step of the peak"),
        "r0": Metric("R₀"),
        "limiting_size": Metric("Limit, random mixing", share=True),
        "network_limiting_size": Metric("Limit, random links", share=True),
        "herd_immunity_threshold": Metric("Herd-immunity threshold", share=True),
        "mean_degree": Metric("Mean degree"),
        "tau": Metric("τ"),
    }

    counts: Integers
    """S, I and R by run and step."""

    @classmethod
    def simulate(cls, scenario: Investors, count: int, seed: int, engine: str, progress: Progress) -> Self:
        record = runs.counts_in_ndlib if engine == "ndlib" else runs.counts
        return cls(scenario, count, seed, engine, record(scenario, count, seed, progress))

    def by_run(self) -> dict[str, Array | float]:
        scenario = self.scenario
        _, infected, recovered = np.moveaxis(self.shares, 2, 0)
        return {
            "r0": theory.reproduction_number(scenario.beta, scenario.gamma),
            "limiting_size": self.mixing_limit(scenario.beta, scenario.gamma),
            "network_limiting_size": self.network_limit,
            "herd_immunity_threshold": theory.herd_immunity_threshold(scenario.beta, scenario.gamma),
            "mean_degree": scenario.contacts,
            "tau": scenario.tau,
            "peak_infected": infected.max(axis=1),
            "peak_step": infected.argmax(axis=1),
            "final_recovered": recovered[:, -1],
            "final_size": (infected + recovered)[:, -1],
        }

    @property
    def notes(self) -> list[str]:
        scenario, notes = self.scenario, []
        if not scenario.contacts:
            notes.append("Nobody is linked to anybody, so nothing spreads.")
        elif scenario.beta > scenario.contacts:
            notes.append(
                f"With {scenario.contacts:.3g} contacts each, β = {scenario.beta:.3g} would need a probability "
                f"above 1 per link. τ is held at 1, so β is in effect {scenario.contacts:.3g}."
            )
        if scenario.case_count < scenario.cases_wanted:
            notes.append(
                f"Only {scenario.case_count:,} investors are not immunized, so the initial cases are "
                f"{scenario.case_count:,} and not {scenario.cases_wanted:,}."
                if scenario.case_count
                else "Everyone is immunized, so there are no initial cases."
            )
        return notes

    def outbreak(self, run: int) -> Outbreak:
        """Simulate one run again, person by person. That is cheaper than keeping every run in such detail."""
        if self.engine != "epiexp":
            raise InputError(f"engine {self.engine} does not record who infected whom; engine epiexp does")
        return runs.outbreak(self.scenario, self.seed, run)

    def replay(self, run: int) -> tuple[Outbreak, Integers]:
        """The same, with who infected each person."""
        outbreak = self.outbreak(run)
        return outbreak, outbreak.find_infectors(stream(self.seed, run, runs.TRACE))

    @property
    def shares(self) -> Floats:
        """S, I and R as shares of the population, by run and step."""
        return self.counts / self.scenario.population

    @property
    def mean_field_path(self) -> Floats:
        """The shares of S, I and R by step, if everyone met everyone."""
        s, i, _ = self.shares[0, 0].tolist()
        return theory.mean_field(self.scenario.beta, self.scenario.gamma, s, i, self.scenario.steps)

    def mixing_limit(self, beta: float, gamma: float) -> float:
        """Under random mixing: the source's formula where its assumption holds, and else the general one."""
        immunized, infected = self.scenario.start
        if not immunized and infected <= FEW_CASES:
            infected = 0.0
        return theory.limiting_size(beta, gamma, initial_infected=infected, immunized=immunized)

    @cached_property
    def network_limit(self) -> float:
        """The share ever infected, if links were random but for each person's degree."""
        scenario = self.scenario
        t = theory.transmissibility(scenario.tau, scenario.gamma)
        if scenario.network == "random" and (scenario.immunization == "random" or not scenario.immunized_count):
            return theory.percolation_on_random_graph(scenario.population, scenario.density, t, *self.scenario.start)
        network = runs.network_of(scenario, self.seed, 0)
        return theory.percolation(network, t, runs.immunization_chances(scenario, network), self.scenario.start[1])

    @property
    def died_out(self) -> Flags:
        """Which runs are over with a small part of the reach that others have."""
        _, infected, recovered = self.counts[:, -1].T
        widest = (infected + recovered).max()
        return (infected == 0) & (recovered < 0.25 * widest) & (widest > 0.1 * self.scenario.population)

    @property
    def typical_run(self) -> int:
        """Of those that do not die out early."""
        lasting = np.flatnonzero(~self.died_out)
        return int(lasting[typical(self.counts[lasting, -1, 1:].sum(axis=1))])
