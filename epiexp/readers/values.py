"""Parse numbers and dates as people write them. A value that could be read in two ways raises an error."""

import re
import warnings as python_warnings

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Option
from epiexp.readers.table import MISSING_CELL, is_number_or_date

_PLAIN_NUMBER = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"
NO_VALUE = re.compile(rf"{MISSING_CELL.pattern}|x|\*+|\.\.+|:|unknown|missing|suppressed", re.IGNORECASE)
YEAR_AND_WEEK = r"^(\d{4})[ _/-]?(?:[wW]|[wW]eek ?|KW ?)(\d\d?)(?:-\d)?$"
_LESS_THAN = r"^(\d+) ?(?:未満|미만)$"  # The words mean "less than" in Japanese and Korean.
_SUFFIXED_NUMBER = r"^([$€£]?[\d.,]*\d) ?([kKMB])$"
_SUFFIX_FACTORS = {"K": 1e3, "M": 1e6, "B": 1e9}
_DAY_MONTH_YEAR = r"^(\d{1,2})([./-])(\d{1,2})[./-](\d{4}|\d\d)\b,?(.*)$"


def _strip_symbols(cells: pd.Series) -> pd.Series:
    """Remove spaces, apostrophes, currency signs, % and < from numbers."""
    return cells.str.normalize("NFKC").str.replace(r"[\s'’$€£¥%<]", "", regex=True).str.replace("−", "-")


def _implied_decimal_marks(cells: pd.Series) -> set[str]:
    """Return the decimal marks without which some number in the cells cannot be read."""
    marks, stripped = set(), _strip_symbols(cells)
    for mark, other in ((".", ","), (",", ".")):
        mark_pattern, other_pattern = re.escape(mark), re.escape(other)
        grouped = rf"[+-]?[1-9]\d{{0,2}}(?:{other_pattern}\d{{3}})"
        decimal = stripped.str.fullmatch(rf"[+-]?\d*{mark_pattern}\d+(?:[eE][+-]?\d+)?") & ~stripped.str.fullmatch(
            rf"[+-]?[1-9]\d{{0,2}}{mark_pattern}\d{{3}}"
        )
        if decimal.any() or stripped.str.fullmatch(rf"{grouped}+{mark_pattern}\d+|{grouped}{{2,}}").any():
            marks.add(mark)
    return marks


def _detect_decimal_mark(cells: pd.Series, other_columns: list[pd.Series], separator: str) -> str:
    """Tell whether a point or a comma marks decimals, from this column, the others, or the field separator."""
    stripped = _strip_symbols(cells)
    has_mark = stripped.str.contains("[.,]").to_numpy()
    marks = _implied_decimal_marks(cells)
    if not has_mark.any() or len(marks) == 1:
        return marks.pop() if marks else "."
    marks = marks or set().union(*map(_implied_decimal_marks, other_columns))
    if len(marks) == 1:
        return marks.pop()
    # Only ambiguous numbers such as 1.234 remain. Beside three-digit numbers, even a point may group thousands.
    has_hundreds = stripped.str.fullmatch(r"\d{3}").any()
    if stripped[has_mark].str.contains(".", regex=False).all():
        point_is_decimal = separator not in (";", "") and not has_hundreds
    else:
        point_is_decimal = separator == ","
    if not marks and point_is_decimal:
        return "."
    raise InputError(
        f"{describe_first_bad_cell(cells, has_mark)}, and the file does not show whether a point or a comma marks "
        "decimals: set ", Option("decimal", "point"), " or ", Option("decimal", "comma"),
    )  # fmt: skip


def describe_first_bad_cell(cells: pd.Series, faulty: ArrayLike) -> str:
    """Return the line and content of the first faulty cell, for an error message."""
    position = np.argmax(faulty)
    return f"line {cells.index[position]} has {quoted(cells.iloc[position])}"


def parse_numbers(cells: pd.Series, other_columns: list[pd.Series], separator: str, decimal: str | None) -> pd.Series:
    """Parse a column's numbers, NaN where one is missing. Google's "<1" is one half, and 1.25M is 1,250,000."""
    distinct = cells.drop_duplicates()
    distinct = distinct[~distinct.str.fullmatch(NO_VALUE)]
    present = distinct.str.replace(_LESS_THAN, r"<\1", regex=True)
    scale = present.str.extract(_SUFFIXED_NUMBER)[1].str.upper().map(_SUFFIX_FACTORS).astype(float).fillna(1).to_numpy()
    present = present.str.replace(_SUFFIXED_NUMBER, r"\1", regex=True)
    mark = {"point": ".", "comma": ","}.get(decimal or "") or _detect_decimal_mark(present, other_columns, separator)
    grouping = re.escape("," if mark == "." else ".")
    plain = _strip_symbols(present).str.replace(rf"{grouping}(?=\d{{3}}(?!\d))", "", regex=True)
    valid = ~plain.str.contains(grouping).to_numpy()
    plain = plain.str.replace(mark, ".")
    valid = valid & plain.str.fullmatch(_PLAIN_NUMBER).to_numpy()
    values = pd.to_numeric(plain.where(valid), errors="coerce").to_numpy(float) * scale
    if not (usable := np.abs(values) < 1e100).all():
        raise InputError(
            f"{describe_first_bad_cell(distinct, ~usable)} where a number belongs: mend it, or set ", Option("column")
        )
    values = np.where(present.str.startswith("<"), values / 2, values)
    return cells.map(pd.Series(values, distinct.to_numpy())).astype(float)


def _sample_cells(cells: pd.Series) -> list[str]:
    """Return some cells that hold a value, from all over a column."""
    filled = cells[cells != ""]
    return [cell for cell in filled.iloc[:: len(filled) // 200 + 1] if not NO_VALUE.fullmatch(cell)]


def looks_like_numbers(cells: pd.Series) -> bool:
    sample = _sample_cells(cells)
    return (
        sum(
            is_number_or_date(cell) or bool(re.match(_SUFFIXED_NUMBER, cell) or re.match(_LESS_THAN, cell))
            for cell in sample
        )
        > len(sample) / 2
    )


def looks_like_dates(cells: pd.Series) -> bool:
    sample = _sample_cells(cells)
    year_first = r"\d{4}[-/.]\d\d?[-/.]\d|\d{4}[-/]\d\d?$"
    date_pattern = year_first + r"|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)\b(?![.,]\d)|\d\d?:\d\d|.*[A-Za-z]{3}"
    matches = (
        re.match(YEAR_AND_WEEK, cell) or (re.match(date_pattern, cell) and is_number_or_date(cell)) for cell in sample
    )
    return sum(map(bool, matches)) > len(sample) / 2


def parse_dates(cells: pd.Series, order: str | None) -> pd.Series:
    """Parse a column's dates, in UTC where they have a zone."""
    text = cells.str.replace(r" - \d{4}-\d\d-\d\d$", "", regex=True)  # Older Google Trends files give weeks as ranges.
    parts = text.str.extract(_DAY_MONTH_YEAR)
    if parts[0].notna().mean() > 0.5:
        dates = _parse_day_month_year(cells, parts, order)
    elif text.str.fullmatch(r"\d\d?:\d\d(:\d\d)?").all():
        dates = _parse_unambiguous_dates("2000-01-01 " + text)
    else:
        dates = _parse_unambiguous_dates(text.where(text.str.contains(r"\d{4}|\d[ -][A-Za-z]{3,}[ -]\d\d")))
    if dates.isna().any():
        missing = "" if re.search(r"\d{4}", cells[dates.isna()].iloc[0]) else " with its year"
        raise InputError(
            f"{describe_first_bad_cell(cells, dates.isna())} where a date{missing} belongs, such as 2021-01-31"
        )
    return dates


def _parse_unambiguous_dates(text: pd.Series) -> pd.Series:
    """Parse dates that start with their year or name their month. The others become NaT."""
    dates = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True)
    with python_warnings.catch_warnings(action="ignore"):
        rest = text[dates.isna()].dropna()
        # pandas guesses each format, so it gets only dates that start with their year or name their month.
        rest = rest[rest.str.match(r"\d{4}[-/.](?:0?[1-9]|1[0-2])\b|.*[A-Za-z]{3}") & (rest.str.len() < 50)]
        if len(rest) and pd.notna(pd.to_datetime(rest.iloc[:3], format="mixed", errors="coerce", utc=True)).any():
            spelled = pd.to_datetime(rest, format="mixed", errors="coerce", utc=True)
            dates = dates.dt.as_unit("us").fillna(spelled.dt.as_unit("us"))
    return dates.dt.tz_localize(None).where(dates.dt.year.between(1000, 3000))


def day_comes_first(cells: pd.Series, parts: pd.DataFrame, order: str | None) -> bool:
    """Whether the day comes before the month. The columns of `parts` are the first number, the mark and the second."""
    if order is not None:
        return order == "day-first"
    first, second = (pd.to_numeric(parts[group], errors="coerce") for group in (0, 2))
    day_first, month_first = (first > 12).any() or (parts[1] == ".").all(), (second > 12).any()
    if not day_first and not month_first and (first != second).any():
        raise InputError(
            f"{describe_first_bad_cell(cells, first != second)}, and no date shows whether the day or the month "
            "comes first: set ", Option("date_order", "day-first"), " or ", Option("date_order", "month-first"),
        )  # fmt: skip
    return not month_first or bool((first > 12).any())


def _parse_day_month_year(cells: pd.Series, parts: pd.DataFrame, order: str | None) -> pd.Series:
    """Parse dates such as 31/01/2021 or 01/31/21."""
    year = pd.to_numeric(parts[3], errors="coerce")
    year = year.where(year > 99, year + np.where(year < 69, 2000, 1900))
    day, month = (parts[0], parts[2]) if day_comes_first(cells, parts, order) else (parts[2], parts[0])
    return _parse_unambiguous_dates(
        year.astype("Int64").astype(str) + "-" + month.str.zfill(2) + "-" + day.str.zfill(2) + parts[4]
    )
