"""Look at a table that was read as links for the signs of a misreading.

Each check refuses where the result would be useless, warns where it may well be right, and names the option that
settles the matter.
"""

import re
from itertools import combinations

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.networks.groups import MAX_GROUPS
from epiexp.networks.network import Network
from epiexp.readers.groups import ages, matrix_shapes
from epiexp.readers.networks.column_contents import UNIX_TIME, ColumnContents
from epiexp.readers.networks.links import Links
from epiexp.readers.options import NO_COLUMN, NOT_LINKS
from epiexp.readers.series.time_columns import is_time_name
from epiexp.readers.table import name_key, name_words

_COUNT_WORDS = {"cases", "deaths", "confirmed", "infections"}
_SPELL = "look like the start and the end of a contact"
_NO = re.compile(r"|0([.,]0+)?|false|no?|f|na", re.IGNORECASE)
_YES = re.compile(r"1([.,]0+)?|true|y(es)?|t", re.IGNORECASE)
_LIKENESS = re.compile("same", re.IGNORECASE)
"""The name of a column such as same_sex, which says what a pair has in common, and not whether it is linked."""
_NOT_A_WEIGHT = re.compile(r"t|.*(time|date|id)s?|day|year|onset|terminus|start|begin|end|stop|age")
_GIVE_AS_MATRIX = (
    "for a model, set ", Option("network", "groups"), " and give this file as ", Option("contact_matrix"),
    " (in Python, through read_contact_matrix)",
)  # fmt: skip
_IS_MATRIX = "this looks like a matrix of contacts between groups, and not like links between people: "


def check_not_rates(cells: pd.DataFrame) -> None:
    """Refuse a square of rates, in which no two columns have the whole numbers that could name nodes."""
    if len(cells) > cells.shape[1] + 12:
        return
    try:
        matrix = matrix_shapes.read_square(cells)
    except InputError:
        return
    could_be_nodes = (matrix.rates % 1 == 0).all(axis=0) & matrix.rates.any(axis=0)
    are_rates = (matrix.rates % 1).any() and could_be_nodes.sum() < min(2, len(matrix.rates) - 1)
    if are_rates or ages.are_bands(matrix.names):
        raise InputError(_IS_MATRIX, *_GIVE_AS_MATRIX)


def check_not_groups(links: Links, warnings: list[Message]) -> None:
    """Refuse nodes that are age bands with contacts among themselves, and warn of other matrices of that kind."""
    nodes = len(links.names)
    if nodes > MAX_GROUPS or np.unique(links.sources[links.sources == links.targets]).size <= nodes / 2:
        return
    if ages.are_bands(links.names):
        raise InputError(_IS_MATRIX, *_GIVE_AS_MATRIX, ". To make a node of each group, set ", Option("directed", True))
    if links.format == "adjacency matrix" and links.weights and (links.weights.values % 1).any():
        advice = "Each row was read as one person. If the rows are groups and the numbers their contacts, "
        warnings.append(Message(advice, *_GIVE_AS_MATRIX, ".", doubtful=True))


def check_not_series(contents: ColumnContents, ends: tuple[int, ...], warnings: list[Message]) -> None:
    """Refuse a table with a row for each date and counts beside it, or warn if the numbers could name people."""
    table = contents.table
    timed = (col for col in list(table.body)[:3] if contents.has_dates(col) or is_time_name(table.names[col]))
    if (time := next(timed, None)) is None or len(table.body) < 3:
        return
    times, as_links = table.body[time], Option("columns", _as_option(contents, ends))
    counts = [col for col in list(table.body)[:50] if _COUNT_WORDS & {*name_words(table.names[col])}]
    are_counts = any(map(contents.has_numbers, counts))
    if time in ends and any(map(contents.has_numbers, ends)) and (times.is_unique or are_counts):
        raise InputError(
            f"this {NOT_LINKS}, by {quoted(table.names[time])}, and not like links between people: give it to "
            "the fit. To read it as links all the same, set ", as_links,
        )  # fmt: skip
    is_by_day = contents.has_dates(time) and times.is_unique and ":" not in times.iloc[0]
    if are_counts or (is_by_day and time < min(ends) and all(map(contents.has_numbers, ends))):
        advice = f"This {NOT_LINKS}, which belong in the fit. If its rows are links between people, set "
        warnings.append(Message(advice, as_links, ".", doubtful=True))


def check_ends(contents: ColumnContents, ends: tuple[int, ...], warnings: list[Message], *, named: bool) -> None:
    """Check that the columns read as nodes are not times, and that no others look more like nodes.

    `named` says that the header called them the ends of links.
    """
    if len(names := contents.table.names) == 2:  # There are no other columns to choose.
        return
    sign = _sign_of_times(contents, ends)
    if named and not sign:
        return
    chosen = " and ".join(quoted(names[col]) for col in ends)
    if not (rival := _likeliest_other_ends(contents, ends)):
        if sign and not named and contents.even_step(*ends):
            advice = f"The nodes in {chosen} {sign}. If other columns name the nodes, set "
            warnings.append(Message(advice, Option("columns"), ".", doubtful=True))
        return
    keep, change = (Option("columns", _as_option(contents, pair)) for pair in (ends, rival))
    other = " and ".join(quoted(names[col]) for col in rival)
    overlap, rival_overlap = contents.overlap(*ends), contents.overlap(*rival)
    # One sign is not enough: neighbours on a ring look like a start and an end, and people may be numbered in tens.
    is_no_ring = contents.even_step(*ends) or contents.sample.duplicated(list(ends)).any()
    if sign and (overlap < 0.2 or (sign == _SPELL and is_no_ring)):
        raise InputError(f"the values in {chosen} {sign}, and {other} look like nodes: set ", change, " or ", keep)
    loses_loops = contents.has_self_loops(*ends) and not contents.has_self_loops(*rival)
    shares_more = rival_overlap > min(2 * overlap, overlap + 0.3) or (rival_overlap > overlap and loses_loops)
    if sign or shares_more or max(rival) < min(ends):
        advice = f"{chosen} were read as the nodes, but {other} could be. If they are, set "
        warnings.append(Message(advice, change, ".", doubtful=True))


def _sign_of_times(contents: ColumnContents, ends: tuple[int, ...]) -> str:
    """Return a phrase to follow "the values" that says why two columns look like times, or "" if they do not."""
    if any(map(contents.has_dates, ends)):
        return "include dates or times"
    if contents.is_spell(*ends) or contents.is_spell(*ends[::-1]):
        return _SPELL
    own_step = max(map(contents.even_step, ends))
    if step := contents.even_step(*ends) or (own_step if own_step and contents.overlap(*ends) < 0.2 else 0):
        return f"go in steps of {step:,}, as times do"
    if sum(bool((contents.numbers(col) > UNIX_TIME).all()) for col in ends) == 1:
        return "include what may be seconds since 1970"
    return ""


def _likeliest_other_ends(contents: ColumnContents, ends: tuple[int, ...]) -> tuple[int, ...]:
    """Find two other columns that share their values, and are neither times nor facts about the nodes."""
    columns = [
        col for col in contents.possible_ends() if col in ends or not any(contents.describes(col, end) for end in ends)
    ]
    pairs = [
        pair
        for pair in combinations(columns, 2)
        if set(pair) != set(ends)
        and contents.overlap(*pair) > 0.2
        and contents.shared(*pair) > 2
        and not _sign_of_times(contents, pair)
    ]
    return max(
        pairs, key=lambda pair: (not contents.has_self_loops(*pair), contents.likeness_to_ends(pair)), default=()
    )


def _as_option(contents: ColumnContents, columns: tuple[int, ...]) -> tuple[str | int, ...]:
    return tuple(contents.table.names[col] if contents.table.has_header else col + 1 for col in columns)


def check_all_pairs(contents: ColumnContents, links: Links, unused: list[int], warnings: list[Message]) -> None:
    """Warn or refuse if a file links every pair, since another column may say which pairs are really linked."""
    if links.weights and links.weights.zero_means_no_link and (links.weights.values == 0).any():
        return
    varying = [col for col in unused if _may_say_more(contents, col) and not _LIKENESS.match(contents.table.names[col])]
    answers = {col: contents.sample[col].drop_duplicates() for col in varying}
    yes_or_no = [col for col in varying if (answers[col].str.fullmatch(_NO) | answers[col].str.fullmatch(_YES)).all()]
    with_zeros = [col for col in varying if contents.has_numbers(col) and answers[col].str.fullmatch(_NO).any()]
    candidates = [contents.table.names[col] for col in dict.fromkeys(yes_or_no + with_zeros)]
    whole = _is_complete(links)
    if not (whole or (candidates and _has_only_cliques(links))):
        return
    listed = pd.Series(links.sources.astype(np.int64) * len(links.names) + links.targets).value_counts()
    if (listed == listed.median()).mean() < 0.9:  # Uneven repeats suggest a log of a group in which all met.
        return
    every_pair = "every pair" if whole else "every pair in each group"
    if not candidates:
        if links.weights or varying or len(links.names) >= 10:
            advice = "The file lists every pair, so everybody is linked to everybody. Leave out pairs that are not."
            warnings.append(Message(advice, doubtful=True))
        return
    choice = Option("weight_column", candidates[0])
    lists_self = np.unique(links.sources[links.sources == links.targets]).size == len(links.names)
    if whole and not links.weights and (lists_self or yes_or_no == varying):
        raise InputError(
            f"the file lists every pair, and {quoted_list(candidates)} could say which are linked: set ",
            choice, ", or to link them all ", Option("weight_column", NO_COLUMN),
        )  # fmt: skip
    advice = f"The file lists {every_pair}, and all were linked. If 0 in {quoted_list(candidates)} means no link, set "
    warnings.append(Message(advice, choice, ".", doubtful=True))


def _may_say_more(contents: ColumnContents, column: int) -> bool:
    """Whether a column varies, and is no subtotal, which is mostly empty and is called a total or nothing."""
    cells, name = contents.sample[column], name_key(contents.table.names[column])
    is_subtotal = contents.table.has_header and re.search(r"total|balance|^column\d+$", name)
    return cells.nunique() > 1 and not (is_subtotal and (cells == "").mean() > 0.5)


def _is_complete(links: Links) -> bool:
    """Whether nearly all pairs of four or more nodes are listed, or all pairs of two kinds of node."""
    nodes = len(links.names)
    sources, targets = (np.count_nonzero(np.bincount(ends)) for ends in (links.sources, links.targets))
    two_kinds = sources + targets == nodes and min(sources, targets) >= 3
    possible = 0.95 * (sources * targets if two_kinds else nodes * (nodes - 1) / 2)
    if nodes < 4 or len(links.sources) < possible:
        return False
    return Network.from_links(nodes, links.sources, links.targets).links >= possible


def _has_only_cliques(links: Links) -> bool:
    """Whether nearly all pairs are listed within each piece of the network, as within each class of a school."""
    network = Network.from_links(len(links.names), links.sources, links.targets)
    sizes = np.bincount(connected_components(network.adjacency, directed=False)[1])
    return bool(np.median(sizes) >= 4 and network.links >= 0.95 * (sizes * (sizes - 1) / 2).sum())


def check_unused_columns(
    contents: ColumnContents, links: Links, ends: tuple[int, ...], unused: list[int], warnings: list[Message]
) -> None:
    """Warn of a column that the reading does not explain, and that could hold more neighbours or the weights."""
    table, sample = contents.table, contents.sample
    if not table.has_header and ends == (0, 1) and sample.shape[1] > 2:
        third = sample[2][sample[2] != ""]
        is_no_weight = len(third) < len(sample) or third.nunique() >= max(len(third) / 2, 5)
        if is_no_weight and sample[0].is_unique and third.isin(links.names).mean() > 0.8:
            advice = (
                "The third column seems to name nodes too, and they were not linked. If lines list neighbours, set "
            )
            warnings.append(Message(advice, Option("shape", "neighbours"), ".", doubtful=True))
            return
    is_asked = any(part.name == "weight_column" for each in warnings for part in each.parts if isinstance(part, Option))
    if is_asked or any(each.question for each in warnings) or (links.weights and not links.weights.is_guess):
        return
    unexplained = [
        table.names[col]
        for col in unused[:50]
        if contents.has_numbers(col)
        and _may_say_more(contents, col)
        and not (_NOT_A_WEIGHT.fullmatch(name_key(table.names[col])) or table.is_row_number(col))
        and not (col < min(ends) and not table.has_header)  # A log starts with its times.
        and not (contents.numbers(col) > UNIX_TIME).all()
        and not any(contents.describes(col, end) for end in ends)
    ]
    if unexplained:
        advice = f"The numbers in {quoted_list(unexplained)} are not used. If they are the weights, set "
        warnings.append(Message(advice, Option("weight_column", unexplained[0]), ".", doubtful=not links.weights))


def check_lines(links: Links, lines: pd.Index, warnings: list[Message]) -> None:
    """Warn of lines that are unlike the rest, as a footer or the header of a second table is."""
    if len(lines) < 6:
        return
    names = pd.Series(links.names, dtype=str)
    uses = np.bincount(np.concatenate([links.sources, links.targets]), minlength=len(names))

    def has_rare(kind: pd.Series) -> np.ndarray:
        """Mark the lines, shape (lines,), that name a node flagged in `kind`, provided that few lines do."""
        found = kind.to_numpy()[links.sources] | kind.to_numpy()[links.targets]
        return found & (found.mean() < 0.2)

    after_gap = np.diff(np.asarray(lines), prepend=lines[0]) > 1
    stands_alone = (uses[links.sources] == 1) & (uses[links.targets] == 1)
    odd = has_rare(~names.str.match(r"[+-]?\d")) & (np.minimum(uses[links.sources], uses[links.targets]) <= 2)
    if stands_alone.any() and stands_alone.mean() < 0.2:
        odd |= stands_alone & ((after_gap & (after_gap.sum() <= 3)) | has_rare(names.str.contains(" ")))
    if after_gap.any() and _lists_nodes(links, block := int(after_gap.argmax())):
        advice = f"Lines {lines[0]} to {lines[block - 1]} look like a table of nodes, but were read as links."
        warnings.append(Message(f"{advice} If they are, take them out.", doubtful=True))
    elif odd.any():
        first = int(odd.argmax())
        ends = quoted_list([links.names[links.sources[first]], links.names[links.targets[first]]])
        advice = f"Line {lines[first]} ({ends}) is unlike the others, but was read as a link."
        warnings.append(
            Message(f"{advice} Mend it, or take it out if it is a note or begins another table.", doubtful=True)
        )


def _lists_nodes(links: Links, rows: int) -> bool:
    """Whether the first `rows` links are really a table of nodes, which has each later node once beside a non-node."""
    listed, later = links.sources[:rows], np.concatenate([links.sources[rows:], links.targets[rows:]])
    is_once_each = rows > 2 and len(np.unique(listed)) == rows
    return bool(is_once_each and np.isin(later, listed).all() and not np.isin(links.targets[:rows], listed).any())
