"""Take a series, and a time within it, in any form in which a user may give them."""

import io
import os
import re
from datetime import date
from pathlib import Path
from typing import cast

import numpy as np

from epiexp.core.errors import InputError, invalid_value, quoted
from epiexp.core.messages import Option
from epiexp.core.parameters import Number, is_list
from epiexp.readers.files import Source
from epiexp.readers.options import MAX_ROWS
from epiexp.readers.series.reader import Series, read_series
from epiexp.series import influenza

TimeBound = str | float | date | np.datetime64 | None


def as_series(given: object, reading: dict[str, object]) -> Series:
    """Read a file with the options in `reading`, or else take a series or numbers as they are."""
    if isinstance(given, str) and given == influenza.NAME and not Path(given).exists():
        given = influenza.INFLUENZA
    if isinstance(given, str | bytes | os.PathLike | io.IOBase):
        return read_series(cast(Source, given), **reading)  # type: ignore[arg-type]
    if reading:
        raise TypeError(f"fit() takes no {next(iter(reading))!r} here: only a file takes the options of read_series")
    return given if isinstance(given, Series) else _series_from_numbers(given)


def _series_from_numbers(numbers: object) -> Series:
    """Check a plain list of numbers, and make an evenly spaced series of it."""
    numbers = numbers.to_numpy() if hasattr(numbers, "to_numpy") else numbers
    if getattr(numbers, "ndim", 1) > 1:
        raise InputError("series must be one column of numbers, not a table: pick a column, or use read_series")
    if not is_list(numbers) or len(numbers) > MAX_ROWS:
        raise invalid_value(
            "series", numbers, f"a path, what read_series returns, or a list of up to {MAX_ROWS:,} numbers"
        )
    allowed = Number(0.0, -1e100, 1e100, label="", help="")
    values = np.array([allowed.check("each of series", number) for number in numbers])
    return Series("value", "step", np.arange(len(values), dtype=float), values, rows_read=len(values))


def parse_time(series: Series, name: str, value: object) -> np.datetime64 | float:
    """Parse the option `name` as a date, or as a number if the series has no dates."""
    try:
        if series.dates is None:
            return float(str(value))
        if re.fullmatch(r"\d{4}(-\d\d){0,2}([T ][\d:]+)?", str(value)):
            return np.datetime64(str(value))
    except (ValueError, TypeError, OverflowError):
        pass
    allowed = "a number" if series.dates is None else "a date such as 2021-01-31"
    raise InputError(Option(name), f" must be {allowed}, not {quoted(value)}")


def plain_time(moment: np.float64 | np.datetime64) -> str | float:
    """Convert a NumPy time to an ISO date or a float, for JSON and for display."""
    return str(moment).removesuffix("T00:00:00") if isinstance(moment, np.datetime64) else float(moment)


def time_in_words(series: Series, row: int) -> str:
    """Name a row by its date, or else by its time, as in "day 17"."""
    moment = plain_time(series.axis[row])
    return moment.replace("T", " ") if isinstance(moment, str) else f"{series.unit} {moment:.10g}"
