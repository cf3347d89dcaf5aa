"""What `simulate` returns for the investors."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from epiexp.charts.scene import Scene
from epiexp.charts.style import Chart
from epiexp.core.tables import tidy
from epiexp.models.investors import plots, scenes
from epiexp.models.investors.engine import NOBODY
from epiexp.models.investors.outcome import InvestorsOutcome
from epiexp.networks.network import Network

if TYPE_CHECKING:
    import pandas as pd


STATES = ("susceptible", "infected", "recovered")


class InvestorsResult(InvestorsOutcome):
    """The runs of an `Investors` scenario. It is a `Result`, and also says who infected whom.

    Example:
        >>> epiexp.simulate(epiexp.Investors(beta=0.2))
        Investors(beta=0.2): means of 20 runs, seed 1
          final_size               0.9986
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
        axes = {"run": np.arange(self.runs), "step": np.arange(self.scenario.steps + 1)}
        return tidy(axes, {**columns, "immunized": self.scenario.immunized_count})

    def mean_field(self) -> pd.DataFrame:
        """The path that S, I and R would take if everyone met everyone.

        Returns:
            A DataFrame with `step`, and the shares `susceptible`, `infected` and `recovered`.

        Example:
            >>> print(epiexp.simulate(epiexp.Investors()).mean_field().infected.idxmax())
            61
        """
        columns = dict(zip(STATES, self.mean_field_path.T, strict=True))
        return tidy({"step": np.arange(self.scenario.steps + 1)}, columns)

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

    def draw(self) -> Chart:
        return plots.curves(self)

    def scene(self, run: int) -> Scene:
        return scenes.spread(self, run)
