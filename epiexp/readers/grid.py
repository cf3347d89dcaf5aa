"""Split delimited text into a grid: a DataFrame of text cells, with no header yet."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import islice

import pandas as pd

from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Message, Option
from epiexp.readers.table import MONTH, is_number_or_date

MAX_LINES, MAX_CELLS, MAX_COLUMNS = 5_000_000, 32_000_000, 5_000
SEPARATORS = ("\t", ";", ",", "|", " ", ":")
_SAMPLE_LINES = 300
_SPELT_DATE = re.compile(rf"\d[ -][a-z]{{3,}}\.?[ -]\d|[a-z]{{3}}\.? \d{{4}},|\b{MONTH} \d\d?,\d", re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TIME_NAME = re.compile("dat[eau]|fecha|day|week|month|time", re.IGNORECASE)
_NETWORKX_ATTRIBUTES = re.compile(r"([ \t])[ \t]*\{(?:(?=.*?'weight': ([-+.\w]+))'.*|'.*)?\}[ \t]*$", re.MULTILINE)
"""The pattern of the attributes that NetworkX writes after a link. Only the weight is kept."""


def from_text(text: str, separator: str | None, warnings: list[Message]) -> pd.DataFrame:
    """Split text into trimmed cells, indexed by line number, without comments, empty rows and empty columns.

    The grid's `attrs` hold the `separator`, the number of `lines`, the `comments` above the data, and the fields of
    the last of them (`comment_fields`), which may be a header.
    """
    if text.count("\n") > MAX_LINES + 1000:
        raise InputError(f"the file has more than the limit of {MAX_LINES:,} lines")
    text = _unquote_lines(text)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    text, comments = _strip_comments(text, warnings)
    if "{" in text:
        text = _NETWORKX_ATTRIBUTES.sub(lambda found: found[1] + found[2] if found[2] else "", text)
    if not (lines := _sample_lines(text)):
        raise InputError("the file has nothing but comments")
    separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(separator or "", separator) or _detect_separator(lines)
    if len(separator) != 1 or separator in '"\n\r' or not separator.isascii():
        raise InputError(f"separator must be one plain character, tab or space, not {quoted(separator)}")

    rows = _split_fields(lines, separator)
    widths = {len(row) for row in rows}
    if len(widths) > 3:  # These may be lists of neighbours, whose longest row can come after the sample.
        widths.add(max(len(line.split(separator.strip(" ") or None)) for line in text.split("\n")))
    width = max(widths)
    check_size(width, text.count("\n"))
    try:
        # A first row of our own fixes the width, with room for one more field than the sample showed.
        cells = pd.read_csv(
            io.BytesIO((separator.join("x" * (width + 1)) + "\n" + text).encode(errors="replace")),
            sep=r"\s+" if separator == " " else separator,
            header=None, dtype=str, na_filter=False, skip_blank_lines=False, skipinitialspace=True,
        ).iloc[1:]  # fmt: skip
    except ValueError as error:
        line = re.search(r"in line (\d+)", str(error))
        cause = (
            f"line {int(line[1]) - 1} has more fields than those above" if line else "a quotation mark is never closed"
        )
        raise InputError(f"{cause}; if fields are not set apart by {separator!r}, set ", Option("separator")) from error
    if _header_lacks_row_names(lines, rows):
        header = cells.index[(cells != "").any(axis=1).argmax()]
        cells.loc[header] = cells.loc[header].shift(fill_value="")
        if width > 2:  # A header of one name could equally be a title.
            warnings.append(Message("The header is one name short, so the first column was read as the rows' names."))
    line_count, cells = len(cells), _trim(cells)
    last_comment = comments.rstrip().rpartition("\n")[2].lstrip("#%/ \t")
    cells.attrs = {
        "separator": separator,
        "lines": line_count,
        "comments": comments[:5000],
        "comment_fields": next(iter(_split_fields([last_comment], separator)), []),
    }
    return cells


def check_size(columns: int, rows: int) -> None:
    if columns > MAX_COLUMNS or columns * rows > MAX_CELLS:
        raise InputError(f"the table is larger than the limit of {MAX_COLUMNS:,} columns or {MAX_CELLS:,} cells")


def from_rows(rows: Sequence[Sequence[object]]) -> pd.DataFrame:
    """Build a grid from rows of values of any type."""
    check_size(max(map(len, rows), default=0), len(rows))
    texts = [[as_text(value) for value in row] for row in rows]
    cells = _trim(pd.DataFrame(texts, index=range(1, len(rows) + 1), dtype=str).fillna(""))
    cells.attrs = {"separator": "", "lines": len(rows), "comments": "", "comment_fields": []}
    return cells


def as_text(value: object) -> str:
    """Write the value of a workbook's cell or a JSON field as a cell of a grid."""
    if isinstance(value, float):
        return re.sub(r"\.\d{3}$", r"\g<0>0", str(value))  # A fourth decimal keeps 1.234 from reading as 1,234.
    return "" if value is None else unicodedata.normalize("NFC", str(value).encode(errors="replace").decode())


def _trim(cells: pd.DataFrame) -> pd.DataFrame:
    """Strip each cell, and drop empty rows and columns."""
    cells = pd.DataFrame({column: cells[column].str.strip() for column in cells}, index=cells.index)
    filled = cells != ""
    cells = cells.loc[filled.any(axis=1), filled.any(axis=0)]
    if cells.empty:
        raise InputError("the file has no data")
    return cells.set_axis(range(cells.shape[1]), axis=1)


def _sample_lines(text: str) -> list[str]:
    """Return the first lines that are not blank."""
    return list(islice((found[0] for found in re.finditer(r".+", text) if not found[0].isspace()), _SAMPLE_LINES))


def _unquote_lines(text: str) -> str:
    """Undo the quoting of whole lines, which a spreadsheet does to a file that it has not split."""
    quoted_line = re.compile(r'^"((?:[^"\n]|"")*+)"[ \t]*$', re.MULTILINE)
    lines = _sample_lines(text)
    if sum(bool(quoted_line.match(line)) for line in lines) > len(lines) / 2:
        return quoted_line.sub(lambda found: found[1].replace('""', '"'), text)
    return text


def _strip_comments(text: str, warnings: list[Message]) -> tuple[str, str]:
    """Blank the comments, so that lines keep their numbers. Return the text, and the comments above the data."""
    start = re.match(r'(?:\s*+"?(?:[#%]|//|```).*)*+(?:[ \t]*\n)*', text)
    assert start
    above, below = start[0], text[start.end() :]
    hashtag = re.compile(r"^[#%]\w", re.MULTILINE)
    numeric = re.match(r'(?:.*\n)?\s*"?\d', below)
    if not numeric and hashtag.search(below or above):
        guess = "Lines that start with # or % and a word were read as data, like hashtags, not as comments."
        warnings.append(Message(guess, doubtful=True))
        return re.sub(r"^[ \t]*(?:[#%](?!\w)|// |```).*", "", text, flags=re.MULTILINE), ""
    if re.search("[#%`]|//", below):
        below = re.sub(r"^[ \t]*(?:[#%]|// |```).*", "", below, flags=re.MULTILINE)
        if numeric:
            below = re.sub(r"(?<=\d)[ \t]{1,40}# .*", "", below)
    return "\n" * above.count("\n") + below, above


def _split_fields(lines: list[str], separator: str) -> list[list[str]]:
    if separator == " ":
        lines = [line.strip().replace("\t", " ") for line in lines]
    try:
        return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"this is no table: {error}") from error


def _detect_separator(lines: list[str]) -> str:
    """Return the first separator that splits most lines. Titles may not split, so the later lines decide."""
    body, split_share = lines[len(lines) // 4 :], {}
    for separator in SEPARATORS:
        widths = Counter(len(row) for row in _split_fields([line.strip(" \t") for line in body], separator))
        splits = sum(count for width, count in widths.items() if width > 1)
        split_share[separator] = splits / len(body)
    # Commas that only ever stand inside numbers are decimal: "a b 0,5".
    words = [word for line in body for word in line.split() if "," in word]
    has_dates = any(map(_SPELT_DATE.search, body))
    if split_share[" "] > 0.9 and not has_dates and all(re.fullmatch(r"-?\d+,\d+", word) for word in words):
        split_share[","] = 0
    best = next(
        (each for each in SEPARATORS if split_share[each] >= 0.8), max(split_share, key=split_share.__getitem__)
    )
    if split_share[best] > 0.4:
        return best
    return next((each for each in SEPARATORS if _lists_neighbours(_split_fields(lines, each))), "\t")


def _lists_neighbours(rows: list[list[str]]) -> bool:
    """Whether all later fields also occur as first fields. This finds lists of neighbours where few lines split."""
    first, later = {row[0] for row in rows if row}, [field for row in rows for field in row[1:]]
    return len(later) > 1 and first.issuperset(later)


def _header_lacks_row_names(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether the header names every column but the first, as when R or pandas write the rows' names.

    The last column may lack a name instead, so the cells must confirm it. `rows` are the `lines`, split into fields.
    """
    header, *body = rows
    if len(body) < 2 or not header or not all(header) or {len(row) for row in body} != {len(header) + 1}:
        return False
    names, *columns = zip(*body, strict=True)
    if len(set(names)) < len(names) or not any(columns[-1]):
        return False
    if names[: len(header)] == tuple(header[: len(names)]):  # The table is a square matrix.
        return True
    if all(map(is_number_or_date, header)) and not lines[0].startswith('"'):
        return False
    if all(line.startswith('"') for line in lines) and not all(line.endswith('"') for line in lines[1:]):
        return True  # R quotes the rows' names, but not numbers.
    if len(header) > 1 and set().union(*columns) <= {"0", "1", "NA"}:
        return True
    for position, cell in enumerate(body[0][:2]):
        if _DATE.match(cell):
            return bool(_TIME_NAME.search(header[0])) == (position == 1)
    if len(columns) > 1 and len({*columns[0]} & {*columns[1]}) > len({*names} & {*columns[0]}):
        return True  # The second and third columns look like the two ends of links.
    return names[:3] == ("1", "2", "3")
