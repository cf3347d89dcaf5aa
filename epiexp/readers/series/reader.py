"""`read_series`, which reads one column of numbers over time from a file."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial
from typing import cast

import numpy as np
from numpy.typing import NDArray

from epiexp.core.arrays import Floats
from epiexp.core.errors import TablePreview, quoted
from epiexp.core.messages import Message, by_importance
from epiexp.core.units import SECONDS, unit_for
from epiexp.readers import files
from epiexp.readers.options import ADD_UP, DATE_ORDER, DECIMAL, HEADER, SERIES


@dataclass(frozen=True, eq=False)
class Series:
    """One column of numbers over time, as `read_series` returns it.

    Attributes:
        column, columns: The name of the column that was read, and those of all columns of numbers.
        times, unit, dates: When each value was seen. `dates` is None if the file has none.
        values: The numbers.
        reading: Which columns and rows were read, in words.
        rows_read, warnings: How long the table was, and what had to be guessed or left out.

    Example:
        >>> epiexp.read_series(b"date,cases\\n2021-01-04,2\\n2021-01-11,5\\n2021-01-18,3")
        Series(column='cases', unit='week', columns=('cases',), rows_read=3, warnings=())
    """

    column: str
    unit: str
    """The unit of `times`: the usual gap between rows, such as "day", or "step" if the file does not say."""
    times: Floats = field(repr=False)
    """The times in rising order, shape (points,). Dates are counted from the first one."""
    values: Floats = field(repr=False)
    dates: NDArray[np.datetime64] | None = field(default=None, repr=False)
    columns: tuple[str, ...] = ()
    rows_read: int = 0
    warnings: tuple[Message, ...] = ()
    reading: str = field(default="", repr=False)
    is_line_list: bool = field(default=False, repr=False)
    head: TablePreview | None = field(default=None, repr=False)
    counts: str | None = field(default=None, repr=False)
    """Either "new" or "cumulative", if the file has both the counts and their running total."""

    @property
    def axis(self) -> NDArray[np.float64 | np.datetime64]:
        """The dates, or the times where there are none."""
        return self.times if self.dates is None else self.dates


def read_series(
    source: files.Source,
    column: str | int | None = None,
    *,
    time_column: str | int | None = None,
    select: str | None = None,
    add_up: bool = False,
    decimal: str | None = None,
    date_order: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    separator: str | None = None,
    encoding: str | None = None,
) -> Series:
    """Read a series from a path, bytes, an open file, or pasted lines of text.

    Args:
        source: CSV or other delimited text, xlsx, or a JSON list of records. It may be compressed.
        column: A name, the start of one, or a number from 1; or "rows", to count the rows of a line list. Like
            the options below, it is detected if not given.
        time_column: The column of dates or times.
        select: One series from a file with many, as "Spain" or "location=Spain". Semicolons join several conditions.
        add_up: Whether to sum all series of the file, or all that are selected, into one total.
        decimal: "point" or "comma".
        date_order: "day-first" or "month-first".
        sheet: A workbook's sheet, by name or by number from 1.
        header: Whether the first row holds names.
        separator: One character, "tab" or "space".
        encoding: Such as "utf-8" or "cp1252".

    Returns:
        A `Series`, which `fit` takes.

    Example:
        >>> epiexp.read_series(b"day,ill,well\\n1,3,9\\n2,8,4\\n3,5,7", column="ill").values
        array([3., 8., 5.])
    """
    from epiexp.readers import sources
    from epiexp.readers.series import table_shapes  # These modules need pandas, which is slow to import.
    from epiexp.readers.series.extracted import ReadOptions

    options = ReadOptions(
        column=column,
        time_column=time_column,
        select=cast(str | None, SERIES["select"].check("select", select)),
        add_up=ADD_UP.check("add_up", add_up),
        decimal=DECIMAL.check("decimal", decimal),
        date_order=DATE_ORDER.check("date_order", date_order),
        header=HEADER.check("header", header),
    )
    warnings: list[Message] = []
    extract = partial(table_shapes.extract_series, options=options, warnings=warnings)
    data = files.load(source, warnings).data
    extracted, head = sources.read_table(data, extract, warnings, sheet, separator, encoding)

    dates, times, unit = None, extracted.values.index.to_numpy(), extracted.unit
    if unit is None:
        dates = times.astype("datetime64[s]")
        seconds = (times - times[0]) / np.timedelta64(1, "s")
        unit = unit_for(float(np.median(np.diff(seconds))))
        times = seconds / SECONDS[unit]
    reading = f"Read {extracted.description}, for {quoted(select)}." if select else f"Read {extracted.description}."
    values = extracted.values.to_numpy(float)
    return Series(
        column=extracted.name,
        unit=unit,
        times=times.astype(float),
        values=values,
        dates=dates,
        columns=extracted.columns or (extracted.name,),
        rows_read=extracted.rows,
        warnings=tuple(by_importance(warnings)),
        reading=reading,
        is_line_list=extracted.is_line_list,
        head=head,
        counts=extracted.counts,
    )
