"""`read_series`: one column of numbers over time."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from epiexp.core.arrays import Floats
from epiexp.core.parameters import Choice
from epiexp.core.units import SECONDS, unit_for
from epiexp.readers import files
from epiexp.readers.network import HEADER

MAX_ROWS = 200_000
DECIMAL = Choice(
    None,
    {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    label="Decimal mark",
    help="By default it is detected.",
)
DATE_ORDER = Choice(
    None, {"day-first": "Day first: 31/01", "month-first": "Month first: 01/31"}, label="Order in dates",
    help="By default it is detected.",
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Series:
    """One column of numbers over time, as `read_series` returns it.

    Attributes:
        column, columns: The name of the column that was read, and those of all columns of numbers.
        times, unit, dates: When each value was seen. `dates` is None if the file has none.
        values: The numbers.
        rows_read, warnings: How long the table was, and what had to be guessed or left out.

    Example:
        >>> epiexp.read_series(b"date,cases\\n2021-01-04,2\\n2021-01-11,5\\n2021-01-18,3")
        Series(column='cases', unit='week', columns=('cases',), rows_read=3, warnings=())
    """

    column: str
    unit: str
    """Of `times`: the usual gap between rows, such as "day", or "step" if the file does not say."""
    times: Floats = field(repr=False)
    """Rising. Dates count from the first one."""
    values: Floats = field(repr=False)
    dates: NDArray[np.datetime64] | None = field(default=None, repr=False)
    columns: tuple[str, ...] = ()
    """Every column of numbers in the file."""
    rows_read: int = 0
    warnings: tuple[str, ...] = ()

    @property
    def axis(self) -> NDArray[np.float64 | np.datetime64]:
        """The dates, or the times where there are none."""
        return self.times if self.dates is None else self.dates


def read_series(
    source: files.Source,
    column: str | int | None = None,
    *,
    decimal: str | None = None,
    date_order: str | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Series:
    """Read a series from a path, bytes, an open file, or pasted lines of text.

    Args:
        source: CSV or other delimited text, or xlsx. It may be compressed.
        column: A name, the start of one, or a number from 1. Like the options below, it is detected if not given.
        decimal: "point" or "comma".
        date_order: "day-first" or "month-first".
        header: Whether the first row holds names.
        separator: One character, "tab" or "space".
        encoding: Such as "utf-8" or "cp1252".

    Returns:
        A `Series`, which `fit` takes.

    Example:
        >>> epiexp.read_series(b"day,ill,well\\n1,3,9\\n2,8,4\\n3,5,7", column="ill").values
        array([3., 8., 5.])
    """
    from epiexp.readers import grid  # they need pandas, which is slow to import
    from epiexp.readers.series_tables import read_column
    from epiexp.readers.table import to_table

    decimal, date_order = DECIMAL.check("decimal", decimal), DATE_ORDER.check("date_order", date_order)
    data = files.load(source)
    warnings: list[str] = []
    if files.is_workbook(data):
        cells = grid.from_workbook(data, warnings)
    else:
        cells = grid.from_text(files.decode(data, encoding, warnings), separator, warnings, most_lines=MAX_ROWS)
    table = to_table(cells, HEADER.check("header", header), (), warnings)
    name, found, unit, names = read_column(table, column, cells.attrs["separator"], decimal, date_order, warnings)

    dates, times = None, found.index.to_numpy()
    if unit is None:
        dates = times.astype("datetime64[s]")
        seconds = (times - times[0]) / np.timedelta64(1, "s")
        unit = unit_for(float(np.median(np.diff(seconds))))
        times = seconds / SECONDS[unit]
    return Series(name, unit, times.astype(float), found.to_numpy(), dates, names, len(table.body), tuple(warnings))
