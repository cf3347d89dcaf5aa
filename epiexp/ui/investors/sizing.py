"""Smaller stand-ins, for networks too large to build on a shared server."""

import dataclasses
import math

from epiexp.models.investors.runs import builds_network
from epiexp.models.investors.scenario import Investors

MOST_LINKS = 3_500_000


def within_reach(scenario: Investors) -> tuple[Investors, list[str]]:
    """The scenario or a stand-in for it, and a note that says which."""
    if scenario._links <= MOST_LINKS or not builds_network(scenario) or not isinstance(scenario.network, str):
        return scenario, []
    smaller = shrunk(scenario, scenario.population, MOST_LINKS)
    return smaller, [
        f"This network would have {scenario._links:,} links, and a page builds at most {MOST_LINKS:,}. Shown is "
        f"a stand-in of {smaller.population:,} investors with the same connection probability."
    ]


def shrunk(scenario: Investors, most_people: int, most_links: int) -> Investors:
    """A round number of people within both limits, with the same share of pairs linked."""
    people = min(most_people, int(math.sqrt(2 * most_links / max(scenario._density, 1e-12))))
    people = int(str(people)[:2].ljust(len(str(people)), "0"))
    return dataclasses.replace(scenario, population=people, mean_degree=None, connection_probability=scenario._density)
