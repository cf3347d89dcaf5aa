"""What `simulate` returns for the investors."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Self

import numpy as np

from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.style import Chart, Layout
from epiexp.core.errors import InputError
from epiexp.core.parameters import Number
from epiexp.core.progress import Progress, no_progress
from epiexp.core.tables import tidy_table
from epiexp.models.investors import animations, diagnosis, plots, reach
from epiexp.models.investors.engine import NOBODY
from epiexp.models.investors.statistics import InvestorsStatistics
from epiexp.models.networked.chart_options import ILL
from epiexp.models.networked.course import Series
from epiexp.models.networked.outcomes.choice import draw_outcome, step_of_outcome
from epiexp.models.networked.outcomes.data import plot_data
from epiexp.models.networked.result import people_table
from epiexp.networks.network import Network

if TYPE_CHECKING:
    import pandas as pd


STATES = ("susceptible", "infected", "recovered")
MAX_RANKED = 100_000
_SAMPLES = Number[int | None](None, 2, 1_000_000, label="Samples", help="")


class InvestorsResult(InvestorsStatistics):
    """The runs of an `Investors` scenario. It is a `Result`, with tables about each person too.

    Example:
        >>> epiexp.simulate(epiexp.Investors(beta=0.2))
        Investors(beta=0.2): means of 20 runs, seed 1
          final_size                       0.9986
          ...
    """

    def table(self) -> pd.DataFrame:
        """Head counts by run and step. The immunized are counted apart from the recovered.

        Returns:
            A DataFrame with `run`, `step`, `susceptible`, `infected`, `recovered` and `immunized`.

        Example:
            >>> epiexp.simulate(epiexp.Investors()).table().head(1)
               run  step  susceptible  infected  recovered  immunized
            0    0     0         7920        80          0          0
        """
        columns = dict(zip(STATES, np.moveaxis(self.counts.astype(np.int64), 2, 0), strict=True))
        axes = {"run": np.arange(self.runs), "step": self.scenario.all_steps}
        return tidy_table(axes, {**columns, "immunized": self.scenario.immunized_count})

    def mean_field(self) -> pd.DataFrame:
        """The path that S, I and R would take if everyone met everyone.

        Returns:
            A DataFrame with `step`, and the shares `susceptible`, `infected` and `recovered`.

        Example:
            >>> print(epiexp.simulate(epiexp.Investors()).mean_field().infected.idxmax())
            61
        """
        columns = dict(zip(STATES, self.mean_field_path.T, strict=True))
        return tidy_table({"step": self.scenario.all_steps}, columns)

    def transmissions(self, run: int = 0) -> pd.DataFrame:
        """Who infected whom.

        Args:
            run: The run, counted from 0.

        Returns:
            A DataFrame with `step`, `source` and `target`, in order of time.

        Example:
            >>> pair = epiexp.Investors(network=epiexp.read_network(b"ann bo"), beta=1)
            >>> epiexp.simulate(pair).transmissions(run=0)
               step source target
            0     1    ...
        """
        import pandas as pd

        outbreak, infectors = self.replay(self.check_run(run))
        targets = np.flatnonzero(infectors != NOBODY)
        targets = targets[np.argsort(outbreak.infected_at[targets], kind="stable")]
        network = self.scenario.network
        named = network.name_of if isinstance(network, Network) else np.asarray
        steps = outbreak.infected_at[targets].astype(np.int64)
        return pd.DataFrame({"step": steps, "source": named(infectors[targets]), "target": named(targets)})

    def people(self, run: int | None = None) -> pd.DataFrame:
        """A row for each person.

        Args:
            run: One run to describe, counted from 0. By default, all of them.

        Returns:
            A DataFrame with `person`, their `group` if there are groups, `contacts`, `risk`, the share of runs in which
            they are ever infected, and its `standard_error`. Where each run has a generated network of its own, the
            runs are done again on the first one's.

            For one run, `infected_at` and `recovered_at` stand in place of those two, and are missing for what had not
            happened by the last step. `immunized` says who was.

        Example:
            >>> chain = epiexp.Investors(network=epiexp.read_network(b"ann bo\\nbo cy"), first_cases=["ann"])
            >>> epiexp.simulate(chain).people().head(1).round(2)
              person  contacts  risk  standard_error
            0    ann         1   1.0            0.03
        """
        import pandas as pd

        if run is None:
            self.require_own_engine()
            return super().people()
        network, outbreak = self.network_of(run := self.check_run(run)), self.outbreak(run)
        steps = {"infected_at": outbreak.infected_at, "recovered_at": outbreak.recovered_at}
        return people_table(self.scenario, network).assign(
            **{name: pd.Series(each, dtype="Int64").mask(each > outbreak.steps) for name, each in steps.items()},
            immunized=np.isin(np.arange(network.nodes), outbreak.immunized),
        )

    def spreaders(self, samples: int | None = None, *, progress: Progress | None = None) -> pd.DataFrame:
        """Everyone's reach: the mean final size when they alone are the first case, with the same immunity.

        Args:
            samples: How many outbreaks are drawn, each of which serves for everyone. By default, as many as take
                about two seconds, from 40 to 10,000.
            progress: Called now and then with the share of the work that is done.

        Returns:
            A DataFrame with `person`, `contacts`, `reach` and `standard_error`, the highest reach first. Where each
            run has a generated network of its own, it is of the first one's.

        Example:
            >>> import networkx as nx
            >>> club = epiexp.Investors(network=nx.karate_club_graph(), beta=0.6, gamma=0.3)
            >>> epiexp.simulate(club).spreaders().round(2).head(1)
               person  contacts  reach  standard_error
            0      33        17   0.5...
        """
        if (people := self.scenario.population) > MAX_RANKED:
            raise InputError(f"spreaders ranks at most {MAX_RANKED:,} people, not {people:,}")
        samples = _SAMPLES.check("samples", samples) or reach.affordable_samples(self.scenario)
        means, errors = reach.reach(
            self.scenario, network := self.network_of(0), self.seed, samples, progress or no_progress
        )
        table = people_table(self.scenario, network).assign(reach=means, standard_error=errors)
        return table.sort_values("reach", ascending=False, kind="stable", ignore_index=True)

    def ranked_spreaders(self, progress: Progress) -> pd.DataFrame:
        """Give `spreaders` with the best and the worst rank that chance leaves open to each person."""
        table = self.spreaders(progress=progress)
        best, worst = reach.possible_ranks(table.reach.to_numpy(), table.standard_error.to_numpy())
        return table.assign(best_rank=best, worst_rank=worst)

    @property
    def cautions(self) -> list[str]:
        gap, r0 = diagnosis.diagnose(self).value.replace("*", ""), diagnosis.r0_caution(self)
        return super().cautions + [each for each in (gap, r0) if each]

    def draw(
        self, shown_run: int | None = None, outcome: str | None = None, log_axis: bool = False, by_group: bool = False
    ) -> Chart:
        overview = partial(plots.curves, self, self.run_index(shown_run) if shown_run else None)
        return draw_outcome(self, overview, shown_run, outcome, log_axis, by_group)

    def series(self, outcome: str) -> list[Series]:
        state = STATES.index("infected" if outcome == ILL else outcome)
        are = ("are still susceptible", "follow the stock", "have lost interest")[state]
        ever = (self.counts[:, 0, 0], self.cases_by_step.sum(axis=1), self.counts[:, -1, 2])[state]
        return [Series(plots.STATES[state], self.counts[..., state], are, ever)]

    def chart_of_data(self, pinned: Self | None, options: Mapping[str, object]) -> Chart:
        return plot_data(self, pinned, options)

    def step_told_of(self, run: int, options: Mapping[str, object]) -> int | None:
        return step_of_outcome(self, run, options)

    def time_axis(self) -> Layout:
        return plots.time_axis(self)

    def animation(self, run: int) -> NetworkAnimation:
        return animations.spread(self, run)
