"""Read a series from a line list, which has a row for each case."""

import re

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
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
    """Count the cases of a line list by day, or by week if all its dates are whole weeks apart."""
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
    days = (
        times.to_numpy("datetime64[D]").astype(int)
        if unit is None
        else np.floor(times.to_numpy()).clip(-1e15, 1e15).astype(int)
    )
    if np.ptp(days) >= MAX_ROWS:
        raise InputError(f"the times in {quoted(name)} span more than the limit of {MAX_ROWS:,} points")
    # Weekly dates are counted by week, because daily bins would put six zeros between the counts.
    gaps = np.diff(np.unique(days))
    bin_days = 7 if unit is None and len(gaps) > 2 and not (gaps % 7).any() else 1
    counts = np.bincount((days - days.min()) // bin_days).astype(float)
    index = days.min() + bin_days * np.arange(len(counts))
    series = pd.Series(counts, index.astype("datetime64[D]") if unit is None else index)
    description = f"{format_line_count(len(times))} as a line list, one case each, counted by {quoted(name)}"
    roles = dict.fromkeys(time_cols, "Time")
    return ExtractedSeries("cases", check_length(series), unit, len(table.body), description, roles, is_line_list=True)
