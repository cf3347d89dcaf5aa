"""Read a network from a table that is a matrix: an adjacency matrix, or a two-mode one such as people by clubs."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import sparse

from epiexp.core.arrays import Floats, Integers
from epiexp.core.errors import InputError, TablePreview, quoted
from epiexp.readers.networks.links import Links, Weights, from_matrix
from epiexp.readers.table import MISSING_CELL, TOTAL_LABEL, is_number_or_date, name_key

_BINARY_ENTRIES = {"0", "1", "0.0", "1.0", "", "x", "X", "TRUE", "FALSE", "True", "False"}


def read_adjacency(cells: pd.DataFrame) -> Links | None:
    """Read a square matrix with names along both sides, along the top, or nowhere. Return None for any other grid."""
    if cells.shape[1] < 3 or len(cells) > cells.shape[1] + 12:
        return None
    grid = cells.to_numpy(object)
    for top in range(min(12, len(grid) - 2)):
        if found := _find_labelled_square(grid[top:]):
            return _adjacency_links(*found)
    grid = grid[int(((grid != "").sum(axis=1) > grid.shape[1] / 2).argmax()) :]
    height, width = grid.shape
    if (
        height == width + 1
        and all(grid[0])
        and not any(map(is_number_or_date, grid[0]))
        and _looks_like_adjacency(grid[1:])
    ):
        return _adjacency_links(list(grid[0]), grid[1:])
    # The two sides may spell their names differently: R calls the rows 1, 2… and the columns V1, V2…
    if height == width and not grid[0, 0] and _looks_like_adjacency(grid[1:, 1:]) and _is_one_mode(grid):
        return _adjacency_links(list(grid[1:, 0]), grid[1:, 1:])
    if height == width and _looks_like_adjacency(grid):
        return _adjacency_links([str(row + 1) for row in range(width)], grid)
    return None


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
    distinct = set(square.flat)
    all_numbers = all(is_number_or_date(value) or MISSING_CELL.fullmatch(value) for value in distinct)
    empty_diagonal = not any(cell.strip("0.,-") for cell in square.diagonal())
    return all_numbers and (distinct <= {"0", "1", "0.0", "1.0"} or empty_diagonal or bool((square == square.T).all()))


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
    return replace(links, head=_preview(square, names, names))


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
