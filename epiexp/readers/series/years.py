"""Parse dates that have no year, and correct those whose year is off by one."""

import re

import numpy as np
import pandas as pd

from epiexp.core.arrays import Integers
from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Message
from epiexp.readers import values
from epiexp.readers.table import MONTH

_WEEKDAY, _DAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?", r"(\d\d?)(?:st|nd|rd|th|\.)?"
_SPELT = re.compile(rf"^{_WEEKDAY}(?:{_DAY}[ /-]?({MONTH})|({MONTH})[ /-]?{_DAY})$", re.IGNORECASE)
_MONTH_NUMBERS = {name: number for number, name in enumerate(re.findall("[a-z]{3}", MONTH), 1)}
IN_DIGITS = r"\d\d?/\d\d?|\d\d?\.\d\d?\."
"""The pattern of a day and a month in digits, such as 3/26, that cannot be mistaken for a number or a range."""
_WITH_CLOCK = re.compile(r"^(.*?)(?:,? (\d\d?:\d\d(?::\d\d)? ?(?:[ap]m)?))?$", re.IGNORECASE)
_YEAR = re.compile(r"(?:19|20)\d\d")


def spell_out_months(cells: pd.Series, warnings: list[Message]) -> pd.Series:
    """If the cells are months as a spreadsheet writes them, such as May-21, write them as 1 May 21."""
    if not cells.iloc[:20].str.fullmatch(rf"{MONTH}-\d\d|\d\d-{MONTH}", case=False).all():
        return cells
    distinct = cells.drop_duplicates()
    numbers, months = distinct.str.replace(r"\D", "", regex=True), distinct.str.replace(r"[\d-]", "", regex=True)
    if (numbers == numbers.shift()).mean() < 0.6:
        return cells
    guess = f"Dates such as {quoted(cells.iloc[0])} were read as a month and a year."
    warnings.append(Message(guess, doubtful=True))
    return cells.map(dict(zip(distinct, "1 " + months + " " + numbers, strict=True))).astype(str)


def time_without_year(cells: pd.Series, name: str, order: str | None) -> pd.Series | None:
    """Parse dates that have no year, but may have a time of day, into days. Return None for any other kind of cell."""
    if cells.iloc[:50].str.contains(_YEAR).any():
        return None
    parts = cells.str.extract(_WITH_CLOCK).fillna("")
    dates = parts[0].drop_duplicates()
    if (days := _days_without_year(dates, name, order)) is None:
        return None
    clocks = pd.to_datetime("2000-01-01 " + parts[1], format="mixed", errors="coerce")
    if clocks.isna().any():
        raise InputError(f"{values.describe_first_bad_cell(cells, clocks.isna())} where a time of day belongs")
    return parts[0].map(dict(zip(dates, days, strict=True))) + (clocks - clocks.dt.floor("D")) / pd.Timedelta(days=1)


def _days_without_year(cells: pd.Series, name: str, order: str | None) -> pd.Series | None:
    """Parse distinct dates such as 26-Mar or 3/26 into days since the first. Return None for any other kind of cell."""
    in_digits = IN_DIGITS
    if not re.search("week|month|age", name):
        in_digits += r"|\d\d?-\d\d?"
    if re.search("dat[eau]|fecha", name):
        in_digits += r"|\d\d?\.\d\d"
    if cells.iloc[:50].str.fullmatch(_SPELT).mean() > 0.5:
        parts = cells.str.extract(_SPELT)
        day = pd.to_numeric(parts[0].fillna(parts[3]), errors="coerce")
        month = parts[1].fillna(parts[2]).str[:3].str.lower().map(_MONTH_NUMBERS)
    elif cells.iloc[:50].str.fullmatch(in_digits).mean() > 0.9:
        parts = cells.str.extract(r"^(\d\d?)([./-])(\d\d?)\.?$")
        first, second = (pd.to_numeric(parts[group], errors="coerce") for group in (0, 2))
        day, month = (first, second) if values.day_comes_first(cells, parts, order) else (second, first)
    else:
        return None
    common, leap = (
        pd.to_datetime(pd.DataFrame({"year": year, "month": month, "day": day}), errors="coerce").dt.day_of_year
        for year in (2001, 2000)
    )
    if leap.isna().any():
        raise InputError(f"{values.describe_first_bad_cell(cells, leap.isna())} where a day and a month belong")
    calendars = [
        _days_since_start(days.to_numpy(int), length)
        for days, length in ((common, 365), (leap, 366))
        if days.notna().all()
    ]
    return pd.Series(min(calendars, key=lambda days: len(np.unique(np.diff(np.sort(days))))), cells.index)


def _days_since_start(days: Integers, year_length: int) -> Integers:
    """Convert days of the year to days since the series began: at its earliest row, or else after its longest gap."""
    ordered = np.sort(days)
    after_gap = ordered[np.diff(ordered, prepend=ordered[-1] - year_length).argmax()]
    in_order = [rows[0] for rows in (days, days[::-1]) if (np.diff((rows - rows[0]) % year_length) > 0).all()]
    start = in_order[0] if len(in_order) == 1 else after_gap
    return np.asarray((days - start) % year_length)


def mend_years(cells: pd.Series, dates: pd.Series, warnings: list[Message]) -> pd.Series:
    """Correct the cells whose year puts them out of order, and return those cells alone.

    Week 52 may end in January, and then often gets the new year. A date typed in January may have the wrong year too.
    """
    has_many_series = dates.duplicated().mean() > 0.05
    slips = _years_away(dates.drop_duplicates() if has_many_series else dates)
    if slips.empty:
        return cells.iloc[:0]
    line = slips.index[0]
    if len(slips) > max(dates.nunique() / 5, 1) or not cells[slips.index].str.contains(_YEAR).all():
        doubt = f"The rows are in order, but for a jump of a year at line {line} ({quoted(cells[line])})."
        warnings.append(
            Message(f"{doubt} They were sorted by the dates as they stand: check the years.", doubtful=True)
        )
        return cells.iloc[:0]
    mended = pd.Series({row: _add_years(cells[row], -slip) for row, slip in slips.items()}, dtype=str)
    others = f" So were {len(slips) - 1:,} more." if len(slips) > 1 else ""
    note = f"Line {line} has {quoted(cells[line])}, a year from its neighbours, and was read as {quoted(mended[line])}."
    warnings.append(Message(note + others, doubtful=True))
    return cells.map(dict(zip(cells[slips.index], mended, strict=True))).dropna() if has_many_series else mended


def _add_years(cell: str, years: int) -> str:
    return _YEAR.sub(lambda year: str(int(year[0]) + years), cell, count=1)


def _years_away(dates: pd.Series) -> pd.Series:
    """Find the dates that are out of order because their year is off by one, and return each one's error: 1 or -1."""
    steps = np.diff(dates.to_numpy("datetime64[s]").astype(float)) / 86_400
    direction = np.sign(np.median(steps)) if len(steps) > 2 else 0
    steps, none = steps * direction, pd.Series(dtype=int)
    if not direction or (usual := np.median(steps)) > 31 or (steps >= 0).all():
        return none
    years = np.rint(steps / 365.25)
    slack = 9 if usual >= 7 else 2  # A year has 52 or 53 weeks.
    is_jump = (np.abs(years) == 1) & (np.abs(steps - 365.25 * years - usual) <= usual + slack)
    if (steps[~is_jump] < 0).any():
        return none
    away = pd.Series(np.append(0, (years * is_jump * direction).cumsum()).astype(int), dates.index)
    away -= away.mode().iloc[0]
    return away[away != 0] if away.abs().max() == 1 else none
