"""Look at a series that was read for the signs of a misreading.

Each check refuses where the result would be useless, warns where it may well be right, and names the option that
settles the matter.
"""

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.readers.options import ROWS
from epiexp.readers.series import count_columns
from epiexp.readers.series.time_columns import Times
from epiexp.readers.table import Table


def check_guessed_column(table: Table, chosen: int, candidates: list[int], counts: pd.Series, times: Times) -> None:
    """Check that the column guessed to hold the counts is not a part of the date, or a 1 for each case."""
    name, others = table.names[chosen], [table.names[col] for col in candidates if col != chosen]
    if (counts == 1).all() and times.values.duplicated().mean() > 0.02:
        raise InputError(
            f"{quoted(name)} is 1 on every line, and times come again. If each row is one case, set ",
            Option("column", ROWS),
        )
    if count_columns.is_case_count_name(name):
        return
    part = _part_of_date(counts, times)
    if part == "year" or (part and others):
        choices = f"The counts could be in {quoted_list(others)}: set " if others else "To read it all the same, set "
        raise InputError(
            f"{quoted(name)} seems to hold the {part}, and no counts. {choices}",
            Option("column", (others or [name])[0]),
        )


def _part_of_date(counts: pd.Series, times: Times) -> str:
    """Return the part of a date, such as "year", that the supposed counts really hold, or "" if they hold none."""
    if counts.empty:
        return ""
    if counts.between(1900, 2100).all() and counts.diff().iloc[1:].abs().isin([0, 1]).mean() > 0.8:
        return "year"
    if times.unit is None:
        dates = times.values[counts.index].dt
        parts = {"month": dates.month, "day of the month": dates.day, "week": dates.isocalendar().week}
        return next((name for name, part in parts.items() if (counts == part).all()), "")
    return ""


def check_guessed_line_list(table: Table, time_cols: tuple[int, ...], describes_people: bool) -> None:
    """Check that a table with no numbers is a list of cases, and not a series whose counts are missing."""
    body = table.body
    others = [col for col in body if col not in time_cols]
    empty = [table.names[col] for col in others[:200] if count_columns.is_empty(body[col])]
    named = [table.names[col] for col in others if count_columns.is_case_count_name(table.names[col])]
    empty_counts = [name for name in empty if count_columns.is_count_name(name)]
    each_time_once = not body.duplicated(list(time_cols)).any()
    if describes_people and not (each_time_once and empty_counts):
        return
    if empty_counts or (each_time_once and empty):
        cause = f"{quoted_list(empty_counts or empty)} is empty, so the file has no counts"
    elif each_time_once and (named or len(body) >= 10):
        cause = "no column holds counts, and no date comes twice"
    else:
        return
    raise InputError(f"{cause}. If each row is one case, set ", Option("column", ROWS))


def warn_of_no_times(table: Table, chosen: list[int], warnings: list[Message]) -> None:
    """Warn that the rows were read in order. The warning is doubtful if the first column could hold the times."""
    note, first = "There is no column of dates or times, so the rows are taken as evenly spaced.", table.body[0]
    if 0 not in chosen and first.is_unique and not table.is_row_number(0):
        advice = Message(f"{note} If {quoted(table.names[0])} holds the times, write them as 2021-01-31")
        if pd.to_numeric(first, errors="coerce").notna().all():
            advice = Message(
                f"{note} If {quoted(table.names[0])} holds the times, set ", Option("time_column", table.names[0])
            )
        warnings.append(Message(advice, ".", doubtful=True))
    else:
        warnings.append(Message(note))


def check_sum(labels: pd.DataFrame, counts: pd.Series, times: pd.Series, warnings: list[Message]) -> None:
    """Warn if the series that are summed count something twice, or if some of them lack some times."""
    series = labels.groupby(list(labels), sort=False).ngroup()
    if (again := pd.concat([series, times], axis=1).duplicated()).any():
        note = f"Line {again.idxmax()} has the time and the names of an earlier line, and the two were summed."
        warnings.append(Message(note, doubtful=True))
    elif (present := times.value_counts()).nunique() > 1:
        note = f"Not every series has every time: the sums are of {present.min():,} to {present.max():,} of them."
        warnings.append(Message(note, doubtful=True))
    warn_of_total(counts.groupby(series).sum().set_axis(labels.drop_duplicates().iloc[:, 0]), warnings)


def warn_of_total(sums: pd.Series, warnings: list[Message]) -> None:
    """Warn if one series is as large as all the others together. `sums` has each one's sum, indexed by its name."""
    if len(sums) > 2 and (sums > 0).sum() > 2 and np.isclose(2 * sums.max(), sums.sum(), rtol=0.002):
        note = f"{quoted(sums.idxmax())} is as large as all the others together."
        warnings.append(Message(f"{note} If it is their total, read it alone.", doubtful=True))


def check_result(name: str, series: pd.Series, warnings: list[Message]) -> None:
    """Warn of a series that never changes, or that has one time far from all the others."""
    if series.nunique() == 1 and len(series) > 2:
        advice = f"{quoted(name)} is {series.iloc[0]:,.10g} throughout. If the counts are elsewhere, set "
        warnings.append(Message(advice, Option("column"), ".", doubtful=True))
    if len(series) < 6:
        return
    gaps = np.diff(series.index.to_numpy()).astype(float)
    for end in (0, -1):
        if gaps[end] > max(gaps.sum() / 2, 20 * np.median(gaps)):
            time = series.index[end]
            shown = f"{time:%Y-%m-%d}" if isinstance(time, pd.Timestamp) else f"{time:,.10g}"
            warnings.append(Message(f"One row, for {shown}, lies far from all the others. Check it.", doubtful=True))
