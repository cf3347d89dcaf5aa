"""Find the column of a table that holds the weights of its links, and tell weights from times."""

import re

import numpy as np
import pandas as pd

from epiexp.core.arrays import Floats, Integers
from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Message, Option
from epiexp.networks.network import as_weight
from epiexp.readers import values
from epiexp.readers.networks.column_contents import UNIX_TIME, ColumnContents
from epiexp.readers.networks.links import Weights, find_weight_name
from epiexp.readers.options import NO_COLUMN
from epiexp.readers.table import Table, name_key

_LARGE = 1000
_TIE_COLUMN = re.compile(r"tie|link|edge|friends?(hip)?|knows?|connected|contact|relation")
_YES_AND_NO = dict.fromkeys(("true", "t", "yes", "y"), "1") | dict.fromkeys(("false", "f", "no", "n"), "0")


def find_weights(
    contents: ColumnContents,
    other_columns: list[int],
    weight_column: object,
    pairs: Integers,
    nodes: int,
    warnings: list[Message],
) -> tuple[Weights | None, dict[int, str]]:
    """Find and parse the column of weights, if there is one. Also return the role of each column that was recognized.

    `other_columns` are those with no role yet. `pairs`, shape (rows,), encodes each row's two ends as one number.
    """
    table = contents.table
    if weight_column == NO_COLUMN and NO_COLUMN not in table.names:
        return None, {}
    if (named := weight_column) is None:
        named = find_weight_name(table.names[col] for col in other_columns)
    if named is not None:
        column = table.find_column("weight_column", named)
        weights = _parse(table, column)
        if weight_column is not None and np.isin(np.nan_to_num(weights), (0, 1)).all() and (weights == 1).any():
            weights = np.nan_to_num(weights)  # In a column of yes and no, a blank means no link.
        return Weights(quoted(table.names[column]), weights), {column: "Weight"}

    lists_all_pairs = len(table.body) >= 0.9 * nodes * (nodes - 1) / 2
    if not table.has_header:
        found = [2] if other_columns[:1] == [2] else []
    else:  # A table that lists all pairs must say in some column which are linked.
        found = [
            col
            for col in other_columns
            if _TIE_COLUMN.fullmatch(name_key(table.names[col])) or (lists_all_pairs and len(other_columns) == 1)
        ]
    parsed = {col: pd.Series(_parse(table, col)) for col in found}
    numeric = [(col, numbers) for col, numbers in parsed.items() if numbers.notna().mean() > 0.5]
    if not numeric:
        return None, {}
    column, numbers = numeric[0]
    name = quoted(table.names[column])
    is_log = bool(pd.Series(pairs).duplicated().mean() > 0.1)
    ends_spell = column + 1 in other_columns and contents.is_spell(column, column + 1)
    if ends_spell or _are_times(numbers, is_log, contents.even_step(column)):
        advice = f"{name} looks like times, and is not used. If it holds weights, set "
        choice = Option("weight_column", table.names[column])
        warnings.append(Message(advice, choice, ".", doubtful=bool(numbers.min() <= UNIX_TIME)))
        return None, dict.fromkeys(range(column, column + 1 + ends_spell), "Time, not used")
    may_be_times = _fill_their_range(numbers) and (is_log or numbers.median() >= _LARGE)
    # Real weights, such as trade, span many orders of magnitude too, but then a header says what they are.
    is_wide = not table.has_header and numbers.max() > 1e4 * numbers[numbers > 0].min()
    if may_be_times or is_wide:
        sign = "are spread as evenly as times are" if may_be_times else f"run as high as {numbers.max():,.10g}"
        advice = f"{name} was read as weights, but its numbers {sign}. If they are times or ids, set "
        warnings.append(Message(advice, Option("weight_column", NO_COLUMN), ".", doubtful=True))
    zero_means_no_link = not may_be_times and bool(table.has_header or lists_all_pairs or numbers.isin([0, 1]).all())
    return Weights(name, numbers.to_numpy(), zero_means_no_link, is_guess=True), {column: "Weight"}


def _are_times(numbers: pd.Series, is_log: bool, even_step: int) -> bool:
    """Whether numbers look like times: Unix times, rising values, or in a contact log, large or evenly spaced ones."""
    distinct = numbers.nunique()
    is_rising = numbers.dropna().is_monotonic_increasing and distinct > (1 if len(numbers) > 20 else 20)
    are_large = numbers.median() >= _LARGE and distinct > len(numbers) / 2
    return bool(
        numbers.min() > UNIX_TIME or is_rising or (is_log and (are_large or (even_step and _fill_their_range(numbers))))
    )


def _fill_their_range(numbers: pd.Series) -> bool:
    """Whether many distinct numbers spread over their whole range, as times do. Weights cluster near the lowest."""
    return bool(numbers.nunique() > 10 and numbers.median() - numbers.min() > (numbers.max() - numbers.min()) / 5)


def _parse(table: Table, column: int) -> Floats:
    """Parse a column as weights, with NaN where there is no number. Yes and no are 1 and 0."""
    codes, distinct = pd.factorize(table.body[column])
    distinct = pd.Series(distinct).str.lower().replace(_YES_AND_NO)
    try:
        return values.parse_numbers(distinct, [], table.separator, None).to_numpy()[codes]
    except InputError:  # Text among the numbers, or an unclear decimal mark, matters only if weights are used.
        return np.array([as_weight(cell) for cell in distinct])[codes]
