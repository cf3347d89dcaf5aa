"""The runs of a market scenario."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from epiexp.caching import cached_property
from epiexp.models.base import Result, tidy
from epiexp.models.market.cycles import SWING, count_cycles
from epiexp.models.market.rules import HIGHEST_PRICE
from epiexp.models.market.runs import Ledger
from epiexp.networks.network import Network

if TYPE_CHECKING:
    import pandas as pd

    from epiexp.models.market.scenario import Market


@dataclass(frozen=True, eq=False)
class MarketResult(Result):
    scenario: Market
    _ledger: Ledger = field(repr=False)

    def table(self) -> pd.DataFrame:
        """By run, step and stock (from 1): prices in whole cents, and the shares that traders bought or sold."""
        runs, steps, stocks = self._ledger.price.shape
        axes = {"run": np.arange(runs), "step": np.arange(steps), "stock": np.arange(stocks) + 1}
        names = ("price", "volume", "lowest_belief", "highest_belief")
        return tidy(axes, {name: getattr(self._ledger, name) for name in names} | {"net_bought": self._ledger.demand})

    def wealth(self) -> pd.DataFrame:
        """Each trader's cash and shares at the last prices, in cents, by run."""
        table = tidy(
            {"run": np.arange(self.runs), "trader": np.arange(self.scenario.traders)}, {"wealth": self._ledger.wealth}
        )
        network = self.scenario.network
        return table.assign(trader=network.name_of(table.trader.to_numpy())) if isinstance(network, Network) else table

    def _by_run(self) -> dict[str, Any]:
        return {name: values.mean(axis=1) for name, values in self._statistics.items()}

    @property
    def notes(self) -> list[str]:
        price, notes = self._ledger.price, []
        if price.max() == HIGHEST_PRICE:
            notes.append(f"A price reached its limit of {HIGHEST_PRICE // 100:,} dollars, and was held there.")
        if (100 * np.abs(np.diff(price, axis=1)) > SWING * price[:, :-1]).mean() > 0.01:
            notes.append(
                f"The price often jumps by over {SWING}% in one step. Such overshooting counts as cycles, although it "
                "needs no imitation: lower the price impact to tell the two apart."
            )
        return notes

    @cached_property
    def _statistics(self) -> dict[str, NDArray[Any]]:
        """Each by run and stock."""
        price = self._ledger.price
        return {
            "cycles": np.apply_along_axis(count_cycles, 1, price),
            "volatility": np.diff(np.log(price), axis=1).std(axis=1),
            "largest_drawdown": (1 - price / np.maximum.accumulate(price, axis=1)).max(axis=1),
            "price_ratio": price.max(axis=1) / price.min(axis=1),
            "mean_volume": self._ledger.volume[:, 1:].mean(axis=1),
        }

    @property
    def _nbytes(self) -> int:
        return sum(part.nbytes for part in self._ledger) + super()._nbytes
