"""The runs of a school scenario."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from epiexp.models.base import Result, tidy
from epiexp.models.school.community import GRADES, GROUPS
from epiexp.networks.network import Integers

if TYPE_CHECKING:
    import pandas as pd

    from epiexp.models.school.scenario import School

TEN_WEEKS = 70


@dataclass(frozen=True, eq=False)
class SchoolResult(Result):
    scenario: School
    _counts: Integers = field(repr=False)
    """I and R, by run, day and virus."""
    _infections: Integers = field(repr=False)
    """By run, virus and group."""

    def table(self) -> pd.DataFrame:
        """Head counts of pupils and teachers together, by run, step and virus. Viruses are numbered from 1."""
        runs, days, viruses, _ = self._counts.shape
        infected, recovered = np.moveaxis(self._counts.astype(np.int64), -1, 0)
        susceptible = self.scenario._roll.people - infected - recovered
        return tidy(
            {"run": np.arange(runs), "step": np.arange(days), "virus": np.arange(viruses) + 1},
            {"susceptible": susceptible, "infected": infected, "recovered": recovered},
        )

    def by_grade(self) -> pd.DataFrame:
        """The paper's measure: infections per person per ten weeks, by run, for each grade and for teachers."""
        axes = {"run": np.arange(self.runs), "grade": np.array(GROUPS)}
        return tidy(axes, {"infections_per_ten_weeks": self._per_ten_weeks})

    def _by_run(self) -> dict[str, Any]:
        """Infections are of all viruses together, over the whole run."""
        per_person, infected = self._per_person, self._counts[..., 0].sum(axis=2)
        return {
            "infections_per_pupil": per_person[:, : len(GRADES)].mean(axis=1),
            "infections_per_youngest_pupil": per_person[:, 0],
            "infections_per_oldest_pupil": per_person[:, len(GRADES) - 1],
            "infections_per_teacher": per_person[:, -1],
            "infections": self._totals,
            "peak_cases": infected.max(axis=1),
            "peak_step": infected.argmax(axis=1),
            "doses": self.scenario._doses,
        }

    @property
    def notes(self) -> list[str]:
        scenario, people = self.scenario, self.scenario._roll.people
        late = [virus for virus, day in enumerate(scenario._start_days, 1) if day > scenario.steps]
        notes = [f"Cold {virus} starts after the last day, so it never appears." for virus in late]
        if scenario.initial_cases > people:
            notes.append(f"The school has only {people:,} people, so all of them are first cases.")
        return notes

    @property
    def _totals(self) -> Integers:
        return self._infections.sum(axis=(1, 2))

    @property
    def _per_person(self) -> NDArray[np.float64]:
        return self._infections.sum(axis=1) / np.bincount(self.scenario._roll.group)

    @property
    def _per_ten_weeks(self) -> NDArray[np.float64]:
        return self._per_person * TEN_WEEKS / self.scenario.steps
