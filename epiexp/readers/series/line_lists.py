"""Read a series from a line list, which has a row for each case."""

import re

import numpy as np
import pandas as pd

from epiexp.core.arrays import Floats
from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.core.units import SECONDS
from epiexp.readers import values
from epiexp.readers.options import MAX_ROWS
from epiexp.readers.series import checks, count_columns, time_columns
from epiexp.readers.series.extracted import (
    ExtractedSeries,
    ReadOptions,
    check_length,
    has_repeated_times,
    warn_of_skipped_lines,
)
from epiexp.readers.table import Table, format_line_count, name_key

MIN_DAYS, MAX_HOURLY_POINTS = 7, 60
"""An outbreak of fewer days than the first is counted by hours, in at most so many periods."""


def is_line_list(table: Table, time_cols: tuple[int, ...], count_cols: list[int]) -> bool:
    """Whether each row is one case: no column is named as a count, and the table has no numbers or describes people."""
    if not time_cols or any(count_columns.is_count_name(table.names[col]) for col in count_cols):
        return False
    return not count_cols or (_describes_people(table) and has_repeated_times(table, time_cols))


def _describes_people(table: Table) -> bool:
    pattern = "onset|^(case|patient|person)?(id|no|number)$|^(age|sex|gender)$"
    return any(re.search(pattern, name_key(name)) for name in table.names)


def read_line_list(
    table: Table, time_cols: tuple[int, ...], options: ReadOptions, warnings: list[Message]
) -> ExtractedSeries:
    """Count the cases of a line list by day; by week if its dates are whole weeks apart; or by hours if it is short."""
    if not time_cols:
        raise InputError("counting rows needs a column of dates: set ", Option("time_column"))
    name = table.names[time_cols[0]]
    date_names = [table.names[col] for col in time_columns.find_date_columns(table) if col not in time_cols[1:]]
    if len(date_names) > 1 and options.time_column is None and "onset" not in name_key(name):
        raise InputError(
            f"this looks like a line list, with the dates {quoted_list(date_names)}. To pick one, set ",
            Option("time_column", name),
        )
    if options.column is None:
        checks.check_guessed_line_list(table, time_cols, _describes_people(table))
    times, unit, _ = time_columns.parse(table, time_cols, options.decimal, options.date_order, warnings)
    warn_of_skipped_lines(table.body.index.difference(times.index), "no date", warnings)
    times = _each_case_once(table, times, warnings)
    unit_seconds = 1 if unit is None else SECONDS.get(unit, SECONDS["day"])
    ticks = (times.to_numpy("datetime64[s]") if unit is None else times.to_numpy()).astype(float).clip(-1e15, 1e15)
    period = _period(ticks * unit_seconds) / unit_seconds if unit in (None, "hour") else 1
    if period * unit_seconds < SECONDS["day"]:
        cells = table.body.loc[times.index, time_cols[-1]]
        if len(time_cols) == 1 and cells.str.match(r"\d\d?:\d\d").all():
            raise InputError(f"{quoted(name)} has times of day, and no column has their dates: add one")
        has_clock = (~cells.str.fullmatch(values.NO_VALUE)).to_numpy()
        if len(time_cols) == 1 and (is_timed := cells.str.contains(":")).any():
            has_clock = is_timed.to_numpy()
        warn_of_skipped_lines(times.index[~has_clock], "no time of day", warnings, doubtful=True)
        ticks = ticks[has_clock]
    whole = min(period, SECONDS["day"] / unit_seconds) if unit in (None, "hour") else 1
    first = ticks.min() // whole * whole
    if (ticks.max() - first) / period >= MAX_ROWS:
        raise InputError(f"the times in {quoted(name)} span more than the limit of {MAX_ROWS:,} points")
    counts = np.bincount(((ticks - first) // period).astype(int)).astype(float)
    index = first + period * np.arange(len(counts))
    if unit == "hour" and period >= 24:
        unit, index = "day", index / 24
    series = pd.Series(counts, index.astype("datetime64[s]") if unit is None else index)
    by = " and ".join(quoted(table.names[col]) for col in time_cols)
    description = f"{format_line_count(len(ticks))} as a line list, one case each, counted by {by}"
    roles = dict.fromkeys(time_cols, "Case’s time")
    return ExtractedSeries("cases", check_length(series), unit, len(table.body), description, roles, is_line_list=True)


def _period(seconds: Floats) -> int:
    """Choose the length, in seconds, of the periods in which cases at these times are counted."""
    days = np.unique(seconds // SECONDS["day"])
    if np.ptp(days) + 1 < MIN_DAYS and len(np.unique(seconds % SECONDS["day"])) > 1:
        lengths = (hours * SECONDS["hour"] for hours in (1, 2, 3))
        return next(length for length in lengths if np.ptp(seconds) <= MAX_HOURLY_POINTS * length)
    # Weekly dates are counted by week, because daily periods would put six zeros between the counts.
    return SECONDS["week" if len(days) > 3 and not (np.diff(days) % 7).any() else "day"]


def _each_case_once(table: Table, times: pd.Series, warnings: list[Message]) -> pd.Series:
    """Drop the lines that are copies of others, id and all, and tell of ids that come again with other values."""
    rows = table.body.loc[times.index, [col for col in table.body if not table.is_row_number(col)]]
    named = (
        col
        for col in rows
        if re.fullmatch("(case|patient|person|record)?id|(case|patient)(no|number)", name_key(table.names[col]))
    )
    # An id that many lines share is that of a place, or counts within one.
    if (column := next((col for col in named if rows[col].nunique() > len(rows) / 2), None)) is None:
        return times
    is_known, name = rows[column].str.contains(r"\d"), quoted(table.names[column])
    if (is_copy := rows.duplicated() & is_known).any():
        note = f"Lines that are copies of others, with the same {name}, and were counted once: {is_copy.sum():,}"
        warnings.append(Message(f"{note}, from line {is_copy.idxmax()}.", doubtful=True))
    if (again := rows[column].duplicated() & is_known & ~is_copy).any():
        note = f"Lines that repeat a {name} with other values, and were counted as more cases: {again.sum():,}"
        warnings.append(Message(f"{note}, from line {again.idxmax()}. If they are none, take them out.", doubtful=True))
    return times[~is_copy]
