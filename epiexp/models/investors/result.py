"""The runs of an investor scenario, beside the theory that they are compared with."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from epiexp.caching import cached_property
from epiexp.errors import InputError
from epiexp.models.base import Result, stream, tidy
from epiexp.models.investors import runs, theory
from epiexp.models.investors.engine import NOBODY, Outbreak
from epiexp.networks.network import Integers, Network

if TYPE_CHECKING:
    import pandas as pd

    from epiexp.models.investors.scenario import Investors

STATES = ("susceptible", "infected", "recovered")
FEW_CASES = 0.01
"""Up to this share of initial cases, almost everyone starts susceptible, as the source's formula assumes."""


@dataclass(frozen=True, eq=False)
class InvestorsResult(Result):
    scenario: Investors
    _counts: Integers = field(repr=False)
    """S, I and R by run and step."""

    def table(self) -> pd.DataFrame:
        """Head counts by run and step. The immunized are counted apart from the recovered."""
        columns = dict(zip(STATES, np.moveaxis(self._counts.astype(np.int64), 2, 0), strict=True))
        axes = {"run": np.arange(self.runs), "step": np.arange(self.scenario.steps + 1)}
        return tidy(axes, columns | {"immunized": self.scenario._immunized_count})

    def _by_run(self) -> dict[str, Any]:
        scenario = self.scenario
        _, infected, recovered = np.moveaxis(self._shares, 2, 0)
        return {
            "r0": theory.reproduction_number(scenario.beta, scenario.gamma),
            "limiting_size": self._limiting_size(scenario.beta, scenario.gamma),
            "network_limiting_size": self._network_limiting_size,
            "herd_immunity_threshold": theory.herd_immunity_threshold(scenario.beta, scenario.gamma),
            "mean_degree": scenario.contacts,
            "tau": scenario.tau,
            "peak_infected": infected.max(axis=1),
            "peak_step": infected.argmax(axis=1),
            "final_recovered": recovered[:, -1],
            "final_size": (infected + recovered)[:, -1],
        }

    def mean_field(self) -> pd.DataFrame:
        """The shares of S, I and R at each step, if everyone met everyone."""
        columns = dict(zip(STATES, self._mean_field.T, strict=True))
        return tidy({"step": np.arange(self.scenario.steps + 1)}, columns)

    def transmissions(self, run: int = 0) -> pd.DataFrame:
        """Who infected whom in a run: `step`, `source` and `target`, in order of time."""
        import pandas as pd

        outbreak, infectors = self._replay(run)
        targets = np.flatnonzero(infectors != NOBODY)
        targets = targets[np.argsort(outbreak.infected_at[targets], kind="stable")]
        network = self.scenario.network
        named = network.name_of if isinstance(network, Network) else np.asarray
        steps = outbreak.infected_at[targets].astype(np.int64)
        return pd.DataFrame({"step": steps, "source": named(infectors[targets]), "target": named(targets)})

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
        if scenario._case_count < scenario._cases_wanted:
            notes.append(
                f"Only {scenario._case_count:,} investors are not immunized, so the initial cases are "
                f"{scenario._case_count:,} and not {scenario._cases_wanted:,}."
                if scenario._case_count
                else "Everyone is immunized, so there are no initial cases."
            )
        return notes

    def _replay(self, run: int) -> tuple[Outbreak, Integers]:
        """Play one run again, person by person. That is cheaper than keeping every run in such detail."""
        if self.engine != "epiexp":
            raise InputError(f"engine {self.engine} does not record who infected whom; engine epiexp does")
        outbreak = runs.outbreak(self.scenario, self.seed, self._check_run(run))
        return outbreak, outbreak.find_infectors(stream(self.seed, run, runs.TRACE))

    @property
    def _shares(self) -> NDArray[np.float64]:
        return self._counts / self.scenario.population

    @property
    def _start(self) -> tuple[float, float]:
        """The shares that are immunized and infected at step 0."""
        scenario = self.scenario
        return scenario._immunized_count / scenario.population, scenario._case_count / scenario.population

    @property
    def _mean_field(self) -> NDArray[np.float64]:
        s, i, _ = self._shares[0, 0].tolist()
        return theory.mean_field(self.scenario.beta, self.scenario.gamma, s, i, self.scenario.steps)

    def _limiting_size(self, beta: float, gamma: float) -> float:
        """Under random mixing: the source's formula where its assumption holds, and else the general one."""
        immunized, infected = self._start
        if not immunized and infected <= FEW_CASES:
            infected = 0.0
        return theory.limiting_size(beta, gamma, initial_infected=infected, immunized=immunized)

    @cached_property
    def _network_limiting_size(self) -> float:
        scenario = self.scenario
        t = theory.transmissibility(scenario.tau, scenario.gamma)
        if scenario.network == "random" and (scenario.immunization == "random" or not scenario._immunized_count):
            return theory.percolation_on_random_graph(scenario.population, scenario._density, t, *self._start)
        network = runs.network_of(scenario, self.seed, 0)
        return theory.percolation(network, t, runs.immunization_chances(scenario, network), self._start[1])
