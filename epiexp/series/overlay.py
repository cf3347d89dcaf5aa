"""A series that is made ready to be drawn over the runs of a scenario, and the options that place it there."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Floats
from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Option
from epiexp.core.parameters import Number, Parameter, Text, log_stops
from epiexp.core.units import SECONDS
from epiexp.readers.series.reader import Series
from epiexp.series.counts import detect_counts, new_cases_from_total
from epiexp.series.given import parse_time, plain_time, time_in_words

ILL, NEW_CASES, RUNNING_TOTAL = "ill", "new-cases", "running-total"
AS_COUNTED = {"interested": ILL, "new": NEW_CASES, "cumulative": RUNNING_TOTAL}
"""The value of `data_as` for each of a fit's `counts`."""
MAX_POINTS = 2_000

DATA_AS = Text(
    None,
    label="The data count",
    help=f"One of {ILL}, {NEW_CASES}, {RUNNING_TOTAL}, or a state. By default it is detected.",
)
DATA_POPULATION = Number[float | None](
    None, 1e-9, 1e15, label="The data are out of", unit="people", tooltip=True,
    help="The count that would mean everyone. By default it is the model's population, if the data fit into that.",
)  # fmt: skip
DATA_START = Text(
    None, label="The run begins at", help="The date, or the data's own time, of step 0. By default, the first row's.",
    longest=40,
)  # fmt: skip
DATA_BASELINE = Number(
    0.0, 0.0, 1e15, label="Baseline of the data", tooltip=True, help="A steady level that is taken off each count."
)
OPTIONS: dict[str, Parameter[object]] = {
    "data_as": DATA_AS, "data_population": DATA_POPULATION, "data_start": DATA_START, "data_baseline": DATA_BASELINE
}  # fmt: skip


class Clock(NamedTuple):
    """How a scenario's chart counts time."""

    unit: str
    step: float
    """The length of a step, in that unit."""
    window: float
    """The length of time, in that unit, over which the chart adds up new cases."""


class Points(NamedTuple):
    """The steps, counts and labels of the points that are drawn. Each has shape (points,)."""

    steps: Floats
    counts: Floats
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Overlay:
    """The rows of a series, and what they stand for in a run. It is plain data, by which a picture is keyed."""

    name: str
    outcome: str
    """The line that the rows belong with: new cases, the ill, or a state."""
    unit: str
    times: tuple[float, ...]
    """The time of each row, from step 0 and in `unit`."""
    values: tuple[float, ...]
    """The counts, less any baseline."""
    labels: tuple[str, ...]
    """Each row's date and count, as the file has them."""
    period: float
    """For new cases, the time that a row covers after its own. It is below 0 if that time ends with the row's."""
    start: np.datetime64 | float
    """The date of step 0, or its time if the series has no dates."""
    population: float | None

    def units_per(self, unit: str) -> float:
        """How many of the series' units make one of a scenario's. If either is no real time, they are the same."""
        return SECONDS[unit] / SECONDS[self.unit] if {unit, self.unit} <= SECONDS.keys() else 1.0

    def points(self, clock: Clock) -> Points:
        """Place the rows on a chart, with new cases converted to its period.

        Shorter periods are added up. A longer one's cases are spread over it, and stand in its middle.
        """
        times, values, ratio = np.array(self.times), np.array(self.values), self.units_per(clock.unit)
        window, step, period = clock.window * ratio, clock.step * ratio, abs(self.period)
        if not period:
            return Points(times / step, values, self.labels)
        if window < 1.5 * period:
            middles = times + math.copysign(1, self.period) * (period - window) / 2
            return Points(middles / step, values * window / period, self.labels)
        windows, firsts = np.unique(np.floor(times / window + 1e-9), return_index=True)
        sums = np.add.reduceat(values, firsts)
        labels = (
            f"From {self.labels[row].rpartition(': ')[0]}: {each:,.10g}" for row, each in zip(firsts, sums, strict=True)
        )
        return Points(windows * window / step, sums, tuple(labels))

    def out_of(self, people: int) -> float:
        """The count that means everyone: as given, or the model's `people`, or a round number if they are too few."""
        if self.population or (sum if self.period else max)(self.values) <= people:
            return self.population or people
        least = sum(self.values) if self.period else 2 * max(self.values)
        return min((stop for stop in log_stops(1.0, 1e10, (1, 2, 5)) if stop >= least), default=least)

    def start_after(self, time: float) -> str:
        """The `data_start` that lies some of the series' units after this one."""
        if isinstance(self.start, np.datetime64):
            return str(plain_time(self.start + np.timedelta64(60 * round(time * SECONDS[self.unit] / 60), "s")))
        return f"{self.start + time:.10g}"


def overlay_of(series: Series, options: Mapping[str, object]) -> Overlay:
    """Check some of the `OPTIONS` that place a series, and apply them."""
    if len(series.values) < 2:
        raise InputError(f"data needs at least 2 values, and has {len(series.values)}")
    counted = DATA_AS.check("data_as", options.get("data_as")) or AS_COUNTED[detect_counts(series).counts]
    population = DATA_POPULATION.check("data_population", options.get("data_population"))
    data_start = options.get("data_start")
    start = series.axis[0] if data_start is None else parse_time(series, "data_start", data_start)
    if isinstance(start, np.datetime64):
        start = start.astype("datetime64[s]")
        zero = float((start - series.axis[0]) / np.timedelta64(SECONDS[series.unit], "s"))
    else:
        zero = start = float(start)
    if not -1e12 < zero <= series.times[-1]:
        raise InputError(
            Option("data_start"), f" must be no later than {time_in_words(series, -1)}, not {quoted(data_start)}"
        )

    gap = float(np.median(np.diff(series.times)))
    period = {NEW_CASES: gap, RUNNING_TOTAL: -gap}.get(counted, 0.0)
    series = new_cases_from_total(series)[0] if counted == RUNNING_TOTAL else series
    values = series.values - DATA_BASELINE.check("data_baseline", options.get("data_baseline", 0))
    # A long series is thinned. New cases are added up for that, and other counts keep their highest row.
    every = len(values) // MAX_POINTS + 1
    rows = sorted({*range(0, len(values), every), *([] if period else [int(values.argmax())])})
    raw, kept = (np.add.reduceat(each, rows) if period else each[rows] for each in (series.values, values))
    labels = tuple(f"{time_in_words(series, row)}: {value:,.10g}" for row, value in zip(rows, raw, strict=True))
    times, counts, period = tuple((series.times[rows] - zero).tolist()), tuple(kept.tolist()), period * every
    outcome = NEW_CASES if period else counted
    return Overlay(series.column, outcome, series.unit, times, counts, labels, period, start, population)
