"""Replay a fit of disease counts in the general model, and place its data among the runs."""

import re

import numpy as np

from epiexp.analysis.fitting.result import Fit
from epiexp.analysis.fitting.to_simulator import investor_settings
from epiexp.charts import style
from epiexp.charts.points import DataPoints
from epiexp.charts.style import Style
from epiexp.models.contagion.scenario import Contagion
from epiexp.readers.series.reader import Series

MAX_CONTACTS, MAX_LINKS = 100, 2_000_000
"""The fit has everyone meet everyone. These limits on contacts and links come close, and a page can build them."""
_DISEASE_WORDS = re.compile(
    r"^(column \d+|values?|counts?)?$|(?<![a-z])(cases?|casos|cas|casi|ill|ili|flu|bed|sick)(?![a-z])"
    r"|infe[ck]|incid|inzid|confirm|positiv|hosp|patient|death|f(ä|ae)lle|krank|malad|influenza|covid|measles|cholera|ebola",
    re.IGNORECASE,
)
_SEARCH_TERM = re.compile(r": \(.+\)$")
"""The pattern of a Google Trends column, which is named "term: (place)"."""


def contagion_settings(fit: Fit) -> dict[str, float | str]:
    """Return the settings with which `Contagion` replays a fit. Its runs start when the first cases come."""
    settings = investor_settings(fit, in_own_unit=True)
    people, delay = int(settings["population"]), int(settings.pop("delay"))
    del settings["connection_probability"]
    contacts = min(MAX_CONTACTS, people - 1, 2 * MAX_LINKS // people)
    steps = int(settings["steps"]) - delay
    stretch = steps / Contagion.steps  # The usual 30 steps of a lockdown could be a matter of hours.
    return {
        "rule": "sir",
        **settings,
        "mean_degree": contacts,
        "steps": steps,
        "lockdown_start": round(Contagion.lockdown_start * stretch),
        "lockdown_length": round(Contagion.lockdown_length * stretch),
    }


def counts_a_disease(series: Series) -> bool:
    """Guess from its column's name whether a series counts a disease. Numbers with no name are taken for cases."""
    if _SEARCH_TERM.search(series.column):
        return False
    return series.is_line_list or bool(_DISEASE_WORDS.search(series.column))


def data_points(fit: Fit) -> DataPoints:
    """Place the fitted data on the main chart of the `Contagion` runs that replay the fit.

    Counts of the ill go with the infectious curve. New cases are added up, and go with the susceptible curve.
    """
    settings, summary, times = investor_settings(fit, in_own_unit=True), fit.summary(), fit.problem.times
    step = float(settings["step_length"])
    steps, shares = times / step - int(settings["delay"]), (fit.observed - summary["baseline"]) / summary["scale"]
    look = Style("Data", style.VERMILION)
    if period := fit.problem.period:
        periods = np.diff(times, prepend=times[0] - period) / period  # A row after a gap covers several periods.
        steps += period / step  # A count is complete at the end of its period.
        shares, look = 1 - np.cumsum(shares * periods), Style("Data: not yet infected", style.BLUE)
    return DataPoints(tuple(steps[steps >= 0].tolist()), tuple(shares[steps >= 0].tolist()), look)
