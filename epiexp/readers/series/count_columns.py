"""Find the column of a table that holds the counts, and the label columns that say what they are of."""

import re

import numpy as np
import pandas as pd

from epiexp.core.errors import InputError, quoted, quoted_list
from epiexp.core.messages import Message, Option, Question
from epiexp.readers import values
from epiexp.readers.series import time_columns
from epiexp.readers.table import Table, name_key, name_words

_CODE_WORDS = {"id", "uid", "code", "code3", "fips", "zip", "iso", "iso2", "iso3", "geoid", "group", "agegroup", "band"}
_NON_COUNT_COLUMN = re.compile(
    r"lat(itude)?|lo?ng|lon(gitude)?|age(years?)?|quarter|weekday|dayof\w+|doy|(case|patient)(no|number)"
)
_CASE_WORDS = re.compile(
    r"(new|cum|total)?cases?|infect\w*|confirmed|positives?|ili\w*|ill|sick|bed|incidence|signups?|"
    r"fälle|faelle|casos|casi|cas|confirmados|gevallen"
)
_OUTCOME_WORDS = re.compile(
    r"(new|cum|total)?deaths?|admissions?|hospitali[sz]\w*|"
    r"todesfälle|muertes|fallecidos|defunciones|décès|deces|decessi|deceduti|óbitos|obitos"
)
_TEST_WORDS = re.compile(r"tests?|tested|specimens?|samples?|vaccin\w+|doses|population")
_NO_CASE_WORDS = re.compile(r"negativ\w*|pending|discarded")
_CASE_STEMS = re.compile(r"(?!.*(death|dece|rate|perc|pct|test)).*(case|conf|infect|positiv)|total$|all$|gesamt$")
"""The pattern of a name that may mean cases: its words run together, as in numconf, or it is a total."""
_PLAIN_WORDS = re.compile(r"cases?|confirmed|tot(al)?|all|new|daily|weekly|cum\w*|reported|counts?|n|no|num\w*|of")
"""The pattern of the words in a name for all cases, and not for a part of them, as North or imported would make it."""
_NUMBER_WORDS = re.compile(r"counts?|n|value|views?|visits?|volume|vol|users?|total")
VOLUME, CASES, NUMBER, OUTCOME, MAYBE_CASES, UNKNOWN, POSITIVITY, TESTS = range(8)
"""The ranks that a column's name can give it, from the likeliest to hold the series to the least likely."""
MAX_COLUMNS_TO_GUESS_FROM = 12
"""With more candidate columns than this and no telling name, the reader asks instead of taking the first."""
MAX_ANSWERS = 4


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
    table: Table,
    candidates: list[int],
    time_cols: tuple[int, ...],
    column: object,
    totals: dict[int, int],
    warnings: list[Message],
) -> int:
    """Choose the column of counts: the user's `column`, or else the first of those with the likeliest name.

    `totals` is what `running_totals` found. A column and its running total say the same, so they are no rivals.
    """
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
    ranks = {col: _rank(table.names[col], is_first=col == candidates[0]) for col in candidates}
    words = {col: {*name_words(table.names[col])} for col in candidates}
    cases = [col for col in candidates if ranks[col] == CASES]
    whole = [col for col in candidates if all(map(_PLAIN_WORDS.fullmatch, words[col]))]
    whole = [col for col in whole if col in cases or (words[col] == {"total"} and len(cases) > 1)]
    chosen = min(candidates, key=ranks.__getitem__)
    if chosen in cases and whole and len(words[chosen]) > 1 and not _is_other_measure(table.names[chosen]):
        chosen = chosen if chosen in whole else whole[0]
    rest = sorted((col for col in candidates if col != chosen), key=lambda col: (ranks[col], col not in totals))
    name, others, kind = table.names[chosen], [table.names[col] for col in rest], ranks[chosen]
    if kind >= UNKNOWN and len(candidates) > MAX_COLUMNS_TO_GUESS_FROM:
        raise InputError(
            f"the counts could be in any of {quoted_list([name, *others])}. To pick one, set ", Option("column", name)
        )
    empty = (table.names[col] for col in list(table.body)[:400] if col not in candidates and is_empty(table.body[col]))
    if kind > CASES and (unfilled := next((name for name in empty if rank_by_name(name) == CASES), None)):
        warnings.append(Message(f"{quoted(unfilled)} is empty, so {quoted(name)} was read.", doubtful=True))
    if others:
        same = [chosen, *(col for col in rest if totals.get(col) == chosen or totals.get(chosen) == col)]
        rivals = [col for col in rest if col not in same]
        if rank_by_name(name) <= CASES:  # Its rivals are other cases, but not its own parts, means or rates.
            narrower = [col for col in rivals if any(words[each] < words[col] for each in same)]
            passed_over = [col for col in narrower if col < chosen]  # One such column alone may be the same cases.
            rivals = [col for col in rivals if ranks[col] == kind and (col not in narrower or [col] == passed_over)]
        answers = {each: (Option("column", each),) for each in [name, *others][:MAX_ANSWERS]}
        question = Question("Which column holds the counts?", answers) if rivals else None
        advice = f"{quoted(name)} was read, but there is also {quoted_list(others)}. To read one, set "
        warnings.append(Message(advice, Option("column", others[0]), ".", question=question))
    return chosen


def running_totals(table: Table, candidates: list[int], time_cols: tuple[int, ...]) -> dict[int, int]:
    """Map each column of counts to the one that is its running total, if there is one. A few rows may be corrected."""
    sample = table.body.iloc[:2000]
    numbers = sample[candidates[:30]].apply(lambda cells: pd.to_numeric(cells.str.replace(",", ""), errors="coerce"))
    if numbers.shape[1] < 2:
        return {}
    if time_cols:
        numbers = numbers.groupby([sample[col] for col in time_cols], sort=False).sum(min_count=1)
    found: dict[int, int] = {}
    for rows in (numbers.to_numpy(float), numbers.to_numpy(float)[::-1]):
        new, rises = rows[1:, :, None], np.diff(rows.clip(-1e100, 1e100), axis=0)[:, None, :]
        moves = ((abs(new) > 0) | (abs(rises) > 0)).sum(axis=0)  # Shape (columns of counts, columns of totals).
        agree = ((new == rises) & (new > 0)).sum(axis=0)
        pairs = np.argwhere((agree >= 5) & (agree >= 0.75 * moves))
        found |= {candidates[counts]: candidates[total] for counts, total in pairs if counts != total}
    return found


def _rank(name: str, *, is_first: bool) -> int:
    """Rank a candidate by its name and its place."""
    if (kind := rank_by_name(name)) not in (NUMBER, UNKNOWN):
        return kind
    if kind == NUMBER and is_first:  # A vague name such as "total" is taken to mean cases only in the first place.
        return CASES
    if re.fullmatch(r"cum(ul\w*)?(total|counts?|sum)?|kumul\w*|runningtotal", name_key(name)):
        return NUMBER
    return MAYBE_CASES if _CASE_STEMS.match(name_key(name)) else UNKNOWN


def _is_other_measure(name: str) -> bool:
    """Whether a name for cases means all of them in another way, as a rate or the active ones do, and not a part."""
    return is_rate_name(name) or bool({"active", "current", "currently", "bed"} & {*name_words(name)})


def rank_by_name(name: str) -> int:
    """Rank a column by its name, the likeliest series lowest. Trading volume leads, as it measures attention."""
    if name_key(name) in ("volume", "vol"):
        return VOLUME
    if is_rate_name(name) and "positive" in name_words(name):
        return POSITIVITY
    kinds = (
        (_NO_CASE_WORDS, TESTS), (_OUTCOME_WORDS, OUTCOME), (_CASE_WORDS, CASES), (_TEST_WORDS, TESTS),
        (_NUMBER_WORDS, NUMBER),
    )  # fmt: skip
    return next((rank for words, rank in kinds if any(map(words.fullmatch, name_words(name)))), UNKNOWN)


def is_count_name(name: str) -> bool:
    return is_case_count_name(name) or any(map(_NUMBER_WORDS.fullmatch, name_words(name)))


def is_case_count_name(name: str) -> bool:
    return rank_by_name(name) in (CASES, OUTCOME)


def is_rate_name(name: str) -> bool:
    return bool(set(name_words(name)) & {"%", "percent", "pct", "per", "rate", "share", "ratio", "mean", "avg"})


def holds_rates(table: Table, column: int) -> bool:
    """Whether a column holds rates, which must not be summed. An incidence in whole numbers is a count."""
    name = table.names[column]
    is_incidence = "incidence" in name_words(name)
    return is_rate_name(name) or (is_incidence and table.body[column].str.contains(r"[.,]\d*[1-9]").any())
