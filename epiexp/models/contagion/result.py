"""What `simulate` returns for the general model."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Self

import numpy as np

from epiexp.charts.animation import NetworkAnimation
from epiexp.charts.style import Chart, Layout, Trace
from epiexp.core.errors import InputError
from epiexp.core.tables import tidy_table
from epiexp.models.contagion import animations, mean_field, plots
from epiexp.models.contagion.replay import NEVER, NOBODY, Replay
from epiexp.models.contagion.statistics import ContagionStatistics
from epiexp.models.networked.outbreaks import Runs
from epiexp.models.networked.outcomes.choice import draw_outcome, step_of_outcome
from epiexp.models.networked.outcomes.data import plot_data
from epiexp.models.networked.result import people_table

if TYPE_CHECKING:
    import pandas as pd

MAX_TRANSMISSIONS = 20_000_000


class ContagionResult(ContagionStatistics):
    """The runs of a `Contagion` scenario. It is a `Result`, with tables about each person too.

    Example:
        >>> epiexp.simulate(epiexp.Contagion(lockdown=0.7))
        Contagion(lockdown=0.7): means of 20 runs, seed 1
          peak_infected        0.14...
          ...
    """

    def table(self) -> pd.DataFrame:
        """Head counts by run and step.

        Returns:
            A DataFrame with `run`, `step`, a column for each state of the rule, `immunized` and `new_cases`. The new
            cases have just moved into an infected state from one that is not; at step 0 they are the first cases.

        Example:
            >>> epiexp.simulate(epiexp.Contagion()).table().head(1)
               run  step    S  E  I  R  immunized  new_cases
            0    0     0  392  0  8  0          0          8
        """
        columns = dict(zip(self._state_names, np.moveaxis(self.counts.in_state.astype(np.int64), 2, 0), strict=True))
        axes = {"run": np.arange(self.runs), "step": self.scenario.all_steps}
        return tidy_table(axes, columns | {"new_cases": self.counts.new_cases.astype(np.int64)})

    def mean_field(self) -> pd.DataFrame:
        """The path that the states would take if everyone met everyone. A rule with `if` or `after` has none.

        Returns:
            A DataFrame with `step`, the share in each state, and the share `immunized`.

        Example:
            >>> sis = epiexp.Contagion(rule="sis", beta=0.3, gamma=0.1)
            >>> print(epiexp.simulate(sis).mean_field()["I"].iloc[-1].round(3))
            0.634
        """
        columns = dict(zip(self._state_names, mean_field.path(self.scenario).T, strict=True))
        return tidy_table({"step": self.scenario.all_steps}, columns)

    def transmissions(self, run: int = 0) -> pd.DataFrame:
        """Who infected whom. Where several contacts had a part in it, one of them is credited at random.

        Args:
            run: The run, counted from 0.

        Returns:
            A DataFrame with `step`, `source` and `target`, in order of time. Someone who is infected again has
            another row. The source is missing where no contact caused the case, as by `S -> I: 0.01`.

        Example:
            >>> pair = epiexp.Contagion(network=epiexp.read_network(b"ann bo"), beta=1, first_cases=["ann"])
            >>> epiexp.simulate(pair).transmissions(run=0)
               step source target
            0     1    ann     bo
        """
        import pandas as pd

        run = self.check_run(run)
        if (rows := int(self.counts.new_cases[run, 1:].sum(dtype=np.int64))) > MAX_TRANSMISSIONS:
            raise InputError(f"this run has {rows:,} transmissions, and the limit is {MAX_TRANSMISSIONS:,}")
        replay, found = Replay.of_run(self.scenario, self.seed, run), [np.empty((3, 0), np.int64)]
        for change in replay.changes():
            cases = np.append(change.cases, change.outside_cases)
            infectors = np.append(change.infectors, np.full(len(change.outside_cases), NOBODY))
            found.append(np.stack([np.full(len(cases), change.step), infectors, cases]))
        steps, sources, targets = np.hstack(found)
        named = replay.setup.network.name_of
        table = pd.DataFrame({"step": steps, "source": named(sources), "target": named(targets)})
        if (sources == NOBODY).any():
            table["source"] = table.source.convert_dtypes().mask(sources == NOBODY)  # Numbers stay integers.
        return table

    def people(self, run: int | None = None) -> pd.DataFrame:
        """A row for each person.

        Args:
            run: One run to describe, counted from 0. By default, all of them.

        Returns:
            A DataFrame with `person`, their `group` if there are groups, `contacts`, `risk`, the share of runs in which
            they are ever infected, and its `standard_error`. Where each run has a generated network of its own, the
            runs are done again on the first one's.

            For one run, `infected_at` and `recovered_at` stand in place of those two: when they first became a case,
            and when they first stopped being infectious. They are missing for what had not happened by the last step.
            `immunized` says who was, and `state` where each is at the last step.

        Example:
            >>> chain = epiexp.Contagion(network=epiexp.read_network(b"ann bo\\nbo cy"), first_cases=["ann"])
            >>> epiexp.simulate(chain).people().head(1).round(2)
              person  contacts  risk  standard_error
            0    ann         1   1.0            0.03
        """
        import pandas as pd

        if run is None:
            return super().people()
        replay = Replay.of_run(self.scenario, self.seed, self.check_run(run))
        is_infectious = np.isin(self._state_names, self.scenario.parsed_rule.infectious_states)
        states, (infected_at, recovered_at) = replay.first_states(), np.full((2, self.scenario.population), NEVER)
        infected_at[replay.first_cases()] = 0
        for change in replay.changes():
            recovered = change.people[is_infectious[states[change.people]] & ~is_infectious[change.new_states]]
            cases = np.append(change.cases, change.outside_cases)
            for steps, people in ((infected_at, cases), (recovered_at, recovered)):
                steps[people[steps[people] == NEVER]] = change.step
            states[change.people] = change.new_states
        return people_table(self.scenario, replay.setup.network).assign(
            infected_at=pd.Series(infected_at, dtype="Int64").mask(infected_at == NEVER),
            recovered_at=pd.Series(recovered_at, dtype="Int64").mask(recovered_at == NEVER),
            immunized=states == len(self._state_names) - 1,
            state=np.take(self._state_names, states),
        )

    def draw(
        self, shown_run: int | None = None, outcome: str | None = None, log_axis: bool = False, by_group: bool = False
    ) -> Chart:
        overview = partial(plots.curves, self, self.run_index(shown_run) if shown_run else None)
        return draw_outcome(self, overview, shown_run, outcome, log_axis, by_group)

    def chart_of_data(self, pinned: Self | None, options: Mapping[str, object]) -> Chart:
        return plot_data(self, pinned, options)

    def step_told_of(self, run: int, options: Mapping[str, object]) -> int | None:
        return step_of_outcome(self, run, options)

    def time_axis(self) -> Layout:
        return plots.time_axis(self.scenario)

    def marks(self, chosen: Runs) -> list[Trace]:
        return plots.marks(self, chosen)

    def animation(self, run: int) -> NetworkAnimation:
        """Animate a run. It opens on the peak, or on the last step if the sentence is about a lasting level."""
        drawn, rule = animations.spread(self.scenario, self.seed, run), self.scenario.parsed_rule
        persists = rule.can_recur and not rule.has_peak and self.infectious[run, -1]
        is_sample = len(drawn.layout.people) < self.scenario.population
        return replace(
            drawn,
            start=self.scenario.steps if persists else int(self.infectious[run].argmax()),
            head_counts=self.counts.in_state[run, :, : len(drawn.styles)] if is_sample else None,
        )

    @property
    def _state_names(self) -> tuple[str, ...]:
        return (*self.scenario.parsed_rule.states, "immunized")
