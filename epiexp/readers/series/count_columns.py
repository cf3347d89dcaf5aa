"""Find the column of a table that holds the counts, and the label columns that say what they are of."""

import re

import pandas as pd

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option
from epiexp.readers import values
from epiexp.readers.series import time_columns
from epiexp.readers.table import Table, name_key, name_words

_CODE_WORDS = {"id", "uid", "code", "code3", "fips", "zip", "iso", "iso2", "iso3", "geoid", "group", "agegroup", "band"}
_NON_COUNT_COLUMN = re.compile(
    r"lat(itude)?|lo?ng|lon(gitude)?|age(years?)?|quarter|weekday|dayof\w+|doy|(case|patient)(no|number)"
)
_CASE_WORDS = re.compile(
    r"(new|cum|total)?cases?|infect\w*|confirmed|positives?|ili\w*|ill|sick|incidence|signups?|"
    r"fälle|faelle|casos|casi|cas|confirmados|gevallen"
)
_OUTCOME_WORDS = re.compile(
    r"(new|cum|total)?deaths?|admissions?|hospitali[sz]\w*|"
    r"todesfälle|muertes|fallecidos|defunciones|décès|deces|decessi|deceduti|óbitos|obitos"
)
_TEST_WORDS = re.compile(r"tests?|tested|specimens?|samples?|vaccin\w+|doses|population")
_NUMBER_WORDS = re.compile(r"counts?|n|value|views?|visits?|volume|vol|users?|total")
VOLUME, CASES, NUMBER, OUTCOME, UNKNOWN, POSITIVITY, TESTS = range(7)
"""The ranks that a column's name can give it, from the likeliest to hold the series to the least likely."""
MAX_COLUMNS_TO_GUESS_FROM = 12
"""With more candidate columns than this and no telling name, the reader asks instead of taking the first."""


def find_label_columns(table: Table, columns: list[int]) -> list[int]:
    """Return those of `columns` that hold names or codes."""
    return [
        col
        for col in columns[:200]
        if _is_code_name(table.names[col])
        or not (
            values.looks_like_numbers(cells := table.body[col]) or values.looks_like_dates(cells) or is_empty(cells)
        )
    ]


def is_empty(cells: pd.Series) -> bool:
    return all(map(values.NO_VALUE.fullmatch, cells.unique()[:5]))


def _is_code_name(name: str) -> bool:
    parts = name_words(name)
    return bool(parts) and parts[-1] in _CODE_WORDS


def find_candidates(table: Table, time_cols: tuple[int, ...], label_cols: list[int]) -> list[int]:
    """Find the columns that may hold the series. Codes, coordinates and the parts of a date never do."""
    body = table.body
    numeric = [
        col
        for col in list(body)[:400]
        if col not in (*time_cols, *label_cols)
        and values.looks_like_numbers(body[col])
        and not values.looks_like_dates(body[col])
    ]
    keys = {col: name_key(table.names[col]) for col in numeric}
    candidates = [
        col
        for col in numeric
        if not (_NON_COUNT_COLUMN.fullmatch(keys[col]) or (time_cols and _names_a_time(table.names[col])))
    ]

    def is_uninformative(col: int) -> bool:
        """Whether a column is constant, only counts the rows or the days, or gives the population."""
        steps = pd.to_numeric(body[col].iloc[:1000], errors="coerce").diff().iloc[1:]
        is_counter = len(steps) > 3 and (steps.abs() == 1).all() and steps.nunique() == 1
        return (
            is_counter
            or body[col].nunique() == 1
            or table.is_row_number(col)
            or keys[col].startswith(("population", "popdata"))
        )

    return [col for col in candidates if not is_uninformative(col)] or candidates


def _names_a_time(name: str) -> bool:
    """Whether a column's name means a date or a part of one. "Cases by specimen date" does not."""
    return time_columns.is_time_name(name) and "by" not in name_words(name)


def choose(
    table: Table, candidates: list[int], time_cols: tuple[int, ...], column: object, warnings: list[Message]
) -> int:
    """Choose the column of counts: the user's `column`, or else the first of those with the likeliest name."""
    if column is not None:
        if (chosen := table.find_column("column", column)) in time_cols:
            raise InputError(f"column {quoted(table.names[chosen])} holds the times: pick one that holds counts")
        return chosen
    if not candidates and len(table.body) == 1:
        raise InputError("the file has one line of words, and no data")
    if not candidates:
        raise InputError("no column holds numbers; if the fields were not told apart, set ", Option("separator"))
    if not time_cols and not table.has_header and len(candidates) > 1:
        raise InputError(
            "there are several unnamed columns and no times: set ",
            Option("column", table.names[candidates[0]].removeprefix("column ")),
            ", or for decimal commas ", Option("separator", "tab"),
        )  # fmt: skip
    ranks = {col: rank_by_name(table.names[col]) for col in candidates}
    # A vague name such as "total" is taken to mean cases only if its column is the first candidate.
    ranks |= {col: CASES if col == candidates[0] else UNKNOWN for col in candidates if ranks[col] == NUMBER}
    chosen = min(candidates, key=ranks.__getitem__)
    if ranks[chosen] >= UNKNOWN and len(candidates) > MAX_COLUMNS_TO_GUESS_FROM:
        names = [table.names[col] for col in candidates]
        raise InputError(
            f"the counts could be in any of {quoted_list(names)}. To pick one, set ", Option("column", names[0])
        )
    empty = (table.names[col] for col in list(table.body)[:400] if col not in candidates and is_empty(table.body[col]))
    if ranks[chosen] > CASES and (cases := next((name for name in empty if rank_by_name(name) == CASES), None)):
        warnings.append(Message(f"{quoted(cases)} is empty, so {quoted(table.names[chosen])} was read.", doubtful=True))
    if others := [table.names[col] for col in sorted(candidates, key=ranks.__getitem__) if col != chosen]:
        advice = f"{quoted(table.names[chosen])} was read, but there is also {quoted_list(others)}. To read one, set "
        warnings.append(Message(advice, Option("column", others[0]), ".", doubtful=ranks[chosen] > CASES))
    return chosen


def rank_by_name(name: str) -> int:
    """Rank a column by its name, the likeliest series lowest. Trading volume leads, as it measures attention."""
    if name_key(name) in ("volume", "vol"):
        return VOLUME
    if is_rate_name(name) and "positive" in name_words(name):
        return POSITIVITY
    kinds = ((_OUTCOME_WORDS, OUTCOME), (_CASE_WORDS, CASES), (_TEST_WORDS, TESTS), (_NUMBER_WORDS, NUMBER))
    return next((rank for words, rank in kinds if any(map(words.fullmatch, name_words(name)))), UNKNOWN)


def is_count_name(name: str) -> bool:
    return is_case_count_name(name) or any(map(_NUMBER_WORDS.fullmatch, name_words(name)))


def is_case_count_name(name: str) -> bool:
    return rank_by_name(name) in (CASES, OUTCOME)


def is_rate_name(name: str) -> bool:
    return bool(
        set(name_words(name)) & {"%", "percent", "pct", "per", "rate", "share", "ratio", "mean", "avg", "incidence"}
    )
