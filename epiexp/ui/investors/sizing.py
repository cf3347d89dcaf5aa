"""The size of the network, and smaller stand-ins for one too large to build on a shared server."""

import dataclasses
import math
from contextlib import suppress

import streamlit as st

from epiexp.errors import InputError
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import PAGE_LINKS, Investors
from epiexp.ui.own_network import is_real, reading_notes, scenario_with_network
from epiexp.ui.settings import Settings
from epiexp.ui.visit import Visit


def within_reach(settings: Settings) -> Visit[InvestorsResult]:
    """The scenario, or a stand-in for it with a note that says so."""
    scenario = scenario_with_network(settings, Investors)
    if not scenario._too_large_for_a_page:
        return Visit(settings, scenario, reading_notes(scenario))
    smaller = shrunk(scenario, scenario.population, PAGE_LINKS)
    note = (
        f"This network would have {scenario._links:,} links, and a page builds at most {PAGE_LINKS:,}. Shown is "
        f"a stand-in of {smaller.population:,} investors with the same connection probability."
    )
    return Visit(settings, smaller, [note])


def size_caption(settings: Settings) -> None:
    with suppress(InputError):  # which is shown in place of the results
        scenario = scenario_with_network(settings, Investors)
        contacts = f"{scenario.contacts:,.0f}" if scenario.contacts >= 100 else f"{scenario.contacts:.3g}"
        source = "" if scenario.mean_degree is None else " (set under More settings)"
        real = f"{scenario.population:,} investors with {contacts} contacts each"
        st.caption(real if is_real(settings) else f"{contacts} contacts each{source}, about {scenario._links:,} links")


def shrunk(scenario: Investors, most_people: int, most_links: int) -> Investors:
    """A round number of people within both limits, with the same share of pairs linked."""
    people = min(most_people, int(math.sqrt(2 * most_links / max(scenario._density, 1e-12))))
    people = int(str(people)[:2].ljust(len(str(people)), "0"))
    return dataclasses.replace(scenario, population=people, mean_degree=None, connection_probability=scenario._density)
