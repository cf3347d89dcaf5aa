"""Output tables: as DataFrames, as CSV, and as a prompt or a notebook shows them."""

from __future__ import annotations

import csv
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import pandas as pd


class PrintsAsTable(ABC):
    """A base class for results that print as a small table, at a prompt and in Jupyter."""

    @abstractmethod
    def outline(self) -> tuple[str, Sequence[Sequence[str]], Sequence[str]]:
        """Return the title, the table's rows, and the notes to print."""

    def __repr__(self) -> str:
        title, rows, notes = self.outline()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        return "\n  ".join([title, *lines, *notes])

    def _repr_html_(self) -> str:
        title, rows, notes = self.outline()
        cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
        table = "".join(f"<tr>{row}</tr>" for row in cells)
        return f"<b>{escape(title)}</b><table>{table}</table>" + "".join(f"<p>{escape(note)}</p>" for note in notes)


def tidy_table(axes: Mapping[str, NDArray[np.generic]], columns: Mapping[str, ArrayLike]) -> pd.DataFrame:
    """Build a table with a row for each combination of the axes, from arrays with a dimension for each."""
    import pandas as pd  # pandas is slow to import, and no chart needs it.

    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    shape = [len(axis) for axis in axes.values()]
    flat = {name: np.broadcast_to(values, shape).ravel() for name, values in columns.items()}
    return pd.DataFrame(flat, index=index).reset_index()


def to_csv(table: pd.DataFrame) -> bytes:
    """Encode a table as CSV in UTF-8 that is safe to open in a spreadsheet.

    Text that starts like a formula gets an apostrophe before it, unless it is just a number.
    """
    safe = table.copy()
    for name in table.select_dtypes(["object", "string"]):
        cells = table[name].astype(str)
        risky = cells.str.match(r"[\t\r]|\s*[=+\-@]") & ~cells.str.fullmatch(r"-?\d+(\.\d+)?")
        safe[name] = cells.mask(risky, "'" + cells)
    # Quoting text keeps a semicolon in a name from starting a new cell where that is the separator.
    has_text = len(table.select_dtypes(["object", "string"]).columns) > 0
    quoting = csv.QUOTE_NONNUMERIC if has_text else csv.QUOTE_MINIMAL
    text = safe.to_csv(index=False, lineterminator="\n", quoting=quoting)
    # Without a byte-order mark Excel takes UTF-8 for a code page. pandas drops the mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
