"""Recognize tables in which a row gives one node and any number of its neighbours."""

import re
from collections import defaultdict
from dataclasses import replace

import pandas as pd

from epiexp.core.errors import InputError
from epiexp.core.messages import Option
from epiexp.readers.table import Table, is_number_or_date, name_key

_NOMINATION_COLUMN = re.compile("friend|nomin|alter|choice|pick|contact|neighbou?r|freund|ami")
_NAME_SEPARATOR = r" ?[;,|&] ?| and "
_SIF_RELATION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts\w*|activat\w+|inhibit\w+|[a-z]+(-[a-z]+)+")


def detect(table: Table) -> tuple[str, tuple[int, ...]] | None:
    """Recognize lists of neighbours, and return their format and columns, the node's first. Return None if in doubt."""
    if table.has_header:
        return ("nominations", columns) if (columns := _find_nomination_columns(table)) else None
    if _is_sif(table):
        return "SIF", (0, *list(table.body)[2:])
    return ("lists of neighbours", tuple(table.body)) if _is_ragged_list(table) else None


def _mostly_names_nodes(cells: pd.DataFrame, nodes: pd.Series) -> bool:
    """Whether at least half of the names in the cells are among `nodes`."""
    named = cells.iloc[:2000].stack()
    named = named[~named.str.lower().isin(["", "na", "n/a", "0", "-", "none", "no one", "nobody"])].astype(str)
    named = split_joined_names(named, nodes)
    return bool(
        len(named)
        and named.str.removesuffix(".0").isin(nodes.str.removesuffix(":").str.removesuffix(".0")).mean() >= 0.5
    )


def _find_nomination_columns(table: Table) -> tuple[int, ...]:
    """Find a survey's column of respondents, followed by numbered columns such as friend1, friend2 that name them."""
    columns_by_stem = defaultdict(list)
    for col, name in enumerate(table.names):
        if numbered := re.fullmatch(r"(\D+)\d+\D*", name_key(name)):
            columns_by_stem[numbered[1]].append(col)
    for stem, numbered_columns in columns_by_stem.items():
        if stem != "column" and len(numbered_columns) >= (2 if _NOMINATION_COLUMN.search(stem) else 3):
            for ego in list(table.body)[:10]:
                cells = table.body[ego]
                if (
                    ego not in numbered_columns
                    and cells.is_unique
                    and _mostly_names_nodes(table.body[numbered_columns], cells)
                ):
                    return ego, *numbered_columns
    return ()


def _is_sif(table: Table) -> bool:
    """Whether the table is in Cytoscape's SIF: a node, one of a few words for a relation, and nodes."""
    if table.body.shape[1] < 3:
        return False
    first, middle, third = (set(table.body[col].unique()) - {""} for col in range(3))
    if (
        not 0 < len(middle) <= min(20, len(third) / 2)
        or middle & (first | third)
        or any(map(is_number_or_date, middle))
    ):
        return False
    if all(map(_SIF_RELATION.fullmatch, middle)) or first & third:
        return True
    if any(map(is_number_or_date, third)):
        return False
    raise InputError(
        "the middle column could be a relation, as in SIF, or a node: set ",
        Option("columns", (1, 3)), " or ", Option("columns", (1, 2)),
    )  # fmt: skip


def _is_ragged_list(table: Table) -> bool:
    """Whether each row is a node and its neighbours, as a colon after the node or rows of many lengths show."""
    body = table.body
    widths = (body != "").sum(axis=1)
    has_colons = body[0].str.endswith(":").all()
    return has_colons or (
        widths.nunique() >= 3 and body[0].is_unique and _mostly_names_nodes(body.iloc[:, 1:], body[0])
    )


def is_plain_list(cells: pd.DataFrame) -> bool:
    """Whether a whole grid is lists of neighbours: each node has a line, which names other nodes once each.

    Without this check, short lines at the top would pass for titles, and a long first line for a matrix's header.
    """
    if cells.shape[1] < 3 or not cells.iloc[0, 0] or not cells[0].iloc[:2000].is_unique:
        return False
    rows = [[cell for cell in row if cell] for row in cells.iloc[:300].to_numpy(object)]
    lengths, named = set(map(len, rows)), {cell for row in rows for cell in row}
    return (
        (len(lengths) > 2 or (len(lengths) == 2 and cells.shape[1] > 3))
        and all(len(set(row)) == len(row) for row in rows)
        and cells[0].is_unique
        and named <= set(cells[0])
    )


def expand_list_column(table: Table) -> Table | None:
    """If the second of two columns holds lists such as "Bo; Cy", return the table with a column for each item."""
    body = table.body
    if body.shape[1] != 2 or not body[0].is_unique or body[1].iloc[:2000].str.contains(_NAME_SEPARATOR).mean() < 0.2:
        return None
    if (body[1].str.count(_NAME_SEPARATOR).max() + 1) * len(body) > 5_000_000:
        return None
    items = (
        body[1]
        .str.strip("[]")
        .str.split(_NAME_SEPARATOR, expand=True, regex=True)
        .fillna("")
        .apply(lambda each: each.str.strip("'\" "))
    )
    if not _mostly_names_nodes(items, body[0]):
        return None
    expanded = pd.concat([body[0], items], axis=1).set_axis(range(items.shape[1] + 1), axis=1)
    return replace(table, names=[table.names[0], *[table.names[1]] * items.shape[1]], body=expanded)


def split_joined_names(answers: pd.Series, known: pd.Series) -> pd.Series:
    """Split an answer such as "Bo and Cy" in two, unless it is the name of a known node."""
    is_joined = answers.str.contains(_NAME_SEPARATOR) & ~answers.isin(known)
    split = answers[is_joined].str.split(_NAME_SEPARATOR, regex=True).explode().astype(str).str.strip()
    return pd.concat([answers[~is_joined], split])
