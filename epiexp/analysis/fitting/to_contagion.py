"""Replay a fit of disease counts in the general model, and place its data among the runs."""

from epiexp.analysis.fitting.result import Fit
from epiexp.analysis.fitting.to_simulator import data_settings, investor_settings
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.networked.outcomes.data import clock_of

MAX_CONTACTS, MAX_LINKS = 100, 2_000_000
"""The fit has everyone meet everyone. These limits on contacts and links come close, and a page can build them."""


def contagion_settings(fit: Fit) -> dict[str, float | str]:
    """Return the settings with which `Contagion` replays a fit. Its runs start when the first cases come."""
    settings = investor_settings(fit, in_own_unit=True)
    people, delay = int(settings["population"]), int(settings.pop("delay"))
    del settings["connection_probability"]
    contacts = min(MAX_CONTACTS, people - 1, 2 * MAX_LINKS // people)
    steps = int(settings["steps"]) - delay
    stretch = steps / Contagion.steps  # The usual 30 steps of a lockdown could be a matter of hours.
    return {
        "rule": fit.problem.rule.lower(),
        **settings,
        "mean_degree": contacts,
        "steps": steps,
        "lockdown_start": round(Contagion.lockdown_start * stretch),
        "lockdown_length": round(Contagion.lockdown_length * stretch),
    }


def contagion_data_settings(fit: Fit) -> dict[str, object]:
    """Return the options that lay a fit's series over the `Contagion` runs that replay it."""
    delay = float(investor_settings(fit, in_own_unit=True)["delay"])
    return data_settings(fit, clock_of(Contagion.of(contagion_settings(fit))), delay)
