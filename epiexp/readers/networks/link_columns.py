"""Find the columns of a table that name the two ends of each link."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import pandas as pd

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Option
from epiexp.core.parameters import is_list
from epiexp.readers.networks.column_contents import NON_NODE_NAME, ColumnContents
from epiexp.readers.table import Table, name_key

END_NAME_PAIRS = [
    ("source", "target"), ("from", "to"), ("src", "dst"), ("src", "dest"), ("src", "trg"), ("src", "tgt"),
    ("fromnodeid", "tonodeid"), ("sourceid", "targetid"), ("fromid", "toid"), ("sender", "receiver"),
    ("sender", "recipient"), ("ego", "alter"), ("source", "destination"), ("origin", "destination"),
    ("follower", "followee"), ("von", "nach"), ("quelle", "ziel"),
]  # fmt: skip
SHORT_END_NAME_PAIRS = [("i", "j"), ("u", "v"), ("id1", "id2"), ("node1", "node2"), ("v1", "v2")]
"""These headers are less certain, because nodes may have such names too."""
_INFECTOR_COLUMN = re.compile(r"infector(id)?|infectedby|(source|index|parent)case(id)?|sourceid|source|contactof")
_CASE_COLUMN = re.compile(r"(case|patient|person|infectee)?(id|no|number)?")
_NODE_ID_COLUMN = re.compile(r"(node|vertex|person)?(id|name|label)|node|vertex")


def with_joined_columns(table: Table, columns: Sequence[object] | None) -> Table:
    """Add a column for each of `columns` that is written as class+seat. Its cells are then such as 1A-12."""
    for name in map(str, columns if is_list(columns) else ()):
        if "+" in name and name not in table.names:
            parts = table.body[[table.find_column("columns", part.strip()) for part in name.split("+")]]
            joined = parts.iloc[:, 0].str.cat(parts.iloc[:, 1:], "-")
            body = table.body.copy()
            body[len(table.names)] = joined.mask(parts.isin(["", "NA"]).any(axis=1), "")
            table = replace(table, names=[*table.names, name], body=body)
    return table


def ends_from_option(table: Table, columns: Sequence[object]) -> tuple[int, ...]:
    """Return the positions of the columns that the user gave as `columns`."""
    ends = tuple(table.find_column("columns", column) for column in columns) if is_list(columns) else ()
    if len(set(ends)) != len(ends) or len(ends) < 2:
        raise InputError(Option("columns"), f" must be two or more different columns, not {quoted(columns)}")
    return ends


def ends_from_header(table: Table) -> tuple[int, ...]:
    """Find the two columns of nodes by names such as source and target, or return () if there are no such names."""
    keys = [name_key(name) for name in table.names]
    for pair in END_NAME_PAIRS + SHORT_END_NAME_PAIRS[:-1]:
        if set(pair) <= set(keys):
            return tuple(map(keys.index, pair))
    if len(found := {"source", "target"} & set(keys)) == 1 and {"type", "weight"} & set(keys):
        missing = ({"source", "target"} - found).pop()
        raise InputError(f"the file has no {missing} column; if it has another name, set ", Option("columns"))
    infector = [col for col, each in enumerate(keys) if _INFECTOR_COLUMN.fullmatch(each)]
    case = [col for col, each in enumerate(keys) if each and _CASE_COLUMN.fullmatch(each)]
    return (infector[0], case[0]) if infector and case else ()


def ends_from_content(contents: ColumnContents) -> tuple[int, ...]:
    """Find the two columns of nodes by their cells: two that hold the same values, or by default the first two."""
    table, body, candidates = contents.table, contents.table.body, contents.possible_ends()
    if table.has_header:
        _reject_node_table(table, candidates)
    if len(candidates) < 2 and table.has_header and len(table.names) > 2:
        raise _ambiguous_columns_error(table, list(body))
    if len(candidates) <= 2:
        return tuple(candidates) if len(candidates) == 2 else (0, 1)

    first_pair, second_pair, overlap = tuple(candidates[:2]), tuple(candidates[1:3]), contents.overlap
    starts_with_times = pd.to_numeric(body[first_pair[0]], errors="coerce").is_monotonic_increasing
    if (
        (starts_with_times or contents.dates_contacts(first_pair[0], second_pair))
        and overlap(*second_pair) > max(0.2, 3 * overlap(*first_pair))
        and len(contents.distinct(second_pair[1])) > 1
    ):
        return second_pair

    def is_start_and_end(pair: tuple[int, ...]) -> bool:
        return contents.is_spell(*pair) and (overlap(*first_pair) > 0.2 or contents.even_step(*pair) > 0)

    pairs = [pair for pair in combinations(candidates, 2) if not is_start_and_end(pair)]
    best = max(pairs, key=contents.likeness_to_ends, default=first_pair)
    if (
        overlap(*best) > 0.5
        and contents.likeness_to_ends(best) > 4 * contents.likeness_to_ends(first_pair)
        and len(contents.distinct(best[0])) * 3 > len(contents.distinct(first_pair[1]))
    ):
        return best
    if (
        starts_with_times
        and overlap(*second_pair) > max(0.7, 0.9 * overlap(*first_pair))
        and len(contents.distinct(second_pair[1])) >= 10
    ):
        raise InputError(
            f"{quoted_list([table.names[col] for col in candidates[:3]])} could all be nodes, and the first may be a "
            "time: set ", Option("columns", (first_pair[0] + 1, first_pair[1] + 1)),
            " or ", Option("columns", (second_pair[0] + 1, second_pair[1] + 1)),
        )  # fmt: skip
    if table.has_header and not overlap(*first_pair) and overlap(*best) > 0.2 and contents.shared(*best) > 2:
        raise _ambiguous_columns_error(table, [*best, *(col for col in candidates if col not in best)])
    return first_pair


def _ambiguous_columns_error(table: Table, likeliest: list[int], ends: int = 2) -> InputError:
    names = [table.names[col] for col in likeliest]
    return InputError(
        f"the two ends of each link could be any of {quoted_list(names)}. To pick them, set ",
        Option("columns", tuple(names[:ends])),
    )


def _reject_node_table(table: Table, candidates: list[int]) -> None:
    """Raise an InputError if the table lists nodes, with a row for each id or name, and not links.

    If another column refers to those ids, the two may be links after all.
    """
    body, keys = table.body, [name_key(name) for name in table.names]
    id_columns = [col for col in list(body)[:3] if _NODE_ID_COLUMN.fullmatch(keys[col]) and body[col].is_unique]
    if not id_columns or len(body) < 3:
        return
    width = int((body != "").any().sum())
    if len(candidates) > 1 and table.is_row_number(id_columns[-1]) and (body[candidates[:2]] != "").all(axis=None):
        return  # The ids only number the links.
    others = [col for col in list(body)[:50] if col not in id_columns]
    for col in others:
        filled = body[col][body[col] != ""]
        if NON_NODE_NAME.fullmatch(keys[col]) or filled.nunique() <= 2:
            continue
        id_column = next((each for each in id_columns if filled.isin(body[each]).mean() > 0.8), None)
        if id_column is None:
            continue
        if width > 2 and set(candidates[:2]) != {col, id_column}:
            referring = [other for other in others if body[other].isin(body[id_column]).mean() > 0.3]
            ends = list(dict.fromkeys([id_column, col, *referring]))
            raise _ambiguous_columns_error(table, [*ends, *(other for other in body if other not in ends)], len(ends))
        return
    if width > 2 or len(id_columns) == 2 or NON_NODE_NAME.fullmatch(keys[1 - id_columns[0]]):
        raise InputError(
            f"this looks like a table of nodes, with a row for each {quoted(table.names[id_columns[0]])}: give the "
            "table of edges as the network, and this file as ", Option("people"),
            ". If two of its columns are the ends of links, set ", Option("columns"),
        )  # fmt: skip
