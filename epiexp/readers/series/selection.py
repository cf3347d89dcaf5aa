"""Select one series from a table that holds many, or check that several may be summed."""

import difflib
import re
from dataclasses import replace
from functools import reduce
from operator import and_

import pandas as pd

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.readers.series.count_columns import is_case_count_name
from epiexp.readers.table import Table, name_key

_PLACE_LEVELS = ("countr|location|entity|territor", "province|state|region", "county|admin|district|city|municip")
"""Patterns for the names of columns of places, the largest kind of place first."""
_SUBDIVISION_COLUMN = re.compile(
    "province|state|region|county|admin|district|city|area|municip|combinedkey|fips|uid|code|sex|gender|age"
)
_AGGREGATE_LABEL = re.compile(r"(all|total|overall|both|national|world)\b.*", re.IGNORECASE)
_MEASURE_COLUMN = re.compile("indicator|variable|measure|metric")
MAX_CHOICES = 5_000


def select_rows(table: Table, label_cols: list[int], select: str) -> tuple[Table, bool]:
    """Keep the rows that meet the conditions, each VALUE or COLUMN=VALUE. A bare value is looked for in `label_cols`.

    Several values for one column are alternatives. The second result says whether there were any such.
    """
    body, has_alternatives = table.body, False
    selected: dict[int, pd.Series] = {}

    def rows_left(but: int | None = None) -> pd.Series:
        return reduce(and_, (rows for col, rows in selected.items() if col != but), pd.Series(True, body.index))

    for condition in filter(None, map(str.strip, select.split(";"))):
        name, equals_sign, value = (part.strip() for part in condition.partition("="))
        columns, value = ([table.find_column("select", name)], value) if equals_sign else (label_cols, name)
        matches = {col: rows for col in columns if (rows := _matches_value(body[col], value) & rows_left(col)).any()}
        matches = {col: rows for col, rows in matches.items() if col not in selected} or matches
        if not matches:
            available = list(
                dict.fromkeys(
                    cell for col in columns for cell in body[col][rows_left(col)].unique()[:MAX_CHOICES] if cell
                )
            )
            nearest = difflib.get_close_matches(value[:100], available, 3)
            hint = (
                f"The nearest are {quoted_list(nearest)}"
                if nearest
                else f"It has {quoted_list(available) or 'no names to select by'}"
            )
            raise InputError(Option("select"), f" asks for {quoted(value)}, which the file does not have. {hint}")
        (first, rows), *rest = matches.items()
        if other := next((col for col, other_rows in rest if not other_rows.equals(rows)), None):
            either, otherwise = (Option("select", f"{table.names[col]}={value}") for col in (first, other))
            raise InputError(f"{quoted(value)} is in more than one column: set ", either, " or ", otherwise)
        has_alternatives |= first in selected
        selected[first] = _matches_value(body[first], value) | selected.get(first, False)
    return replace(table, body=body[rows_left()]), has_alternatives


def _matches_value(cells: pd.Series, value: str) -> pd.Series:
    normalize = name_key if any(map(str.isalpha, value)) else str.casefold  # Punctuation matters only in numbers.
    return cells.isin([cell for cell in cells.unique() if normalize(cell) == normalize(value)])


def varying_labels(table: Table, label_cols: list[int]) -> list[int]:
    """Return the label columns that tell a table's series apart, starting with the best one to select by."""
    varying = [col for col in label_cols if (table.body[col] != table.body[col].iloc[0]).any()]

    def rank(col: int) -> tuple[int, ...]:
        name = name_key(table.names[col])
        return bool(re.search("code|id$|fips|iso", name)), (table.body[col] == "").any(), _place_level(name)

    return sorted(varying, key=rank)


def _place_level(name: str) -> int:
    """Rank a column's name from country (0) down to town. A name that means no place ranks last."""
    return next((index for index, level in enumerate(_PLACE_LEVELS) if re.search(level, name)), len(_PLACE_LEVELS))


def choices(table: Table, label_cols: list[int]) -> list[str]:
    """List the values that `select` may take, from the likeliest label column."""
    if not (columns := varying_labels(table, label_cols)):
        return []
    likeliest = columns[0]
    return [f"{table.names[likeliest]}={value}" for value in sorted(table.body[likeliest].unique()[:MAX_CHOICES])]


def check_summable(
    table: Table,
    label_cols: list[int],
    select: str | None,
    series_count: int,
    warnings: list[Message],
    *,
    add_up: bool,
    are_counts: bool = True,
) -> None:
    """Add a warning that several series are summed, if the user asked for that or they are parts of a selected place.

    Otherwise raise an InputError that says what to select.
    """
    varying = varying_labels(table, label_cols)
    obstacle = _obstacle_to_sum(table, varying) if are_counts else (varying[0], "they are rates")
    if add_up and not obstacle:
        by = quoted_list([table.names[col] for col in varying], 3)
        warnings.append(Message(f"The {series_count:,} series, which differ in {by}, were summed."))
        return
    has_totals = {col: any(map(_AGGREGATE_LABEL.fullmatch, table.body[col].unique()[:MAX_CHOICES])) for col in varying}
    levels = {
        col: _place_level(name_key(table.names[col])) for col in label_cols if table.body[col].iloc[0] or col in varying
    }
    # Selected counties that share a name but lie in different states are not parts of one place.
    smallest = max(
        (level for col, level in levels.items() if col not in varying and level < len(_PLACE_LEVELS)), default=0
    )
    unsummable = [
        col
        for col in varying
        if has_totals[col] or levels[col] < smallest or not _SUBDIVISION_COLUMN.search(name_key(table.names[col]))
    ]
    if select and are_counts and varying and not unsummable:
        by = quoted(table.names[varying[0]])
        warnings.append(
            Message(
                f"The {series_count:,} series of {quoted(select)}, which differ in {by}, were summed.", doubtful=True
            )
        )
        return
    col = obstacle[0] if add_up and obstacle else (unsummable if select and unsummable else varying)[0]
    available = sorted(filter(None, table.body[col].unique()), key=lambda label: not is_total_name(label))
    bare_value_suffices = (
        not select
        and sum(_matches_value(table.body[other], available[0]).any() for other in label_cols) == 1
        and "=" not in available[0]
        and not available[0].isdigit()
    )
    example = (
        available[0] if bare_value_suffices else ";".join(filter(None, [select, f"{table.names[col]}={available[0]}"]))
    )
    why_not = f"They cannot be summed, as {obstacle[1]}. " if add_up and obstacle else ""
    raise InputError(
        f"the file holds several series, one for each {quoted(table.names[col])}: {quoted_list(available)}. "
        f"{why_not}To pick one, set ",
        Option("select", example),
        *(() if obstacle else ("; to sum them, set ", Option("add_up", True))),
    )


def _obstacle_to_sum(table: Table, varying: list[int]) -> tuple[int, str] | None:
    """Find a label column whose series must not be summed, and say why."""
    for col in varying:
        labels = table.body[col].unique()[:MAX_CHOICES]
        if total := next(filter(is_total_name, labels), None):
            return col, f"{quoted(total)} seems to be their total"
        if _MEASURE_COLUMN.search(name_key(table.names[col])) or sum(map(is_case_count_name, labels[:20])) > 1:
            return col, "they count different things"
    return None


def is_total_name(name: str) -> bool:
    return bool(re.fullmatch(r"(all|total|overall|both)\b.*|national|world|gesamt|\w+ total", name, re.IGNORECASE))
