"""Detect what a series counts, and turn a running total into new cases."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from epiexp.core.arrays import Floats, Integers
from epiexp.core.errors import InputError, quoted
from epiexp.core.messages import Message, Option
from epiexp.readers.options import MAX_ROWS
from epiexp.readers.series.reader import Series

_EVENTS = r"(case|death|infect|confirmed|positiv|admission|admitted|hospitali|onset|sign ?up|user|fall|fäll|caso)"
_NEW_CASES_NAME = re.compile(
    rf"(new|daily|weekly|neue?|nuevos|nuovi).*{_EVENTS}|{_EVENTS}.*(new|daily|weekly|increase)\b|inciden(ce|t)"
)
_NEW = r"(nuev[oa]s|nuov[ie]|nov[oa]s|nouve(aux|lles)|nieuwe|nowe|nya|nye|yeni|новые|новых|diari[oa]s|diári[oa]s)"
_CASES = r"(cas[oi]?s?\b|contagi|positiv|gevallen|besmetting|przypadk|zakaże|fall|tilf|vaka|случа)"
_NEW_CASES_IN_OTHER_LANGUAGES = re.compile(
    rf"\b{_NEW} {_CASES}|\b{_CASES}\w* {_NEW}\b|neu(erkrank|infekt)|inzidenz|incidenza|incidênci|新增|新規|신규"
)
_TOTAL_OR_PLACE_NAME = re.compile(
    r"cum|kumul|total|new (york|jersey|mexico|hampshire|zealand|south|brunswick|england|orleans|delhi|caledonia)"
)
_PREVALENCE_NAME = re.compile(
    r"active|current|in.?bed|prevalen|holding|occupi"
    r"|\b(activ[oa]s|ativos|actifs|aktive|attivi|attualmente|actieve|активны[ех]|prävalenz|prévalence)\b|现有|現有"
)
_EVENT_WORDS = re.compile(
    r"(?<![a-z])(cases?|casos?|casi|cas|gevallen|confirm(ed)?|positives?|infections?|deaths?|admissions?|onsets?|ili)"
    r"(?![a-z])|cases|f(ä|ae)lle|anzahlfall|ilitotal|notifi|today"
)
_DISEASES = re.compile(r"\bflu\b|influenza|covid|measles|cholera|ebola|pox|dengue|zika|sars|noro|pertussis|malaria")
_OTHER_DISEASE_WORDS = re.compile(
    r"^(column \d+|values?|counts?|n|number|total|sum|cumulative)?$|(?<![a-z])(case|ill|bed|sick)(?![a-z])"
    r"|infe[ck]|incid|inzid|confirm|positiv|hosp|patient|death|krank|malad"
)
_STILL_ILL = re.compile(r"(?!.*admi).*(hospital|patient|beds|icu|isolat|quarantin|open|sick|existing|infectious)")
_SEARCH_TERM = re.compile(r": \(.+\)$")
"""The pattern of a Google Trends column, which is named "term: (place)"."""


class CountsGuess(NamedTuple):
    """What a series is taken to count."""

    counts: str
    notes: list[Message]
    is_assumed: bool = False
    """Whether `counts` is only an assumption, because neither the series' name nor its shape settles it."""


def detect_counts(series: Series) -> CountsGuess:
    """Guess what a series counts from its name and shape."""
    name, quoted_name = _plain_name(series), quoted(series.column)
    advice = (" If it counts those who are ill or interested at once, set ", Option("counts", "interested"), ".")
    if series.is_line_list:
        return CountsGuess("new", [])
    named_as_prevalence = bool(_PREVALENCE_NAME.search(name))
    if series.counts == "new":
        return CountsGuess(
            "new", [Message(f"{quoted_name} holds new cases, since another column is its running total.")]
        )
    if series.counts == "cumulative" and not named_as_prevalence:
        return CountsGuess("cumulative", [Message(f"{quoted_name} is the running total of another column.")])
    named_as_new = _NEW_CASES_NAME.search(name) or _NEW_CASES_IN_OTHER_LANGUAGES.search(name)
    if named_as_new and not _TOTAL_OR_PLACE_NAME.search(name):
        if named_as_prevalence:  # A name such as "daily active users" could mean either.
            return CountsGuess("new", [], is_assumed=True)
        return CountsGuess("new", [Message(f"By its name, {quoted_name} was fitted as new cases.", *advice)])
    named_as_total = bool(re.search("total|cum|kumul|confirmed", name))
    if not named_as_prevalence and _is_running_total(series.values, named_as_total=named_as_total):
        note = f"{quoted_name} looks like a running total, so its differences were fitted as new cases."
        return CountsGuess("cumulative", [Message(note, *advice)])
    if not named_as_prevalence and _counts_events(series):
        return CountsGuess("new", [], is_assumed=True)
    return CountsGuess("interested", [], is_assumed=not named_as_prevalence and name not in ("ill", "sick"))


def counts_a_disease(series: Series) -> bool:
    """Guess from its column's name whether a series counts a disease. Numbers with no name are taken for cases."""
    name = _plain_name(series)
    is_named = any(words.search(name) for words in (_EVENT_WORDS, _DISEASES, _OTHER_DISEASE_WORDS))
    return series.is_line_list or (is_named and not _SEARCH_TERM.search(name))


def _plain_name(series: Series) -> str:
    return series.column.casefold().replace("_", " ")


def _counts_events(series: Series) -> bool:
    """Whether a series is named for cases or a disease, or is whole numbers by date with a name such as "count"."""
    name = _plain_name(series)
    if _SEARCH_TERM.search(name) or _STILL_ILL.match(name):
        return False
    is_count = name in ("count", "counts", "n", "number", "total", "sum") and not (series.values % 1).any()
    return bool(_EVENT_WORDS.search(name) or _DISEASES.search(name) or (is_count and series.unit != "step"))


def _is_running_total(values: Floats, *, named_as_total: bool) -> bool:
    """Whether the values look like a running total, which hardly ever falls.

    A short wave that has yet to peak hardly falls either, but it does not level off.
    """
    steps, rise = np.diff(values), values[-1] - values[0]
    if rise <= 0 or values[-1] < 0.97 * np.quantile(values, 0.95):
        return False
    # A running median hides a total that was mistyped for one day, which falls a long way and is soon back.
    lasting_falls = -np.diff(np.median([values[:-2], values[1:-1], values[2:]], axis=0)).clip(max=0).sum()
    levels_off = steps[-max(len(steps) // 5, 1) :].mean() < 0.3 * np.quantile(steps, 0.9)
    if (steps < 0).mean() > 0.1:  # Corrections are small, and show most once the total has levelled off.
        return bool(lasting_falls <= 0.05 * rise if named_as_total else levels_off and lasting_falls <= 0.01 * rise)
    return bool(lasting_falls <= 0.1 * rise and (named_as_total or levels_off or len(values) >= 30))


def new_cases_from_total(total: Series) -> tuple[Series, list[Message]]:
    """Difference a running total into the new cases in each period, with notes on what was repaired.

    Each period is dated at its end. Cases that came during a gap in the rows are spread over that gap.
    """
    gaps, period = np.diff(total.times), float(np.median(np.diff(total.times)))
    period_counts = np.maximum(np.rint(np.minimum(gaps / period, MAX_ROWS + 1)), 1).astype(int)
    if period_counts.sum() > MAX_ROWS:
        raise InputError(f"with its gaps filled, the running total has more than the limit of {MAX_ROWS:,} points")
    is_whole = np.abs(gaps / period / period_counts - 1) < 0.15  # The slack allows for months of different lengths.
    periods = np.where(is_whole, period_counts, gaps / period)
    new, notes = np.diff(total.values) / periods, []
    if falls := int((new < 0).sum()):
        new = _correct_negative_counts(new)
        notes.append(Message(f"Times that the total falls: {falls:,}. Each was taken as a correction, and evened out."))
    if missing := int((period_counts - 1).sum()):
        notes.append(Message(f"Periods with no total: {missing:,}. The rise across each gap was spread over it."))
    positions = np.append(0, period_counts.cumsum())
    times = np.interp(np.arange(1, positions[-1] + 1), positions, total.times)
    dates = (
        None
        if total.dates is None
        else np.interp(times, total.times, total.dates.astype(float)).round().astype(total.dates.dtype)
    )
    return replace(total, times=times, values=_interpolate_gaps(new, positions), dates=dates), notes


def _interpolate_gaps(new: Floats, positions: Integers) -> Floats:
    """Spread the new cases of each gap along a smooth total. An even spread would flatten a wave, and lower R₀."""
    from scipy.interpolate import PchipInterpolator  # This is slow to import.

    period_counts = np.diff(positions)
    if (period_counts == 1).all():
        return new
    smooth_total = PchipInterpolator(positions, np.append(0, (new * period_counts).cumsum()))
    smooth = np.diff(smooth_total(np.arange(positions[-1] + 1)))
    return np.where(period_counts.repeat(period_counts) > 1, smooth, new.repeat(period_counts))


def _correct_negative_counts(new: Floats) -> Floats:
    """Replace the negative counts that come from falls in a running total.

    A fall that undoes a jump beside it is averaged with that jump. Any other fall corrects earlier periods, and hides
    its own period's cases, so that period gets a typical count.
    """
    corrected = new.copy()
    for index in np.flatnonzero(new < 0):
        around = new[max(index - 3, 0) : index + 4]
        typical = float(np.median(around[around >= 0])) if (around >= 0).any() else 0.0
        neighbour = max((other for other in (index - 1, index + 1) if 0 <= other < len(new)), key=corrected.__getitem__)
        if corrected[neighbour] - typical > -new[index] / 2:
            corrected[index] = corrected[neighbour] = max(corrected[neighbour] + new[index], 0) / 2
        else:
            corrected[index] = typical
    return corrected
