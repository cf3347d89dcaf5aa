"""Find and parse a table's time columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Message, Option
from epiexp.core.units import SECONDS
from epiexp.readers import values
from epiexp.readers.series import years
from epiexp.readers.table import Table, name_key, name_words

_WEEK_COLUMN = re.compile(
    r".*(week|woche|semaine|semana|settimana|vecka|vecko)(number|nummer|num|no|nr|ofyear)?|wk|kw|uge|uke|yearw"
)
_DATE_PART_COLUMNS = {
    "year": r"(iso|epi|mmwr)?(year|yr)|jahr|année|año|anno|ano|år|jaar",
    "month": r"month|monat|mois|mes",
    "day": r"day|tag|jour|día",
}
_UNIT_NAMES = "|".join([*SECONDS, *_DATE_PART_COLUMNS.values()])
_TIME_COLUMN = re.compile(
    rf"(date|datum|fecha|data|time|timestamp|datetime|t|step|period|yearmonth|{_UNIT_NAMES})"
    rf"s?(number|num|index|no|since\w*|utc|elapsed)?|(iso|epi|mmwr|year|calendar|report)?(week|woche|semaine)s?(number|num|no)?"
)
_SHORT_CLOCK = r"(?i)\d{1,4}(\.0)?|\d\d? ?[ap]m"
_SPREADSHEET_DAYS = 2e4, 8e4
"""The range of numbers that are taken for a spreadsheet's dates: from 1954 to 2119."""
_COMPACT_DATE_FORMATS = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}


class Times(NamedTuple):
    """The parsed dates or times of a table's rows, and their unit."""

    values: pd.Series
    """The times, indexed by line number. Lines without a time are left out."""
    unit: str | None
    """The unit of the times, or None if they are dates."""
    mended: Sequence[int] = ()
    """The numbers of the lines whose year was corrected."""


def is_time_name(name: str) -> bool:
    return bool(
        _TIME_COLUMN.fullmatch(name_key(name))
        or ((name_words(name)[:1] == ["date"] or name_words(name)[-1:] == ["date"]) and "to" not in name_words(name))
    )


def find_date_columns(table: Table) -> list[int]:
    """Find the columns of dates or clock times. One such as "data as of", which never changes, yields to others."""
    dated = [col for col in table.body if values.looks_like_dates(table.body[col])]
    varying = [col for col in dated if (table.body[col] != table.body[col].iloc[0]).any()]
    return dated if all(_has_clocks(table.body[col]) for col in varying) else varying


def _has_clocks(cells: pd.Series) -> bool:
    return bool(cells.iloc[:200].str.match(r"\d\d?:\d\d").any())


def find(table: Table, time_column: object) -> tuple[int, ...]:
    """Find the time column, or the columns that give the time together, the coarsest first. The result may be empty."""
    body, keys, dated = table.body, [name_key(name) for name in table.names], find_date_columns(table)
    numeric = [col for col in list(body)[:200] if col not in dated and values.looks_like_numbers(body[col])]
    part = {
        name: [col for col in numeric if re.fullmatch(pattern, keys[col])][:1]
        for name, pattern in _DATE_PART_COLUMNS.items()
    }
    week = [
        col
        for col in numeric
        if _WEEK_COLUMN.fullmatch(keys[col]) and pd.to_numeric(body[col], errors="coerce").max() <= 53
    ]
    has_onset_date = any("onset" in key and re.search("date|day", key) for key in keys)
    clocks = [col for col in dated if _has_clocks(body[col])]
    clocks += [col for col in body if has_onset_date and col not in clocks and _is_hour_of_onset(keys[col], body[col])]
    lack_year = [col for col in numeric if clocks and body[col].iloc[:200].str.fullmatch(years.IN_DIGITS).any()]
    days = sorted((col for col in dated + lack_year if col not in clocks), key=lambda col: "onset" not in keys[col])
    column_groups = _pair_with_clocks(table, days, clocks)
    if part["year"] and week:
        column_groups.append((*part["year"], week[0]))
    if part["year"] and part["month"]:
        column_groups.append((*part["year"], *part["month"], *part["day"]))
    if time_column is not None:
        chosen = table.find_column("time_column", time_column)
        return next((each for each in column_groups if chosen in (each if each[0] in days else each[1:])), (chosen,))
    if found := column_groups or [
        (col,) for col in numeric if is_time_name(table.names[col]) and len(body.columns) > 1
    ]:
        return found[0]
    for col in numeric:
        if "onset" in keys[col] and pd.to_numeric(body[col], errors="coerce").median() > _SPREADSHEET_DAYS[0]:
            return (col,)
    if body.shape[1] > 1 and body[0].iloc[:50].str.fullmatch(years.IN_DIGITS).all():
        return (0,)
    if len(numeric) > 1:
        first = pd.to_numeric(body[numeric[0]], errors="coerce")
        steady = first.is_unique and (first.is_monotonic_increasing or first.is_monotonic_decreasing)
        is_id = re.search("(case|patient|person|^)id$", keys[numeric[0]]) and len(numeric) < body.shape[1]
        if steady and not is_id and (not table.has_header or first.diff().nunique() == 1):
            return (numeric[0],)
    if 0 not in numeric and body.shape[1] > 1 and re.search(r"\d", body[0].iloc[0]) and _TIME_COLUMN.fullmatch(keys[0]):
        return (0,)  # Parsing it then raises an error that quotes its first cell.
    return ()


def _is_hour_of_onset(key: str, cells: pd.Series) -> bool:
    """Whether a column has times of onset as a line list may write them: 1800, 18 or 6 PM."""
    known = cells[~cells.str.fullmatch(values.NO_VALUE)]
    return bool(
        re.search("time|hour", key) and "onset" in key and len(known) and known.str.fullmatch(_SHORT_CLOCK).all()
    )


def _pair_with_clocks(table: Table, days: list[int], clocks: list[int]) -> list[tuple[int, ...]]:
    """Pair dates with clock times, as onset_date goes with onset_time, and not with meal_time."""
    if not days or not clocks or table.body[days[0]].iloc[:200].str.contains(r"\d:\d\d").any():
        return [(col,) for col in (days or clocks)[:1]]
    event = {
        col: re.sub("date|day|time|hour|of|illness|symptoms?", "", name_key(table.names[col])) for col in days + clocks
    }
    pairs: list[tuple[int, ...]] = [(day, clock) for day in days for clock in clocks if event[day] == event[clock]]
    if any(day == days[0] for day, _ in pairs):
        return pairs
    fitting = [clock for clock in clocks if "onset" not in event[days[0]] or event[clock] in ("", "onset")]
    return [(days[0], *fitting[:1]), *pairs]


def _as_clock(cells: pd.Series) -> pd.Series:
    """Write times of day such as 1800, 18 or 6 PM with a colon, and leave missing ones empty."""
    cells = cells.mask(cells.str.fullmatch(values.NO_VALUE), "")
    numbers = pd.to_numeric(cells, errors="coerce")
    numbers *= 100 if numbers.max() <= 24 else 1
    spelt = numbers.map(lambda time: f"{time // 100:02.0f}:{time % 100:02.0f}").astype(str)
    return spelt.where(numbers.notna(), cells.str.replace(r"(?i)^(\d\d?) ?([ap]m)$", r"\1:00 \2", regex=True))


def parse(
    table: Table, columns: tuple[int, ...], decimal: str | None, date_order: str | None, warnings: list[Message]
) -> Times:
    """Parse the time columns into one date or number for each row."""
    parts = table.body[list(columns)]
    parts = parts[~parts[columns[0]].str.fullmatch(values.NO_VALUE)]
    has_clock = len(columns) > 1 and not pd.to_numeric(parts[columns[0]].iloc[:50], errors="coerce").notna().any()
    if has_clock:
        parts[columns[1]] = _as_clock(parts[columns[1]])
    elif len(columns) > 1:
        numbers = parts.apply(values.parse_numbers, args=([], table.separator, decimal)).dropna()
        parts = numbers.map("{:g}".format).astype(str)
    cells, name = parts[columns[0]], name_key(table.names[columns[-1]])
    if cells.empty:
        raise InputError("no row has a time: set ", Option("time_column"))
    if len(columns) > 1:
        if has_clock:
            joiner = " "
        elif _WEEK_COLUMN.fullmatch(name):
            joiner = "-W"
        else:
            joiner = "-"
        cells = cells.str.cat(parts[list(columns[1:])], joiner).str.strip()
    cells = years.spell_out_months(cells, warnings)
    distinct = cells.drop_duplicates()
    if (days := years.time_without_year(distinct, name, date_order)) is not None:
        start = "the midnight before " * bool(days.min())
        warnings.append(
            Message(f"The dates have no year, so time is counted from {start}{quoted(distinct[days.idxmin()])}.")
        )
        unit = "hour" if (days % 1).any() else "day" if (days % 7).any() else "week"
        return Times(_for_each(cells, distinct, (days * SECONDS["day"]).round() / SECONDS[unit]), unit)
    if (dates := _parse_text_dates(distinct, name, date_order)) is None:
        return _interpret_numeric_times(values.parse_numbers(cells, [], table.separator, decimal), name)
    mended = years.mend_years(cells, _for_each(cells, distinct, dates), warnings)
    if len(mended):
        cells = mended.reindex(cells.index).fillna(cells)
        distinct = cells.drop_duplicates()
        dates = _parse_text_dates(distinct, name, date_order)
    return Times(_for_each(cells, distinct, dates), None, mended.index.tolist())


def _for_each(cells: pd.Series, distinct: pd.Series, parsed: pd.Series) -> pd.Series:
    """Map each cell to the value that was parsed from its text. `parsed` has one for each of `distinct`."""
    return cells.map(pd.Series(parsed.to_numpy(), distinct.to_numpy()))


def _parse_text_dates(cells: pd.Series, name: str, order: str | None) -> pd.Series | None:
    """Parse dates, years with weeks or months, and compact dates such as 20210131. Return None for plain numbers."""
    pairs = cells.str.extract(r"^((?:19|20)\d\d)(?:[ _/-](\d\d?)|(\d\d))$")
    year, second = (pd.to_numeric(each, errors="coerce") for each in (pairs[0], pairs[1].fillna(pairs[2])))
    if year.notna().all() and second.between(1, 53).all():
        if _WEEK_COLUMN.fullmatch(name) or second.max() > 12:
            return _week_starts(year, second)
        if re.search("month|date", name) or year.nunique() > 1 or pairs[1].notna().all():
            return pd.to_datetime(pd.DataFrame({"year": year, "month": second, "day": 1}).reset_index(drop=True))
    weeks = cells.str.extract(values.YEAR_AND_WEEK).apply(pd.to_numeric, errors="coerce")
    if weeks.notna().all(axis=1).mean() > 0.5:
        if not (valid := weeks[0].between(1700, 2200) & weeks[1].between(1, 53)).all():
            raise InputError(f"{values.describe_first_bad_cell(cells, ~valid)} where a week belongs, such as 2021-W05")
        return _week_starts(weeks[0], weeks[1])
    length = len(cells.iloc[0])
    if (date_format := _COMPACT_DATE_FORMATS.get(length)) and cells.str.fullmatch(rf"(19|20)\d{{{length - 2}}}").all():
        compact = pd.to_datetime(cells, format=date_format, errors="coerce")
        if compact.notna().all():
            return compact
    if values.looks_like_dates(cells) or not values.looks_like_numbers(cells):
        return values.parse_dates(cells, order)
    return None


def _week_starts(year: pd.Series, week: pd.Series) -> pd.Series:
    """Return the first day of each numbered week, by ISO's calendar or the CDC's.

    ISO's weeks start on Mondays and the CDC's on Sundays, and their 53rd falls in different years. In both, week 1
    holds 4 January. The calendar is the one in which the weeks follow each other more evenly.
    """
    january_4 = (year.to_numpy(int) - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(int) + 3
    monday, sunday = (january_4 - (january_4 + shift) % 7 + 7 * (week.to_numpy(int) - 1) for shift in (3, 4))
    days = min((monday, sunday), key=lambda days: (np.diff(np.sort(days)) != 7).sum())
    return pd.Series(days.astype("datetime64[D]").astype("datetime64[s]"))


def _interpret_numeric_times(times: pd.Series, name: str) -> Times:
    """Read numbers as dates (YYYYMMDD, a spreadsheet's or Unix time), or else as plain times with a unit."""
    low, high = times.min(), times.max()
    if 1900_01_01 <= low <= high <= 2100_12_31:
        days = pd.to_datetime(times.map("{:.0f}".format), format="%Y%m%d", errors="coerce")
        if days.notna().all():
            return Times(days, None)
    for unit, least, most, origin in (
        ("D", *_SPREADSHEET_DAYS, "1899-12-30"),
        ("s", 1e8, 5e9, "unix"),
        ("ms", 1e11, 5e12, "unix"),
    ):
        # In a column named "t" or "seconds", a number such as 44000 is not a spreadsheet's date.
        if least <= low <= high <= most and (unit != "D" or not re.fullmatch(r"t|time|(sec|min|step).*", name)):
            return Times(pd.to_datetime(times, unit=unit, origin=origin).dt.round("s"), None)
    unit = "week" if _WEEK_COLUMN.fullmatch(name) else next((unit for unit in SECONDS if name.startswith(unit)), "step")
    periods_per_year = {"week": 52, "month": 12}.get(unit)
    return Times(
        _unwrap_new_year(times, periods_per_year)
        if periods_per_year and low >= 0 and high <= periods_per_year + 1
        else times,
        unit,
    )


def _unwrap_new_year(times: pd.Series, periods_per_year: int) -> pd.Series:
    """Renumber weeks or months past New Year, so that 51, 52, 1, 2 become 51, 52, 53, 54, if the rows are in order."""
    for ordered in (times, times[::-1]):
        steps = ordered.diff().fillna(0)
        if (new_year := steps < -0.75 * periods_per_year).any() and (
            steps[~new_year].between(0, periods_per_year / 4)
        ).all():
            return (ordered + (ordered.shift().clip(lower=periods_per_year) * new_year).fillna(0).cumsum()).sort_index()
    return times
