"""Choose the window: the part of a series that is fitted."""

from typing import Literal

import numpy as np

from epiexp.analysis.fitting.waves import MAX_POINTS_FITTED_WHOLE, WaveShape
from epiexp.core.messages import Message, Option, Question
from epiexp.core.units import three_digits
from epiexp.readers.series.reader import Series
from epiexp.series.given import TimeBound, parse_time, plain_time, time_in_words

MIN_POINTS = 7


def waves_of(series: Series) -> list[slice]:
    """Return the rows of each wave, the biggest first, or all rows of a short series."""
    is_short = len(series.values) <= MAX_POINTS_FITTED_WHOLE
    return [slice(0, len(series.values))] if is_short else WaveShape(series.times, series.values).waves()


def wave_question(series: Series, waves: list[slice]) -> Message | None:
    """If there are several waves, say which was fitted, and how to fit the next."""
    answers: dict[str, tuple[Option, ...]] = {}
    for wave in (each for each in waves if each.stop - each.start >= MIN_POINTS):
        top = wave.start + int(series.values[wave].argmax())
        start, end = (plain_time(series.axis[wave][row]) for row in (0, -1))
        label = f"{three_digits(series.values[top])} at {time_in_words(series, top)}"
        answers.setdefault(label, (Option("start", start), Option("end", end)))
    if len(answers) < 2:
        return None
    fitted, other, *_ = answers
    return Message(
        f"The series has more than one wave, and the one that peaks with {fitted} was fitted. For the one with {other}"
        ", set ", answers[other][0], " and ", answers[other][1], ".",
        question=Question("Which wave should be fitted? These are their peaks.", answers),
    )  # fmt: skip


def choose_window(series: Series, start: TimeBound, end: TimeBound) -> slice:
    """Return the rows from `start` to `end`. With neither, return the biggest wave, or all of a short series."""
    if start is None and end is None:
        return waves_of(series)[0]

    def row_index(name: str, value: TimeBound, side: Literal["left", "right"]) -> int:
        time = parse_time(series, name, value)
        # A date includes all its hours.
        rows = series.axis.astype(time.dtype) if isinstance(time, np.datetime64) else series.axis
        return int(rows.searchsorted(time, side))

    last = len(series.times) if end is None else row_index("end", end, "right")
    return slice(0 if start is None else row_index("start", start, "left"), last)
