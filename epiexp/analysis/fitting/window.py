"""Choose the window: the part of a series that is fitted."""

import re
from datetime import date
from typing import Literal

import numpy as np

from epiexp.analysis.fitting.waves import MAX_POINTS_FITTED_WHOLE, WaveShape
from epiexp.core.errors import invalid_value
from epiexp.readers.series.reader import Series

TimeBound = str | float | date | np.datetime64 | None


def choose_window(series: Series, start: TimeBound, end: TimeBound) -> slice:
    """Return the rows from `start` to `end`. With neither, return the biggest wave, or all of a short series."""
    if start is None and end is None:
        if len(series.values) <= MAX_POINTS_FITTED_WHOLE:
            return slice(0, len(series.values))
        return WaveShape(series.times, series.values).biggest_wave()

    def row_index(name: str, value: TimeBound, side: Literal["left", "right"]) -> int:
        try:
            if series.dates is None:
                return int(series.times.searchsorted(float(str(value)), side))
            if not re.fullmatch(r"\d{4}(-\d\d){0,2}([T ][\d:]+)?", str(value)):
                raise ValueError(value)
            moment = np.datetime64(str(value))
            return int(series.dates.astype(moment.dtype).searchsorted(moment, side))  # A date includes all its hours.
        except (ValueError, TypeError, OverflowError):
            raise invalid_value(
                name, value, "a number" if series.dates is None else "a date such as 2021-01-31"
            ) from None

    last = len(series.times) if end is None else row_index("end", end, "right")
    return slice(0 if start is None else row_index("start", start, "left"), last)


def plain_time(moment: np.float64 | np.datetime64) -> str | float:
    """Convert a NumPy time to an ISO date or a float, for JSON and for display."""
    return str(moment).removesuffix("T00:00:00") if isinstance(moment, np.datetime64) else float(moment)


def time_in_words(series: Series, row: int) -> str:
    """Name a row by its date, or else by its time, as in "day 17"."""
    moment = plain_time(series.axis[row])
    return moment.replace("T", " ") if isinstance(moment, str) else f"{series.unit} {moment:.10g}"
