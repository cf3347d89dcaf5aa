"""`SchoolResult`, which `simulate` returns for the school model."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.style import Chart
from epiexp.core.tables import tidy_table
from epiexp.models.school import animations, plots
from epiexp.models.school.community import GROUPS
from epiexp.models.school.statistics import SchoolStatistics

if TYPE_CHECKING:
    import pandas as pd


class SchoolResult(SchoolStatistics):
    """The runs of a `School` scenario. It is a `Result`, and also has the paper's measure by grade.

    Example:
        >>> epiexp.simulate(epiexp.School())
        School(): means of 20 runs, seed 1
          infections_per_pupil           1.6...
    """

    def table(self) -> pd.DataFrame:
        """Head counts of pupils and teachers together.

        Returns:
            A DataFrame with `run`, `step`, `virus` (from 1), `susceptible`, `infected` and `recovered`.

        Example:
            >>> epiexp.simulate(epiexp.School(), runs=1).table().head(1)
               run  step  virus  susceptible  infected  recovered
            0    0     0      1         1131        10          0
        """
        runs, days, viruses, _ = self.counts.shape
        infected, recovered = np.moveaxis(self.counts.astype(np.int64), -1, 0)
        susceptible = self.scenario.roster.people - infected - recovered
        return tidy_table(
            {"run": np.arange(runs), "step": np.arange(days), "virus": np.arange(viruses) + 1},
            {"susceptible": susceptible, "infected": infected, "recovered": recovered},
        )

    def by_grade(self) -> pd.DataFrame:
        """The paper's measure: infections per person per ten weeks.

        Returns:
            A DataFrame with `run`, `grade` (teachers are one of their own) and `infections_per_ten_weeks`.

        Example:
            >>> table = epiexp.simulate(epiexp.School()).by_grade()
            >>> table.groupby("grade").infections_per_ten_weeks.mean().idxmin()
            '7'
        """
        axes = {"run": np.arange(self.runs), "grade": np.array(GROUPS)}
        return tidy_table(axes, {"infections_per_ten_weeks": self.per_ten_weeks})

    def draw(
        self, states: bool = False, ages: bool = False, grades: bool = False, shown_run: int | None = None
    ) -> Chart:
        if grades:
            return plots.by_grade(self)
        plot = plots.by_age if ages else plots.all_states if states else plots.curves
        return plot(self, self.run_index(shown_run) if shown_run else None)

    def animation(self, run: int) -> NetworkAnimation:
        return animations.floor_plan(self, run)
