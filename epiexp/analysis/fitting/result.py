"""The result that `fit` returns: estimates, a table and a chart."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from epiexp.analysis.fitting import plots
from epiexp.analysis.fitting.diagnostics import diagnose
from epiexp.analysis.fitting.intervals import Estimate, estimate_with_intervals
from epiexp.analysis.fitting.problem import FitProblem, sir_parameters
from epiexp.analysis.fitting.spikes import Spike, spike_note
from epiexp.analysis.fitting.waves import WaveShape
from epiexp.charts.style import as_figure
from epiexp.core.arrays import Floats
from epiexp.core.caching import cached_property
from epiexp.core.errors import quoted
from epiexp.core.fit_warnings import FitWarning
from epiexp.core.messages import Message, Option, Question, by_importance
from epiexp.core.tables import PrintsAsTable
from epiexp.core.units import format_duration, three_digits
from epiexp.models.networked.random_mixing import limiting_size
from epiexp.readers.series.reader import Series
from epiexp.series.counts import CountsGuess, counts_a_disease
from epiexp.series.given import plain_time

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

COUNTS_DESCRIPTIONS = {
    "interested": "those who are ill or interested at once",
    "new": "new cases",
    "cumulative": "new cases, from the differences of a running total",
}
COUNTS_ANSWERS = {"interested": "Those ill or interested at once", "new": "New cases"}
NOT_DETERMINED = "not determined"
ESTIMATES = ("r0", "beta", "gamma", "half_life")


@dataclass(frozen=True, eq=False, repr=False)
class Fit(PrintsAsTable):
    """The SIR or SEIR curve that is closest to a series, as `fit` returns it.

    Attributes:
        series, population: What `fit` was given.
        counts: What the series was taken to count.

    Example:
        >>> epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4], population=763)
        SIR fitted to 14 rows of 'value': rates per step, R² = 0.976
                     estimate  95% interval
          r0         3.92      ...
    """

    series: Series
    counts: str
    population: int | None
    data: Series
    """The series as it is fitted: differenced if it is a running total, and without the `spikes`."""
    window: slice
    """The rows of the data that are fitted."""
    shape: WaveShape
    """The peaks, floor and noise of those rows."""
    problem: FitProblem
    estimate: Estimate
    guess: CountsGuess
    """The decision on what the series counts, with notes on it and on any repairs to a running total."""
    spikes: Sequence[Spike]
    """The rows that were left out of the data."""
    other_waves: Message | None
    """The question which wave is meant, if the window was set around the biggest of several."""

    def summary(self) -> dict[str, Any]:
        """Return the estimates, with their intervals and any warnings.

        Returns:
            `warnings`, and what was `read`; then `r0`, `beta`, `gamma` and `half_life` per `time_unit`, their 95%
            intervals, the names of those that are `undetermined`, the `latent` period, and what was fitted and
            `left_out`.

        Example:
            >>> round(epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68], population=763).summary()["r0"])
            4
        """
        estimates, intervals = sir_parameters(self.estimate.best.theta), self.estimate.intervals
        half_life_interval = [math.log(2) / gamma for gamma in reversed(intervals["gamma"])]
        baseline, scale = self._baseline_and_scale(self.estimate.best.theta)
        initial = math.exp(self.problem.log_initial_infected(self.estimate.best.theta))
        return {
            "warnings": list(dict.fromkeys([*self.doubts, *self.fit_warnings.values(), *self.remarks])),
            "read": self.reading,
            **estimates,
            "half_life": math.log(2) / estimates["gamma"],
            **{f"{name}_interval": list(ends) for name, ends in intervals.items()},
            "half_life_interval": half_life_interval,
            "undetermined": [name for name in ESTIMATES if not self.is_determined(name)],
            "latent": self.problem.latent,
            "time_unit": self.series.unit,
            "r_squared": self._r_squared,
            "baseline": baseline,
            "scale": scale,
            "initial_infected": initial,
            "ever_infected": limiting_size(estimates["r0"], 1, initial_infected=initial),
            "column": self.series.column,
            "counts": self.counts,
            "window": self._window_ends,
            "rows_read": self.series.rows_read,
            "rows_fitted": len(self.observed),
            "left_out": [spike.label for spike in self.spikes],
        }

    def is_determined(self, name: str) -> bool:
        """Whether the data give at least the order of magnitude of one of the `ESTIMATES`."""
        return self.estimate.is_determined("gamma" if name == "half_life" else name)

    @property
    def notes(self) -> list[Message]:
        """Notes on what was assumed, left out or repaired in reading the file and fitting it, the weightiest first."""
        # Bare numbers have no name to go by, and `fit` documents what it takes them for.
        assumption = self._assumption if self.guess.is_assumed and self.series.reading else None
        fitting = [assumption, self.other_waves, spike_note(self.spikes) if self.spikes else None]
        return by_importance([*self.series.warnings, *filter(None, fitting), *self.guess.notes])

    @property
    def doubts(self) -> list[Message]:
        """The guesses that change the result if they are wrong."""
        return [note for note in self.notes if note.doubtful]

    @property
    def remarks(self) -> list[Message]:
        """The notes that are no doubts."""
        return [note for note in self.notes if not note.doubtful]

    @property
    def latent_note(self) -> Message | None:
        """A line that says how R₀ depends on the latent period, if there is one or the series is of a disease."""
        if latent := self.problem.latent:
            period = format_duration(latent, self.series.unit)
            return Message(f"R₀ rests on your latent period of {period}: the longer that is, the higher R₀ comes out.")
        advice = "This R₀ assumes that a case is infectious at once, and would be higher with a delay: set "
        return Message(advice, Option("latent"), ".") if counts_a_disease(self.series) else None

    @cached_property
    def _assumption(self) -> Message:
        """A note on what the series was assumed to count, and what R₀ would be otherwise. It takes a second fit."""
        other_counts = "new" if self.counts == "interested" else "interested"
        period = None if self.problem.period else float(np.median(np.diff(self.data.times[self.window])))
        other = estimate_with_intervals(replace(self.problem, period=period))
        if other.is_determined("r0"):
            low, high = map(three_digits, other.intervals["r0"])
            outcome = f"be {three_digits(sir_parameters(other.best.theta)['r0'])} ({low} to {high})"
        else:
            outcome = "not be determined" + ("" if self.is_determined("r0") else " either")
        answers: dict[str, tuple[Option, ...]] = {
            f"{COUNTS_ANSWERS[counts]}: R₀ {_r0_in_short(estimate)}": (Option("counts", counts),)
            for counts, estimate in ((self.counts, self.estimate), (other_counts, other))
        }
        name, matters = quoted(self.series.column), other.is_determined("r0") or self.is_determined("r0")
        return Message(
            f"{name} was assumed to count {COUNTS_DESCRIPTIONS[self.counts]}. If it counts "
            f"{COUNTS_DESCRIPTIONS[other_counts]}, R₀ would {outcome}: set ", Option("counts", other_counts), ".",
            question=Question(f"What does {name} count?", answers) if matters else None,
        )  # fmt: skip

    @property
    def reading(self) -> str:
        """Sentences that say which columns and rows were read and fitted, and as what."""
        first, last = (f"{end:g}" if isinstance(end, float) else end.replace("T", " ") for end in self._window_ends)
        weekly = ", with a factor for each day of the week" if self.shape.has_weekly_pattern else ""
        return (
            f"{self.series.reading} Fitted {len(self.observed):,} points from {first} to {last} as "
            f"{COUNTS_DESCRIPTIONS[self.counts]}{weekly}."
        ).lstrip()

    @property
    def _window_ends(self) -> list[str | float]:
        return [plain_time(self.data.axis[self.window][at]) for at in (0, -1)]

    def table(self, *, estimates: bool = False) -> pd.DataFrame:
        """Tabulate the fitted curve beside the data.

        Args:
            estimates: Whether each row also has `r0`, `beta`, `gamma` and `half_life`, each with the `…_low` and
                `…_high` of its 95% interval, and `latent` and `time_unit`. What is not determined is missing.

        Returns:
            A DataFrame with the window's `time`, `observed`, `fitted` and `residual`. For a running total, these are
            of its differences.

        Example:
            >>> epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68]).table().shape
            (11, 4)
        """
        import pandas as pd

        columns = {"observed": self.observed, "fitted": self.fitted, "residual": self.observed - self.fitted}
        table = pd.DataFrame({"time": self.data.axis[self.window]} | columns)
        if not estimates:
            return table
        summary = self.summary()
        for name in ESTIMATES:
            numbers = [summary[name], *summary[f"{name}_interval"]]
            table[[name, f"{name}_low", f"{name}_high"]] = numbers if self.is_determined(name) else math.nan
        return table.assign(latent=summary["latent"], time_unit=summary["time_unit"])

    def plot(self) -> Figure:
        """Chart the curve over the data, in the range of curves that also fit, with the residuals below.

        Returns:
            A Plotly figure.

        Example:
            >>> [line.name for line in epiexp.fit([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68]).plot().data]
            ['Data', 'SIR fit', 'Residual', 'Curves that also fit']
        """
        times = np.linspace(self.data.times[self.window][0], self.data.times[self.window][-1], 400)
        curves = np.array([self.curve(times, theta) for theta in self.estimate.close_thetas])
        title = f"{self.series.column}: new" if self.counts == "cumulative" else self.series.column
        return as_figure(
            plots.fit_chart(
                self.data,
                self.window,
                title,
                self.fitted,
                times,
                self.curve(times),
                curves,
                [spike for spike in self.spikes if times[0] <= spike.time <= times[-1]],
                rule=self.problem.rule,
                has_weekly_pattern=self.shape.has_weekly_pattern,
            )
        )

    def outline(self) -> tuple[str, list[tuple[str, str, str]], list[str]]:
        summary = self.summary()
        rows = [
            (name, three_digits(summary[name]), " to ".join(map(three_digits, summary[f"{name}_interval"])))
            if self.is_determined(name)
            else (name, NOT_DETERMINED, "")
            for name in ESTIMATES
        ]
        what = f"{len(self.observed):,} rows of {self.series.column!r}"
        title = f"{self.problem.rule} fitted to {what}: rates per {self.series.unit}, R² = {self._r_squared:.3f}"
        notes = [self.reading, *summary["warnings"], *filter(None, [self.latent_note])]
        if self.guess.is_assumed and self._assumption not in notes:
            notes.append(self._assumption)
        return title, [("", "estimate", "95% interval"), *rows], notes

    def curve(self, times: Floats, theta: Floats | None = None) -> Floats:
        """The fitted values at any times, without a weekly rhythm."""
        theta = self.estimate.best.theta if theta is None else theta
        baseline, scale = self._baseline_and_scale(theta)
        return baseline + scale * self.problem.unscaled_curve(theta, times - self.data.times[self.window][0])

    def _baseline_and_scale(self, theta: Floats) -> tuple[float, float]:
        return self.problem.baseline_and_scale(self.problem.unscaled_curve(theta, self.problem.times))

    @property
    def observed(self) -> Floats:
        """The data in the window, shape (rows,)."""
        return self.data.values[self.window]

    @cached_property
    def fitted(self) -> Floats:
        """The fitted values at the window's times, with any weekly rhythm, shape (rows,)."""
        return self.curve(self.data.times[self.window]) * self.shape.weekday_factors

    @property
    def _r_squared(self) -> float:
        return float(1 - np.mean((self.observed - self.fitted) ** 2) / self.observed.var())

    @cached_property
    def fit_warnings(self) -> dict[FitWarning, Message]:
        """The reasons to distrust this fit, the gravest first."""
        curve = self.curve(self.data.times[self.window])
        return diagnose(
            self.problem, self.estimate, self.shape, curve, self._r_squared, self.other_waves, self.series.unit
        )


def _r0_in_short(estimate: Estimate) -> str:
    if estimate.is_precise("r0"):
        return three_digits(sir_parameters(estimate.best.theta)["r0"])
    return " to ".join(map(three_digits, estimate.intervals["r0"])) if estimate.is_determined("r0") else NOT_DETERMINED
