"""`fit`: the SIR curve that is closest to a series, and reasons to doubt it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from epiexp.analysis.estimation import R0_RANGE, Problem, rates
from epiexp.analysis.sir_curve import Floats
from epiexp.analysis.waves import SHORT, Shape
from epiexp.caching import cached_property
from epiexp.errors import InputError, refusal
from epiexp.models.base import main_figure
from epiexp.parameters import Choice, Number, Switch, Text, is_list
from epiexp.readers.series import MAX_ROWS, Series

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

FEWEST_POINTS, MOST_POINTS = 7, 1_000
COUNTS = Choice(
    "interested", {"interested": "People interested", "new": "People newly interested"}, label="The series counts",
    help="Holders or patients in bed are interested now. Sign-ups or new cases in each period are newly interested.",
)  # fmt: skip
POPULATION = Number(
    None, 1, 10**11, label="Population", symbol="N", unit="if known",
    help="How many people could take an interest. Give it only if the series is a head count; it fixes the scale.",
)  # fmt: skip
BASELINE = Switch(
    None,
    label="Baseline",
    help="Whether to fit a steady level under the wave. By default, unless the population is known.",
)
START = Text(None, label="Start", help="The window's first date or time. By default it lies around the biggest wave.")
END = Text(None, label="End", help="The window's last date or time.")


@dataclass(frozen=True, eq=False)
class Fit:
    series: Series
    counts: str
    population: int | None
    _window: slice = field(repr=False)
    _problem: Problem = field(repr=False)
    _theta: Floats = field(repr=False)
    _intervals: dict[str, tuple[float, float]] = field(repr=False)
    _other_waves: int = field(repr=False)

    def summary(self) -> dict[str, Any]:
        """Warnings first; then estimates per `time_unit`, with 95% intervals."""
        estimates = rates(self._theta) | {"half_life": math.log(2) / rates(self._theta)["gamma"]}
        halving = [math.log(2) / gamma for gamma in reversed(self._intervals["gamma"])]
        intervals = {f"{name}_interval": list(ends) for name, ends in self._intervals.items()}
        baseline, scale = self._levels
        ends = [written(self.series._axis[self._window][at]) for at in (0, -1)]
        return {
            "warnings": [*self._doubts, *self.series.warnings],
            **estimates,
            **intervals,
            "half_life_interval": halving,
            "time_unit": self.series.unit,
            "r_squared": self._r_squared,
            "baseline": baseline,
            "scale": scale,
            "initial_infected": math.exp(self._problem.log_start(self._theta)),
            "column": self.series.column,
            "window": ends,
            "rows_read": self.series.rows_read,
            "rows_fitted": len(self._observed),
        }

    def table(self) -> pd.DataFrame:
        """The window's `time`, `observed`, `fitted` and `residual`."""
        import pandas as pd

        columns = {"observed": self._observed, "fitted": self._fitted, "residual": self._observed - self._fitted}
        return pd.DataFrame({"time": self.series._axis[self._window]} | columns)

    def plot(self) -> Figure:
        """The curve over the data, with the residuals below."""
        return main_figure(self)

    def _curve(self, times: Floats) -> Floats:
        baseline, scale = self._levels
        return baseline + scale * self._problem.shape(self._theta, times - self.series.times[self._window][0])

    @property
    def _levels(self) -> tuple[float, float]:
        return self._problem.levels(self._problem.shape(self._theta, self._problem.times))

    @property
    def _observed(self) -> Floats:
        return self.series.values[self._window]

    @property
    def _fitted(self) -> Floats:
        return self._curve(self.series.times[self._window])

    @property
    def _r_squared(self) -> float:
        return float(1 - np.mean((self._observed - self._fitted) ** 2) / self._observed.var())

    @property
    def _pins_r0(self) -> bool:
        low, high = self._intervals["r0"]
        return high <= 2 * low and R0_RANGE[0] + 1e-3 < low < high < R0_RANGE[1] - 1e-3

    @cached_property
    def _doubts(self) -> list[str]:
        """The gravest first."""
        shape, (low, high), r_squared = Shape(self._observed), self._intervals["r0"], self._r_squared
        fitted = self._fitted
        ending = min(shape.level(-1), (fitted[-1] - fitted.min()) / (np.ptp(fitted) or 1))
        at_edge = low < R0_RANGE[0] + 1e-3 or high > R0_RANGE[1] - 1e-3
        searched = ", and the search goes no further" * at_edge
        mild = shape.height < 0.5 * shape.floor and len(shape.peaks) > 1
        doubts = {
            f"This does not look like an epidemic: one rise and fall explains {max(r_squared, 0):.0%} of the "
            "variation, so the estimates mean little.": r_squared < 0.5 or mild or len(shape.peaks) > 4,
            "The series has not peaked, or has barely begun to fall, so γ and R₀ are guesses.": ending > 0.75,
            "The series starts at or after its peak, so it shows no growth, and β and R₀ are guesses.": shape.level(0)
            > 0.8,
            f"The window has {len(shape.peaks)} waves, and SIR makes only one: narrow the window.": len(shape.peaks)
            > 1,
            f"The data does not pin R₀ down: anything from {low:.3g} to {high:.3g} fits{searched}.": not self._pins_r0,
            "The series has more than one wave. Only the biggest is fitted.": self._other_waves > 0,
            f"The curve fits poorly (R² = {r_squared:.2f}): SIR may be the wrong model.": 0.5 <= r_squared < 0.8,
        }
        return [doubt for doubt, holds in doubts.items() if holds]


def fit(
    series: Series | Any,
    *,
    counts: str = COUNTS.default,
    population: int | None = None,
    baseline: bool | None = None,
    start: Any = None,
    end: Any = None,
) -> Fit:
    """Fit baseline + scale × continuous-time SIR to a series, or to a list of evenly spaced numbers.

    `start` and `end` are dates, or times where the series has none. With neither, the window is set around the
    biggest wave.
    """
    series = series if isinstance(series, Series) else _evenly_spaced(series)
    counts, population = COUNTS.check("counts", counts), POPULATION.check("population", population)
    baseline = population is None if baseline is None else BASELINE.check("baseline", baseline)
    _check(series.values, "the series")
    window, other_waves = choose_window(series, start, end), 0
    if start is None and end is None:
        peaks = Shape(series.values).peaks
        other_waves = int(((peaks < window.start) | (peaks >= window.stop)).sum())
    times, values = series.times[window], series.values[window]
    _check(values, "the window")
    if population and values.max() > population:
        raise refusal("population", population, f"at least the highest count, which is {values.max():,.10g}")

    period = float(np.median(np.diff(times))) if counts == "new" else None
    firsts = np.arange(0, len(times), -(-len(times) // MOST_POINTS))  # very long series are averaged in bins
    binned = (np.add.reduceat(each, firsts) / np.diff(firsts, append=len(times)) for each in (times - times[0], values))
    problem = Problem(next(binned), next(binned), period, population, baseline)
    theta = problem.solve()
    return Fit(series, counts, population, window, problem, theta, problem.intervals(theta), other_waves)


def _evenly_spaced(numbers: Any) -> Series:
    numbers = numbers.to_numpy() if hasattr(numbers, "to_numpy") else numbers
    if getattr(numbers, "ndim", 1) > 1:
        raise InputError("series must be one column of numbers, not a table: pick a column, or use read_series")
    if not is_list(numbers) or len(numbers) > MAX_ROWS:
        raise refusal("series", numbers, f"what read_series returns, or a list of up to {MAX_ROWS:,} numbers")
    each = Number(0.0, -1e100, 1e100, label="", help="")
    values = np.array([each.check("each of series", number) for number in numbers])
    return Series("value", "step", np.arange(len(values), dtype=float), values, rows_read=len(values))


def _check(values: Floats, what: str) -> None:
    if len(values) < FEWEST_POINTS:
        raise InputError(f"a fit needs at least {FEWEST_POINTS} points, and {what} has {len(values)}")
    if np.ptp(values) < 1e-50:
        raise InputError(f"{what} is {values[0]:g} throughout, so it is no epidemic and there is nothing to fit")
    if values.max() < -values.min():
        raise InputError(f"{what} goes as low as {values.min():g}, so it is no count of people")


def choose_window(series: Series, start: Any, end: Any) -> slice:
    if start is None and end is None:
        return Shape(series.values).biggest_wave() if len(series.values) > SHORT else slice(0, len(series.values))

    def place(name: str, value: Any, side: Any) -> int:
        try:
            if series.dates is None:
                return int(series.times.searchsorted(float(value), side))
            if not re.fullmatch(r"\d{4}(-\d\d){0,2}([T ][\d:]+)?", str(value)):
                raise ValueError(value)
            moment = np.datetime64(str(value))
            return int(series.dates.astype(moment.dtype).searchsorted(moment, side))  # a day takes in all its hours
        except (ValueError, TypeError, OverflowError):
            raise refusal(name, value, "a number" if series.dates is None else "a date such as 2021-01-31") from None

    last = len(series.times) if end is None else place("end", end, "right")
    return slice(0 if start is None else place("start", start, "left"), last)


def written(moment: Any) -> str | float:
    return str(moment).removesuffix("T00:00:00") if isinstance(moment, np.datetime64) else float(moment)
