"""Read a network from a table of any shape: a square or two-mode matrix, lists of neighbours, or a link a row."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from epiexp.core.arrays import Integers
from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.readers.networks import (
    checks,
    end_attributes,
    link_columns,
    matrices,
    neighbour_lists,
    people_tables,
    weight_columns,
)
from epiexp.readers.networks.column_contents import ColumnContents
from epiexp.readers.networks.link_columns import END_NAME_PAIRS, SHORT_END_NAME_PAIRS
from epiexp.readers.networks.links import Links, check_size
from epiexp.readers.table import Table, format_line_count, is_number_or_date, name_key, to_table

_HEADER_WORDS = re.compile(r"id|name|label|node|person|student|ego|infector|(case|patient|node|person)id")
_MISSING_NODE_PHRASE = re.compile(r"none|no[ -]?one|nobody|n/a|#(div/0|value|ref|num|null)!|#name\?", re.IGNORECASE)
_MISSING_NODE_NAMES = {"NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", "-", "?", "."}
_DIRECTION_WORDS = {"type": ("directed", "undirected", "mutual"), "directed": ("true", "false")}
"""The values that a direction column may hold, by the column's name. The first value means a one-way link."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options of `read_network` that apply to a table."""

    columns: Sequence[object] | None
    weight_column: object
    shape: str | None
    header: bool | None


def read_links(cells: pd.DataFrame, options: ReadOptions, warnings: list[Message]) -> Links:
    """Detect the shape of the table in a grid of cells, and read its links."""
    comments = cells.attrs["comments"]
    two_mode = options.shape == "two-mode" or (not options.shape and bool(re.match(r"\s*%\s*bip\b", comments)))
    may_be_lists = options.columns is None and options.shape in (None, "neighbours") and not options.header
    if may_be_lists and neighbour_lists.is_plain_list(cells):
        table = replace(to_table(cells, False, (), []), body=cells)
        head = table.preview(dict.fromkeys(cells, "To") | {0: "From"})
        return replace(_read_neighbour_lists(table, "lists of neighbours", tuple(cells), warnings), head=head)
    if options.columns is None and options.shape in (None, "two-mode"):
        matrix = None if two_mode else matrices.read_adjacency(cells, options.header)
        if matrix := matrix or matrices.read_two_mode(cells, asked=two_mode):
            return replace(matrix, head=matrix.head and matrix.head._replace(sheets=cells.attrs.get("sheets", ())))
        if not options.shape:
            checks.check_not_rates(cells)
            if matrix := matrices.read_any_square(cells, options.header):
                return matrix
    if cells.shape[1] < 2:
        raise InputError(
            "a link needs two columns, but there is one; if fields are set apart, set ", Option("separator")
        )
    table = _to_link_table(_drop_size_line(cells, warnings), options.header, warnings)
    with table.preview_on_errors():
        table = link_columns.with_joined_columns(table, options.columns)
        contents = ColumnContents(table)
        if options.columns is not None:
            format_name, ends = "lists of neighbours", link_columns.ends_from_option(table, options.columns)
        elif options.shape == "neighbours":
            table = neighbour_lists.expand_list_column(table) or table
            format_name, ends = "lists of neighbours", tuple(table.body)
        elif ends := link_columns.ends_from_header(table):
            format_name = ""
            checks.check_ends(contents, ends, warnings, named=True)
        elif not options.shape and (expanded := neighbour_lists.expand_list_column(table)):
            table, format_name, ends = expanded, "lists of neighbours", tuple(expanded.body)
        elif not options.shape and (found := neighbour_lists.detect(table)):
            format_name, ends = found
        else:
            _reject_ragged_rows(table, options)
            format_name, ends = "", link_columns.ends_from_content(contents)
            if not options.shape and not two_mode:
                checks.check_not_series(contents, ends, warnings)
                people_tables.check_not_people(contents, ends, warnings)
            checks.check_ends(contents, ends, warnings, named=False)
        if len(ends) > 2:
            head = contents.table.preview(dict.fromkeys(ends, "To") | {ends[0]: "From"})
            links = replace(_read_neighbour_lists(table, format_name, ends, warnings), head=head)
        else:
            links = _read_edge_list(contents, ends, options, two_mode, warnings)
    comment_says_directed = bool(re.search(r"^\s*(%\s*asym\b|#\s*directed graph)", comments, re.IGNORECASE))
    return replace(links, comment_says_directed=comment_says_directed)


def _to_link_table(cells: pd.DataFrame, header: bool | None, warnings: list[Message]) -> Table:
    """Turn a grid into a table, recognizing the headers that lists of links usually have."""
    header_keys = [name for pair in END_NAME_PAIRS for name in pair]
    if cells.attrs["comment_fields"]:
        header_keys += [name for pair in SHORT_END_NAME_PAIRS for name in pair]
    table = to_table(cells, header, header_keys, warnings)
    if header is None and not table.has_header and _first_row_is_header(table, warnings):
        table = to_table(table.body, True, header_keys, [], first_row=True)
    return table


def _read_edge_list(
    contents: ColumnContents, ends: tuple[int, ...], options: ReadOptions, two_mode: bool, warnings: list[Message]
) -> Links:
    """Read a table with one link a row, whose nodes are in the columns `ends`."""
    table = contents.table
    first, second = _split_mixed_separators(*(table.body[end] for end in ends))
    for end, cells in zip(ends, (first, second), strict=True):
        if (cells == "").all():
            cause = f"{quoted(table.names[end])} is empty, so no line has both ends of a link"
            raise InputError(f"{cause}. If other columns have them, set ", Option("columns"))
    if two_mode:
        (sources, source_names), (targets, target_names) = (_index_nodes(each, warnings) for each in (first, second))
        has_both_ends = (sources >= 0) & (targets >= 0)
        names, sources, targets = matrices.merge_modes(source_names, target_names, sources, targets)
    else:
        codes, names = _index_nodes(pd.concat([first, second]), warnings)
        sources, targets = np.split(codes, 2)
        has_both_ends = (sources >= 0) & (targets >= 0)
    is_matrix_sized = table.body.shape[1] > 3 or (table.body.shape[1] > 2 and (sources == targets).any())
    if set(names) <= {"0", "1"} and is_matrix_sized and options.columns is None and not options.shape:
        raise InputError(
            "this looks like a matrix, which must be square, or have names down its first column and along its top, "
            "and only numbers besides"
        )
    if not has_both_ends.any():
        raise InputError("no line has a node in both columns: set ", Option("columns"), " or ", Option("separator"))
    if len(skipped := table.body.index[~has_both_ends]):
        note = f"Lines that lack one end, and give no link: {len(skipped):,}, from line {skipped[0]}."
        warnings.append(Message(note, doubtful=True))

    one_way, direction_column = _read_direction_column(table, ends)
    others = [col for col in table.body if col not in (*ends, direction_column) and (table.body[col] != "").any()]
    pairs = sources.astype(np.int64) * (len(names) + 1) + targets
    weights, roles = weight_columns.find_weights(contents, others, options.weight_column, pairs, len(names), warnings)
    people = np.stack([sources, np.where(has_both_ends | (not two_mode), targets, -1)])
    # A column that was only guessed to hold weights may as well hold a class's number.
    free = [col for col in others if col not in roles or not weights or weights.is_guess]
    attributes, described = end_attributes.of_ends(table, ends, free, people, names)
    if not two_mode and "+" not in table.names[ends[0]]:
        end_attributes.ask_about_ids(table, ends, [col for col in free if col not in described], warnings)
    roles = dict.fromkeys(described, "Attribute") | roles
    unused = [col for col in others if col not in roles]
    roles |= {ends[0]: "From", ends[1]: "To"} | ({} if direction_column is None else {direction_column: "Direction"})
    columns = [table.names[col] for col in ends]
    description = (
        f"{format_line_count(int(has_both_ends.sum()))} as links from {quoted(columns[0])} to {quoted(columns[1])}"
    )
    if two_mode:
        description += ", which are two kinds of node"
    directions = None if one_way is None else one_way[has_both_ends]
    links = Links(
        "edge list",
        names,
        sources[has_both_ends],
        targets[has_both_ends],
        one_way=False if two_mode else directions,
        unused=[table.names[col] for col in unused],
        columns=columns,
        weights=weights._replace(values=weights.values[has_both_ends]) if weights else None,
        description=description,
        head=table.preview(roles),
        attributes=attributes,
    )
    checks.check_lines(links, table.body.index[has_both_ends], warnings)
    if options.weight_column is None:
        checks.check_all_pairs(contents, links, unused, warnings)
        checks.check_unused_columns(contents, links, ends, unused, warnings)
    return links


def _read_neighbour_lists(table: Table, format_name: str, columns: tuple[int, ...], warnings: list[Message]) -> Links:
    """Read a table with a node in the first of `columns`, and its neighbours in the others."""
    egos, block = table.body[columns[0]].str.removesuffix(":"), table.body[list(columns[1:])].to_numpy(object)
    filled = block != ""
    if format_name == "nominations" and not (egos == "0").any():  # In a survey, 0 is nobody, unless it is an id.
        filled &= block != "0"
    rows, places = filled.nonzero()
    neighbours = pd.Series(block[rows, places], rows, dtype=str)
    if format_name == "nominations":
        neighbours = neighbour_lists.split_joined_names(neighbours, egos)
        unlisted = sorted(set(neighbours) - set(egos) - _MISSING_NODE_NAMES)[:20]
        if unlisted and not egos.str.endswith(".0").any():
            warnings.append(
                Message(f"These were named, but have no row of their own: {quoted_list(unlisted)}.", doubtful=True)
            )
    codes, names = _index_nodes(pd.concat([egos, neighbours]), warnings)
    sources, targets = codes[neighbours.index], codes[len(egos) :]
    has_both_ends, ego = (sources >= 0) & (targets >= 0), table.names[columns[0]]
    neighbour_columns = (
        quoted_list(dict.fromkeys(table.names[col] for col in columns[1:]), 3)
        if table.has_header
        else "the others on its line"
    )
    description = (
        f"{format_line_count(len(egos))} as {format_name}, with links from {quoted(ego)} to {neighbour_columns}"
    )
    others = [col for col in table.body if col not in columns and not table.is_row_number(col)]
    return Links(
        format_name,
        names,
        sources[has_both_ends],
        targets[has_both_ends],
        None,
        description=description,
        lists_neighbours=True,
        attributes=end_attributes.of_rows(table, others, codes[: len(egos)], len(names)),
    )


def _split_mixed_separators(sources: pd.Series, targets: pd.Series) -> list[pd.Series]:
    """Split the lines that use a different separator from the rest, if that gives two numbers or two known names."""
    if (unsplit := sources[targets == ""]).empty:
        return [sources, targets]
    parts = unsplit.str.extract(r"^([^\s,;|]+)[\s,;|]+([^\s,;|]+)$").dropna()
    known = pd.concat([sources, targets]).unique()
    parts = parts.loc[parts.apply(lambda end: end.isin(known) | end.str.isdigit()).all(axis=1)]
    return [parts[end].combine_first(cells) for end, cells in enumerate((sources, targets))]


def _index_nodes(ends: pd.Series, warnings: list[Message]) -> tuple[Integers, list[str]]:
    """Number the nodes, and return each end's number (-1 where it is missing) and the nodes' names.

    Whole numbers are normalized, because spreadsheets may write 12 as 12.0, and R writes 100000 as 1e+05.
    """
    codes, distinct = pd.factorize(ends)
    check_size(len(distinct) - 1, len(ends) // 2)
    names = pd.Series(distinct)
    missing = names.isin(_MISSING_NODE_NAMES) | names.str.fullmatch(_MISSING_NODE_PHRASE)
    if len(names) > 5 and names.str.fullmatch("[A-Z]{2}|").all():  # Among country codes, NA is Namibia.
        missing &= names != "NA"
    negative = names.str.fullmatch(r"-\d+(\.0+)?")
    if 0 < negative.sum() <= min(3, len(names) / 3) and (negative | missing | names.str.fullmatch(r"\d*(\.0+)?")).all():
        missing |= negative
    if missing.any():
        warnings.append(Message(f"These were read as nobody: {quoted_list(names[missing].tolist())}.", doubtful=True))
    names = names.mask(missing, "")
    float_like = names.str.fullmatch(r"\d+\.0+|\d(\.\d+)?[eE]\+\d\d?")
    if float_like.any() and (float_like | names.str.fullmatch(r"\d*")).all():
        plain = (
            f"{float(name):.0f}" if is_float_like and float(name).is_integer() else name
            for name, is_float_like in zip(names, float_like, strict=True)
        )
        names = pd.Series(plain, dtype=str)
    merged, unique = pd.factorize(names.where(names != ""))

    words = [name for name in unique[:50_000] if not is_number_or_date(name) and name_key(name)]
    spellings = Counter(map(name_key, words))
    if similar := [name for name in words if spellings[name_key(name)] > 1]:
        guess = f"Names that differ only in case or punctuation were read as different nodes: {quoted_list(similar)}."
        warnings.append(Message(guess, doubtful=True))
    return merged[codes], unique.tolist()


def _first_row_is_header(table: Table, warnings: list[Message]) -> bool:
    """Whether the first row of an all-text table is a header, as "person_a,person_b" is."""
    first, rest = table.body.iloc[0, :2].tolist(), table.body.iloc[1:, :2]
    if len(rest) < 2 or any(map(is_number_or_date, first)) or rest.isin(first).any(axis=None):
        return False
    if ((table.body.iloc[0] != "") & (table.body.iloc[1:] == "").all()).any():  # It names an empty column.
        return True
    marks = r"(1|2|a|b|x|y|source|target|from|to)$|^(source|target|from|to)"
    cells, share_a_stem = [*map(name_key, table.body.iloc[1:21, :4].to_numpy().flat)], False
    for width in (2, 4):  # Two columns may name each end, as in first1, last1, first2, last2.
        stems = Counter(re.sub(marks, "", name_key(name)) for name in table.body.iloc[0, :width])
        share_a_stem |= all(
            uses == 2 and len(stem) > 1 and not any(cell.startswith(stem) for cell in cells)
            for stem, uses in stems.items()
        )
    if (
        share_a_stem
        or tuple(map(name_key, first)) in SHORT_END_NAME_PAIRS[:2]
        or (max(map(len, first)) == 1 and all(len(name) != 1 for name in rest.iloc[:200].to_numpy().flat))
        or _HEADER_WORDS.fullmatch(name_key(first[0]))
    ):
        return True
    guess = f"The first line ({quoted_list(first)}) was read as a link. If it is a header, set "
    warnings.append(Message(guess, Option("header", True), ".", doubtful=True))
    return False


def _reject_ragged_rows(table: Table, options: ReadOptions) -> None:
    """Raise an InputError if space-separated rows differ in length by more than an optional number.

    Lists of neighbours, and names with spaces in them, would pass for links with extra columns.
    """
    widths = (table.body != "").sum(axis=1)
    widths = widths[widths > 1]
    if widths.nunique() <= 1 or table.separator != " " or options.shape:
        return
    extra = table.body.loc[widths.index[widths > widths.min()], int(widths.min())]
    if widths.nunique() > 2 or not all(map(is_number_or_date, extra.iloc[:100])):
        raise InputError(
            f"line {widths.idxmin()} has {widths.min()} fields and line {widths.idxmax()} has {widths.max()}: "
            "for lists of neighbours set ", Option("shape", "neighbours"),
            "; or else give one link a line, and quote names with spaces",
        )  # fmt: skip


def _drop_size_line(cells: pd.DataFrame, warnings: list[Message]) -> pd.DataFrame:
    """Drop the first line if it gives the numbers of nodes and links, as some lists do."""
    sizes = [cell for cell in cells.iloc[0] if cell]
    if len(cells) > 10 and 2 <= len(sizes) <= 3 and sizes[-1] == str(len(cells) - 1) and len(set(sizes[:-1])) == 1:
        nodes = pd.concat([cells[0].iloc[1:], cells[1].iloc[1:]]).nunique()
        if sizes[0] == str(nodes) or (len(sizes) == 3 and sizes[0].isdigit()):
            guess = f"Line {cells.index[0]} was read as the numbers of nodes and links, not as a link."
            warnings.append(Message(guess, doubtful=True))
            return cells.iloc[1:]
    return cells


def _read_direction_column(table: Table, ends: tuple[int, ...]) -> tuple[np.ndarray | None, int | None]:
    """Find Gephi's Type or GDF's directed column. Return whether each link runs one way, and the column's position."""
    for col, name in enumerate(table.names):
        if name_key(name) in _DIRECTION_WORDS and col not in ends:
            one_way, *both_ways = _DIRECTION_WORDS[name_key(name)]
            codes, distinct = pd.factorize(table.body[col])
            kinds = np.array([name_key(kind) for kind in distinct])
            if any(kinds) and set(kinds) <= {one_way, *both_ways, ""}:
                return (kinds == one_way)[codes], col
    return None, None
