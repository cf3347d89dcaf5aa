"""Recognize series that are stacked in one table, from times that start over where no column's name tells."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from epiexp.core.errors import quoted
from epiexp.core.messages import Message, Option
from epiexp.readers import values
from epiexp.readers.series import count_columns, time_columns
from epiexp.readers.table import Table, name_key

_SERIES_NAME = re.compile(r"site|place|town|city|region|school|ward|plot|run|rep|sim|group|id$|^unit")
_PERIOD_NAME = re.compile(r"season|saison|year|cycle")
_CALENDAR_CYCLES = (4, 7, 12, 24, 52, 53)
"""The lengths of the cycles of quarters, weekdays, months, hours and weeks, which start over within one series."""
_MAX_COLUMNS = 12


class _Grid(NamedTuple):
    """The positions of two columns: `cycle` starts over whenever `block` changes its value."""

    cycle: int
    block: int | None
    """The column that tells the cycles apart, or None if no column does."""


def find_times(table: Table) -> tuple[Table, tuple[int, ...]]:
    """Find a time column by the way its values start over. Words in it are replaced by numbers, in their order."""
    if not (grid := _find_grid(table)) or (column := _time_column(table, grid)) is None:
        return table, ()
    if not values.looks_like_numbers(table.body[column]):
        body = table.body.copy()
        body[column] = (pd.factorize(body[column])[0] + 1).astype(str)
        table = replace(table, body=body)
    return table, (column,)


def _find_grid(table: Table) -> _Grid | None:
    """Find a column that cycles through the same values, and another that changes at the start of each cycle."""
    body = table.body
    if len(body) < 8 or body.shape[1] < 2:
        return None
    columns = [col for col in list(body)[:_MAX_COLUMNS] if not count_columns.is_case_count_name(table.names[col])]
    for cycle in columns:
        places = _places_in_order(body[cycle])
        steps, length = np.diff(places), places.nunique()
        if not 1 < length <= 0.7 * len(places) or not steps.all():
            continue
        steps = steps * np.sign(np.median(steps) or 1)
        restarts = steps < 0
        if (
            not restarts.any()
            or (steps[~restarts] == 1).mean() < 0.8
            or len(places) / (restarts.sum() + 1) < length / 2
        ):
            continue
        changes = {col: np.diff(pd.factorize(body[col][places.index])[0]) != 0 for col in columns}
        block = next((col for col in columns if np.array_equal(changes[col], restarts)), None)
        if length >= 4 or (block is not None and restarts.sum() >= 3):
            return _Grid(cycle, block)
    return None


def _places_in_order(cells: pd.Series) -> pd.Series:
    """Rank a column's cells: numbers by size, and words by first appearance. Text among numbers is left out."""
    codes, distinct = pd.factorize(cells)
    numbers = pd.to_numeric(pd.Series(distinct), errors="coerce")
    if numbers.notna().mean() <= 0.5:
        return pd.Series(codes, cells.index)
    return pd.Series(numbers.rank().to_numpy()[codes], cells.index).dropna()


def _time_column(table: Table, grid: _Grid) -> int | None:
    """Return the grid's column of times, or None if the other column may name longer periods and not series."""
    if grid.block is None or any(_is_period(table, col) for col in (grid.cycle, grid.block)):
        return None
    columns = grid.cycle, grid.block
    names_series = {col: bool(_SERIES_NAME.search(name_key(table.names[col]))) for col in columns}
    is_numeric = {col: values.looks_like_numbers(table.body[col]) for col in columns}
    may_be_calendar = table.body[grid.cycle].nunique() in _CALENDAR_CYCLES and is_numeric[grid.block]
    if may_be_calendar and not any(names_series.values()):
        return None
    return max(columns, key=lambda col: (not names_series[col], is_numeric[col], table.body[col].nunique()))


def _is_period(table: Table, column: int) -> bool:
    """Whether a column has years, seasons or other parts of a date."""
    name = table.names[column]
    has_years = pd.to_numeric(table.body[column].iloc[:1000], errors="coerce").between(1900, 2100).all()
    return bool(has_years or time_columns.is_time_name(name) or _PERIOD_NAME.search(name_key(name)))


def find_numbered_labels(table: Table, time_cols: tuple[int, ...], label_cols: list[int]) -> list[int]:
    """Find the numeric columns, such as a site's number, that tell apart rows with the same time."""
    body, found = table.body, list[int]()
    times = len(body[list(time_cols)].drop_duplicates())
    repeats = body.duplicated([*time_cols, *label_cols]).mean()
    for col in list(body)[:_MAX_COLUMNS]:
        if repeats <= 0.02:
            break
        if col in (*time_cols, *label_cols) or count_columns.is_count_name(table.names[col]) or _is_period(table, col):
            continue
        # Each value of a label occurs at most of the times, which no single value of a count does.
        if len(body[[*time_cols, col]].drop_duplicates()) >= 0.7 * times * body[col].nunique() and (
            (fewer := body.duplicated([*time_cols, *label_cols, *found, col]).mean()) < repeats
        ):
            found, repeats = [*found, col], fewer
    return found if repeats <= 0.02 else []


def warn_if_stacked(table: Table, label_cols: list[int], warnings: list[Message]) -> None:
    """Warn if a table without times, whose rows were read in order, seems to hold several series."""
    body = table.body
    if grid := _find_grid(table):
        label, sign = grid.block, f"{quoted(table.names[grid.cycle])} starts over"
        if label is not None and _is_period(table, label):
            return
    else:
        runs = {col: (body[col] != body[col].shift()).sum() for col in label_cols if not _is_period(table, col)}
        label = next((col for col in runs if 1 < runs[col] == body[col].nunique() <= len(body) / 4), None)
        if label is None:
            return
        sign = f"the rows come in blocks by {quoted(table.names[label])}"
    advice: tuple[str | Option, ...] = ("If they are several, keep one in the file",)
    if label is not None:
        advice = ("To pick one of several, set ", Option("select", f"{table.names[label]}={body[label].iloc[0]}"))
    warnings.append(Message(f"All rows were read as one series, but {sign}. ", *advice, ".", doubtful=True))
