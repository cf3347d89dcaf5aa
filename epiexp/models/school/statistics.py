"""The counts and metrics of a school scenario's runs."""

from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np

from epiexp.core.arrays import Array, Floats, Integers
from epiexp.core.caching import cached_property
from epiexp.core.progress import Progress
from epiexp.models.result import Metric, Result, typical_index
from epiexp.models.school.community import GRADES
from epiexp.models.school.runs import PackedStates, simulate_history
from epiexp.models.school.scenario import School

TEN_WEEKS = 70
YOUNGEST, OLDEST, STAFF = 0, len(GRADES) - 1, len(GRADES)
"""The indices into GROUPS of the youngest grade, the oldest grade and the teachers."""


@dataclass(frozen=True, eq=False, repr=False)
class SchoolStatistics(Result[School]):
    """The counts from a school scenario's runs, and the metrics computed from them. `SchoolResult` adds the outputs."""

    metrics: ClassVar = {
        "infections_per_pupil": Metric("Colds per pupil"),
        "infections_per_youngest_pupil": Metric("Colds per pupil in K4"),
        "infections_per_oldest_pupil": Metric("Colds per pupil in grade 7"),
        "infections_per_teacher": Metric("Colds per teacher"),
        "infections": Metric("Colds in all"),
        "peak_cases": Metric("Most colds at once"),
        "peak_step": Metric("Day of the peak"),
        "doses": Metric("Doses"),
    }

    counts: Integers
    """The numbers of infected and of recovered people, shape (runs, steps + 1, viruses, 2)."""
    infections: Integers
    """The new infections with any virus, shape (runs, steps + 1, groups)."""
    typical_states: PackedStates | None = None
    """The typical run's row of `SchoolHistory.states`, or None if the states were not kept."""

    @classmethod
    def simulate(cls, scenario: School, runs: int, seed: int, engine: str, progress: Progress) -> Self:
        counts, infections, states = simulate_history(scenario, runs, seed, progress)
        result = cls(scenario, runs, seed, engine, counts, infections)
        return result if states is None else replace(result, typical_states=states[result.typical_run].copy())

    def by_run(self) -> dict[str, Array | float]:
        """Compute each metric for each run. Infections are of all viruses together, over the whole run."""
        per_person, infected = self.per_person, self.counts[..., 0].sum(axis=2)
        return {
            "infections_per_pupil": per_person[:, : len(GRADES)].mean(axis=1),
            "infections_per_youngest_pupil": per_person[:, YOUNGEST],
            "infections_per_oldest_pupil": per_person[:, OLDEST],
            "infections_per_teacher": per_person[:, STAFF],
            "infections": self.totals,
            "peak_cases": infected.max(axis=1),
            "peak_step": infected.argmax(axis=1),
            "doses": self.scenario.doses,
        }

    @property
    def notes(self) -> list[str]:
        scenario, people = self.scenario, self.scenario.roster.people
        late = [virus for virus, day in enumerate(scenario.first_days, 1) if day > scenario.steps]
        notes = [f"Cold {virus} starts after the last day, so it never appears." for virus in late]
        if scenario.initial_cases > people:
            notes.append(f"The school has only {people:,} people, so all of them are first cases.")
        return notes

    @property
    def totals(self) -> Integers:
        """The number of infections in each run, shape (runs,)."""
        return self.infections.sum(axis=(1, 2))

    @property
    def per_person(self) -> Floats:
        """The infections per person over a whole run, shape (runs, groups)."""
        return self.infections.sum(axis=1) / np.bincount(self.scenario.roster.group)

    @property
    def per_person_so_far(self) -> Floats:
        """The infections per person up to each day, shape (runs, steps + 1, groups)."""
        return self.infections.cumsum(axis=1) / np.bincount(self.scenario.roster.group)

    @property
    def ill_shares(self) -> Floats:
        """The share of the school that has each cold, shape (runs, steps + 1, viruses)."""
        return self.counts[..., 0] / self.scenario.roster.people

    @cached_property
    def typical_run(self) -> int:
        """The most typical run by total infections, the youngest grade's curve, and its lead over the oldest."""
        youngest, oldest = (self.per_person_so_far[..., group] for group in (YOUNGEST, OLDEST))
        return typical_index(self.totals, youngest.mean(axis=1), youngest[:, -1] - oldest[:, -1])

    @property
    def per_ten_weeks(self) -> Floats:
        """The infections per person per ten weeks, which is the paper's measure, shape (runs, groups)."""
        return self.per_person * TEN_WEEKS / self.scenario.steps
