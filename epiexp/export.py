"""Tables out, in a form that a spreadsheet cannot mistake for formulas."""

from __future__ import annotations

import csv
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def to_csv(table: pd.DataFrame) -> bytes:
    """CSV in UTF-8. Text that starts as a formula would gets an apostrophe before it, unless it is just a number."""
    safe = table.copy()
    for name in table.select_dtypes(["object", "string"]):
        text = table[name].astype(str)
        risky = text.str.match(r"[\t\r]|\s*[=+\-@]") & ~text.str.fullmatch(r"-?\d+(\.\d+)?")
        safe[name] = text.mask(risky, "'" + text)
    # Quoting text keeps a semicolon in a name from starting a new cell where that is the separator.
    has_text = len(table.select_dtypes(["object", "string"]).columns) > 0
    quoting = csv.QUOTE_NONNUMERIC if has_text else csv.QUOTE_MINIMAL
    return safe.to_csv(index=False, lineterminator="\n", quoting=quoting).encode(errors="replace")
