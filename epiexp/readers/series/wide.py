"""Read a series from a table with dates across the top."""

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError
from epiexp.core.messages import Message
from epiexp.readers import values
from epiexp.readers.series import checks, selection, time_columns, years
from epiexp.readers.series.extracted import SUM, ExtractedSeries, ReadOptions, sort_by_time
from epiexp.readers.table import Table, format_line_count

MIN_DATES_ACROSS = 4


def find_date_header(cells: pd.DataFrame) -> tuple[int, list[int]]:
    """Find a row near the top that holds dates or years. Return its position and the columns of those dates."""
    if cells.shape[1] < MIN_DATES_ACROSS:
        return 0, []
    for row in range(min(len(cells) - 1, 10)):
        filled = cells.iloc[row][cells.iloc[row] != ""]
        dated = filled[
            filled.str.match(r"X?\d{1,4}[-/.]\d\d?([-/.]\d|$)|\d\d? ?[A-Za-z]{3}|[A-Za-z]{3,9}\.? \d|\d{4}-?W\d")
        ]
        whole_years = filled[filled.str.fullmatch(r"(19|20)\d\d")]
        if len(whole_years) >= MIN_DATES_ACROSS and (whole_years.astype(int).diff().iloc[1:] == 1).all():
            dated = whole_years
        elif not (values.looks_like_dates(dated.str.removeprefix("X")) or _lack_year(dated)):
            continue
        below = cells.iloc[row + 1, dated.index]
        if len(dated) >= max(MIN_DATES_ACROSS, len(filled) / 3) and not (
            values.looks_like_dates(below) or _lack_year(below)
        ):
            return row, dated.index.tolist()
    return 0, []


def _lack_year(cells: pd.Series) -> bool:
    return bool(cells.str.fullmatch(years.IN_DIGITS).all())


def read_wide(
    table: Table, dates: pd.Series, label_cols: list[int], options: ReadOptions, warnings: list[Message]
) -> ExtractedSeries:
    """Read a table with dates across the top, summing its rows if there are several."""
    body = table.body[dates.index]
    if len(body) > 1:
        if not selection.varying_labels(table, label_cols):
            raise InputError("the file has dates across the top and several rows, with no names to tell them apart")
        selection.check_summable(table, label_cols, options.select, len(body), warnings, add_up=options.add_up)
    cells = pd.Series(body.to_numpy().ravel(), body.index.repeat(body.shape[1]), dtype=str)
    counts = values.parse_numbers(cells, [], table.separator, options.decimal).to_numpy().reshape(body.shape)
    sums = pd.DataFrame(counts).sum(min_count=1)
    if options.add_up and len(body) > 1:
        row_names = table.body[selection.varying_labels(table, label_cols)[0]]
        checks.warn_of_total(pd.Series(np.nansum(counts, axis=1), row_names), warnings)
    # R puts an X before a date, and points in place of its slashes.
    date_texts = pd.Series([date[1:].replace(".", "/") if date[0] == "X" else date for date in dates], dtype=str)
    times = time_columns.parse(
        Table(["year" if date_texts.str.isdigit().all() else "date"], date_texts.to_frame(), True, ""),
        (0,),
        None,
        options.date_order,
        warnings,
    )
    name = (options.select or "").rpartition("=")[2] or next(
        (cell for cell in table.body[label_cols].iloc[0] if cell), "value"
    )
    if options.add_up and len(body) > 1:
        name = SUM
    description = f"{format_line_count(len(body))} with {len(dates):,} dates across the top"
    ordered, roles = sort_by_time(sums, times.values, warnings), dict.fromkeys(dates.index, "Count")
    return ExtractedSeries(name, ordered, times.unit, len(body), description, roles)
