"""The options, result and helpers that the readers of wide tables, long tables and line lists share."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from epiexp.core.errors import InputError
from epiexp.core.messages import Message, Option
from epiexp.readers.options import MAX_ROWS, ROWS
from epiexp.readers.table import Table, format_line_count

SUM = "sum"
"""The name of a series that is summed from rows or columns with names of their own."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `read_series` that apply to a table."""

    column: object
    time_column: object
    select: str | None
    add_up: bool
    decimal: str | None
    date_order: str | None
    header: bool | None


class ExtractedSeries(NamedTuple):
    """The series that was taken from a table, with a description of where it came from."""

    name: str
    values: pd.Series
    """The counts, indexed by rising time."""
    unit: str | None
    """The unit of the times, or None if they are dates."""
    rows: int
    description: str
    """A phrase that says which columns were read, and as what."""
    roles: Mapping[int, str]
    """The role of each column that was read, such as "Time" or "Count", by its position."""
    columns: tuple[str, ...] = ()
    is_line_list: bool = False
    counts: str | None = None
    """Either "new" or "cumulative", if the file has both the counts and their running total."""


def has_repeated_times(table: Table, time_cols: tuple[int, ...]) -> bool:
    """Whether more rows repeat a time than stray duplicates would explain."""
    if not time_cols:
        return False
    cells = table.body[list(time_cols)]
    return bool(cells[cells[time_cols[0]] != ""].duplicated().mean() > 0.02)


def warn_of_skipped_lines(skipped: pd.Index, reason: str, warnings: list[Message], *, doubtful: bool = False) -> None:
    if len(skipped):
        warnings.append(
            Message(
                f"Skipped {format_line_count(len(skipped))} with {reason}, from line {skipped[0]}.", doubtful=doubtful
            )
        )


def sort_by_time(counts: pd.Series, times: pd.Series, warnings: list[Message]) -> pd.Series:
    """Index the counts by rising time. A few values with the same time are averaged, and many are an error."""
    counts = counts.dropna()
    times = times[counts.index]
    by_time = counts.groupby(times)
    if (clashes := by_time.nunique() > 1).any():
        line = times.index[times == clashes.idxmax()][-1]
        if clashes.mean() > 0.02:
            raise InputError(
                f"line {line} repeats a time with another value, as many do. If each row is one case, set ",
                Option("column", ROWS), "; if the file has several series, set ", Option("select"), " to COLUMN=VALUE",
            )  # fmt: skip
        warnings.append(Message(f"Values with the same time were averaged, as on line {line}."))
    return check_length(by_time.mean())


def check_length(series: pd.Series) -> pd.Series:
    """Return the series, or raise an InputError if it is too short or too long."""
    if not 2 <= len(series) <= MAX_ROWS:
        raise InputError(
            f"a series needs from 2 times with a value to the limit of {MAX_ROWS:,}, and this has {len(series):,}"
        )
    return series
