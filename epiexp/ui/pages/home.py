"""The home page: a small outbreak to play with, and a card for each model with a picture from a real run."""

from dataclasses import replace
from functools import cache
from typing import cast

import streamlit as st

from epiexp.charts.thumbnail import thumbnail
from epiexp.core.parameters import Parameter
from epiexp.core.scenario import SEED, SHOWN_RUN
from epiexp.models.catalogue import MODELS, simulate
from epiexp.models.investors.model import MODEL
from epiexp.models.investors.plots import MIXING_LIMIT, NETWORK_LIMIT
from epiexp.models.investors.result import InvestorsResult
from epiexp.models.investors.scenario import Investors
from epiexp.pictures.options import StageOptions
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.widgets import controls
from epiexp.ui.frame.layout import link_to, scenario_query
from epiexp.ui.model_page import chosen_people
from epiexp.ui.stage.simulation_view import SimulationView
from epiexp.ui.stage.stage import stage

TITLE = "How things spread"
ORIENTATION = (
    "Each dot is an investor, and a line joins two who talk. Orange ones pass on an interest in a stock, "
    "and green ones have lost it. Drag a slider{tap}."
)
CARDS_IN_A_ROW = 4
OUTBREAK = Investors(beta=0.3, gamma=0.08, population=300, mean_degree=4, initial_infected=0.02, steps=78)
STAGE = StageOptions(
    first_tab="network", autoplay=True, hidden=(MIXING_LIMIT.label, NETWORK_LIMIT.label), plain=True, numbers=False
)
TRIED = ("beta", "immunized", "network")
_KEPT = [*TRIED, "network_number"]
PARAMETERS: dict[str, Parameter[object]] = {
    name: replace(Investors.parameters()[name], default=getattr(OUTBREAK, name))
    for name in (*_KEPT, *chosen_people.FIELDS)
} | {"shown_run": SHOWN_RUN}


def panel(settings: Settings) -> None:
    controls(settings, *TRIED)
    st.page_link("pages/lessons.py", label="New to this? Take a short lesson", icon=":material/school:")
    link_to("investors", "Try more settings", scenario_query(_simulation(settings).scenario))
    st.page_link("pages/fit.py", label="Fit the model to a real curve", icon=":material/query_stats:")


def outbreak(settings: Settings) -> None:
    simulation, words = _simulation(settings), st.container()
    with st.container(gap="xxsmall"):
        for note in simulation.notes:
            st.info(escape_markdown(note))
        chosen_people.who_is_chosen(settings, simulation.scenario)
    options = replace(STAGE, fetch_at_once="home", taps=chosen_people.taps(settings, simulation.scenario))
    stage(settings, simulation, _simulation, words, options)


def _simulation(settings: Settings) -> SimulationView[Investors, InvestorsResult]:
    notes: list[str] = []
    chosen, shown_run = {name: settings[name] for name in chosen_people.FIELDS}, cast(int | None, settings["shown_run"])
    scenario = chosen_people.with_people(OUTBREAK.changed({name: settings[name] for name in _KEPT}), chosen, notes)
    return SimulationView(MODEL, scenario, scenario.default_runs, SEED.default, shown_run, notes=notes, bands=False)


@cache
def card_picture(name: str) -> tuple[str, str]:
    """A model's curves as a small SVG, and what they show in words."""
    result = simulate(MODELS[name].scenario(), runs=1)
    options = MODELS[name].opening_chart
    return thumbnail(result.draw(**options)), MODELS[name].sentence(result, **options)


def model_cards() -> None:
    for place, (name, model) in enumerate(MODELS.items()):
        if not place % CARDS_IN_A_ROW:
            columns = st.columns(CARDS_IN_A_ROW)
        with columns[place % CARDS_IN_A_ROW].container(border=True, height="stretch"):
            picture, alt = card_picture(name)
            st.image(picture, width="stretch", alt=alt)
            st.header(model.title, anchor=False)
            st.markdown(model.question)
            link_to(name, f"Explore the {name}")
