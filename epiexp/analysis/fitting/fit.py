"""`fit`: the SIR curve that is closest to a series, and reasons to doubt it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from epiexp.analysis.fitting import plots
from epiexp.analysis.fitting.estimation import R0_RANGE, Problem, rates
from epiexp.analysis.fitting.waves import SHORT, Shape
from epiexp.charts.style import as_figure
from epiexp.core.arrays import Floats
from epiexp.core.caching import cached_property
from epiexp.core.errors import InputError, refusal
from epiexp.core.parameters import Choice, Number, Switch, Text, is_list
from epiexp.core.tables import Tabulated
from epiexp.core.units import three_digits
from epiexp.readers.series import MAX_ROWS, Series

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

Moment = str | float | date | np.datetime64 | None
FEWEST_POINTS, MOST_POINTS = 7, 1_000
COUNTS = Choice(
    "interested", {"interested": "People interested", "new": "People newly interested"}, label="The series counts",
    help="Holders or patients in bed are interested now. Sign-ups or new cases in each period are newly interested.",
)  # fmt: skip
POPULATION = Number[int | None](
    None, 1, 10**11, label="Population", symbol="N", unit="if known",
    help="How many people could take an interest. Give it only if the series is a head count; it fixes the scale.",
)  # fmt: skip
BASELINE = Switch[bool | None](
    None,
    label="Baseline",
    help="Whether to fit a steady level under the wave. By default, unless the population is known.",
)
START = Text(None, label="Start", help="The window's first date or time. By default it lies around the biggest wave.")
END = Text(None, label="End", help="The window's last date or time.")


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Tabulated):
    """The SIR curve that is closest to a series, as `fit` returns it.

    Attributes:
        series, counts, population: What `fit` was given.

    Example:
        >>> epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4], population=763)
        SIR fitted to 14 rows of 'value': rates per step, R² = 0.976
                     estimate  95% interval
          r0         3.92      ...
    """

    series: Series
    counts: str
    population: int | None
    window: slice
    """The rows of the series that are fitted."""
    problem: Problem
    theta: Floats
    """The best point of the problem's search."""
    intervals: dict[str, tuple[float, float]]
    other_waves: int
    """How many peaks lie outside a window that was set around the biggest."""

    def summary(self) -> dict[str, Any]:
        """The estimates.

        Returns:
            `warnings` first; then `r0`, `beta`, `gamma` and `half_life` per `time_unit`, their 95% intervals, and
            what was fitted.

        Example:
            >>> round(epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68], population=763).summary()["r0"])
            4
        """
        estimates = rates(self.theta) | {"half_life": math.log(2) / rates(self.theta)["gamma"]}
        halving = [math.log(2) / gamma for gamma in reversed(self.intervals["gamma"])]
        intervals = {f"{name}_interval": list(ends) for name, ends in self.intervals.items()}
        baseline, scale = self._levels
        ends = [written(self.series.axis[self.window][at]) for at in (0, -1)]
        return {
            "warnings": [*self.doubts, *self.series.warnings],
            **estimates,
            **intervals,
            "half_life_interval": halving,
            "time_unit": self.series.unit,
            "r_squared": self._r_squared,
            "baseline": baseline,
            "scale": scale,
            "initial_infected": math.exp(self.problem.log_start(self.theta)),
            "column": self.series.column,
            "window": ends,
            "rows_read": self.series.rows_read,
            "rows_fitted": len(self.observed),
        }

    def table(self) -> pd.DataFrame:
        """The curve beside the data.

        Returns:
            A DataFrame with the window's `time`, `observed`, `fitted` and `residual`.

        Example:
            >>> epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68]).table().shape
            (11, 4)
        """
        import pandas as pd

        columns = {"observed": self.observed, "fitted": self.fitted, "residual": self.observed - self.fitted}
        return pd.DataFrame({"time": self.series.axis[self.window]} | columns)

    def plot(self) -> Figure:
        """The curve over the data, with the residuals below.

        Returns:
            A Plotly figure.

        Example:
            >>> [line.name for line in epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68]).plot().data]
            ['Data', 'SIR fit', 'Residual']
        """
        return as_figure(plots.fitted(self.series, self.window, self.curve))

    def outline(self) -> tuple[str, list[tuple[str, str, str]], list[str]]:
        summary = self.summary()
        rows = [
            (name, three_digits(summary[name]), " to ".join(map(three_digits, summary[f"{name}_interval"])))
            for name in ("r0", "beta", "gamma", "half_life")
        ]
        what = f"{len(self.observed):,} rows of {self.series.column!r}"
        title = f"SIR fitted to {what}: rates per {self.series.unit}, R² = {self._r_squared:.3f}"
        return title, [("", "estimate", "95% interval"), *rows], summary["warnings"]

    def curve(self, times: Floats) -> Floats:
        """The fitted values at any times."""
        baseline, scale = self._levels
        return baseline + scale * self.problem.shape(self.theta, times - self.series.times[self.window][0])

    @property
    def _levels(self) -> tuple[float, float]:
        return self.problem.levels(self.problem.shape(self.theta, self.problem.times))

    @property
    def observed(self) -> Floats:
        """The data in the window."""
        return self.series.values[self.window]

    @property
    def fitted(self) -> Floats:
        """The curve at the window's times."""
        return self.curve(self.series.times[self.window])

    @property
    def _r_squared(self) -> float:
        return float(1 - np.mean((self.observed - self.fitted) ** 2) / self.observed.var())

    @property
    def pins_r0(self) -> bool:
        """Whether the interval of R₀ is narrow enough to speak of one value."""
        low, high = self.intervals["r0"]
        return high <= 2 * low and R0_RANGE[0] + 1e-3 < low < high < R0_RANGE[1] - 1e-3

    @cached_property
    def doubts(self) -> list[str]:
        """The gravest first."""
        shape, (low, high), r_squared = Shape(self.observed), self.intervals["r0"], self._r_squared
        fitted = self.fitted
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
            f"The data does not pin R₀ down: anything from {low:.3g} to {high:.3g} fits{searched}.": not self.pins_r0,
            "The series has more than one wave. Only the biggest is fitted.": self.other_waves > 0,
            f"The curve fits poorly (R² = {r_squared:.2f}): SIR may be the wrong model.": 0.5 <= r_squared < 0.8,
        }
        return [doubt for doubt, holds in doubts.items() if holds]


def fit(
    series: Series | ArrayLike,
    *,
    counts: str = COUNTS.default,
    population: int | None = None,
    baseline: bool | None = None,
    start: Moment = None,
    end: Moment = None,
) -> Fit:
    """Fit baseline + scale × continuous-time SIR to a series, or to a list of evenly spaced numbers.

    Args:
        series: What `read_series` returns, or the numbers themselves.
        counts: "interested" if they count people who are infected now, or "new" if those infected in each period.
        population: How many could be infected. It fixes the scale, so give it only for a head count.
        baseline: Whether to fit a steady level under the wave. By default, unless the population is known.
        start, end: The window: dates, or times where the series has none. By default it lies around the biggest wave.

    Returns:
        A `Fit`.

    Example:
        >>> in_bed = [3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4]
        >>> round(epiexp.fit(in_bed, population=763).summary()["beta"], 3)
        1.788
    """
    series = series if isinstance(series, Series) else _evenly_spaced(series)
    counts, population = COUNTS.check("counts", counts), POPULATION.check("population", population)
    baseline = population is None if baseline is None else bool(BASELINE.check("baseline", baseline))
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


def _evenly_spaced(numbers: object) -> Series:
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


def choose_window(series: Series, start: Moment, end: Moment) -> slice:
    if start is None and end is None:
        return Shape(series.values).biggest_wave() if len(series.values) > SHORT else slice(0, len(series.values))

    def place(name: str, value: Moment, side: Literal["left", "right"]) -> int:
        try:
            if series.dates is None:
                return int(series.times.searchsorted(float(str(value)), side))
            if not re.fullmatch(r"\d{4}(-\d\d){0,2}([T ][\d:]+)?", str(value)):
                raise ValueError(value)
            moment = np.datetime64(str(value))
            return int(series.dates.astype(moment.dtype).searchsorted(moment, side))  # a day takes in all its hours
        except (ValueError, TypeError, OverflowError):
            raise refusal(name, value, "a number" if series.dates is None else "a date such as 2021-01-31") from None

    last = len(series.times) if end is None else place("end", end, "right")
    return slice(0 if start is None else place("start", start, "left"), last)


def written(moment: np.float64 | np.datetime64) -> str | float:
    return str(moment).removesuffix("T00:00:00") if isinstance(moment, np.datetime64) else float(moment)
