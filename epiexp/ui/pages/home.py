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
from epiexp.ui.frame.cards import card, card_styles
from epiexp.ui.frame.layout import section
from epiexp.ui.frame.navigation import PAGES, link_to
from epiexp.ui.model_page import chosen_people
from epiexp.ui.stage.stage import stage

_KEPT = [*TRIED, "network_number"]
PARAMETERS: dict[str, Parameter[object]] = {
    name: replace(Investors.parameters()[name], default=getattr(OUTBREAK, name))
    for name in (*_KEPT, *chosen_people.FIELDS)
} | {"shown_run": SHOWN_RUN}


def panel(settings: Settings) -> None:
    controls(settings, *TRIED)
    link_to("investors", "Try more settings", scenario_query(_spec_of(settings, []).scenario))
    link_to("lessons", "New here? Take a lesson")
    section("Models to explore")
    card_styles()
    for name, model in MODELS.items():
        (frame, words), (thumbnail, alt) = card(name), card_thumbnail(name)
        frame.image(thumbnail, width="stretch", alt=alt)
        words.page_link(PAGES[name], label=f"**{model.title}**")
        words.markdown(model.question)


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
