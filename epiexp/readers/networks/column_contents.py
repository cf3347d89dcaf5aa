"""Examine the columns of a table of links: which of them share their values, and which look like times."""

import re

import numpy as np
import pandas as pd

from epiexp.core.arrays import Floats
from epiexp.readers.table import Table, name_key

NON_NODE_NAME = re.compile(
    r"t|.*time.*|.*date.*|day|onset|terminus|weights?|type|value|count|duration|label|year|interaction"
    r"|(sex|gender|age)[12ij]?"
)
_SAMPLE_ROWS = 5_000
UNIX_TIME = 1e8
"""The number above which values are taken for seconds since 1970. Weights are hardly ever so large."""


class ColumnContents:
    """Facts about the columns of a table, which are given by position. The costly facts are cached."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.sample = table.body.iloc[:: len(table.body) // _SAMPLE_ROWS + 1]
        self._values: dict[int, set[str]] = {}
        self._numbers: dict[int, Floats] = {}
        self._shared: dict[tuple[int, int], int] = {}

    def distinct(self, column: int) -> set[str]:
        if column not in self._values:
            self._values[column] = set(self.table.body[column].unique().tolist()) - {""}
        return self._values[column]

    def numbers(self, column: int) -> Floats:
        """Parse a column of the sample as numbers, shape (sampled rows,), with NaN for any other cell."""
        if column not in self._numbers:
            ungrouped = self.sample[column].str.replace(r"[, ](\d{3})\b", r"\1", regex=True)
            numbers = pd.to_numeric(ungrouped, errors="coerce").to_numpy(float)
            self._numbers[column] = np.where(np.abs(numbers) < 1e18, numbers, np.nan)
        return self._numbers[column]

    def shared(self, first: int, second: int) -> int:
        """How many values two columns have in common."""
        if (first, second) not in self._shared:
            self._shared[first, second] = len(self.distinct(first) & self.distinct(second))
        return self._shared[first, second]

    def overlap(self, first: int, second: int) -> float:
        """The share of two columns' distinct values that occur in both. It is high for the two ends of links."""
        shared = self.shared(first, second)
        return shared / max(len(self.distinct(first)) + len(self.distinct(second)) - shared, 1)

    def likeness_to_ends(self, pair: tuple[int, ...]) -> float:
        """Score how much two columns look like the ends of links, which have many values and share most of them."""
        return self.overlap(*pair) * self.shared(*pair)

    def possible_ends(self) -> list[int]:
        """List the first eight columns that could name nodes, judging by their names and their first cells."""
        table = self.table
        return [
            col
            for col in table.body
            if not (self.has_dates(col) or NON_NODE_NAME.fullmatch(name_key(table.names[col])))
            and not (table.has_header and table.is_row_number(col))
            and (table.body[col] != "").any()
        ][:8]

    def has_dates(self, column: int) -> bool:
        first = self.sample[column].iloc[0]
        is_ip_address = re.fullmatch(r"(\d+\.){3}\d+", first)
        return bool(re.match(r"\d+[-/.:]\d+[-/.:]\d|\d\d?:\d\d$", first) and not is_ip_address)

    def has_numbers(self, column: int) -> bool:
        return bool(np.isfinite(self.numbers(column)).sum() > (self.sample[column] != "").sum() / 2)

    def even_step(self, *columns: int) -> int:
        """Return the step between the columns' values if they are large and evenly spaced, like times, or else 0."""
        numbers = np.unique(np.concatenate([self.numbers(col) for col in columns]))
        if len(numbers) < 5 or not (numbers % 1 == 0).all() or numbers[-1] < 200:
            return 0
        step = int(np.gcd.reduce(np.diff(numbers).astype(np.int64)))
        return step if step >= 5 else 0

    def is_spell(self, first: int, second: int) -> bool:
        """Whether two columns look like a start and an end: the second is never less, and never far ahead."""
        start, end = self.numbers(first), self.numbers(second)
        if (
            len(start) < 5
            or not (start <= end).all()
            or (start == end).mean() > 0.9
            or not 0 < np.ptp(end) < 2 * np.ptp(start)
        ):
            return False
        return bool(np.corrcoef(start, end)[0, 1] > 0.8 and np.median(end - start) < np.ptp(start) / 2)

    def has_self_loops(self, first: int, second: int) -> bool:
        return bool((self.sample[first] == self.sample[second]).any())

    def dates_contacts(self, column: int, ends: tuple[int, ...]) -> bool:
        """Whether `column` could hold the times at which the `ends` meet: it is like a clock, and pairs repeat."""
        is_clock = self.even_step(column) or self.sample[column].nunique() > 0.8 * len(self.sample)
        meet_again = self.sample.duplicated(list(ends)).mean() > 0.1
        return bool(self.has_numbers(column) and is_clock and meet_again and not self.has_self_loops(*ends))

    def describes(self, column: int, node_column: int) -> bool:
        """Whether `column` is an attribute of the nodes in `node_column`, such as age, with one value for each."""
        pairs = self.sample[[node_column, column]].drop_duplicates()
        return len(pairs) < 0.8 * len(self.sample) and pairs[node_column].is_unique
