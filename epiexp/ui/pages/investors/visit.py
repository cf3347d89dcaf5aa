"""The investors' visit, with a smaller stand-in for a network too large to build on a shared server."""

import dataclasses
import math
from contextlib import suppress
from dataclasses import dataclass

import streamlit as st

from epiexp.core.errors import InputError
from epiexp.models.investors.model import MODEL
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.ui.controls.settings import Settings
from epiexp.ui.hosting import costs
from epiexp.ui.model_page.own_network import is_real
from epiexp.ui.model_page.visit import Visit


@dataclass
class InvestorsVisit(Visit[Investors, InvestorsResult]):
    def __post_init__(self) -> None:
        if costs.too_large(wanted := self.scenario):
            self.scenario = shrunk(wanted, wanted.population, costs.MOST_LINKS)
            self.notes.append(
                f"This network would have {wanted.links:,} links, and a page builds at most {costs.MOST_LINKS:,}. "
                f"Shown is a stand-in of {self.scenario.population:,} investors with the same connection probability."
            )


def size_caption(settings: Settings) -> None:
    with suppress(InputError):  # which is shown in place of the results
        scenario = Visit.of(MODEL, settings).scenario
        contacts = f"{scenario.contacts:,.0f}" if scenario.contacts >= 100 else f"{scenario.contacts:.3g}"
        source = "" if scenario.mean_degree is None else " (set under More settings)"
        real = f"{scenario.population:,} investors with {contacts} contacts each"
        st.caption(real if is_real(settings) else f"{contacts} contacts each{source}, about {scenario.links:,} links")


def shrunk(scenario: Investors, most_people: int, most_links: int) -> Investors:
    """A round number of people within both limits, with the same share of pairs linked."""
    people = min(most_people, int(math.sqrt(2 * most_links / max(scenario.density, 1e-12))))
    people = int(str(people)[:2].ljust(len(str(people)), "0"))
    return dataclasses.replace(scenario, population=people, mean_degree=None, connection_probability=scenario.density)
