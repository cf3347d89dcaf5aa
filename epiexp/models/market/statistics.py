"""The history and metrics of a market scenario's runs."""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np

from epiexp.core.arrays import Array, Integers
from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError
from epiexp.core.progress import Progress
from epiexp.models.market.cycles import SWING, count_cycles
from epiexp.models.market.engine import MAX_PRICE
from epiexp.models.market.runs import MarketHistory, Observer, simulate_history
from epiexp.models.market.scenario import MAX_RUNS_TIMES_TRADERS, Market, shown_indices
from epiexp.models.result import Metric, Result


@dataclass(frozen=True, eq=False, repr=False)
class MarketStatistics(Result[Market]):
    """The history of a market scenario's runs, and the metrics computed from it. `MarketResult` adds the outputs."""

    metrics: ClassVar = {
        "cycles": Metric("Cycles"),
        "volatility": Metric("Volatility"),
        "largest_drawdown": Metric("Largest drawdown", share=True),
        "price_ratio": Metric("Highest ÷ lowest price"),
        "mean_volume": Metric("Shares traded per step"),
    }

    ledger: MarketHistory

    @classmethod
    def simulate(
        cls, scenario: Market, runs: int, seed: int, engine: str, progress: Progress, observer: Observer | None = None
    ) -> Self:
        if runs * scenario.traders > MAX_RUNS_TIMES_TRADERS:
            raise InputError(
                f"runs × traders must be at most {MAX_RUNS_TIMES_TRADERS:,}, not {runs * scenario.traders:,}"
            )
        return cls(scenario, runs, seed, engine, simulate_history(scenario, runs, seed, progress, observer))

    def by_run(self) -> dict[str, Array | float]:
        return {name: values.mean(axis=1) for name, values in self.statistics.items()}

    @property
    def notes(self) -> list[str]:
        price, notes = self.ledger.price, []
        if price.max() == MAX_PRICE:
            notes.append(f"A price reached its limit of {MAX_PRICE // 100:,} dollars, and was held there.")
        if (100 * np.abs(np.diff(price, axis=1)) > SWING * price[:, :-1]).mean() > 0.01:
            notes.append(
                f"The price often jumps by over {SWING}% in one step. Such overshooting counts as cycles, although it "
                "needs no imitation: lower the price impact to tell the two apart."
            )
        return notes

    @cached_property
    def statistics(self) -> dict[str, Array]:
        """Each metric by name, as an array of shape (runs, stocks)."""
        price = self.ledger.price
        return {
            "cycles": np.apply_along_axis(count_cycles, 1, price),
            "volatility": np.diff(np.log(price), axis=1).std(axis=1),
            "largest_drawdown": (1 - price / np.maximum.accumulate(price, axis=1)).max(axis=1),
            "price_ratio": price.max(axis=1) / price.min(axis=1),
            "mean_volume": self.ledger.volume[:, 1:].mean(axis=1),
        }

    def shown_price(self, shown_run: int = 1, shown_stock: int = 1) -> Integers:
        """The price in cents of the shown company in the shown run, shape (steps + 1,)."""
        run, stock = shown_indices(self.scenario, self.runs, shown_run, shown_stock)
        return self.ledger.price[run, :, stock]

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in self.ledger) + super().nbytes

    @property
    def typical_run(self) -> int:
        """The run that the chart shows, which is the first. Any would do: runs differ in timing, and none dies out."""
        return 0
