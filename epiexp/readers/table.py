"""Turn a grid of cells into a table: find its header, and set aside titles and totals."""

import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError, TablePreview, quoted, quoted_list
from epiexp.core.messages import Message, Option

MISSING_CELL = re.compile(r"|-+|[–—?.]|n/?a|nan|null|none|[+-]?inf(inity)?|#[\w/]+[!?]?", re.IGNORECASE)
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WEEKDAY, _SIGNS = rf"(?:[a-z]{{3,9}},? (?=.*{MONTH}))?", r"(?:[<>$€£¥+−.-] ?)*"
_NUMBER_OR_DATE = re.compile(
    rf"{_WEEKDAY}{_SIGNS}(?:{MONTH}[ -])?\d(?:[\d\s.,:/'’+%$€£¥etz-]|{MONTH}|[ap]m|utc|gmt)*+", re.IGNORECASE
)
TOTAL_LABEL = re.compile(r"(grand )?totals?:?|sum(me)?:?|gesamt:?", re.IGNORECASE)
_MAX_HEADER_DEPTH = 30


@dataclass(frozen=True)
class Table:
    """A table's column names and its rows of data, still as text."""

    names: list[str]
    """The columns' names, made unique. Without a header they are "column 1" and so on."""
    body: pd.DataFrame
    """The cells as text, indexed by line number, with columns numbered from 0."""
    has_header: bool
    separator: str
    sheets: Sequence[str] = ()
    """If it is in a workbook, the titles of all its sheets."""

    def find_column(self, option: str, wanted: object) -> int:
        """Return the position of a column that the user gave by name, by the start of its name, or by number from 1."""
        text, keys = str(wanted), [name_key(name) for name in self.names]
        for matches in (
            [name == text for name in self.names],
            [text == str(position + 1) for position in range(len(keys))],
            [each == name_key(text) for each in keys],
            [bool(name_key(text)) and each.startswith(name_key(text)) for each in keys],
        ):
            if sum(matches) == 1:
                return matches.index(True)
        raise InputError(
            Option(option), f" must be one of the file's columns ({quoted_list(self.names, 30)}), not {quoted(wanted)}"
        )

    def preview(self, roles: Mapping[int, str] | None = None, selections: Sequence[str] = ()) -> TablePreview:
        """Return the names, the first rows and what each column was read as, to show to the user."""
        each_role = [roles.get(col, "") for col in range(len(self.names))] if roles else []
        return TablePreview(self.names, self.body.iloc[:5].to_numpy().tolist(), selections, each_role, self.sheets)

    @contextmanager
    def preview_on_errors(self) -> Iterator[None]:
        """Attach a preview of this table to any InputError raised in the block."""
        try:
            yield
        except InputError as error:
            error.head = error.head or self.preview()
            raise

    def is_row_number(self, column: int) -> bool:
        """Whether a column only numbers the rows, like the first column that R and pandas write."""
        if self.has_header and column in (0, len(self.names) - 1) and self.names[column] == f"column {column + 1}":
            return True
        named = self.has_header and not re.fullmatch(
            r"column\d+|unnamed\d*|x|index|row|id|no", name_key(self.names[column])
        )
        if named or len(self.body) < 3 or self.body[column].iloc[0] not in ("0", "1"):
            return False
        return bool((pd.to_numeric(self.body[column], errors="coerce").diff().iloc[1:] == 1).all())


def name_key(name: str) -> str:
    """Normalize a name for comparison: drop its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def name_words(name: str) -> list[str]:
    """Split a name into lower-case words, however they are joined: new_cases, newCases or New cases."""
    return re.findall(r"[^\W_]+|%", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def format_line_count(count: int) -> str:
    return "1 line" if count == 1 else f"{count:,} lines"


def is_number_or_date(cell: str) -> bool:
    return len(cell) < 50 and bool(_NUMBER_OR_DATE.fullmatch(cell))


def to_table(
    cells: pd.DataFrame,
    header: bool | None,
    header_keys: Collection[str],
    warnings: list[Message],
    *,
    first_row: bool = False,
) -> Table:
    """Find a grid's header, and drop the titles above the data and any row of units or totals.

    `header` says whether there is a header, if that is known, and `first_row` that it is the first row.
    `header_keys` are the names, as `name_key` gives them, that mark a row as the header.
    """
    header, first_row = cells.attrs.get("header", header), first_row or cells.attrs.get("header", False)
    top = cells.iloc[: 4 * _MAX_HEADER_DEPTH].to_numpy(object)
    filled = top != ""
    min_filled = min(2, int(np.median(filled[len(top) // 2 :].sum(axis=1))))
    first_full = int((filled.sum(axis=1) >= min_filled).argmax())
    if first_row:
        header_rows = [0]
    elif header is False:
        header_rows = []
    else:
        header_rows = _find_header_rows(top, header_keys)
        if header and not header_rows:
            header_rows = [first_full]

    names = [""] * cells.shape[1]
    if header_rows:
        # In a header of several rows, the row with the most distinct cells holds the real names.
        names = list(max(top[header_rows][::-1], key=_count_distinct_names))
    elif (
        header is None
        and len(comment := cells.attrs["comment_fields"]) == len(names)
        and _count_header_keys(comment, header_keys)
    ):
        names = comment
    if title_lines := (header_rows[-1] if header_rows else first_full):
        # Titles and notes seldom fill several cells in several rows, so such lines may be another table.
        skipped = f"Skipped {format_line_count(title_lines)} above the table, from line {cells.index[0]}."
        warnings.append(Message(skipped, doubtful=bool((filled[:title_lines].sum(axis=1) > 1).sum() > 3)))
    body = cells.iloc[header_rows[-1] + 1 if header_rows else first_full :]
    if header_rows and len(body) and all(re.fullmatch(r"|-+|[(\[].*[)\]]", cell) for cell in body.iloc[0]):
        body = body.iloc[1:]  # The first row holds only units.
    if len(body) and any(TOTAL_LABEL.fullmatch(cell) for cell in body.iloc[-1]) and _ends_with_totals(body):
        warnings.append(Message(f"Skipped the totals on line {body.index[-1]}."))
        body = body.iloc[:-1]
    if header_rows and len(body) and (body[0] == names[0]).any():  # Files that were joined repeat their header.
        again = body.index[(body == names).all(axis=1)]
        if len(again):
            warnings.append(Message(f"Skipped the header where it comes again, as on line {again[0]}."))
            body = body.drop(again)
    if body.empty:
        raise InputError("the file has a header but no data")

    unique: dict[str, None] = {}
    for position, name in enumerate(names, 1):
        name = " ".join(name.split()) or f"column {position}"
        unique[f"{name} (column {position})" if name in unique else name] = None
    return Table(list(unique), body, any(names), cells.attrs["separator"], cells.attrs.get("sheets", ()))


def _find_header_rows(top: np.ndarray, header_keys: Collection[str]) -> list[int]:
    """Find the last run of rows near the top that have words where the rows below have numbers, or known names."""
    numeric, missing = (
        np.vectorize(test, otypes=[bool])(top)
        for test in (is_number_or_date, lambda cell: bool(MISSING_CELL.fullmatch(cell)))
    )
    later = slice(len(top) // 2, None)
    numeric_columns = numeric[later].sum(axis=0) > 0.7 * np.maximum((~missing[later]).sum(axis=0), 1)
    usual_width = np.median((top[later] != "").sum(axis=1))
    found: list[int] = []
    data_rows = 0
    for row, cells in enumerate(top[:_MAX_HEADER_DEPTH]):
        has_text = (~numeric & ~missing)[row, numeric_columns]
        full = (cells != "").sum() >= max(usual_width - 1, min(usual_width, 2))
        if _count_header_keys(cells, header_keys) >= 2:
            return [row]
        # R's row numbers have no name.
        blank_corner = not row and numeric_columns[0] and not cells[0] and all(cells[1:])
        if (
            full
            and (has_text.any() or blank_corner)
            and not numeric[row, numeric_columns].any()
            and not (found and numeric[row].any())
        ):
            found = [*found, row] if found and found[-1] == row - 1 else [row]
        elif numeric_columns.any() and numeric[row, numeric_columns].all():
            data_rows += 1
        if data_rows > 1:
            break
    return found


def _count_header_keys(row: Collection[str], header_keys: Collection[str]) -> int:
    return len({name_key(cell) for cell in row} & set(header_keys))


def _count_distinct_names(row: Collection[str]) -> int:
    """Count a row's different cells, leaving out empty ones and units in brackets."""
    return len({cell for cell in row if cell and cell[0] not in "(["})


def _ends_with_totals(body: pd.DataFrame) -> bool:
    """Whether the last row holds only numbers and a word such as "Total" that no other row has."""
    last = body.iloc[-1]
    return all(not cell or is_number_or_date(cell) or TOTAL_LABEL.fullmatch(cell) for cell in last) and not (
        body.iloc[:-1].isin([cell for cell in last if TOTAL_LABEL.fullmatch(cell)]).any(axis=None)
    )
