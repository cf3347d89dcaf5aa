"""Find the columns of a table of links that describe people, as Ci and Cj do in a log with `t i j Ci Cj`."""

import re
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from epiexp.core.arrays import Integers
from epiexp.core.errors import quoted
from epiexp.core.messages import Message, Option, Question
from epiexp.readers.networks.attributes import Attributes, most_attributes
from epiexp.readers.networks.link_columns import END_NAME_PAIRS
from epiexp.readers.table import Table, name_key
from epiexp.readers.values import looks_like_numbers

_MARKS = [*END_NAME_PAIRS, ("i", "j"), ("1", "2"), ("a", "b"), ("x", "y"), ("u", "v")]
"""The words before or after a name that say which end of a link a column describes."""
_UNIT_NAME = re.compile(r"(household|hh|house|family|class(room)?|school|village|team|farm)(id|no|name|number|code)?")
_YES_OR_NO = re.compile(r"|na|[01]|y(es)?|no?|true|false", re.IGNORECASE)
_MAX_COLUMNS = 40


def of_rows(table: Table, columns: Sequence[int], people: Integers, nodes: int) -> Attributes:
    """Read columns as attributes of each row's person. `people`, shape (rows,), has their nodes, or -1 for nobody."""
    rows = table.body[list(columns[: most_attributes(nodes)])].set_axis(people)
    if not table.has_header or not (rows := rows[people >= 0]).index.is_unique:
        return {}
    return {table.names[col]: cells.tolist() for col, cells in rows.reindex(range(nodes), fill_value="").items()}


def of_ends(
    table: Table, ends: Sequence[int], columns: list[int], people: Integers, names: list[str]
) -> tuple[Attributes, list[int]]:
    """Return the attributes that some of `columns` give, and those columns.

    `people`, shape (2, rows), has the nodes at the `ends` of each row, or -1 for nobody.
    """
    for own, other in (people, people[::-1]):  # A list of cases has a row for each, also if nobody infected them.
        lists_cases = len(own) == len(names) and (own >= 0).all() and (other < 0).any()
        if lists_cases and (found := of_rows(table, columns, own, len(names))):
            return found, columns
    attributes: dict[str, Sequence[object]] = {}
    used: list[int] = []
    marks = [(name_key(table.names[ends[0]]), name_key(table.names[ends[1]])), *_MARKS]
    for first, second in combinations(columns[:_MAX_COLUMNS], 2):
        if first in used or second in used:
            continue
        stem = _stem(table.names[first], table.names[second], marks) if table.has_header else ""
        if not stem and (second != first + 1 or people.size < 2 * len(names)):  # Few rows may agree by chance.
            continue
        for pair in ((first, second), (second, first)):
            codes, values = pd.factorize(pd.concat([table.body[col] for col in pair]))
            known = (people.ravel() >= 0) & ~values.isin(["", "NA"])[codes]
            nodes, codes = people.ravel()[known], codes[known]
            of_node = np.full(len(names), -1)
            of_node[nodes] = codes
            if not len(changing := nodes[of_node[nodes] != codes]):
                break
        if not len(changing) and (stem or (len(values) > 1 and np.intersect1d(*people).size > 1)):
            name = stem if len(stem) > 1 and stem not in values else "group"
            name += f" {len(attributes) + 1}" if name in attributes else ""
            attributes[name] = np.append(values.to_numpy(object), "")[of_node].tolist()
            used += pair
    return attributes, used


def ask_about_ids(table: Table, ends: Sequence[int], columns: list[int], warnings: list[Message]) -> None:
    """Ask whether it takes two columns to name a person, if ids come again in each household or class.

    `columns` are those that have no role, so they are no attributes of the people as those were read.
    """
    names, body, columns = table.names, table.body, columns[:_MAX_COLUMNS] if table.has_header else []
    marks = [(name_key(names[ends[0]]), name_key(names[ends[1]])), *_MARKS]
    columns = [col for col in columns if not body[col].iloc[:200].str.fullmatch(_YES_OR_NO).all()]
    pairs = [
        (first, second)
        for first, second in combinations(columns, 2)
        if (stem := _stem(names[first], names[second], marks))
        # Numbers after the ends, such as wave1 and wave2, are the links' own.
        and (first < max(ends) or _UNIT_NAME.fullmatch(name_key(stem)) or not looks_like_numbers(body[first]))
    ]
    for pair in pairs + [(col, col) for col in columns if _UNIT_NAME.fullmatch(name_key(names[col]))]:
        sides = list(zip(ends, pair, strict=True))
        people = pd.concat([body[list(side)].set_axis(["id", "unit"], axis=1) for side in sides])
        units = people[(people != "").all(axis=1)].drop_duplicates()["id"].value_counts()
        if (units > 1).mean() <= 0.2 or units.sum() > 1.5 * len(body):
            continue
        alone = Option("columns", tuple(names[end] for end in ends))
        joined = Option("columns", tuple("+".join(names[col] for col in sorted(side)) for side in sides))
        person, unit = (quoted(names[col]) for col in sides[0])
        answers: dict[str, tuple[Option, ...]] = {
            f"{person} alone: {len(units):,} people": (alone,),
            f"{person} with {unit}: {units.sum():,} people": (joined,),
        }
        advice = (
            f"The same {person} comes with more than one {unit}, and was read as one person. If it takes both to name "
            f"someone, there are {units.sum():,} people and not {len(units):,}: set "
        )
        warnings.append(Message(advice, joined, ".", question=Question("What names a person?", answers)))
        return


def _stem(first: str, second: str, marks: Sequence[tuple[str, str]]) -> str:
    """Return the name that two columns share apart from their marks, such as age for age_i and age_j, or else ""."""
    if second.startswith(f"{first} (column "):
        return first
    for pair in marks:
        for pattern in (r"(?i)(.+?)[\W_]*{}\W*", r"(?i){}[\W_]*(.+)"):
            for names in ((first, second), (second, first)):
                one, other = (re.fullmatch(pattern.format(m), name) for m, name in zip(pair, names, strict=True))
                if one and other and one[1] == other[1]:
                    return one[1]
    return ""
