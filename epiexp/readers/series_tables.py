"""Series in tables: which column holds the times, and which the counts."""

import dataclasses
import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError, quoted
from epiexp.core.units import SECONDS
from epiexp.readers import values
from epiexp.readers.table import MISSING, Table, is_numeric, key, listed

_TIME_NAMES = re.compile(
    r"(date|datum|fecha|data|time|timestamp|datetime|t|step|period|tag|jour|día|woche|semaine|"
    rf"{'|'.join(SECONDS)})s?(?:number|index|no|since\w*|utc)?"
)


class Column(NamedTuple):
    name: str
    values: pd.Series
    """By rising time."""
    unit: str | None
    """None where the times are dates."""
    choices: tuple[str, ...]


def read_column(
    table: Table, column: object, separator: str, decimal: str | None, date_order: str | None, warnings: list[str]
) -> Column:
    table, time_column, counted = _roles(table)
    chosen = _pick(table, counted, time_column, column, warnings)

    def numbers(at: int) -> pd.Series:
        others = [table.body[other] for other in counted[:8] if other != at]
        return values.numbers(table.body[at], others, separator, decimal)

    found = numbers(chosen)
    if time_column is None:
        warnings.append("There is no column of dates or times, so the rows are taken as evenly spaced.")
        when, unit = found * 0 + np.arange(len(found)), "step"
    elif values.looks_like_dates(table.body[time_column]):
        when, unit = values.dates(table.body.loc[found.notna(), time_column], date_order), None
    else:
        when, unit = _from_numbers(numbers(time_column), table.names[time_column])
    if len(gaps := found.index[found.isna() | when.reindex(found.index).isna()]):
        warnings.append(f"Skipped {len(gaps):,} line{'s' * (len(gaps) > 1)} with no value, from line {gaps[0]}.")
    names = tuple(table.names[at] for at in counted)
    return Column(table.names[chosen], _in_order(found.drop(gaps), when, warnings), unit, names)


def _roles(table: Table) -> tuple[Table, int | None, list[int]]:
    """The column of times, if there is one, and the columns of numbers."""
    body = table.body
    dated = [at for at in body if values.looks_like_dates(body[at])]
    clocks = [at for at in dated if re.match(r"\d\d?:\d\d", body[at].iloc[0])]
    if clocks and (days := [at for at in dated if at not in clocks]):
        body = body.copy()
        body[days[0]] += " " + body[clocks[0]]
        table, dated = dataclasses.replace(table, body=body), [days[0], *dated]

    def holds_numbers(at: int) -> bool:
        present = body[at][~body[at].str.fullmatch(MISSING)].iloc[:100]
        return sum(map(is_numeric, present)) > len(present) / 2

    counted = [at for at in list(body)[:200] if at not in dated and holds_numbers(at)]
    times = dated or [at for at in counted if _TIME_NAMES.fullmatch(key(table.names[at]))]
    if not times and len(counted) > 1:
        first = pd.to_numeric(body[counted[0]], errors="coerce")
        rising = first.is_unique and (first.is_monotonic_increasing or first.is_monotonic_decreasing)
        times = counted[:1] if rising and (not table.has_header or first.diff().nunique() == 1) else []
    if (
        not times
        and 0 not in counted
        and body.shape[1] > 1
        and re.search(r"\d", body[0].iloc[0])
        and _TIME_NAMES.fullmatch(key(table.names[0]))
    ):
        raise InputError(f"line {body.index[0]} has {quoted(body[0].iloc[0])} where a date belongs, such as 2021-01-31")
    time_column = times[0] if times and (dated or len(counted) > 1) else None
    numbered = [at for at in counted if at != time_column]
    return table, time_column, [at for at in numbered if at not in times and not table.is_row_number(at)] or numbered


def _pick(table: Table, counted: list[int], time_column: int | None, wanted: object, warnings: list[str]) -> int:
    if wanted is not None:
        chosen = table.find("column", wanted)
        if chosen == time_column:
            raise InputError(f"column {quoted(table.names[chosen])} holds the times: pick one that holds counts")
        return chosen
    if not counted:
        raise InputError("no column holds numbers; if the fields were not told apart, set --separator")
    if time_column is None and not table.has_header and len(counted) > 1:
        raise InputError(
            "there are several unnamed columns and no times: set --column, or for decimal commas --separator tab"
        )
    # Trading is a sign of attention, which a price is not.
    chosen = next((at for at in counted if key(table.names[at]) == "volume"), counted[0])
    if others := [table.names[at] for at in counted if at != chosen]:
        warnings.append(f"Read the column {quoted(table.names[chosen])}. For {listed(others)}, set --column.")
    return chosen


def _from_numbers(times: pd.Series, name: str) -> tuple[pd.Series, str | None]:
    """Dates that are written as numbers, or else plain times and their unit."""
    low, high = times.min(), times.max()
    if (
        1900_01_01 <= low <= high <= 2100_12_31
        and (days := pd.to_datetime(times.map("{:.0f}".format), format="%Y%m%d", errors="coerce")).notna().all()
    ):
        return days, None
    for unit, least, most, origin in (
        ("D", 2e4, 8e4, "1899-12-30"),
        ("s", 1e8, 5e9, "unix"),
        ("ms", 1e11, 5e12, "unix"),
    ):
        # Under a name such as "t" or "seconds", 44000 is no spreadsheet date.
        if least <= low <= high <= most and (unit != "D" or not re.fullmatch(r"t|time|(sec|min|step).*", key(name))):
            return pd.to_datetime(times, unit=unit, origin=origin).dt.round("s"), None
    return times, next((unit for unit in SECONDS if key(name).startswith(unit)), "step")


def _in_order(found: pd.Series, when: pd.Series, warnings: list[str]) -> pd.Series:
    when = when[found.index]
    by_time = found.groupby(when)
    if (clashes := by_time.nunique() > 1).any():
        line = when.index[when == clashes.idxmax()][-1]
        if clashes.mean() > 0.02:
            raise InputError(f"line {line} repeats a time with another value, as many do: keep one series in the file")
        warnings.append(f"Values with the same time were averaged, as on line {line}.")
    if by_time.ngroups < 2:
        raise InputError(f"a series needs several rows with a time and a value, and this has {by_time.ngroups}")
    return by_time.mean()
