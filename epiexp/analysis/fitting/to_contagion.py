"""Replay a fit of disease counts in the general model, and place its data among the runs."""

from epiexp.analysis.fitting.result import Fit
from epiexp.analysis.fitting.to_simulator import data_settings, investor_settings
from epiexp.models import costs
from epiexp.models.contagion.scenario import Contagion
from epiexp.models.networked.outcomes.data import clock_of

MAX_CONTACTS, MAX_LINKS = 100, 2_000_000
"""The fit has everyone meet everyone. These limits on contacts and links come close, and a page can build them."""
POPULATIONS, MAX_COST = (100_000, 30_000, 10_000, 3_000), costs.Cost(seconds=8, megabytes=140)


def contagion_settings(fit: Fit) -> tuple[dict[str, float | str], dict[str, object]]:
    """Return the settings with which `Contagion` replays a fit, and the options that lay its series over those runs.

    The runs start when the first cases come. They have as many people as can be simulated in a few seconds.
    """
    for most_people in POPULATIONS:
        settings = investor_settings(fit, in_own_unit=True, most_people=most_people)
        people, delay = int(settings["population"]), int(settings.pop("delay"))
        del settings["connection_probability"]
        steps = int(settings["steps"]) - delay
        stretch = steps / Contagion.steps  # The usual 30 steps of a lockdown could be a matter of hours.
        settings |= {
            "rule": fit.problem.rule.lower(),
            "mean_degree": min(MAX_CONTACTS, people - 1, 2 * MAX_LINKS // people),
            "steps": steps,
            "lockdown_start": round(Contagion.lockdown_start * stretch),
            "lockdown_length": round(Contagion.lockdown_length * stretch),
        }
        cost = costs.in_turn([(scenario := Contagion.of(settings), Contagion.default_runs)])
        if cost.seconds <= MAX_COST.seconds and cost.megabytes <= MAX_COST.megabytes:
            break
    return settings, data_settings(fit, clock_of(scenario), delay)
