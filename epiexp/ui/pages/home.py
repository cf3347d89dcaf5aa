"""The home page: a small outbreak to play with, and a card for each model with a thumbnail from a real run."""

from dataclasses import replace
from typing import cast

import streamlit as st

from epiexp.core.changes import scenario_query
from epiexp.core.parameters import Parameter
from epiexp.core.scenario import SEED, SHOWN_RUN
from epiexp.models.catalogue import MODELS
from epiexp.models.investors.scenario import Investors
from epiexp.pictures.front_page import OUTBREAK, STAGE, TRIED, card_thumbnail
from epiexp.pictures.spec import PictureSpec
from epiexp.pictures.views import View
from epiexp.ui.controls.settings import Settings
from epiexp.ui.controls.text import escape_markdown
from epiexp.ui.controls.widgets import controls
from epiexp.ui.frame.layout import link_to
from epiexp.ui.model_page import chosen_people
from epiexp.ui.stage.stage import stage

CARDS_IN_A_ROW = 4
_KEPT = [*TRIED, "network_number"]
PARAMETERS: dict[str, Parameter[object]] = {
    name: replace(Investors.parameters()[name], default=getattr(OUTBREAK, name))
    for name in (*_KEPT, *chosen_people.FIELDS)
} | {"shown_run": SHOWN_RUN}


def panel(settings: Settings) -> None:
    controls(settings, *TRIED)
    st.page_link("pages/lessons.py", label="New to this? Take a short lesson", icon=":material/school:")
    link_to("investors", "Try more settings", scenario_query(_spec_of(settings, []).scenario))
    st.page_link("pages/fit.py", label="Fit the model to a real curve", icon=":material/query_stats:")


def outbreak(settings: Settings) -> None:
    notes: list[str] = []
    spec, words = _spec_of(settings, notes), st.container()
    with st.container(gap="xxsmall"):
        for note in notes:
            st.info(escape_markdown(note))
        chosen_people.who_is_chosen(settings, spec.scenario)
    options, taps = replace(STAGE, fetch_at_once="home"), chosen_people.taps(settings, spec.scenario)
    stage(settings, spec, lambda dragged: _spec_of(dragged, []), words, options, taps=taps)


def _spec_of(settings: Settings, notes: list[str]) -> PictureSpec[Investors]:
    chosen, shown_run = {name: settings[name] for name in chosen_people.FIELDS}, cast(int | None, settings["shown_run"])
    scenario = chosen_people.with_people(OUTBREAK.changed({name: settings[name] for name in _KEPT}), chosen, notes)
    return PictureSpec(scenario, scenario.default_runs, SEED.default, shown_run, view=View(bands=False))


def model_cards() -> None:
    for place, (name, model) in enumerate(MODELS.items()):
        if not place % CARDS_IN_A_ROW:
            columns = st.columns(CARDS_IN_A_ROW)
        with columns[place % CARDS_IN_A_ROW].container(border=True, height="stretch"):
            thumbnail, alt = card_thumbnail(name)
            st.image(thumbnail, width="stretch", alt=alt)
            st.header(model.title, anchor=False)
            st.markdown(model.question)
            link_to(name, f"Explore the {name}")
