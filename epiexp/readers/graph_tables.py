"""Networks in tables: edge lists, contact logs and adjacency matrices."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import sparse

from epiexp.core.arrays import Floats
from epiexp.core.errors import InputError, quoted, refusal
from epiexp.core.parameters import is_list
from epiexp.networks.network import as_weight
from epiexp.readers import values
from epiexp.readers.links import Links, Weights, check_size, matrix_links, weight_name
from epiexp.readers.table import MISSING, Table, is_numeric, key, listed, to_table

PAIRS = [
    *map(str.split, ["source target", "from to", "src dst", "src dest", "src trg", "src tgt", "fromnodeid tonodeid"]),
    *map(str.split, ["sourceid targetid", "fromid toid", "sender receiver", "sender recipient", "ego alter"]),
    *map(str.split, ["source destination", "origin destination", "follower followee", "von nach", "quelle ziel"]),
]
SHORT_PAIRS = [["i", "j"], ["u", "v"], ["id1", "id2"], ["node1", "node2"], ["v1", "v2"]]
"""These may also be the names of nodes."""
NOT_NODES = re.compile(r"t|.*time.*|.*date.*|day|weights?|type|value|count|duration|label|year")


def read_table(
    cells: pd.DataFrame,
    columns: Sequence[object] | None,
    weight_column: object,
    header: bool | None,
    warnings: list[str],
) -> Links:
    if columns is None and (matrix := _matrix(cells)):
        return matrix
    if cells.shape[1] < 2:
        raise InputError("a link needs two columns, but there is one; if fields are set apart, set --separator")
    cells = _without_size_line(cells, warnings)
    known = [name for pair in PAIRS for name in pair]
    known += [name for pair in SHORT_PAIRS for name in pair] if cells.attrs["comment"] else []
    table = to_table(cells, header, known, warnings)
    if header is None and not table.has_header and _starts_with_names(table, warnings):
        table = to_table(table.body, True, known, [])
    if cells.attrs["separator"] == " " and columns is None:
        _refuse_ragged(table)

    ends = _chosen(table, columns) if columns is not None else _endpoints(table)
    codes, names = _numbered(pd.concat(_resplit(*(table.body[end] for end in ends))))
    sources, targets = np.split(codes, 2)
    if set(names) <= {"0", "1"} and table.body.shape[1] > 3 and columns is None:
        raise InputError("this looks like a matrix, but it is not square, or its rows and columns have other names")
    whole = (sources >= 0) & (targets >= 0)
    if not whole.any():
        raise InputError("no line has a node in both columns: set --columns or --separator")
    if not whole.all():
        lines = table.body.index[~whole]
        warnings.append(f"Lines that lack one end, and give no link: {len(lines):,}, from line {lines[0]}.")

    words = [name for name in names[:50_000] if not is_numeric(name) and key(name)]
    spellings = Counter(map(key, words))
    if alike := [name for name in words if spellings[key(name)] > 1]:
        warnings.append(f"Names that differ only in case or punctuation were read as different nodes: {listed(alike)}.")

    one_way, kind_column = _direction(table, ends)
    others = [at for at in table.body if at not in (*ends, kind_column) and (table.body[at] != "").any()]
    weight = _weight_column(table, others) if weight_column is None else table.find("weight_column", weight_column)
    return Links(
        "edge list",
        names,
        sources[whole],
        targets[whole],
        None if one_way is None else one_way[whole],
        [table.names[at] for at in others if at != weight],
        [table.names[at] for at in ends],
        table.names,
        None if weight is None else Weights(quoted(table.names[weight]), _weights(table, weight)[whole]),
    )


def _weight_column(table: Table, others: list[int]) -> int | None:
    """By its name. With no header it is the third, unless that counts time."""
    if table.has_header:
        name = weight_name(table.names[at] for at in others)
        return table.names.index(name) if name else None
    if others[:1] != [2]:
        return None
    third = pd.Series(_weights(table, 2)).dropna()
    timed = third.min() > 1e8 or (len(third) > 20 and third.is_monotonic_increasing and third.nunique() > 1)
    return None if timed or 2 * len(third) < len(table.body) else 2


def _weights(table: Table, column: int) -> Floats:
    codes, found = pd.factorize(table.body[column])
    try:
        return values.numbers(pd.Series(found), [], table.body.attrs["separator"], None).to_numpy()[codes]
    except InputError:  # text among the numbers, or an unclear decimal mark: no matter unless weights are asked for
        return np.array([as_weight(cell) for cell in found])[codes]


def _resplit(sources: pd.Series, targets: pd.Series) -> list[pd.Series]:
    """Mend lines with another separator than the rest, if that gives two numbers or two known names."""
    if (lone := sources[targets == ""]).empty:
        return [sources, targets]
    parts = lone.str.extract(r"^([^\s,;|]+)[\s,;|]+([^\s,;|]+)$").dropna()
    known = pd.concat([sources, targets]).unique()
    parts = parts.loc[parts.apply(lambda end: end.isin(known) | end.str.isdigit()).all(axis=1)]
    return [parts[end].combine_first(cells) for end, cells in enumerate((sources, targets))]


def _numbered(ends: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each end's node, or -1 for an empty cell. Spreadsheets write some 12s as 12.0, and R writes 1e+05."""
    codes, found = pd.factorize(ends)
    check_size(len(found) - 1, len(ends) // 2)
    names = pd.Series(found)
    decorated = names.str.fullmatch(r"\d+\.0+|\d(\.\d+)?[eE]\+\d\d?")
    if decorated.any() and (decorated | names.str.fullmatch(r"\d*")).all():
        names[decorated] = [f"{float(name):.0f}" if float(name).is_integer() else name for name in names[decorated]]
    merged, unique = pd.factorize(names.where(names != ""))
    return merged[codes], unique.tolist()


def _chosen(table: Table, columns: Sequence[object]) -> tuple[int, ...]:
    ends = tuple(table.find("columns", column) for column in columns) if is_list(columns) else ()
    if len(set(ends)) != 2 or len(ends) != 2:
        raise refusal("columns", columns, "two different columns")
    return ends


def _endpoints(table: Table) -> tuple[int, ...]:
    """The two columns that name nodes: by their headers, or else because they hold the same values."""
    keys = [key(name) for name in table.names]
    for pair in PAIRS + SHORT_PAIRS[:-1]:
        if set(pair) <= set(keys):
            return tuple(map(keys.index, pair))
    if len(found := {"source", "target"} & set(keys)) == 1 and {"type", "weight"} & set(keys):
        missing = ({"source", "target"} - found).pop()
        raise InputError(f"the file has no {missing} column; if it has another name, set --columns")
    body = table.body
    dated = {
        at
        for at in body
        if re.match(r"\d+[-/.:]\d+[-/.:]\d|\d\d?:\d\d$", body[at].iloc[0])
        and not re.fullmatch(r"(\d+\.){3}\d+", body[at].iloc[0])
    }
    ruled_out = {at for at in body if NOT_NODES.fullmatch(keys[at]) or (table.has_header and table.is_row_number(at))}
    candidates = [at for at in body if at not in dated | ruled_out and (body[at] != "").any()][:8]
    if len(candidates) <= 2:
        return tuple(candidates) if len(candidates) == 2 else (0, 1)

    held = {at: set(body[at].unique().tolist()) - {""} for at in candidates}

    def kinship(pair: tuple[int, ...]) -> float:
        return len(held[pair[0]] & held[pair[1]]) / len(held[pair[0]] | held[pair[1]])

    def score(pair: tuple[int, ...]) -> float:
        return kinship(pair) ** 2 * len(held[pair[0]] | held[pair[1]])

    first, second = tuple(candidates[:2]), tuple(candidates[1:3])
    timed = pd.to_numeric(body[first[0]], errors="coerce").is_monotonic_increasing
    if timed and kinship(second) > 0.2 and kinship(second) > 3 * kinship(first) and len(held[second[1]]) > 1:
        return second
    best = max(combinations(candidates, 2), key=score)
    if kinship(best) > 0.5 and score(best) > 4 * score(first) and len(held[best[0]]) * 3 > len(held[first[1]]):
        return best
    if timed and kinship(second) > max(0.7, 0.9 * kinship(first)) and len(held[second[1]]) >= 10:
        raise InputError(
            f"{listed([table.names[at] for at in candidates[:3]])} could all be nodes, and the first may be a time: "
            f"set --columns to {first[0] + 1},{first[1] + 1} or {second[0] + 1},{second[1] + 1}"
        )
    return first


def _starts_with_names(table: Table, warnings: list[str]) -> bool:
    """Whether the first row of an all-text table is a header, as "person_a,person_b" is."""
    first, rest = table.body.iloc[0, :2].tolist(), table.body.iloc[1:, :2]
    if len(rest) < 2 or any(map(is_numeric, first)) or rest.isin(first).any(axis=None):
        return False
    stems = {re.sub(r"(1|2|a|b|x|y|source|target|from|to)$|^(source|target|from|to)", "", key(name)) for name in first}
    stem = stems.pop()
    alike = (
        not stems and len(stem) > 1 and not any(key(name).startswith(stem) for name in rest.iloc[:20].to_numpy().flat)
    )
    if alike or [key(name) for name in first] in SHORT_PAIRS[:2]:
        return True
    warnings.append(f"The first line ({listed(first)}) was read as a link. If it is a header, set --header true.")
    return False


def _refuse_ragged(table: Table) -> None:
    """Lists of neighbours, and names with spaces in them, would pass for links with extra columns."""
    widths = (table.body != "").sum(axis=1)
    widths = widths[widths > 1]
    if widths.nunique() <= 1:
        return
    extra = table.body.loc[widths.index[widths > widths.min()], int(widths.min())]
    if widths.nunique() > 2 or not all(map(is_numeric, extra.iloc[:100])):
        raise InputError(
            f"line {widths.idxmin()} has {widths.min()} fields and line {widths.idxmax()} has {widths.max()}: give one "
            "link a line and quote names with spaces, or set --separator or --columns"
        )


def _without_size_line(cells: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Some lists begin with their numbers of nodes and links."""
    sizes = [cell for cell in cells.iloc[0] if cell]
    if len(cells) > 10 and 2 <= len(sizes) <= 3 and sizes[-1] == str(len(cells) - 1) and len(set(sizes[:-1])) == 1:
        nodes = pd.concat([cells[0].iloc[1:], cells[1].iloc[1:]]).nunique()
        if sizes[0] == str(nodes) or (len(sizes) == 3 and sizes[0].isdigit()):
            warnings.append(f"Line {cells.index[0]} was read as the numbers of nodes and links, not as a link.")
            return cells.iloc[1:]
    return cells


def _direction(table: Table, ends: tuple[int, ...]) -> tuple[np.ndarray | None, int | None]:
    """Whether each link runs one way, from Gephi's Type column."""
    for at, name in enumerate(table.names):
        if key(name) == "type" and at not in ends:
            codes, found = pd.factorize(table.body[at])
            kinds = np.array([key(kind) for kind in found])
            if set(kinds) <= {"directed", "undirected", "mutual", ""}:
                return (kinds == "directed")[codes], at
    return None, None


def _matrix(cells: pd.DataFrame) -> Links | None:
    """A square of numbers, with names along both sides, along the top, or nowhere."""
    if cells.shape[1] < 3 or len(cells) > cells.shape[1] + 12:
        return None
    grid = cells.to_numpy(object)
    for top in range(min(12, len(grid) - 2)):
        if found := _named_square(grid[top:]):
            return _square_links(*found)
    grid = grid[int(((grid != "").sum(axis=1) > grid.shape[1] / 2).argmax()) :]
    height, width = grid.shape
    if height == width + 1 and all(grid[0]) and not any(map(is_numeric, grid[0])) and _holds_links(grid[1:]):
        return _square_links(list(grid[0]), grid[1:])
    if (
        height == width and not grid[0, 0] and _holds_links(grid[1:, 1:])
    ):  # R calls the rows 1, 2… and the columns V1, V2…
        return _square_links(list(grid[1:, 0]), grid[1:, 1:])
    return (
        _square_links([str(row + 1) for row in range(width)], grid) if height == width and _holds_links(grid) else None
    )


def _named_square(grid: np.ndarray) -> tuple[list[str], np.ndarray] | None:
    column_of = {name.casefold(): at for at, name in enumerate(grid[0]) if name}
    for side in (0, grid.shape[1] - 1):
        names = [name for name in grid[1:, side] if name and key(name) != "total"]
        across = [column_of.get(name.casefold(), side) for name in names]
        if len(set(across)) == len(names) > 1 and side not in across and (len(names) > 2 or not grid[0, side]):
            return names, grid[1:][np.isin(grid[1:, side], names)][:, across]
    return None


def _holds_links(square: np.ndarray) -> bool:
    """Numbers that are 0 and 1, or 0 on the diagonal, or symmetric. A short edge list is none of these."""
    found = set(square.flat)
    numbers = all(is_numeric(value) or MISSING.fullmatch(value) for value in found)
    empty_diagonal = not any(cell.strip("0.,-") for cell in square.diagonal())
    return numbers and (found <= {"0", "1", "0.0", "1.0"} or empty_diagonal or bool((square == square.T).all()))


def _square_links(names: list[str], square: np.ndarray) -> Links:
    codes, found = pd.factorize(square.ravel())
    numbers = []
    for cell in found:
        word = {"true": "1", "x": "1", "false": "0"}.get(cell.lower(), "0" if MISSING.fullmatch(cell) else cell)
        try:
            numbers.append(float(word.replace(",", ".")))
        except ValueError:
            row, column = np.argwhere(square == cell)[0]
            where = f"from {quoted(names[row])} to {quoted(names[column])}"
            raise InputError(f"the matrix entry {where} is {quoted(cell)}, which is no number") from None
    if len(set(names)) < len(names):
        raise InputError("two nodes of the matrix have the same name")
    return matrix_links("adjacency matrix", names, sparse.coo_array(np.array(numbers)[codes].reshape(square.shape)))
