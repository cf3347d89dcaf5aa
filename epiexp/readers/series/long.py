"""Read a series from a table with a row for each time."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.readers import values
from epiexp.readers.series import checks, count_columns, selection, stacked, time_columns
from epiexp.readers.series.extracted import (
    SUM,
    ExtractedSeries,
    ReadOptions,
    check_length,
    has_repeated_times,
    sort_by_time,
    warn_of_skipped_lines,
)
from epiexp.readers.table import Table, format_line_count


def read_long(
    table: Table,
    time_cols: tuple[int, ...],
    label_cols: list[int],
    count_cols: list[int],
    options: ReadOptions,
    warnings: list[Message],
) -> ExtractedSeries:
    """Read a table with a row for each time, summing the selected series if there are several."""
    varying = selection.varying_labels(table, label_cols) if has_repeated_times(table, time_cols) else []
    totals = count_columns.running_totals(table, count_cols, time_cols)
    if varying and not (count_cols or options.column or options.select or options.add_up):
        selection.check_summable(table, label_cols, None, 0, warnings, add_up=False, are_counts=False)
    if options.add_up and options.column is None and len(count_cols) > 1 and not (varying or options.select):
        chosen, name = count_cols, SUM
        counts = _sum_columns(table, count_cols, options.decimal, warnings)
    else:
        chosen = [count_columns.choose(table, count_cols, time_cols, options.column, totals, warnings)]
        name = table.names[chosen[0]]
        if varying:
            series_count, are_counts = (
                table.body.groupby(varying).ngroups,
                not count_columns.holds_rates(table, *chosen),
            )
            selection.check_summable(
                table, label_cols, options.select, series_count, warnings, add_up=options.add_up, are_counts=are_counts
            )
        others = [table.body[col].drop_duplicates() for col in count_cols[:8] if col not in chosen]
        counts = values.parse_numbers(table.body[chosen[0]], others, table.separator, options.decimal)
    if counts.isna().all():
        raise InputError(f"{quoted(name)} is empty: set ", Option("column"))
    if time_cols:
        filled = replace(table, body=table.body[counts.notna()])
        times = time_columns.parse(filled, time_cols, options.decimal, options.date_order, warnings)
        by = f"by {' and '.join(quoted(table.names[col]) for col in time_cols)}"
    else:
        checks.warn_of_no_times(table, chosen, warnings)
        stacked.warn_if_stacked(table, label_cols, warnings)
        times, by = time_columns.Times(pd.Series(np.arange(len(counts)), counts.index), "step"), "in order"
    usable = counts.notna() & times.values.reindex(counts.index).notna()
    warn_of_skipped_lines(counts.index[~usable], "no value", warnings)
    counts = counts[usable]
    when = times.values[counts.index]
    if options.column is None and len(chosen) == 1:
        checks.check_guessed_column(table, chosen[0], count_cols, counts, times)
    if varying:
        checks.check_sum(table.body.loc[counts.index, varying], counts, when, warnings)
        ordered = check_length(counts.groupby(when).sum())
    else:
        if times.mended:  # The week around New Year may come in two parts, one for each year.
            counts = counts.mask(when.isin(times.values[times.mended]), counts.groupby(when).transform("sum"))
        ordered = sort_by_time(counts, when, warnings)
    kinds = dict.fromkeys(totals.values(), "cumulative") | dict.fromkeys(totals, "new")
    read = quoted(name) if len(chosen) == 1 else f"the sum of {quoted_list([table.names[col] for col in chosen])}"
    return ExtractedSeries(
        name,
        ordered,
        times.unit,
        len(table.body),
        f"{read} {by}, from {format_line_count(len(counts))}",
        dict.fromkeys(time_cols, "Time") | dict.fromkeys(chosen, "Count"),
        tuple(table.names[col] for col in count_cols),
        counts=None if len(chosen) > 1 else kinds.get(chosen[0]),
    )


def _sum_columns(table: Table, columns: list[int], decimal: str | None, warnings: list[Message]) -> pd.Series:
    """Sum the columns of a table that has one for each place."""
    names = [table.names[col] for col in columns]
    kinds = set(map(count_columns.rank_by_name, names))
    if (
        len(kinds) > 1
        or any(count_columns.holds_rates(table, col) for col in columns)
        or any(map(selection.is_total_name, names))
    ):
        raise InputError(
            f"the columns {quoted_list(names)} cannot be summed, as they count different things or hold a total: set ",
            Option("column", min(names, key=count_columns.rank_by_name)),
        )
    parts = pd.DataFrame({col: values.parse_numbers(table.body[col], [], table.separator, decimal) for col in columns})
    checks.warn_of_total(parts.sum().set_axis(names), warnings)
    return parts.sum(axis=1, min_count=1)
