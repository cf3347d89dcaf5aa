"""Recognize a table whose header is one name short, because R and pandas give the rows' names no heading."""

import re

from epiexp.readers.table import is_number_or_date

_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_TIME_NAME = re.compile("dat[eau]|fecha|day|week|month|time", re.IGNORECASE)


def are_missing_from_header(lines: list[str], rows: list[list[str]]) -> bool:
    """Whether the header names every column but the first. `rows` are the sampled `lines`, split into fields.

    A header may also be short because the last column has no name, so the cells must confirm the guess.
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
