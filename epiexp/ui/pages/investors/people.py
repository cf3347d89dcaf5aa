"""The investors' People view, which adds who spreads an interest furthest."""

import pandas as pd
import streamlit as st

from epiexp.core.parameters import Choice
from epiexp.core.scenario import ParameterGroup
from epiexp.core.units import percent
from epiexp.models.investors import reach
from epiexp.models.investors.result import InvestorsResult
from epiexp.ui.controls.binding import bind_widget
from epiexp.ui.hosting.simulations import affordable
from epiexp.ui.model_page import people as shared
from epiexp.ui.pages.investors.size import SMALL
from epiexp.ui.pages.investors.views import InvestorsPageState

MEASURES = {"reach": "Who spreads it furthest", "risk": "Who is most at risk"}


class PeopleColour(ParameterGroup):
    """The setting that chooses whether people are coloured by their reach or their risk."""

    colour: str = Choice("reach", MEASURES, label="Colour by", help="What the people's colours show.").field()


def people(page: InvestorsPageState) -> None:
    scenario, settings = page.scenario, page.settings
    if not scenario.builds_network:
        st.info("A random network of this size is never built, so nobody has contacts of their own to be ranked by.")
        with st.container(horizontal=True):
            st.button("Try 300 people with 4 contacts", key="people-small", on_click=lambda: settings.change(**SMALL))
            st.button("Build this network", on_click=lambda: settings.change(network_number=0))
        return
    if not affordable(seconds := reach.ranking_seconds(scenario)):
        st.info(
            "Ranking so many people is more work than a shared page takes on. In Python, call `result.spreaders()`."
        )
        return
    colour = settings.of(PeopleColour).colour
    state = bind_widget(settings, "colour", colour, lambda new: settings.change(colour=new))
    st.pills(
        "Colour by", list(MEASURES), default=colour, format_func=MEASURES.__getitem__, required=True,
        label_visibility="collapsed", **state,
    )  # fmt: skip
    caption = (
        f"**Reach** is the mean final size when that person alone is the first case, ± its standard error, from "
        f"{reach.affordable_samples(scenario):,} drawn outbreaks. **Rank by reach** gives the places that chance "
        "leaves open."
    )
    ranking = shared.Reach(InvestorsResult.ranked_spreaders, _who_leads, caption, seconds)
    shared.people(page, ("taking an interest", "take an interest"), ranking, colour)


def _who_leads(table: pd.DataFrame) -> str:
    leader, rivals = next(table.itertuples()), int((table.best_rank == 1).sum()) - 1
    median = percent(table.reach.median())
    if rivals > len(table) / 10 + 3:
        return (
            f"Nobody stands out: {rivals + 1:,} people are within noise of first place. The median reach is {median}."
        )
    lead = (
        f"{_called(leader.person)} reaches furthest: {percent(leader.reach)}, against {median} for the median person."
    )
    if not rivals:
        return f"{lead} That lead is beyond noise."
    return f"{lead} The lead is within noise: {rivals:,} other{'s' if rivals > 1 else ''} may reach as far."


def _called(person: object) -> str:
    return f"Investor {person}" if str(person).isdigit() else str(person)[:40]
