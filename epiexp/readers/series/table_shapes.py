"""Read a series from a table of any shape: dates across the top (wide), a line list, or a row for each time (long).

A wide or a long table may hold many series, of which `select` picks one.
"""

from dataclasses import replace

import pandas as pd

from epiexp.core.errors import InputError, TablePreview
from epiexp.core.messages import Message
from epiexp.readers.options import ROWS
from epiexp.readers.series import checks, count_columns, selection, stacked, time_columns
from epiexp.readers.series.extracted import ExtractedSeries, ReadOptions, has_repeated_times
from epiexp.readers.series.line_lists import is_line_list, read_line_list
from epiexp.readers.series.long import read_long
from epiexp.readers.series.wide import find_date_header, read_wide
from epiexp.readers.table import to_table


def extract_series(
    cells: pd.DataFrame, options: ReadOptions, warnings: list[Message]
) -> tuple[ExtractedSeries, TablePreview]:
    """Detect the shape of the table in a grid of cells, and return its series and a preview of the table."""
    header_row, date_cols = find_date_header(cells) if options.time_column is None else (0, [])
    table = (
        to_table(cells.iloc[header_row:], True, (), warnings, first_row=True)
        if date_cols
        else to_table(cells, options.header, (), warnings)
    )
    original = table
    with table.preview_on_errors():
        time_cols = () if date_cols else time_columns.find(table, options.time_column)
        if not (date_cols or time_cols):
            table, time_cols = stacked.find_times(table)
        label_cols = count_columns.find_label_columns(
            table, [col for col in table.body if col not in (*time_cols, *date_cols)]
        )
        if (has_repeats := has_repeated_times(table, time_cols)) and options.column != ROWS:
            label_cols += stacked.find_numbered_labels(table, time_cols, label_cols)
    selections = selection.choices(table, label_cols) if date_cols or has_repeats else ()
    varying = selection.varying_labels(table, label_cols) if selections else []
    try:
        selects_a_column = (
            options.select
            and options.column is None
            and not selections
            and options.select.casefold() in map(str.casefold, table.names)
        )
        if selects_a_column:  # Such a table has a column for each country, say.
            options = replace(options, column=options.select, select=None)
        if options.select:
            table, has_alternatives = selection.select_rows(table, label_cols, options.select)
            options = replace(options, add_up=options.add_up or has_alternatives)
        count_cols = [] if date_cols else count_columns.find_candidates(table, time_cols, label_cols)
        if date_cols:
            series = read_wide(table, cells.iloc[header_row, date_cols], label_cols, options, warnings)
        elif (options.column == ROWS and ROWS not in table.names) or (
            options.column is None and is_line_list(table, time_cols, count_cols)
        ):
            series = read_line_list(table, time_cols, options, warnings)
        else:
            series = read_long(table, time_cols, label_cols, count_cols, options, warnings)
    except InputError as error:
        error.head = original.preview(selections=selections)
        raise
    checks.check_result(series.name, series.values, warnings)
    roles = dict.fromkeys([] if series.is_line_list else varying[:1], "Series") | dict(series.roles)
    return series, replace(original, body=original.body.loc[table.body.index[:5]]).preview(roles, selections)
