"""Read a network from a table that is a matrix: an adjacency matrix, or a two-mode one such as people by clubs."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from epiexp.core.arrays import Floats, Integers
from epiexp.core.errors import InputError, TablePreview, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.readers.networks.column_contents import NON_NODE_NAME
from epiexp.readers.networks.link_columns import END_NAME_PAIRS, SHORT_END_NAME_PAIRS
from epiexp.readers.networks.links import Links, Weights, from_matrix
from epiexp.readers.table import MISSING_CELL, TOTAL_LABEL, is_number_or_date, name_key

MIN_SQUARE = 5
"""A square of any numbers with this many rows is a matrix. Lists of links are seldom so short and wide."""
_BINARY_ENTRIES = {"0", "1", "0.0", "1.0", "", "x", "X", "TRUE", "FALSE", "True", "False"}


def read_adjacency(cells: pd.DataFrame, header: bool | None) -> Links | None:
    """Read a square matrix with names along both sides, one side, or nowhere. Return None for any other grid."""
    if cells.shape[1] < 3 or len(cells) > cells.shape[1] + 12:
        return None
    grid = cells.to_numpy(object)
    for top in range(min(12, len(grid) - 2)):
        if found := _find_labelled_square(grid[top:]):
            return _adjacency_links(*found)
    found = next((each for each in _squares(cells, header) if _looks_like_adjacency(each[1])), None)
    return found and _adjacency_links(*found)


def read_any_square(cells: pd.DataFrame, header: bool | None) -> Links | None:
    """Read a square of any numbers as a matrix, unless it is so small that it may as well be a few links."""
    first_row = {*map(name_key, cells.iloc[0])}
    if len(cells) > cells.shape[1] + 12 or any(
        set(pair) <= first_row for pair in END_NAME_PAIRS + SHORT_END_NAME_PAIRS[:-1]
    ):
        return None
    for names, square in _squares(cells, header):
        is_full = ((square != "").all(axis=1) | (square == "").all(axis=1)).all()
        has_link_names = any(NON_NODE_NAME.fullmatch(name_key(name)) for name in names)
        if len(square) >= MIN_SQUARE and _are_numbers(square) and is_full and not has_link_names:
            links = _adjacency_links(names, square)
            advice = "The table is a square of numbers, and was read as a matrix. If it has a link on each line, set "
            return replace(links, notes=[*links.notes, Message(advice, Option("shape", "links"), ".", doubtful=True)])
    return None


def _squares(cells: pd.DataFrame, header: bool | None) -> Iterator[tuple[list[str], np.ndarray]]:
    """Yield each way to read a grid as the nodes' names and a square of entries, the likeliest first."""
    is_wide = (cells != "").sum(axis=1) > cells.shape[1] / 2
    cells = cells.iloc[int(is_wide.argmax()) :]  # This skips any titles.
    # A node that sends no link may have an empty row, which a grid leaves out.
    lines, width = cells.index, cells.shape[1]
    first = 1 if is_wide.iloc[0] else lines[0]
    empty = sorted(
        {*range(first, cells.attrs.get("lines", 0) + 1)} - {*lines}, key=lambda line: not lines[0] < line < lines[-1]
    )
    for added in dict.fromkeys(
        [0, *(count for count in (width - len(cells), width + 1 - len(cells)) if 0 < count <= len(empty))]
    ):
        grid = cells.reindex(sorted([*lines, *empty[:added]]), fill_value="").to_numpy(object)
        top, side = list(grid[0]), list(grid[:, 0])
        if len(grid) == width + 1 and header is not False and all(top) and (header or _are_names(top)):
            yield top, grid[1:]
        # The two sides may spell their names differently: R calls the rows 1, 2… and the columns V1, V2…
        has_corner = not top[0] or all(re.fullmatch(r"[VX]\d+", name) for name in top[1:])
        if len(grid) == width and has_corner and all(top[1:]) and _is_one_mode(grid):
            yield side[1:], grid[1:, 1:]
        if len(grid) == width and not header:
            yield [str(row + 1) for row in range(width)], grid
        if len(grid) == width - 1 >= MIN_SQUARE - 1 and not header and all(side) and _are_names(side):
            yield side, grid[:, 1:]


def _are_names(cells: list[str]) -> bool:
    """Whether cells are words, or enough different values to be ids."""
    return len({*cells}) == len(cells) >= MIN_SQUARE - 1 or not any(map(is_number_or_date, cells))


def _are_numbers(square: np.ndarray) -> bool:
    return all(is_number_or_date(value) or MISSING_CELL.fullmatch(value) for value in set(square.flat))


def _find_labelled_square(grid: np.ndarray) -> tuple[list[str], np.ndarray] | None:
    """Return the names and entries of a matrix whose top row repeats the names in its first or last column."""
    column_of = {name.casefold(): col for col, name in enumerate(grid[0]) if name}
    for name_column in (0, grid.shape[1] - 1):
        names = [name for name in grid[1:, name_column] if name and name_key(name) != "total"]
        matching_columns = [column_of.get(name.casefold(), name_column) for name in names]
        if (
            len(set(matching_columns)) == len(names) > 1
            and name_column not in matching_columns
            and (len(names) > 2 or not grid[0, name_column])
        ):
            return names, grid[1:][np.isin(grid[1:, name_column], names)][:, matching_columns]
    return None


def _looks_like_adjacency(square: np.ndarray) -> bool:
    """Whether a square's numbers are 0 and 1, 0 on the diagonal, or symmetric. A short edge list is none of these."""
    known = {value for value in set(square.flat) if not MISSING_CELL.fullmatch(value)}
    empty_diagonal = all(re.fullmatch(r"[0.,-]*(e\+00)?", cell) for cell in square.diagonal() if cell in known)
    is_binary = all(re.fullmatch(r"[01](\.0+(e\+00)?)?", value) for value in known)
    return _are_numbers(square) and (is_binary or empty_diagonal or bool((square == square.T).all()))


def _is_one_mode(grid: np.ndarray) -> bool:
    """Whether the rows and the columns of a labelled square stand for the same nodes."""
    column_names, row_names, entries = [*map(name_key, grid[0, 1:])], [*map(name_key, grid[1:, 0])], grid[1:, 1:]
    same_names = all(
        re.fullmatch(r"[vx]?\d+", top) or side.startswith(top)
        for top, side in zip(column_names, row_names, strict=True)
    )
    return (
        same_names or bool((entries == entries.T).all()) or not any(cell.strip("0.,-") for cell in entries.diagonal())
    )


def read_two_mode(cells: pd.DataFrame, *, asked: bool) -> Links | None:
    """Read a matrix with names down the side and other names along the top. Return None for any other grid.

    Unless the user `asked` for a two-mode table, the grid must be unmistakably one.
    """
    if cells.shape[1] < 3:
        return None
    cells = cells.iloc[int((cells.iloc[:12, 1:] != "").all(axis=1).argmax()) :]  # This skips any titles.
    if len(cells) < 3 or not all(cells.iloc[0, 1:]):
        return None
    is_entry = np.vectorize(
        lambda cell: cell in _BINARY_ENTRIES or is_number_or_date(cell) or bool(MISSING_CELL.fullmatch(cell)), [bool]
    )
    if is_entry(cells.iloc[1:200, 1:].to_numpy(object)).mean() < 0.8:
        return None
    filled = [cell for cell in cells.iloc[1:200, 1:].to_numpy().flat if cell]
    if not filled or is_entry(filled).mean() < 0.5:  # The cells are names and blanks, not entries.
        return None
    has_units_row = cells.iloc[1, 1:].str.fullmatch(r"|-+|[(\[].*[)\]]").all() and not name_key(cells.iloc[1, 0])
    if has_units_row:
        cells = cells.drop(cells.index[1:2])
    cells = cells.loc[~cells[0].str.fullmatch(TOTAL_LABEL), ~cells.iloc[0].str.fullmatch(TOTAL_LABEL)]
    if min(cells.shape) < 3 or not cells.iloc[1:, 0].is_unique or cells.columns[0]:
        return None
    distinct_numbers = {cell for cell in pd.unique(cells.iloc[1:200, 1:].to_numpy().ravel()) if is_number_or_date(cell)}
    named = not all(map(is_number_or_date, cells.iloc[0, 1:])) or not cells.iloc[0, 0]
    has_zeros = (cells.iloc[1:200, 1:].isin(["0", "0.0", ""]).mean(axis=None) > 0.2) and not is_number_or_date(
        cells.iloc[1, 0]
    )
    if not named or not (distinct_numbers <= _BINARY_ENTRIES or (has_zeros and (asked or not cells.iloc[0, 0]))):
        return None
    row_names, column_names = cells[0].iloc[1:].tolist(), cells.iloc[0, 1:].tolist()
    if (
        set(row_names) & set(column_names)
        and not asked
        and not all(map(is_number_or_date, set(row_names) & set(column_names)))
    ):
        raise InputError("this looks like a matrix, but only some of its rows' names are among its columns'")
    texts = cells.iloc[1:, 1:].to_numpy(object)
    entries = sparse.coo_array(_parse_entries(texts, row_names, column_names))
    links = merge_modes(row_names, column_names, entries.row, entries.col)
    weights = Weights("the matrix", entries.data) if (entries.data != 1).any() else None
    description = (
        f"a two-mode table of {len(row_names):,} rows by {len(column_names):,} columns, each of which is a node"
    )
    head = _preview(texts, row_names, column_names)
    return Links("two-mode table", *links, False, weights=weights, description=description, head=head)


def merge_modes(
    first: list[str], second: list[str], sources: Integers, targets: Integers
) -> tuple[list[str], Integers, Integers]:
    """Put both kinds of node in one list, and return the names, sources and targets.

    If the two kinds share names, as numbered nodes do, one kind gets the prefix A and the other B.
    """
    if len({*first, *second}) < len(first) + len(second):
        first, second = [f"A{name}" for name in first], [f"B{name}" for name in second]
    if len({*first, *second}) < len(first) + len(second):
        raise InputError("two nodes of the matrix have the same name")
    return first + second, sources, targets + len(first)


def _adjacency_links(names: list[str], square: np.ndarray) -> Links:
    if len(set(names)) < len(names):
        raise InputError("two nodes of the matrix have the same name")
    links = from_matrix("adjacency matrix", names, sparse.coo_array(_parse_entries(square, names, names)))
    missing = [value for value in set(square.flat) if MISSING_CELL.fullmatch(value)]
    unknown = [names[row] for row in np.flatnonzero(np.isin(square, missing).all(axis=1))]
    notes = [
        Message(f"Rows with no values, which were read as sending no link: {quoted_list(unknown)}.", doubtful=True)
    ]
    has_zeros = bool(np.isin(square, ["0", "0.0"]).any())  # Otherwise a blank is the matrix's way to write 0.
    return replace(links, head=_preview(square, names, names), notes=notes if unknown and has_zeros else [])


def _preview(entries: np.ndarray, row_names: list[str], column_names: list[str]) -> TablePreview:
    rows = [[name, *row] for name, row in zip(row_names, entries[:5], strict=False)]
    return TablePreview(["", *column_names], rows, roles=["From", *["To"] * len(column_names)])


def _parse_entries(entries: np.ndarray, row_names: list[str], column_names: list[str]) -> Floats:
    codes, distinct = pd.factorize(entries.ravel())
    numbers = []
    for cell in distinct:
        word = {"true": "1", "x": "1", "false": "0"}.get(cell.lower(), "0" if MISSING_CELL.fullmatch(cell) else cell)
        try:
            numbers.append(float(word.replace(",", ".")))
        except ValueError:
            row, column = np.argwhere(entries == cell)[0]
            where = f"from {quoted(row_names[row])} to {quoted(column_names[column])}"
            raise InputError(f"the matrix entry {where} is {quoted(cell)}, which is no number") from None
    return np.array(numbers)[codes].reshape(entries.shape)
